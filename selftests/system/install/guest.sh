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
kill -9 $systemd
wait $systemd 2>/dev/null

# As for a kernel that DKMS has skipped.
must rmmod stridefib
rm $root/lib/modules/*/updates/dkms/stridefib.ko*
must router ip route add 10.0.0.0/8 via 192.0.2.2
must router ip route add 3fff::/20 via 2001:db8:e::2
mkdir -p $root/etc/systemd/system/multi-user.target.wants
printf '%s\n' '[Unit]' 'After=stridefib.service' '[Service]' 'ExecStart=/bin/touch /root/booted' \
	>$root/etc/systemd/system/booted.service
ln -s ../booted.service $root/etc/systemd/system/multi-user.target.wants
# The kernel asks the guest's own modprobe for a missing netlink family.
echo /bin/false >/proc/sys/kernel/modprobe
boot
await "the boot" test -e $root/root/booted
must test ! -d /sys/module/stridefib
forwards "without the module the router boots, and routes as stock"
kill -9 $systemd
wait $systemd 2>/dev/null
finish
