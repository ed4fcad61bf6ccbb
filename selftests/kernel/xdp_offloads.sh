#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What an skb has and an XDP frame lacks: a partial checksum, a mark, and the hash
# and keys for ECMP and rules. Beside a router without the module, whose bytes and paths
# the forwarder's must be. Both belong to user namespaces whose root is not the host's.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
# shellcheck source=selftests/lib/network.sh
source "${0%/*}/../lib/network.sh"
# shellcheck source=selftests/lib/twins.sh
source "${0%/*}/../lib/twins.sh"
require_module
has_btf || skip_all "the module has no BTF on this kernel"
command -v ask_bpf >/dev/null || skip_all "built without clang and libbpf"
command -v ethtool >/dev/null || skip_all "needs ethtool"

snmp=() table=--all
declare -A owner

has_unshared() { [[ $(readlink "/proc/$1/ns/net") != "$(readlink /proc/$$/ns/net)" ]]; }

add_router_namespace() {
	unshare --user --net sleep 3000 &
	owner[$1]=$!
	cleanups+=("kill $!")
	await "the namespace" has_unshared $!
	echo "0 1000 1" >/proc/$!/uid_map && echo "0 1000 1" >/proc/$!/gid_map && ip netns attach "$1" $!
}

as_owner() { nsenter --target "${owner[$net-router]}" --user --net "$@"; }

# The tap has to be opened in the router.
# shellcheck disable=SC2016 # for that shell
send_to_tap() { router sh -c 'exec in_netns "$0" probe "$@" 3<>/dev/net/tun' "$net-sink" "$@"; }
send() { if [[ $1 == on=tap* ]]; then send_to_tap "$@"; else sink probe "$@"; fi; }

policy() { set_sysctl net.ipv{4,6}.fib_multipath_hash_policy="$1"; }

# steer FILE VALUE VALUE: for the module's router and the kernel's, on their first queue of $link.
steer() {
	must ip netns exec "$module-router" sh -c "echo $2 >/sys/class/net/${link-in}/queues/rx-0/$1"
	must ip netns exec "$kernel-router" sh -c "echo $3 >/sys/class/net/${link-in}/queues/rx-0/$1"
}

make_twins
for side in left right; do
	each must sink ethtool -K $side gro on
	# So that the stack completes the checksums that the sink is to compare.
	both ethtool -K $side tx off >/dev/null
done
configure <<END
$(neighbour_commands left && neighbour_commands right)
link add link in name in.10 up type vlan id 10
route add 10.0.0.0/16 via 192.0.2.10
route add 3fff::/32 via 2001:db8::10
route add 10.5.0.0/16 nexthop via 192.0.2.10 nexthop via 203.0.113.11
route add 3fff:5::/32 nexthop via 2001:db8::10 nexthop via 2001:db8:e::11
route add 10.0.0.0/16 via 203.0.113.11 table 7
route add 3fff::/32 via 2001:db8:e::11 table 7
nexthop add id 1 via 2001:db8::10 dev left
nexthop add id 2 via 2001:db8:e::11 dev right
nexthop add id 3 group 1/2
route add 3fff:6::/32 nhid 3
END
each await_links
must fib follow all
must fib attach
must fib attach --xdp in

plain=("to="{10.0.0.1,3fff::1}) segments=({,tcp}" to="{10.0.0.1,3fff::1})
four="left: *udp*left: *udp*left: *tcp*left: *tcp*" spread="@(left*right*|right*left*)"
mapfile -t flows4 < <(FLOWS=12 flows 10.5.0.1)
mapfile -t flows6 < <(FLOWS=8 flows 3fff:{5,6}::1)
flows6=("${flows6[@]/#/label=0x12345 }")
flows=("${flows4[@]}" "${flows6[@]}") pings=("${flows6[@]/#/icmp=128 }")

export PROBE_BYTES=1
by redirected "complete checksums from a veth that offloads" "$four" "${segments[@]}"
passes checksum "partial ones are for the stack" "$four" "${segments[@]/#/partial }"
passes checksum "in a VLAN too" "$four" "${segments[@]/#/partial tag=10 }"
each must sink ethtool -K in tx off >/dev/null
by redirected "unless the peer completes them" "$four" "${segments[@]/#/partial }"

has_tap=
modprobe -q tun
if twins_can router ip tuntap add tap mode tap vnet_hdr; then
	has_tap=yes
	configure <<<"link set tap address 02:00:00:00:00:01 up"
	must fib attach --xdp tap
	by redirected "complete checksums from a tap" "$four*icmp*icmp*" "${segments[@]/#/on=tap }" \
		"on=tap icmp=8 to=10.0.0.1" "on=tap icmp=128 to=3fff::1"
	passes checksum "and partial ones" "$four" "${segments[@]/#/on=tap partial }"
