#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Block lists, beside a router that has the same addresses in nftables.
# lib/network.sh draws the network.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
# shellcheck source=selftests/lib/network.sh
source "${0%/*}/../lib/network.sh"
# shellcheck source=selftests/lib/twins.sh
source "${0%/*}/../lib/twins.sh"
require_module
fixtures=$(realpath "${0%/*}/../user/fixtures")
snmp=()

bad() { fib --table bad "$@"; }
# list ENTRY...
list() { printf '%s\n' "$@" | must bad load - --force --via "${via-blackhole}" ${allow:+--allow "$allow"} 2>/dev/null; }
blocked() { bad -j show | jq '.[0].blocked'; }

# twin_drops RULE...: in place of the earlier ones.
twin_drops() {
	net=$kernel must router nft -f - <<-END
		table inet bad; delete table inet bad
		table inet bad {
			chain early {
				type filter hook prerouting priority -400
				$(printf '%s\n' "$@")
			}
		}
	END
}

make_twins
configure <<END
$(for link in in left right; do neighbour_commands $link; done)
route add default via 192.0.2.10
route add ::/0 via 2001:db8::10
route add 10.1.2.3 via 203.0.113.11
route add 3fff:1::3 via 2001:db8:e::11
route add 172.16.0.0/16 via 198.51.100.2
route add 3ffe:5::/32 via 2001:db8:f::2
END
must fib follow all 2>/dev/null
must fib attach

like "a list says that it is new" "*created table 'bad'" "$(bad load - --via blackhole 2>&1 <<<$'10.0.0.0/8\n3fff::/20')"
same "and does nothing until it is attached" "left: *left: *" to={10.0.0.1,3fff::1}
must bad attach
twin_drops "ip daddr 10.0.0.0/8 drop" "ip6 daddr 3fff::/20 drop"
same "it drops by destination, even under a longer route" "$silence" to={10.0.0.1,10.1.2.3,3fff::1,3fff:1::3}
is "and counts that" 4 "$(blocked)"
same "but not by source" "left: *left: *" "to=11.0.0.1 from=10.0.0.1" "to=3ffe::1 from=3fff::1"
by forwarded "other packets keep the fast path" "left: *left: *" to={11.0.0.1,3ffe::1}
configure <<<"route add default via 203.0.113.10 table 7"
configure <<<"rule add pref 5 sport 77 lookup 7"
same "no rule gets round it" "right: 198.51.100.2 > 11.0.0.1*" "sport=77 to="{11.0.0.1,10.0.0.1}

# The earliest that connection tracking can begin, with its defragmentation.
must router nft 'table ip early { chain seen { type filter hook prerouting priority -450; ip daddr 10.0.0.9 counter; ip daddr 11.0.0.9 counter; }; }'
send to=10.0.0.9 to=11.0.0.9 >/dev/null
like "connection tracking never sees a blocked packet" "*10.0.0.9 counter packets 0 *11.0.0.9 counter packets 1 *" \
	"$(router nft list table ip early)"
must router nft delete table ip early

fails "routes do not replace a list" 2 "*is a block list*--table" bad load - <<<"11.0.0.0/8 via 192.0.2.10"
fails "nor join it" 2 "*is a block list*--table" bad route add 11.0.0.0/8 via 192.0.2.10
fails "nor does it follow" 2 "*is a block list*--table" bad follow
fails "a list does not replace routes" 2 "*takes no block list*--table" fib load - --via blackhole <<<10.0.0.0/8
fails "only a list has a match" 2 "*only a block list*" fib attach --match source
fails "or exceptions" 1 "*--allow is for a block list*" fib load - --allow /dev/null <<<"11.0.0.0/8 dev left"

# As a public list has them.
list 0.0.0.0/8 10.0.0.0/8 172.16.0.0/12 192.0.0.0/8 198.51.0.0/16 203.0.0.0/16 224.0.0.0/3 ::/8 2001:db8::/32 3ffe::/15 8000::/1
must bad attach --match both
twin_drops "iif in ip saddr != 198.51.100.0/24 drop" "iif in ip6 saddr != { 2001:db8:f::/64, fe80::/10 } drop" \
	"ip daddr { 192.0.3.0/24, 10.0.0.0/8 } drop" "ip6 daddr 2001:db8:3::/48 drop"
