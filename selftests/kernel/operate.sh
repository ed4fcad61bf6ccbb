#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# An operator's questions: route get, load --dry-run, nexthops, the counters, and the
# habits from ip(8). The twin has in "main" what the module has as own routes.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
# shellcheck source=selftests/lib/network.sh
source "${0%/*}/../lib/network.sh"
# shellcheck source=selftests/lib/twins.sh
source "${0%/*}/../lib/twins.sh"
require_module
snmp=()

stock() { net=$kernel router ip "$@"; }

make_twins
set_sysctl net.ipv{4,6}.conf.all.ignore_routes_with_linkdown=1
configure <<END
$(for link in in left right; do neighbour_commands $link; done)
route add 11.0.0.0/8 via 203.0.113.10
route add 3ffe::/16 via 2001:db8:e::10
route add default via 203.0.113.12 table 7
route add ::/0 via 2001:db8:e::12 table 7
route add 12.0.0.0/8 encap ip id 1 dst 192.0.2.9 dev left
nexthop add id 5 via 192.0.2.12 dev left
END
for family in -4 -6; do
	configure $family <<-END
		rule add pref 10 fwmark 7 lookup 7
		rule add pref 11 iif right prohibit
		rule add pref 12 fwmark 8 lookup main suppress_prefixlength 20
		rule add pref 13 fwmark 8 lookup 7
	END
done
cat >"$scratch/routes" <<END
10.0.0.0/8 via 192.0.2.10
10.0.0.0/8 via 203.0.113.11 metric 20
10.1.0.0/16 nexthop via 192.0.2.10 nexthop via 192.0.2.11 weight 2
10.2.0.0/16 nhid 5
10.3.0.0/16 dev left src 192.0.2.254 mtu lock 1300
blackhole 10.4.0.0/16
unreachable 10.5.0.0/16
3fff::/20 via 2001:db8::10
3fff::/20 via 2001:db8:e::11 metric 2000
3fff:1::/32 via fe80::11 dev left metric 5
END
must stock -batch <(sed 's/^/route add /' "$scratch/routes")

is "a dry run makes no table" "10 []" "$(fib load "$scratch/routes" --dry-run | wc -l) $(fib -j show --all)"
is "a load says that it has made one" "stridefib: created table 'default'" "$(fib load "$scratch/routes" 2>&1)"
is "but only once" "" "$(fib load "$scratch/routes" 2>&1)"
for command in "route add blackhole 10.0.0.0/8" "batch -" follow; do
	# shellcheck disable=SC2086 # words
	like "and so does '$command'" "*created table 'typo'" "$(fib --table typo $command 2>&1 <<<"route add blackhole 10.0.0.0/8")"
	must fib --table typo destroy
done
must fib follow all
must fib attach

# gets ADDRESS [WORD...]: the stock kernel's verdict or path, and ours.
gets() {
	local theirs ours

	theirs=$(may_fail stock -j route get "$@" 2>&1)
	case $theirs in
	*"Permission denied") theirs=prohibit ;;
	*"Invalid argument") theirs=drop ;;
	*"No route to host") theirs=unreachable ;;
	*) theirs=$(jq -r '.[0] | if .type == "local" then .type else "forward \(.gateway // .via.host) \(.dev)" end' <<<"$theirs") ;;
	esac
	ours=$(fib -j route get "$@" | jq -r '.[0].answer | if .dev then "forward \(.gateway) \(.dev)" else .verdict end')
	is_as "route get $*" "$theirs" "$ours"
}

for address in 10.{0,2,3,4,5}.0.1 11.0.0.1 192.0.2.254 3fff::1 3fff:1::1 3ffe::1 2001:db8::fffe; do
	gets "$address"
done
for pair in "10.0.0.1 from 198.51.100.2" "3fff::1 from 2001:db8:f::2"; do
	for words in "iif in" "iif in mark 7" "iif in mark 8" "iif right"; do
		# shellcheck disable=SC2086 # words
		gets $pair $words
	done
done
is "the plain case is one line" "10.0.0.0/8 via 192.0.2.10 dev left proto stridefib" "$(fib route get 10.0.0.1)"
is "an own route" "10.0.0.0/8 via 192.0.2.10 dev left proto stridefib
    rule 32766, table main: an own route of default
    forward via 192.0.2.10 dev left, by the fast path" "$(fib route get 10.0.0.1 iif in)"
is "another table" "::/0 via 2001:db8:e::12 dev right
    rule 13, table 7: the kernel's route
    forward via 2001:db8:e::12 dev right, by the fast path" "$(fib route get 3fff::1 mark 8)"
