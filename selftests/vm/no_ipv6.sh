#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Both kinds of table forward IPv4 on each kernel, when it is booted with ipv6.disable=1.
#
#   near --- [ this namespace ] --- far, which owns 203.0.113.0/24

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"

in_guest() {
	local host net=0

	set -e
	[[ ! -e /proc/net/if_inet6 ]]
	sysctl -qw net.ipv4.ip_forward=1
	for host in near far; do
		ip netns add "$host"
		ip link add "$host" up type veth peer name eth0 netns "$host"
		ip address add 192.0.2.$((net + 1))/30 dev "$host"
		ip -n "$host" -batch - <<-END
			link set lo up
			link set eth0 up
			address add 192.0.2.$((net + 2))/30 dev eth0
			route add default via 192.0.2.$((net + 1))
		END
		net=$((net + 4))
	done
	ip -n far route add local 203.0.113.0/24 dev lo

	# forwards NAME: a ping is answered, and the module has had a part in it.
	forwards() {
		ip netns exec near ping -qc 3 -i 0.1 -w 60 203.0.113.1 >/dev/null
		stridefib show --all | grep -q 'packets: [1-9][0-9]* forwarded'
		stridefib lookup 2001:db8::1 >/dev/null
		stridefib save >/dev/null
		stridefib destroy
		echo "$1"
	}

	stridefib route add 203.0.113.0/24 via 192.0.2.6
	stridefib route add blackhole 2001:db8::/32
	stridefib route add 2001:db8:1::/48 dev far 2>&1 | grep -o 'IPv6 is disabled'
	stridefib attach
	forwards loaded

	stridefib follow all
	stridefib attach --shadow
	ip rule add pref 100 lookup 7
	ip route add 203.0.113.0/24 via 192.0.2.6
	ip link add spare up type dummy
	ip link del spare
	stridefib attach
	forwards followed
}

for kernel in 6.1 6.12 newest; do
	"${0%/*}/kernel" $kernel >/dev/null 2>"$scratch/why"
	if (($? == 77)); then
		skip "$kernel without IPv6" "$(<"$scratch/why")"
		continue
	fi
	is "$kernel without IPv6" $'IPv6 is disabled\nloaded\nfollowed\nsilent' "$(
		"${0%/*}/run" --kernel $kernel --cores 1 --append ipv6.disable=1 \
			bash -c "$(declare -f in_guest); in_guest" </dev/null && echo silent
	)"
done
finish
