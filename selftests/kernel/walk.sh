#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# walk.sh [--own] [--seconds N] [--modes MODE,...] [--topics TOPIC,...] [--replay FILE] [--verbose]
#
# A seeded random walk of changes to two routers, of which one follows. After each
# step the same packets must leave both in the same way.
# STRIDEFIB_SEED picks the walk, and STRIDEFIB_EFFORT its length.
#
# --own      keep a share of the routes in the module, where the twin has them in main
# --seconds  go on to the next seeds, until a walk ends after that time
# --modes    take turns at these: real, shadow, and stock, which attaches nothing
# --topics   change only these, beside routes and nexthops
# --replay   play the steps that a failure has printed, or what is left of them
# --verbose  print each line of the walk, and what the stock router makes of it

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
# shellcheck source=selftests/lib/network.sh
source "${0%/*}/../lib/network.sh"
# shellcheck source=selftests/lib/twins.sh
source "${0%/*}/../lib/twins.sh"
# shellcheck source=selftests/lib/walk_steps.sh
source "${0%/*}/../lib/walk_steps.sh"
# shellcheck source=selftests/lib/walk_topics.sh
source "${0%/*}/../lib/walk_topics.sh"
# shellcheck source=selftests/lib/walk_play.sh
source "${0%/*}/../lib/walk_play.sh"
# shellcheck source=selftests/lib/walk_own.sh
source "${0%/*}/../lib/walk_own.sh"
require_module

steps=$(effort 32) seconds=0 replay='' verbose='' own=''
modes=(real shadow)
topics=(rule rule address link sysctl mtu dormant tunnel vrf srv6 flowtable ipsec)
while (($#)); do
	case $1 in
	--own) own=yes modes=(real) ;;
	--seconds) seconds=${2-} && shift ;;
	--modes) IFS=, read -ra modes <<<"${2-}" && shift ;;
	--topics) IFS=, read -ra topics <<<"${2-}" && shift ;;
	--replay) replay=${2-} && shift ;;
	--verbose) verbose=yes ;;
	*) must false "there is no option '$1'" ;;
	esac
	shift || must false "an option lacks its value"
done
for topic in "${topics[@]}"; do
	declare -F "change_$topic" >/dev/null || must false "there is no topic '$topic'"
done
for mode in "${modes[@]}"; do
	[[ $mode == @(real|shadow|stock) ]] || must false "there is no mode '$mode'"
done

describe_fault() {
	echo "$fault, from the kernel (<) and the module (>):"
	diff <(echo "$theirs") <(echo "$ours") | head -60
	fib show --all
	fib route show
	router ip -br link
	router ip route show table all | grep -v 'table local'
	router ip route show cache
	router ip -6 route show cache
	router ip rule
	router ip -6 rule
	router ip nexthop
	[[ ! $own ]] || { net=$kernel router ip -4 route && net=$kernel router ip -6 route show table all; } | sed 's/^/the twin has: /'
	echo "after these steps, which --replay takes:"
	head -n "$played" "$scratch/walk" | sed 's/^/| /'
}

tables_are_in_step() {
	[[ $(fib --json show --all | jq 'all(.follow |
		.state == "in-step" and .rebuilds <= if .all_tables or .automatic then 1 else 0 end)') == true ]]
}

# walk NAME: by $scratch/walk.
walk() {
	make_walk_twins "$STRIDEFIB_SEED"
	play "$scratch/walk"
	if [[ $fault ]]; then
		report 1 "$1 show no difference" "$(describe_fault)"
	else
		report 0 "$1 show no difference"
		eventually tables_are_in_step
		report $? "and no table had to start over, but once for a rule that suppresses" "$(fib show --all)"
	fi
	remove_network "$kernel"
	remove_network "$module"
}

STRIDEFIB_SEED=${STRIDEFIB_SEED-1}
if [[ $replay ]]; then
	must sed -n 's/^\(# \)*| //p' "$replay" >"$scratch/walk"
	must grep -q ^compare "$scratch/walk"
	walk "the steps in $replay"
	finish
fi

while
	write_walk "$STRIDEFIB_SEED" "$steps" | if [[ $own ]]; then adapt_walk; else cat; fi >"$scratch/walk"
	walk "$steps steps from seed $STRIDEFIB_SEED"
	((SECONDS < seconds))
do
	((STRIDEFIB_SEED++))
done

for topic in tunnel mtu srv6 flowtable ipsec; do
	has_topic $topic || continue
	((seen[$topic] > 0))
	report $? "the stock router's frames show $topic at work: ${seen[$topic]-0}"
done
if [[ ${modes[*]} == *real* ]]; then
	((10 * seen[real_forwarded] > seen[real_frames]))
	report $? "the module forwarded a fair share: ${seen[real_forwarded]-0} packets, for ${seen[real_frames]-0} frames"
fi
if [[ ${modes[*]} == *shadow* ]]; then
	((10 * seen[shadow_compared] > seen[shadow_frames]))
	report $? "its shadow compared a fair share: ${seen[shadow_compared]-0} packets, for ${seen[shadow_frames]-0} frames"
	is "and forwarded none" 0 "${seen[shadow_forwarded]-0}"
fi

finish
