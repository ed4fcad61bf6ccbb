# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2154,SC2034 # the caller sets $old_state and $new_state, and uses the rest

FILE_CALLS="fchmod write fsync /^rename exit_group"

# survives_kills NAME "CALL..." COMMAND...: kill it at each of those system calls,
# which are all that change anything. "reset" comes before each try, and afterwards
# "state" must print $old_state or $new_state. It must make each call, and succeed when let be.
survives_kills() {
	local call nth status seen=

	for call in $2; do
		for ((nth = 1; nth < 100; nth++)); do
			must reset
			(ASAN_OPTIONS=detect_leaks=0 strace -o /dev/null -e "trace=$call" \
				-e "inject=$call:signal=KILL:when=$nth" "${@:3}" || exit) 2>/dev/null
			status=$?
			((status == 128 + 9)) || break
			case $(state) in
			"$old_state") seen+="old " ;;
			"$new_state") seen+="new " ;;
			*) seen+="BROKEN at $call $nth " ;;
			esac
		done
		((nth > 1 && status == 0)) || seen+="BROKEN: status $status after $((nth - 1)) of $call "
	done
	[[ $seen == "old old "*"new " && $seen != *BROKEN* ]]
	report $? "$1, killed at any point, leaves the old or the new" "$seen"
}
