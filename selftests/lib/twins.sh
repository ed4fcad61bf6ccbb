# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2154 # tap.sh and network.sh set them
#
# Two routers like that of network.sh: $module uses the module, $kernel does not.

snmp=(
	Ip{ForwDatagrams,InAddrErrors,InHdrErrors,FragCreates,FragFails}
	Ip6{OutForwDatagrams,InAddrErrors,InHdrErrors,InTooBigErrors,InNoRoutes}
	IpExtInNoRoutes IcmpInEchoReps Icmp6InEchoReplies TcpExtIPReversePathFilter
)

other_cpu=$(($(nproc) > 1))

# make_twins [NAME]: the module's becomes the current network.
make_twins() {
	make_network "${1-}kernel"
	kernel=$net
	make_network "${1-}module"
	module=$net
}

# each COMMAND...: on both networks.
each() {
	net=$module "$@"
	net=$kernel "$@"
}

both() { each must router "$@"; }
set_sysctl() { both sysctl -qw "$@"; }

# configure: run the ip(8) commands of standard input on both routers.
configure() {
	cat >"$scratch/commands"
	both ip "$@" -batch "$scratch/commands"
}

observe() {
	send "$@" 2>&1
	((${#snmp[@]} == 0)) ||
		NSTAT_HISTORY=$scratch/$net router nstat "${snmp[@]}" | awk 'NR > 1 { print $1, $2 }'
}

# compare PACKET...: sets $ours and $theirs to what each router does with them.
# The kernel keeps the dsts of IPv6 paths and of tunnels for each CPU, so each
# router stays on one.
compare() {
	PROBE_CPU=0 net=$module observe "$@" >"$scratch/ours" &
	theirs=$(PROBE_CPU=$other_cpu net=$kernel observe "$@")
	wait $!
	ours=$(<"$scratch/ours")
}

# judge NAME GLOB [FAULT]: GLOB keeps the two from agreeing on nothing.
judge() {
	# shellcheck disable=SC2053 # the pattern is meant as one
	if [[ $ours == "$theirs" && $theirs == $2 && ! ${3-} ]]; then
		report 0 "$1"
	else
		report 1 "$1" "wanted: $2" "${3-}" "from the kernel (-) and the module (+):" \
			"$(diff -U 20 <(echo "$theirs") <(echo "$ours") && head -20 <<<"$ours")"
	fi
}

# same NAME GLOB PACKET...
same() {
	compare "${@:3}"
	judge "$1" "$2"
}

# by COUNTER NAME GLOB PACKET...: like "same", and each packet adds to that counter.
# The first after a change may take the slow path, and so may those that meet the
# kernel's or the follower's background work. So they are sent again, while both agree.
by() {
	local before counted try fault=

	compare "${@:4}"
	for try in 1 2 3; do
		before=$(net=$module counter "$1")
		compare "${@:4}"
		counted=$(($(net=$module counter "$1") - before))
		[[ $counted != $(($# - 3)) && $ours == "$theirs" ]] || break
	done
	((counted == $# - 3)) || fault="$counted of $(($# - 3)) packets counted as $1, in try $try"
	judge "$2" "$3" "$fault"
}

passed() { fib -j show | jq --arg reason "$1" '[.[0].xdp.passed[]? | select(.reason == $reason).packets] | add // 0'; }

# passes REASON NAME GLOB PACKET...: like "same", and XDP passes each for that reason.
passes() {
	local before counted

	before=$(passed "$1")
	compare "${@:4}"
	counted=$(($(passed "$1") - before))
	judge "$2" "$3" "$( ((counted >= $# - 3)) || echo "$counted passed as $1: $(fib show)")"
}

# twins_can COMMAND...: run it on both, unless this kernel lacks something for it.
# Debian's lack nothing, so in their guests a failure is not taken for that.
twins_can() {
	if net=$kernel may_fail "$@" 2>"$scratch/refusal"; then
		net=$module must "$@"
	elif [[ ${STRIDEFIB_MODULE-} && $STRIDEFIB_MODULE != */module-debug/* ]]; then
		must false "$* ($(<"$scratch/refusal"))"
	else
		skip "$*" "$(head -1 "$scratch/refusal")"
		false
	fi
}

# No frame at all, and perhaps some counters.
# shellcheck disable=SC2034
silence='!(*: *)'
shopt -s extglob
