#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Tables to and from files, with the module: what ip(8) really prints, compile,
# save, restore, batch and monitor.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
# shellcheck source=selftests/lib/network.sh
source "${0%/*}/../lib/network.sh"
require_module
has_python_modules prometheus_client || skip_all "needs python3-prometheus-client"
make_network files
here=$(realpath "${0%/*}")
cd "$scratch" || exit

cat >commands <<END
route add default via 192.0.2.2 proto dhcp src 192.0.2.254 metric 100
route add default via 203.0.113.2 metric 50
route add 10/8 proto bgp metric 20 nexthop via 192.0.2.2 weight 2 nexthop via inet6 fe80::2 dev right
route add 10.1/16 via 172.16.0.1 dev left onlink mtu 1400 advmss 1300 rtt 10ms initcwnd lock 20 features ecn congctl cubic realm 5
route add 10.1.2.3 dev right
route add blackhole 10.2/16
route add 3fff:3::/32 expires 3000 dev left
route add 3fff::/20 pref high nexthop via 2001:db8::2 nexthop via fe80::2 dev right
route add unreachable 3fff:1::/32
route add ::/0 dev left hoplimit 9
END
must router ip -batch commands
must router ip nexthop add id 7 via 192.0.2.3 dev left
must router ip route add 10.3/16 nhid 7
must router ip address add 3fff:2::1/128 dev lo

addresses=(9.9.9.9 10.9.0.1 10.1.0.1 10.1.2.3 10.2.0.1 10.3.0.1 192.0.2.9 3fff::1 3fff:1::1 2001:db8:e::9 2a00::1)
must fib follow --table kernel
wanted=$(fib lookup --table kernel "${addresses[@]}" | sed 's/3fff:1::1 kernel/3fff:1::1 unreachable/; s/10.1.0.1 kernel/10.1.0.1 via 172.16.0.1 dev left/')
like "the kernel has the routes" "9.9.9.9 via 203.0.113.2 dev right*weight 2 nexthop via fe80::2*2a00::1 dev left" "$wanted"
for style in "" -d -o -c=always -j "-j -p -d"; do
	# shellcheck disable=SC2086 # it is several words, or none
	{ router ip $style -4 route && router ip $style -6 route; } >listing
	must fib load listing 2>/dev/null
	is_as "ip $style route, unedited" "$wanted" "$(fib lookup "${addresses[@]}")"
	must fib flush
done
router ip route show table all | fib load - 2>said
is_as "ip route show table all" "$wanted" "$(fib lookup "${addresses[@]}")"
like "with a word on what it passed over" "*an earlier route*does not expire*local, broadcast and multicast*" "$(<said)"

# They show one path of several, and no MTU.
plain=(9.9.9.9 10.1.2.3 10.2.0.1 10.3.0.1 192.0.2.9 3fff:1::1 2001:db8:e::9 2a00::1)
for program in route "busybox route"; do
	# shellcheck disable=SC2086 # it may be two words
	{ router $program -n && router $program -n -A inet6; } >listing
	is_as "$program -n, unedited" "$(fib lookup "${plain[@]}")" "$(stridefib lookup --file listing "${plain[@]}" 2>/dev/null)"
done

for selector in "root 10.1/16" "root 10/8 match 10.1.2.3" "match 10.1.2.3" "to exact 10/8" "root 3fff::/20"; do
	# shellcheck disable=SC2086 # it is several words
	is_as "route show $selector" \
		"$(router ip "-$([[ $selector == *:* ]] && echo 6 || echo 4)" route show $selector | stridefib convert - 2>/dev/null | grep -o '[^ ]*/[0-9]*')" \
		"$(fib route show $selector | grep -o '[^ ]*/[0-9]*')"
done

shape() { fib show -j "$@" | watched grep -oE '"(engine|routes|levels|units|all_devices|devices|kernel_table)":[^,]*'; }
fib route show >routes
must test -s routes
for engine in packed variable fixed onebit; do
	must fib load routes --engine $engine --table direct
	must stridefib compile routes --engine $engine -o compiled
	must fib load compiled
	is "$engine: a table file loads as its routes would" "$(<routes) $(shape --table direct)" "$(fib route show) $(shape)"
	fib save | fib load - --table copy
	is "$engine: and so does what save prints" "$(<routes) $(shape)" "$(fib route show --table copy) $(shape --table copy)"
	must fib batch - <<<$'route add 11/8 dev left\nroute del 11/8'
	is_as "$engine: a batch keeps the strides" "$(shape --table direct)" "$(shape)"
