#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What kernels after 6.1 have added to the input path, beside a router without the
# module: for a table that follows, in shadow, and for own routes.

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
route add 10.0.0.0/8 via 192.0.2.10
route add 3fff::/20 via 2001:db8::10
route add default via 203.0.113.12 table 7
route add ::/0 via 2001:db8:e::12 table 7
END
must fib follow
# Its gateway is main's, so that the other router can be held to it.
must fib --table loaded load - <<<$'10.0.0.0/8 via 192.0.2.10\n3fff::/20 via 2001:db8::10'
must fib attach

# swap OLD NEW: the table that is attached.
swap() { must fib --table "$1" detach && must fib --table "$2" attach; }

# agrees_in_shadow NAME PACKET...: and compares at least one of them.
agrees_in_shadow() {
	local totals='.[0] | "\(.compared) \(.differed)"' before after

	must fib attach --shadow
	before=$(fib -j show | jq -r "$totals")
	PROBE_CPU=0 send "${@:2}" "${@:2}" >/dev/null
	after=$(fib -j show | jq -r "$totals")
	((${after% *} > ${before% *} && ${after#* } == 0))
	report $? "$1: no difference in shadow" "compared and differed: $before, then $after"
	must fib attach
}

# check_rule RELEASE FAMILY "SELECTOR VALUE [MASK]" SELECTED OTHER: the last two are packets.
check_rule() {
	local name="IPv$2 rule on $3" to=10.0.0.1

	kernel_is_from "$1" || { skip "$name" "kernels before $1 have none" && return; }
	(($2 == 4)) || to=3fff::1
	# shellcheck disable=SC2086 # words
	both add_rule "-$2" 100 7 $3
	by rule "$name takes what it selects" "right: *for :12" "to=$to $4"
	by forwarded "$name leaves the rest to the table" "left: *for :10" "to=$to $5"
	agrees_in_shadow "$name" "to=$to $4" "to=$to $5"
	swap default loaded
	table=loaded by forwarded "$name, by own routes" "left: *for :10" "to=$to $5"
	same "$name comes before that" "right: *for :12" "to=$to $4"
	swap loaded default
	both ip "-$2" rule del pref 100
}

# The two differ only in bits that the old TOS selector does not see.
check_rule 6.12 4 "dscp 46" tos=184 tos=24
check_rule 6.12 6 "dscp 46" tos=185 tos=24
check_rule 6.14 6 "flowlabel 0x12300 0xfff00" label=74565 label=74821
check_rule 6.15 4 "dscp 8 0x38" tos=56 tos=88
check_rule 6.15 4 "sport 0x1000 0xf000" sport=4660 sport=9029
check_rule 6.15 6 "dport 0x1000 0xf000" dport=4660 dport=9029

if router test -e /proc/sys/net/ipv6/conf/in/force_forwarding; then
	configure <<-END
		route add 3fff:1::/32 via 2001:db8::77 metric 1
		route add 3fff:1::/32 via 2001:db8:e::11 metric 2
		neighbour add 2001:db8::77 dev left nud failed extern_learn
		route add 3fff:2::/32 nexthop via 2001:db8::10 nexthop via 2001:db8:e::11
	END
	set_sysctl net.ipv6.conf.all.forwarding=0 net.ipv6.conf.in.force_forwarding=1
	by forwarded "force_forwarding on one device" "left: *for :10" to=3fff::1
	by not-forwarding "is for that device alone" "" "on=right to=3fff::1"
	by not-forwarding "the kernel then chooses among paths" "*for :1[01]" to=3fff:2::1
	is "and passes over a gateway that has failed" "right:3fff:1::1 right:3fff:1::1" \
		"$(each fate to=3fff:1::1 | sed 's/1right/1 right/')"
	agrees_in_shadow force_forwarding to=3fff::1 "on=right to=3fff::1" to=3fff:2::1
	swap default loaded
	table=loaded by forwarded "force_forwarding by own routes" "left: *for :10" to=3fff::1
	before=$(fib --table loaded -j show | jq '.[0].passed')
	same "and a device without it" "" "on=right to=3fff::1"
	is "leaves its packet to the kernel" $((before + 1)) "$(fib --table loaded -j show | jq '.[0].passed')"
	swap loaded default
	set_sysctl net.ipv6.conf.all.forwarding=1
else
	skip "force_forwarding" "kernels before 6.17 have none"
fi

# From 6.15 on, such a rule selects all that arrives in the VRF.
configure <<END
link add red up type vrf table 10
link set in master red
$(address_commands in 254 fffe)
route add 10.0.0.0/8 via 192.0.2.11 dev left vrf red
route add 3fff::/20 via 2001:db8::11 dev left onlink vrf red
END
each await_links
must fib follow 10
must fib attach red
by forwarded "a VRF's table" "left: *for :11?left: *for :11" to={10.0.0.1,3fff::1}
for family in -4 -6; do
	configure $family <<<"rule add pref 100 iif red lookup 7"
done
first="left: *for :11"
! kernel_is_from 6.15 || first="right: *for :12"
same "a rule with the VRF as its iif" "$first?right: *for :12" to={10.0.0.1,3fff::1}

finish