like "a rule that refuses" $'prohibit 10.0.0.1\n    rule 11 refuses it\n*slow path: reject *' "$(fib route get 10.0.0.1 iif right)"
like "the reason for the slow path" "*table main: the kernel's route*slow path: encap *" "$(fib route get 12.0.0.1 iif in)"
is "which the route's line may tell" "kernel 12.0.0.0/8 reason encap" "$(fib route get 12.0.0.1)"
for source in 198.51.100.{20..27}; do
	like "the path that a flow from $source takes" "*forward via 192.0.2.$(send "to=10.1.0.1 from=$source" | sed 's/.*for ://') *" \
		"$(fib route get 10.1.0.1 from "$source" iif in)"
done
fails "no route" 2 "*no route matches" fib route get 13.0.0.1 iif in
must fib --table bad load - --via blackhole <<<$'10.0.1.0/24\n172.16.0.0/12' 2>/dev/null
must fib --table bad attach --match both
is "a block list" $'blackhole 10.0.1.0/24\n    block list bad has the destination' "$(fib route get 10.0.1.1)"
is "by source, as JSON" '["172.16.0.0/12","bad","source","drop"]' \
	"$(fib -j route get 10.0.0.1 from 172.16.0.1 iif in | jq -c '.[0] | [.dst, .block_list, .match, .answer.verdict]')"

set_sysctl net.ipv4.conf.in.rp_filter=1
like "a source that would fail" "*slow path: source-check *" "$(fib route get 10.0.0.1 from 11.0.0.1 iif in)"
send to=10.{0.1,4.0,5.0}.1 "to=10.0.0.1 from="11.0.0.{1,2,3} >/dev/null
is "show tells list hits, refusing routes and failed source checks apart" "[[1,0,0],[0,2,3]]" \
	"$(fib -j show --all | jq -c '[sort_by(.table)[] | select(.follow.automatic | not) | [.blocked, .refused, .bad_source]]')"
must fib show --all --prometheus -o "$scratch/metrics"
like "and so does Prometheus" '*blocked_packets_total{table="bad"} 1*refused_packets_total{table="default"} 2*bad_source_packets_total{table="default"} 3*load_age_seconds{table="default"} +([0-9])?*' \
	"$(<"$scratch/metrics")"
set_sysctl net.ipv4.conf.in.rp_filter=0

# traffic GATEWAY
traffic() { fib -j nexthops | jq -r --arg gateway "$1" '.[] | select(.gateway == $gateway) | "\(.dev) \(.routes) \(.packets) \(.bytes)"'; }
forwarded() { fib -j show | jq '.[0].forwarded'; }
for pair in "11.0.0.1 203.0.113.10 right 1" "10.0.0.1 192.0.2.10 left 2" "10.2.0.1 192.0.2.12 left 1" \
	"3fff::1 2001:db8::10 left 1" "3ffe::1 2001:db8:e::10 right 1"; do
	read -r address gateway link routes <<<"$pair"
	await "the fast path to $address" takes "to=$address"
	read -r _ _ packets bytes < <(traffic "$gateway")
	PROBE_CPU=0 send "to=$address size="{100,200,300} >/dev/null
	is "nexthops counts for $gateway" "$link $routes $((packets + 3)) $((bytes + 600))" "$(traffic "$gateway")"
done
mapfile -t packets < <(flows 10.1.0.1)
send "${packets[@]}" >/dev/null
read -r _ _ before _ < <(traffic 192.0.2.11)
arrived=$(send "${packets[@]}" | grep -c 'for :11')
is_as "and for each path of a route" "left 1 $((before + arrived))" "$(traffic 192.0.2.11 | cut -d' ' -f1-3)"
is_as "they add up to the table's count" "$(forwarded)" "$(fib -j nexthops | jq 'map(.packets) | add')"
before=$(traffic 192.0.2.10)
must fib load "$scratch/routes"
is_as "and outlast a load" "$before" "$(traffic 192.0.2.10)"
like "--all has every table's" "*\[kernel-7] nexthop via 203.0.113.12 dev right routes 1 packets 0 bytes 0*" "$(fib nexthops --all)"

