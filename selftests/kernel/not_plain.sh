#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Lookups that are more than a longest-prefix match: other callers of the hooks,
# state that the kernel keeps, and what its lookup does on the side.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
# shellcheck source=selftests/lib/network.sh
source "${0%/*}/../lib/network.sh"
# shellcheck source=selftests/lib/twins.sh
source "${0%/*}/../lib/twins.sh"
require_module

snmp=()
plain_routes="$(neighbour_commands left && neighbour_commands right)
route add 10.0.0.0/8 via 192.0.2.10 metric 5
route add 3fff::/20 via 2001:db8::10 metric 5"

# The module learns the kernel's forwarding functions from the first packet of all.
if [[ ${STRIDEFIB_MODULE-} ]]; then
	must rmmod stridefib
	must insmod "$STRIDEFIB_MODULE"
	make_network odd
	must fib load - <<<$'10.0.0.0/8 via 192.0.2.10\n3fff::/20 via 2001:db8::10'
	must fib attach
	must router ip -batch - <<-END
		$(neighbour_commands left)
		route add anycast 2001:db8::10/128 dev left table main
		route add broadcast 192.0.2.10/32 dev left table main
	END
	is "gateways with odd routes teach the module nothing wrong" \
		"left:10.0.0.1 left:3fff::1" "$(fate to={10.0.0.1,3fff::1})"
else
	skip "gateways with odd routes" "STRIDEFIB_MODULE does not name the module's file"
fi

make_twins
configure <<<"$plain_routes"
# A hook of the module's priority that is there first runs after it.
both nft 'table inet late { chain last { type filter hook prerouting priority 2147483647
	ip daddr 10.0.0.1 ip daddr set 203.0.113.11
	ip6 daddr 3fff::1 ip6 daddr set 2001:db8:e::11; }; }'
must fib follow
must fib attach
by caller "a later hook may change the packet" "right: *for :11?right: *for :11" to={10.0.0.1,3fff::1}
both nft delete table inet late
by forwarded "without it the table routes" "left: *left: *" to={10.0.0.1,3fff::1}

set_sysctl net.ipv4.conf.in.forwarding=0
by not-forwarding "a device that does not forward" "" to=10.0.0.1
set_sysctl net.ipv4.conf.in.forwarding=1

configure <<<"route add blackhole 10.3.0.0/16"
by reject "IPv4 options on their way to a blackhole" "" "record-route to=10.3.0.1"

if command -v busybox >/dev/null; then
	both busybox route -A inet6 add 3fff:7::/32 gw 2001:db8:e::12 mod dyn dev right
	by route-flag "a route with flags that only the old ioctl sets" "right: *for :12" to=3fff:7::1
else
	skip "a route with unknown flags" "needs busybox"
fi

configure <<END
nexthop add id 1 via 2001:db8::10 dev left
nexthop add id 2 via 192.0.2.10 dev left
nexthop add id 3 via 203.0.113.11 dev right
nexthop add id 11 group 1 type resilient buckets 1 idle_timer 600
nexthop add id 12 group 2/3
nexthop add id 13 group 2
route add 3fff:5::/32 nhid 11
route add 10.5.0.0/16 nhid 12
route add 10.6.0.0/16 nhid 13
END
by forwarded "nexthop groups" "left: *" to={3fff:5::1,10.5.0.1,10.6.0.1}
idle_time() { router ip -j nexthop bucket list id 11 | jq '.[0].bucket.idle_time * 100 | round'; }
has_idled() { (($(idle_time) >= 100)); }
await "the bucket to idle" has_idled
idle=$(idle_time) since=${EPOCHREALTIME/./}
PROBE_CPU=0 send to=3fff:5::1 >/dev/null
now=$(idle_time)
# In hundredths of a second. An idle bucket's time would have gone on from where it was.
((idle >= 100 && now <= (${EPOCHREALTIME/./} - since) / 10000 + 2))
report $? "a resilient group of one has its bucket marked busy" "idle for $idle, and then for $now"

