#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# XDP keeps a link header for each gateway, and a word for each port. The first frame
# after a change must be treated as a router without the module treats it.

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

snmp=()
packets=("to="{10.0.0.1,10.1.0.1,3fff::1}) three="left: *left: *left: *"

# gateways COMMAND OPTIONS...: for the gateways of both families.
gateways() { printf "neighbour $1 %s dev left ${*:2}\n" 192.0.2.10 2001:db8::10 | configure; }

# keep_headers WHEN: by forwarding, which must be XDP's.
keep_headers() { by redirected "XDP forwards $1" "$three" "${packets[@]}"; }

make_twins
each must sink ethtool -K left gro on
each make_wire in
configure <<END
$(neighbour_commands left)
route add 10.0.0.0/16 via 192.0.2.10
route add 10.1.0.0/16 via inet6 2001:db8::10
route add 3fff::/32 via 2001:db8::10
END
must fib follow
must fib attach --xdp in
keep_headers "to gateways that are known"

gateways replace lladdr 02:00:00:00:00:12
like "the lookup has a gateway's new address at once" "*:12?*:12?*:12" "$(router ask_bpf xdp kfunc "${packets[@]}")"
gateways replace lladdr 02:00:00:00:00:11
same "and so has the forwarder" "*for :11*for :11*for :11" "${packets[@]}"

gateways replace lladdr 02:00:00:00:00:10 nud reachable
keep_headers "to gateways that are reachable"
gateways change lladdr 02:00:00:00:00:10 nud stale
passes neighbour "the stack checks one that is stale" "left: *left: *" to={10.0.0.1,3fff::1}

# The lookup keeps a header too, and unlike a packet it never makes the stack probe.
gateways replace lladdr 02:00:00:00:00:10 nud permanent
configure <<END
ntable change name arp_cache dev left base_reachable 2000 delay_probe 1
neighbour change 192.0.2.10 dev left lladdr 02:00:00:00:00:10 nud reachable
END
must router ask_bpf xdp kfunc to=10.0.0.1 >/dev/null
has_aged() { [[ $(router ip neighbour show 192.0.2.10) == *STALE* ]]; }
each await "the gateway to age" has_aged
configure <<<"ntable change name arp_cache dev left base_reachable 3600000 delay_probe 3600000"
passes neighbour "and one that has aged" "left: *" to=10.0.0.1

gateways replace lladdr 02:00:00:00:00:10 nud permanent
keep_headers "once more"
gateways del
same "a gateway that was deleted is asked for" "*who has*who has*" to={10.0.0.1,3fff::1}
gateways del
gateways replace lladdr 02:00:00:00:00:10

export PROBE_BYTES=1
keep_headers "with the device's address"
configure <<<"link set left address 02:00:00:00:00:77"
gateways replace lladdr 02:00:00:00:00:10
keep_headers "with its new address"
configure <<<"link set left mtu 1300"
passes mtu "and within its new MTU" "*size 1300*" "size=1400 to=10.0.0.1"

each must sink ethtool -K in tx on >/dev/null
passes checksum "a peer that begins to offload checksums" "$three" "${packets[@]/#/partial }"
each make_wire in
configure <<<"link add link in name in.10 up type vlan id 10"
set_sysctl net.ipv4.conf.in/10.forwarding=0
keep_headers "beside a VLAN"
each must sink ethtool -K in txvlan on
same "a peer that begins to offload tags" "" "tag=10 to=10.0.0.1"

finish
