# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# A router between three links, whose far ends are all in one sink:
#
#   sink                         router                          sink
#                          +----------------+ left
#                       in |                +----- 192.0.2.0/24     2001:db8::/64
#   198.51.100.0/24 -------+                | right
#   2001:db8:f::/64        |                +----- 203.0.113.0/24   2001:db8:e::/64
#                          +----------------+
#
# On each link the router is .254, ::fffe and fe80::fffe. The sink is .2 and .3,
# ::2 and ::3, and fe80::2; it also owns every other address, so that packets
# end there. "probe" sends from it, and shows what reaches it.

require_module() {
	((EUID == 0)) || skip_all "needs root"
	stridefib show --all >/dev/null && return
	# In a guest of our own it is there, and a skip would hide that it is broken.
	[[ ! ${STRIDEFIB_MODULE-} ]] || must false "stridefib show --all"
	skip_all "needs the module, and stridefib on the PATH"
}

# Of our own guests only 6.1's module lacks it, and a skip would hide its loss.
has_btf() {
	[[ ! ${STRIDEFIB_MODULE-} || $(uname -r) == 6.1.* ]] || must test -e /sys/kernel/btf/stridefib
	[[ -e /sys/kernel/btf/stridefib ]]
}

# Emulated, jq 1.6 takes half a second to start.
if type -P gojq >/dev/null; then
	jq() { watched gojq "$@"; }
fi

# kernel_is_from RELEASE: that one or a later one.
kernel_is_from() { printf '%s\n' "$1" "$(uname -r)" | sort -CV; }

# These work on the network that $net names.
router() { watched in_netns "$net-router" "$@"; }
sink() { watched in_netns "$net-sink" "$@"; }
fib() { router stridefib "$@"; }
send() { sink probe "$@"; }

declare -A subnet4=([in]=198.51.100 [left]=192.0.2 [right]=203.0.113)
declare -A subnet6=([in]=2001:db8:f [left]=2001:db8 [right]=2001:db8:e)

# No timers that would put frames of their own on the links, and no limits on
# how often errors are sent, since either would make results depend on speed.
quiet_sysctls=(
	net.ipv4.conf.{all,default}.rp_filter=0
	net.ipv6.conf.{all,default}.accept_dad=0
	net.ipv6.conf.default.{router_solicitations=0,addr_gen_mode=1}
	net.ipv4.icmp_ratemask=0 net.ipv6.icmp.ratelimit=0
)

link_commands() {
	local link

	for link in "${!subnet4[@]}"; do
		if [[ $1 == router ]]; then
			echo "link add $link address 02:00:00:00:00:01 up type veth peer name $link netns $net-sink"
		else
			echo "link set $link up"
		fi
		echo "ntable change name arp_cache dev $link base_reachable 3600000 delay_probe 3600000"
		echo "ntable change name ndisc_cache dev $link base_reachable 3600000 delay_probe 3600000"
	done
}

# address_commands LINK HOST4 HOST6
address_commands() {
	echo "address replace ${subnet4[$1]}.$2/24 dev $1"
	echo "address replace ${subnet6[$1]}::$3/64 dev $1 nodad"
	echo "address replace fe80::$3/64 dev $1 nodad"
}

remove_network() {
	ip netns del "$1-router"
	ip netns del "$1-sink"
} 2>/dev/null

# A test may put its own in place of this.
add_router_namespace() { ip netns add "$1"; }

# make_network NAME: and make it the current one.
make_network() {
	local link

	net=stridefib-$$-$1
	cleanups+=("remove_network $net")
	must add_router_namespace "$net-router"
	must ip netns add "$net-sink"
	must router sysctl -qw "${quiet_sysctls[@]}" \
		net.ipv4.ip_forward=1 net.ipv6.conf.all.forwarding=1
	# So that flows take the same paths after each boot. 6.1 has no such setting.
	must router sysctl -qew "net.ipv4.fib_multipath_hash_seed=${STRIDEFIB_SEED-1}"
	must sink sysctl -qw "${quiet_sysctls[@]}" \
		net.ipv4.ip_forward=0 net.ipv6.conf.all.forwarding=0 \
		net.ipv4.conf.all.{accept_local=1,arp_ignore=1} \
		net.ipv{4,6}.conf.{all,default}.accept_redirects=0 \
		net.ipv4.icmp_echo_ignore_all=1 net.ipv6.icmp.echo_ignore_all=1

	must router ip -batch <(
		echo "link set lo up"
		link_commands router
		for link in "${!subnet4[@]}"; do
			address_commands "$link" 254 fffe
		done
	)
	must sink ip -batch <(
		echo "link set lo up"
		link_commands sink
		for link in "${!subnet4[@]}"; do
			address_commands "$link" 2 2
			address_commands "$link" 3 3
		done
		echo "route add local 0.0.0.0/0 dev lo"
		echo "route add local ::/0 dev lo"
	)
	await_links
}

