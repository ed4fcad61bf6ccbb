#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Decisions of the kernel's that no route shows, beside a router without the module.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
# shellcheck source=selftests/lib/network.sh
source "${0%/*}/../lib/network.sh"
# shellcheck source=selftests/lib/twins.sh
source "${0%/*}/../lib/twins.sh"
require_module

snmp=()
make_twins
configure <<END
$(neighbour_commands left && neighbour_commands right)
neighbour replace 2001:db8::10 lladdr 02:00:00:00:00:10 dev left router
neighbour replace 2001:db8:e::11 lladdr 02:00:00:00:00:11 dev right router
route add 10.0.0.0/8 via 192.0.2.10
route add 3fff::/20 via 2001:db8::10
address add 172.31.0.1/32 dev lo
route del local 172.31.0.1 table local
END
must fib follow all
must fib attach

configure <<<$'address add 172.31.0.2/32 dev right\nroute del local 172.31.0.2 table local'
by source-check "an address without its local route is still no source" "" "to=10.0.0.1 from=172.31.0."{1,2}
configure <<<"address del 172.31.0.2/32 dev right"
by forwarded "until it is gone" "left: *" "to=10.0.0.1 from=172.31.0.2"

configure <<END
route add 172.30.0.0/24 dev in table default
neighbour replace 172.30.0.2 lladdr 02:00:00:00:00:12 dev in
route add 10.1.0.0/16 via 198.51.100.3
route add blackhole 10.2.0.0/16
route add 10.2.0.0/16 via 203.0.113.11 table default
END
by redirect "a neighbour that only the table 'default' knows gets its redirect" "*icmp 5/1*" \
	"to=10.1.0.1 from=172.30.0.2"
same "and a blackhole may have a route there" "*" to=10.2.0.1

configure <<<"route add 3fff:1::/32 table local nexthop via 2001:db8:e::10 nexthop via 2001:db8:e::11 nexthop via 2001:db8:e::12"
for path in 12 10; do
	configure <<<"route del 3fff:1::/32 table local via 2001:db8:e::$path"
	by local "a route of the local table outlives its path $path" "right: *" to=3fff:1::1
done
configure <<<"route append 3fff:1::/32 table local via 2001:db8:e::10"$'\n'"route del 3fff:1::/32 table local"
by forwarded "but not all of them" "left: *" to=3fff:1::1

# Without an address, a link says even less of that.
configure <<<"route add 3fff:2::/32 nexthop via 2001:db8::10 nexthop via 2001:db8::12 nexthop via fe80::11 dev right"
mapfile -t flows < <(FLOWS=72 flows 3fff:2::1)
for link in "a link" "a link with no address"; do
	set_sysctl net.ipv6.conf.right.disable_ipv6=1
	by forwarded "flows leave $link when its IPv6 is disabled" "!(*right*)" "${flows[@]}"
	set_sysctl net.ipv6.conf.right.disable_ipv6=0
	configure <<<"neighbour replace fe80::11 lladdr 02:00:00:00:00:11 dev right router"
	by forwarded "and come back when it is enabled" "*right: *" "${flows[@]}"
done

# The router hears that an echo reply of its own was too big.
configure <<<"route add 3fff:3::/32 via 2001:db8::10"$'\n'"route add 3fff:4::/32 via 2001:db8::10"
for host in 3fff:{3,4}::77; do
	await "the route" takes "to=$host"
	same "an ICMPv6 error for $host is met at once" "in: *icmp 2/0 mtu 1300*" \
		"on=left too-big=1300 from=$host to=2001:db8::fffe" "size=1400 to=$host"
	# The next one then leaves the number of exceptions as it was.
	configure <<<"route del ${host%77}/32"
done

# A proxy's rule sends only the first packets of each flow to a local route.
configure <<<$'route add local 10.0.0.0/8 dev lo table 100\nroute add local 3fff::/20 dev lo table 100'
each must sink ip route add 10.0.0.9 via 198.51.100.254 dev in onlink table local
each must sink ip route add 3fff::9 via 2001:db8:f::fffe dev in onlink table local
for family in -4 -6; do
	configure $family <<<"rule add pref 100 tos 0x10 lookup 100"
done
proxied() { /usr/bin/python3 -S "${0%/*}/transparent.py" "/run/netns/$1-"{router,sink} 10.0.0.9 3fff::9; }
await "the proxy's table" fib --table kernel-100 show >/dev/null 2>&1
by forwarded "a router with a transparent proxy forwards" "left: *left: *" to={10.0.0.8,3fff::8}
theirs=$(proxied "$kernel") ours=$(proxied "$module")
judge "and its sockets get their later packets" "TCP 10.0.0.9 later?UDP 10.0.0.9 later?TCP 3fff::9 later?UDP 3fff::9 later"

finish
