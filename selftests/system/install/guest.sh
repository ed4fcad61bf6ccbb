#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# guest.sh ROOT: the router of lib/network.sh, with nothing but what "run" has
# installed in ROOT. In the end ROOT's own systemd boots it.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../../lib/tap.sh"
# shellcheck source=selftests/lib/network.sh
source "${0%/*}/../../lib/network.sh"
[[ ${STRIDEFIB_MODULE-} ]] || skip_all "this is not a guest of our own"

root=/run/root
mkdir -p $root /run/root-changes/{upper,work}
must mount -t overlay overlay $root \
	-o "lowerdir=$1,upperdir=/run/root-changes/upper,workdir=/run/root-changes/work"
must rmmod stridefib
make_network install

installed() { router env PATH=/usr/sbin:/usr/bin chroot $root "$@"; }
fib() { installed "$command" "$@"; }

forwards() {
	is "$1" "left: 10.1.2.3 right: 3fff::1" \
		"$(send to=10.1.2.3 to=3fff::1 | awk '$5 == "udp" { print $1, $4 }' | xargs)"
}

load_and_attach() {
	must fib load - <<<$'10.0.0.0/8,192.0.2.2\n3fff::/20,2001:db8:e::2'
	must fib attach in
}

command=/opt/stridefib/bin/stridefib
fails "without the module, the command says what to do" 2 "*modprobe stridefib*" fib show
must installed modprobe -d /opt/stridefib stridefib
load_and_attach
forwards "what the clone installed forwards"
must rmmod stridefib

command=stridefib
like "modprobe finds what DKMS built" "*/updates/dkms/stridefib.ko*" "$(installed modprobe -v stridefib)"
load_and_attach
forwards "what the packages installed forwards"
must fib save -o /etc/stridefib/default.conf
must fib --table drop load - --via blackhole <<<10.9.0.0/16
must fib --table drop attach
must fib --table drop save -o /etc/stridefib/drop.conf
mkdir -p $root/var/lib/prometheus/node-exporter $root/etc/systemd/system/multi-user.target.wants
# As early as any network manager.
printf '%s\n' '[Unit]' 'DefaultDependencies=no' 'After=network-pre.target' 'Before=sysinit.target' '[Service]' 'Type=oneshot' \
	'ExecStart=/usr/bin/stridefib show --all --prometheus -o /root/before-network' >$root/etc/systemd/system/early.service
ln -s ../early.service $root/etc/systemd/system/multi-user.target.wants
must installed systemctl --quiet enable stridefib-feed
echo 'OPTIONS="--table bgp"' >$root/etc/default/stridefib-feed
must rmmod stridefib

boot() {
	in_netns "$net-router" env container=test unshare --pid --fork --kill-child \
		--mount --uts --ipc --cgroup --mount-proc=$root/proc chroot $root /lib/systemd/systemd \
		--unit=multi-user.target --log-target=null --show-status=no >/dev/null 2>&1 &
	systemd=$!
}

boot
is_restored() { [[ -d /sys/module/stridefib ]] && shows "*attached to in*"; }
await "the boot" is_restored
forwards "after a boot, the saved table forwards"
await "the network's turn" test -e $root/root/before-network
like "the block list was in force before the network" '*attached_to_all_devices{table="drop"} 1*' "$(<$root/root/before-network)"
is "and blocks" "" "$(fate to=10.9.0.1)"
eventually grep -qs '^stridefib_blocked_packets_total{table="drop"}' $root/var/lib/prometheus/node-exporter/stridefib.prom
report $? "the timer writes the metrics"

mkfifo "$scratch/said"
in_netns "$net-router" speaker started 179 <"$scratch/said" >/dev/null &
speaker=$!
exec 3>"$scratch/said"
printf '%s\n' "4 192.0.2.2" "A 11.0.0.0/8 1" "" >&3
is_fed() { [[ $(fib --table bgp route show 2>&1) == "11.0.0.0/8 via 192.0.2.2"* ]]; }
eventually is_fed
report $? "the feed's service takes a daemon's routes"
like "with no root, and CAP_NET_ADMIN alone" $'Uid:\t[1-9]*CapEff:\t0000000000001000*' \
	"$(grep -E '^(Uid|CapEff)' "/proc/$(pgrep -f '^/usr/bin/stridefib feed')/status")"
exec 3>&-
wait $speaker
kill -9 $systemd
wait $systemd 2>/dev/null

# As for a kernel that DKMS has skipped.
must rmmod stridefib
rm $root/lib/modules/*/updates/dkms/stridefib.ko*
must router ip route add 10.0.0.0/8 via 192.0.2.2
must router ip route add 3fff::/20 via 2001:db8:e::2
rm $root/etc/systemd/system/multi-user.target.wants/early.service
printf '%s\n' '[Unit]' 'After=stridefib.service' '[Service]' \
	'ExecStart=/bin/sh -c "systemctl is-failed stridefib >/root/state; mv /root/state /root/booted"' >$root/etc/systemd/system/booted.service
ln -s ../booted.service $root/etc/systemd/system/multi-user.target.wants
# The kernel asks the guest's own modprobe for a missing netlink family.
echo /bin/false >/proc/sys/kernel/modprobe
boot
await "the boot" test -e $root/root/booted
must test ! -d /sys/module/stridefib
forwards "without the module the router boots, and routes as stock"
is "and the service has failed" failed "$(<$root/root/booted)"
kill -9 $systemd
wait $systemd 2>/dev/null
finish
