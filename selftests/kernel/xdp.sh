#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The lookups for BPF programs beside bpf_fib_lookup(), and a router with the
# XDP forwarder beside one without the module.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
# shellcheck source=selftests/lib/network.sh
source "${0%/*}/../lib/network.sh"
# shellcheck source=selftests/lib/twins.sh
source "${0%/*}/../lib/twins.sh"
require_module
command -v ask_bpf >/dev/null || skip_all "built without clang and libbpf"
command -v ethtool >/dev/null || skip_all "needs ethtool"

snmp=()
make_twins
fails "XDP wants its devices named" 1 "*name each device*" fib attach --xdp
if ! has_btf; then
	fails "without BTF the command says why there is no XDP" 2 "*no XDP: *BTF*" fib attach --xdp in
	is "and changes nothing" "" "$(fib show --all)"
	skip "the lookups and the forwarder" "the module has no BTF on this kernel"
	finish
fi

configure <<END
$(neighbour_commands left && neighbour_commands right)
route add 10.0.0.0/8 via 192.0.2.10 metric 7
route add 10.1.0.0/16 via inet6 fe80::11 dev right
route add 10.2.0.0/16 via 192.0.2.10 mtu lock 1300
route add blackhole 10.3.0.0/16
route add unreachable 10.4.0.0/16
route add 10.5.0.0/16 nexthop via 192.0.2.10 nexthop via 203.0.113.11 weight 2 nexthop via 192.0.2.12
route add 10.6.0.0/16 via 192.0.2.2
route add 10.7.0.0/16 via 198.51.100.3
route add 3fff::/20 via 2001:db8::10 metric 7
route add 3fff:1::/32 via fe80::11 dev right
route add 3fff:2::/32 via 2001:db8::10 mtu lock 1300
route add blackhole 3fff:3::/32
route add prohibit 3fff:4::/32
nexthop add id 1 via 2001:db8::10 dev left
nexthop add id 2 via 2001:db8:e::11 dev right
nexthop add id 3 group 1/2,2
route add 3fff:5::/32 nhid 3
route add 3fff:6::/32 via 2001:db8::2
nexthop add id 4 blackhole
route add 10.11.0.0/16 nhid 1
route add 10.12.0.0/16 nhid 4
route add 3fff:11::/32 nhid 1
END
mapfile -t flows < <(flows 10.5.0.1 3fff:5::1)

# alike NAME GLOB PACKET...: both lookups give that, from XDP and from tc.
alike() {
	local hook helper kfunc

	for hook in xdp tc; do
		helper=$(router ask_bpf $hook helper "${@:3}" 2>&1)
		kfunc=$(router ask_bpf $hook kfunc "${@:3}" 2>&1)
		# shellcheck disable=SC2053 # the pattern is meant as one
		[[ $kfunc == "$helper" && $helper == $2 ]]
		report $? "$hook: $1" "wanted: $2" "the helper:" "$helper" "the kfunc:" "$kfunc"
	done
}

must fib follow
is "with no table attached the lookup says so" -2 "$(router ask_bpf xdp kfunc to=10.0.0.1)"
must fib attach
alike "gateways, metrics and link addresses" \
	"0 left 192.0.2.10 metric 7 *:10?0 right fe80::11 *:11?0 left 192.0.2.12 *:12?0 left 2001:db8::10 metric 7 *?0 right fe80::11 *" \
	to={10.0.0.1,10.1.0.1,192.0.2.12,3fff::1,3fff:1::1}
alike "blackhole, unreachable, prohibit, local, no route" $'1\n2\n1\n3\n4\n4\n4' \
	to={10.3.0.1,10.4.0.1,3fff:3::1,3fff:4::1,192.0.2.254,11.0.0.1,3ffe::1}
