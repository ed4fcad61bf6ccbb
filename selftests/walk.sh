#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A seeded random walk of ip(8) commands on two routers, of which one follows.
# After each step the same packets must leave both in the same way.
# STRIDEFIB_SEED picks the walk, and STRIDEFIB_EFFORT its length.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/lib/tap.sh"
# shellcheck source=selftests/lib/network.sh
source "${0%/*}/lib/network.sh"
# shellcheck source=selftests/lib/twins.sh
source "${0%/*}/lib/twins.sh"
require_module

steps=$(effort 40)
RANDOM=${STRIDEFIB_SEED-1}
declare -A prefixes=(
	[4]="0.0.0.0/0 10.0.0.0/8 10.1.0.0/16 10.1.2.0/24 10.1.2.3/32 10.2.0.0/15 172.16.0.0/12"
	[6]="::/0 3fff::/20 3fff:1::/32 3fff:1:2::/48 3fff:1:2::3/128 3fff:2::/31"
)
declare -A hosts=([4]="10.0.0.1 10.1.0.1 10.1.2.1 10.1.2.3 10.3.0.1 11.0.0.1"
	[6]="3fff::1 3fff:1::1 3fff:1:2::1 3fff:1:2::3 3fff:3::1 3ffe::1")
declare -A sources=([4]="198.51.100.2 172.16.0.9" [6]="2001:db8:f::2 2001:db8:f::3")

# These leave their result in a variable, as a subshell would reseed RANDOM.
pick() { picked=${*:RANDOM % $# + 1:1}; }
# shellcheck disable=SC2086 # words
pick_word() { pick $1; }
one_in() { ((RANDOM % $1 == 0)); }

pick_path() {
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

# Objects 41 to 44 and 61 to 64 are plain, by family; 45, 46, 65 and 66 are groups.
change_nexthop() {
	local id=$family$((1 + RANDOM % 6))

	if one_in 6; then
		echo "nexthop del id $id"
	elif ((id % 10 > 4)); then
		echo "nexthop replace id $id group $family$((1 + RANDOM % 2)),$((1 + RANDOM % 3))/$family$((3 + RANDOM % 2))"
	elif one_in 12; then
		echo "-$family nexthop replace id $id blackhole"
	else
		pick_path
		echo "nexthop replace id $id ${path/inet6 /}"
	fi
}

change_route() {
	local verb what='' type='' key

	pick add append prepend replace replace del del && verb=$picked
	pick_word "${prefixes[$family]}" && key=$picked
	pick 1 1 2 3 && key+=" metric $picked"
	one_in 6 && key+=" table 7"
	one_in 14 && { ((family == 4)) && key+=" tos 0x10" || key+=" from 2001:db8:f::3"; }
	one_in 8 && what="mtu 1300"

	case $((RANDOM % 10)) in
	0) pick blackhole unreachable prohibit throw && type=$picked what= ;;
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
	echo "-$family route $verb $type $key $what"
}

change_rule() {
	local selector priority

	pick 100 200 300 40000 && priority=$picked
	echo "-$family rule del pref $priority"
	one_in 2 && return
	pick_word "${prefixes[$family]}"
	pick "to $picked" "not to $picked" "from ${sources[$family]#* }" "iif in" "iif left" \
		"tos 0x10" "ipproto udp sport 4001" && selector=$picked
	pick "lookup 7" "lookup 7" "lookup main" "lookup main suppress_prefixlength 16" \
		blackhole "goto 32766" nop
	echo "-$family rule add pref $priority $selector $picked"
}

restore() {
	address_commands "$1" 254 fffe
	neighbour_commands "$1"
	for host in ${hosts[4]} ${hosts[6]}; do
		echo "neighbour replace $host lladdr 02:00:00:00:00:99 dev $1"
	done
}

change_address() {
	local link

	pick left right && link=$picked
	pick_word "${hosts[$family]}"
	case $((RANDOM % 5)) in
	0) echo "address add $picked dev lo" ;;
	1 | 2) echo "address flush dev lo scope global" ;;
	3) echo "-$family address flush dev $link scope global" && restore "$link" ;;
	4) ((family == 4)) && echo "address add $picked/23 dev $link" || echo "address add $picked/47 dev $link nodad" ;;
	esac
}

