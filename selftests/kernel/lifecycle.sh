#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Tables, devices, namespaces and the module come and go while packets flow.
# A reference left behind hangs this test; the guest's runner looks for warnings.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
# shellcheck source=selftests/lib/network.sh
source "${0%/*}/../lib/network.sh"
require_module

cat >"$scratch/routes" <<END
10.0.0.0/8 via 192.0.2.2
10.1.0.0/16 via 203.0.113.2
3fff::/20 via 2001:db8::2
3fff:1::/32 via 2001:db8:e::2
END

# These take 8,000 chunks of 1 KiB in the onebit engine.
awk 'BEGIN {
	for (i = 0; i < 6000; i++)
		printf "3fff:f:%x::1 via 2001:db8::3\n", i * 7
}' | cat "$scratch/routes" - >"$scratch/many"

# Free blocks count as used while a CPU caches them, or KASAN holds them back.
chunks() {
	local cache

	for cache in /sys/kernel/slab/kmalloc-{,cg-}1k; do
		[[ ! ${STRIDEFIB_MODULE-} || ! -e $cache ]] || echo 1 >"$cache/shrink"
	done
	awk '$1 ~ /^kmalloc-(cg-)?1k$/ { sum += $2 } END { print sum }' /proc/slabinfo
}

chunks_are_free() { (($(chunks) <= baseline + 2000)); }

# The check that the table's chunks, counted before it was loaded, are free.
memory_returns() {
	if [[ ! ${STRIDEFIB_MODULE-} ]]; then
		skip "$1" "other work on this machine would blur the count"
		return
	fi
	eventually chunks_are_free && ((loaded > baseline + 6000))
	report $? "$1" "chunks before, with the table, and after: $baseline $loaded $(chunks)"
}

load_many() {
	baseline=$(chunks)
	must fib load "$scratch/many" --engine onebit
	loaded=$(chunks)
	must fib attach
}

has_forwarded_more() { [[ $(fib show) != *" $1"* ]]; }

# start_flood ADDRESS: until end_flood, which says how many packets were lost.
start_flood() {
	local before

	before=$(fib show | grep -o '[0-9]* forwarded')
	in_netns "$net-sink" probe "to=$1 flood=10000000" >"$scratch/flood" 2>&1 &
	flood=$!
	await "the flood" has_forwarded_more "$before"
}

end_flood() {
	kill "$flood" 2>/dev/null
	wait "$flood"
}

make_network devices
must fib load "$scratch/routes"
must fib attach in right
is "at first" "right:10.1.0.1 right:3fff:1::1" "$(fate to={10.1.0.1,3fff:1::1})"

for address in 10.0.0.1 3fff::1; do
	start_flood $address
	for engine in variable fixed onebit packed; do
		must fib load "$scratch/routes" --engine $engine
		must fib route add 10.0.0.2 via 203.0.113.2
		must fib route add 3fff::2 via 2001:db8:e::2
		must fib route del 10.1.0.0/16
		must fib route del 3fff:1::/32
	done
	must fib load "$scratch/routes"
	end_flood
	like "loads and changes lose no packet to $address" "sent * lost 0" "$(<"$scratch/flood")"
done

must router ip link set right down
is "a device that is down is passed over" "left:10.1.0.1 left:3fff:1::1" "$(fate to={10.1.0.1,3fff:1::1})"
is "and its routes say so" "10.1.0.0/16 via 203.0.113.2 dev right dead" "$(fib route show 10.1.0.0/16)"
must router ip -batch <(echo "link set right up" && address_commands right 254 fffe)
await_links
is "they work again when it is up" "right:10.1.0.1 right:3fff:1::1" "$(fate to={10.1.0.1,3fff:1::1})"

must router ip link set right mtu 1000
is "an MTU too small for IPv6 takes only its routes" "right:10.1.0.1 left:3fff:1::1" "$(fate to={10.1.0.1,3fff:1::1})"
must router ip -batch <(echo "link set right mtu 1500" && address_commands right 254 fffe)
is "until it grows" "right:3fff:1::1" "$(fate to=3fff:1::1)"

index=$(router ip -o link show right | cut -d: -f1)
start_flood 10.1.0.1
must router ip link del right
end_flood
is "a deleted device leaves its routes dead" \
	"10.1.0.0/16 via 203.0.113.2 dead"$'\n'"3fff:1::/32 via 2001:db8:e::2 dead" "$(fib route show | grep dead)"
must router ip link add heir index "$index" up type veth
is "and nothing to one with its index" 2 "$(fib route show | grep -c dead)"
like "nor is that one attached" "*attached to in, (missing: right)" "$(fib show | head -1)"

start_flood 3fff::1
must router ip link set left netns "$net-sink" name moved
end_flood
is "so does a device that moves away" 4 "$(fib route show | grep -c dead)"
must fib destroy

make_network memory
load_many
must fib flush
memory_returns "flush frees the routes"

# The sink's end of a link goes when the router's does.
has_peer() { [[ $(sink ip -br link) == *$'\n'in@* ]]; }

make_network doomed
load_many
start_flood 3fff::1
must has_peer
must ip netns del "$net-router"
peer_is_gone() { ! has_peer; }
eventually peer_is_gone
report $? "a namespace can be deleted under traffic"
end_flood
memory_returns "and its tables are freed"

# A router's own module is not ours to unload.
if [[ ! ${STRIDEFIB_MODULE-} ]]; then
	skip "rmmod under traffic" "STRIDEFIB_MODULE does not name the module's file"
	finish
fi
make_network unload
must router ip route add default via 203.0.113.2
must router ip -6 route add default via 2001:db8:e::2
for address in 10.0.0.1 3fff::1; do
	load_many
	start_flood $address
	must rmmod stridefib
	end_flood
	like "rmmod under traffic to $address loses no packet" "sent * lost 0" "$(<"$scratch/flood")"
	is "the kernel routes again" "right:$address" "$(fate to=$address)"
	memory_returns "and the tables are freed"
	must insmod "$STRIDEFIB_MODULE"
done
router ip link del left
report $? "no device is held afterwards"

finish
