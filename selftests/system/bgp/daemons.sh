# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2154 # tap.sh, network.sh and the test set them
#
# Starts the daemons of the folder $programs on the router of lib/network.sh.

daemons=()

launch() {
	in_netns "$net-router" "$@" >>"$scratch/daemon.log" 2>&1 &
	daemons+=($!)
}

# start_frr PROGRAM...: with nothing configured.
start_frr() {
	local program

	# It wants what only installing its package would make.
	mkdir -p "$scratch/etc/frr" /run/frr
	cp -r "$programs/../root/etc/pam.d" "$scratch/etc"
	cp "$programs/../root/etc/frr/vtysh.conf" "$scratch/etc/frr"
	{ cat /etc/group && echo "frrvty:x:9999:root"; } >"$scratch/etc/group"
	must mount -t overlay -o "lowerdir=$scratch/etc:/etc" etc /etc
	must mount -t tmpfs state /var/lib
	mkdir /var/lib/frr
	[[ ! -e $programs/mgmtd ]] || set -- mgmtd "$@"
	for program; do
		launch "$programs/$program" -u root -g root -P 0 --log stdout
		await "$program" test -S "/run/frr/$program.vty"
	done
}

stop_daemons() {
	kill -9 "${daemons[@]}"
	wait "${daemons[@]}"
} 2>/dev/null
