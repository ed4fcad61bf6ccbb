#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# feed.sh bird|frr PROGRAMS ROUTES: a router with the recipe of docs/feeding.md and a feed,
# beside one whose daemon writes to the kernel. See "run".

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../../lib/tap.sh"
# shellcheck source=selftests/lib/network.sh
source "${0%/*}/../../lib/network.sh"
# shellcheck source=selftests/lib/twins.sh
source "${0%/*}/../../lib/twins.sh"
# shellcheck source=selftests/system/bgp/daemons.sh
source "${0%/*}/daemons.sh"
# shellcheck source=selftests/system/bgp/recipes.sh
source "${0%/*}/recipes.sh"
[[ ${STRIDEFIB_MODULE-} ]] || skip_all "this is not a guest of our own"

daemon=$1 programs=$2 routes=$3/sample
snmp=()

start_feed() {
	launch stridefib feed --stale-time "$1"
	feed=$!
}

# What the peers have said, for them to say again in a new session.
table_of left >"$scratch/left"
table_of right >"$scratch/right"
cat >"$scratch/steady" <<END
A 10.0.0.0/16 1
A 3fff::/32 1
A 10.7.0.0/16 1
T c00804 ffffff02
A 10.1.0.0/16 1
A 3fff:1::/32 1
T c00804 ffff029a c0200c 0000ffff 00000000 00000001
A 10.2.0.0/16 1
A 3fff:2::/32 1
T
6 fe80::2
A 3fff:3::/32 1
4 fe80::2
A 10.3.0.0/16 1
END
cat >"$scratch/far" <<END
4 172.16.0.1
6 3fff:f::1
A 10.4.0.0/15 1
A 3fff:4::/31 1
T c00804 0001029a
A 10.5.0.0/16 1
A 3fff:5::/32 1
T
END
cut -d' ' -f1 "$routes"/{table,updates} | awk '!seen[$0]++ { sub(/\/.*/, ""); print "route get", $0 }' >"$scratch/questions"
printf 'route get %s\n' 10.{0..7}.0.1 3fff:{0..5}::1 >>"$scratch/questions"

speak() {
	open_session "$1"
	{ cat "$scratch/$1" && echo E; } | say "$1"
}

# The address, gateway and device of each, or else its error.
answers() {
	may_fail router ip -force -batch "$scratch/questions" 2>"$scratch/errors" |
		sed -nE 's/^([^ ]+) .*(via .* dev [^ ]+).*/\1 \2/p'
	cat "$scratch/errors"
}

agree() {
	net=$kernel answers >"$scratch/theirs"
	answers | diff "$scratch/theirs" - >"$scratch/differences"
}

# shellcheck disable=SC2053 # the pattern is meant as one
twin_routes() { [[ $(net=$kernel router ip route get "$1" 2>&1) == $2 ]]; }

# step NAME ADDRESS GLOB: once the twin routes that so, and all is quiet, they agree on all.
step() {
	await "the twin, for: $1" twin_routes "$2" "$3"
	await "$daemon to rest" is_idle
	eventually agree
	report $? "$1: $(grep -c via "$scratch/theirs") routes agree" "$(head -20 "$scratch/differences")" \
		"$(fib show)" "$(tail -20 "$scratch/daemon.log")"
}

igp() { printf 'route replace %s\n' "172.16.0.0/16 $1" "3fff:f::/32 $2" | configure; }

# stream NAME IPV4 IPV6: with a folder of its own, and no speaker's input.
declare -A stream_pids
stream() {
	mkdir "$scratch/stream-$1"
	stream_pids[$1]=$(close_inputs && scratch=$scratch/stream-$1 start_stream "${@:2}" >&2 && echo "${streams[@]}")
}

has_ended() { (($(cat "$scratch/stream-$1"/stream[01] | grep -c '^sent') == 2)); }

# lost_by NAME: ends that stream.
lost_by() {
	# shellcheck disable=SC2086 # two of them
	kill ${stream_pids[$1]}
	await "the stream to end" has_ended "$1"
	awk '/^sent [1-9]/ { lost += $4; ended++ } END { print ended == 2 ? lost : "none sent" }' "$scratch/stream-$1"/stream[01]
}

make_twins
configure < <(neighbour_commands left && neighbour_commands right)
igp "via 192.0.2.10" "via 2001:db8::10"
start_feed 300
await "the table" shows "*feed: connecting*" 2>/dev/null
must fib attach
start_daemon fed
net=$kernel start_daemon stock
for peer in "${!peers[@]}"; do
	each speak "$peer"
