#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The commands that need no module.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
top=$(realpath "${0%/*}/../..")
cd "$scratch" || exit
always_watch dot script

# 10* 111* 11001* 1* 0* 1000* 100000* 1000000*
nh=0
for prefix in 128/2 224/3 200/5 128/1 0/1 128/4 128/6 128/7; do
	echo "${prefix/\//.0.0.0/} via 192.0.2.$((++nh))"
done >eight

cat >routes <<END
0.0.0.0/0 via 192.0.2.1
10.0.0.0/8 via 192.0.2.2 dev Eth0
blackhole 10.1.0.0/16
10.1.2.3/32 dev ü#1
10.2.0.0/16 via 192.0.2.2 mtu 1400
10.3.0.0/16 mtu lock 576 nexthop via 192.0.2.2 weight 3 nexthop via fe80::a dev eth1 weight 1 onlink
unreachable ::/0
2001:db8:a::/48 via fe80::a dev eth1 onlink
prohibit 2001:db8:a::1/128
END

field() { jq -c "map($1)"; }

is "plan, as text" $'inet: 8 routes, engine fixed, 3 levels, 24 units, 96 bytes\n  strides, by level: 2,3,2' \
	"$(stridefib plan eight --strides 2,3,2)"
is "plan, as JSON" '[["inet","variable",8,2,104,26]]' \
	"$(stridefib --levels 2 -j plan --engine=variable eight | field '[.family, .engine, .routes, .levels, .bytes, .units]')"
is "packed has no units" '[["inet","packed",false],["inet6","packed",false]]' \
	"$(stridefib plan routes --json | field '[.family, .engine, has("units")]')"
is "one family" '[["inet6",3]]' "$(stridefib plan -6j routes | field '[.family, .routes]')"
is_as "a plan's strides give the plan again" "$(stridefib plan eight --engine variable --levels 3 | head -2)" \
	"$(stridefib plan eight --engine variable --strides \
		"$(stridefib -j plan eight --engine variable --levels 3 | jq -r '.[0].strides | join(",")')")"
like "2^128 units" '*"units":340282366920938463463374607431768211456,"buildable":false,*' \
	"$(stridefib plan routes -6 -j --engine fixed --levels 1)"
fails "which cannot be built" 1 "*needs 1361129467683753853853498429727072845824 bytes*--levels 6 would fit" \
	stridefib lookup --file routes --engine fixed --levels 1 ::1
is "an empty file" "[]" "$(stridefib plan -j - </dev/null)"

answers='9.9.9.9 via 192.0.2.1
10.0.0.0 via 192.0.2.2 dev Eth0
2001:db8:a:: via fe80::a dev eth1
10.1.2.2 blackhole
10.1.2.3 dev ü#1
10.3.0.0 via 192.0.2.2 weight 3 nexthop via fe80::a dev eth1 weight 1
2001:db8:a::1 prohibit
2001:db8:b:: unreachable'
for engine in packed variable fixed onebit; do
	is "lookup by $engine" "$answers" \
		"$(cut -d' ' -f1 <<<"$answers" | stridefib lookup --file routes --engine $engine)"
done
is "lookup, as JSON" '[{"address":"0.0.0.1","type":"unicast","gateway":"192.0.2.5"},{"address":"::1","type":"none"}]' \
	"$(stridefib lookup --file - -j 0.0.0.1 ::1 <eight | jq -c .)"
is "a thousand addresses keep their order" "$(seq -f '10.1.0.%g blackhole' 0 249 | sed 'p;s/.*/::5 unreachable/p;p')" \
	"$(seq -f '10.1.0.%g' 0 249 | sed 'p;s/.*/::5/p;p' | stridefib lookup --file routes)"

coproc stridefib lookup --file routes
echo 10.1.0.0 >&"${COPROC[1]}"
read -rt 20 answer <&"${COPROC[0]}"
is "lookup answers while its input is open" "10.1.0.0 blackhole" "$answer"
eval "exec ${COPROC[1]}>&-"
wait

is "paths, as JSON" '[["192.0.2.2",576,true,[3,1],["onlink"]]]' \
	"$(grep nexthop routes | stridefib -j convert - |
		field '[.gateway, .mtu, .mtu_lock, (.nexthops | map(.weight)), .nexthops[1].flags]')"
is "a name that is not UTF-8 stays text in JSON" '["é\"\\"]' \
	"$(printf '::/0 dev \351"\\\n' | stridefib -6 -j convert - | field .dev)"

