# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2154 # the other libraries set them
#
# Plays a walk on twin routers. Its lines are:
#
#   ip [-4|-6] COMMAND             on both routers
#   sysctl SETTING...              likewise
#   sink COMMAND                   ip(8) in both sinks
#   restore LINK                   give it its addresses and neighbours again
#   await carrier|no-carrier LINK
#   first PACKET                   for the next comparison to begin with; see probe.c
#   flowtable DEVICE,...|none
#   mode real|shadow|stock         how the module's tables are attached, if at all
#   tables all|each                whether the first of those follows all, or main
#   follow VRF TABLE               one more, which is attached only for "each"
#   attach|detach VRF
#   engine NAME
#   compare STEP                   send all the packets
#
# and those of walk_own.sh.

export PROBE_VERBOSE=1
declare -A seen=()

# Nothing may expire or be limited in rate: the twins would not meet it at once.
timeless_sysctls=(
	net.ipv{4,6}.route.mtu_expires=86400 net.ipv6.route.gc_{interval=86400,thresh=1000000}
	net.ipv6.icmp.ratemask=255
)
timeless_flows=(net.netfilter.nf_{flowtable,conntrack}_udp_timeout=86400)

# IPv4's redirects and its errors for routes have limits that no sysctl of ours lifts.
# They are dropped where they are made, since a tunnel would hide what they are.
drop_limited_errors() {
	must router nft -f - <<-END
		table ip limited {
			chain made {
				type filter hook output priority 0
				icmp type redirect drop
				icmp type destination-unreachable icmp code { 0, 1, 13 } drop
			}
		}
	END
}

# Every neighbour is made up, so nothing waits for one and the sink never answers.
restore_commands() {
	local host

	address_commands "$1" 254 fffe
	neighbour_commands "$1"
	for host in ${hosts[4]} ${hosts[6]} ${sources[4]} ${sources[6]} "${far[@]}" "${sid[@]}"; do
		echo "neighbour replace $host lladdr 02:00:00:00:00:99 dev $1"
	done
	[[ $1 != in ]] || echo "route replace 172.16.0.0/16 via 198.51.100.2"
}

# The kernel takes up to a second over a carrier unless the ends differ in their index.
renumber_links() {
	must router ip -batch <(
		printf 'link del %s\n' in left right
		link_commands router | awk '$2 == "add" { $3 = $3 " index " 100 * NR } { print }'
	)
	must sink ip -batch <(link_commands sink)
}

make_walk_twins() {
	local link family table

	make_twins "$1-"
	each renumber_links
	each await_links
	set_sysctl "${timeless_sysctls[@]}"
	each drop_limited_errors
	configure < <(
		echo "link add core up type dummy"
		echo "link set left group 5"
		for link in in left right; do
			restore_commands $link
		done
		for family in 4 6; do
			echo "address add ${near[$family]} dev core"
			# So that no tunnel runs through itself, or through another.
			for table in main 7 "${vrf_table[@]}"; do
				echo "route add unreachable ${underlay[$family]} metric 9 table $table"
			done
		done
		echo "route add ${underlay[4]} metric 1 mtu 1360 via 203.0.113.10"
		echo "route add ${underlay[6]} metric 1 mtu 1360 via 2001:db8:e::10"
	)
	must fib follow
}

# Of two large packets the first teaches a path MTU, and the second meets it.
steady_packets() {
	local family host source

	for family in 4 6; do
		for host in ${hosts[$family]}; do
			for source in ${sources[$family]}; do
				printf '%s\n' "to=$host from=$source "{sport=4001,sport=4002,tos=16,"size=1400 df"}
			done
			((family == 6)) || echo "to=$host size=1460"
			echo "to=$host outer-to=${sid[$family]}"
			# Behind a dead route, the kernel's IPv6 prefers one back into the tunnel.
			[[ $own && $family == 6 ]] || echo "to=$host outer-to=${near[$((10 - family))]} outer-from=${far[$((10 - family))]}"
		done
	done
}

