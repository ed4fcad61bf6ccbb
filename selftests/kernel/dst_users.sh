#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What the stack does with a packet's dst after the lookup: tunnels record a path
# MTU in it, and flowtables and IPsec keep it. Beside a router without the module.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
# shellcheck source=selftests/lib/network.sh
source "${0%/*}/../lib/network.sh"
# shellcheck source=selftests/lib/twins.sh
source "${0%/*}/../lib/twins.sh"
require_module

snmp=()
export PROBE_VERBOSE=1

# The VXLAN claims 1500 bytes, and its underlay has room for 1450.
make_tunnel_twins() {
	make_twins "$1"
	set_sysctl net.ipv4.ip_forward_use_pmtu=1 net.ipv6.route.gc_interval=3600
	configure <<-END
		$(neighbour_commands left && neighbour_commands right)
		link add narrow mtu 1500 type vxlan id 1 remote 192.0.2.10 dstport 4789 srcport 7 8 df set
		link set narrow arp off multicast off up
		address add 172.20.0.1/24 dev narrow
		address add fd20::1/64 dev narrow nodad
	END
}

tunnel_routes="10.1.0.0/16 via 172.20.0.2
3fff:1::/32 via fd20::2
10.2.0.0/16 dev narrow
3fff:2::/32 dev narrow
10.3.0.0/16 nexthop via 172.20.0.2 nexthop via 172.20.0.3
3fff:3::/32 nexthop via fd20::2 nexthop via fd20::3"
add_routes() { must router ip -batch <(echo "route add ${1//$'\n'/$'\n'route add }"); }

# The first large packet teaches the router, and the very next one must meet that.
check_path_mtu() {
	local to told="*icmp 3/4 mtu 1450*icmp 2/0 mtu 1450*"

	for to in "1 by a gateway" "2 on the link" "3 of several paths"; do
		same "$1: a PMTU exception is made for a route ${to#* }" "$told" \
			"size=1480 df to="{"10.${to%% *}.0.1"{,},"3fff:${to%% *}::1"{,}}
	done
	same "$1: and lets through what fits" "left: *udp [78] > 4789*left: *udp [78] > 4789*" \
		"size=1450 df to="{10.1.0.1,3fff:1::1}
	same "$1: without DF it is what IPv4 is cut to" "left: *left: *" "size=1480 to=10.1.0.1"
	same "$1: another address has yet to learn it" "!(*icmp*)" "size=1480 df to="{10.1.0.2,3fff:1::2}
	both ip route flush cache
	same "$1: flushing the cache forgets it" "!(*icmp*)" "size=1480 df to=10.1.0.1"
}

# The kernel's tracepoints see each search of its tables, in any namespace.
tracing=/sys/kernel/tracing/instances/stridefib-$$

has_lookup_trace() {
	mountpoint -q /sys/kernel/tracing || mount -t tracefs tracefs /sys/kernel/tracing
	mkdir "$tracing" && cleanups+=("rmdir $tracing")
} 2>/dev/null

# kernel_lookups PACKET...
kernel_lookups() {
	: >"$tracing/trace"
	echo 1 | tee "$tracing"/events/fib{,6}/enable >/dev/null
	PROBE_CPU=0 send "$@" >/dev/null
	echo 0 | tee "$tracing"/events/fib{,6}/enable >/dev/null
	cat "$tracing/trace"
}

make_tunnel_twins loaded-
net=$kernel add_routes "$tunnel_routes"
must fib load - <<<"$tunnel_routes"
must fib attach
check_path_mtu loaded
by forwarded "loaded: the table itself has the exception" "*mtu 1450*mtu 1450*" "size=1480 df to="{10.1.0.1,3fff:1::1}
if has_lookup_trace; then
	await "the exceptions to be scanned" takes to={10.1.0.1,10.1.0.7,3fff:1::1,3fff:1::7}
	is "loaded: a packet into a tunnel costs no lookup in the kernel" "" \
		"$(kernel_lookups to={10.1.0.1,10.1.0.7,3fff:1::1,3fff:1::7} | grep -E ' (10\.1\.0\.|3fff:1::)')"
	like "as it does without the module" "* 10.1.0.7/*3fff:1::7/*" "$(net=$kernel kernel_lookups to={10.1.0.7,3fff:1::7})"
