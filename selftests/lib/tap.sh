# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# TAP for shell tests. A test ends with "finish".

export LC_ALL=C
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

# report STATUS NAME [DETAIL...]
report() {
	if (($1 == 0)); then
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

# like NAME GLOB GOT
like() {
	# shellcheck disable=SC2053 # the pattern is meant as one
	[[ $3 == $2 ]]
	report $? "$1" "wanted:" "$2" "got:" "$3"
}

# fails NAME STATUS GLOB COMMAND...: with that status, and that on stderr.
fails() {
	local said status=0

	said=$("${@:4}" 2>&1 >/dev/null) || status=$?
	like "$1" "$2: $3" "$status: $said"
}

# effort N: how long a random run of N is to be. STRIDEFIB_EFFORT is a percentage.
effort() { echo $(($1 * ${STRIDEFIB_EFFORT-100} / 100)); }

# A step that later checks rest on.
must() {
	"$@" && return
	echo "Bail out! failed: $*"
	exit 1
}

finish() {
	echo "1..$tests"
	exit $((failures > 0))
}
