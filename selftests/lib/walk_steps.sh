# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2154 # network.sh and walk.sh set them
#
# Writes a walk, in the words of walk_play.sh. It never looks at a router, so the
# seed alone decides it. Many of its commands will be refused.
#
# A topic has change_TOPIC, and may have begin_TOPIC. Those that go beyond plain
# routing are in walk_topics.sh.

declare -A prefixes=(
	[4]="0.0.0.0/0 10.0.0.0/8 10.1.0.0/16 10.1.2.0/24 10.1.2.3/32 10.2.0.0/15 172.16.0.0/12"
	[6]="::/0 3fff::/20 3fff:1::/32 3fff:1:2::/48 3fff:1:2::3/128 3fff:2::/31"
)
declare -A hosts=([4]="10.0.0.1 10.1.0.1 10.1.2.1 10.1.2.3 10.3.0.1 11.0.0.1"
	[6]="3fff::1 3fff:1::1 3fff:1:2::1 3fff:1:2::3 3fff:3::1 3ffe::1")
declare -A sources=([4]="198.51.100.2 172.16.0.9" [6]="2001:db8:f::2 2001:db8:f::3")
declare -A down
engines=(packed variable fixed onebit)
steps_per_mode=4
table_turns=(all all each all) steps_per_tables=6
# A VRF brings a rule, and the kernel has a shorter way while it has never had one.
first_step_with_vrfs=3

# These leave their result in a variable, as a subshell would reseed RANDOM.
pick() { picked=${*:RANDOM % $# + 1:1}; }
# shellcheck disable=SC2086 # words
pick_word() { pick $1; }
one_in() { ((RANDOM % $1 == 0)); }
pick_family() { family=$((4 + RANDOM % 2 * 2)); }
has_topic() { [[ " ${topics[*]} " == *" $1 "* ]]; }

pick_gateway() {
	local link host=$((10 + RANDOM % 3))

	pick left right && link=$picked
	if one_in 4; then
		path="via inet6 fe80::$host dev $link"
	elif ((family == 4)); then
		path="via ${subnet4[$link]}.$host dev $link"
	else
		path="via ${subnet6[$link]}::$host dev $link"
	fi
}

pick_path() {
	if has_topic tunnel && one_in 5; then
		pick_tunnel_path
	elif has_topic srv6 && one_in 16; then
		pick_srv6_path
	else
		pick_gateway
	fi
}

# Objects 41 to 44 and 61 to 64 are plain, by family; 45, 46, 65 and 66 are groups.
change_nexthop() {
	local id=$family$((1 + RANDOM % 6))

	if one_in 6; then
		echo "ip nexthop del id $id"
	elif ((id % 10 > 4)); then
		echo "ip nexthop replace id $id group $family$((1 + RANDOM % 2)),$((1 + RANDOM % 3))/$family$((3 + RANDOM % 2))"
	elif one_in 12; then
		echo "ip -$family nexthop replace id $id blackhole"
	else
		pick_path
		[[ $path == *via* ]] && echo "ip nexthop replace id $id ${path/inet6 /}" ||
			echo "ip -$family nexthop replace id $id $path"
	fi
}

change_route() {
	local verb what='' type='' key

	pick add append prepend replace replace del del && verb=$picked
	pick_word "${prefixes[$family]}" && key=$picked
	pick 1 1 2 3 && key+=" metric $picked"
	if one_in 6; then
		key+=" table 7"
	elif ((${#vrfs[@]})) && one_in $((${#master[@]} ? 2 : 5)); then
		pick "${vrfs[@]}" "${master[@]}" && key+=" table ${vrf_table[$picked]}"
	fi
	one_in 14 && { ((family == 4)) && key+=" tos 0x10" || key+=" from 2001:db8:f::3"; }
	one_in 8 && pick "mtu 1300" "mtu 1300" "mtu 1450" "mtu lock 1350" && what=$picked

	case $((RANDOM % 10)) in
	0) pick blackhole blackhole unreachable prohibit throw && type=$picked what= ;;
	1 | 2) what+=" nhid $family$((1 + RANDOM % 6))" ;;
	3 | 4 | 5)
		for _ in 1 2 3; do
			pick_path
			what+=" nexthop $path weight $((1 + RANDOM % 3))"
		done
		;;
	6) pick left right && what+=" dev $picked" ;;
	*) pick_path && what+=" $path" ;;
	esac
	[[ $verb == del ]] && ! one_in 3 && type='' what=
	echo "ip route $verb ${type:+$type }$key ${what# }"
}

