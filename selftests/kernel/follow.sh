#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A router whose table follows the kernel's, beside one without the module. They
# must do the same with each packet, and the counters must show who did it.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
# shellcheck source=selftests/lib/network.sh
source "${0%/*}/../lib/network.sh"
# shellcheck source=selftests/lib/twins.sh
source "${0%/*}/../lib/twins.sh"
require_module

snmp=()
make_twins
configure < <(neighbour_commands left && neighbour_commands right)
configure <<END
route add 10.0.0.0/8 via 192.0.2.10
route add 3fff::/20 via 2001:db8::10
END
must fib follow
must fib attach

by forwarded "routes from before the start" "left: *10.0.0.1*for :10?left: *3fff::1*for :10" to={10.0.0.1,3fff::1}
configure <<END
route add 10.1.0.0/16 via 203.0.113.11 metric 20
route add 10.1.0.0/16 via 203.0.113.12 metric 10
route add 3fff:1::/32 via 2001:db8:e::11 metric 20
route add 3fff:1::/32 via 2001:db8:e::12 metric 10
END
by forwarded "the least metric wins" "*for :12*for :12" to={10.1.0.1,3fff:1::1}
configure <<<$'route del 10.1.0.0/16 metric 10\nroute del 3fff:1::/32 metric 10'
by forwarded "and then the next best" "*for :11*for :11" to={10.1.0.1,3fff:1::1}
configure <<END
route replace 10.1.0.0/16 via 203.0.113.12 metric 20
route append 10.1.0.0/16 via 203.0.113.10 metric 20
route replace 3fff:1::/32 via fe80::12 dev right metric 20
END
by forwarded "replace, append, and a link-local gateway" "*for :12*for :12" to={10.1.0.1,3fff:1::1}
configure <<<"route prepend 10.1.0.0/16 via inet6 fe80::11 dev right metric 20"
by forwarded "prepend, and IPv4 over an IPv6 gateway" "right: *for :11" to=10.1.0.1
is "lookup and route show have them" \
	$'10.1.0.1 via fe80::11 dev right\n3fff:1::/32 via fe80::12 dev right' \
	"$(fib lookup 10.1.0.1 && fib route show 3fff:1::/32)"

configure <<END
route add 10.2.0.0/16 via 192.0.2.10 mtu 1300
route add 3fff:2::/32 via 2001:db8::10 mtu 1300
route add blackhole 10.3.0.0/16
route add blackhole 3fff:3::/32
route add prohibit 3fff:4::/32
route add throw 10.4.0.0/16
END
by forwarded "a route's MTU" "*icmp 3/4 mtu 1300*icmp 2/0 mtu 1300*fragment at 1280*" \
	"size=1400 df to="{10.2.0.1,3fff:2::1} "size=1400 to=10.2.0.1"
by dropped "blackhole" "" to={10.3.0.1,3fff:3::1}
by reject "the kernel rejects" "*icmp 1/1 *" to=3fff:4::1
by no-route "and says that there is no route" "*icmp 3/0 *icmp 1/0 *" to={10.4.0.1,3ffe::1}

configure <<END
route add 10.5.0.0/16 nexthop via 192.0.2.10 weight 1 nexthop via 203.0.113.11 weight 2 nexthop via 192.0.2.12 weight 3
route add 3fff:5::/32 nexthop via 2001:db8::10 weight 1 nexthop via 2001:db8:e::11 weight 2
route append 3fff:5::/32 nexthop via 2001:db8::12 weight 3
nexthop add id 1 via 192.0.2.10 dev left
nexthop add id 2 via 203.0.113.11 dev right
nexthop add id 3 via fe80::12 dev left
nexthop add id 4 via 2001:db8::10 dev left
nexthop add id 5 via fe80::11 dev right
nexthop add id 10 group 1/2,2/3,3
nexthop add id 11 group 4/5,2/3,3
nexthop add id 12 group 1/2/3 type resilient buckets 32
route add 10.6.0.0/16 nhid 10
route add 3fff:6::/32 nhid 11
route add 10.7.0.0/16 nhid 12
route add 10.8.0.0/16 nhid 1
route add 3fff:8::/32 nhid 4
END
mapfile -t flows < <(flows 10.{5,6,7}.0.1 3fff:{5,6}::1)
for policy in 0 1 2 3; do
	set_sysctl net.ipv{4,6}.fib_multipath_hash_{policy=$policy,fields=0x31}
	by forwarded "flows take the kernel's paths under hash policy $policy" \
		"*:10*:11*:12*:10*:11*:12*" "${flows[@]}"
done
set_sysctl net.ipv{4,6}.fib_multipath_hash_policy=1
is "route show has the paths" \
	"10.6.0.0/16 nexthop via 192.0.2.10 dev left weight 1 nexthop via 203.0.113.11 dev right weight 2 nexthop via fe80::12 dev left weight 3" \
	"$(fib route show 10.6.0.0/16)"

