#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The XDP forwarder through VLANs, bonds and VRFs, beside a router without the
# module. The same bytes must leave by the same port, and XDP must have sent them.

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

snmp=() table=--all
export PROBE_BYTES=1

# Network N is behind DEVICE: reach N DEVICE [OPTIONS].
reach() {
	cat <<-END
		address add 100.64.$1.1/24 dev $2
		neighbour add 100.64.$1.10 lladdr 02:00:00:00:00:10 dev $2
		neighbour add fe80::11 lladdr 02:00:00:00:00:11 dev $2
		route add 10.$1.0.0/16 via 100.64.$1.10 ${*:3}
		route add 3fff:$1::/32 via fe80::11 dev $2 ${*:3}
	END
}

make_twins
# A veth takes frames from XDP once its peer polls.
for link in in left right; do
	each must sink ethtool -K $link gro on
done
set_mtu() {
	printf "link set %s mtu $1\n" "${@:2}" | configure
	each must sink ip -batch "$scratch/commands"
}

set_mtu 9000 in left
must fib follow all
must fib attach --xdp in 2>/dev/null
configure < <(reach 30 left && reach 31 right)
by redirected "frames of several buffers" "left: *size 9000 *left: *size 5000 *" \
	"size=9000 to=10.30.0.1" "size=5000 to=3fff:30::1"
passes mtu "unless they are too long for their link" "*right: *size 1500 *" "size=5000 to=10.31.0.1"
passes header "or have to be cut" "left: *size 5000 *" "size=5000 trailer=9 to=10.30.0.1"
configure <<<$'neighbour del fe80::11 dev left\nneighbour del fe80::11 dev right'
set_mtu 1500 in left

configure <<END
link add link in name in.10 up type vlan id 10 ingress-qos-map 5:3
link add link in name in.11 up type vlan proto 802.1ad id 11
link add link in.11 name in.11.12 up type vlan id 12
link add link in name in.13 type vlan id 13
link add link left name left.20 up type vlan id 20 egress-qos-map 3:6 6:2
link add link left name left.21 address 02:00:00:00:00:21 up type vlan proto 802.1ad id 21
link add link left.21 name left.21.22 up type vlan id 22
$(reach 0 left && reach 10 in.10 && reach 12 in.11.12 && reach 20 left.20 && reach 22 left.21.22)
END
each await_links
by redirected "to a VLAN that was made later" "left: *tag 8100:0014 for :10*left: *tag 8100:0014 for :11*" to={10.20.0.1,3fff:20::1}
by redirected "to QinQ" "left: *tag 88a8:0015 tag 8100:0016 for :10*left: *tag 88a8:0015 tag 8100:0016 for :11*" \
	to={10.22.0.1,3fff:22::1}
by redirected "from a VLAN" "left: *size 100 for :10*left: *size 100 for :11*left: *tag 8100:0014*" \
	"tag=10 to="{10.0.0.1,3fff:0::1,10.20.0.1}
by redirected "from QinQ" "left: *size 100 for :10*left: *tag 8100:0014*left: *tag 8100:0016*" \
	"s-tag=11 tag=12 to="{10.0.0.1,3fff:20::1,10.22.0.1}
by redirected "between VLANs of one port" "in: *tag 88a8:000b tag 8100:000c*in: *tag 8100:000a*" \
	"tag=10 to=10.12.0.1" "s-tag=11 tag=12 to=3fff:10::1"
by redirected "priorities go through the VLANs' maps" "*tag 8100:c014*tag 8100:0014*tag 8100:4014*" \
	"tag=0xa00a to="{3fff:20::1,10.20.0.1} "tos=16 to=10.20.0.1"
by redirected "what follows a packet is cut off" "!(*eeee*)" "trailer=9 to="{10.20.0.1,3fff:0::1}
by redirected "a full frame gains a tag" "left: *size 1500 tag*" "size=1500 to=10.20.0.1"
passes mtu "but the stack has to give it two" "left: *size 1500 tag*tag*" "size=1500 to=10.22.0.1"
passes vlan "it also gets tags of no VLAN, or of one that is down" "" "to=10.0.0.1 "{tag=99,tag=13,s-tag=10}
passes vlan "and those that only carry a priority" "left: *" "tag=0xa000 to=10.0.0.1"

each must sink ip link add link in name tagged up type vlan id 10
must router ip rule add iif in.10 to 10.0.0.1 blackhole
net=$kernel must router ip rule add iif in.10 to 10.0.0.1 blackhole
by dropped "the driver tells of a tag that it has stripped" "" "on=tagged to=10.0.0.1"
by redirected "which then does not leave" "left: *size 100 for :10*" "on=tagged to=10.0.0.2"
each must sink ip link del tagged