change_rule() {
	local selector priority

	pick 100 200 300 1100 40000 && priority=$picked
	echo "ip -$family rule del pref $priority"
	one_in 3 && return
	pick_word "${prefixes[$family]}"
	pick "to $picked" "not to $picked" "from ${sources[$family]#* }" "iif in" "iif left" \
		"iif red" "tos 0x10" "ipproto udp sport 4001" "from all" "from all" && selector=$picked
	pick "lookup "{7,7,7,8,10,main} "lookup "{7,main}" suppress_"{"prefixlength "{0,16},"ifgroup 5"} \
		blackhole prohibit "goto "{300,32766} nop
	echo "ip -$family rule add pref $priority $selector $picked"
}

change_address() {
	local link

	pick left right && link=$picked
	pick_word "${hosts[$family]}"
	case $((RANDOM % 5)) in
	0) echo "ip address add $picked dev lo" ;;
	1 | 2) echo "ip address flush dev lo scope global" ;;
	3) echo "ip -$family address flush dev $link scope global" && echo "restore $link" ;;
	4) ((family == 4)) && echo "ip address add $picked/23 dev $link" || echo "ip address add $picked/47 dev $link nodad" ;;
	esac
}

raise_link() {
	echo "${down[$1]} link set $1 up"
	echo "await carrier $1"
	echo "restore $1"
	unset "down[$1]"
}

change_link() {
	local link

	pick left right && link=$picked
	case ${down[$link]-$((RANDOM % 3))} in
	0) down[$link]=ip && echo "ip link set $link down" ;;
	1) down[$link]=sink && echo "sink link set $link down" && echo "await no-carrier $link" ;;
	2) echo sysctl net.ipv{4,6}.conf."$link".ignore_routes_with_linkdown=$((RANDOM % 2)) ;;
	*) raise_link "$link" ;;
	esac
}

change_sysctl() {
	pick net.ipv4.conf.in.rp_filter=$((RANDOM % 3)) net.ipv4.nexthop_compat_mode=$((RANDOM % 2)) \
		"net.ipv$family.fib_multipath_hash_policy=$((RANDOM % 3))" net.ipv6.route.skip_notify_on_dev_down=$((RANDOM % 2))
	echo "sysctl $picked"
}

write_changes() {
	local link

	# Else half of the links would be down at any time, with all that rests on them.
	for link in left right; do
		[[ ${down[$link]-} ]] && one_in 4 && raise_link "$link"
	done
	for _ in 1 2; do
		pick_family
		pick "${topics[@]}"
		"change_$picked"
		[[ ! $own ]] || echo own-again
	done
	for _ in 1 2 3 4 5 6; do
		pick_family
		pick change_{route,route,route,nexthop}
		[[ $picked == change_route && $own ]] && ((RANDOM % 100 < own_share)) && picked=change_own_route
		"$picked"
	done
	[[ ! $own ]] || echo own-again
}

write_beginning() {
	local topic id

	for id in {4,6}{1,2,3,4}; do
		family=${id:0:1} && pick_gateway
		echo "ip nexthop add id $id ${path/inet6 /}"
	done
	echo "ip route add 10.0.0.0/8 metric 3 via 192.0.2.10"
	echo "ip route add 3fff::/20 metric 3 via 2001:db8::10"
	for topic in tunnel srv6 flowtable ipsec; do
		! has_topic $topic || "begin_$topic"
	done
}

# write_walk SEED STEPS. A longer walk begins with the shorter.
write_walk() {
	local step family path picked vrfs=()

	RANDOM=$1 down=() master=()
	[[ ! $own ]] || begin_own
	for ((step = 0; step < $2; step++)); do
		((step % steps_per_mode)) || echo "mode ${modes[step / steps_per_mode % ${#modes[@]}]}"
		((step % steps_per_tables)) || echo "tables ${table_turns[step / steps_per_tables % ${#table_turns[@]}]}"
		((step % 2)) || echo "engine ${engines[(step / 2 + step / 8) % 4]}"
		((step == first_step_with_vrfs)) && has_topic vrf && begin_vrf
		if ((step)); then write_changes; else write_beginning; fi
		echo "compare $step"
	done
}