done
step "the table is learned" 3fff:4::1 "*via 2001:db8::10 *"
await "End-of-RIB" shows "*feed: established*"
in_kernel=$({ router ip route && router ip -6 route; } | wc -l)
(($(grep -c via "$scratch/theirs") > $(wc -l <"$routes/table") && in_kernel < 30))
report $? "and the kernel has only $in_kernel routes"
each send to={10.{0,3}.0.1,3fff:{0,1,3}::1} >/dev/null
same "NO_ADVERTISE, link-local and far next hops; and a peer's own use of our communities" \
	"left: *10.1.0.1*left: *10.2.0.1*left: *10.3.0.1*left: *10.4.0.1*left: *3fff:1::1*left: *3fff:2::1*left: *3fff:3::1*left: *3fff:4::1*" \
	to={10.{1..4}.0.1,3fff:{1..4}::1}
same "blackholes" "" to={10.5.0.1,3fff:5::1}
stream steady 10.0.0.1 3fff::1

each static_route on
step "a prefix passes to a static route" 10.7.0.1 "*via 203.0.113.12 *"
each static_route off
step "and back to BGP" 10.7.0.1 "*via 192.0.2.3 *"

stream ours 10.4.0.1 3fff:4::1
net=$kernel stream theirs 10.4.0.1 3fff:4::1
igp "via 203.0.113.11" "via 2001:db8:e::11"
step "the IGP fails over" 3fff:4::1 "*via 2001:db8:e::11 *"
lost=$(lost_by ours) twin_lost=$(lost_by theirs)
[[ $lost == 0 || $twin_lost == [1-9]* ]]
report $? "and its routes lose $lost packets, where the twin's lose $twin_lost"

first=$(awk '{ sub(/\/.*/, "", $2); print $2; exit }' "$scratch/left")
each close_session left
step "a session is lost" "$first" "!(*dev left*)"
each speak left
step "and is back" "$first" "*dev left*"

for peer in left right; do
	awk -v peer=$peer '$2 == peer { print $3, $1, $4 }' "$routes/updates" >"$scratch/news"
	echo "A 10.6.0.0/16 1" >>"$scratch/news"
	tee -a "$scratch/$peer" <"$scratch/news" | say $peer
	net=$kernel say $peer <"$scratch/news"
done
[[ -s $routes/updates ]] || skip "real updates" "UPDATES names no MRT file"
step "$(wc -l <"$routes/updates") real updates and a new route are replayed" 10.6.0.1 "*dev left*"

end_program "$feed" KILL
echo "W 10.7.0.0/16" | tee -a "$scratch/steady" | say steady
net=$kernel say steady <<<"W 10.7.0.0/16"
start_feed 20
step "the feed is killed, and misses a withdrawal" 10.7.0.1 "*unreachable*"
end_program "$feed" TERM
start_feed 300
await "the new feed" shows "*feed: established, 0 stale*"

# The slowest peer has the stream's routes, and comes when the others are through.
before=$(fib route show | wc -l)
restart() {
	end_program "${bgp_pid[$net]}" KILL
	for peer in "${!peers[@]}"; do
		close_session "$peer"
	done
	start_bgp -R
	speak left && speak right && speak far
}
echo "W 10.6.0.0/16" | tee -a "$scratch/left" >>"$scratch/right"
each restart
await "the session" shows "*feed: @(receiving|established)*"
await "$daemon to rest" is_idle
is "$daemon is killed, and the routes stay while it waits for a peer" "$before" "$(fib route show | wc -l)"
each speak steady
patience=120 eventually shows "*feed: established, 0 stale*"
report $? "its End-of-RIB sweeps them, long before the stale time" "$(fib show)" "$(tail "$scratch/daemon.log")"
like "and what was withdrawn meanwhile is gone" "*unreachable*" "$(may_fail router ip route get 10.6.0.1 2>&1)"
# The twin's zebra may keep that one until its own stale time.
for twin in "$module" "$kernel"; do
	net=$twin say right <<<"A 10.6.0.0/16 1"
done
step "after the restart" 10.6.0.1 "*dev right*"
is "all along, an untouched route has lost no packet" 0 "$(lost_by steady)"

end_program "$feed" TERM
start_feed 2
await "the new feed" shows "*feed: established*"
end_program "${bgp_pid[$net]}" TERM
is_empty() { [[ ! $(fib route show) ]]; }
eventually is_empty
report $? "a daemon that is shut down does not leave its routes" "$(fib show)"
grep '^stridefib' "$scratch/daemon.log" | sed 's/^/# /'

stop_daemons
finish
