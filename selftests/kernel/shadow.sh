#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Shadow mode, in which the kernel routes and the table's answers are only
# compared with its own; and the tracepoint. lib/network.sh draws the network.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
# shellcheck source=selftests/lib/network.sh
source "${0%/*}/../lib/network.sh"
require_module
command -v jq >/dev/null || skip_all "needs jq"
make_network shadow
cd "$scratch" || exit
# Neighbour discovery and MLD come when they like, and would count as local.
must router nft 'table ip6 quiet { chain first { type filter hook prerouting priority raw; meta l4proto ipv6-icmp drop; }; }'

heading() { fib show | head -1; }
# status FILTER: of the table's JSON object.
status() { fib show --json | jq -c ".[0] | $1"; }
# gateways PACKET...: the link and the gateway, 10 to 12, that each is sent to.
gateways() { send "$@" | awk '$5 == "udp" { printf "%s%s%s", gap, $1, substr($NF, 2); gap = " " }'; }

must router ip -batch - <<END
$(neighbour_commands left && neighbour_commands right)
route add 10.0.0.0/8 via 192.0.2.10
route add 10.5.0.0/16 via 192.0.2.10 mtu 1400
route add blackhole 10.6.0.0/16
route add 11.0.0.0/8 via 192.0.2.10
route add 3fff::/20 via fe80::10 dev left
route add 3fff:5::/32 via fe80::10 dev left mtu 1400
route add blackhole 3fff:6::/32
route add 3ffe::/16 via fe80::10 dev left
END
# The kernel's answer, or another verdict (.1), device (.2), gateway (.3) or MTU (.4).
must fib load - <<END
10.0.0.0/8 via 192.0.2.10
blackhole 10.1.0.0/16
10.2.0.0/16 via 192.0.2.10 dev right onlink
10.3.0.0/16 via 192.0.2.11
10.4.0.0/16 via 192.0.2.10 mtu 1300
10.5.0.0/16 via 192.0.2.10 mtu 1400
blackhole 10.6.0.0/16
3fff::/20 via fe80::10 dev left
prohibit 3fff:1::/32
3fff:2::/32 via fe80::10 dev right
3fff:3::/32 via fe80::11 dev left
3fff:4::/32 via fe80::10 dev left mtu 1300
3fff:5::/32 via fe80::10 dev left mtu 1400
blackhole 3fff:6::/32
END
alike=(to={10.{0,5,6}.0.1,3fff:{0,5,6}::1})
unlike=("size=1400 df to="{10.{1..4}.0.1,3fff:{1..4}::1})
unknown=(to={11.0.0.1,3ffe::1})
changed=(to={10.3.0.1,3fff:3::1})

is "the counters are there before any shadow" "[0,0,0,0,null]" \
	"$(status '[.forwarded, .redirected, .compared, .differed, .shadow]')"
in_netns "$net-router" stridefib monitor >events &
cleanups+=("kill $! 2>/dev/null")
in_netns "$net-router" stridefib monitor --json >events.json &
cleanups+=("kill $! 2>/dev/null")
have_heard() { fib detach && [[ -s events && -s events.json ]]; }
await "the monitors" have_heard

must fib attach --shadow
like "a shadow begins" "table default: attached in shadow to all devices?  *shadow: *" "$(fib show)"
is "where the table agrees, packets go their way" "left:10 left:10 left:10 left:10" "$(gateways "${alike[@]}")"
is "and are only compared" "[6,0,0,0,[]]" "$(status '[.compared, .differed, .forwarded, .dropped, .shadow.differences]')"
is "where it does not, the kernel's route wins" "$(echo left:10{,,,,,,,})" "$(gateways "${unlike[@]}")"
is "as it does where the table has none" "left:10 left:10" "$(gateways "${unknown[@]}")"

fib show --json >loaded.json
of_shadow() { jq -rc ".[0].shadow | $1" loaded.json; }
# shellcheck disable=SC2016 # the variable is jq's
is "each difference is reported, oldest first" \
	'10.1.0.1 verdict: drop, not forward
