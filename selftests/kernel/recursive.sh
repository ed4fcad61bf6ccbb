#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Own routes with recursive gateways. The router without the module is given each route
# with the paths of its gateway's, as a routing daemon would give it.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
# shellcheck source=selftests/lib/network.sh
source "${0%/*}/../lib/network.sh"
# shellcheck source=selftests/lib/twins.sh
source "${0%/*}/../lib/twins.sh"
require_module

snmp=()
mapfile -t packets < <(FLOWS=8 flows 10.0.0.1 10.1.0.1 3fff::1)

# igp IPV4-PATHS IPV6-PATHS: the kernel's routes to the far gateways.
igp() {
	configure <<-END
		route replace 172.16.0.0/16 $1
		route replace 3fff:f::/32 $2
	END
	net=$kernel must router ip -batch - <<-END
		route replace 10.0.0.0/16 $1
		route replace 10.1.0.0/16 ${2//via /via inet6 }
		route replace 3fff::/32 $2
	END
	fib show >/dev/null
}

make_twins
configure <<END
$(neighbour_commands left && neighbour_commands right)
route add 10.0.0.0/8 via 203.0.113.12
route add 3fff::/24 via 2001:db8:e::12
END
configure <<<"route add unreachable 3fff:f::/32"
must fib follow
must fib attach

fails "a gateway with no route is refused" 2 "*no route by which to forward to the gateway" \
	fib route add 10.0.0.0/16 via 172.16.0.1 recursive
fails "and so is the router's own" 2 "*no route by which*" fib route add 10.0.0.0/16 via 192.0.2.254 recursive
fails "and a device beside it" 1 "*'recursive' needs a gateway, and takes no device" \
	fib route add 10.0.0.0/16 via 172.16.0.1 dev left recursive
routes=$'10.0.0.0/16 via 172.16.0.1 recursive\n10.1.0.0/16 via 3fff:f::1 recursive\n3fff::/32 via 3fff:f::1 recursive'
must fib load - <<<"$routes" 2>/dev/null
is "loaded, such routes are dead" 3 "$(fib route show | grep -c 'recursive dead')"
same "and are passed over" "right: *for :12*" "${packets[@]}"

igp "via 192.0.2.10" "via 2001:db8::10"
by forwarded "a route to the gateway brings them to life" "left: *for :10*" "${packets[@]}"
like "the router's own lookups agree" "10.0.0.1 via 192.0.2.10 dev left *" "$(router ip route get 10.0.0.1)"
like "nexthops names the gateways that they use" "*192.0.2.10 dev left*" "$(fib nexthops)"
igp "via 203.0.113.11" "via fe80::11 dev right"
by forwarded "they follow its change" "right: *for :11*" "${packets[@]}"
igp "nexthop via 192.0.2.10 nexthop via 203.0.113.11 weight 3" \
	"nexthop via 2001:db8::10 nexthop via 2001:db8:e::11 weight 3"
if kernel_is_from 6.11; then
	by forwarded "and its paths and weights" "@(*left*right*|*right*left*)" "${packets[@]}"
else
	like "and its paths" "@(*left*right*|*right*left*)" "$(FLOWS=40 flows 10.0.0.1 | xargs -d '\n' in_netns "$net-sink" probe)"
fi

set_sysctl net.ipv{4,6}.conf.all.ignore_routes_with_linkdown=1
each must sink ip link set right down
each await_carrier_loss right
fib show >/dev/null
by forwarded "a path that loses its carrier is left" "!(*right*)" "${packets[@]}"
each must sink ip link set right up
each await_link right
configure < <(neighbour_commands right)

configure <<END
nexthop add id 1 via 192.0.2.11 dev left
nexthop add id 2 via 2001:db8::11 dev left
nexthop add id 3 group 1
nexthop add id 4 group 2
END
net=$kernel must router ip route del 10.1.0.0/16
igp "nhid 3" "nhid 4"
by forwarded "a route by a nexthop group" "left: *for :11*" "${packets[@]}"
configure <<<$'nexthop replace id 1 via 203.0.113.10 dev right\nnexthop replace id 2 via 2001:db8:e::10 dev right'
fib show >/dev/null
by forwarded "whose members are replaced" "right: *for :10*" "${packets[@]}"

printf 'route replace blackhole %s\n' 172.16.0.0/16 3fff:f::/32 | configure
printf 'route replace blackhole %s\n' 10.{0,1}.0.0/16 3fff::/32 | net=$kernel must router ip -batch -
fib show >/dev/null
by dropped "a gateway in a blackhole makes blackholes" "" "${packets[@]}"
printf 'route replace unreachable %s\n' 172.16.0.0/16 3fff:f::/32 | configure
printf 'route del %s\n' 10.{0,1}.0.0/16 3fff::/32 | net=$kernel must router ip -batch -
fib show >/dev/null
same "one that is unreachable makes them dead" "right: *for :12*" "${packets[@]}"

must fib route replace 10.0.0.0/16 recursive nexthop via 192.0.2.10 nexthop via 172.16.0.1 dead
net=$kernel must router ip route add 10.0.0.0/16 via 192.0.2.10
by forwarded "a gateway on a link needs no other route" "left: *for :10" to=10.0.0.1

listed=$(fib route show)
must fib save -o "$scratch/saved"
must stridefib compile - -o "$scratch/compiled" <<<"$routes"
is "a table file keeps the word" "$routes" "$(stridefib convert "$scratch/compiled")"
is "and JSON" "$routes" "$(stridefib -j convert "$scratch/compiled" | stridefib convert -)"
must fib destroy
must fib restore "$scratch/saved" 2>/dev/null
is_as "and a saved table" "$listed" "$(fib route show)"
must fib destroy

configure <<END
link add red up type vrf table 10
link set in master red
link set left master red
neighbour replace 192.0.2.11 lladdr 02:00:00:00:00:11 dev left
route add 172.16.0.0/16 via 192.0.2.11 vrf red
END
net=$kernel must router ip route add 10.0.0.0/16 via 192.0.2.11 vrf red
must fib load - <<<"10.0.0.0/16 via 172.16.0.1 recursive" 2>/dev/null
must fib attach red
by forwarded "in a VRF its table resolves them" "left: *for :11" to=10.0.0.1

finish
