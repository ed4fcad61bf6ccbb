#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The commands that need the module, as an operator would type them.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
# shellcheck source=selftests/lib/network.sh
source "${0%/*}/../lib/network.sh"
require_module
make_network cli
cd "$scratch" || exit

fails "show before there is a table" 2 "*there is no table 'default'*" fib show
fails "route show, which is a dump" 2 "*there is no table 'default'*" fib route show
fails "attach of a mistyped table" 2 "*there is no table 'egde'*" fib attach --table egde
must fib attach
like "the default table can be attached while empty" "table default: attached to all devices*0 routes*" "$(fib show)"

cat >routes <<END
0.0.0.0/0 via 192.0.2.2 dev left
10.0.0.0/8 via 172.16.0.1 dev left onlink
blackhole 10.0.0.0/9
10.128.0.0/9 via fe80::2 dev right
203.0.113.128/25 dev right
unreachable ::/0
3fff::/20 via 2001:db8:e::2 dev right
prohibit 3fff::1/128
END
sort -R routes >shuffled
must fib load shuffled
is "route show lists what was loaded, in order" "$(<routes)" "$(fib route show)"
is "one family" "$(tail -3 routes)" "$(fib -6 route show)"
is "one prefix" "blackhole 10.0.0.0/9" "$(fib route show 10.0.0.0/9)"
is "a prefix that is not there" "[]" "$(fib route show 10.0.0.0/10 --json)"
is "route get finds the prefix" "3fff::/20 via 2001:db8:e::2 dev right" "$(fib route get 3fff::2)"
is "as JSON" '[{"dst":"10.0.0.0/8","type":"unicast","gateway":"172.16.0.1","dev":"left","flags":["onlink"]}]' \
	"$(fib -j route show 10.0.0.0/8)"
addresses=(1.1.1.1 10.0.0.1 10.200.0.1 203.0.113.200 3fff:: 3fff::1 2001:db8:a::1)
is_as "lookup agrees with lookup --file" "$(stridefib lookup --file routes "${addresses[@]}")" \
	"$(printf '%s\n' "${addresses[@]}" | fib lookup)"

for engine in packed variable fixed onebit; do
	must fib load routes --engine $engine
	is_as "$engine: show gives what plan said" \
		"$(stridefib -j plan routes --engine $engine | sed 's/"tradeoff".*//' | grep -oE '"(engine|routes|levels|units|bytes)":[^,]*' | sort)" \
		"$(fib -j show | grep -oE '"(engine|routes|levels|units|bytes)":[^,]*' | sort)"
done

bad_load() {
	printf '# a comment\n11.0.0.0/8 via 192.0.2.2\n%s\n' "$1" >bad
	fib load bad --force
}
fails "a bad line" 1 "bad:3: '12.0.0.1/8' has host bits set*" bad_load "12.0.0.1/8 via 192.0.2.2"
fails "a link-local gateway alone" 2 "bad:3: a link-local gateway needs a device" bad_load "::/1 via fe80::2"
fails "too large a plan" 1 "*needs * bytes*--levels * would fit" fib load routes --engine fixed --levels 2
is "none of these touched the table" "$(<routes)" "$(fib route show)"

must fib load routes --table spare
fails "a load is judged by its live routes" 1 "*IPv4 would go from 5 live routes to 0*" \
	fib load -4 - --table spare <<<$'12/8 dev eth9\n13/8 via 9.9.9.9 dev in'
fails "and warns of the dead ones" 0 "<stdin>: warning: 2 routes are dead*" \
	fib load -4 - --table spare <<<$'11/8 dev left\n12/8 dev eth9\n13/8 via 9.9.9.9 dev in'
is "which it keeps" $'11.0.0.0/8 dev left\n12.0.0.0/8 dev eth9 dead\n13.0.0.0/8 via 9.9.9.9 dev in dead' \
	"$(fib route show -4 --table spare)"
must fib destroy --table spare

fails "add through an unknown device" 1 "*there is no device 'eth9'" fib route add 12.0.0.0/8 dev eth9
fails "add through a gateway out of reach" 2 "*the gateway is not on a connected network" fib route add 1/8 via 9.9.9.9
fails "add a route that expires" 1 "*expires*" fib route add 3ffe::/16 dev left expires 60
fails "add what is there" 2 "*has a route already" fib route add 10.0.0.0/8 dev left
fails "delete what is not" 2 "*no route has this prefix" fib route del 11.0.0.0/8
fails "delete with another gateway" 2 "*has another next hop or metric" fib route del default via 192.0.2.3
fails "a route through the router itself" 2 "*not another host's address" fib route add 3ffe::/16 via 2001:db8::fffe
fails "a route to loopback" 2 "*loopback" fib route add 11.0.0.0/8 dev lo
must fib route del default via 192.0.2.2
must fib -6 route del default
must fib route replace 10.0.0.0/9 via 203.0.113.3
is "the changes hold" $'1.1.1.1 none\n::2 none\n10.0.0.1 via 203.0.113.3 dev right' "$(fib lookup 1.1.1.1 ::2 10.0.0.1)"
fails "route get with no route" 2 "*no route matches" fib route get 1.1.1.1

