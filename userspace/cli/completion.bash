# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Completion of stridefib(8).

# Names come from users, so they are compared and quoted, never expanded.
_stridefib_offer() {
	local word

	for word; do
		[[ $word != "$current"* ]] || COMPREPLY+=("$(printf %q "$word")")
	done
}

_stridefib_devices() {
	local devices=(/sys/class/net/*/)

	devices=("${devices[@]%/}")
	_stridefib_offer "${devices[@]##*/}"
}

_stridefib_tables() {
	local tables

	mapfile -t tables < <("${COMP_WORDS[0]}" show --all 2>/dev/null |
		sed -En 's/^table (.*): ((not )?attached.*|automatic)$/\1/p')
	_stridefib_offer default "${tables[@]}"
}

_stridefib_files() {
	compopt -o filenames 2>/dev/null
	mapfile -t COMPREPLY < <(compgen -f -- "$current")
}

_stridefib_options() {
	local read=(-4 -6 --peer --via --partial --skip-bad) engine=(--engine --levels --strides)

	case $1 in
	plan | draw) _stridefib_offer "${read[@]}" "${engine[@]}" --max-memory ;;
	compile) _stridefib_offer "${read[@]}" "${engine[@]}" --max-memory --output ;;
	convert) _stridefib_offer "${read[@]}" ;;
	lookup) _stridefib_offer "${read[@]}" "${engine[@]}" --max-memory --file --table ;;
	load) _stridefib_offer "${read[@]}" "${engine[@]}" --max-memory --force --min-routes --table ;;
	batch) _stridefib_offer "${read[@]}" --table ;;
	follow) _stridefib_offer "${engine[@]}" --table ;;
	optimize) _stridefib_offer -4 -6 "${engine[@]}" --table ;;
	route) _stridefib_offer "${read[@]}" --file --table ;;
	attach) _stridefib_offer --bypass-firewall --shadow --xdp --table ;;
	detach) _stridefib_offer --all --xdp --table ;;
	show) _stridefib_offer --all --prometheus --table ;;
	monitor) _stridefib_offer --all --table ;;
	save) _stridefib_offer --output --table ;;
	flush | destroy) _stridefib_offer --table ;;
	"") _stridefib_offer --version --table ;;
	esac
	_stridefib_offer --json --help
}

_stridefib_route() {
	case ${1-}:$#:$previous in
	:0:*) _stridefib_offer add replace del get show ;;
	*:dev) _stridefib_devices ;;
	show:*:show) _stridefib_offer root match exact ;;
	add:1:* | replace:1:* | del:1:*) _stridefib_offer default blackhole unreachable prohibit ;;
	add:* | replace:* | del:*) _stridefib_offer via dev onlink mtu nexthop weight ;;
	esac
}

_stridefib() {
	local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
	local words=() i

	# Bash makes a word of the sign in --option=value.
	[[ $previous != = ]] || previous=${COMP_WORDS[COMP_CWORD - 2]}
	[[ $current != = ]] || current=
	for ((i = 1; i < COMP_CWORD; i++)); do
		case ${COMP_WORDS[i]} in
		--table | --file | --engine | --levels | --strides | --max-memory | --min-routes | --peer | --via | -o | --output)
			[[ ${COMP_WORDS[++i]} != = ]] || ((i++))
			;;
		-?*) ;;
		*) words+=("${COMP_WORDS[i]}") ;;
		esac
	done

	COMPREPLY=()
	case $previous:$current:${words[0]-} in
	--table:*) _stridefib_tables ;;
	--engine:*) _stridefib_offer packed variable fixed onebit ;;
	--file:* | -o:* | --output:*) _stridefib_files ;;
	--via:*) _stridefib_offer blackhole unreachable prohibit ;;
	--levels:* | --strides:* | --max-memory:* | --min-routes:* | --peer:*) ;;
	*:-*:*) _stridefib_options "${words[0]-}" ;;
	*: | *:help)
		_stridefib_offer plan compile convert draw lookup load batch follow optimize \
			route attach detach show monitor save restore flush destroy
		;;
	*:plan | *:compile | *:convert | *:draw | *:load | *:batch | *:restore) _stridefib_files ;;
	*:attach | *:detach) _stridefib_devices ;;
	*:follow) _stridefib_offer all main ;;
	*:route) _stridefib_route "${words[@]:1}" ;;
	esac
}

complete -F _stridefib stridefib
