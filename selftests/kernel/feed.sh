#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# "stridefib feed", with the test speaker for its daemon. What the table should hold is
# worked out by awk, from what the speaker is told to say.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
# shellcheck source=selftests/lib/network.sh
source "${0%/*}/../lib/network.sh"
require_module
cd "$scratch" || exit

feed='' daemon=''
# shellcheck disable=SC2016 # for the end
cleanups=('kill -9 $feed $daemon 2>/dev/null' "${cleanups[@]}")

start_feed() {
	in_netns "$net-router" stridefib feed "$@" 2>>log 3>&- &
	feed=$!
}

# end_feed SIGNAL
end_feed() {
	kill "-$1" $feed
	wait $feed 2>/dev/null
}

# start_daemon started|restarting [PORT]
start_daemon() {
	rm -f input && mkfifo input
	in_netns "$net-router" speaker "$1" "${2-179}" <input >heard &
	daemon=$!
	exec 3>input
	say "4 192.0.2.10" "6 2001:db8::10"
}

end_daemon() {
	exec 3>&-
	wait $daemon
}

say() { printf '%s\n' "$@" "" >&3; }
tell() { { cat "$@" && echo; } >&3; }
fed() { fib route show | sed -n 's/ proto bgp metric 4000000000//p' | sort; }
holds() { [[ $(fed) == "$1" ]]; }
# The port tells these packets from those of the stream.
gateways() { send "${@/%/ sport=4001}" | sed -n 's/^\([a-z]*\): .* udp 4001 .* for :\(..\).*/\1::\2/p' | xargs; }
goes() { [[ $(gateways "${@:2}") == "$1" ]]; }
is_listening() { [[ $(router ss -Hltn) ]]; }
has_logged() { [[ $(<log) == *"$1"* ]]; }

# comes_to NAME COMMAND...
comes_to() {
	eventually "${@:2}"
	report $? "$1" "$(fib show 2>&1)" "$(tail log)"
}

# random_changes COUNT: to a few thousand prefixes of all lengths, so that each changes often.
random_changes() {
	awk -v count="$1" -v seed="${STRIDEFIB_SEED-1}" 'BEGIN {
		srand(seed)
		for (i = 0; i < count; i++) {
			if (i % 20 == 0)
				printf "4 192.0.2.1%d\n6 2001:db8::1%d\n", rand() * 3, rand() * 3
			a = 11 + int(rand() * 60)
			b = int(rand() * 40)
			prefix[0] = a ".0.0.0/8"
			prefix[1] = a "." b ".1.0/24"
			prefix[2] = "3fff:" a "00::/24"
			prefix[3] = "3fff:" a "00:" 1 + b "::/48"
			print rand() < 0.3 ? "W" : "A", prefix[int(i / 200) % 2 * 2 + (rand() < 0.95)], 1
		}
	}' | sed '/^W/s/ 1$//'
}

outcome_of() {
	awk '$1 == 4 || $1 == 6 { via[$1] = $2 }
		$1 == "A" { route[$2] = via[$2 ~ /:/ ? 6 : 4] }
		$1 == "W" { delete route[$2] }
		END { for (prefix in route) print prefix, "via", route[prefix], "recursive" }' "$@" | sort
}

touch log
make_network router
must router ip -batch <(neighbour_commands left && neighbour_commands right)
must fib route add 10.9.0.0/16 via 203.0.113.12 2>/dev/null
must fib attach
start_feed
comes_to "it waits for the daemon" has_logged "cannot reach the daemon at ::1, port 179"
like "and show says so" "*feed: connecting, 0 stale routes*" "$(fib show)"
is "it listens on no port" "" "$(router ss -Hltun)"

start_daemon started
steady=("4 192.0.2.10" "6 2001:db8::10" "A 10.0.0.0/16 1" "A 3fff::/32 1")
say "${steady[@]}"
comes_to "routes of both families forward" goes "left::10 left::10" to={10.0.0.1,3fff::1}
comes_to "until End-of-RIB it is receiving" shows "*feed: receiving*"
say E
comes_to "and then established" shows "*feed: established, 0 stale routes*"
start_stream 10.0.0.1 3fff::1 3>&-

right=$(printf %08x "$(router ip -j link show right | jq '.[0].ifindex')")
say "4 2001:db8:e::11" "A 10.1.0.0/16 1" \
	"T c0200c 0000ffff 00000000 $right" "6 fe80::12" "A 3fff:1::/32 1" \
	"T c00804 ffff029a" "A 10.0.2.0/24 1" "A 3fff:0:2::/48 1" T \
	"A 3fff:3::/32 1" "4 192.0.2.254" "A 10.3.0.0/16 1" "6 ::1" "A 3fff:4::/32 1" \
	"4 172.16.0.1" "A 10.5.0.0/16 1"
special='10.0.0.0/16 via 192.0.2.10 recursive
10.1.0.0/16 via 2001:db8:e::11 recursive
10.5.0.0/16 via 172.16.0.1 recursive dead
3fff:1::/32 via fe80::12 dev right
3fff::/32 via 2001:db8::10 recursive
blackhole 10.0.2.0/24
blackhole 3fff:0:2::/48'
comes_to "IPv6 gateways, devices and blackholes; but no route to the router itself" holds "$special"
like "which the log explains" "*192.0.2.254 is this router's own address*" "$(<log)"
must router ip route add 172.16.0.0/16 via 203.0.113.10
comes_to "a far gateway is resolved" goes "right::11 right::12 right::10" to={10.1.0.1,3fff:1::1,10.0.2.1,10.5.0.1}

