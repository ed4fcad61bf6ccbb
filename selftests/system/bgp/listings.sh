#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# listings.sh NAME PROGRAMS: a daemon lists routes of every kind, and each of its
# listings must give what it has put into the kernel. NAME is bird1, bird2, bird3
# or begins with frr. See "run".

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../../lib/tap.sh"
# shellcheck source=selftests/lib/network.sh
source "${0%/*}/../../lib/network.sh"
# shellcheck source=selftests/system/bgp/daemons.sh
source "${0%/*}/daemons.sh"
[[ ${STRIDEFIB_MODULE-} ]] || skip_all "this is not a guest of our own"

name=$1 programs=$2

# bird_config 4|6
bird_config() {
	local n=10.N.0.0/16 left=192.0.2.2 right=203.0.113.2 far=172.16.0.1 inside=10.1.0.9 channel="ipv$1;"
	local exports="ipv$1 { export all; };"
	local low_preference="ipv$1 { preference 5; };" multipath='' since2=''

	[[ $1 == 4 ]] || n=3fff:N::/32 left=2001:db8::2 right=2001:db8:e::2 far=3fff:ff::1 inside=3fff:1::9
	[[ $name != bird1 ]] || channel='' exports='export all; device routes;' \
		low_preference='preference 5;' multipath=multipath since2='#'
	cat <<-END
		protocol direct direct$1 { $channel interface "in", "left", "right"; }
		protocol kernel kernel$1 { $exports }
		protocol static static$1 { $channel
			route ${n/N/1} via $left;
			route ${n/N/2} $multipath via $left weight 3 via $right;
			route ${n/N/3} blackhole;
			route ${n/N/4} unreachable;
			route ${n/N/5} prohibit;
			route ${n/N/6} via "right";
			route ${n/N/7} recursive $inside;
			$since2 route ${n/N/8} via $far % left onlink;
			$since2 route ${n/N/9} via fe80::2 % right;
		}
		protocol static backup$1 { $low_preference
			route ${n/N/1} via $right;
			route ${n/N/2} blackhole;
			route ${n/N/10} via $right;
		}
	END
}

# start_bird PROGRAM FAMILY...
start_bird() {
	local family

	{
		echo "log stderr all; router id 198.51.100.254; protocol device {}"
		for family in "${@:2}"; do
			bird_config "$family"
		done
	} >"$scratch/$1.conf"
	launch "$programs/$1" -f -c "$scratch/$1.conf" -s "$scratch/$1.socket"
}

ask_bird() {
	"$programs/birdc" -s "$scratch/bird.socket" "$@"
	[[ $name != bird1 ]] || "$programs/birdc6" -s "$scratch/bird6.socket" "$@"
}

# frr_routes ip|ipv6 NETWORK LEFT RIGHT FAR RECURSIVE
frr_routes() {
	local n=0 paths path

	for paths in "$3" "$3,$4" blackhole reject right "$6" "$5 left onlink" "fe80::2 right" "$4 7,$3 5" "$5,$4 9" "$3,$5"; do
		n=$((n + 1))
		while read -r path; do
			echo "$1 route ${2/N/$n} $path"
		done <<<"${paths//,/$'\n'}"
	done
}

start_static_frr() {
	start_frr zebra staticd
	{
		frr_routes ip 10.N.0.0/16 192.0.2.2 203.0.113.2 172.16.0.1 10.1.0.9 | grep -v fe80
		frr_routes ipv6 3fff:N::/32 2001:db8::2 2001:db8:e::2 3fff:ff::1 3fff:1::9
	} >"$scratch/frr.conf"
	must "$programs/vtysh" -f "$scratch/frr.conf" >/dev/null 2>&1
}

ask_frr() { "$programs/vtysh" -c "show ip route $*" -c "show ipv6 route $*" 2>/dev/null; }

# Less the links' own routes, of which BIRD knows none and FRR takes any.
routes_of() { stridefib convert - 2>>"$scratch/said" | sed '/^fe80::/d'; }

# BIRD 1 gives the kernel no weights for IPv6.
installed() {
	kernel_routes | routes_of |
		if [[ $name == bird1 ]]; then sed '/^3fff:2::/s/weight 1/weight 3/'; else cat; fi
}

has_routes() { (($(kernel_routes | grep -cE '^([a-z]+ )?(10\.|3fff:)') == $1)); }

# agrees NAME COMMAND...
agrees() { is_as "$name: $1" "$(installed)" "$("${@:2}" | routes_of)"; }

make_network listings
case $name in
bird1) start_bird bird 4 && start_bird bird6 6 && count=16 ;;
bird*) start_bird bird 4 6 && count=20 ;;
*) start_static_frr && count=21 ;;
esac
await "$count routes" has_routes "$count"
if [[ $name == bird* ]]; then
	agrees "show route" ask_bird show route
	agrees "show route all" ask_bird show route all
	agrees "show route primary stats" ask_bird show route primary stats
else
	for words in "" json "vrf all" "vrf all json" nexthop-group; do
		agrees "show ip route $words" ask_frr "$words"
	done
fi
like "$name: the backups are passed over" "*has not selected*" "$(<"$scratch/said")"
stop_daemons
finish
