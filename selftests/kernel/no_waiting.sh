#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Nobody else waits for the module. A build is held up with the namespace's lock taken,
# and meanwhile routes change and links go. Beside a router without the module.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
# shellcheck source=selftests/lib/network.sh
source "${0%/*}/../lib/network.sh"
# shellcheck source=selftests/lib/twins.sh
source "${0%/*}/../lib/twins.sh"
require_module
[[ ${STRIDEFIB_MODULE-} ]] || skip_all "this is not a guest of our own, whose CPUs may be kept busy"

snmp=()
make_twins
spares=(one two three four five)
configure <<END
$(neighbour_commands left && neighbour_commands right)
$(printf 'link add %s up type dummy\n' "${spares[@]}" idle)
route add default via 192.0.2.10
route add ::/0 via 2001:db8::10
route add 3fff:5::/32 nexthop via 2001:db8::10 nexthop via 2001:db8:e::11
route add 3fff:6::/32 nexthop via 2001:db8::10 nexthop via 2001:db8:e::11 nexthop via fe80::2 dev five
route add 10.1.0.0/16 dev one
route add 3fff:1::/32 dev one
route add 10.2.0.0/16 nexthop dev two nexthop via 203.0.113.11
nexthop add id 4 via fe80::2 dev three
route add 10.3.0.0/16 nhid 4
route add 3fff:3::/32 nhid 4
END
must fib follow all
must fib attach
must fib --table own route add 10.4.0.0/16 dev four
must fib --table own attach right four
must fib --table large route add blackhole 10.0.0.0/25
# These give the routes dsts, which hold their devices too.
send to={10.{1,2,3}.0.1,3fff:{1,3}::1} "on=right to=10.4.0.1" >/dev/null
mapfile -t untouched < <(flows 3fff:5::1)
mapfile -t touched < <(FLOWS=48 flows 3fff:6::1)

# Its one node takes 128 MiB.
build_has_begun() { grep -Eq '^[^ ]+ +134[0-9]{6} ' /proc/vmallocinfo; }

# The build shares its CPU with a busy loop, and gets next to none once it has begun.
hold_up_build() {
	taskset -c 1 timeout 600 sh -c 'while :; do :; done' &
	busy=$!
	in_netns "$net-router" taskset -c 1 nice -n 7 stridefib --table large optimize -4 --strides 25 &
	build=$!
	await "the build" build_has_begun
	must chrt --idle -p 0 $build
	in_netns "$net-router" stridefib show >/dev/null &
	waiter=$!
	await "a request to wait for the build" is_waiting
}

is_waiting() { [[ $(<"/proc/$waiter/stat") == *"(stridefib) D "* ]]; }

# goes_on NAME: the check that what came before did not wait until the build was over.
goes_on() {
	is_waiting
	report $? "$1"
}

changes() { fib -j show | jq '.[0].follow.changes'; }
changes_before=$(changes) forwarded_before=$(counter forwarded)
hold_up_build

configure < <(printf 'link set idle %s\n' down up "mtu 1400" down up)
goes_on "a link changes while a table is built"
same "ECMP routes of other links are not concerned" "*:10*" "${untouched[@]}"
must router ip tcp_metrics show
goes_on "another program closes a generic netlink socket"

configure <<<"link set five down"
same "those of the link itself have their new shares at once" "*:10*" "${touched[@]}"
configure <<END
$(for _ in {1..100}; do printf 'route replace default via %s\n' 192.0.2.11 203.0.113.12; done)
route add 10.11.0.0/16 dev one metric 1
route add 10.12.0.0/16 nexthop dev two nexthop via 192.0.2.12
$(printf 'link del %s\n' "${spares[@]}")
END
goes_on "devices are freed, though routes, dsts and changes that wait had held them"
packets=(to={10.{1,2,3,11,12}.0.1,3fff:{1,3}::1} "${touched[@]}")
same "and their packets go by the next best routes" "right: *:12*left: *:10*" "${packets[@]}"

kill $busy
wait $build $waiter
is "only the ECMP routes of other links were the module's meanwhile" \
	${#untouched[@]} $(($(counter forwarded) - forwarded_before))
by forwarded "afterwards all are" "right: *:12*left: *:10*" "${packets[@]}"
report $(($(changes) - changes_before > 40)) "200 changes of one prefix were made as one" "$(fib show)"
like "that device's own route and attachment wait for it" "*attached to right, (missing: four)*dead own routes: 1*" \
	"$(fib --table own show)"

# The kernel names the function of each work item that it runs.
trace=/sys/kernel/tracing
if mount -t tracefs none $trace 2>/dev/null || [[ -d $trace/events ]]; then
	# runs_worker COMMAND...: does the module, during that and a second after it?
	runs_worker() {
		: >$trace/trace
		"$@" && sleep 1
		grep -q '\[stridefib\]' $trace/trace
	}
	is_idle() { ! runs_worker true; }

	echo 1 >$trace/events/workqueue/workqueue_execute_start/enable
	runs_worker router ip route add 10.13.0.0/16 via 192.0.2.10
	report $? "a change wakes a worker"
	patience=30 eventually is_idle
	report $? "and without one, none runs" "$(grep stridefib $trace/trace)"
	echo 0 >$trace/events/workqueue/workqueue_execute_start/enable
else
	skip "an idle follower runs no worker" "this kernel has no tracing"
fi

finish
