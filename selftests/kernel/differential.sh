#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Two routers like that of lib/network.sh. One has its routes in the module,
# the other in "main". The same packets must cause the same frames
# and the same SNMP counts on both.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
# shellcheck source=selftests/lib/network.sh
source "${0%/*}/../lib/network.sh"
# shellcheck source=selftests/lib/twins.sh
source "${0%/*}/../lib/twins.sh"
require_module

make_twins

# give_kernel TABLE: the stock router has the routes there, and nowhere else.
give_kernel() {
	net=$kernel router ip -4 route flush table all proto 77 2>/dev/null
	net=$kernel router ip -6 route flush table all proto 77 2>/dev/null
	net=$kernel must router ip -batch <(sed "s/^/route append proto 77 table $1 /" "$scratch/routes")
}

# The routes on standard input become those of both routers.
set_routes() {
	cat >"$scratch/routes"
	net=$module must fib load "$scratch/routes"
	give_kernel main
}

set_routes <<END
10.0.0.0/8 via 192.0.2.2
10.1.0.0/16 via 203.0.113.2
10.4.0.0/16 via inet6 fe80::2 dev right
10.5.0.0/16 via 198.51.100.3
10.6.0.0/16 via 192.0.2.99
10.7.0.0/16 via 172.16.0.1 dev left onlink
10.8.0.0/16 dev right
blackhole 10.10.0.0/16
unreachable 10.11.0.0/16
prohibit 10.12.0.0/16
192.0.2.0/24 dev left
127.0.0.0/8 via 192.0.2.2
0.0.0.0/8 via 192.0.2.2
224.0.0.0/3 via 192.0.2.2
3fff::/20 via 2001:db8::2
3fff:1::/32 via 2001:db8:e::2
3fff:4::/32 via fe80::2 dev right
3fff:5::/32 via fe80::2 dev in
3fff:6::/32 via 2001:db8::99
3fff:8::/32 dev right
blackhole 3fff:10::/32
unreachable 3fff:11::/32
prohibit 3fff:12::/32
2001:db8::/64 dev left
fe00::/7 via 2001:db8::2
END
net=$module must fib attach
net=$module observe </dev/null >/dev/null
net=$kernel observe </dev/null >/dev/null

same "IPv4 gateway, found by ARP" "left: who has 192.0.2.2*left: *10.0.0.1 udp*ttl 63 tos 184*" \
	"to=10.0.0.1 tos=184"
same "IPv6 gateway, found by ND" "left: who has 2001:db8::2*left: *3fff::1 udp*ttl 63 tos 184*" \
	"to=3fff::1 tos=184"
same "link-local gateway, for both families" "right: who has fe80::2*right: *10.4.0.1*right: *3fff:4::1*" \
	to=10.4.0.1 to=3fff:4::1
same "on-link routes" "*left: *192.0.2.3 udp*left: *2001:db8::3 udp*" to=192.0.2.3 to=2001:db8::3
same "blackhole" "$silence" to=10.10.0.1 to=3fff:10::1
same "unreachable" "*icmp 3/1 *icmp 1/0 *" to=10.11.0.1 to=3fff:11::1
same "prohibit" "*icmp 3/13 *icmp 1/1 *" to=10.12.0.1 to=3fff:12::1
same "no route anywhere" "*icmp 3/0 *icmp 1/0 *" to=11.0.0.1 to=3ffe::1
same "the kernel's own routes" "*right: *203.0.113.3 udp*right: *2001:db8:e::3 udp*" \
	to=203.0.113.3 to=2001:db8:e::3
both ip route add 10.1.9.0/24 via 192.0.2.2
both ip route add 3fff:1:9::/48 via 2001:db8::2
same "a longer prefix in main wins" "*left: *10.1.9.1*left: *3fff:1:9::1*" \
	to=10.1.9.1 to=3fff:1:9::1
same "and beside it ours does" "*right: *10.1.8.1*right: *3fff:1:8::1*" to=10.1.8.1 to=3fff:1:8::1

same "local delivery comes before the table" "in: 192.0.2.254 *icmp 0/0*in: 2001:db8::fffe *icmp 129/0*" \
	"to=192.0.2.254 icmp=8" "to=2001:db8::fffe icmp=128"
same "subnet broadcast and anycast are local" "*icmp 129/0*IcmpInEchoReps 1*" \
	"to=192.0.2.255 icmp=0" "to=2001:db8:: icmp=128"
