#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Input past each limit of the command is refused by name, under a cap on memory
# and time. With "large", also those that take gigabytes to reach.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
# The sanitizers do not start under such a cap.
command=$(realpath "${0%/*}/../../build/stridefib")
cd "$scratch" || exit

# refuses NAME MESSAGE MEBIBYTES SECONDS ARGUMENT...
refuses() {
	fails "$1" 1 "*$2*" prlimit --as=$(($3 << 20)) --cpu="$4" "$command" "${@:5}"
}

endless() { yes "$1" | tr -d "${2-}"; }

refuses "a line with no end" "32768" 100 10 convert - < <(endless x '\n')
refuses "a JSON route with no end" "262144 bytes" 100 10 convert - < <(echo '[{"dst":"' | tr -d '\n' && endless x '\n')
refuses "an MRT record" "damaged" 100 10 convert - < <(
	/usr/bin/python3 "${command%/*}/../selftests/user/make_mrt.py" dump2
	printf '\0\0\0\0\0\x0d\0\x02\x7f\0\0\0' && cat /dev/zero
)
{ echo -n '#' && head -c 1M /dev/zero | tr '\0' x; } >comment
for packer in bzip2 xz zstd; do
	head -c 16M < <(endless x '\n') | $packer -1 >filler
	{ $packer <comment && for _ in {1..200}; do cat filler; done; } >bomb
	refuses "$packer that unpacks without measure" "1000 times its size" 200 30 convert bomb
done
refuses "routes for one prefix" "at most 16384 routes" 100 30 convert - \
	< <(seq -f 'route replace 10/8 dev a metric %.0f' 1000000)
refuses "paths" "at most 256 paths" 100 10 convert - <<<"10/8 $(seq -f 'nexthop dev a%.0f' 257 | xargs)"
refuses "an engine" "the limit is 536870912" 100 10 compile - --strides 26,26,26,26,24 -o out <<<"::1 dev a"
refuses "routes past the memory at hand" "memory" 100 30 convert - < <(seq -f '%.0f::1 dev a' 9999 &&
	awk 'BEGIN { for (i = 0; i < 1e7; i++) printf "%x:%x::1 dev a\n", i % 65536, i / 65536 }')
[[ ${1-} == large ]] || finish

hosts() {
	awk -v count="$1" 'BEGIN {
		for (i = 0; i < count; i++)
			printf "%d.%d.%d.%d dev a\n", 10 + i / 2^24, i / 65536 % 256, i / 256 % 256, i % 256
	}'
}

is "2^25 routes are read" "11.255.255.255 dev a" "$(hosts 33554432 | watched "$command" lookup --file - 11.255.255.255)"
refuses "one more is not" "at most 33554432 routes" 4000 100 convert - < <(hosts 1e9)
refuses "nodes of the 1-bit trie" "268435456 nodes" 6000 100 lookup --file - --engine onebit ::1 < <(
	awk 'BEGIN { for (i = 0; i < 4e6; i++) printf "%x:%x::1 dev a\n", i % 65536, i / 65536 }'
)
refuses "a table file" "over 1 GiB" 2500 30 convert - < <(printf '\x89SFIB\r\n\x1a' && cat /dev/zero)
head -c 64M < <(endless x '\n') | zstd >filler
refuses "64 GiB unpacked" "64 GiB" 200 1000 convert - < <(zstd <comment && for _ in {1..1100}; do
	head -c 100k /dev/urandom | base64 -w0 | zstd && cat filler
done)
finish
