# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2154 # tap.sh, network.sh and the test set them
#
# Starts the daemons of the folder $programs on the router of lib/network.sh, and speaks to
# them as the $peers.

daemons=()
declare -A input

# A session ends with its speaker's input, so no other program may hold that open.
close_inputs() {
	local fd

	for fd in "${input[@]}"; do exec {fd}>&-; done
}

launch() {
	(
		close_inputs
		exec in_netns "$net-router" "$@" >>"$scratch/daemon.log" 2>&1
	) &
	daemons+=($!)
}

# FRR wants what only installing its package would make.
prepare_for_frr() {
	mkdir -p "$scratch/etc/frr" /run/frr
	cp -r "$programs/../root/etc/pam.d" "$scratch/etc"
	cp "$programs/../root/etc/frr/vtysh.conf" "$scratch/etc/frr"
	{ cat /etc/group && echo "frrvty:x:9999:root"; } >"$scratch/etc/group"
	must mount -t overlay -o "lowerdir=$scratch/etc:/etc" etc /etc
	must mount -t tmpfs state /var/lib
	mkdir /var/lib/frr
}

# launch_frr PROGRAM: in the $pathspace, if that is set.
launch_frr() {
	rm -f "/run/frr/${pathspace-}/$1.vty"
	launch "$programs/$1" ${pathspace:+-N "$pathspace"} -u root -g root -P 0 --log stdout
	await "$1" test -S "/run/frr/${pathspace-}/$1.vty"
}

# start_frr PROGRAM...: with nothing configured.
start_frr() {
	local program

	[[ -d $scratch/etc/frr ]] || prepare_for_frr
	[[ ! -e $programs/mgmtd ]] || set -- mgmtd "$@"
	for program; do
		launch_frr "$program"
	done
}

open_session() {
	local words fd

	read -ra words <<<"${peers[$1]}"
	exec {fd}> >(
		close_inputs
		exec in_netns "$net-sink" speaker "${words[@]}" "${subnet4[${words[0]}]}.254"
	)
	input[$net/$1]=$fd
}

close_session() {
	local fd=${input[$net/$1]}

	unset "input[$net/$1]"
	exec {fd}>&-
}

say() { { cat && echo; } >&"${input[$net/$1]}"; }

# In turn, runs of the table come from left, from right, from both alike, and
# from both with a longer path on the left.
table_of() {
	awk -v peer="$1" '{ turn = int(NR / 50) % 4 }
		turn != (peer == "left") { print "A", $1, turn == 3 && peer == "left" ? 3 : 2 }' "$routes/table"
}

work_done() {
	local pid fields

	for pid in "${daemons[@]}"; do
		read -ra fields <"/proc/$pid/stat" || must false "$daemon has died: $(tail "$scratch/daemon.log")"
		echo $((fields[13] + fields[14]))
	done | awk '{ ticks += $1 } END { print ticks }'
}

is_idle() {
	local before

	before=$(work_done)
	sleep 2
	(($(work_done) < before + 5))
}

# A daemon's listing does not have the metric that it gives the kernel.
kernel_routes() { { router ip route && router ip -6 route; } | sed 's/ metric [0-9]*//'; }

stop_daemons() {
	kill -9 "${daemons[@]}"
	wait "${daemons[@]}"
} 2>/dev/null
