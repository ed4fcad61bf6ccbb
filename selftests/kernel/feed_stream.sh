#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# "stridefib feed -". A router without the module makes the same commands, or is monitored.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
# shellcheck source=selftests/lib/network.sh
source "${0%/*}/../lib/network.sh"
# shellcheck source=selftests/lib/twins.sh
source "${0%/*}/../lib/twins.sh"
require_module
cd "$scratch" || exit

listed() { sed 's/ proto [a-z]*//; s/ dead$//' | stridefib convert - 2>/dev/null | grep -E '^(blackhole )?(10\.|3fff)'; }
ours() { fib route show | listed; }
theirs() { { net=$kernel router ip route && net=$kernel router ip -6 route; } | listed; }
agree() { [[ $(ours 2>&1) == "$(theirs)" ]]; }

make_twins
cat >commands <<END
route add 10.0.0.0/16 via 192.0.2.10
route add 10.0.0.0/16 via 192.0.2.11 metric 9
ip -6 route add 3fff::/32 via fe80::11 dev right
route add blackhole 10.1.0.0/16
route add 10.2.0.0/16 nexthop via 192.0.2.10 nexthop via 203.0.113.11 weight 2
route replace 10.0.0.0/16 via 203.0.113.12 mtu 1400
route add 10.3.0.0/16 via 192.0.2.10
route del 10.3.0.0/16
route add 3fff:1::/32 nexthop via 2001:db8::10 nexthop via 2001:db8::11 nexthop via 2001:db8:e::12
route del 3fff:1::/32 via 2001:db8::11
END
sed 's/^ip -6 //' commands >for-ip
net=$kernel must router ip -batch for-ip
must fib feed - <commands 2>/dev/null
is_as "commands give what ip gives" "$(theirs)" "$(ours)"

printf '%s\n' "route add 10.4.0.0/33 via 192.0.2.10" "route del 10.5.0.0/16" "route flush all" \
	"route add 10.6.0.0/16 via 192.0.2.10" >faulty
fails "a bad line is named" 1 "*:1: *:2: no route has this prefix*:3: only commands*3 of the lines could not be made" \
	fib feed - --metric 7 <faulty
is "and the stream goes on" "10.6.0.0/16 via 192.0.2.10 dev left metric 7" "$(fib route show 10.6.0.0/16)"

is_monitoring() {
	net=$kernel router ip route replace "10.9.0.0/16" via "192.0.2.$((10 + RANDOM % 3))"
	[[ $(fib route show) == *10.9.0.0/16* ]]
}

for options in "" -tshort -timestamp; do
	net=$kernel must router ip route flush root 10.0.0.0/8
	net=$kernel must router ip -6 route flush root 3fff::/16
	must fib flush
	rm -f events && mkfifo events
	in_netns "$kernel-router" ip $options monitor route >events &
	monitor=$!
	in_netns "$module-router" stridefib feed - <events 2>errors &
	await "the monitor" is_monitoring
	net=$kernel must router ip -batch - < <(cat for-ip && echo "route replace 10.7.0.0/16 via 192.0.2.10 table 7")
	eventually agree
	report $? "ip $options monitor: each change is made while the stream is open" "$(diff <(theirs) <(ours))" "$(<errors)"
	kill $monitor
	wait $!
	is "with no complaint" "0 " "$? $(<errors)"
done

finish
