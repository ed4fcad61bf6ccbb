#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# An own route is the router's, for every lookup. One twin has its routes in the
# module, and the other in "main". lib/network.sh draws the network.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
# shellcheck source=selftests/lib/network.sh
source "${0%/*}/../lib/network.sh"
# shellcheck source=selftests/lib/twins.sh
source "${0%/*}/../lib/twins.sh"
require_module
here=$(realpath "${0%/*}")

# begin NAME: new twins.
begin() {
	make_twins "$1-"
	configure < <(for link in in left right; do neighbour_commands $link; done)
	kernel_table=main
}

# own: make the changes on standard input, which are those of "ip route".
own() {
	sed 's/^/route /' >"$scratch/changes"
	net=$module must fib batch "$scratch/changes"
	net=$kernel must router ip -batch <(sed "s/^route [a-z]* /&table $kernel_table /" "$scratch/changes")
}

settle() { must fib show >/dev/null; }

# gets NAME GLOB QUESTION...: for "ip route get". IPv6 names the nexthop's table too.
gets() {
	printf 'route get %s\n' "${@:3}" >"$scratch/questions"
	ours=$(net=$module ask) theirs=$(net=$kernel ask)
	judge "$1" "$2"
}

ask() { may_fail router ip -force -batch "$scratch/questions" 2>&1 | sed -E 's/ (table|proto) [^ ]*//g'; }

begin lookups
own <<END
add 10.0.0.0/8 via 192.0.2.10
add 10.1.0.0/16 via 198.51.100.11
add 10.2.0.0/16 via 192.0.2.10 src 203.0.113.254
add 10.3.0.0/16 nexthop via 192.0.2.10 nexthop via 203.0.113.11
add throw 10.4.0.0/16
add prohibit 10.5.0.0/16
add 3fff::/20 via 2001:db8::10
add 3fff:1::/32 via 2001:db8:f::11
add 3fff:2::/32 via 2001:db8::10 src 2001:db8:e::fffe
add 3fff:3::/32 nexthop via 2001:db8::10 nexthop via 2001:db8:e::11
add throw 3fff:4::/32
add prohibit 3fff:5::/32
END
like "the kernel does not see a table that is not attached" "*unreachable*" "$(may_fail router ip route get 10.0.0.1 2>&1)"
must fib attach
gets "ip route get" "*via 192.0.2.10 dev left src 192.0.2.254*via 2001:db8::10 dev left src 2001:db8::fffe*" 10.0.0.1 3fff::1
gets "with a source address" "*src 203.0.113.254*src 2001:db8:e::fffe*" 10.2.0.1 3fff:2::1
gets "for a packet that arrives" "*via 192.0.2.10*via 2001:db8::10*" \
	"10.0.0.1 from 198.51.100.2 iif in" "3fff::1 from 2001:db8:f::2 iif in"
gets "by one device" "*via 192.0.2.10*via 2001:db8::10*" {10.1.0.1,3fff:1::1}" oif left"
gets "of routes that throw or refuse" "*unreachable*unreachable*denied*denied*" 10.4.0.1 3fff:4::1 10.5.0.1 3fff:5::1
same "the router's answers" "in: *> 10.1.0.1 icmp 0/0*for :11?in: *> 3fff:1::1 icmp 129/0*for :11*" \
	"from=10.1.0.1 to=198.51.100.254 icmp=8" "from=3fff:1::1 to=2001:db8:f::fffe icmp=128"
both ip link set left mtu 1300
same "and its errors" "in: *icmp 11/0 *icmp 3/4 mtu 1300*icmp 3/0 *icmp 2/0 mtu 1300*" \
	"from=10.1.0.1 to=10.0.0.1 "{ttl=1,"size=1400 df"} "from=3fff:1::1 to=3fff::1 "{ttl=1,size=1400}
both ip link set left mtu 1500

configure <<END
link add tunnel up type ip6tnl local 2001:db8::fffe remote 3fff::9 mode any encaplimit none
route add 11.0.0.0/8 dev tunnel
END
PROBE_VERBOSE=1 same "a tunnel's outer packets" "left: 2001:db8::fffe > 3fff::9 *for :10*" to=11.0.0.1