# group_packets ID: what the kernel has counted for a group's members, in all.
group_packets() { router nexthop_stats "$1"; }
if kernel_is_from 6.9; then
	configure <<<"route add 172.16.0.0/16 via 203.0.113.10"
	set_sysctl net.ipv4.conf.in.rp_filter=1
	compare to={3fff:5::1,10.5.0.1,10.6.0.1} "from=172.16.0.1 to=10.5.0.1"
	must fib attach --shadow
	compare to={3fff:5::1,10.5.0.1,10.6.0.1}
	must fib attach
	set_sysctl net.ipv4.conf.in.rp_filter=0
	net=$kernel send to=3fff:5::1 >/dev/null
	is_as "groups count each packet once: taken, left or in shadow" \
		"$(for id in 11 12 13; do net=$kernel group_packets $id; done)" \
		"$(for id in 11 12 13; do group_packets $id; done)"
else
	skip "the statistics of nexthop groups" "kernels before 6.9 keep none"
fi

# An MTU below 1280 takes IPv6 from a device, but not its nexthop objects.
configure <<END
link add small up type dummy
nexthop add id 20 via fe80::2 dev small
route add 3fff:6::/32 nhid 20 table 7
link set small mtu 1200
END
configure -6 <<<"rule add pref 100 to 3fff:6::/32 lookup 7"
must fib detach
must fib --table seven follow 7
must fib --table seven attach
same "a path that has lost IPv6 gives way to the next rule" "left: *left: *" to=3fff:6::1{,}
must fib --table seven destroy
must fib attach

# IPv6 takes a dormant link for one that is down, and IPv4 does not.
backups=$'route add 10.0.0.0/7 via 203.0.113.12\nroute add 3fff::/16 via 2001:db8:e::12'
set_sysctl net.ipv{4,6}.conf.all.ignore_routes_with_linkdown=1
configure <<<"$backups"$'\nlink set left mode dormant state dormant'
same "a dormant link" "left: *10.0.0.1*right: *3fff::1*" to={10.0.0.1,3fff::1}
configure <<<"link set left state up"
must fib destroy
must router ip -batch <(printf 'route del %s\n' 10.0.0.0/8 3fff::/20)
must fib load - <<<$'10.0.0.0/8 via 192.0.2.10\n3fff::/20 via 2001:db8::10'
must fib attach
configure <<<"link set left state dormant"
same "and under own routes" "left: *10.0.0.1*right: *3fff::1*" to={10.0.0.1,3fff::1}
configure <<<"link set left state up"
by forwarded "until it wakes" "left: *left: *" to={10.0.0.1,3fff::1}

# SRv6 passes the hooks on its way into a VRF, and then looks up by itself.
make_twins srv6-
configure <<END
link add red up type vrf table 10
link set right master red
$(address_commands right 254 fffe && neighbour_commands right)
END
each await_links
set_sysctl net.vrf.strict_mode=1
configure <<END
route add blackhole 10.0.0.0/8
route add blackhole 3fff::/20
route add 10.0.0.0/8 via 203.0.113.11 vrf red
route add 3fff::/20 via 2001:db8:e::11 vrf red
route add fc00::1 encap seg6local action End.DT46 vrftable 10 dev red
END
must fib follow
must fib attach
segments=("outer-to=fc00::1 to="{10.0.0.1,3fff::1})
by caller "SRv6 into a VRF, past main's blackholes" "right: *for :11?right: *for :11" "${segments[@]}"
must fib --table red follow 10
must fib --table red attach red
table=red by caller "the VRF's table leaves it too" "right: *for :11?right: *for :11" "${segments[@]}"
must fib --table red destroy
must fib destroy
must fib load - <<<$'blackhole 10.0.0.0/8\nblackhole 3fff::/20'
must fib attach
same "and so does a loaded one" "right: *for :11?right: *for :11" "${segments[@]}"

finish