in_netns "$net-router" stridefib monitor >"$scratch/events" &
monitor=$!
has_event() { grep -q "$1" "$scratch/events"; }
is_listening() { fib route replace blackhole 10.4.0.0/16 metric 9 && fib route del 10.4.0.0/16 metric 9 && has_event ^del; }
await "the monitor" is_listening
must sink ip link set right down
eventually has_event "^nexthop-dead via 203.0.113.11 dev right"
report $? "monitor reports an own nexthop that dies" "$(<"$scratch/events")"
eventually has_event "^nexthop-dead via 2001:db8:e::10 dev right"
report $? "and a followed one" "$(<"$scratch/events")"
like "nexthops marks them" "*via 203.0.113.11 dev right dead linkdown routes 1 *" "$(fib nexthops)"
like "and Prometheus counts their routes" '*dead_routes{table="default",family="inet"} 1*' "$(fib show --prometheus)"
must sink ip link set right up
has_returned() { has_event "^nexthop-alive via 203.0.113.11" && has_event "^nexthop-alive via 2001:db8:e::10"; }
eventually has_returned
report $? "and their return" "$(<"$scratch/events")"
must fib route add 10.6.0.0/16 dev late dead
await "the dead route" has_event "^nexthop-dead dev late"
must router ip link add late up type dummy
eventually has_event "^nexthop-alive dev late"
report $? "also when a device comes that was missing" "$(<"$scratch/events")"
is "but nothing of those that stayed" "" "$(grep 'nexthop-.* dev left' "$scratch/events")"
kill $monitor
wait $monitor 2>/dev/null
must fib route del 10.6.0.0/16

is "a dry run of the file that is loaded prints nothing" "" "$(fib load "$scratch/routes" --dry-run)"
must fib save -o "$scratch/saved"
must fib restore "$scratch/saved"
is "nor after a restore, nor for the saved table" "" "$(fib load "$scratch/routes" --dry-run && fib load "$scratch/saved" --dry-run)"
sed 's/weight 2/weight 3/; /metric 20$/d; /^3fff::\/20 .*::10$/d; s/^unreachable/prohibit/; $a 10.7.0.0/16 via 100.64.0.1' \
	"$scratch/routes" >"$scratch/next"
is "else it prints the changes" "route del 10.0.0.0/8 metric 20
route replace 10.1.0.0/16 nexthop via 192.0.2.10 weight 1 nexthop via 192.0.2.11 weight 3
route replace prohibit 10.5.0.0/16
route add 10.7.0.0/16 via 100.64.0.1 dead
route del 3fff::/20" "$(fib load "$scratch/next" --dry-run | tee "$scratch/changes")"
is "or JSON" "del replace replace add del" "$(fib -j load "$scratch/next" --dry-run | jq -r 'map(.op) | join(" ")')"
must fib batch "$scratch/changes"
batched=$(fib route show)
must fib load "$scratch/next" 2>/dev/null
is_as "which batch turns into what a load gives" "$(fib route show)" "$batched"
must fib load "$scratch/routes"

prefixes() { jq -r '[.[].dst | select(test("^(10|3fff)[.:]"))] | sort | join(" ")'; }
for selector in "-4 via 192.0.2.10" "-4 dev right" "-4 type blackhole" "-6 via 2001:db8:e::11" "-6 dev left root 3fff:1::/32"; do
	read -r family words <<<"$selector"
	# shellcheck disable=SC2086 # words
	ours=$(fib -j "$family" route show $words | prefixes) theirs=$(stock -j "$family" route show $words | prefixes)
	# ip(8) does not look for a gateway among several paths.
	[[ $words != "via 192.0.2.10" ]] || theirs+=" 10.1.0.0/16"
	is_as "route show $selector" "$theirs" "$ours"
done
fails "route change wants a route that exists" 2 "*no route has this prefix*" fib route change 10.9.0.0/16 via 192.0.2.10
fails "route flush wants a selector" 1 "*needs a selector*" fib route flush
for command in "change 10.0.0.0/8 via 192.0.2.11" "flush root 10.4.0.0/15" "flush 3fff::/20 via 2001:db8:e::11"; do
	family=-4 && [[ $command != *:* ]] || family=-6
	# shellcheck disable=SC2086 # words
	must fib route $command && must stock $family route $command
done
same "route change and route flush" "left: *for :11*icmp 1/0*" to={10.0.0.1,10.4.0.1,10.5.0.1,3fff::1,3ffd::1}
is_as "take the same routes as ip(8)" "$(stock -6 -j route show | prefixes)" "$(fib -6 -j route show | prefixes)"
must fib route flush all
is "and none of the kernel's" " 11.0.0.0/8" "$(fib -j route show | prefixes) $(fib route show 11.0.0.0/8 | cut -d' ' -f1)"

is_as "-n enters a namespace" "$(fib route show)" "$(stridefib -n "$net-router" route show)"
fails "that exists" 1 "*no network namespace '../x'*" stridefib -n ../x show

finish
