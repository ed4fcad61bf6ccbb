# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# TAP for shell tests. A test ends with "finish".

export LC_ALL=C
# The sanitizers would exit with 1, as the commands do on bad input.
export ASAN_OPTIONS=exitcode=99:${ASAN_OPTIONS-} UBSAN_OPTIONS=exitcode=99:${UBSAN_OPTIONS-}
tests=0 failures=0
scratch=$(mktemp -d)
cleanups=("rm -rf ${scratch@Q}")
trap clean_up EXIT
echo "TAP version 13"

clean_up() {
	local command

	for command in "${cleanups[@]}"; do
		eval "$command"
	done
}

skip_all() {
	echo "1..0 # SKIP $1"
	exit 4
}

skip() {
	echo "ok $((++tests)) $1 # SKIP $2"
}

# has_python_modules NAME...: without importing them, which takes seconds under emulation.
has_python_modules() {
	/usr/bin/python3 -c 'import importlib.util, sys; sys.exit(not all(map(importlib.util.find_spec, sys.argv[1:])))' "$@"
}

# fault TEXT: fails the next check. Through a file, so that a subshell can.
fault() { echo "$1" >>"$scratch/.faults"; }

command_not_found_handle() {
	echo "$1: command not found" >&2
	fault "no such command: $1"
	return 127
}

# watched COMMAND...: $(...) and pipelines lose its status, and a check might take
# its silence for an answer. So there a failure is a fault, SIGPIPE aside.
watched() {
	local status=0

	"$@" || status=$?
	((status == 0 || status == 128 + 13 || BASHPID == $$)) || [[ ${failure_is_fine-} ]] ||
		fault "status $status from: $*"
	return $status
}

# always_watch PROGRAM...
always_watch() {
	local program

	for program; do
		eval "$program() { watched command $program \"\$@\"; }"
	done
}

always_watch stridefib tries jq

# may_fail COMMAND...: nothing in it is watched.
may_fail() { failure_is_fine=yes "$@"; }

# report STATUS NAME [DETAIL...]
report() {
	if [[ -s $scratch/.faults ]]; then
		set -- 1 "$2" "$(head "$scratch/.faults")" "${@:3}"
		: >"$scratch/.faults"
	fi
	if [[ ${WHY_NO_UTF16-} && ${2,,} =~ utf-?16 ]]; then
		skip "$2" "$WHY_NO_UTF16"
		return
	elif (($1 == 0)); then
		echo "ok $((++tests)) $2"
		return
	fi
	echo "not ok $((++tests)) $2"
	failures=$((failures + 1))
	printf '%s\n' "${@:3}" | sed 's/^/# /'
}

# is NAME WANTED GOT
is() {
	[[ $3 == "$2" ]]
	report $? "$1" "wanted:" "$2" "got:" "$3"
}

# is_as NAME WANTED GOT: for a WANTED that a command gave. Two that give nothing
# agree, and so do their counts and their checksums.
is_as() {
	[[ $2 && $2 != 0 && $2 != "4294967295 0" ]] || fault "there is nothing to compare with"
	is "$@"
}

# like NAME GLOB GOT
like() {
	# shellcheck disable=SC2053 # the pattern is meant as one
	[[ $3 == $2 ]]
	report $? "$1" "wanted:" "$2" "got:" "$3"
}

# attempt COMMAND...: sets $outcome to "STATUS: STDERR".
attempt() {
	outcome=$(may_fail "$@" 2>&1 >/dev/null)
	outcome="$?: $outcome"
}

# fails NAME STATUS GLOB COMMAND...: with that status, and that on stderr.
fails() {
	attempt "${@:4}"
	like "$1" "$2: $3" "$outcome"
}

# effort N: how long a random run of N is to be. STRIDEFIB_EFFORT is a percentage.
effort() { echo $(($1 * ${STRIDEFIB_EFFORT-100} / 100)); }

# A step that later checks rest on. In a subshell, "exit" ends only that.
must() {
	"$@" && return
	fault "failed: $*"
	echo "Bail out! failed: $*"
	exit 1
}

finish() {
	((tests)) || fault "no check was made"
	[[ ! -s $scratch/.faults ]] || report 1 "the test runs to its end"
	echo "1..$tests"
	exit $((failures > 0))
}