name='a "b" \c é'
must fib route add blackhole default --table "$name"
fails "two tables for all devices" 2 "*another table is attached*" fib --table "$name" attach
must fib attach left
fails "attach is all or nothing" 2 "*another table is attached*" fib --table "$name" attach in left
must fib --table "$name" attach right
like "show --all, with names as text" '*"table":"default","all_devices":true,"devices":?"left"?*"table":"a \\"b\\" \\\\c é","all_devices":false,"devices":?"right"?*' \
	"$(fib show --all -j)"
fails "detach from another table's device" 2 "*not attached*" fib detach right
must fib detach left
is "detach from one device" "table default: attached to all devices" "$(fib show | head -1)"

wide="12.0.0.0/8$(printf ' nexthop via fe80::%x dev left weight 9' {1..256})"
must fib load - --table wide <<<"$wide"
is "the widest route comes back whole" "$wide" "$(fib route show --table wide)"
is "and in many answers at once" 300 "$(seq -f 12.0.0.%g 150 | sed p | fib lookup --table wide | grep -c 'fe80::100 dev left weight 9$')"
must fib route replace 12.0.0.0/8 nexthop via 192.0.2.2 nexthop via 203.0.113.2 --table wide
fails "delete with other paths" 2 "*has another next hop or metric" \
	fib route del 12.0.0.0/8 nexthop via 192.0.2.2 nexthop via 203.0.113.3 --table wide
must fib route del 12.0.0.0/8 nexthop via 192.0.2.2 nexthop via 203.0.113.2 --table wide
must fib destroy --table wide

before=$(fib route show)
fails "an empty file is not loaded" 1 "*<stdin> has no route, so the table stays*flush*" fib load - </dev/null
fails "nor comments, even by force" 1 "*has no route*" fib load - --force <<<"# nothing today"
fails "nor a page of errors" 1 "*a web page*" fib load - <<<$'<html>\n<p>Not found</p>'
fails "nor a header alone" 1 "*has no route, so the table stays*" fib load - <<<"prefix,gateway"
fails "nor too few routes" 1 "*1 route, fewer than --min-routes 2*" fib load - --min-routes 2 <<<"blackhole 10/8"
fails "nor a file that lacks a family" 1 "*IPv6 would go from 2 routes to 0*--force, or -4*" fib load - <<<"blackhole 10/8"
fails "either of them" 1 "*IPv4 would go from 4 routes to 0*--force, or -6*" fib load - <<<"blackhole 3fff::/20"
fails "nor one that lacks the family that is asked for" 1 "*has no route for IPv6*" fib load -6 - <<<"blackhole 10/8"
is_as "and the table stays" "$before" "$(fib route show)"

# blocks COUNT: as many IPv4 routes.
blocks() { seq 0 $(($1 - 1)) | awk '{ print "blackhole 16." int($1 / 256) "." $1 % 256 ".0/24" }'; }
# reloaded FROM TO [OPTION...]: the status of a load of TO routes over FROM, and the routes after it.
reloaded() {
	blocks "$1" | fib load - --force --table sized
	blocks "$2" | may_fail fib load - --table sized "${@:3}" 2>said
	echo "$? $(fib route show --table sized | wc -l)"
}
is "a large family does not lose over half" "1 1000" "$(reloaded 1000 499)"
like "and the error has both counts" "*IPv4 would go from 1000 routes to 499*--force" "$(<said)"
is "nor with -4" "1 1001" "$(reloaded 1001 500 -4)"
is "it may lose half" "0 500" "$(reloaded 1000 500)"
is "and a small one more" "0 1" "$(reloaded 999 1)"
is "--force overrides that" "0 1" "$(reloaded 1000 1 --force)"
is "--min-routes takes its place" "0 9" "$(reloaded 1000 9 --min-routes 9)"
is "and holds against --force" "1 1000" "$(reloaded 1000 8 --min-routes 9 --force)"
blocks 3 | stridefib compile - -o small.sfib
fails "a table file is compared too" 1 "*from 1000 routes to 3*" fib load small.sfib --table sized
must fib flush --table "$name"
must fib save --table "$name" -o empty.conf
fails "a saved table that is cut off is not an empty one" 1 "*has no route*" \
	fib load - --partial --table sized < <(head -n -1 empty.conf)
must fib load empty.conf --table sized
is "a saved empty table empties one" "[]" "$(fib route show --table sized --json)"
must fib destroy --table sized

attached() { fib show --all | sed -n '/not attached/d; s/^table \(.*\): attached.*/\1/p'; }
must fib follow all --table kernel
must fib attach --shadow in --table kernel
fails "a bare detach names the tables that stay" 0 "*table '*' is still attached*?*table 'kernel' is still attached*" fib detach
is "which are the others" "$name"$'\nkernel' "$(attached)"
must fib attach
fails "detach --all takes no device" 1 "*give --all or devices*" fib detach --all in
must fib detach --all
is "detach --all leaves none, in either mode" "" "$(attached)"
fails "and then a bare detach has nothing to say" 0 "" fib detach
must fib destroy --table kernel
must fib attach
must fib flush
like "flush keeps the engine and the devices" "*attached to all devices*0 routes, 0 next hops, engine onebit*" "$(fib show)"
fails "an ordinary user's change" 2 "*CAP_NET_ADMIN*" \
	router setpriv --bounding-set=-net_admin --inh-caps=-net_admin stridefib destroy
fails "another namespace has other tables" 2 "*there is no table*" sink stridefib show
must fib destroy
must fib destroy --table "$name"
is "destroy" "[]" "$(fib show --all --json)"

finish