done
must fib destroy --table direct
must fib destroy --table copy

# Names that a file must escape, and devices that no route could be added through.
name='#a "b"/c \ é'
must router ip link add '#odd' up type dummy
must fib load routes --table "$name" --engine fixed --levels 20
must fib route add 12/8 dev '#odd' --table "$name"
must fib attach '#odd' in --table "$name"
must fib attach --table kernel
must fib optimize --table kernel --engine variable
must router ip link set right down
must router ip address flush dev left
state() { fib route show --table "$name" && shape --table "$name" && shape --table kernel | grep -v 'units\|levels'; }
before=$(state)
must fib save --table "$name" -o one.conf
must fib save --table kernel -o two.conf
fib show --all --prometheus >metrics || fault "show --prometheus failed"
is "show --prometheus, to Prometheus's own parser" "$(fib route show -4 --table "$name" | wc -l).0 1.0" "$(/usr/bin/python3 -c '
import sys
from prometheus_client.parser import text_string_to_metric_families as parse
value = {(s.name, *s.labels.values()): s.value for m in parse(open("metrics").read()) for s in m.samples}
print(value["stridefib_routes", sys.argv[1], "inet"], value["stridefib_follow_in_step", "kernel"])' "$name")"
must fib destroy --table "$name"
must fib destroy --table kernel
fails "restore names a bad file" 1 "*routes: 'stridefib save' did not write this*" fib restore one.conf routes two.conf
is_as "and brings the others back whole, though devices are down" "$before" "$(state)"
must fib destroy --table "$name"
must fib destroy --table kernel
must router ip -batch <(echo "link set right up" && address_commands left 254 fffe && address_commands right 254 fffe)
await_links

# One family is loaded, beside another with a dead route and strides of its own.
family() { fib route show "-$1" --table both && fib show -j --table both | jq -c ".[0].families[$(($1 == 6))] | del(.memory)"; }
must router ip link add spare up type dummy
must fib load routes --engine variable --levels 12 --table both
must fib route add 3fff:9::/32 dev spare --table both
must router ip link set spare down
before=$(family 6)
like "a table has a dead route" "*3fff:9::/32 dev spare dead*variable*" "$before"
must fib load -4 - --table both <<<$'10/8 via 192.0.2.3\n20/8 dev left\n3fff:8::/32 dev left'
like "load -4 replaces IPv4" $'10.0.0.0/8 via 192.0.2.3 dev left\n20.0.0.0/8 dev left\n{*"engine":"packed"*' "$(family 4)"
is_as "and leaves IPv6 its routes, engine and strides" "$before" "$(family 6)"
before=$(family 4)$(family 6)
fails "a family with a bad route" 2 "<stdin>:2: a link-local gateway needs a device" \
	fib load -6 - --engine onebit --table both <<<$'3fff:7::/32 dev left\n3fff:8::/32 via fe80::9'
is_as "changes nothing" "$before" "$(family 4)$(family 6)"
before=$(family 4)
must fib load -6 routes --engine variable --levels 9 --table both
is_as "load -6 leaves IPv4" "$before" "$(family 4)"
is_as "and builds what plan says" "$(stridefib plan -j -6 routes --engine variable --levels 9 | jq -c '.[0] | [.routes, .units]')" \
	"$(family 6 | tail -1 | jq -c '[.routes, .units]')"
must fib destroy --table both
seq 1 20 | sed 's,.*,route add blackhole 3fff:&::/32 --table both,' | router xargs -L1 stridefib &
for octet in {1..10}; do
	must fib load -4 - --table both <<<"blackhole $octet/8"
done
must wait $!
is "changes to the other family meanwhile are not lost" "blackhole 10.0.0.0/8 20" \
	"$(fib route show -4 --table both) $(fib route show -6 --table both | wc -l)"
must fib destroy --table both
fails "a saved table that follows has both families" 1 "*give no -4 or -6" fib load -4 two.conf --table both
must fib follow --table both
must fib load -4 - --table both <<<"blackhole 192.0.2/24"
is "a table that follows takes a family of its own" $'blackhole 192.0.2.0/24 proto stridefib\n192.0.2.0/24 dev left' \
	"$(fib route show 192.0.2/24 --table both)"
