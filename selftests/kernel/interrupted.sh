#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Commands that are killed, or that meet one another.

((EUID)) || [[ ${1-} ]] || exec unshare --net "$0" inside
# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
# shellcheck source=selftests/lib/network.sh
source "${0%/*}/../lib/network.sh"
# shellcheck source=selftests/lib/kill.sh
source "${0%/*}/../lib/kill.sh"
require_module
cd "$scratch" || exit

# Each takes several messages, to load or to list.
for type in blackhole prohibit; do
	awk -v type=$type 'BEGIN { for (i = 0; i < 2500; i++) printf "%s 10.%d.%d.0/24\n", type, i / 256, i % 256 }' >$type
	must stridefib compile $type -o $type.sfib
done
sed 's/^/route replace /' prohibit >changes

old_state=$(cksum <blackhole) new_state=$(cksum <prohibit)
reset() { stridefib load blackhole.sfib; }
state() { stridefib route show | cksum; }
survives_kills load "sendto exit_group" stridefib load prohibit.sfib
survives_kills batch "sendto exit_group" stridefib batch changes

for ((round = 0; round < 5; round++)); do
	stridefib load blackhole.sfib &
	stridefib load prohibit.sfib || echo failed
	wait $! || echo failed
	state
done >outcomes
is "two loaders at once do not mix" "" "$(grep -vxF -e "$old_state" -e "$new_state" outcomes)"

for ((round = 0; round < 20000; round++)); do
	stridefib load blackhole.sfib
	stridefib load prohibit.sfib
	[[ ! -e stop ]] || break
done &
for ((round = 0; round < 10; round++)); do
	if stridefib route show >listed 2>said; then cksum <listed; else echo "$?: $(<said)"; fi
done >outcomes
touch stop
wait $!
is "a listing meanwhile is of one table, or says that it is not" "" \
	"$(grep -vx -e "$old_state" -e "$new_state" -e "2: .*kept changing while it was listed" outcomes)"
is "and one afterwards is of the last" "$new_state" "$(state)"

old_state=$(echo before | cksum) new_state=$(stridefib save | cksum)
reset() { echo before >saved; }
state() { cksum <saved; }
survives_kills save "sendto $FILE_CALLS" stridefib save -o saved
finish