for command in "address add 10.0.0.77/32 dev lo" "address add 3fff::77/128 dev lo" \
	"route add local 10.9.0.0/16 dev lo" "route add local 3fff:9::/32 dev lo"; do
	# shellcheck disable=SC2086 # words
	both ip $command
done
same "so are addresses and prefixes added later" "IcmpInEchoReps 2?Icmp6InEchoReplies 2" \
	"to="{10.0.0.77,10.9.8.7}" icmp=0" "to="{3fff::77,3fff:9::8}" icmp=129"

same "TTL and hop limit run out" "*icmp 11/0 *icmp 3/0 *" "to=10.0.0.1 ttl=1" "to=3fff::1 ttl=1"
same "IPv4 options" "left: *recorded 192.0.2.254*" "to=10.0.0.1 record-route"
both ip link set left mtu 1300
same "fragments" "left: *size 1300*left: *fragment at 1280*" "to=10.0.0.1 size=1400"
same "too big" "*icmp 3/4 mtu 1300*icmp 2/0 mtu 1300*" "to=10.0.0.1 size=1400 df" "to=3fff::1 size=1400"
both ip link set left mtu 1500
same "and no longer too big" "left: *size 1400*left: *size 1400*" "to=10.0.0.1 size=1400 df" "to=3fff::1 size=1400"

set_sysctl net.ipv{4,6}.neigh.{left,right}.{retrans_time_ms=10,mcast_solicit=0,app_solicit=1}
same "a neighbour that does not answer" "*icmp 3/1 *icmp 1/3 *icmp 3/1 *icmp 1/3 *icmp 3/1 *" \
	"to="{10.6.0.1,3fff:6::1,10.8.0.1,3fff:8::1,10.7.0.1}" wait=10000"
set_sysctl net.ipv{4,6}.neigh.{left,right}.{retrans_time_ms=1000,mcast_solicit=3,app_solicit=0}

same "IPv4 martian sources" "$silence" \
	"to=10.0.0.1 from="{0.0.0.0,127.0.0.1,224.0.0.9,255.255.255.255,192.0.2.254,192.0.2.255,10.9.1.1}
same "IPv4 martian destinations" "$silence" to={0.0.0.0,127.0.0.1,224.0.0.9,239.1.1.1}
same "odd IPv4 addresses that are no martians" "left: *240.0.0.1*left: 10.10.0.1 *left: 240.0.0.1 *" \
	to=240.0.0.1 "to=10.0.0.1 from="{10.10.0.1,240.0.0.1}
same "IPv6 martians" "in: *icmp 1/2 *" "to=3fff::1 from="{::,::1,ff02::1,fe80::2} to={::1,ff0e::1}
same "frames not addressed to the router" "$silence" "to="{10.0.0.1,3fff::1}" broadcast"
set_sysctl net.ipv4.conf.in.{accept_local,route_localnet}=1
same "accept_local and route_localnet" "left: 192.0.2.254 *left: 127.0.0.1 *" \
	"to=10.0.0.1 from="{192.0.2.254,127.0.0.1}
set_sysctl net.ipv4.conf.in.{accept_local,route_localnet}=0

# A sender that has had an error in the last second gets none.
same "redirects" "*icmp 5/1 use 198.51.100.3*icmp 137/0 use fe80::2*" \
	"from=198.51.100.3 to=10.5.0.1" "from=2001:db8:f::3 to=3fff:5::1"
same "no redirect to a sender that is not a neighbour" "!(*icmp*)udp!(*icmp*)" "from=10.5.1.1 to=10.5.0.1"

# Sources that the table has behind this link, behind another, as a blackhole,
# or not at all; for the table's routes, for main's, and for the router.
reverse_path=()
for source in 10.5.1.1 10.1.1.1 10.10.1.1 11.1.1.1 198.51.100.2; do
	reverse_path+=("from=$source to="{10.0.0.1,203.0.113.3,"192.0.2.254 icmp=0"})
done
set_sysctl net.ipv4.conf.in.rp_filter=1
same "strict rp_filter" "*IcmpInEchoReps 2*ReversePathFilter 9" "${reverse_path[@]}"
set_sysctl net.ipv4.conf.in.rp_filter=2
same "loose rp_filter" "*IcmpInEchoReps 3*ReversePathFilter 6" "${reverse_path[@]}"
set_sysctl net.ipv4.conf.in.rp_filter=0
same "no rp_filter" "*IcmpInEchoReps 5" "${reverse_path[@]}"

