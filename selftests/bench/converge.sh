#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# converge.sh bird|frr PROGRAMS PREFIXES: what a daemon costs with the recipe of
# docs/feeding.md, beside one that writes to the kernel. It runs in a guest that counts
# instructions, where a second of busy time is a thousand million of them.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
# shellcheck source=selftests/lib/network.sh
source "${0%/*}/../lib/network.sh"
# shellcheck source=selftests/system/bgp/daemons.sh
source "${0%/*}/../system/bgp/daemons.sh"
# shellcheck source=selftests/system/bgp/recipes.sh
source "${0%/*}/../system/bgp/recipes.sh"

daemon=$1 programs=$2
declare -A cost
{ printf '%s\n' '4 172.16.0.1' '6 3fff:f::1' && sed 's/.*/A & 2/' "$3" && echo 'A 3fff::/32 1'; } >"$scratch/table"

busy() { awk -v hz="$(getconf CLK_TCK)" '{ print ($2 + $3 + $4 + $7 + $8) / hz; exit }' /proc/stat; }
# MemAvailable leaves out the free pages that a CPU keeps, which may be tens of MiB.
used() { awk '/^(AnonPages|SUnreclaim|VmallocUsed|Percpu|PageTables):/ { kib += $2 } END { print kib / 1024 }' /proc/meminfo; }
igp() { printf 'route replace %s\n' "172.16.0.0/16 via $1" "3fff:f::/32 via $2" | must router ip -batch -; }
learn() { say far <"$scratch/table"; }

# shellcheck disable=SC2053 # the pattern is meant as one
has_settled() { is_idle && [[ $(may_fail router ip route get 3fff::1 2>&1) == $1 ]]; }

# measure NAME GLOB COMMAND...: until the last prefix is routed so, and all is quiet.
measure() {
	local before

	before=$(busy)
	"${@:3}"
	await "$1" has_settled "$2"
	cost[$1/$setup]="$before $(busy)"
}

for setup in stock fed; do
	make_network $setup
	{ neighbour_commands left && neighbour_commands right; } | must router ip -batch -
	igp 192.0.2.10 2001:db8::10
	memory=$(used)
	if [[ $setup == fed ]]; then
		launch stridefib feed
		await "the table" shows "*feed: connecting*" 2>/dev/null
		must fib attach
	fi
	start_daemon $setup
	for peer in "${!peers[@]}"; do
		open_session "$peer"
		say "$peer" <<<E
	done
	[[ $setup == stock ]] || await "the feed" shows "*feed: @(receiving|established)*"
	await "$daemon to rest" is_idle
	measure table "*via 2001:db8::10 *" learn
	cost[memory/$setup]="$memory $(used)"
	measure igp-failover "*via 2001:db8:e::11 *" igp 203.0.113.11 2001:db8:e::11
	measure session-loss "*unreachable*" close_session far
	stop_daemons
	daemons=()
done

for name in table igp-failover session-loss memory; do
	unit="G instr"
	[[ $name != memory ]] || unit=MiB
	awk -v name="feed/$daemon/$name" -v unit="$unit" '{ ours = $2 - $1; peer = $4 - $3
		printf "result\t%s\t%s\t%.4g\t%.4g\twriting to the kernel\t%g\n", name, unit, ours, peer, peer / ours
	}' <<<"${cost[$name/fed]} ${cost[$name/stock]}"
done
