# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2154,SC2034 # shared with walk_steps.sh and walk_play.sh
#
# A walk in which a share of main's routes are the module's own. It has two more lines:
#
#   own PREFIX METRIC [ROUTE]      replace that route, or without ROUTE delete it
#   own-again                      give the stock router those that it has lost
#
# The kernel deletes a route with its device or nexthop, where the module keeps it.

declare -A own_routes own_written

begin_own() { own_written=() own_share=$((25 + RANDOM % 70)); }
forget_own() { own_routes=() own_changes='' stock_changes=''; }

# Whether a gateway is in reach depends on the rules when its route is added, which is
# not at the same moment on the twins. So in a walk with rules they are all "onlink".
pick_own_gateway() {
	local host=$((10 + $2 % 3))

	if ((is_link_local)); then
		path="via inet6 fe80::$host dev $1"
	elif ((family == 4)); then
		path="via ${subnet4[$1]}.$host dev $1"
	else
		path="via ${subnet6[$1]}::$host dev $1"
	fi
	if ((!is_link_local)) && { has_topic rule || has_topic vrf; }; then
		path+=" onlink"
	fi
}

# The paths are alike, as the stock router takes no route with a path that is down.
pick_own_route() {
	local link mtu='' i is_link_local=$((RANDOM % 4 == 0))

	pick left right && link=$picked
	one_in 8 && pick "mtu 1300" "mtu 1450" "mtu lock 1350" && mtu=" $picked"
	case $((RANDOM % 10)) in
	0) pick blackhole blackhole unreachable prohibit throw && route="$picked $1" ;;
	1 | 2) route="$1$mtu nhid $family$((1 + RANDOM % 6))" ;;
	3 | 4)
		route=$1$mtu
		for i in 0 1 2; do
			pick_own_gateway "$link" $i
			route+=" nexthop $path weight $((1 + RANDOM % 3))"
		done
		;;
	5)
		! has_topic tunnel || pick "$link" "${tunnels[@]}"
		has_topic tunnel && link=$picked
		route="$1$mtu dev $link"
		;;
	*) pick_own_gateway "$link" $RANDOM && route="$1$mtu $path" ;;
	esac
}

# The kernel's routes have metrics of whole hundreds, so none is tied with these.
change_own_route() {
	local all index metric key route

	read -ra all <<<"${prefixes[$family]}"
	index=$((RANDOM % ${#all[@]}))
	metric=$((RANDOM % 4 * 100 + 40 + index)) key="${all[index]} $metric"
	if [[ ${own_written[$key]-} ]] && one_in 2; then
		echo "own $key"
		unset "own_written[$key]"
		return
	fi
	pick_own_route "${all[index]} metric $metric"
	[[ ${own_written[$key]-} == "$route" ]] || echo "own $key $route"
	own_written[$key]=$route
}

# Leaves out what forwarding.md lists as different: routes for one TOS or source, which
# own.sh has, and SRv6's lookup in main, which passes no rule. Nor does it have dormant
# links: IPv6 uses a route there only if it was added after the link's last event, and
# the twins' routes come back at different moments.
#
# IPv6 routes that share a nexthop object get the MTU and length of whichever was used
# first. So none has an MTU, or is short enough for a rule to suppress. Behind a
# dead route the kernel takes a blackhole object whatever its metric, and it keeps an
# object whose link has lost IPv6, where an own route is dead. SRv6 gets an end of its
# own, or ip6tnl would pass its errors on, by a lookup that takes links that are down.
adapt_walk() {
	sed -E '/^ip route .* (tos 0x10|from)/d; /mode dormant/d; s/End.DT6 table 254/End.DT6 table 7/
		/^ip route /{ / (100.64.0.0|2001:db8:7::).[24]/!s/ metric [1-9]/&00/ }; s/(segs [^ ]*::)1/\12/g
		s/ mtu (lock )?[0-9]+ nhid 6/ nhid 6/; \| ::/0 |s/ nhid 6(.)/ via fe80::10 dev left/
		/^ip -6 nexthop .* blackhole/d; s/^ip link set (.*) mtu 1200/ip -6 nexthop flush dev \1\n&/'
}

play_own() {
	local key="$1 $2"

	if (($# > 2)); then
		own_changes+="route replace ${*:3} dead"$'\n'
		[[ ${own_routes[$key]-} ]] && stock_changes+="route del $1 metric $2"$'\n'
		own_routes[$key]=${*:3}
	else
		own_changes+="route del $1 metric $2"$'\n'
		stock_changes+="route del $1 metric $2"$'\n'
		unset "own_routes[$key]"
	fi
}

# "show" waits until the module has put its nexthops back.
play_own_again() {
	local route

	# A batch ends the dsts of both families, so the twin's must end too.
	[[ ! $own_changes ]] || stock_changes+=$'route add throw 198.18.0.0\nroute del throw 198.18.0.0\n'
	# SRv6 keeps its last dst whatever the next packet's rules say, and so must begin anew on both.
	! has_topic srv6 || printf "route %s unreachable ${underlay[6]} metric 99\n" add del | configure
	for route in "${own_routes[@]}"; do
		stock_changes+="route add $route"$'\n'
	done
	net=$kernel may_fail router ip -force -batch - <<<"$stock_changes" &>/dev/null &
	[[ ! $own_changes ]] || must fib batch - <<<"$own_changes" >/dev/null
	must fib show >/dev/null
	wait $!
	own_changes='' stock_changes=
}

# The router answers the first of these, and sends an error for the second.
own_packets() {
	local host

	for host in ${hosts[4]}; do
		printf '%s\n' "from=$host to="{"198.51.100.254 icmp=8","172.16.0.9 ttl=1"}
	done
	for host in ${hosts[6]}; do
		printf '%s\n' "from=$host to="{"2001:db8:f::fffe icmp=128","2001:db8:f::3 ttl=1"}
	done
}

# IPv6 also names the table and protocol of the nexthop's route. Under a nexthop object
# it gives the metric of whichever route was used first.
own_lookups() {
	# shellcheck disable=SC2086 # words
	printf 'route get %s\n' ${hosts[4]} ${hosts[6]} |
		may_fail router taskset -c "$PROBE_CPU" ip -force -batch - 2>&1 | sed -E 's/ (table|proto|metric|expires) [^ ]*//g'
}