alike "nexthop objects" "0 left 2001:db8::10 *?1?0 left 2001:db8::10 *" to={10.11.0.1,10.12.0.1,3fff:11::1}
alike "too big" $'8 mtu 1300\n8 mtu 1300\n8 mtu 1500' "size=1400 to="{10.2.0.1,3fff:2::1} "size=1600 to=10.0.0.1"
alike "no neighbour" "7 left 192.0.2.2 *7 left 2001:db8::2 *" to={10.6.0.1,3fff:6::1}
for policy in 0 3 1; do
	set_sysctl net.ipv{4,6}.fib_multipath_hash_{policy=$policy,fields=0x31}
	alike "paths under hash policy $policy" "*left*right*left*right*" "${flows[@]}"
done

must router ip -batch - <<END
link add link right name five up type vlan id 5
link add link five name inner up type vlan id 6
link add link in name seven up type vlan id 7
neighbour add 10.20.0.1 lladdr 02:00:00:00:00:10 dev five
neighbour add 3fff:20::1 lladdr 02:00:00:00:00:10 dev five
neighbour add 10.21.0.1 lladdr 02:00:00:00:00:10 dev inner
route add 10.20.0.0/16 dev five
route add 3fff:20::/32 dev five
route add 10.21.0.0/16 dev inner
END
must router sysctl -qw net.ipv4.conf.seven.forwarding=0

# with_vlans NAME GLOB HOOK PACKET...: the kfunc gives that, and so does a helper that can.
with_vlans() {
	local kfunc helper

	kfunc=$(router ask_bpf "$3" kfunc "${@:4}") helper=$kfunc
	! kernel_is_from 7.3 || helper=$(router ask_bpf "$3" helper "${@:4}")
	# shellcheck disable=SC2053 # the pattern is meant as one
	[[ $kfunc == $2 && $kfunc == "$helper" ]]
	report $? "$1" "wanted: $2" "the helper:" "$helper" "the kfunc:" "$kfunc"
}
await "the VLANs" shows "*in step*"
ASK_FLAGS=64 with_vlans "BPF_FIB_LOOKUP_VLAN gives the parent and one tag" \
	"0 right 10.20.0.1 *tag 8100 5?0 right 3fff:20::1 *tag 8100 5?10?0 left *:10" \
	xdp to={10.20.0.1,3fff:20::1,10.21.0.1,10.0.0.1}
ASK_FLAGS=64 with_vlans "and is not for tc" -22 tc to=10.20.0.1
ASK_FLAGS=128 ASK_VLAN=7 with_vlans "BPF_FIB_LOOKUP_VLAN_INPUT arrives on the tag's device" \
	"5?0 left 2001:db8::10 *:10" tc to={10.0.0.1,3fff::1}
ASK_FLAGS=128 ASK_VLAN=8 with_vlans "which must be there" 4 xdp to=10.0.0.1
ASK_FLAGS=128 with_vlans "as must the tag" -22 xdp to=10.0.0.1
ASK_FLAGS=0x80000000 with_vlans "an unknown flag is refused" -22 xdp to=10.0.0.1
must router ip -batch - <<<$'link del five\nlink del seven'

like "no parameters are an error, and no crash" "@(-22?-22|refused?refused)" \
	"$(router ask_bpf xdp null to=10.0.0.1 && router ask_bpf tc null to=10.0.0.1)"

fails "a driver without XDP" 2 "*does not support XDP*" fib attach --xdp in lo
is "leaves the other devices as they were" "" "$(router ip link show | grep xdp)"
fails "with nothing in its way the command is silent" 0 "" fib attach --xdp in
must fib attach --xdp in right
like "show names the devices" "*XDP: @(in, right|right, in)*" "$(fib show)"

by forwarded "to a device that takes no XDP frames, the stack forwards" "left: *left: *" to={10.0.0.1,3fff::1}
is "and XDP does not" 0 "$(counter redirected)"
# A veth takes them once its peer polls.
each must sink ethtool -K left gro on
each must sink ethtool -K right gro on
each make_wire in