10.2.0.1 dev: right, not left
10.3.0.1 gateway: 192.0.2.11, not 192.0.2.10
10.4.0.1 mtu: 1300, not 1500
3fff:1::1 verdict: prohibit, not forward
3fff:2::1 dev: right, not left
3fff:3::1 gateway: fe80::11, not fe80::10
3fff:4::1 mtu: 1300, not 1500' \
	"$(of_shadow '.differences[] | .differs_in[] as $key | "\(.dst) \($key): \(.table[$key]), not \(.kernel[$key])"')"
is "the share, and the reason for the rest" '[14,8,16,0.875,{"no-route":2}]' \
	"$(of_shadow '[.compared, .differed, .packets, .share, (.left | map({(.reason): .packets}) | add)]')"
like "show says it in words" "*0 forwarded, 0 dropped, 2 left to the kernel, 14 compared (8 differed)
  shadow: would have taken 14 of 16 packets (87.5%); 8 differed from the kernel
  would have left to the kernel:
    no-route (*): 2 packets
  last differences:
    10.1.0.1 from 198.51.100.2 iif in, * s ago: differs in verdict
      table:  drop
      kernel: forward via 192.0.2.10 dev left mtu 1500
*" "$(fib show)"
is "and to Prometheus" 'stridefib_compared_packets_total{table="default"} 14
stridefib_differed_packets_total{table="default"} 8
stridefib_attached_to_all_devices{table="default"} 0
stridefib_shadow_on_all_devices{table="default"} 1
stridefib_shadow_devices{table="default"} 0
stridefib_shadow_left_packets_total{table="default",reason="no-route"} 2' \
	"$(fib show --prometheus | grep -E '^stridefib_(compared|differed|attached_to|shadow)')"
must send to=10.3.0.9 >/dev/null
is "a ninth difference pushes out the first" '[9,8,"10.2.0.1","10.3.0.9"]' \
	"$(status '.shadow | [.differed, (.differences | length, first.dst, last.dst)]')"

must fib attach
is "a plain attach ends the shadow" "left:11 left:11" "$(gateways "${changed[@]}")"
must eventually takes "${changed[@]}"
is "the table's counters stay" "[true,null,true,15,9]" "$(status '[.all_devices, .shadow, .forwarded > 0, .compared, .differed]')"

must fib attach --shadow in
is "one device in shadow" "table default: attached to all devices; in shadow to in" "$(heading)"
is "has the kernel's routes, and another the table's" "left:10 left:10 left:11" \
	"$(gateways "${changed[@]}" "to=10.3.0.1 on=right from=203.0.113.2")"
is "a new shadow counts from nothing" "[2,2,2,17]" \
	"$(status '[(.shadow | .compared, .differed, (.differences | length)), .compared]')"

await "the events" grep -q '"in"' events.json
await "the events" grep -q ' in$' events
is "monitor tells the modes apart" $'attach --shadow\nattach\nattach --shadow in' "$(grep ^attach events)"
is "in JSON too" '[[true,[]],[false,[]],[true,["in"]]]' \
	"$(jq -sc 'map(select(.event == "attach") | [.shadow, .devices])' events.json)"

