# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2154 # tap.sh, network.sh and the test set them
#
# A router's $daemon with the recipe of docs/feeding.md, or writing to the kernel. Its peer
# "far" is multihop. It has a static route that is switched off, and makes a blackhole of
# what has the community 1:666.

declare -A peers=([left]="left 192.0.2.2 2001:db8::2 65001" [right]="right 203.0.113.2 2001:db8:e::2 65002"
	[steady]="left 192.0.2.3 2001:db8::3 65003" [far]="right 203.0.113.3 2001:db8:e::3 65004")
declare -A bgp_pid
manual=${BASH_SOURCE[0]%/*}/../../../docs/feeding.md

# shellcheck disable=SC2016 # Markdown's fences
recipe() { sed -n '/^```'"$1"'$/,/^```$/{/^```/!p}' "$manual"; }

# bird_config fed|stock
bird_config() {
	local name address as export=all

	[[ $1 == stock ]] || { recipe bird && export="filter to_kernel"; }
	cat <<-END
		log stderr { warning, error, fatal, bug, remote };
		router id 198.51.100.254;
		protocol device {}
		protocol kernel { learn; persist; graceful restart; ipv4 { import all; export $export; }; }
		protocol kernel { learn; persist; graceful restart; ipv6 { import all; export $export; }; }
		protocol static manual { disabled; ipv4; route 10.7.0.0/16 via 203.0.113.12; }
		filter from_peer { if (1, 666) ~ bgp_community then dest = RTD_BLACKHOLE; accept; }
	END
	for name in "${!peers[@]}"; do
		read -r _ address _ as <<<"${peers[$name]}"
		echo "protocol bgp peer_$name { local as 65000; neighbor $address as $as; passive;
			$([[ $name != far ]] || echo "multihop;") error wait time 1, 1; graceful restart on;
			ipv4 { import filter from_peer; export none; extended next hop on; };
			ipv6 { import filter from_peer; export none; }; }"
	done
}

frr_config() {
	local name address as family

	cat <<-END
		ip route 192.0.0.66/32 blackhole
		ipv6 route 100::66/128 blackhole
		bgp community-list standard discard seq 5 permit 1:666
		route-map nothing deny 1
		route-map from-peer permit 1
		 match community discard
		 set ip next-hop 192.0.0.66
		 set ipv6 next-hop global 100::66
		route-map from-peer permit 2
		router bgp 65000
		 bgp router-id 198.51.100.254
		 no bgp ebgp-requires-policy
		 bgp bestpath compare-routerid
		 bgp graceful-restart
		 update-delay 120
	END
	for name in "${!peers[@]}"; do
		read -r _ address _ as <<<"${peers[$name]}"
		echo " neighbor $address remote-as $as"
		echo " neighbor $address passive"
		[[ $name != steady ]] || echo " neighbor $address capability extended-nexthop"
		[[ $name != far ]] || echo " neighbor $address ebgp-multihop"
		for family in ipv4 ipv6; do
			echo " address-family $family unicast"
			echo "  maximum-paths 1"
			echo "  neighbor $address activate"
			echo "  neighbor $address route-map from-peer in"
			echo "  neighbor $address route-map nothing out"
			echo " exit-address-family"
		done
	done
	[[ $1 == stock ]] || { echo exit && recipe frr; }
}

vtysh() { "$programs/vtysh" --vty_socket "/run/frr/$net" "$@" >>"$scratch/daemon.log" 2>&1; }
birdc() { "$programs/birdc" -s "$scratch/$net.socket" "$@" >>"$scratch/daemon.log"; }

# start_bgp [-R]: the program that speaks BGP, with the configuration that start_daemon made.
# shellcheck disable=SC2120,SC2034 # feed.sh gives the option, and reads the pid
start_bgp() {
	if [[ $daemon == bird ]]; then
		launch "$programs/bird" "$@" -f -c "$scratch/$net.conf" -s "$scratch/$net.socket"
		bgp_pid[$net]=$!
	else
		pathspace=$net launch_frr bgpd
		bgp_pid[$net]=${daemons[-1]}
		vtysh -f "$scratch/$net.conf" || must false "vtysh: $(tail "$scratch/daemon.log")"
	fi
}

# start_daemon fed|stock
start_daemon() {
	"${daemon}_config" "$1" >"$scratch/$net.conf"
	[[ $daemon == bird ]] || pathspace=$net start_frr zebra staticd
	start_bgp
}

# end_program PID SIGNAL: one that was launched.
end_program() {
	mapfile -t daemons < <(printf '%s\n' "${daemons[@]}" | grep -vx "$1")
	kill "-$2" "$1"
	wait "$1" 2>/dev/null
}

# static_route on|off
static_route() {
	if [[ $daemon == bird ]]; then
		must birdc "$([[ $1 == on ]] && echo enable || echo disable)" manual
	else
		must vtysh -c configure -c "$([[ $1 == on ]] || echo no) ip route 10.7.0.0/16 203.0.113.12"
	fi
}
