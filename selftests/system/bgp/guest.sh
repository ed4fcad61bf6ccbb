#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# guest.sh bird|frr PROGRAMS ROUTES: the router of lib/network.sh under a daemon
# that knows nothing of the module. Its peers are in the sink: "left" and "right"
# announce the table, and "steady" the routes of a stream. See "run".

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../../lib/tap.sh"
# shellcheck source=selftests/lib/network.sh
source "${0%/*}/../../lib/network.sh"
# shellcheck source=selftests/system/bgp/daemons.sh
source "${0%/*}/daemons.sh"
[[ ${STRIDEFIB_MODULE-} ]] || skip_all "this is not a guest of our own"

daemon=$1 programs=$2 routes=$3
patience=900

declare -A peers=([left]="left 192.0.2.2 2001:db8::2 65001" [right]="right 203.0.113.2 2001:db8:e::2 65002"
	[steady]="left 192.0.2.3 2001:db8::3 65003")

start_bgp_bird() {
	local name address as

	# Without a syslog it would write to the serial console, which holds it up for minutes.
	cat - >"$scratch/bird.conf" <<-END
		log stderr all;
		router id 198.51.100.254;
		mrtdump "$scratch/messages.mrt";
		protocol device {}
		protocol kernel { ipv4 { export all; }; merge paths on; }
		protocol kernel { ipv6 { export all; }; merge paths on; }
	END
	for name in "${!peers[@]}"; do
		read -r _ address _ as <<<"${peers[$name]}"
		echo "protocol bgp peer_$name { local as 65000; neighbor $address as $as; passive;
			mrtdump $([[ $name == steady ]] && echo all || echo off);
			error wait time 1, 1; ipv4 { import all; export none; }; ipv6 { import all; export none; }; }"
	done >>"$scratch/bird.conf"
	launch "$programs/bird" -f -c "$scratch/bird.conf" -s "$scratch/bird.socket"
}

start_bgp_frr() {
	local name address as family

	{
		echo "route-map nothing deny 1"
		echo "router bgp 65000"
		echo " bgp router-id 198.51.100.254"
		echo " no bgp ebgp-requires-policy"
		echo " bgp bestpath as-path multipath-relax"
		for name in "${!peers[@]}"; do
			read -r _ address _ as <<<"${peers[$name]}"
			echo " neighbor $address remote-as $as"
			echo " neighbor $address passive"
			for family in ipv4 ipv6; do
				echo " address-family $family unicast"
				echo "  neighbor $address activate"
				echo "  neighbor $address route-map nothing out"
				echo " exit-address-family"
			done
		done
	} >"$scratch/bgpd.conf"
	start_frr zebra bgpd
	must "$programs/vtysh" -f "$scratch/bgpd.conf" >>"$scratch/daemon.log" 2>&1
}

holds() {
	local total=0 count

	for count in $(fib show | sed -n 's/^ *inet6\?: \([0-9]*\) route.*/\1/p'); do
		total=$((total + count))
	done
	((total == $1))
}

agrees() {
	local verdict

	await "$daemon to rest" is_idle
	verdict=$(router edges "$routes/prefixes" 2>&1)
	like "$daemon: $1" "[1-9]????[0-9]* agree, 0 differ, ? left to the kernel" "$verdict"
	echo "# $verdict; $(fib show | grep -o 'in step.*'); at $SECONDS s"
}

# reads_alike NAME FILE
reads_alike() {
	/usr/bin/python3 "${0%/*}/../../lib/bgpdump_routes.py" "$2" >"$scratch/wanted" ||
		fault "bgpdump_routes.py failed"
	stridefib convert "$2" >"$scratch/got" && [[ -s $scratch/got ]] && cmp "$scratch"/{wanted,got}
	report $? "bird: its $1 gives $(wc -l <"$scratch/got") routes, as from bgpdump" "$(diff "$scratch"/{wanted,got} | head)"
}

# Short prefixes only, as the reference is slow in a guest.
check_dumps() {
	local family

	say steady <<<$'A 10.1.0.0/16 2\nA 10.2.0.0/16 1\nA 3fff:1::/32 1\nW 10.1.0.0/16\nW 3fff::/20'
	await "$daemon to rest" is_idle
	reads_alike "record of a session" "$scratch/messages.mrt"
	for family in 4:18 6:29; do
		"$programs/birdc" -s "$scratch/bird.socket" \
			"mrt dump table master${family%:*} to \"$scratch/$family.mrt\" where net.len <= ${family#*:}" >/dev/null
		reads_alike "IPv${family%:*} table" "$scratch/$family.mrt"
	done
}

from_bgp() { stridefib convert - 2>/dev/null | sed -n '/ via /p' | cksum; }

# lists_alike COMMAND...
lists_alike() {
	is_as "$daemon: '${*: -1}' gives the kernel's routes" "$(kernel_routes | from_bgp)" "$("$@" | from_bgp)"
}

check_listings() {
	await "$daemon to rest" is_idle
	if [[ $daemon == bird ]]; then
		lists_alike "$programs/birdc" -s "$scratch/bird.socket" "show route all"
	else
		lists_alike "$programs/vtysh" -c "show ipv6 route" -c "show ip route"
		lists_alike "$programs/vtysh" -c "show ipv6 route json" -c "show ip route json"
	fi
}

# has COUNT: of the peers' routes, beside seven connected ones and the stream's two.
has() { await "$1 routes" holds $(($1 + 9)); }

total=$(wc -l <"$routes/table")
((total >= 100000))
report $? "the table has $total routes"
table_of left >"$scratch/left"
table_of right >"$scratch/right"

make_network bgp
must fib follow
must fib attach
"start_bgp_$daemon"
open_session steady
say steady <<<$'A 10.0.0.0/8 1\nA 3fff::/20 1'
has 0
start_stream 10.0.0.1 3fff::1

for peer in left right; do
	open_session $peer
	say $peer <"$scratch/$peer"
done
# Once more, as on a router that is busy when the module comes.
must fib follow
has "$total"
agrees "the table is learned"
like "$daemon: with ECMP" "*nexthop via * nexthop via *" "$(fib route show "$(sed -n 120p "$routes/table")")"
[[ $daemon != frr ]] || like "frr: through nexthop groups" "*group*" "$(router ip nexthop)"

close_session left
has "$(wc -l <"$scratch/right")"
agrees "a session is lost"
check_listings
open_session left
say left <"$scratch/left"
has "$total"
agrees "and is back"

must router ip link set right down
close_session right
has $(($(wc -l <"$scratch/left") - 2)) # its own two networks went with it
agrees "a link fails"
must router ip -batch <(echo "link set right up" && address_commands right 254 fffe)
open_session right
say right <"$scratch/right"
has "$total"

if [[ -s $routes/updates ]]; then
	for peer in left right; do
		awk -v peer=$peer '$2 == peer { print $3, $1, $4 }' "$routes/updates" | say $peer
	done
	agrees "it is back, and $(wc -l <"$routes/updates") real updates are replayed"
	! holds $((total + 9))
	report $? "$daemon: which have changed the table"
else
	agrees "it is back"
	skip "$daemon: real updates" "UPDATES names no MRT file"
fi

end_stream "$daemon: all along, an untouched route has lost no packet"
sent=$(awk '{ sum += $2 } END { print sum }' "$scratch"/stream[01])
forwarded=$(counter forwarded)
((sent > 0 && 2 * forwarded > sent))
report $? "$daemon: the module forwarded $forwarded of its $sent packets" "$(fib show)"
fib show | sed 's/^/# /'

[[ $daemon != bird ]] || check_dumps
stop_daemons
finish