# A flow's second packet offloads it, and the third shows that: see flowtable_rules.
# Each step has new flows, as the kernel takes its time to replace a stale one. One
# more packet of the last step's must go the new way, fast or not. But the stock kernel
# keeps an IPv6 flow when another table changes, where a change of own routes ends all.
flow_packets() {
	local host

	for host in ${hosts[4]} ${hosts[6]}; do
		[[ $own ]] || echo "to=$host sport=$((10000 + $1 - 1))"
		printf '%s\n' "to=$host sport=$((10000 + $1))"{,," size=200"}
	done
}

# Packets of 200 bytes leave with a TOS of 32 unless they were offloaded.
flowtable_rules() {
	echo "table inet walk; delete table inet walk"
	[[ $1 == none ]] || cat <<-END
		table inet walk {
			flowtable fast { hook ingress priority 0; devices = { "${1//,/\", \"}" }; }
			chain through {
				type filter hook forward priority 0
				udp sport >= 9999 flow add @fast
				ip length 200 ip dscp set cs1
				ip6 length 160 ip6 dscp set cs1
			}
		}
	END
}

# IPv6's redirects are limited in rate too.
observe() {
	send <"$scratch/packets" 2>&1 | grep -v ' icmp 137/0 '
	[[ ! $own ]] || own_lookups
}

# alike COMMAND...: it may be refused, if in the same words on both twins.
alike() {
	net=$module may_fail "$@" &>"$scratch/ours" &
	net=$kernel may_fail "$@" &>"$scratch/theirs"
	wait $!
	ours=$(<"$scratch/ours") theirs=$(<"$scratch/theirs")
	[[ ! $verbose || ! $theirs ]] || echo "# ${theirs//$'\n'/$'\n'# }"
	[[ $ours == "$theirs" ]] || fault="the twins answer a command differently"
}

# Starting ip(8) takes longer than most commands, so they wait for each other.
flush_commands() {
	[[ $commands ]] || return 0
	printf %s "$commands" >"$scratch/commands"
	alike router ip ${commands_family:+"$commands_family"} -force -batch "$scratch/commands"
	commands=
}

# queue_commands -4|-6|"" LINES
queue_commands() {
	[[ $1 == "$commands_family" ]] || flush_commands
	commands_family=$1 commands+=$2$'\n'
	# A state that is refused ends the batch, -force or not.
	[[ $2 != "xfrm state "* ]] || flush_commands
}

# ip(8) ends its batch at a neighbour that is refused, as IPv6's are on a narrow link.
restore_link() {
	local lines

	lines=$(restore_commands "$1")
	queue_commands "" "$(grep -v :: <<<"$lines" && grep :: <<<"$lines")"
	flush_commands
}

has_carrier() {
	[[ $(router ip -br link show dev "$1") == *" "@(UP|DORMANT)" "* &&
		$(sink ip -br link show dev "$1") == *" UP "* ]] && router ip link set dev "$1" up
}