same "connected networks are spared" "left: *right: *left: *right: *" to={192.0.2.10,203.0.113.11,2001:db8::10,2001:db8:e::11}
same "and the router's addresses" "*icmp 0/0*icmp 129/0*" "to=192.0.2.254 icmp=8" "to=2001:db8::fffe icmp=128"
same "but no other part of the entry" "$silence" to={192.0.3.1,2001:db8:3::1}
same "nor those networks as sources on another link" "$silence" "to=11.0.0.1 from=192.0.2.10" "to=2a00::1 from=2001:db8::10"
same "a listed source does not reach the router either" "$silence" \
	"to=198.51.100.254 from=172.16.0.9 icmp=8" "to=2001:db8:f::fffe from=3ffe:5::1 icmp=128"
must router ip neighbour flush dev right
must sink ip neighbour flush dev right
for address in 203.0.113.254 2001:db8:e::fffe; do
	router ping -qnc 1 -W "${patience-300}" $address >/dev/null
	report $? "the router reaches its own $address"
done
is "neighbour discovery goes on" "right:203.0.113.2 right:2001:db8:e::2" "$(fate "wait=300 to="{203.0.113.2,2001:db8:e::2})"
twin_drops "udp dport != { 67, 547 } drop" "ip daddr 11.0.0.1 drop" "ip6 daddr 2a00::1 drop"
same "DHCP reaches the router from a listed source" "*icmp 3/3*icmp 1/4*" \
	"to=198.51.100.254 from=172.16.0.9 sport=67 dport=67" "to=2001:db8:f::fffe from=3ffe:5::1 sport=547 dport=547"
same "but its ports do not lead through it" "$silence" \
	"to=11.0.0.1 from=172.16.0.9 sport=68 dport=67" "to=2a00::1 from=3ffe:5::1 sport=546 dport=547"

twin_drops
configure <<END
address add 10.9.0.254/24 dev right
address add 3fff:9::fffe/64 dev right nodad
neighbour add 10.9.0.1 lladdr 02:00:00:00:00:10 dev right
neighbour add 3fff:9::1 lladdr 02:00:00:00:00:10 dev right
END
same "a new network is spared at once" "right: *right: *" to={10.9.0.1,3fff:9::1}
configure <<<$'address del 10.9.0.254/24 dev right\naddress del 3fff:9::fffe/64 dev right'
is "and no longer when it goes" "" "$(fate to={10.9.0.1,3fff:9::1})"

printf '%s\n' 10.1.0.0/16 3fff:1::/32 172.16.0.9 >"$scratch/allow"
allow=$scratch/allow list 10.0.0.0/8 10.1.2.3 172.16.0.0/12 3fff::/20 3fff:1::3
twin_drops "ip daddr 10.0.0.1 drop" "ip6 daddr 3fff::1 drop" "ip saddr 172.16.0.8 drop"
exceptions=(to={10.0.0.1,10.1.2.3,10.1.0.1,3fff::1,3fff:1::3} "to=11.0.0.1 from="172.16.0.{8,9})
same "an exception holds even against a longer entry" "right: *left: *right: *left: 172.16.0.9*" "${exceptions[@]}"
must bad attach --match source right
must bad save -o "$scratch/saved"
like "save keeps all that" "*block-list*attach all match both*attach dev right match source*throw 10.1.0.0/16*" "$(<"$scratch/saved")"
must bad destroy
must fib restore "$scratch/saved" 2>/dev/null
same "and restore enforces it" "right: *left: *right: *left: 172.16.0.9*" "${exceptions[@]}"
is_as "just as it was" "$(<"$scratch/saved")" "$(bad save)"
like "show tells of it" "*exceptions among those: 2*a block list, by source and destination on all devices; by source on right*blocked: 3 packets" "$(bad show)"
like "a load that drops the exceptions says so" "*no exceptions now*" "$(bad load - --via blackhole 2>&1 <<<$'10.0.0.0/8\n3fff::/20')"

