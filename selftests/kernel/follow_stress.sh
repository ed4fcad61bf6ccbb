#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A table that follows, when things are hard: it starts and is optimized in the
# middle of churn, falls behind, and runs out of memory. "edges" holds it to the
# kernel's own answers.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
# shellcheck source=selftests/lib/network.sh
source "${0%/*}/../lib/network.sh"
require_module

# changes SEED COUNT: commands for ip(8), on a few thousand prefixes.
changes() {
	awk -v seed="$1" -v count="$2" 'BEGIN {
		srand(seed)
		while (count--) {
			bits = 4 + int(rand() * 9)
			word = int(rand() * 2 ^ bits) * 2 ^ (16 - bits)
			if (rand() < 0.5) {
				prefix = sprintf("100.%d.%d.0/%d", word / 256, word % 256, 8 + bits)
				via = "203.0.113." 10 + int(rand() * 3)
			} else {
				prefix = sprintf("3fff:a:%x::/%d", word, 32 + bits)
				via = "2001:db8:e::" 10 + int(rand() * 3)
			}
			metric = 1 + int(rand() * 2)
			if (have[prefix, metric] = !have[prefix, metric])
				print "route replace", prefix, "via", via, "metric", metric
			else
				print "route del", prefix, "metric", metric
		}
	}'
}

most=$(effort 3000)
changes "${STRIDEFIB_SEED-1}" "$most" >"$scratch/changes"
cut -d' ' -f3 "$scratch/changes" | sort -u >"$scratch/prefixes"

# Each round ends at another place, so that the routes differ afterwards.
start_churn() {
	rm -f "$scratch/stop"
	for ((round = 0; round < 20000; round++)); do
		head -$((most - RANDOM % (most / 3))) "$scratch/changes" | router ip -batch - || exit
		[[ ! -e $scratch/stop ]] || break
	done &
	churn=$!
}

end_churn() {
	touch "$scratch/stop"
	must wait "$churn"
}

agrees() {
	await "the table to catch up" shows "*in step*"
	like "$1" "[1-9]* agree, 0 differ, 0 left to the kernel" "$(router edges "$scratch/prefixes" 2>&1)"
}

# Before any traffic: the first cgroup has the kernel patch its code. See guest-init.
if [[ ${STRIDEFIB_MODULE-} ]]; then
	group=$scratch/cgroups/follower
	mkdir "$scratch/cgroups"
	must mount -t cgroup2 none "$scratch/cgroups"
	cleanups=("rmdir ${group@Q}; umount ${scratch@Q}/cgroups" "${cleanups[@]}")
	echo +memory >"$scratch/cgroups/cgroup.subtree_control"
	mkdir "$group"
fi

make_network stress
must router ip route add 10.0.0.0/8 via 192.0.2.2
must router ip route add 3fff::/20 via 2001:db8::2
must fib follow
must fib attach
start_stream 10.0.0.1 3fff::1

for engine in variable fixed onebit packed; do
	start_churn
	must fib follow --engine $engine
	must fib optimize
	end_churn
	like "$engine: it is the engine" "*engine $engine,*engine $engine,*" "$(fib show)"
	agrees "$engine: following and optimizing begin in the middle of churn"
done

# On the worker's CPU and ahead of it, so that the changes wait together.
ahead_of_worker() {
	local workers=/sys/devices/virtual/workqueue/cpumask cpus

	cpus=$(<$workers)
	[[ ! ${STRIDEFIB_MODULE-} ]] || echo 1 >$workers
	must router taskset -c 0 chrt -f 1 "$@"
	[[ ! ${STRIDEFIB_MODULE-} ]] || echo "$cpus" >$workers
}

ahead_of_worker ip -batch "$scratch/changes"
agrees "of a prefix's changes that wait together, the last one counts"

must router ip link add many up type veth
must router ip link set veth0 up
seq 0 4999 | awk '{
	printf "route add 101.%d.%d.0/24 dev many\n", $1 / 100, $1 % 100 * 2
	printf "route add 3fff:c:%x::/48 dev many\n", $1 * 2
}' >"$scratch/many"
must router ip -batch "$scratch/many"
cut -d' ' -f3 "$scratch/many" | awk 'NR % 31 == 0' >>"$scratch/prefixes"
agrees "thousands of routes come"
ahead_of_worker ip link del many
agrees "and go at once, for which IPv6's engine is built anew"
is "and is there again" "packed packed" "$(fib -j show | grep -oE 'packed|degraded' | xargs)"

units() { fib show | sed -n 's/^ *inet: .* \([0-9]*\) units.*/\1/p'; }
must fib optimize --engine variable --levels 3
is_as "optimize gives what the planner would" \
	"$(fib route show -4 | stridefib plan - --engine variable --levels 3 | sed -n 's/.* \([0-9]*\) units.*/\1/p')" "$(units)"
must fib optimize -4 --strides 16,4
like "for one family, and with strides that stop short" "*inet: *engine fixed, 3 levels*inet6: *engine variable*" "$(fib show)"
fails "a plan that is too large" 1 "*--levels * would fit" fib optimize --engine fixed --levels 1 -6
agrees "and no route is lost"

# These two change what the whole machine shares.
if [[ ${STRIDEFIB_MODULE-} ]]; then
	limit=/sys/module/stridefib/parameters/backlog_limit
	usual=$(<$limit)
	echo 0 >$limit
	start_churn
	await "the table to fall behind" shows "*behind, so the kernel routes*"
	echo "$usual" >$limit
	end_churn
	agrees "a table that has fallen behind catches up by itself"
	like "and keeps its engines" "*waiting, [1-9]*engine fixed*engine variable*" "$(fib show)"

	(echo $BASHPID >"$group/cgroup.procs" && fib follow) || must false "following in the cgroup"
	cat "$group/memory.current" >"$group/memory.max"
	start_churn
	for block in {1..15}; do
		printf "route add 3fff:b:$block%02x::1 via 2001:db8::2\n" {1..200} | must router ip -batch -
		! shows "*out of memory*" || break
	done
	await "memory to run out" shows "*out of memory, so the kernel routes*"
	end_churn
	must router ip route add 10.1.0.0/16 via 203.0.113.2
	fails "without memory, lookups say so" 2 "*the table is behind*" fib lookup 10.1.0.1
	is "and packets go by the newest routes" "right:10.1.0.1" "$(fate to=10.1.0.1 | grep -o 'right:[0-9.]*')"
	echo max >"$group/memory.max"
	agrees "with memory again it catches up by itself"
else
	skip "falling behind, and running out of memory" "this is not a guest of our own"
fi

end_stream "all along, an untouched route has lost no packet"

if [[ ! ${STRIDEFIB_MODULE-} ]]; then
	skip "rmmod under churn" "STRIDEFIB_MODULE does not name the module's file"
	finish
fi
start_churn
must rmmod stridefib
must insmod "$STRIDEFIB_MODULE"
must fib follow
end_churn
must router ip link del right
report $? "the module can be unloaded under churn, and holds no device"

finish