# ip -batch takes the family only on its command line.
run_commands() {
	local family

	for family in 4 6; do
		sed -n "s/^-$family //p" "$scratch/step" >"$scratch/step$family"
	done
	grep -v '^-' "$scratch/step" >"$scratch/step0"
	for family in 4 6 0; do
		[[ ! -s $scratch/step$family ]] ||
			each router ip "-${family/0/force}" -force -batch "$scratch/step$family" &>/dev/null
	done
}

declare -A down=()
change_link() {
	local link

	pick left right && link=$picked
	case ${down[$link]-$((RANDOM % 4))} in
	0) down[$link]=router && both ip link set "$link" down ;;
	1) down[$link]=sink && each sink ip link set "$link" down && each await_carrier_loss "$link" ;;
	2) pick 1290 1500 && both ip link set "$link" mtu "$picked" ;;
	3) pick 0 1 && set_sysctl net.ipv{4,6}.conf."$link".ignore_routes_with_linkdown="$picked" ;;
	*)
		each "${down[$link]}" ip link set "$link" up
		unset "down[$link]"
		each await_link "$link"
		restore "$link"
		;;
	esac
	echo "# $link: ${down[$link]-up}"
}

change_sysctl() {
	pick net.ipv4.conf.in.rp_filter=$((RANDOM % 3)) net.ipv4.nexthop_compat_mode=$((RANDOM % 2)) \
		"net.ipv$family.fib_multipath_hash_policy=$((RANDOM % 3))" net.ipv6.route.skip_notify_on_dev_down=$((RANDOM % 2))
	set_sysctl "$picked"
	echo "# $picked"
}

take_step() {
	family=$((4 + RANDOM % 2 * 2))
	pick change_{rule,address,link,link,sysctl} : : : :
	"$picked"
	for _ in 1 2 3 4 5 6; do
		family=$((4 + RANDOM % 2 * 2))
		pick change_{route,route,route,nexthop}
		"$picked"
	done
}

packets=()
for family in 4 6; do
	for host in ${hosts[$family]}; do
		for source in ${sources[$family]}; do
			packets+=("to=$host from=$source "{sport=4001,sport=4002,tos=16,"size=1400 df"})
		done
	done
done

# Other ICMP errors have limits on their rate that no sysctl of ours lifts.
observe() { send "$@" 2>&1 | grep -E 'udp|mtu'; }

make_twins
configure < <(restore left && restore right && echo "route add 172.16.0.0/16 via 198.51.100.2")
must fib follow
must fib attach
engines=(packed variable fixed onebit)

for ((step = 0, frames = 0; step < steps; step++)); do
	((step % 2)) || must fib optimize --engine "${engines[step / 2 % 4]}"
	take_step >"$scratch/step"
	run_commands
	compare "${packets[@]}"
	[[ $ours == "$theirs" ]] || break
	lines=${theirs//[!$'\n']/}
	frames=$((frames + ${#lines}))
done
((step == steps))
report $? "$steps steps from seed ${STRIDEFIB_SEED-1} show no difference" "at step $step:" "$(<"$scratch/step")" \
	"$(diff <(echo "$theirs") <(echo "$ours"))" "$(router ip route show table all)" "$(router ip rule)" \
	"$(router ip -6 rule)" "$(router ip nexthop)" "$(fib route show)"

forwarded=$(counter forwarded)
((frames > 10 * step && 4 * forwarded > frames))
report $? "the module forwarded a fair share: $forwarded packets, $frames lines compared" "$(fib show)"
like "and never had to start over" "*in step*, 0 rebuilds*" "$(fib show)"

finish