# As FRR has it: the kernel then announces no route that an object changes.
set_sysctl net.ipv4.nexthop_compat_mode=0
configure <<END
nexthop replace id 1 via 203.0.113.12 dev right
nexthop replace id 4 via 2001:db8:e::12 dev right
END
by forwarded "a nexthop object changes" "right: *for :12?right: *for :12" to={10.8.0.1,3fff:8::1}
configure <<<$'nexthop del id 1\nnexthop del id 4'
by forwarded "its routes go with it, and its groups shrink" "left: *for :10?left: *for :10*" \
	to={10.8.0.1,3fff:8::1} "${flows[@]}"
configure <<<"route del 3fff:5::/32 via 2001:db8::12"
# Enough that no key of the hash leaves a path without a flow.
mapfile -t many_flows < <(FLOWS=72 flows 10.5.0.1 3fff:5::1)
by forwarded "an IPv6 route loses a later path" "*:10*:11*" "${many_flows[@]:72}"

configure <<END
route add 10.9.0.0/16 via 192.0.2.11
route add 10.9.0.0/16 tos 0x10 via 192.0.2.12
route add 3fff:9::/32 from 2001:db8:f::3 via 2001:db8::12
route add 10.10.0.0/16 encap mpls 100 via 192.0.2.10
route add 3fff:a::/32 via 2001:db8::11 expires 3000
route add 3fff:b::/32 via 2001:db8::11
route append 3fff:b::/32 dev right pref high
neighbour replace 3fff:b::1 lladdr 02:00:00:00:00:12 dev right
END
by tos "routes for a type of service are the kernel's" "*for :11*for :12" "to=10.9.0.1 tos="{0,16}
by source-specific "so are those for some sources" "*for :10*for :12" "to=3fff:9::1 from=2001:db8:f::"{2,3}
by encap "those that encapsulate" "" to=10.10.0.1
by expires "those that expire" "*for :11" to=3fff:a::1
by tie "and unlike ones of one metric" "@(left: *for :11|right: *for :12)" to=3fff:b::1
like "show says which, and why" "*tos (*): ? packets, 1 route: 10.9.0.0/16*source-specific*3fff:9::/32*encap*10.10.0.0/16*" \
	"$(fib show)"
is "as JSON too" '["in-step",254,["10.10.0.0/16"]]' \
	"$(fib -j show | jq -c '.[0].follow | [.state, .kernel_table, (.left[] | select(.reason == "encap").examples)]')"
is "and so do lookup and route get" $'10.9.0.1 kernel\nkernel 10.9.0.0/16 reason tos' \
	"$(fib lookup 10.9.0.1 && fib route get 10.9.0.1)"
configure <<<$'route del 10.9.0.0/16 tos 0x10\nroute del 3fff:9::/32 from 2001:db8:f::3'
by forwarded "the prefixes come back" "*for :11*for :10" "to=10.9.0.1 tos=16" "to=3fff:9::1 from=2001:db8:f::3"

configure <<<$'route add default via 203.0.113.12 table 7\nroute add ::/0 via 2001:db8:e::12 table 7'
configure -4 <<<"rule add pref 100 to 10.0.1.0/24 lookup 7"
configure -6 <<<"rule add pref 101 ipproto udp sport 7 lookup 7"
by rule "a rule takes the packets that it selects" "right: *for :12?right: *for :12" to=10.0.1.1 "sport=7 to=3fff::1"
by forwarded "and no others" "left: *left: *" to=10.0.2.1 "sport=8 to=3fff::1"
like "show names the rules" "*IPv4 rules that may come first: 100*IPv6 rules that may come first: 101*" "$(fib show)"
fails "a table that no rule leads to gets a warning" 0 "*no rule or VRF leads to that table*" fib --table idle follow 8
must fib --table idle destroy

for family in -4 -6; do
	configure $family <<<"rule add pref 50 lookup 7"
done
must fib follow
by rule "a rule for all packets takes them all" "right: *right: *" to={10.0.2.1,3fff::1}
by local "but for the router's own" "*" to={192.0.2.254,2001:db8::fffe}
for selector in "not from all" "to 11.0.0.0/8" "tos 0x10" "fwmark 0x1/0x1" "dport 1-8" "uidrange 5-6" "iif left"; do
	configure -4 <<<"rule del pref 50"$'\n'"rule add pref 50 $selector lookup 7"
	must fib follow
	by forwarded "a first rule with '$selector' is not for all" "left: *" to=10.0.2.1
done
configure -4 <<<"rule del pref 50"
configure -6 <<<"rule del pref 50"
by forwarded "and one that is gone takes none" "left: *" "sport=8 to=3fff::1"

set_sysctl net.ipv4.ip_forward_use_pmtu=1
# IPv6 soon forgets PMTU exceptions over a gateway that is not known as a router.
configure <<<"neighbour replace 2001:db8::10 lladdr 02:00:00:00:00:10 dev left router"
# The router hears that an echo reply of its own was too big.
each send "on=left too-big=1300 "{"from=10.0.0.77 to=192.0.2.254","from=3fff::77 to=2001:db8::fffe"} >/dev/null
await "the exceptions to be found" shows "*a PMTU exception or redirect: 2*"
by forwarded "an address with a PMTU exception gets the kernel's dst for it" "*icmp 3/4 mtu 1300*icmp 2/0 mtu 1300*" \
	"size=1400 df to="{10.0.0.77,3fff::77}
