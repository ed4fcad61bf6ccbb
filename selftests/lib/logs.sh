# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2154 # the caller sets $logs
#
# Runs test programs with their output in the folder $logs, and adds them up.

rm -rf "$logs"
mkdir -p "$logs"

# run NAME COMMAND...: a command that fails with no failed test counts as one,
# and so does one that makes no test.
run() {
	local log=$logs/$1.log start=$SECONDS

	"${@:2}" >"$log" 2>&1 </dev/null || grep -Eq '^(# )?not ok' "$log" ||
		echo "not ok - $1 did not finish" >>"$log"
	grep -Eq '^(# )?(not )?ok ' "$log" || echo "not ok - $1 made no test" >>"$log"
	echo "$1: $(tally "$log") in $((SECONDS - start)) s"
}

# A kselftest's own results are indented by "# ", and followed by one for the
# whole program, which counts only if it says more than they did.
tally() {
	awk 'FNR == 1 { inner = inner_failed = 0 }
		/^# (not )?ok / { inner++; inner_failed += /^# not/ }
		/^(not )?ok [0-9]+ selftests: / {
			said = /^not/ ? inner_failed : inner
			inner = inner_failed = 0
			if (said) next
		}
		/^(# )?not ok / { failed++ }
		/^(# )?ok / { if (/# SKIP/) skipped++; else passed++ }
		END {
			printf "%d passed, %d failed", passed, failed
			if (skipped) printf ", %d skipped", skipped
		}' "$@"
}

# Print what was skipped and what failed. Succeeds if all else passed.
sum_up() {
	local log summary

	grep -E '^(# )?ok .*# SKIP' "$logs"/*.log
	grep -El '^(# )?not ok' "$logs"/*.log | while read -r log; do
		echo "== $log"
		grep -Ev '^(# )?(ok |# +(RUN|OK) )' "$log"
	done
	summary=$(tally "$logs"/*.log)
	echo "$summary"
	[[ $summary == [1-9]*" 0 failed"* ]]
}