set_sysctl net.ipv4.conf.in.forwarding=0 net.ipv6.conf.all.forwarding=0
same "forwarding off" "IpInAddrErrors 2?Ip6InAddrErrors 1" to=10.0.0.1 to=10.11.0.1 to=3fff::1
set_sysctl net.ipv4.conf.in.forwarding=1 net.ipv6.conf.all.forwarding=1

if command -v nft >/dev/null; then
	cat >"$scratch/rules" <<-END
		table inet test {
			chain marks {
				type filter hook prerouting priority mangle
				udp sport 7 meta mark set 7
			}
			chain inward {
				type nat hook prerouting priority dstnat
				ip daddr 198.51.100.254 udp dport 9 dnat ip to 10.1.0.9
				ip6 daddr 2001:db8:f::fffe udp dport 9 dnat ip6 to 3fff:1::9
				udp sport 8 redirect to 88
			}
			chain through {
				type filter hook forward priority filter
				oifname "right" udp sport 5 drop
				udp sport 6 reject with icmpx admin-prohibited
				iifname "left" ct state new drop
			}
			chain outward {
				type nat hook postrouting priority srcnat
				oifname "left" udp sport 4444 masquerade
			}
		}
	END
	both nft -f "$scratch/rules"
	same "the forward chain sees the right device" "left: *10.0.0.1*left: *3fff::1 !(*right*)" \
		"sport=5 to="{10.0.0.1,10.1.0.1,3fff::1,3fff:1::1}
	same "the firewall can reject" "*icmp 3/13 *icmp 1/1 *" "sport=6 to="{10.0.0.1,3fff::1}
	same "DNAT comes before the lookup" "right: *10.1.0.9 *right: *3fff:1::9 *" \
		to={198.51.100.254,2001:db8:f::fffe}
	same "and may make a packet local" "*icmp 3/3 *icmp 1/4 *" "sport=8 to="{10.0.0.1,3fff::1}
	same "masquerade, and replies to it" \
		"left: 192.0.2.254 *in: 10.0.0.1 > 198.51.100.2*left: 2001:db8::fffe *in: 3fff::1 > 2001:db8:f::2*" \
		"sport=4444 to=10.0.0.1" "on=left from=10.0.0.1 to=192.0.2.254 sport=9 dport=4444" \
		"sport=4444 to=3fff::1" "on=left from=3fff::1 to=2001:db8::fffe sport=9 dport=4444"
	same "conntrack refuses what is new" "$silence" \
		"on=left from=10.0.0.1 to=10.1.0.1" "on=left from=3fff::1 to=3fff:1::1"

	both ip route add default via 203.0.113.2 table 7
	both ip -6 route add default via 2001:db8:e::2 table 7
	for family in -4 -6; do
		both ip $family rule add pref 100 fwmark 7 lookup 7
		both ip $family rule add pref 101 ipproto udp sport 3 prohibit
		both ip $family rule add pref 40000 lookup 7
	done
	same "rules before the table, and after it" \
		"right: *right: *icmp 3/13*icmp 1/1*left: *left: *right: *11.0.0.1*IcmpInEchoReps 1*" \
		"sport=7 to="{10.0.0.1,3fff::1} \
		"sport=3 to="{10.0.0.1,3fff::1} to={10.0.0.1,3fff::1,11.0.0.1} "to=10.0.0.77 icmp=0"
	for family in -4 -6; do
		configure $family <<-END
			rule del pref 40000
			rule add pref 50 sport 21 goto 53
			rule add pref 51 sport 21 prohibit
			rule add pref 52 sport 22 lookup 7 suppress_prefixlength 0
			rule add pref 53 sport 21 lookup 7
			rule add pref 54 sport 23 nop
			rule add pref 55 sport 23 lookup 8
		END
	done
	same "rules that jump, suppress, do nothing or find nothing" "right: *right: *left: *left: *left: *left: *" \
		"sport="{21,22,23}" to="{10.0.0.1,3fff::1}
	for family in -4 -6; do
		configure $family < <(printf 'rule del pref %d\n' {50..55})
	done
	both nft flush ruleset
else
	skip "nftables, NAT and rules" "nft is not installed"
fi

