#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The network for torturer.c, and beside it namespaces that die under traffic.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
# shellcheck source=selftests/lib/network.sh
source "${0%/*}/../lib/network.sh"
require_module

# The module goes away under these, so any of its commands may fail.
live_and_die() {
	local round doomed=stridefib-$$-doomed

	for ((round = 1; round <= 500; round++)); do
		ip netns add $doomed
		ip -n $doomed -batch - <<-END
			link add in address 02:00:00:00:00:01 up type veth peer name doomed$round netns $net-sink
			address add 198.51.100.254/24 dev in
			route add 10.0.0.0/8 via 198.51.100.2
		END
		may_fail sink ip link set doomed$round up
		in_netns $doomed sh -c "echo 1 >/proc/sys/net/ipv4/ip_forward
			stridefib $( ((round % 2)) && echo follow || echo route add 10/8 dev in) &&
			stridefib attach" && echo attached
		in_netns "$net-sink" probe "on=doomed$round to=10.0.0.1 flood=100000" >/dev/null &
		ip netns del $doomed
		sleep 0.5
		kill -9 $! # it may be waiting for a packet on the dead link
		wait $!
		[[ ! -e $scratch/stop || ! -s $scratch/deaths ]] || break
	done 2>/dev/null
}

for mode in load follow; do
	make_network $mode
	must router ip -batch <(
		for nh in {1..8}; do
			echo "link add out$nh index 10$nh arp off up type veth peer name out$nh index 10$nh netns $net-sink"
		done
	)
	must sink ip -batch <(printf 'link set out%d up\n' {1..8})
	await_links
	must router ip -4 route add default via inet6 fe80::1 dev out1
	must router ip -6 route add default via fe80::1 dev out1

	rm -f "$scratch/stop"
	live_and_die >"$scratch/deaths" &
	result=$(router torturer $mode "/run/netns/$net-sink" "$((100 + $(effort 300)))" 2>&1)
	touch "$scratch/stop"
	wait $!
	like "$mode: each answer was right at some moment, and no packet is lost" \
		"[1-9]*[0-9] answers, [1-9]*[0-9] during a change, 0 wrong, 0 lost" "$result"
	echo "# ${result##*$'\n'}"
	like "$mode: while namespaces with tables died" "attached*" "$(<"$scratch/deaths")"
	remove_network "$net"
done
[[ ${STRIDEFIB_MODULE-} ]] || skip "unloading the module" "STRIDEFIB_MODULE does not name its file"
finish
