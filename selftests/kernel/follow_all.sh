#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A router that follows all tables, through rules and VRFs, beside one without the
# module. They must do the same with each packet, and the module must be what does it.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
# shellcheck source=selftests/lib/network.sh
source "${0%/*}/../lib/network.sh"
# shellcheck source=selftests/lib/twins.sh
source "${0%/*}/../lib/twins.sh"
require_module

snmp=() table=--all

followed() { fib -j show --all | jq -r 'map(.follow | select(.state == "in-step").kernel_table) | sort | join(" ")'; }
follows() { [[ $(followed) == "$*" ]]; }

# rules RULE...: these in both families, in place of those before. "4:" or "6:" picks one.
rules() {
	local family rule

	for family in 4 6; do
		configure -$family < <(
			for rule in "${added[@]}"; do
				[[ $rule == "$((10 - family)):"* ]] || echo "rule del pref ${rule#?:}"
			done
			for rule; do
				[[ $rule == "$((10 - family)):"* ]] || echo "rule add pref ${rule#?:}"
			done
		)
	done
	added=("$@")
}

make_twins
configure <<END
$(neighbour_commands left && neighbour_commands right)
link set right group 5
route add default via 192.0.2.10
route add ::/0 via 2001:db8::10
route add 10.1.0.0/16 via 192.0.2.10
route add 3fff:1::/32 via 2001:db8::10
route add 10.1.2.0/24 via 192.0.2.10
route add 3fff:1:2::/48 via 2001:db8::10
route add 10.2.0.0/16 via 203.0.113.10
route add 3fff:2::/32 via 2001:db8:e::10
route add 10.0.0.0/8 via 203.0.113.11 table 7
route add 3fff::/20 via 2001:db8:e::11 table 7
route add throw 10.1.0.0/16 table 7
route add throw 3fff:1::/32 table 7
route add default via 203.0.113.12 table 8
route add ::/0 via 2001:db8:e::12 table 8
END
must fib follow all
must fib attach
is "the tables of the kernel's own rules are followed" "253 254" "$(followed)"
by forwarded "with no other rule, main routes" "left: *:10?left: *:10" to={10.0.0.1,3fff::1}

added=()
rules "100 lookup 220" "110 lookup 7"
await "the new tables" follows 7 220 253 254
table=kernel-7 by forwarded "an empty table is passed, and the next answers" "right: *:11?right: *:11" to={10.0.0.1,3fff::1}
table=default by forwarded "a miss goes on to the next rule" "left: *:10?left: *:10" to={11.0.0.1,3ffe::1}
table=default by forwarded "and so does a throw" "left: *:10?left: *:10" to={10.1.0.1,3fff:1::1}
by forwarded "each packet is counted once" "right: *left: *" to={10.0.0.1,11.0.0.1}
like "show names the others" "*follows all of the kernel's tables*and 3 more tables, *: [1-9]* forwarded*" "$(fib show)"
is "which answer lookups" "10.0.0.1 via 203.0.113.11 dev right" "$(fib --table kernel-7 lookup 10.0.0.1)"
configure <<<$'route add 11.0.0.0/8 via 192.0.2.12 table 220\nroute add 3ffe::/16 via 2001:db8::12 table 220'
by forwarded "and hear of changes" "left: *:12?left: *:12" to={11.0.0.1,3ffe::1}

