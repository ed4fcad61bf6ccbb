#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The XDP forwarder lets nothing past netfilter, tc or a shaper, beside a router
# without the module. Most of these drop all that they see, so a leak shows.
#
#                                   left
#   in ---- in.10 ---- router ------------------------   10.0.0.0/16  3fff::/32
#                             \ bond.20 - bond - right   10.2.0.0/16  3fff:2::/32

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
# shellcheck source=selftests/lib/network.sh
source "${0%/*}/../lib/network.sh"
# shellcheck source=selftests/lib/twins.sh
source "${0%/*}/../lib/twins.sh"
require_module
has_btf || skip_all "the module has no BTF on this kernel"
command -v ask_bpf >/dev/null || skip_all "built without clang and libbpf"
command -v ethtool >/dev/null || skip_all "needs ethtool"
command -v nft >/dev/null || skip_all "needs nft"

snmp=() table=--all
plain=("to="{10.0.0.1,3fff::1}) stacked=("tag=10 to="{10.2.0.1,3fff:2::1}) holes=("to="{10.3.0.1,3fff:3::1})
drop=(bpf bytecode "1,6 0 0 2" direct-action)
too_small=(tbf rate 1gbit burst 80 limit 9000)

# names TEXT: "show" has that as an obstacle.
names() { like "and show names $1" "*the stack gets the frames that meet $1*" "$(fib show)"; }
resumes() { by redirected "XDP resumes without $1" "left: *left: *right: *right: *" "${plain[@]}" "${stacked[@]}"; }

# chain FAMILY HOOK [RULE]: in the table "test".
chain() { router nft "table $1 test { chain $2 { type filter hook $2 ${device+device $device} priority 0; ${3-drop}; }; }"; }
nat() { router nft "table inet test { chain nat_$1 { type nat hook $1 priority 0; $2; }; }"; }
flush() { both nft flush ruleset; }

make_twins
for link in left right; do
	each must sink ethtool -K $link gro on
done
configure <<END
link set right down
link add bond address 02:00:00:00:00:01 type bond mode balance-xor
link set right master bond
link set bond up
link add link bond name bond.20 up type vlan id 20
link add link in name in.10 up type vlan id 10
$(neighbour_commands left)
neighbour add fe80::11 lladdr 02:00:00:00:00:11 dev bond
neighbour add fe80::11 lladdr 02:00:00:00:00:11 dev bond.20
route add 10.0.0.0/16 via 192.0.2.10
route add 3fff::/32 via 2001:db8::10
route add 10.2.0.0/16 via inet6 fe80::11 dev bond.20
route add 3fff:2::/32 via fe80::11 dev bond.20
route add blackhole 10.3.0.0/16
route add blackhole 3fff:3::/32
route add 10.4.0.0/16 via inet6 fe80::11 dev bond
END
each await_links
must fib follow all
must fib attach
must fib attach --xdp in
resumes "a firewall"

must sink ethtool -K in txvlan off tx-vlan-stag-hw-insert off
must sink ethtool -K in tx off >/dev/null

each must chain inet input "ct state invalid drop"
each must chain inet output "ct state invalid drop"
each must nat output "ip daddr 10.9.0.1 dnat ip to 10.9.0.2"
modprobe -q br_netfilter
configure <<<"link add bridge type bridge"
by redirected "INPUT, OUTPUT, connection tracking and br_netfilter are no obstacle" "left: *left: *" "${plain[@]}"
is "nor does show say so" "" "$(fib -j show | jq '.[0].xdp.obstacles[]?')"
flush

for hook in prerouting forward postrouting; do
	each must chain inet $hook
	passes firewall "a chain at $hook" "" "${plain[@]}"
	names "an nftables or iptables chain at $hook (IPv4)*at $hook (IPv6)"
	flush
done
each must chain ip6 forward
by redirected "one family's chain leaves the other alone" "left: *" to=10.0.0.1
by dropped "and blackholes before it" "" "${holes[@]}"
is "the obstacle in JSON" "netfilter forward inet6" "$(fib -j show | jq -r '.[0].xdp.obstacles[] | "\(.kind) \(.hook) \(.family)"')"
fails "attach names it too" 0 "*the stack gets the frames that meet*chain at forward (IPv6)" fib attach --xdp in

fails "--bypass-firewall warns" 0 "*bypasses the firewall*" fib attach --xdp --bypass-firewall in
is "and does so" "left:3fff::1" "$(fate to=3fff::1)"
like "as show says" "*bypassing the firewall: in*XDP bypasses an nftables*" "$(fib show)"
must fib save >"$scratch/bypassing"
like "and save" "*attach dev in xdp bypass-firewall*" "$(<"$scratch/bypassing")"
must fib attach --xdp in 2>/dev/null
is "until the next attach" "" "$(fate to=3fff::1)"
must fib save >"$scratch/heeding"
must fib restore "$scratch/bypassing" 2>/dev/null
is "restore brings the bypass back" '["in"]' "$(fib -j show | jq -c '.[0].bypass_firewall')"
must fib restore "$scratch/heeding" 2>/dev/null
is "only if it was saved" '["in"] null' "$(fib -j show | jq -r '.[0] | "\(.xdp_devices) \(.bypass_firewall)"')"
flush