for type in unreachable prohibit; do
	via=$type list 10.0.0.0/8 3fff::/20
	twin_drops
	net=$kernel must router ip -batch <(printf "route replace $type %s\n" 10.0.0.0/8 3fff::/20)
	same "a list of type $type answers as such a route" "*icmp 3/*icmp 1/*" to={10.0.0.1,3fff::1}
done
net=$kernel must router ip -batch <(printf 'route del %s\n' 10.0.0.0/8 3fff::/20)

list 10.0.0.0/8 3fff::/20
must bad detach
must bad attach --shadow
same "in shadow it drops nothing" "left: *left: *" to={10.0.0.1,3fff::1}
like "but counts" "*would have blocked 2" "$(bad show)"
must bad detach
must bad attach left
must fib --table worse load - --via blackhole <<<$'11.0.0.0/8\n3ffe::/16' 2>/dev/null
must fib --table worse attach in left
twin_drops "iif left ip daddr 10.0.0.0/8 drop" "ip daddr 11.0.0.0/8 drop" "ip6 daddr 3ffe::/16 drop"
same "two lists, each on its own devices" "left: 198.51.100.2 > 10.0.0.1 +([!:])for :10" \
	to={10.0.0.1,11.0.0.1,3ffe::1} "on=left from=192.0.2.2 to="{10,11}.0.0.1
must fib --table worse destroy
must bad attach
twin_drops "ip daddr 10.0.0.0/8 drop" "ip6 daddr 3fff::/20 drop"

if has_btf && command -v ethtool >/dev/null; then
	must sink ethtool -K left gro on
	must fib attach --xdp in
	before=$(blocked)
	same "XDP drops too" "left: *" to={10.0.0.1,3fff::1,11.0.0.1}
	is "before the stack has the frame" "$((before + 2)) 2" \
		"$(blocked) $(router ethtool -S in | awk '/rx_queue_.*_xdp_drops/ { n += $2 } END { print n }')"
	must bad attach in
	must bad detach
	like "a list that leaves a device leaves the forwarder of its routes" "*XDP: in*" "$(fib show)"
	must fib detach --xdp in
	must bad attach
else
	skip "XDP" "needs BTF and ethtool"
fi

if twins_can router ip link add red up type vrf table 10; then
	configure <<-END
		link set in master red
		link set left master red
		$(address_commands in 254 fffe && address_commands left 254 fffe && neighbour_commands left)
		route add default via 192.0.2.10 table 10
		route add ::/0 via 2001:db8::10 table 10
	END
	each await_links
	must bad detach
	must bad attach red
	same "no VRF gets round it" "left: *11.0.0.1*left: *3ffe::1*" to={10.0.0.1,3fff::1,11.0.0.1,3ffe::1}
	configure <<<$'link set in nomaster\nlink set left nomaster'
fi

if twins_can router ip link add bridge0 address 02:00:00:00:00:01 up type bridge mcast_snooping 0 &&
	twins_can modprobe br_netfilter; then
	configure <<-END
		address flush dev in
		link set in master bridge0
		address add 198.51.100.254/24 dev bridge0
		address add 2001:db8:f::fffe/64 dev bridge0 nodad
		$(neighbour_commands right)
		route replace default via 203.0.113.10
		route replace ::/0 via 2001:db8:e::10
	END
	fails "a bridge's port is refused" 2 "*attach bridge0 instead" bad attach in
	must bad attach bridge0
	each await_link bridge0
	same "nor does a bridge under br_netfilter" "right: *11.0.0.1*right: *3ffe::1*" to={10.0.0.1,3fff::1,11.0.0.1,3ffe::1}
fi

must fib restore "$fixtures/block-list-v1.conf" 2>/dev/null
like "a released table in which every route refuses is restored as a list" "*a block list, by destination on all devices*" \
	"$(fib --table drop show)"
must fib --table holes route add blackhole 12.0.0.0/8 2>/dev/null
must fib --table holes save -o "$scratch/holes"
must fib --table holes destroy
must fib restore "$scratch/holes" 2>/dev/null
is "and a newer one as the routing table that it was" null "$(fib --table holes -j show | jq '.[0].block_list')"

finish