set_sysctl net.ipv4.conf.in.rp_filter=1
same "rp_filter" "left: 10.1.0.1 > *ReversePathFilter 1" "from="{10.1.0.1,10.0.0.1}" to=192.0.2.11"
set_sysctl net.ipv4.conf.in.rp_filter=0
if twins_can router nft 'table inet rpf { chain early { type filter hook prerouting priority 0; udp dport 9 fib saddr . iif oif missing drop; }; }'; then
	same "nftables' fib" "left: 10.1.0.1 > !(*10.0.0.1*)left: 3fff:1::1 > !(*3fff::1*)" \
		"from="{10.1.0.1,10.0.0.1}" to=192.0.2.11" "from="{3fff:1::1,3fff::1}" to=2001:db8::11"
	both nft flush ruleset
fi

configure <<END
route add 10.6.0.0/16 via 203.0.113.12
route add blackhole 10.7.0.0/16
route add 10.8.0.0/16 via 203.0.113.12 metric 50
route add 10.8.0.0/16 via 203.0.113.11 metric 90 tos 0x10
route add 3fff:6::/32 via 2001:db8:e::12
route add blackhole 3fff:7::/32
route add 3fff:8::/32 via 2001:db8:e::12 metric 50
route add default via 203.0.113.10 table 7
route add default via 2001:db8:e::10 table 7
END
own <<END
add 10.7.1.0/24 via 192.0.2.11
add 10.8.0.0/16 via 192.0.2.11 metric 60
add 3fff:7:1::/48 via 2001:db8::11
add 3fff:8::/32 via 2001:db8::11 metric 60
END
same "the longest prefix wins, and then the lower metric" "$(printf '%s*' right: left: right: right: left: right:)" \
	to={10.6.0.1,10.7.1.1,10.8.0.1,3fff:6::1,3fff:7:1::1,3fff:8::1}
same "the kernel's blackhole, too" "$silence" to={10.7.0.1,3fff:7::1}
configure <<<$'nexthop add id 7 via 203.0.113.12 dev right\nroute add 10.9.0.0/16 nhid 7 metric 50'
own <<<"add 10.9.0.0/16 via 192.0.2.11 metric 60"
configure -4 <<<"nexthop replace id 7 blackhole"
must fib route get 10.9.0.1 >/dev/null
same "and a route whose nexthop object has become one" "$silence" to=10.9.0.1
own <<<$'add 10.8.0.0/16 via 192.0.2.11 metric 40\nadd 3fff:8::/32 via 2001:db8::11 metric 40'
same "a route for one TOS comes before any metric" "left: *left: *right: *for :11*" \
	to={10.8.0.1,3fff:8::1} "to=10.8.0.1 tos=16"
configure <<END
route add 3fff:8::/32 from 2001:db8:f::3 via 2001:db8:e::11 metric 90
route add 3fff:9::/32 from 2001:db8:f::3 via 2001:db8:e::11
route add 3fff:9::/32 via 2001:db8:e::12
END
same "and so does one for one source" "right: *for :11?right: *for :11?*" \
	"from=2001:db8:f::3 to="3fff:{8,9}::1 to=3fff:9::1
must fib batch - <<<$'add 10.6.0.0/16 via 192.0.2.11\nadd 3fff:6::/32 via 2001:db8::11'
is "on a tie ours wins" "left:10.6.0.1 left:3fff:6::1" "$(fate to={10.6.0.1,3fff:6::1})"
must fib batch - <<<$'replace 203.0.113.0/24 via 192.0.2.11\nreplace 2001:db8:e::/64 via 2001:db8::11 metric 256'
is "but not over a connected network" "right:203.0.113.11 right:2001:db8:e::11" "$(fate to={203.0.113.11,2001:db8:e::11})"
each observe </dev/null >/dev/null

own <<<$'add default via 192.0.2.12\nadd ::/0 via 2001:db8::12'
for family in -4 -6; do
	configure $family <<-END
		rule add pref 10 sport 21 goto 32766
		rule add pref 11 sport 22 lookup main suppress_prefixlength 24
		rule add pref 12 sport 22 lookup 7
		rule add pref 13 lookup main suppress_prefixlength 0
		rule add pref 14 lookup 7
	END