for last in "113 lookup 223" "113 lookup 65756"; do
	rules "110 lookup 220" "111 lookup 221" "112 lookup 222" "$last"
	configure <<<"route add 12.0.0.0/8 via 192.0.2.11 table ${last##* }"
	await "the tables" follows "$(printf '%s\n' 220 221 222 253 254 "${last##* }" | sort -n | xargs)"
	by forwarded "of many tables before main, none is forgotten: $last" "left: *:12?left: *:11?left: *:10" to={11,12,13}.0.0.1
done
rules
configure <<<$'rule add pref 32766 ipproto udp sport 1 lookup main\nrule del pref 32766'
by forwarded "a rule for main that selects" "left: *:10" "sport=1 to=11.0.0.1"
configure <<<$'rule add pref 32766 ipproto tcp lookup main\nrule del pref 32766'
same "even by nothing but a protocol, is not the usual one" "" to=11.0.0.1
configure <<<$'rule add pref 32766 lookup main\nrule del pref 32766'

rules "100 lookup main suppress_prefixlength 0" "101 not fwmark 0xca6c lookup 8"
await "tables that no rule leads to to go" follows 8 253 254
by forwarded "wg-quick's rules suppress only the default route" "right: *:12?right: *:12?left: *:10?left: *:10" \
	to={11.0.0.1,3ffe::1,10.1.0.1,3fff:1::1}
is "with no rebuild" 0 "$(fib -j show | jq '.[0].follow.rebuilds')"
rules "4:100 lookup main suppress_prefixlength 16" "6:100 lookup main suppress_prefixlength 32" "101 lookup 8"
await "the lengths to be known" takes to={10.1.2.1,3fff:1:2::1}
by forwarded "a longer suppress_prefixlength tells routes of one nexthop apart" \
	"right: *:12?right: *:12?left: *:10?left: *:10" to={10.1.0.1,3fff:1::1,10.1.2.1,3fff:1:2::1}
configure <<<$'route add blackhole 10.3.0.0/16\nroute add blackhole 3fff:3::/32'
by dropped "and does not suppress a blackhole" "" to={10.3.0.1,3fff:3::1}
rules "100 lookup main suppress_ifgroup 5" "101 lookup 8"
by forwarded "suppress_ifgroup" "right: *:12?right: *:12?left: *:10?left: *:10" to={10.2.0.1,3fff:2::1,10.1.0.1,3fff:1::1}

rules "100 ipproto udp sport 1 goto 200" "101 ipproto udp sport 2 blackhole" "102 ipproto udp sport 3 prohibit" \
	"103 ipproto udp sport 4 goto 150" "110 lookup 7" "200 lookup 8"
await "the tables" follows 7 8 253 254
by forwarded "goto jumps, unless its target is missing" "*:12?*:12?*:11?*:11" "sport="{1,4}" to="{10.0.0.1,3fff::1}
by dropped "a rule that discards" "" "sport=2 to="{10.0.0.1,3fff::1}
by reject "the kernel answers for one that prohibits" "*icmp 3/13*icmp 1/1*" "sport=3 to="{10.0.0.1,3fff::1}
by local "the router's own addresses come first" "*icmp 0/0*" "icmp=8 to=192.0.2.254"

configure <<<"route add 172.16.0.0/16 via 198.51.100.2 table 9"
rules "4:100 from 172.16.1.0/24 lookup 8" "4:90 to 172.16.0.0/23 lookup 9" "6:100 from 2001:db8:f::3 lookup 8"
await "the tables" follows 8 9 253 254
by forwarded "two uplinks, chosen by source" "right: *left: *right: *left: *" \
	"to=11.0.0.1 from=172.16."{1,0}.1 "to=3ffe::1 from=2001:db8:f::"{3,2}
set_sysctl net.ipv4.conf.in.rp_filter=1
by forwarded "strict rp_filter walks the rules too" "right: *left: *" "to=11.0.0.1 from=172.16."{1,0}.1
by source-check "and so refuses what they do not lead back" "" "to=11.0.0.1 from=172.16.2.1"
set_sysctl net.ipv4.conf.in.rp_filter=0
rules

configure <<END
link add red up type vrf table 10
link add blue up type vrf table 11
link set in master red
link set right master blue
$(address_commands in 254 fffe && address_commands right 254 fffe && neighbour_commands right)
END
each await_links
configure <<END
route add 10.4.0.0/16 via 203.0.113.11 dev right vrf red
route add 3fff:4::/32 via fe80::11 dev right vrf red
route add 10.5.0.0/16 dev blue vrf red
route add 3fff:5::/32 dev blue vrf red
route add 10.5.0.0/16 via 203.0.113.12 vrf blue
route add 3fff:5::/32 via 2001:db8:e::12 vrf blue
END
await "VRFs that are made later" follows 10 11 253 254
table=kernel-10 by forwarded "routes that leak from one VRF to another" "right: *:11?right: *:11?right: *:12?right: *:12" \
	to={10.4.0.1,3fff:4::1,10.5.0.1,3fff:5::1}
table=default by forwarded "a miss in a VRF goes on to main" "left: *:10?left: *:10" to={10.1.0.1,3fff:1::1}
set_sysctl net.ipv4.conf.in.rp_filter=1
by forwarded "rp_filter looks in the VRF" "right: *:11" to=10.4.0.1
by source-check "and beyond it" "" "to=10.4.0.1 from=10.1.0.1"
set_sysctl net.ipv4.conf.in.rp_filter=0
for iif in red in; do
	rules "100 iif $iif lookup 8"
	await "the tables" follows 8 10 11 253 254
	by forwarded "a rule for what arrives on '$iif'" "right: *:1[12]?right: *:1[12]" to={10.4.0.1,3fff:4::1}
done
rules

must fib attach --shadow
same "in shadow the kernel routes" "right: *right: *left: *" to={10.4.0.1,3fff:5::1,10.1.0.1}
like "and the tables agree" "*would have taken [1-9]*; 0 differed*" "$(fib show)"
must fib attach

for command in destroy attach "follow 10"; do
	# shellcheck disable=SC2086 # words
	fails "$command is refused for an automatic table" 2 "*comes and goes with the one that follows all*" \
		fib --table kernel-10 $command
done
fails "and so is save" 1 "*save that one*" fib --table kernel-10 save
fails "only one table follows all" 2 "*another table follows all*" fib --table second follow all
must fib --table kernel-12 route add blackhole 10.0.0.0/8
must router ip link add green type vrf table 12
await "a table whose name is taken" follows 10 11 12 253 254
is "a user's table keeps its name" "blackhole 10.0.0.0/8" "$(fib --table kernel-12 route show)"
must fib --table kernel-12 destroy
must router ip link del green

must fib save -o "$scratch/saved"
like "save keeps it" "*follow all*attach all*" "$(<"$scratch/saved")"
must fib follow
is "following one table lets the others go" 254 "$(followed)"
must fib follow all
must fib destroy
is "and so does destroy" "" "$(fib show --all)"
must fib restore "$scratch/saved"
is "restore brings them back" "10 11 253 254" "$(followed)"
by forwarded "to forward" "right: *:11?right: *:11" to={10.4.0.1,3fff:4::1}

# More than are added in one go, and in the end they go with the namespace.
many=$((70 + $(effort 60)))
must router ip -batch <(
	for ((n = 1000; n < 1000 + many; n++)); do
		echo "link add vrf$n type vrf table $n"
		echo "route add blackhole 10.0.0.0/8 table $n"
		echo "route add blackhole 3fff::/20 table $n"
	done
)
await "$many VRFs" follows 10 11 253 254 $(seq 1000 $((999 + many)))
is "each of $many VRFs has its routes" $((2 * many)) \
	"$(fib -j show --all | jq 'map(select(.follow.kernel_table >= 1000).families[].routes) | add')"

finish