fi
unset PROBE_BYTES

set_sysctl net.ipv{4,6}.fib_multipath_hash_fields=0x3f
for number in 0 2 3 1; do
	policy $number
	by redirected "flows with labels under hash policy $number" "$spread" "${flows[@]}"
done

if twins_can sink tc qdisc add dev in root handle 1: tbf rate 1gbit burst 9000 limit 9000; then
	each must sink tc qdisc add dev in parent 1: fq_codel
	by redirected "a hash that the sender has left in the skb" "$spread" "${flows[@]}"
	each must sink tc qdisc del dev in root
fi
# To the CPU that they are on, so that "probe" knows when they are through.
steer rps_cpus 1 $((1 << other_cpu))
passes hash "RPS gives packets a hash of its own" "$spread" "${flows[@]}"
by redirected "which only ECMP needs" "left: *left: *" "${plain[@]}"
steer rps_cpus 0 0
steer rps_flow_cnt 16 16
passes hash "and so does RFS" "$spread" "${flows[@]}"
must fib --table loaded load - <<<"10.5.0.0/16 nexthop via 192.0.2.10 nexthop via 203.0.113.11"
must fib detach in
must fib --table loaded attach --xdp in
same "for a loaded table too" "$spread" "${flows4[@]}"
is "which XDP has left to the stack" "${#flows4[@]}" "$(table=loaded counter hash)"
must fib --table loaded destroy
must fib attach --xdp in
steer rps_flow_cnt 0 0
[[ ! $has_tap ]] || by redirected "a tap gives no hash" "$spread" "${flows[@]/#/on=tap }"

policy 0
by redirected "pings" "$spread" "${pings[@]}"
for family in -4 -6; do
	both ip $family rule add pref 100 dport 25 lookup 7
done
by redirected "which a rule on ports has hashed by other keys" "$spread" "${pings[@]}"
PROBE_VERBOSE=1 by forwarded "also behind a header, in the stack" "$spread" "${pings[@]/#/options }"

for family in -4 -6; do
	each must as_owner ip $family rule add pref 90 uidrange 0-0 lookup 7
done
by redirected "the namespace's root owns IPv4 packets, and not IPv6" "right: *left: *" "${plain[@]}"
PROBE_VERBOSE=1 by forwarded "in the stack too" "right: *left: *" "record-route to=10.0.0.1" "options to=3fff::1"
is_as "the lookup has the helper's idea of that" "$(router ask_bpf xdp helper "${plain[@]}")" \
	"$(router ask_bpf xdp kfunc "${plain[@]}")"
for family in -4 -6; do
	each must as_owner ip $family rule del pref 90
done

configure <<END
link add near up type veth peer name far address 02:00:00:00:00:01
link set far up
rule add pref 80 fwmark 7 lookup 7
END
must fib attach --xdp far
if twins_can router nft 'table netdev turn { chain in { type filter hook ingress device in priority 0; meta mark set 7 fwd to near; }; }'; then
	by redirected "a mark crosses a veth within the router" "right: *" to=10.0.0.1
	both nft flush ruleset
fi

# A transparent proxy's socket, for the flow of "probe".
proxy() {
	in_netns "$net-router" /usr/bin/python3 -S -c '
import socket, time
proxy = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
proxy.setsockopt(socket.SOL_IP, socket.IP_TRANSPARENT, 1)
proxy.bind(("10.0.0.7", 9))
proxy.connect(("198.51.100.2", 4000))
print("ready", flush=True)
time.sleep(3000)' >"$scratch/$net-proxy" &
	cleanups+=("kill $!")
	await "the proxy" test -s "$scratch/$net-proxy"
}
configure <<<$'route add local 10.0.0.7 dev lo table 8\nrule add pref 70 tos 0x10 lookup 8'
each proxy
same "a socket that a rule has given one packet gets the next" "left: +([^:]) udp 1 > 9 +([^:]):10" "tos=16 to=10.0.0.7" to=10.0.0.7 "sport=1 to=10.0.0.7"

both ask_bpf dissector of namespace
passes lookup "a BPF flow dissector tells rules the ports" "right: *right: *" "${plain[@]}"
for family in -4 -6; do
	both ip $family rule del pref 100
done
by redirected "hash policy 0 does not ask it" "$spread" "${flows[@]}"
for number in 1 2 3; do
	policy $number
	passes hash "policy $number does" "@(left|right): *" "${flows[@]}"
done

finish
