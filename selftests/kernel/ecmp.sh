#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Two routers that follow, behind one ECMP route of the router of lib/network.sh:
#
#                          left +---+ by-left
#               in +------+-----+   +----------
#   sink ----------+router|     +---+            sink
#                  +------+-----+   +----------
#                         right +---+ by-right

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
# shellcheck source=selftests/lib/network.sh
source "${0%/*}/../lib/network.sh"
require_module

export PROBE_CPU=0
make_network ecmp
front=$net
for link in left right; do
	must ip netns add "$front-$link-router"
	cleanups+=("remove_network $front-$link")
	must sink ip link set $link netns "$front-$link-router"
	net=$front-$link
	must router sysctl -qw "${quiet_sysctls[@]}" net.ipv4.ip_forward=1 net.ipv6.conf.all.forwarding=1
	must router ip -batch - <<-END
		link set $link up
		$(address_commands $link 2 2)
		link add out up type veth peer name by-$link netns $front-sink
		neighbour add fe80::10 lladdr 02:00:00:00:00:10 dev out
	END
	net=$front
	must sink ip link set by-$link up
	net=$front-$link await_link out
	net=$front-$link must router ip -batch - <<-END
		neighbour replace fe80::10 lladdr 02:00:00:00:00:10 dev out
		route add 10.0.0.0/8 via inet6 fe80::10 dev out
		route add 3fff::/20 via fe80::10 dev out
	END
	net=$front-$link must fib follow
	net=$front-$link must fib attach
done
await_links

must router sysctl -qw net.ipv{4,6}.{fib_multipath_hash_policy=1,conf.all.ignore_routes_with_linkdown=1}
must fib load - <<END
10.0.0.0/8 nexthop via 192.0.2.2 nexthop via 203.0.113.2
3fff::/20 nexthop via 2001:db8::2 nexthop via 2001:db8:e::2
END
must fib attach

mapfile -t flows < <(flows 10.0.0.{1,2} 3fff::{1,2})
paths() { send "${flows[@]}" | awk '$5 == "udp" { print $1 }'; }
first=$(paths)
left=$(grep -c by-left <<<"$first")
right=$(grep -c by-right <<<"$first")
((left + right == 96 && left > 20 && right > 20))
report $? "the two share the flows" "$left and $right of 96"

before=$(net=$front-left counter forwarded)
is_as "each flow keeps its path" "$first" "$(paths)"
is_as "and is forwarded there by the module" "$left" $(($(net=$front-left counter forwarded) - before))

net=$front-left must router ip link set left down
await_carrier_loss left
is "when one fails the other carries all" 96 "$(paths | grep -c by-right)"
net=$front-left must router ip -batch <(echo "link set left up" && address_commands left 2 2)
await_links
is_as "and when it is back the flows return" "$first" "$(paths)"

finish
