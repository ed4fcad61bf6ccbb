# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2154,SC2034 # shared with walk_steps.sh and walk_play.sh
#
# The topics of a walk that go beyond plain routing. Each begins with something
# that the first packets meet, so that even a short walk sees it at work.

# Tunnels, segments and IPsec lead from "near" to "far", over the underlay.
declare -A near=([4]=100.65.0.1 [6]=2001:db8:8::1) far=([4]=100.64.0.1 [6]=2001:db8:7::1)
declare -A underlay=([4]=100.64.0.0/24 [6]=2001:db8:7::/48)
declare -A sid=([4]=2001:db8:5::4 [6]=2001:db8:5::6)
declare -A vrf_table=([red]=10 [blue]=11) master
tunnels=(vxlan4 vxlan6 gre4 ip6tnl6 sit4)

change_underlay() {
	pick_gateway
	pick "" "mtu 1300" "mtu 1360" "mtu 1420"
	echo "ip route replace ${underlay[$family]} metric 1 $picked $path"
}

add_tunnel() {
	local ends="local ${near[${1: -1}]} remote ${far[${1: -1}]}"

	case $1 in
	vxlan?)
		# Too narrow for IPv6 until multicast is off, or it would send MLD reports.
		echo "ip link add $1 mtu 1000 type vxlan id ${1: -1} $ends dstport 4789 srcport 4789 4790 df set"
		echo "ip link set $1 arp off multicast off"
		;;
	gre4) echo "ip link add $1 type gre $ends" ;;
	*) echo "ip link add $1 type ${1%?} $ends mode any" ;;
	esac
	echo "ip link set $1 mtu 1440 up"
}

begin_tunnel() {
	local tunnel

	for tunnel in "${tunnels[@]}"; do
		add_tunnel "$tunnel"
	done
	echo "ip route add 10.1.0.0/16 metric 3 dev ip6tnl6"
	echo "ip route add 3fff:1::/32 metric 3 dev vxlan4"
}

pick_tunnel_path() {
	pick "${tunnels[@]}"
	# An IPv6 route of several paths must have gateways.
	if one_in $((family == 4 ? 2 : 4)); then
		path="dev $picked"
	elif ((family == 4)); then
		path="via 100.66.0.1 dev $picked onlink"
	else
		path="via fe80::10 dev $picked"
	fi
}

change_tunnel() {
	local tunnel

	pick "${tunnels[@]}" && tunnel=$picked
	case $((RANDOM % 6)) in
	0) echo "ip link del $tunnel" && add_tunnel "$tunnel" ;;
	1) pick 1280 1380 1440 && echo "ip link set $tunnel mtu $picked" ;;
	2 | 3) change_underlay ;;
	*) pick_word "${prefixes[$family]}" && echo "ip route replace $picked metric 1 dev $tunnel" ;;
	esac
}

change_mtu() {
	local link

	pick in left left right right && link=$picked
	case $((RANDOM % 5)) in
	0) echo "sysctl net.ipv4.ip_forward_use_pmtu=$((RANDOM % 3 > 0))" ;;
	1 | 2)
		pick_word "${hosts[$family]}"
		echo "first too-big=$((1280 + RANDOM % 3 * 50)) from=$picked to=${near[$family]}"
		echo "first to=$picked size=1400 df"
		;;
	*)
		# At 1200 a link loses IPv6.
		if [[ $link == in ]]; then pick 1460 1500; else pick 1200 1290 1380 1500 1500 9000; fi
		echo "ip link set $link mtu $picked"
		echo "restore $link"
		;;
	esac
}

change_dormant() {
	local link

	pick left right && link=$picked
	if [[ ${down[$link]-} ]]; then
		raise_link "$link"
	elif one_in 2; then
		echo sysctl net.ipv{4,6}.conf."$link".ignore_routes_with_linkdown=$((RANDOM % 4 > 0))
		echo "ip link set $link mode dormant state dormant"
	else
		pick default default dormant
		echo "ip link set $link mode $picked state up"
	fi
}