configure <<END
link add red up type vrf table 10
link set in.10 master red
link set left.20 master red
route add 10.20.0.0/16 via 100.64.20.10 vrf red
route add 3fff:20::/32 via fe80::11 dev left.20 vrf red
route add 10.20.0.0/16 via 100.64.0.10
route add 3fff:20::/32 via fe80::11 dev left
neighbour replace 100.64.20.10 lladdr 02:00:00:00:00:10 dev left.20
neighbour replace fe80::11 lladdr 02:00:00:00:00:11 dev left.20
END
each await_links
await "the VRF's table" may_fail fib --table kernel-10 lookup 10.20.0.1 &>/dev/null
table=kernel-10 by redirected "in a VRF" "left: *tag 8100:0014*left: *tag 8100:0014*" "tag=10 to="{10.20.0.1,3fff:20::1}
table=default by redirected "and beside it" "left: *size 100 for*left: *size 100 for*" to={10.20.0.1,3fff:20::1}
like "show says why XDP passed what it did" "*passed from XDP to the stack:*vlan (*): [1-9]* packets*" "$(fib show)"

make_twins bond-
for link in in left right; do
	each must sink ethtool -K $link gro on
done
must fib follow all
must fib attach --xdp in 2>/dev/null
mapfile -t flows < <(FLOWS=10 flows {10.{1,2,3}.0.1,3fff:{1,2,3}::1})

# make_bond OPTIONS: of left and right, with a VLAN and QinQ on it.
make_bond() {
	configure <<-END
		link set left down
		link set right down
		link add bond address 02:00:00:00:00:01 type bond $*
		link set left master bond
		link set right master bond
		link set bond up
		link add link bond name bond.5 up type vlan id 5
		link add link bond.5 name bond.5.6 up type vlan id 6
		$(reach 1 bond && reach 2 bond.5 && reach 3 bond.5.6)
		route add 10.9.0.0/16 via 198.51.100.10
		$(neighbour_commands in)
	END
	each await_links
}

# by_ports NAME PORTS: the flows use just those. A glob would take seconds over so many bytes.
by_ports() {
	by redirected "$1" "?*" "${flows[@]}"
	is "by $2" "$2" "$(grep -oE '^(left|right)' <<<"$theirs" | sort -u | xargs)"
}

make_bond mode balance-xor miimon 100
for policy in layer2 layer2+3 layer3+4; do
	configure <<<"link set bond type bond xmit_hash_policy $policy"
	by_ports "into a bond, its VLAN and QinQ, by the ports of policy $policy" "left right"
done
configure <<<"link set bond type bond xmit_hash_policy encap3+4"
passes bond "a policy that may use the device's hash is left to the stack" "@(left|right): *" to=10.1.0.1
configure <<<"link set bond type bond xmit_hash_policy layer3+4"

must fib attach --xdp bond
each must sink ip link add link left name known up type vlan id 5
each must sink ip link add link left name unknown up type vlan id 99
by redirected "a bond's port tells of a tag that it has stripped" "in: *" "on=known to=10.9.0.1"
passes vlan "also of one that no VLAN has" "" "on=unknown to=10.9.0.1"
each must sink ip link del known
each must sink ip link del unknown
by redirected "from a bond, its VLAN and QinQ" "in: *in: *@(left|right): *" "on=left to=10.9.0.1" "on=right tag=5 to=10.9.0.1" \
	"on=right tag=5 to=10.1.0.1"
each must sink ip link set left down
has_lost_left() { [[ $(router ip -d link show left) == *"mii_status DOWN"* ]]; }
each await "the bond to lose a port" has_lost_left
by_ports "a port that fails gets no more" right
each must sink ip link set left up
configure <<<$'route del 10.9.0.0/16\nlink del bond'

make_bond mode active-backup miimon 100
must fib attach --xdp bond 2>/dev/null
by redirected "active-backup sends by one port" "left: *left: *in: *" to={10.2.0.1,3fff:1::1} "on=left to=10.9.0.1"
passes bond "and takes nothing from the other" "" "on=right to=10.9.0.1"
configure <<<"link set bond type bond active_slave right"
each send to=10.2.0.1 >/dev/null
by redirected "until it fails over" "right: *right: *in: *" to={10.2.0.1,3fff:1::1} "on=right to=10.9.0.1"
configure <<<$'route del 10.9.0.0/16\nlink del bond'

# The far end has to speak LACP.
printf '%s\n' "link add bond type bond mode 802.3ad miimon 100 lacp_rate fast" \
	"link set "{left,right}" "{down,"master bond"} "link set bond up" >"$scratch/far-end"
each must sink ip -batch "$scratch/far-end"
make_bond mode 802.3ad miimon 100 lacp_rate fast xmit_hash_policy layer3+4
distributes() { [[ $(router ip -d link show master bond) == *"ad_actor_oper_port_state 63"*"ad_actor_oper_port_state 63"* ]]; }
each await "LACP" distributes
by_ports "802.3ad" "left right"

finish
