#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Real packets through each engine, on the network of lib/network.sh.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
# shellcheck source=selftests/lib/network.sh
source "${0%/*}/../lib/network.sh"
require_module

# Enough other routes that the packed engine takes the form of a full table.
{
	cat <<-END
		10.0.0.0/8 via 192.0.2.2
		10.1.0.0/16 via 203.0.113.2
		10.1.2.3 via 192.0.2.3
		blackhole 10.2.0.0/16
		unreachable 10.3.0.0/16
		3fff::/20 via 2001:db8::2
		3fff:1::/32 via 2001:db8:e::2
		3fff:1::3 via fe80::2 dev left
		blackhole 3fff:2::/32
		prohibit 3fff:3::/32
	END
	for ((i = 0; i < 256; i++)); do
		echo "100.64.$i.0/25 via 203.0.113.3"
		echo "3fff:f00:$i::/49 via 2001:db8:e::3"
	done
} >"$scratch/routes"

make_network forward
for engine in packed variable fixed onebit; do
	must fib load "$scratch/routes" --engine $engine
	like "$engine: it is the engine" "*engine $engine,*engine $engine,*" "$(fib show)"
	is "$engine: nothing is forwarded before attach" "" "$(fate to=10.0.0.1 to=3fff::1)"
	must fib attach

	is "$engine: the longest IPv4 prefix wins" \
		"left:10.0.0.1 right:10.1.2.2 left:10.1.2.3 right:100.64.9.127" \
		"$(fate to={10.0.0.1,10.1.2.2,10.1.2.3,10.2.0.1,100.64.9.127,100.64.9.128})"
	is "$engine: the longest IPv6 prefix wins" \
		"left:3fff::1 right:3fff:1::2 left:3fff:1::3 right:3fff:f00:9:7fff:: left:3fff:f00:9:8000::" \
		"$(fate to=3fff:{:1,1::2,1::3,2::1,f00:9:7fff::,f00:9:8000::})"
	like "$engine: the sender is told of rejects" "*in: *icmp 3/1 *in: *icmp 1/1 *" \
		"$(send "from=198.51.100.3 to=10.3.0.1" to=3fff:3::1)"

	must fib route del 10.1.2.3
	must fib route del 3fff:1::/32
	must fib route replace 10.0.0.0/8 via 203.0.113.3
	must fib route add 3fff:1::8/127 dev right via fe80::2
	is "$engine: changes take effect" \
		"right:10.1.2.3 left:3fff:1::2 right:10.0.0.1 right:3fff:1::9" \
		"$(fate to={10.1.2.3,3fff:1::2,10.0.0.1,3fff:1::9})"
	is "$engine: blackholes are counted" 2 "$(counter dropped)"
	eventually takes to={10.1.2.3,3fff:1::2,10.0.0.1,3fff:1::9}
	report $? "$engine: the fast path takes all but a nexthop's first packet" "$(fib show)"

	must fib detach
	is "$engine: nothing is forwarded after detach" "" "$(fate to=10.0.0.1 to=3fff::1)"
	must fib destroy
done
is "the kernel's FIB has held only connected routes" "" \
	"$({ router ip route && router ip -6 route; } | grep -v 'proto kernel')"

must fib load - <<<"default via 192.0.2.2"
must fib --table guests load - <<<"default via 203.0.113.2"
must fib --table guests attach left
must fib attach
is "a device's own table comes before the one for all" "left:10.0.0.1 right:10.0.0.2" \
	"$(fate to=10.0.0.1 "on=left from=192.0.2.2 to=10.0.0.2")"
must fib detach
is "a device with no table is left to the kernel" "right:10.0.0.2" \
	"$(fate to=10.0.0.1 "on=left from=192.0.2.2 to=10.0.0.2")"

finish