# The module has a device's table where the kernel has "iif DEVICE".
net=$module must fib detach
net=$module must fib attach in right
give_kernel 100
for family in -4 -6; do
	net=$kernel must router ip $family -batch - <<-END
		rule add pref 32765 iif in lookup 100
		rule add pref 32765 iif right lookup 100
	END
done
same "attached by name" "left: *left: *left: *icmp 3/0*left: *icmp 1/0*" \
	to={10.0.0.1,3fff::1} "on=left from=192.0.2.2 to=10.1.0.1" "on=left from=2001:db8::2 to=3fff:1::1"
set_sysctl net.ipv4.conf.in.rp_filter=1
same "attached by name, with rp_filter" "*right: 10.5.1.1 > 10.1.0.1*ReversePathFilter*" \
	"${reverse_path[@]}" "from=10.5.1.1 to=10.1.0.1"
set_sysctl net.ipv4.conf.in.rp_filter=0
must fib attach

set_routes < <(awk 'BEGIN {
	srand(1)
	split("via 192.0.2.2,via 203.0.113.2,via inet6 fe80::2 dev right", hop4, ",")
	split("via 2001:db8::2,via 2001:db8:e::2,via fe80::2 dev right", hop6, ",")
	for (i = 0; i < 600; i++) {
		bits = 4 + int(rand() * 13)
		word = int(rand() * 2 ^ bits) * 2 ^ (16 - bits)
		pick = 1 + int(rand() * 4)
		if (seen[word, bits]++)
			continue
		drop = pick == 4 ? "blackhole " : ""
		printf "%s100.%d.%d.0/%d %s\n", drop, word / 256, word % 256, 8 + bits, hop4[pick]
		printf "%s3fff:a:%x::/%d %s\n", drop, word, 32 + bits, hop6[pick]
	}
}')
mapfile -t random < <(awk 'BEGIN {
	srand(2)
	for (i = 0; i < 200; i++)
		printf "to=100.%d.%d.9\nto=3fff:a:%x::9\n", rand() * 256, rand() * 256, rand() * 65536
}')
same "random routes and packets" "*left: *right: *left: *right: *" "${random[@]}"

configure < <(neighbour_commands left && neighbour_commands right)
set_routes <<END
10.0.0.0/8 via 192.0.2.2
10.1.0.0/16 via 203.0.113.2
10.2.0.0/16 via 192.0.2.2 mtu 1300
10.3.0.0/16 nexthop via 192.0.2.10 weight 2 nexthop via 203.0.113.11 weight 3 nexthop via inet6 fe80::12 dev left
3fff::/20 via 2001:db8::2
3fff:1::/32 via 2001:db8:e::2
3fff:2::/32 via 2001:db8::2 mtu lock 1300
3fff:3::/32 nexthop via 2001:db8::10 weight 2 nexthop via 2001:db8:e::11 weight 3 nexthop via fe80::12 dev left
END
same "a route's MTU" "*icmp 3/4 mtu 1300*icmp 2/0 mtu 1300*fragment at 1280*" \
	"size=1400 df to="{10.2.0.1,3fff:2::1} "size=1400 to=10.2.0.1"
# The hash has a new seed at each boot. Enough flows take each path, whatever it is.
mapfile -t flows < <(FLOWS=72 flows 10.3.0.1 3fff:3::1)
for policy in 0 2 3 1; do
	set_sysctl net.ipv{4,6}.fib_multipath_hash_{policy=$policy,fields=0x31}
	same "ECMP under hash policy $policy" "*:10*:11*:12*:10*:11*:12*" "${flows[@]}"
done

set_sysctl net.ipv{4,6}.conf.right.ignore_routes_with_linkdown=1
each must sink ip link set right down
each await_carrier_loss right
same "ECMP, less a path" "left: *:10*:12*" "${flows[@]}"
same "a link without carrier, if that is to be ignored" "left: *10.1.0.1*left: *3fff:1::1*" to={10.1.0.1,3fff:1::1}
set_sysctl net.ipv{4,6}.conf.right.ignore_routes_with_linkdown=0
both ip link set right down
same "a device that is down" "left: *10.1.0.1*left: *3fff:1::1*" to={10.1.0.1,3fff:1::1}
both ip link del left
same "a device that is gone" "*icmp 3/0 *icmp 1/0 *" "from=198.51.100.3 to=10.1.0.1" to=3fff:1::1

finish
