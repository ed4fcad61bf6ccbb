#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Root in a user namespace pays for its tables, and gets no more than it may.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
# shellcheck source=selftests/lib/network.sh
source "${0%/*}/../lib/network.sh"
require_module
[[ ${STRIDEFIB_MODULE-} ]] || skip_all "this is not a guest of our own, whose cgroups may be changed"
cd "$scratch" || exit

mkdir cgroups
must mount -t cgroup2 none cgroups
echo +memory >cgroups/cgroup.subtree_control
mkdir cgroups/tenant
unshare --user --map-root-user --net sleep 1000 &
tenant=$!
cleanups=("kill $tenant; rmdir cgroups/tenant; umount cgroups" "${cleanups[@]}")

has_moved() { [[ $(<"/proc/$tenant/comm") == sleep ]]; }
await "the namespaces" has_moved
outsider() { watched nsenter --target $tenant --net "$@"; }
tenant() { (echo $BASHPID >cgroups/tenant/cgroup.procs && exec nsenter --target $tenant --user --net "$@"); }
charged() { awk '$1 == "kernel" { print $2 }' cgroups/tenant/memory.stat; }
taken() { outsider stridefib -j show | jq '[.[0].families[].memory] | add'; }

# charge_is LEAST MOST: the kernel counts in batches, and late.
charge_is() { (($1 <= $(charged) && $(charged) <= $2)); }

must tenant ip link add one up type veth peer name two
awk 'BEGIN {
	for (i = 0; i < 9000; i++)
		printf "3fff:%x::1 dev one\n", i * 7
}' >routes
must tenant stridefib load routes --engine onebit
whole=$(taken)
await "the charge" charge_is "$whole" $((3 * whole))
report $((whole < 12000000)) "a load is charged to its cgroup" "it takes only $whole bytes"
must tenant stridefib attach

echo "blackhole 10.0.0.0/24" >blackhole
before=$(outsider stridefib route show | cksum)
echo $(($(<cgroups/tenant/memory.current) + 30000000)) >cgroups/tenant/memory.max
fails "an engine that does not fit is refused" 2 "*annot allocate memory" \
	tenant stridefib load --force --strides 24 blackhole
# Ahead of the kernel's workers, so that what only they would free is still taken.
room=$(
	must taskset -pc 0 $BASHPID >/dev/null
	must chrt -f -p 1 $BASHPID
	! tenant stridefib load --force --strides 24 blackhole 2>/dev/null || fault "the second load was not refused"
	read -r current <cgroups/tenant/memory.current
	echo $(($(<cgroups/tenant/memory.max) - current))
)
report $((room < 20000000)) "what it took is free again at once" "only $room bytes are"
is_as "and the table is as it was" "$before" "$(outsider stridefib route show | cksum)"
is "nobody was killed for it" "oom_kill 0" "$(grep 'oom_kill ' cgroups/tenant/memory.events)"

must tenant stridefib destroy
await "the charge to end" charge_is 0 2000000
finish
