#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Each allocation of the offline commands fails in turn. They read and plan as
# load, batch and optimize do. The sanitizers see to leaks.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
here=$(realpath "${0%/*}")
cp "$here"/fixtures/* "$scratch"
cd "$scratch" || exit

# fail_each ARGUMENT...: it gives what it usually does, or says why not and leaves "out" alone.
fail_each() {
	local usual got nth refused=0 wrong=

	echo old >out
	usual=$(stridefib "$@" 2>&1; echo "status $?"; cksum <out)
	for ((nth = 1; nth < 2000; nth++)); do
		echo old >out
		got=$(FAIL_AT=$nth stridefib_failing "$@" 2>&1 3>failed; echo "status $?"; cksum <out)
		[[ -s failed ]] || break
		[[ $got != "$usual" ]] || continue
		refused=$((refused + 1))
		[[ $got == *memory*"status 1"* && $got != *Sanitizer* && $(<out) == old ]] ||
			wrong+="allocation $nth: $got"$'\n'
	done
	[[ ! -s failed && $got == "$usual" ]] || wrong+="the last try, at $nth: $got"
	[[ $usual == *"status 0"* && ! $wrong ]] && ((refused > 5))
	report $? "$* ($refused refusals)" "$wrong"
}

/usr/bin/python3 "$here/make_mrt.py" dump2-updates 2>/dev/null | head -c 1500 >dump
echo '[{"dst":"10.0.0.0/8","nexthops":[{"gateway":"192.0.2.1"},{"gateway":"192.0.2.2"}]}]' >json
printf '%s\n' "route add 10/8 via 192.0.2.1" "route replace 10/8 dev a" "route del 10/8" >commands

fail_each convert dump --partial
for file in json commands v1-saved.conf; do
	fail_each convert $file
done
for engine in packed variable fixed onebit; do
	fail_each compile routes --engine $engine -o out
done
fail_each lookup --file v1-variable.sfib 10.1.2.3 2001:db8:a::1
fail_each compile routes --levels 6 -o out
fail_each compile routes -4 --strides 16,8,8 -o out
finish