# Sets $forwarded, $compared and $differed to their sums over all tables. A pattern
# does it, as jq is slow to start. It stops short of the shadow's own counters.
read_counters() {
	local rest counters name

	rest=$(fib --json show --all) forwarded=0 compared=0 differed=0
	while [[ $rest =~ (\"forwarded\":[^{}]*)(.*) ]]; do
		counters=${BASH_REMATCH[1]} rest=${BASH_REMATCH[2]}
		for name in forwarded compared differed; do
			[[ ! $counters =~ \"$name\":\ *([0-9]+) ]] ||
				printf -v $name %d $((${!name} + BASH_REMATCH[1]))
		done
	done
}

# Credits the present mode with what was counted since the last time.
book_counters() {
	local forwarded_before=$forwarded compared_before=$compared

	read_counters
	# An automatic table takes its counts along when it goes.
	((forwarded < forwarded_before || (seen[${mode}_forwarded] += forwarded - forwarded_before)))
	((seen[${mode}_compared] += compared - compared_before))
}

# put_in_mode MODE TABLE: a VRF's table has the VRF's name.
put_in_mode() {
	local -A verb=([real]=attach [shadow]="attach --shadow" [stock]=detach)

	# shellcheck disable=SC2086 # words
	must fib --table "$2" ${verb[$1]} ${2#default}
}

set_mode() {
	local table

	[[ $1 != "$mode" ]] || return 0
	book_counters
	mode=$1
	for table in "${!attached[@]}"; do
		put_in_mode "$mode" "$table"
	done
}

set_tables() {
	local vrf

	[[ $1 != "$tables" ]] || return 0
	tables=$1
	# shellcheck disable=SC2086 # a word, or none
	must fib follow ${1#each}
	for vrf in "${vrfs_followed[@]}"; do
		if [[ $1 == all ]]; then detach_vrf "$vrf"; else attach_vrf "$vrf"; fi
	done
}

attach_vrf() {
	[[ $tables == each ]] || return 0
	[[ $mode == stock ]] || put_in_mode "$mode" "$1"
	attached[$1]=yes
}

detach_vrf() {
	[[ $mode == stock || ! ${attached[$1]-} ]] || put_in_mode stock "$1"
	unset "attached[$1]"
}

# What the stock router did, to show that the walk gets to where it means to.
tally() {
	local name count

	while read -r count name; do
		((seen[$name] += count))
	done < <(awk -v mode="$mode" '
		{ count[mode "_frames"]++ }
		/ udp 4789 | (gre|ipv4|ipv6|options) ttl / { count["tunnel"]++ }
		/ icmp (3\/4|2\/0) / { count["mtu"]++ }
		/ segments ttl / || / udp .* outer-to=2001:db8:5:/ { count["srv6"]++ }
		/ udp 1.... > 9 .* tos 0 size 200 / { count["flowtable"]++ }
		/ esp ttl / { count["ipsec"]++ }
		END { for (name in count) print count[name], name }' <<<"$theirs")
}

compare_step() {
	{
		echo "$first_packets$packets"
		[[ $flowtable == none ]] || flow_packets "$1"
	} >"$scratch/packets"
	first_packets=
	compare
	[[ ! $verbose ]] || echo "# ${theirs//$'\n'/$'\n'# }"
	tally
	[[ $ours == "$theirs" ]] || fault="packets differ"
	[[ $mode == shadow && ! $fault ]] || return 0
	book_counters
	((differed == 0)) || fault="the shadow differed on $differed packets"
}

play_line() {
	case $1 in
	ip) if [[ $2 == -[46] ]]; then queue_commands "$2" "${*:3}"; else queue_commands "" "${*:2}"; fi ;;
	restore) restore_link "$2" ;;
	own) play_own "${@:2}" ;;
	first) first_packets+=${*:2}$'\n' ;;
	*) flush_commands && [[ ! $fault ]] && play_now "$@" ;;
	esac
}

play_now() {
	case $1 in
	sysctl) alike router sysctl -qw "${@:2}" ;;
	sink) each must sink ip "${@:2}" ;;
	await) if [[ $2 == carrier ]]; then each await "$3" has_carrier "$3"; else each await_carrier_loss "$3"; fi ;;
	flowtable)
		flowtable=$2
		flowtable_rules "$2" >"$scratch/rules"
		alike router nft -f "$scratch/rules"
		each router sysctl -qew "${timeless_flows[@]}"
		;;
	mode) set_mode "$2" ;;
	tables) set_tables "$2" ;;
	follow) must fib --table "$2" follow "$3" && vrfs_followed+=("$2") ;;
	attach | detach) "$1_vrf" "$2" ;;
	engine) must fib optimize --engine "$2" ;;
	own-again) play_own_again ;;
	compare) compare_step "$2" ;;
	*) must false "a walk has no word '$1'" ;;
	esac
}

# play FILE: on twins that are new. Sets $fault and $played, the lines up to it.
play() {
	local mode=stock flowtable=none commands='' commands_family='' first_packets='' packets words
	local forwarded=0 compared=0 differed=0 tables=each vrfs_followed=()
	local -A attached=([default]=yes)

	packets=$(steady_packets && { [[ ! $own ]] || own_packets; })
	forget_own
	fault='' played=0
	while [[ ! $fault ]] && read -ru 3 -a words; do
		((++played))
		[[ ! $verbose ]] || echo "# > ${words[*]}"
		((${#words[@]} == 0)) || play_line "${words[@]}"
	done 3<"$1"
	book_counters
}