must fib destroy --table both

heading() { fib show "$@" | sed -n 1p; }
# restored SAVED LIVE: the table was saved after the one "attach", and has had the other since.
# shellcheck disable=SC2086 # they are several words, or none
restored() {
	fib detach && fib attach $1 && fib save -o saved.conf && fib detach && fib attach $2 &&
		fib restore saved.conf && heading
}
must fib load - <<<$'10/8 via 192.0.2.2\n3fff::/20 via 2001:db8::2'
is "restore detaches a device that was not saved" "table default: attached to in" "$(restored in "in left")"
is "and all devices" "table default: attached to in" "$(restored in "")"
is "and a device beside all" "table default: attached to all devices" "$(restored "" in)"
is "and a shadow" "table default: attached to in" "$(restored in "--shadow left")"
is "and keeps a shadow as it leaves all devices" "table default: attached in shadow to in" "$(restored "--shadow in" "")"
must fib restore - < <(grep -v '^#stridefib shadow\|^3fff' saved.conf)
is "a table saved with less comes back so" "table default: not attached 10.0.0.0/8 via 192.0.2.2 dev left" \
	"$(heading) $(fib route show)"

must fib load - <<<$'10/8 via 192.0.2.2\n3fff::/20 via 2001:db8::2'
must fib attach in
must fib route add blackhole default --table other
must fib attach left --table other
must fib save -o saved.conf
must fib save -o other.conf --table other
must fib detach --all
must fib attach left
must fib attach in --table other
fails "restore takes no device from a table that it is not given" 2 "*saved.conf: another table is attached*" \
	fib restore saved.conf
must fib attach left
must fib restore saved.conf other.conf
is "but two tables change places" $'table default: attached to in\ntable other: attached to left' \
	"$(heading && heading --table other)"
must fib destroy --table other

# A monitor has subscribed once it has printed a change.
has_heard() { fib flush --table "$1" && [[ -s $2 ]]; }
monitor() {
	in_netns "$net-router" stridefib monitor "${@:3}" >"$2" &
	cleanups+=("kill -9 $! 2>/dev/null") monitors+=($!)
	await "the monitor" has_heard "$1" "$2"
}

monitor default restoring
must fib load saved.conf
# The kernel has no route for these, so they are lost if the table leaves "in".
start_stream 10.0.0.1 3fff::1
must fib attach left
must fib restore saved.conf
must fib restore - < <(sed 's/attach dev in/attach all/' saved.conf)
must fib restore - < <(sed '/attach dev in/i #stridefib shadow all' saved.conf)
must fib restore saved.conf
end_stream "a device that stays loses no packet to restore"
must fib flush
has_flushed() { [[ $(tail -1 restoring) == flush ]]; }
await "the events" has_flushed
like "as the table leaves it only once it has all devices" \
	"*,attach left,load,attach in,detach left,load,attach,detach in,*" "$(tr '\n' , <restoring)"
like "nor does it wait in shadow for the load" \
	"*,detach in,attach in,attach --shadow (but for its named devices),load,*" "$(tr '\n' , <restoring)"
like "and it leaves all devices without leaving that one" \
	"*,load,attach in,detach (but for its named devices),flush," "$(tr '\n' , <restoring)"
must fib detach

if has_btf; then
	forwarders() { router ip -o link show | awk '/xdp/ { sub(/@.*/, "", $2); print $2 }' | sort | xargs; }
	must fib attach --xdp in 2>/dev/null
	must fib attach left
	must fib save -o saved.conf
	must fib attach --xdp left right 2>/dev/null
	must fib restore saved.conf 2>/dev/null
	is "restore takes off the XDP forwarders that were not saved" "in" "$(forwarders)"
	must fib route add blackhole default --table other
	must fib attach --xdp right --table other 2>/dev/null
	must fib detach --all --xdp
	is "detach --all --xdp takes off every table's" " table other: attached to right" "$(forwarders) $(heading --table other)"
	must fib attach --xdp right --table other 2>/dev/null
	must fib detach --all
	is "and so does detach --all" " table other: not attached" "$(forwarders) $(heading --table other)"
	must fib destroy --table other
else
	skip "restore and detach --all, with XDP" "the module has no BTF"
fi

