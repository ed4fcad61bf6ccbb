#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# A table that is too large for the machine must leave it its memory. Huge pages take
# the rest of the guest's, so that a few routes are too many.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
# shellcheck source=selftests/lib/network.sh
source "${0%/*}/../lib/network.sh"
require_module
[[ ${STRIDEFIB_MODULE-} ]] || skip_all "this is not a guest of our own, whose memory may be taken"
huge_pages=/proc/sys/vm/nr_hugepages
[[ -e $huge_pages ]] || skip_all "this kernel has no huge pages"

available_mib() { awk '$1 == "MemAvailable:" { print int($2 / 1024) }' /proc/meminfo; }
rebuilds() { fib -j show | jq '.[0].follow.rebuilds'; }
lacks() { [[ $(fib -j show | jq -r '[.[0].families[] | select(.missing).family] | join(" ")') == "$1" ]]; }
fates() { fate to={10.0.0.1,3fff::1} | sed 's/:[^ ]*//g'; }

# leave_little MIB. Huge pages cannot always be had at the first try.
leave_little() {
	local pages=$(($(<"$huge_pages") + ($(available_mib) - $1) / 2))

	echo $((pages > 0 ? pages : 0)) >"$huge_pages"
	(($(available_mib) < $1 + 4))
}

# ip(8) keeps some kilobytes for each line of a batch.
add_hosts() { sed 's/^/route add /' "$scratch/hosts" | must router split -l 1000 --filter 'ip -batch -'; }

# With a nexthop for each they take some 30 MiB, and the module leaves 64.
awk 'BEGIN { for (n = 1; n <= 60000; n++) printf "3fff:1:%x::1 via 2001:db8::1:%x\n", n, n }' >"$scratch/hosts"
make_network memory
must router ip route add 10.0.0.0/8 via 192.0.2.2
must router ip route add 3fff::/20 via 2001:db8::2
add_hosts
killed=$(grep oom_kill /proc/vmstat)
# The CPUs' lists would hide up to 200 MiB of free pages from the count.
cleanups+=("echo 0 >$huge_pages" "sysctl -qw vm.percpu_pagelist_high_fraction=0")
must sysctl -qw vm.percpu_pagelist_high_fraction=100000
await "the memory to be taken" leave_little 72

fails "follow keeps the family that fits, and names the other" 0 "*IPv6*do not fit*" fib follow all
must fib attach
like "so does show" "*out of memory*inet: [1-9]*inet6: *do not fit*" "$(fib show)"
eventually takes to=10.0.0.1
report $? "the module forwards IPv4"
behind=$(counter behind)
is "and the kernel IPv6" "left left $((behind + 1))" "$(fates) $(counter behind)"

before=$(rebuilds)
must router ip route replace 10.0.0.0/8 via 203.0.113.2
must router ip route replace 3fff::/20 via 2001:db8:e::2
is "both follow their changes" "right right" "$(fates)"
is "lookups of IPv4 are answered" "10.0.0.1 via 203.0.113.2 dev right" "$(fib lookup 10.0.0.1)"
fails "those of IPv6 are not" 2 "*the table is behind*" fib lookup 3fff::1
has_tried() { (($(rebuilds) > before)); }
! patience=5 eventually has_tried
report $? "it does not try again while nothing has changed"

fails "a load that would take the last of it is refused" 2 "*annot allocate memory*" \
	fib --table own load "$scratch/hosts"

echo 0 >$huge_pages
await "the table to be read" shows "*in step*"
eventually takes to={10.0.0.1,3fff::1}
report $? "with memory again it takes both families"

must router ip -6 route flush root 3fff:1::/32
await "the routes to go" shows "*inet6: ? routes*"
await "the memory to be taken" leave_little 90
add_hosts
eventually lacks inet6
report $? "a family that outgrows the memory is left too"
eventually takes to=10.0.0.1
report $? "and the other is kept"
must router ip -6 route flush root 3fff:1::/32
await "the table to be read" shows "*in step*"
eventually takes to={10.0.0.1,3fff::1}
report $? "until enough of its routes have gone"
is_as "nobody was killed" "$killed" "$(grep oom_kill /proc/vmstat)"

finish