done
same "rules that suppress the default" "left: *left: *right: *right: *" to={10.0.0.1,3fff::1,12.0.0.1,3ffe::1}
same "or more" "right: *right: *left: *" "sport=22 to="{10.0.0.1,3fff::1,3fff:1::1,10.7.1.1,3fff:7:1::1}
same "or go to main" "left: *for :12?left: *for :12*" "sport=21 to="{12.0.0.1,3ffe::1}
configure <<<$'nexthop add id 8 via 2001:db8::11 dev left\nroute add 3fff:b::/32 nhid 8'
own <<<"add 3fff:a::/32 nhid 8"
same "but not a route that shares an own route's nexthop object" "left: *for :11?left: *for :11*" to=3fff:{a,b}::1
same "and a throw" "right: *right: *" to={10.4.0.1,3fff:4::1}
own <<<"add 10.12.0.0/16 dev left metric 2"
configure <<<$'route add throw 10.12.0.0/16 metric 1\nroute add 10.13.0.0/16 via 10.12.0.5'
is "the kernel's throw does not hide an own route from its search for a gateway" \
	"$(net=$kernel router ip route show 10.13.0.0/16)" "$(router ip route show 10.13.0.0/16)"
must fib follow all
table=--all by forwarded "a table that follows keeps its own routes" "left: *left: *right: *right: *right: *" \
	to={10.0.0.1,3fff::1,12.0.0.1,3ffe::1,203.0.113.12}
is "and says whose each is" "10.6.0.0/16 via 192.0.2.11 dev left proto stridefib
10.6.0.0/16 via 203.0.113.12 dev right" "$(fib route show 10.6.0.0/16)"

begin links
set_sysctl net.ipv{4,6}.conf.all.ignore_routes_with_linkdown=1
configure <<END
nexthop add id 4 via 192.0.2.10 dev left
nexthop add id 6 via 2001:db8::10 dev left
route add 10.9.0.0/16 via 203.0.113.10
route add blackhole 10.9.0.0/16 metric 9
END
own <<END
add 10.0.0.0/8 via 203.0.113.10 metric 10
add 10.0.0.0/8 via 192.0.2.11 metric 20
add 3fff::/20 via 2001:db8:e::10 metric 10
add 3fff::/20 via 2001:db8::11 metric 20
add 11.0.0.0/8 nhid 4
add 3ffe::/16 nhid 6
add 100.64.0.0/24 dev left
add 12.0.0.0/8 via 100.64.0.1
END
configure <<<"neighbour add 100.64.0.1 lladdr 02:00:00:00:00:64 dev left"
must fib attach
by forwarded "the lower metric" "right: *right: *" to={10.0.0.1,3fff::1}
by forwarded "a gateway that only an own route reaches" "left: *for :64*" to=12.0.0.1
each must sink ip link set right down
each await_carrier_loss right
by forwarded "a backup takes over, in the fast path" "left: *for :11?left: *for :11*" to={10.0.0.1,3fff::1}
same "as does the kernel's blackhole behind its own dead route" "$silence" to=10.9.0.1
each must sink ip link set right up
each await_links
configure < <(neighbour_commands right)
by forwarded "and gives way again" "right: *right: *" to={10.0.0.1,3fff::1}
by forwarded "nexthop objects" "left: *for :10?left: *for :10*" to={11.0.0.1,3ffe::1}
configure <<<$'nexthop replace id 4 via 203.0.113.12 dev right\nnexthop replace id 6 via 2001:db8:e::12 dev right'
by forwarded "move their routes" "right: *for :12?right: *for :12*" to={11.0.0.1,3ffe::1}
must router ip nexthop flush >/dev/null
is "and leave them dead" $'11.0.0.0/8 nhid 4 dead\n3ffe::/16 nhid 6 dead' "$(fib route show | grep nhid)"
must router ip -batch - <<<$'nexthop add id 4 via 192.0.2.11 dev left\nnexthop add id 6 via 2001:db8::11 dev left'
settle
is "until they are back" "left:11.0.0.1 left:3ffe::1" "$(fate to={11.0.0.1,3ffe::1})"