by redirected "plain packets" "left: *ttl 63 tos 184*for :10?right: *for :11?left: *ttl 63 tos 184*?right: *icmp 8/0*" \
	"tos=184 to="{10.0.0.1,10.1.0.1,3fff::1} "icmp=8 to=10.1.0.1"
by redirected "flows take the kernel's paths" "*left*right*left*right*" "${flows[@]}"
by dropped "blackhole" "" to={10.3.0.1,3fff:3::1}

before=$(counter redirected)
same "the stack finishes the rest" \
	"*icmp 11/0*icmp 3/0*recorded*fragment*icmp 3/4*icmp 2/0*icmp 3/1*icmp 1/1*icmp 0/0*icmp 129/0*icmp 5/1*who has*who has*" \
	"ttl=1 to="{10.0.0.1,3fff::1} "record-route to=10.0.0.1" "size=1400 to=10.2.0.1" "size=1400 df to="{10.2.0.1,3fff:2::1} \
	to={10.4.0.1,3fff:4::1} "icmp=8 to=192.0.2.254" "icmp=128 to=2001:db8::fffe" to={10.7.0.1,10.6.0.1,3fff:6::1}
same "and drops what it would" "" "to=10.0.0.1 from="{127.0.0.1,192.0.2.254,224.0.0.1} "to=3fff::1 from="{::,ff02::1} \
	"broadcast to="{10.0.0.1,3fff::1} "corrupt to="{10.0.0.1,3fff::1}
set_sysctl net.ipv4.conf.in.rp_filter=1
same "also by rp_filter" "" "to=10.0.0.1 from=10.1.0.1"
is_as "XDP forwarded none of those" "$before" "$(counter redirected)"
by redirected "a neighbour that the stack has found serves XDP" "left: *left: *" to={10.6.0.1,3fff:6::1}

must fib detach --xdp in
by forwarded "once it is detached, the stack forwards" "left: *" to=10.0.0.1

must fib destroy
is "destroy takes the forwarder off" "" "$(router ip link show | grep xdp)"
set_sysctl net.ipv4.conf.in.rp_filter=0
must fib load - <<<"10.0.0.0/8 via 203.0.113.12"
must fib attach --xdp in 2>/dev/null
like "it forwards by a loaded table too" "right: *10.0.0.1*for :12?1" "$(send to=10.0.0.1 && counter redirected)"
must fib detach

# These come before the kernel's routes for the same prefixes.
must fib load - <<<$'10.0.0.0/8 via 203.0.113.12\n3fff::/20 via 2001:db8:e::12 metric 1'
must fib attach
must router ip -batch - <<END
route add local 10.200.0.0/16 dev lo
route add local 3fff:200::/32 dev lo
END
loaded="0 right 203.0.113.12 *?0 right 2001:db8:e::12 *"
like "a loaded table answers for what only looks local" "$loaded?4?4" \
	"$(router ask_bpf xdp kfunc to={10.0.0.1,3fff::1,10.200.0.1,3fff:200::1})"
like "the kernel's own helper sees them too" "$loaded" "$(router ask_bpf xdp helper to={10.0.0.1,3fff::1})"
for family in -4 -6; do
	must router ip $family rule add pref 100 lookup 7
done
must router ip route add 10.9.0.0/16 via 192.0.2.10 table 7
like "and after a rule that finds nothing" "$loaded?4" \
	"$(router ask_bpf tc kfunc to={10.0.0.1,3fff::1,10.9.0.1})"
is "from XDP as well" 4 "$(router ask_bpf xdp kfunc to=10.9.0.1)"
must fib attach --shadow
is "but not in shadow" 4 "$(router ask_bpf xdp kfunc to=10.0.0.1)"
must fib detach

must router ask_bpf xdp attach in
fails "another XDP program is not replaced" 2 "*in has another XDP program*" fib attach --xdp in
must fib attach in
must fib destroy
like "nor removed" "*xdp*" "$(router ip link show in)"
must router ip link set in xdp off

finish