by forwarded "its neighbours do not" "left: *left: *" "size=1400 df to="{10.0.0.78,3fff::78}

configure <<<"route add 172.16.0.0/16 via 198.51.100.2"
set_sysctl net.ipv4.conf.in.rp_filter=1
by forwarded "strict rp_filter lets through by the table" "left: *" "from=172.16.0.1 to=10.0.0.1"
by source-check "and leaves the rest to the kernel, to drop" "" "to=10.0.0.1 from="{10.1.0.1,11.0.0.1}
set_sysctl net.ipv4.conf.in.rp_filter=0

configure <<<"route add 10.11.0.0/16 via 203.0.113.10"$'\n'"route add 10.11.0.0/16 via 192.0.2.12 metric 5"
set_sysctl net.ipv{4,6}.conf.all.ignore_routes_with_linkdown=1
each must sink ip link set right down
each await_carrier_loss right
by link-down "without a carrier the kernel finds the next best" "left: *for :12" to=10.11.0.1
by forwarded "and flows leave the dead path" "left: *:10*:12*" "${many_flows[@]}"
each must sink ip link set right up
each await_links
configure <<<"link set right down"
by forwarded "a link that goes down takes its routes, unannounced" "left: *for :10?left: *for :12?left: *for :10" \
	to={10.1.0.1,10.11.0.1,3fff:1::1}
is "and they are gone from the table" "" "$(fib route show 10.1.0.0/16 && fib route show 3fff:1::/32)"

before=$(fib route show)
for command in "route add 10.99.0.0/16 dev left" "load - --via 192.0.2.2" flush; do
	# shellcheck disable=SC2086 # words
	must fib $command <<<10.99.0.0/16
	is_as "$command leaves the followed routes" "$before" "$(fib route show | grep -v 'proto stridefib')"
done
fails "an unknown table" 1 "*the kernel has no table 'mian'*" fib follow mian
must fib destroy
same "after destroy the kernel routes" "left: *left: *" to={10.0.0.1,3fff::1}

# The far ends stay plain links, or get the same tag.
make_twins stacked-
each must sink ip link add link right name tagged up type vlan id 5
configure <<END
link add br0 address 02:00:00:00:00:01 up type bridge forward_delay 0 mcast_snooping 0
link add bond0 type bond mode active-backup
link add link right name vlan5 up type vlan id 5
link set left down
address flush dev in
address flush dev left
address flush dev right
link set in master br0
link set left master bond0
link set bond0 up
$(address_commands in 254 fffe | sed 's/dev in/dev br0/')
$({ address_commands left 254 fffe && neighbour_commands left; } | sed 's/dev left/dev bond0/')
$({ address_commands right 254 fffe && neighbour_commands right; } | sed 's/dev right/dev vlan5/')
END
each await_links
must fib follow
must fib attach
configure <<END
route add 10.0.0.0/8 via 192.0.2.10
route add 3fff::/20 via 2001:db8::10
route add 10.1.0.0/16 via 203.0.113.11
route add 3fff:1::/32 via 2001:db8:e::11
END
by forwarded "from a bridge to a bond" "left: *10.0.0.1*left: *3fff::1*" to={10.0.0.1,3fff::1}
by forwarded "from a bond to a VLAN" "*tagged: *10.1.0.1*tagged: *3fff:1::1*" "on=left to="{10.1.0.1,3fff:1::1}
by forwarded "from a VLAN" "left: *left: *" "on=tagged to="{10.0.0.1,3fff::1}
configure <<<"link del vlan5"
by forwarded "a device can be deleted" "left: *left: *" to={10.1.0.1,3fff:1::1}

make_twins vrf-
configure <<END
link add red up type vrf table 10
link set in master red
link set right master red
$(address_commands in 254 fffe && address_commands right 254 fffe)
$(neighbour_commands left && neighbour_commands right)
END
each await_links
configure <<END
route add 10.0.0.0/8 via 192.0.2.10
route add 3fff::/20 via 2001:db8::10
route add 10.0.0.0/16 via 203.0.113.11 vrf red
route add 3fff::/32 via 2001:db8:e::11 vrf red
route add 10.2.0.0/16 via 192.0.2.12 dev left vrf red
END
must fib follow
must fib attach
by rule "main's table leaves a VRF's packets alone" "right: *right: *" to={10.0.0.1,3fff::1}
must fib --table red follow 10
must fib --table red attach red
table=red by forwarded "the VRF's own table takes them" "right: *for :11?right: *for :11?left: *for :12" \
	to={10.0.0.1,3fff::1,10.2.0.1}
table=red by no-route "a miss there goes on to main" "left: *for :10?left: *for :10" to={10.1.0.1,3fff:1::1}
same "the VRF's addresses are local" "in: *icmp 0/0*in: *icmp 129/0*" "to=203.0.113.254 icmp=8" "to=2001:db8:e::fffe icmp=128"

finish