must fib load - <<<$'10/8 via 192.0.2.2\n11/8 via 192.0.2.2\n3fff::/20 via 2001:db8::2'
before=$(fib route show)
failing() { fib batch - "${@:2}" <<<$'route del 11/8\nroute add 12/8 via 192.0.2.2\n'"$1"; }
fails "a batch with a route that is there" 2 "<stdin>:3: the prefix has a route already" failing "route add 10/8 dev left"
fails "with one that is not" 2 "<stdin>:3: no route has this prefix" failing "route del 11/8"
fails "with a gateway out of reach" 2 "<stdin>:3: the gateway is not on*" failing "route replace 10/8 via 9.9.9.9"
fails "with a bad line" 1 "<stdin>:3: *host bits*" failing "route add 13.0.0.1/8 dev left"
seq 0 3999 | awk '{ print "add 13." int($1 / 256) "." $1 % 256 "/24 dev left" }' >long
fails "that fails at the end of many messages" 2 "<stdin>:4001: *" fib batch - < <(cat long && echo "del 14/8")
is_as "changes nothing" "$before" "$(fib route show)"
fails "nor does one for a new table" 2 "<stdin>:1: no route*" failing "" --table new
fails "make that table" 2 "*no table 'new'*" fib show --table new

# Made one by one, each of these would leave the stream with no route for a while.
must fib attach
start_stream 10.0.0.1 3fff::1
for gateway in 3 2 3; do
	must fib batch - < <(echo $'del 10/8\ndel 3fff::/20' && cat long && sed s/add/del/ long &&
		echo "10/8 192.0.2.$gateway" && echo "add 3fff::/20 via 2001:db8::$gateway")
done
end_stream "no packet sees half a batch"
is "whose changes hold" $'10.0.0.0/8 via 192.0.2.3 dev left\n11.0.0.0/8 via 192.0.2.2 dev left\n3fff::/20 via 2001:db8::3 dev left' "$(fib route show)"
/usr/bin/python3 "$here/../user/make_mrt.py" updates >churn
must fib batch churn --via 192.0.2.2,2001:db8::2 --table new
is_as "a batch of BGP updates" "$(stridefib convert churn --via 192.0.2.2%left,2001:db8::2%left)" "$(fib route show --table new)"

monitor new events --table new
monitor new events.json --all --json
must fib route add 10/8 via 192.0.2.2 --table new
must fib route add 14/8 dev left
must fib batch - --table new <<<$'replace 10/8 nexthop dev left nexthop dev right\nadd blackhole 11/8'
must fib route del 10/8 --table new
must fib route add 12/8 dev '#odd' --table new
must fib attach '#odd' --table new
await "the events" grep -q attach events
must fib detach --table new
must router ip link del '#odd'
await "the events" grep -q nexthop-dead events
must fib optimize -4 --table new
must fib follow --table new
must router ip route add 15/8 dev left
must fib lookup 15.0.0.1 --table new >/dev/null
must fib destroy --table new
await "the events" grep -q destroy events
await "the events" grep -q destroy events.json
is "monitor" "add 10.0.0.0/8 via 192.0.2.2 dev left
replace 10.0.0.0/8 nexthop dev left weight 1 nexthop dev right weight 1
add blackhole 11.0.0.0/8
del 10.0.0.0/8
add 12.0.0.0/8 dev /23odd
attach #odd
detach
nexthop-dead dev #odd
optimize
load
add 15.0.0.0/8 dev left
destroy" "$(grep -v '^flush' events)"
like "for all tables, as JSON" '*{"event":"add","table":"default","dst":"14.0.0.0/8","type":"unicast","dev":"left","flags":??}*' "$(<events.json)"
kill -STOP "${monitors[@]}" # or they would print all that follows

if (($(effort 100) < 100)); then
	skip "a monitor that falls behind" "its 40,000 events take minutes on the debug kernel, so it needs full effort"
	finish
fi
monitor default slow
kill -STOP $!
seq 0 39999 | awk '{ print "add blackhole 16." int($1 / 256) "." $1 % 256 "/24" }' | fib batch -
kill -CONT $!
goes_on() { fib flush && [[ $(tail -1 slow) == flush ]]; }
await "the monitor to go on" goes_on
is "a monitor that falls behind says so, and goes on" 1 "$(grep -m1 -c '^lost events' slow)"

finish
