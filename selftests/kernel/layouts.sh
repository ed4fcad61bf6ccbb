#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A table finds its best layout again by itself. What it should find is what a fresh
# table or the planner has for the same routes.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
# shellcheck source=selftests/lib/network.sh
source "${0%/*}/../lib/network.sh"
require_module

cd "$scratch" || exit
make_network router
must router ip address add 172.16.0.1/16 dev left

# random_routes COUNT: of both families, in a few networks, as real ones are.
random_routes() {
	awk -v count="$1" 'BEGIN {
		srand(1)
		for (i = 0; i < count; i++) {
			printf "%d.%d.%d.0/24 via 172.16.0.%d\n", 11 + rand() * 80, rand() * 256, rand() * 256, 2 + i % 50
			printf "3fff:%x:%x::/48 via 2001:db8::%x\n", rand() * 4096, rand() * 65536, 2 + i % 50
		}
	}' | awk '!seen[$1]++'
}

# hosts FIRST LAST: each has a gateway of its own.
hosts() { seq "$1" "$2" | awk '{ printf "10.%d.%d.0/24 via 172.16.%d.%d\n", $1 / 200, $1 % 200, 1 + $1 / 200, 1 + $1 % 200 }'; }

# change VERB: the routes of standard input, where $changer keeps them.
change() { sed "s/^/route $1 /" | must "${changer[@]}" -; }

field() { fib -j show | jq -r "[.[0].families[].$1] | join(\" \")"; }
bytes4() { field bytes | cut -d' ' -f1; }
is_below() { (($(bytes4) < $1)); }
has_levels() { [[ $(field levels) == "$1" ]]; }

# answers NAME FILE: the table answers for the routes of FILE as that does.
answers() {
	cut -d/ -f1 "$2" >addresses
	is_as "$1" "$(stridefib lookup --file "$2" <addresses | awk '{ print $1, $3 }')" \
		"$(fib lookup <addresses | awk '{ print $1, $3 }')"
}

random_routes "$(effort 2000)" >routes
for kind in loaded followed; do
	if [[ $kind == loaded ]]; then
		changer=(fib batch)
		must fib load routes
	else
		changer=(router ip -batch)
		change add <routes
		must fib follow
	fi
	hosts 0 299 | change add
	cat routes <(hosts 0 299) >all
	answers "$kind: with 350 nexthops" all
	# Those that stay got their indexes last.
	hosts 0 279 | change del
	cat routes <(hosts 280 299) >all
	must fib --table fresh load all
	narrow=$(fib -j --table fresh show | jq '.[0].families[0].bytes')
	must fib --table fresh destroy
	eventually is_below $((narrow * 5 / 4))
	report $? "$kind: the leaves are narrow again" "a new table takes $narrow bytes" "$(fib show)"
	answers "$kind: with the same answers" all
	hosts 280 299 | change del
	answers "$kind: and their routes can still go" routes
	must fib destroy
done
change del <routes

for engine in variable fixed; do
	must fib follow --engine $engine
	change add <routes
	wanted=$(stridefib -j plan routes --engine $engine | jq -r '[.[].levels] | join(" ")')
	eventually has_levels "$wanted"
	report $? "$engine, begun on an empty table, comes to the planner's levels" "wanted: $wanted" "$(fib show)"
	answers "$engine: with the same answers" routes
	must fib destroy
	change del <routes
done

finish