is "the table over k has the textbook's units" '[[1,128],[2,26],[3,20],[4,18]] [[1,128],[2,32],[3,20],[4,18]]' \
	"$(for engine in variable fixed; do
		stridefib plan eight -j --engine $engine | jq -c '.[0].tradeoff | map([.levels, .units])'
	done | xargs)"
# Under a root of 4 bits, the first addresses of six routes take two reads.
like "and says which is the plan" "*levels*units*bytes*mean reads*worst reads*1 *128 *512 *1.00 *1
  >    2 *26 *104 *1.75 *2" "$(stridefib plan eight --engine variable --levels 2)"
fewest() { stridefib plan eight -j --engine variable --max-memory "$1" | jq .[0].levels; }
is "--max-memory picks the fewest levels that fit" "1 2 2 3 4" "$({ fewest 0.5K; fewest 511; fewest 104; fewest 103; fewest 72; } | xargs)"
fails "or says what would" 1 "*do not fit in 71 bytes*at least 72*" stridefib plan eight --engine fixed --max-memory 71
is "for both families together" true \
	"$(stridefib plan routes -j --engine fixed --max-memory 0.1MiB | jq 'map(.bytes) | length == 2 and all(. > 0) and add <= 104857')"

is "draw has the plan's nodes and units" "[[4,3,1],26]" \
	"$(stridefib draw eight -j --engine variable --levels 2 | jq -c '.[0].nodes | [map(.stride), (map(.slots | length) | add)]')"
is "and the textbook's expansion" '["0.0.0.0/1","0.0.0.0/1","128.0.0.0/2","128.0.0.0/1"]' \
	"$(stridefib draw eight -j --strides 2,3,2 | jq -c '.[0].nodes[0].slots | map(.route)')"
is "under a prefix, the way there and what is below" '[["11"],["000","001"]]' \
	"$(stridefib draw eight 192/4 -j --strides 2,3,2 | jq -c '.[0].nodes | map(.slots | map(.label))')"
