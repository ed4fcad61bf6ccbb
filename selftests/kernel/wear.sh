#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What a router gathers as it runs, PMTU exceptions and addresses of its own, must
# not send other packets to the slow path. Beside a router without the module.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
# shellcheck source=selftests/lib/network.sh
source "${0%/*}/../lib/network.sh"
# shellcheck source=selftests/lib/twins.sh
source "${0%/*}/../lib/twins.sh"
require_module

snmp=()
export PROBE_VERBOSE=1
many=$(effort 4000)

# fast NAME PERCENT PACKET...: of 200 like each, to as many addresses, the module forwards that share.
fast() {
	local before taken packets=("${@:3}")

	PROBE_CPU=0 send "${packets[@]}" >/dev/null
	before=$(counter forwarded)
	PROBE_CPU=0 send "${packets[@]/%/ flood=200 spread}" >/dev/null
	taken=$(($(counter forwarded) - before))
	((taken >= 2 * $2 * ${#packets[@]}))
	report $? "$1" "$taken of $((200 * ${#packets[@]})) were forwarded" "$(fib show)"
}

make_twins
set_sysctl net.ipv4.ip_forward_use_pmtu=1 net.ipv6.route.gc_{interval=3600,thresh=1000000}
configure <<END
$(neighbour_commands left && neighbour_commands right)
neighbour replace 2001:db8:e::11 lladdr 02:00:00:00:00:11 dev right router
link add narrow mtu 1500 type vxlan id 1 remote 192.0.2.10 dstport 4789 srcport 7 8 df set
link set narrow arp off multicast off up
route add 10.1.0.0/16 via 172.20.0.2 dev narrow onlink
route add 3fff:1::/32 via fe80::2 dev narrow
route add 10.0.0.0/8 via 203.0.113.11
route add 3fff::/20 via 2001:db8:e::11
route add 3fff:2::/32 via 2001:db8:e::11
END
must fib follow all
must fib attach

learn=("size=1480 df flood=$many spread to="{10.1.0.1,3fff:1::1})
PROBE_CPU=0 send "${learn[@]}" >/dev/null
PROBE_CPU=$other_cpu net=$kernel send "${learn[@]}" >/dev/null
has_found() { (($(fib -j show | jq '.[0].follow.exceptions') >= $1)); }
await "the exceptions to be found" has_found $((3 * many / 2))
await "the routes" takes to={10.2.0.1,3fff::1}
fast "a tunnel's exceptions do not concern other nexthops" 100 to={10.2.0.1,3fff::1}

# The kernel makes a dst for each IPv4 exception with its first packet.
PROBE_CPU=0 send "flood=300 spread to=10.1.0.1" >/dev/null
fast "and its own addresses take the fast path too" 98 to={10.1.0.1,3fff:1::1}

# Each kernel evicts some exceptions at random, so both learn these two again.
too_big=("size=1480 df to="{10.1.0.9,3fff:1::9})
compare "${too_big[@]}"
await "those to be found" takes "${too_big[@]}"
by forwarded "with their path MTUs" "*icmp 3/4 mtu 1450*icmp 2/0 mtu 1450*" "${too_big[@]}"

# Each packet for the tunnel makes one more exception, and each other one comes right after it.
before=$(counter exception)
for ((n = 1; n <= 100; n++)); do
	echo "size=1480 to=3fff:1::1:$n" && echo "to=3fff::$n"
done | PROBE_CPU=0 send >/dev/null
left=$(($(counter exception) - before))
report $((left > 100)) "nor does it while it learns" "$left of 200 were left, and 100 were the tunnel's"

# The router hears that an echo reply of its own was too big.
same "an ICMPv6 error among them is met at once" "in: *icmp 2/0 mtu 1300*" \
	"on=right too-big=1300 from=3fff:2::77 to=2001:db8:e::fffe" "size=1400 to=3fff:2::77"
await "that to be found" takes to=3fff:2::{77,78}
by forwarded "and then concerns that address alone" "in: *mtu 1300*right: *right: *" \
	"size=1400 to=3fff:"{2::77,2::78,:77}

# local_routes add|del COUNT
local_routes() {
	awk -v verb="$1" -v count="$2" 'BEGIN {
		for (n = 0; n < count; n++)
			printf "route %s local 10.3.%d.%d dev lo\nroute %s local 3fff:3::%x dev lo\n",
				verb, n / 250, 1 + n % 250, verb, n + 1
	}'
}
configure < <(local_routes add "$many")
fast "$((2 * many)) addresses of the router's own cost others nothing" 100 to={10.3.100.1,3fff:3::1:1}
by local "and are still its own" "*icmp 0/0*icmp 129/0*" "icmp=8 to=10.3.0.77" "icmp=128 to=3fff:3::77"
by source-check "from which no packet may come" "" "from=10.3.0.77 to=10.2.0.1"
configure < <(local_routes del "$many")
fast "those that are gone are anybody's" 100 to={10.3.0.1,3fff:3::1}
by forwarded "as sources too" "right: *" "from=10.3.0.77 to=10.2.0.1"

configure <<<$'route add local 10.4.0.0/24 dev lo\nroute add local 3fff:4::/64 dev lo'
fast "a local route for a network concerns no other" 100 to={10.4.1.1,3fff:4:0:1::1}
by local "and all of its own" "*icmp 0/0*icmp 129/0*" "icmp=8 to=10.4.0.255" "icmp=128 to=3fff:4::ffff:1"

configure <<<"$(printf 'address add %s nodad dev %s\n' 3fff:5::1 left 3fff:5::1 right)
$(printf 'address add %s dev %s\n' 10.5.0.1 left 10.5.0.1 right)
address del 3fff:5::1/128 dev left
address del 10.5.0.1/32 dev left"
by local "an address of two devices stays when one loses it" "*icmp 0/0*icmp 129/0*" \
	"icmp=8 to=10.5.0.1" "icmp=128 to=3fff:5::1"

finish