say "4 192.0.2.11" "A 10.9.0.0/16 1" "A 10.8.0.0/16 1" "A 0.0.0.0/0 1"
comes_to "a route made by hand wins its prefix" goes "right::12 left::11 left::11" to={10.9.0.1,10.8.0.1,8.8.8.8}
must router ip route add 10.8.0.0/16 via 203.0.113.11 metric 9999
is "and so does the kernel's" "right::11" "$(gateways to=10.8.0.1)"
before=$(fed)
must fib load - <<<"10.7.0.0/16 via 203.0.113.12" --engine variable
is_as "a load leaves the fed routes" "$before" "$(fed)"
is "and replaces the others" "left::11 right::12" "$(gateways to={10.9.0.1,10.7.0.1})"
is "save leaves them out" "10.7.0.0/16 via 203.0.113.12 dev right" "$(fib save | grep -v '^#')"
must fib optimize --engine packed

printf '%s\n' "W "{10.{1,5,8,9}.0.0/16,10.0.2.0/24,3fff:{1::/32,0:2::/48},0.0.0.0/0} "${steady[@]}" >cleared
random_changes "$(effort 30000)" >changes
tell cleared changes
whole=$(outcome_of cleared changes)
comes_to "a burst of changes ends as it should" holds "$whole"
count=$(wc -l <<<"$whole")
like "Prometheus has the session" '*feed_established{table="default"} 1*feed_stale_routes{table="default"} 0*' \
	"$(fib show --prometheus)"

say "4 192.0.2.10" "A 10.6.0.0/16 1" "T c00801 00" "A 10.6.0.0/16 1" "A 19.0.0.0/8 1" T
comes_to "a faulty attribute withdraws its routes" has_logged "type 8 is malformed or missing"
whole=$(grep -v '^19.0.0.0/8' <<<"$whole") count=$(wc -l <<<"$whole")
comes_to "and no others" holds "$whole"
say "M 02 0009 0000"
comes_to "a message that cannot be read ends the session" shows "*feed: connecting, $count stale routes*"
end_daemon
is "with a notification" "notification 3/1" "$(<heard)"
is_as "and the routes stay" "$whole" "$(fed)"

start_daemon started
say "${steady[@]}" E
comes_to "a daemon that is back confirms some" shows "*feed: established, $((count - 2)) stale routes*"
end_feed KILL
end_daemon
comes_to "a feed that is killed shows as stopped" shows "*feed: stopped, $count stale routes*"
is_as "and neither has swept the rest" "$whole" "$(fed)"

start_feed
start_daemon restarting
say "${steady[@]}" "A 10.4.0.0/16 1"
comes_to "a restarting daemon is waited for" shows "*feed: receiving, $((count - 2)) stale routes*"
say E
comes_to "until its End-of-RIB" holds "$(outcome_of cleared <(echo "A 10.4.0.0/16 1"))"
end_feed TERM
is "on SIGTERM the feed ends well" "0 feed: stopped" "$? $(fib show | grep -o 'feed: [a-z]*')"
end_daemon
is "and says goodbye" "notification 6/2" "$(<heard)"

start_daemon started 1790
say "${steady[@]}" E
await "the daemon" is_listening
start_feed --port 1790 --stale-time 5
comes_to "else they go after the stale time" holds "$(outcome_of cleared)"
end_stream "all along, an untouched route has lost no packet"
say "M 03 0602"
end_daemon
comes_to "those of a daemon that is shut down go too" holds ""
like "after that time" "*Cease 6/2*2 stale routes stay, for 5 s*" "$(<log)"
like "and the route made by hand stays" "10.7.0.0/16 *" "$(fib route show)"

older=$feed
start_feed --metric 5
wait "$older"
like "a second feed takes over from the first" "2 *another feed has taken the table over*" "$? $(<log)"
start_daemon started
say "${steady[@]}" "A 10.8.0.0/16 1" E
comes_to "--metric puts the routes before the kernel's" goes "left::10" to=10.8.0.1

# resynchronises NAME LOG: the daemon is asked for all its routes again.
resynchronises() {
	await "the feed to notice" has_logged "$2"
	end_daemon
	start_daemon started
	say "${steady[@]}" E
	comes_to "$1" goes "left::10 left::10" to={10.0.0.1,3fff::1}
}

must fib flush
resynchronises "a table that is flushed is filled again" "flushed or destroyed; resynchronising"
if [[ ${STRIDEFIB_MODULE-} ]]; then
	must rmmod stridefib
	must insmod "$STRIDEFIB_MODULE"
	resynchronises "and one that went with the module is attached again too" "the module was unloaded"

	mkdir cgroups
	must mount -t cgroup2 none cgroups
	echo +memory >cgroups/cgroup.subtree_control
	mkdir cgroups/feed
	echo $feed >cgroups/feed/cgroup.procs
	must fib optimize --engine fixed --strides 8,8,8,8 -4
	echo 24M >cgroups/feed/memory.max
	awk 'BEGIN { for (i = 0; i < 40000; i++) printf "A %d.%d.%d.1/32 1\n", 11 + i % 100, i / 100 % 200, i / 20000 }' | tell
	await "the memory to run out" has_logged "annot allocate memory; resynchronising"
	echo max >cgroups/feed/memory.max
	resynchronises "and one for which the memory ran out" "annot allocate memory"
	end_feed TERM
	rmdir cgroups/feed && umount cgroups
else
	skip "reloading the module, and its memory" "this is not a guest of our own"
fi

must fib --table list load - --via blackhole <<<10.0.0.0/8 2>/dev/null
fails "a block list is not fed" 2 "*is a block list*" fib --table list feed

finish