else
	skip "loaded: a packet into a tunnel costs no lookup in the kernel" "no tracefs"
fi
configure <<<"link set narrow mtu 1400"
same "loaded: a narrower device comes before it" "*mtu 1400*mtu 1400*" "size=1480 df to="{10.1.0.1,3fff:1::1}
must router ip link del narrow
report $? "loaded: exceptions do not hold on to their device"

make_tunnel_twins
each add_routes "$tunnel_routes
10.0.0.0/8 via 192.0.2.10
3fff::/20 via 2001:db8::10"
must fib follow
must fib attach
check_path_mtu following

await "the exceptions to be scanned" takes to={10.1.0.9,3fff:1::9,3fff:2::9,3fff::9}
by forwarded "addresses with no exception go into the tunnel by the table" "left: *left: *left: *" \
	to={10.1.0.9,3fff:1::9,3fff:2::9}
await "the exception to be found" takes to=3fff:1::1
by forwarded "and one that has gets the kernel's dst for it" "left: *?in: *icmp 2/0 mtu 1450*" to=3fff:1::1 "size=1480 to=3fff:1::1"

# A bridge is only as plain as its ports, and gains one with no change of route.
configure <<END
link add br0 address 02:00:00:00:00:01 up type bridge forward_delay 0 mcast_snooping 0
link set right master br0
address add fd30::1/64 dev br0 nodad
neighbour add fd30::2 lladdr 02:00:00:00:00:10 dev br0
route add 3fff:4::/32 via fd30::2
END
each await_links
await "the route" takes to=3fff:4::1
configure <<<$'link set narrow master br0\nlink set br0 mtu 1500'
same "a tunnel joins a bridge" "*icmp 2/0 mtu 1450*" "size=1480 to="3fff:4::1{,}
configure <<<"link del br0"

must router ip xfrm policy add dst 3fff:9::/32 dir out action block
must router ip xfrm policy add dst 10.9.0.0/16 dir out action block
same "under IPsec, IPv6 needs the kernel's dst" "left: *" to=3fff::1
await "the routes to be given that" takes to={10.0.0.1,3fff::1}
is "which its first packet has asked for" 1 $(($(counter ipsec) > 0))
by forwarded "and the next get from the table" "left: *left: *" to={10.0.0.1,3fff::1}
must router ip xfrm policy flush

# Packets that take the forward chain leave with a TOS of 32.
make_twins flowtable-
configure <<END
$(neighbour_commands left && neighbour_commands right)
neighbour add 198.51.100.2 lladdr 02:00:00:00:00:99 dev in
neighbour add 2001:db8:f::2 lladdr 02:00:00:00:00:99 dev in
route add 10.0.0.0/8 via 192.0.2.10
route add 3fff::/20 via 2001:db8::10
END
must fib follow
must fib attach
both nft 'table inet test {
	flowtable fast { hook ingress priority 0; devices = { "in", left, right }; }
	chain through {
		type filter hook forward priority 0
		udp sport 77 flow add @fast
		ip dscp set cs1
		ip6 dscp set cs1
	}
}'
same "a flow of IPv4 is offloaded" "*tos 32*tos 0*" "sport=77 to="10.0.0.1{,,}
same "and one of IPv6" "*tos 32*tos 0*" "sport=77 to="3fff::1{,,}
is "for which the kernel gives the dst" 1 $(($(counter flowtable) > 0))
await "the routes to be given the kernel's dsts" takes to=3fff::1
before=$(counter flowtable)
same "and then the table does" "*tos 32*tos 0*" "sport=77 to="3fff::2{,,}
is "with no more help" "$before" "$(counter flowtable)"

# The new route shares its dst with the first, so the kernel never looks it up.
configure <<<"route add 10.5.0.0/16 via 192.0.2.10"
await "a dst" takes to=10.0.0.2
same "a flow by a route that only the table has used" "*tos 0*for :10*" "sport=77 to="10.5.0.1{,,}
configure <<<"route replace 10.5.0.0/16 via 203.0.113.11"
same "moves when that route does" "right: *for :11*" "sport=77 to=10.5.0.1"

finish