helpers() { { router ip -4 route show table all && router ip -6 route show table all; } | sed -n 's/onlink //; / table [0-9]\{10\}/p'; }
before=$(helpers)
must router ip -batch <(awk '{ for (i = 2; $i != "table"; i++); print "route del", ($1 == "default" ? "::/0" : $1), "table", $(i + 1) }' <<<"$before")
settle
is_as "what other software deletes is put back" "$(sort <<<"$before")" "$(helpers | sort)"
is "and works" "right:10.0.0.1 right:3fff::1" "$(fate to={10.0.0.1,3fff::1})"
for address in 10.0.0.1 3fff::1; do
	is "a connected socket follows a change, to $address" "right left right left right" \
		"$(router "$here/connected.py" $address {stridefib,ip}" route "{"add $address dev left","del $address"})"
done

# The firewall drops a packet of 200 bytes unless it has been offloaded.
if twins_can router nft 'table inet fast { flowtable flows { hook ingress priority 0; devices = { in, left, right }; }
	chain through { type filter hook forward priority 0; meta length 200 drop; meta l4proto udp flow add @flows; }; }'; then
	snmp=()
	for pair in "10.0.0.1 198.51.100.2" "3fff::1 2001:db8:f::2"; do
		address=${pair% *}
		same "a flowtable takes a flow to $address" "*right: *size 200*" \
			"to=$address" "on=right from=$address to=${pair#* } sport=9 dport=4000" "to=$address"{," size=200"}
		must fib route add "$address" via inet6 fe80::12 dev left
		settle
		is "and lets it go when its route changes" "left:$address" "$(fate "to=$address")"
		must fib route del "$address"
	done
	both nft flush ruleset
fi
must fib detach
is "detach leaves no route" "" "$(helpers)"
is_as "and no rule" "$(net=$kernel router ip rule && net=$kernel router ip -6 rule)" "$(router ip rule && router ip -6 rule)"

must fib load - --force 2>/dev/null <<<$'10/8 via 100.65.0.10 dev dial\n3fff::/20 via fe80::10 dev dial'
must fib attach in
must fib save -o "$scratch/saved"
must fib destroy
fails "restore before the devices are there" 0 "*2 routes are dead*no device 'later' yet*" \
	fib restore - < <(sed 's/attach dev in/attach dev later/' "$scratch/saved")
for round in 1 2; do
	must router ip -batch - <<-END
		link add dial address 02:00:00:00:00:01 up type veth peer name dial netns $net-sink
		link add later address 02:00:00:00:00:01 up type veth peer name later netns $net-sink
		address add 100.65.0.254/24 dev dial
		neighbour add 100.65.0.10 lladdr 02:00:00:00:00:10 dev dial
		neighbour add fe80::10 lladdr 02:00:00:00:00:10 dev dial
	END
	must sink ip -batch - <<<$'link set dial up\nlink set later up'
	await_links
	settle
	is "works once they come, time $round" "dial:10.0.0.1 dial:3fff::1" "$(fate "on=later to="{10.0.0.1,3fff::1})"
	must router ip -batch - <<<$'link del dial\nlink del later'
done

begin masters
configure <<END
link add red up type vrf table 10
link add lan address 02:00:00:00:00:01 up type bridge
link set left master red
$(address_commands left 254 fffe && neighbour_commands left)
END
own <<<$'add 10.0.0.0/8 via 203.0.113.10\nadd 3fff::/20 via 2001:db8:e::10'
configure <<<"link set in master lan"
fails "attach refuses a bridge's port, and names the bridge" 2 "*attach lan instead" fib attach in
fails "and a VRF's member" 2 "*attach red instead" fib attach left
if twins_can router modprobe br_netfilter; then
	must fib attach lan
	both nft 'table inet seen { chain early { type filter hook prerouting priority 0; counter; }; }'
	same "a bridge under br_netfilter" "*right: *10.0.0.1*right: *3fff::1*" to={10.0.0.1,3fff::1}
fi
configure <<END
link del lan
link set in master red
$(address_commands in 254 fffe)
END
each await_links
must fib destroy
kernel_table=10
own <<<$'add 11.0.0.0/8 via 192.0.2.10 dev left src 198.51.100.254\nadd 3ffe::/16 via 2001:db8::10 dev left'
must fib attach red
by forwarded "a VRF's routes" "left: *left: *" to={11.0.0.1,3ffe::1}
gets "are its own packets' too" "*via 192.0.2.10*src 198.51.100.254*via 2001:db8::10*" {11.0.0.1,3ffe::1}" vrf red"
gets "and not main's" "*unreachable*unreachable*" 11.0.0.1 3ffe::1

finish
