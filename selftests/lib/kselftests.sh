# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2154,SC2034 # logs.sh has $log and $again
#
# Runs kselftests in a guest, with a log for each. Follows logs.sh.

# Each kernel has random sequences of its own, so that together they try more.
declare -A seeds=([6.1]=2 [newest]=3)

# again_on KERNEL TEST...
again_on() {
	local setting settings='' only=${*:2}

	for setting in STRIDEFIB_{SEED,EFFORT} ALL_ON; do
		[[ ! ${!setting-} ]] || settings+="$setting=$(printf %q "${!setting}") "
	done
	[[ $only != *' '* ]] || only="'$only'"
	if [[ $1 == debug ]]; then
		echo "${settings}make test-debug ONLY=$only"
	else
		echo "${settings}make test ONLY=$only KERNEL=$1"
	fi
}

# split_by_test KERNEL: the kernel's runner indents each program's lines by "# ", and
# then gives its own verdict. Prints progress, and sends other lines to descriptor 3.
split_by_test() {
	local line test='' log began again why

	while IFS= read -r line; do
		if [[ $line == "# selftests: "* ]]; then
			test=${line##* } test=${test%.sh}
			again=$(again_on "$1" "$test")
			begin_log "$1/$test"
		elif [[ ! $test ]]; then
			echo "$line" >&3
		elif [[ $line =~ ^(not )?ok\ [0-9]+\ selftests: ]]; then
			why=$(sed -n 's/^1\.\.0 # SKIP //p' "$log")
			echo "# $line" >>"$log"
			[[ $line != *"# SKIP"* ]] || echo "ok 1 $test # SKIP $why" >>"$log"
			end_log "$1/$test" ${#BASH_REMATCH[1]}
			test=
		else
			echo "${line#"# "}" >>"$log"
		fi
	done
	[[ ! $test ]] || end_log "$1/$test" 1
}

# in_guest KERNEL CORES TEST...
in_guest() {
	local kernel=$1 name=$1/guest-of-$3 log began again status test

	again=$(again_on "$kernel" "${@:3}")
	begin_log "$name"
	selftests/vm/run --kernel "$kernel" --cores "$2" --timeout 4200 \
		env STRIDEFIB_SEED="${STRIDEFIB_SEED-${seeds[$kernel]-1}}" \
		STRIDEFIB_EFFORT="${STRIDEFIB_EFFORT-$usual_effort}" \
		STRIDEFIB_FULL_TABLE="${STRIDEFIB_FULL_TABLE-}" \
		STRIDEFIB_LOCATION_TABLE="$STRIDEFIB_LOCATION_TABLE" \
		make -s -C selftests run_tests TESTS="${*:3}" 2>>"$log" </dev/null |
		split_by_test "$kernel" 3>>"$log"
	status=${PIPESTATUS[0]}
	for test in "${@:3}"; do
		[[ -e $logs/$kernel/$test.log ]] || status=1
	done
	((status)) && echo -n "not " >>"$log"
	echo "ok - the guest runs all its tests, and its kernel is silent" >>"$log"
	((status == 0)) || end_log "$name" "$status"
}