begin_vrf() {
	local vrf

	vrfs=(red blue)
	for vrf in "${vrfs[@]}"; do
		echo "ip link add $vrf up type vrf table ${vrf_table[$vrf]}"
		echo "follow $vrf ${vrf_table[$vrf]}"
		echo "ip route add 0.0.0.0/0 metric 3 table ${vrf_table[$vrf]} via 203.0.113.12 dev right"
		echo "ip route add ::/0 metric 3 table ${vrf_table[$vrf]} via fe80::12 dev right"
	done
	# Until blue's own table is attached, its packets meet the table that follows main.
	echo "attach red"
	echo "sysctl net.vrf.strict_mode=1"
	if has_topic srv6; then
		add_sid 4 "End.DT4 vrftable 11"
		add_sid 6 "End.DT46 vrftable 10"
	fi
}

change_vrf() {
	local link

	((${#vrfs[@]})) || return 0
	one_in 3 && pick {attach,attach,detach}" "{red,blue} && echo "$picked"
	if has_topic tunnel && one_in 5; then
		pick "${tunnels[@]}" && link=$picked
		pick "master "{red,blue} nomaster
		echo "ip link set $link $picked"
		return
	fi
	pick in in left right && link=$picked
	if [[ ${master[$link]-} ]] && ! one_in 4; then
		unset "master[$link]"
		echo "ip link set $link nomaster"
	else
		pick red red blue && master[$link]=$picked
		echo "ip link set $link master $picked"
	fi
	[[ ${down[$link]-} ]] || echo "await carrier $link"
	echo "restore $link"
}

add_sid() { echo "ip route replace ${sid[$1]} encap seg6local action $2 dev core"; }

begin_srv6() {
	add_sid 4 "End.DX4 nh4 203.0.113.11"
	add_sid 6 "End.DT6 table 254"
	echo "ip route add 3fff:1:2::3 metric 3 encap seg6 mode encap segs ${far[6]} dev core"
}

pick_srv6_path() {
	if ((family == 4)); then pick encap; else pick encap inline; fi
	path="encap seg6 mode $picked segs ${far[6]} dev core"
}

change_srv6() {
	local table

	pick 10 11 && table=$picked
	case $((RANDOM % 6)) in
	0) family=6 change_underlay ;;
	1)
		pick_srv6_path
		pick_word "${prefixes[$family]}"
		echo "ip route replace $picked metric 1 $path"
		;;
	2)
		# What is handed to a VRF must not meet main's blackhole.
		add_sid "$family" "End.DT46 vrftable $table"
		pick_word "${prefixes[$family]}"
		echo "ip route replace blackhole $picked metric 1"
		;;
	*)
		if ((family == 4)); then
			pick End.DT{4,46}" vrftable $table" "End.DX4 nh4 "{0.0.0.0,203.0.113.11}
		else
			pick End.DT{6,46}" vrftable $table" "End.DT6 table "{7,254} "End.DX6 nh6 "{::,2001:db8:e::11}
		fi
		add_sid "$family" "$picked"
		;;
	esac
}

begin_flowtable() { echo "flowtable in,left,right"; }

change_flowtable() {
	pick none none in in,left,right
	echo "flowtable $picked"
}

# state FAMILY add|delete
state() {
	local name="src ${near[$1]} dst ${far[$1]} proto esp spi 0x10$1"

	[[ $2 == delete ]] || name+=' mode tunnel flag af-unspec enc cipher_null ""'
	echo "ip xfrm state $2 $name"
}

template() { echo "tmpl src ${near[$1]} dst ${far[$1]} proto esp mode tunnel"; }

begin_ipsec() {
	state 4 add
	state 6 add
	echo "ip xfrm policy add dst 10.3.0.1 dir out $(template 4)"
	echo "ip xfrm policy add dst 3fff:3::1 dir out $(template 6)"
}

change_ipsec() {
	local selector

	# The shortest prefix would take the tunnels' own packets too.
	pick_word "${prefixes[$family]#* }" && selector="dst $picked"
	case $((RANDOM % 8)) in
	0 | 1 | 2) echo "ip xfrm policy flush" ;;
	3) pick add add delete && state "$family" "$picked" ;;
	4)
		pick in.disable_policy {left,right}.disable_xfrm
		echo "sysctl net.ipv$family.conf.$picked=$((RANDOM % 2))"
		;;
	5)
		pick "out action block" "fwd action block" "fwd $(template "$family")"
		echo "ip xfrm policy update $selector dir $picked"
		;;
	*)
		pick "$family" "$family" $((10 - family))
		state "$picked" add
		echo "ip xfrm policy update $selector dir out $(template "$picked")"
		;;
	esac
}
