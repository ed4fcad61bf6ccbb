#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Packets spoiled at random meet the same fate as on a router without the module.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
# shellcheck source=selftests/lib/network.sh
source "${0%/*}/../lib/network.sh"
# shellcheck source=selftests/lib/twins.sh
source "${0%/*}/../lib/twins.sh"
require_module

# Left out: what depends on the time, as ARP and the kernel's IPv4 "unreachable" do;
# and which error comes first for a packet with bad options and a prohibited route.
observe() { send "$@" 2>&1 | grep -vE 'who has|^in: 198.* icmp (3|12)/'; }

kinds=("" icmp=8 too-big=1300 record-route ttl=1)
packets=() count=$(effort 500)
for ((i = 0; i < count; i++)); do
	((i % 2)) && to=10.$((i / 2 % 3)).0.1 || to=3fff:$((i / 2 % 3))::1
	packets+=("to=$to ${kinds[i % 5]} size=120 mangle=$((${STRIDEFIB_SEED-1} * 1000 + i))")
done

make_twins
# Each link has a plain route: the hash may send all these few flows one way.
cat >"$scratch/routes" <<END
10.0.0.0/8 via 192.0.2.10
10.1.0.0/16 nexthop via 192.0.2.11 nexthop via 203.0.113.12
prohibit 10.2.0.0/16
3fff::/20 via 2001:db8:e::10
3fff:1::/32 nexthop via 2001:db8::11 nexthop via 2001:db8:e::12
prohibit 3fff:2::/32
END
configure < <(neighbour_commands left && neighbour_commands right && sed 's/^/route add /' "$scratch/routes")
set_sysctl net.ipv{4,6}.fib_multipath_hash_policy=1

# The kernel forwards from a broadcast address until it has a rule.
packets+=("to=10.0.0.1 from=198.51.100.255")
must fib follow
must fib attach
same "by a table that follows" "*left: *right: *left: 198.51.100.255 *" "${packets[@]}"
forwarded=$(counter forwarded)
((10 * forwarded > count && 10 * forwarded < 8 * count))
report $? "the module has forwarded some of them, and not others" "$forwarded"

# A loaded table stands where a rule would.
net=$kernel must router ip rule add pref 32765 lookup main
must fib destroy
must fib load "$scratch/routes"
must fib attach
same "by a loaded one" "*left: *right: *" "${packets[@]}"
must fib follow

for family in -4 -6; do
	both ip $family rule add dport 10 blackhole
done
set_sysctl net.ipv{4,6}.fib_multipath_hash_policy=2 net.ipv4.conf.all.rp_filter=1
same "with rules on ports, inner headers hashed, and rp_filter" "*left: *right: *" "${packets[@]}"

if has_btf; then
	set_sysctl net.ipv{4,6}.fib_multipath_hash_policy=1
	each must sink ethtool -K left gro on
	each must sink ethtool -K right gro on
	must fib attach --xdp in
	compare "${packets[@]}"
	ours=$(sort <<<"$ours") theirs=$(sort <<<"$theirs")
	judge "at XDP" "*left: *right: *"
	((25 * $(counter redirected) > count))
	report $? "which has sent some on itself"
else
	skip "at XDP" "the module has no BTF on this kernel"
fi
finish