# eventually COMMAND...: until that succeeds. The $patience seconds only end a hang.
eventually() {
	local deadline=$((SECONDS + ${patience-300}))

	until may_fail "$@"; do
		((SECONDS < deadline)) || return 1
		sleep 0.1
	done
}

# await WHAT COMMAND...: the same, for what later checks rest on.
await() { eventually "${@:2}" || must false "waiting for $1"; }

links_are_up() {
	local routes links

	routes=$(router ip -6 route show table all && sink ip -6 route show table all) &&
		links=$(router ip -br link show up && sink ip -br link show up) &&
		[[ $routes != *linkdown* && $links != *DOWN* ]]
}

# The last command waits for RTNL, under which the routes are told of the change.
link_is() {
	# shellcheck disable=SC2053 # the pattern is meant as one
	[[ $(router ip -br link show dev "$1") == $2 ]] && router ip link set dev "$1" up
}

# The kernel notices a carrier in the background.
await_links() { await "the links" links_are_up; }
await_link() { await "$1" link_is "$1" "* UP *"; }
await_carrier_loss() { await "$1 to lose its carrier" link_is "$1" "*DOWN *"; }

# Gateways .10 to .12, which the sink lacks. Probe prints "for :10" and so on.
neighbour_commands() {
	local host address

	for host in 10 11 12; do
		for address in "${subnet4[$1]}.$host" {"${subnet6[$1]}",fe80}"::$host"; do
			echo "neighbour replace $address lladdr 02:00:00:00:00:$host dev $1"
		done
	done
}

# make_wire LINK: as over a wire, its frames now come with their checksums and tags in them.
make_wire() { must sink ethtool -K "$1" tx off txvlan off tx-vlan-stag-hw-insert off >/dev/null; }

# flows ADDRESS...: $FLOWS or 24 packets to each, that differ in their source and port.
flows() {
	local address i

	for address; do
		for ((i = 20; i < 20 + ${FLOWS-24}; i++)); do
			if [[ $address == *:* ]]; then
				echo "to=$address from=2001:db8:f::$i sport=$((i * 99))"
			else
				echo "to=$address from=198.51.100.$i sport=$((i * 99))"
			fi
		done
	done
}

shows() {
	# shellcheck disable=SC2053 # the pattern is meant as one
	[[ $(fib --table "${table-default}" show) == $1 ]]
}

# counter forwarded|dropped|redirected|REASON: the packets of $table so far, which
# may be --all. "show" leaves out some that are 0, but never the totals.
counter() {
	local shown sum=0 which=(--table "${table-default}") pattern=" $1 \([^)]*\): ([0-9]+) packet"

	[[ $1 != forwarded && $1 != dropped ]] || pattern="packets:.* ([0-9]+) $1"
	[[ $1 != redirected ]] || pattern="([0-9]+) at XDP"
	[[ ${table-} != --all ]] || which=(--all)
	shown=$(fib show "${which[@]}")
	[[ $shown == *"packets: "[0-9]*" forwarded"*[0-9]" dropped"* ]] || fault "show has no counters: $shown"
	while IFS= read -r shown; do
		[[ ! $shown =~ $pattern ]] || ((sum += BASH_REMATCH[1]))
	done <<<"$shown"
	echo $sum
}

# takes PACKET...: does the module forward them all just now?
takes() {
	local before

	before=$(counter forwarded)
	PROBE_CPU=0 send "$@" >/dev/null
	(($(counter forwarded) == before + $#))
}

# start_stream IPV4 IPV6: a packet to each every 10 ms, for 20 minutes at most.
# shellcheck disable=SC2154 # tap.sh sets $scratch
start_stream() {
	local address

	streams=()
	rm -f "$scratch"/stream[01]
	for address; do
		in_netns "$net-sink" probe "to=$address flood=120000 every=10" \
			>"$scratch/stream${#streams[@]}" 2>&1 &
		streams+=($!)
	done
	await "the streams" test -s "$scratch/stream0" -a -s "$scratch/stream1"
}

# end_stream NAME: the check that they lost nothing.
end_stream() {
	kill "${streams[@]}"
	wait "${streams[@]}"
	like "$1" "begun?sent [1-9]* lost 0?begun?sent [1-9]* lost 0" "$(cat "$scratch"/stream[01])"
	sed -n 's/^sent/# &/p' "$scratch"/stream[01]
}

# fate PACKET...: in a word each, the link and address that it is sent out to.
fate() {
	send "$@" | awk '$5 == "udp" { printf "%s%s%s", gap, $1, $4; gap = " " }'
}
