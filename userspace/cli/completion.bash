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

_stridefib_has() {
	local word wanted

	for word in "${given[@]}"; do
		for wanted; do
			[[ $word != "$wanted" ]] || return 0
		done
	done
	return 1
}

# Those that are not in $given yet.
_stridefib_offer_new() {
	local word

	for word; do
		_stridefib_has "$word" || _stridefib_offer "$word"
	done
}

# All of them, unless one has been given.
_stridefib_offer_one() { _stridefib_has "$@" || _stridefib_offer "$@"; }

_stridefib_devices() {
	local devices

	mapfile -t devices < <(ip "${netns[@]}" -o link show 2>/dev/null | sed -E 's/^[0-9]+: ([^:@]*).*/\1/')
	"$1" "${devices[@]}"
}

_stridefib_tables() {
	local tables

	mapfile -t tables < <("${COMP_WORDS[0]}" "${netns[@]}" show --all 2>/dev/null |
		sed -En 's/^table (.*): ((not )?attached.*|automatic)$/\1/p')
	_stridefib_offer default "${tables[@]}"
}

_stridefib_namespaces() {
	local path

	for path in /run/netns/*; do
		[[ ! -e $path ]] || _stridefib_offer "${path##*/}"
	done
}

_stridefib_files() {
	compopt -o filenames 2>/dev/null
	mapfile -t COMPREPLY < <(compgen -f -- "$current")
}

_stridefib_read_options() {
	_stridefib_offer_one -4 -6
	_stridefib_offer_new --peer --via --columns --partial --skip-bad
}

_stridefib_engine_options() {
	_stridefib_offer_new --engine
	_stridefib_offer_one --levels --strides "$@"
}

_stridefib_options() {
	case $1 in
	plan | draw | compile | load) _stridefib_read_options && _stridefib_engine_options --max-memory ;;&
	convert | batch) _stridefib_read_options ;;&
	follow | optimize) _stridefib_engine_options ;;&
	optimize | route) _stridefib_offer_one -4 -6 ;;&
	compile | save) _stridefib_offer_new --output ;;&
	load | batch | follow | feed | optimize | attach | save | flush | destroy | "") _stridefib_offer_new --table ;;&
	detach | show | monitor | nexthops) _stridefib_offer_one --all --table ;;&
	load) _stridefib_offer_one --force --min-routes && _stridefib_offer_new --allow --dry-run ;;
	feed) _stridefib_offer_new --port --metric --stale-time ;;
	lookup | route)
		if _stridefib_has --file; then
			_stridefib_offer_new --peer --via --columns --partial --skip-bad
			[[ $1 == route ]] || { _stridefib_offer_one -4 -6 && _stridefib_engine_options --max-memory; }
		elif [[ $1 == lookup || ${2-} == get ]]; then
			_stridefib_offer_one --file --table
		else
			_stridefib_offer_new --table
		fi
		;;
	attach)
		_stridefib_offer_one --shadow --xdp && _stridefib_offer_new --match
		! _stridefib_has --xdp || _stridefib_offer_new --bypass-firewall
		;;
	detach) _stridefib_offer_new --xdp ;;
	show) if _stridefib_has --prometheus; then _stridefib_offer_new --output; else _stridefib_offer --prometheus; fi ;;
	"") _stridefib_offer --version ;;
	esac
	_stridefib_offer_new --netns --json --help
}

# The words of a route so far. After "nexthop", only those of that path count.
_stridefib_route_words() {
	local refusing=(blackhole unreachable prohibit throw) given=("$@") word

	if (($# == 0)); then
		_stridefib_offer default "${refusing[@]}"
	elif _stridefib_has "${refusing[@]}"; then
		if (($# == 1)); then _stridefib_offer default; else _stridefib_offer_new metric; fi
	elif _stridefib_has nexthop; then
		for word; do
			if [[ $word == nexthop ]]; then given=(); else given+=("$word"); fi
		done
		_stridefib_offer_new via dev
		((${#given[@]} == 0)) || _stridefib_offer_new onlink recursive weight nexthop
	else
		_stridefib_has nhid || _stridefib_offer_new via dev
		_stridefib_has via dev nhid || _stridefib_offer nexthop nhid
		! _stridefib_has via || _stridefib_offer_one onlink recursive
		_stridefib_offer_new metric src mtu
	fi
}

_stridefib_route() {
	case ${1-}:$previous in
	:*) _stridefib_offer add replace change del get show flush ;;
	*:dev | *:iif) _stridefib_devices _stridefib_offer ;;
	*:type) _stridefib_offer unicast blackhole unreachable prohibit throw ;;
	*:mtu) _stridefib_offer lock ;;
	*:via | *:metric | *:src | *:nhid | *:weight | *:lock | *:from | *:mark | *:root | *:match | *:exact) ;;
	get:*) (($# == 1)) || _stridefib_has --file --table || _stridefib_offer_new from iif mark ;;
	flush:flush) _stridefib_offer all ;&
	show:* | flush:*)
		_stridefib_has exact || _stridefib_offer_new root match
		_stridefib_has exact root match || _stridefib_offer exact
		_stridefib_offer_new via dev type
		;;
	add:* | replace:* | change:* | del:*) _stridefib_route_words "${@:2}" ;;
	esac
}

_stridefib() {
	local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
	local given=("${COMP_WORDS[@]:1:COMP_CWORD-1}") words=() netns=() word i

	# Bash makes a word of the sign in --option=value.
	[[ $previous != = ]] || previous=${COMP_WORDS[COMP_CWORD - 2]}
	[[ $current != = ]] || current=
	for ((i = 1; i < COMP_CWORD; i++)); do
		word=${COMP_WORDS[i]}
		case $word in
		--table | --file | --engine | --levels | --strides | --max-memory | --min-routes | --peer | --via | \
			-o | --output | --allow | --match | -n | --netns | --port | --metric | --stale-time)
			[[ ${COMP_WORDS[++i]} != = ]] || ((i++))
			[[ $word != -n && $word != --netns ]] || netns=(-n "${COMP_WORDS[i]}")
			;;
		-?*) ;;
		*) words+=("$word") ;;
		esac
	done

	COMPREPLY=()
	case $previous:$current:${words[0]-}:${#words[@]} in
	--table:*) _stridefib_tables ;;
	--engine:*) _stridefib_offer packed variable fixed onebit ;;
	--match:*) _stridefib_offer destination source both ;;
	-n:* | --netns:*) _stridefib_namespaces ;;
	--file:* | -o:* | --output:* | --allow:*) _stridefib_files ;;
	--via:*) _stridefib_offer blackhole unreachable prohibit ;;
	--levels:* | --strides:* | --max-memory:* | --min-routes:* | --peer:* | --port:* | --metric:* | --stale-time:*) ;;
	*:-*:*:*) _stridefib_options "${words[0]-}" "${words[1]-}" ;;
	*::0 | *:help:1)
		_stridefib_offer plan compile convert draw lookup load batch follow feed optimize \
			route attach detach show nexthops monitor save restore flush destroy
		;;
	*:plan:1 | *:compile:1 | *:convert:1 | *:draw:1 | *:load:1 | *:batch:1 | *:restore:*) _stridefib_files ;;
	*:attach:* | *:detach:*) _stridefib_has --all || _stridefib_devices _stridefib_offer_new ;;
	*:follow:1) _stridefib_offer all main ;;
	*:route:*) _stridefib_route "${words[@]:1}" ;;
	esac
}

complete -F _stridefib stridefib