seq 0 2999 | awk '{ printf "10.%d.%d.0/24 via 192.0.2.%d\n2001:db8:%x::%x/128 via fe80::%x\n", $1 / 50, $1 % 50 * 3, $1 % 7 + 1, $1 % 5 + 1, $1 * 9 + 1, $1 % 7 + 1 }' >large
fails "a large trie" 1 "*over 2000 rows; give a PREFIX*" stridefib draw large
for prefix in 10.4.0.0/14 2001:db8:1::/118; do
	leaves=$(stridefib draw large $prefix -j | jq -r '.[0].nodes[].slots[] | select(has("child") | not) |
		"\(.label) \(if .gateway then "via " + .gateway else "none" end)"')
	is_as "each range of a packed picture under $prefix has the answer of a lookup" "$leaves" \
		"$(cut -d' ' -f1 <<<"$leaves" | stridefib lookup --file large --engine onebit)"
done
for engine in packed variable fixed onebit; do
	like "Graphviz takes $engine, and names stay text" '*dev a&lt;b&gt;&amp;&quot;\\N*' \
		"$(echo '1/8 dev a<b>&"\N' | cat - routes | stridefib draw - --engine $engine | dot -Tsvg 2>&1)"
done

slowly() { cat large && sleep 0.5 && cat large; }
export -f slowly
fails "long work is quiet in a pipe" 0 "<stdin>:+([0-9]): warning: the prefix has an earlier route*([[:print:]])" \
	stridefib plan - < <(slowly)
like "and on a terminal shows progress, which it then rubs out" $'*\rreading: 0 MiB*\r<stdin>:*' \
	"$(SHELL=bash script -qec 'slowly | stridefib plan -' /dev/null </dev/null)"

fails "a bad address on standard input" 1 "<stdin>:2: 'x' is not*" stridefib lookup --file routes <<<$'::1\nx'
fails "a full disk" 1 "*cannot write*" sh -c 'stridefib convert routes >/dev/full'

like "--help" "Usage:*stridefib plan*stridefib destroy*Exit status*" "$(stridefib --help)"
like "a command's help" $'Usage:\n  stridefib load FILE*' "$(stridefib load --help)"
misuse() {
	fails "stridefib ${*:2}" 1 "*$1*" stridefib "${@:2}"
}
misuse "no command given"
misuse "no command 'paln'; did you mean 'plan'?" paln eight
misuse "usage: stridefib plan FILE" plan
misuse "no option '--lev'; did you mean '--levels'?" plan eight --lev 2
misuse "did you mean 'route add'?" add 10/8 dev a
misuse "did you mean 'show'?" route shwo
misuse "did you mean 'packed'?" plan eight --engine pakced
misuse "no command 'xyzzy'; try" xyzzy
misuse "with -o OUT" compile eight
misuse "takes a size" plan eight --max-memory 8X
misuse "picks the levels" plan eight --max-memory 8M --levels 2
misuse "expires" route add 3fff::/20 dev a expires 5
misuse "usage: stridefib route show" route show root
misuse "--levels needs a value" plan eight --levels
misuse "from 1 to 128" plan eight --levels 0
misuse "from 1 to 128" plan eight --strides 2,,3
misuse "not both" plan eight --levels 2 --strides 7
misuse "no engine 'fast'" plan eight --engine fast
misuse "picks its own strides" plan eight --engine packed --strides 7
misuse "cover 5 bits" plan eight --strides 2,3
misuse "past the 32 bits" plan eight --strides 2,31
misuse "takes no --table" plan eight --table x
misuse "give --file" lookup --engine fixed ::1
misuse "1 to 31 bytes" show --table ""
misuse "no command 'route append'" route append
misuse "destination, source or both" attach --match all
misuse "different families" route get 10.0.0.1 from ::1
misuse "a mark is a number" route get 10.0.0.1 mark 1,5
misuse "give no --table" route get 10.0.0.1 mark 1 --table x
misuse "no type 'local'" route show type local
misuse "goes with --prometheus" show -o metrics
misuse "host bits" route add 10.0.0.1/8 dev a

# shellcheck source=userspace/cli/completion.bash
source "$top/userspace/cli/completion.bash"
# completions WORD...: for the last of them.
completions() {
	COMP_WORDS=(stridefib "$@") COMP_CWORD=$#
	_stridefib
	printf '%s\n' "${COMPREPLY[@]}"
}
commands=$(stridefib --help | awk '$1 == "stridefib" { print $2 }')
is_as "completion has every command" "$commands" "$(completions "")"
is "files, engines and verbs" "eight variable replace" \
	"$({ completions --table x load ei; completions plan --engine = v; completions route re; } | xargs)"
while IFS='|' read -r line wanted; do
	read -ra words <<<"$line"
	is "after '$line' comes '$wanted'" "$wanted" "$(completions "${words[@]}" "" | xargs)"
done <<END
load eight|
route add 10.0.0.0/8 via|
route add 10.0.0.0/8 via 192.0.2.1|dev onlink recursive metric src mtu
route add blackhole 10.0.0.0/8|metric
route add 10.0.0.0/8 nexthop dev a weight 2 nexthop|via dev
route get 10.0.0.1 mark 1|from iif
route show root 10.0.0.0/8 dev a|match via type
attach --match|destination source both
END
is "an option is offered once, and not beside its opposite" "--allow" \
	"$(completions load --force --dry-run --a && completions load --force --dry-run --d | xargs -r && completions load --force --mi | xargs -r)"
wrong='' tried=0
tr -d '\134' <"$top/docs/man/stridefib.8" >manual
for command in $commands; do
	words=("$command")
	[[ $command != route ]] || words+=(show)
	grep -q "Cm $command\\b" manual || wrong+=" man:$command"
	for option in $(completions "$command" -); do
		grep -qE "^\.It .*(Fl|,) ${option#-}( |$)" manual || wrong+=" man:$option"
		attempt stridefib "${words[@]}" "$option" 1 2 3 4 </dev/null
		[[ $outcome == @(0: *|[12]: ?*) && $outcome != *@("takes no -"|"no option"|"no command")* ]] ||
			wrong+=" $command:$option"
		tried=$((tried + 1))
	done
done
((tried > 2 * $(wc -w <<<"$commands"))) || wrong+=" only $tried options are offered"
is "each command takes the options that it offers, and the man page has them all" "" "$wrong"

is_as "the library exports what its header declares, and nothing else" \
	"$(grep -oE 'stridefib_[a-z0-9_]+\(' "$top/userspace/lib/stridefib.h" | tr -d '(' | sort)" \
	"$(nm -D --defined-only "$top/build/libstridefib.so.1" | sed -n 's/.* [^A] \([^@]*\).*/\1/p' | sort)"

misuse "--shadow or --xdp, not both" attach --shadow --xdp eth0
misuse "--bypass-firewall goes with --xdp" attach --bypass-firewall eth0
misuse "'detach' takes no --shadow" detach --shadow
is "completion offers --shadow to attach alone" "--shadow" "$(completions attach --s && completions detach --s)"

finish