# comes_back NAME HEADING: from NAME.conf, after the table is gone and while it is there.
comes_back() {
	must fib save -o "$1.conf"
	must fib destroy
	is "restore: $1" "table default: $2"$'\n'"table default: $2" \
		"$(fib restore "$1.conf" && heading && fib restore "$1.conf" && heading)"
}
comes_back all-but-one "attached to all devices; in shadow to in"
must fib attach --shadow
is "without devices, --shadow takes in those named" "table default: attached in shadow to all devices, in" "$(heading)"
must fib attach in
comes_back only-one "attached to in; in shadow to all devices"
must fib attach
is "and so does a plain attach" '[true,["in"],null]' "$(status '[.all_devices, .devices, .shadow]')"
must fib detach
must fib attach --shadow
comes_back all "attached in shadow to all devices"
must fib attach
must fib restore all.conf
is "a table that was routing is restored into shadow" "left:10 left:10" "$(gateways "${changed[@]}")"
must fib destroy
has_heard_all() { [[ $(grep -c ^destroy events) == 4 ]]; }
await "the events" has_heard_all
like "before its routes are loaded" $'*\nattach\nattach --shadow\nload\nattach --shadow\ndestroy' "$(<events)"
like "a new table routes for all devices but one only once that is in shadow" \
	$'*\ndestroy\nload\nattach --shadow in\nattach (but for its named devices)\n*' "$(<events)"

fails "restore when the device in shadow is missing" 0 "*no device 'gone' yet*" \
	fib restore - < <(sed 's/shadow dev in/shadow dev gone/' all-but-one.conf)
must router ip link add gone type dummy
is "has it in shadow once it comes" "table default: attached to all devices; in shadow to gone" "$(heading)"
must fib detach
must fib attach --shadow in left
must fib detach left
is "detach takes a device out of shadow" "table default: attached in shadow to in" "$(heading)"

if fib attach --xdp in 2>/dev/null; then
	fails "a shadow takes the XDP forwarder off" 0 "*forwarder is taken off in*" fib attach --shadow
	is "so that it is gone" "" "$(router ip link show | grep xdp)"
else
	skip "a shadow takes the XDP forwarder off" "there is no XDP in this build or kernel"
fi
must fib destroy

must fib follow
must fib attach --shadow
comes_back following "attached in shadow to all devices"
# The first packet on each path is the kernel's, and for IPv6 the first on each CPU.
export PROBE_CPU=0
must send "${alike[@]}" >/dev/null
must fib detach
must fib attach --shadow
is "a table that follows" "$(echo left:10{,,,,,})" \
	"$(gateways "${alike[@]}" "${changed[@]}" to={12.0.0.1,3ffd::1})"
is "has no difference" '[0,0,8,[],{"no-route":2}]' \
	"$(status '[.forwarded, .differed, (.shadow | .compared, .differences, (.left | map({(.reason): .packets}) | add))]')"

# An instance of its own, so that other users of tracefs are not disturbed.
tracefs=$(mktemp -d)
cleanups+=("rmdir ${tracefs@Q}")
if ! mount -t tracefs tracefs "$tracefs" 2>/dev/null; then
	skip "the tracepoint" "the kernel has no tracefs"
	finish
fi
trace=$tracefs/instances/$net
cleanups=("rmdir ${trace@Q}" "umount ${tracefs@Q}" "${cleanups[@]}")
must mkdir "$trace"
must tee "$trace/events/stridefib/stridefib_lookup/enable" <<<1 >/dev/null
# traced PACKET...: the events that they cause.
traced() {
	: >"$trace/trace"
	send "$@" >/dev/null
	sed -n 's/.* stridefib_lookup: //p' "$trace/trace"
}
iif=$(router ip -o link show in | cut -d: -f1)
decisions() {
	echo "table=default iif=$iif src=198.51.100.2 dst=10.0.0.1 ==> forward dev=left gw=192.0.2.10 reason=none shadow=$1"
	echo "table=default iif=$iif src=2001:db8:f::2 dst=3fff::1 ==> forward dev=left gw=fe80::10 reason=none shadow=$1"
	echo "table=default iif=$iif src=198.51.100.2 dst=12.0.0.1 ==> kernel dev=- gw=- reason=no-route shadow=$1"
}
is "the tracepoint has an event for each decision in shadow" "$(decisions 1)" "$(traced to={10.0.0.1,3fff::1,12.0.0.1})"
must fib attach
is "and out of it" "$(decisions 0)" "$(traced to={10.0.0.1,3fff::1,12.0.0.1})"

finish
