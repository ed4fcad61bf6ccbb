# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2154 # the caller sets $logs
#
# Runs test programs with their output in the folder $logs, and adds them up.

rm -rf "$logs"
mkdir -p "$logs"

# begin_log NAME: sets $log. $again, if set, is the command that runs it alone.
begin_log() {
	log=$logs/$1.log began=$SECONDS
	mkdir -p "${log%/*}"
	: >"$log"
	[[ ! ${again-} ]] || echo "$again" >"${log%.log}.again"
}

# end_log NAME STATUS: a program that fails with no failed test counts as one, and so
# does one that makes no test.
end_log() {
	(($2 == 0)) || grep -q '^not ok' "$log" || echo "not ok - $1 did not finish" >>"$log"
	grep -Eq '^(not )?ok ' "$log" || echo "not ok - $1 made no test" >>"$log"
	echo "$1: $(tally "$log") in $((SECONDS - began)) s"
}

# run NAME COMMAND...
run() {
	local log began status=0

	begin_log "$1"
	"${@:2}" >"$log" 2>&1 </dev/null || status=$?
	end_log "$1" $status
}

# skip_log NAME WHY
skip_log() { run "$1" echo "ok 1 $1 # SKIP $2"; }

tally() {
	awk '/^not ok / { failed++ }
		/^ok / { if (/# SKIP/) skipped++; else passed++ }
		END {
			printf "%d passed, %d failed", passed, failed
			if (skipped) printf ", %d skipped", skipped
		}' "$@"
}

# The first failures of a log. C tests say why before the verdict, and scripts after.
show_failures() {
	awk -v most=40 '
		/^(not )?ok / {
			failing = /^not/ && ++failures <= 3
			for (i = kept > most ? kept - most : 0; failing && i < kept; i++)
				print before[i]
			if (failing) print
			kept = after = 0
			next
		}
		/^# +(RUN|OK) / { failing = kept = 0; next }
		/^(TAP version|1\.\.|# (Totals|FAILED))/ { next }
		failing { if (++after <= most) print; next }
		{ before[kept++] = $0 }
		END { if (failures > 3) print "and " failures - 3 " more" }' "$1"
}

# Print what was skipped, the totals, and last what failed. Succeeds if nothing did.
sum_up() {
	local all log name summary

	mapfile -t all < <(find "$logs" -name '*.log' | sort)
	grep -H '^ok .*# SKIP' "${all[@]}"
	summary=$(tally "${all[@]}" </dev/null)
	echo "$summary"
	grep -l '^not ok' "${all[@]}" </dev/null | while read -r log; do
		name=${log#"$logs/"}
		printf '\nFAILED: %s\n' "${name%.log}"
		show_failures "$log" | sed 's/^/    /'
		echo "  its log: $log"
		[[ ! -e ${log%.log}.again ]] || echo "  to run it alone: $(<"${log%.log}.again")"
	done
	[[ $summary == [1-9]*" 0 failed"* ]]
}