each must nat postrouting masquerade
passes firewall "source NAT" "left: 192.0.2.254 > *left: 2001:db8::fffe > *" "${plain[@]/#/sport=1 }"
names "a NAT chain at postrouting"
flush
each must nat prerouting "ip daddr 10.3.0.1 dnat ip to 10.0.0.1; ip6 daddr 3fff:3::1 dnat ip6 to 3fff::1"
passes firewall "destination NAT saves a packet from a blackhole" "left: *left: *" "${holes[@]/#/sport=2 }"
flush
both nft "table inet test { flowtable fast { hook ingress priority 0; devices = { in }; }; }"
passes firewall "a flowtable" "left: *left: *" "${plain[@]}"
names "a flowtable at ingress of in"
flush
for link in in in.10; do
	device=$link each must chain inet ingress
	passes firewall "a chain at ingress of $link" "" "${stacked[@]}"
	names "an nftables or iptables chain at ingress of $link"
	flush
done
if device=bond twins_can chain netdev egress; then
	passes firewall "a chain at egress" "" "${stacked[@]}"
	names "an nftables or iptables chain at egress of bond"
	flush
fi
resumes "the chains"

for link in in in.10 bond.20 bond right; do
	both tc qdisc add dev $link clsact
done
resumes "a filter in clsact"
for place in in:ingress in.10:ingress bond.20:egress bond:egress right:egress; do
	link=${place%:*} hook=${place#*:}
	both tc filter add dev "$link" "$hook" "${drop[@]}"
	passes firewall "a tc filter at $hook of $link" "" "${stacked[@]}"
	names "a tc filter at $hook of $link"
	both tc filter del dev "$link" "$hook"
done
both tc qdisc add dev left root pfifo
resumes "the filters, and with a plain queue"
both tc qdisc replace dev left root pfifo limit 0
passes qdisc "a queue that holds nothing" "" "${plain[@]}"
both tc qdisc del dev left root

if twins_can router tc qdisc add dev bond.20 root "${too_small[@]}"; then
	passes qdisc "a shaper on a VLAN" "" "${stacked[@]}"
	names "the qdisc tbf at egress of bond.20"
	both tc qdisc del dev bond.20 root
fi
if twins_can router tc qdisc add dev left root handle 1: fq_codel; then
	resumes "a filter in fq_codel"
	both tc filter add dev left parent 1: "${drop[@]}"
	passes qdisc "and stops for one" "" "${plain[@]}"
	both tc qdisc replace dev left root handle 2: fq maxrate 1gbit
	passes qdisc "fq may have a rate" "left: *left: *" "${plain[@]}"
	both tc qdisc del dev left root
fi
if (($(nproc) > 1)) && twins_can router tc qdisc add dev right root handle 1: tbf rate 1gbit burst 9000 limit 9000; then
	both tc qdisc del dev right root
	each must sink ethtool -L left rx 2
	both ethtool -L left tx 2
	both tc qdisc add dev left root handle 1: mq
	both tc qdisc add dev left parent 1:1 pfifo
	both tc qdisc add dev left parent 1:2 fq_codel
	resumes "a shaper below mq"
	both tc qdisc replace dev left parent 1:2 handle 2: tbf rate 1gbit burst 9000 limit 9000
	passes qdisc "and stops for one on any queue" "left: *left: *" "${plain[@]}"
	both tc qdisc del dev left root
fi
# It has a network card's qdiscs, but takes no XDP frames.
if twins_can router ip link add card up numtxqueues 4 type ifb; then
	configure <<<$'neighbour add 10.5.0.1 lladdr 02:00:00:00:00:10 dev card\nroute add 10.5.0.1 dev card'
	like "the default mq" "qdisc mq 0: root*" "$(router tc qdisc show dev card)"
	passes out-device "is no obstacle" "" to=10.5.0.1
fi

configure <<END
link add red up type vrf table 10
link add link in name in.11 master red up type vlan id 11
link add link left name left.11 master red up type vlan id 11
neighbour add fe80::11 lladdr 02:00:00:00:00:11 dev left.11
route add 10.0.0.0/16 via inet6 fe80::11 dev left.11 vrf red
END
each await_links
await "the VRF's table" may_fail fib --table kernel-10 lookup 10.0.0.1 &>/dev/null
both tc qdisc add dev red clsact
both tc filter add dev red ingress "${drop[@]}"
both tc filter add dev red egress "${drop[@]}"
by redirected "the stack shows a VRF's own filters no forwarded packet" "left: *" "tag=11 to=10.0.0.1"
both ask_bpf tcx egress left.11
passes firewall "a tcx program at egress" "" "tag=11 to=10.0.0.1"
both ask_bpf tcx ingress in.11
passes firewall "and at ingress, where no route has been found yet" "" "tag=11 to=10.8.0.1"
both ask_bpf generic_xdp ingress in.10
passes firewall "a VLAN's own XDP program" "" "${stacked[@]}"
names "a generic XDP program at ingress of in.10"

if twins_can router iptables-nft -A FORWARD -j DROP; then
	passes firewall "iptables" "" to=10.0.0.1
	flush
fi
# These cannot be taken away again.
if twins_can router iptables-legacy -A FORWARD -j DROP; then
	both ip6tables-legacy -t raw -A PREROUTING -j DROP
	passes firewall "iptables-legacy" "" "${plain[@]}"
	names "an ip6tables-legacy table at prerouting (IPv6)*an iptables-legacy table at forward (IPv4)"
fi

finish
