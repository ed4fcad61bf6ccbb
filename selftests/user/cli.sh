#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The commands that need no module, and files as people really save them.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
cd "$scratch" || exit

# 10* 111* 11001* 1* 0* 1000* 100000* 1000000*
hop=0
for prefix in 128/2 224/3 200/5 128/1 0/1 128/4 128/6 128/7; do
	echo "${prefix/\//.0.0.0/} via 192.0.2.$((++hop))"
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

is "plan, as text" $'inet: 8 routes, engine fixed, 3 levels, 24 units, 192 bytes\n  strides, by level: 2,3,2' \
	"$(stridefib plan eight --strides 2,3,2)"
is "plan, as JSON" '[["inet","variable",8,2,208,26]]' \
	"$(stridefib --levels 2 -j plan --engine=variable eight | field '[.family, .engine, .routes, .levels, .bytes, .units]')"
is "packed has no units" '[["inet","packed",false],["inet6","packed",false]]' \
	"$(stridefib plan routes --json | field '[.family, .engine, has("units")]')"
is "one family" '[["inet6",3]]' "$(stridefib plan -6j routes | field '[.family, .routes]')"
is "a plan's strides give the plan again" "$(stridefib plan eight --engine variable --levels 3)" \
	"$(stridefib plan eight --engine variable --strides \
		"$(stridefib -j plan eight --engine variable --levels 3 | jq -r '.[0].strides | join(",")')")"
like "2^128 units" '*"units":340282366920938463463374607431768211456,"buildable":false,*' \
	"$(stridefib plan routes -6 -j --engine fixed --levels 1)"
fails "which cannot be built" 1 "*needs 2722258935367507707706996859454145691648 bytes*--levels 6 would fit" \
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

# saved NAME COMMAND...: the clean file, through COMMAND, means the same.
saved() {
	"${@:2}" <routes >variant
	is "a file $1" "$(<routes)" "$(stridefib convert variant 2>&1)"
}
as() { sed 's/$/\r/' | iconv -f UTF-8 -t "$1"; }
marked() { printf '\357\273\277' && cat; }
marked_as() { marked | as "$1"; }
in_two_members() { tee whole | head -3 | gzip && tail -n +4 whole | gzip; }
zipped_utf16() { marked_as UTF-16LE | gzip; }
unended() { printf %s "$(cat)"; }

saved "that is clean" cat
saved "in any order" sort -r
saved "with CRLF" as UTF-8
saved "with CR" tr '\n' '\r'
saved "with a byte-order mark" marked
saved "in UTF-16LE" marked_as UTF-16LE
saved "in UTF-16BE" marked_as UTF-16BE
saved "in UTF-16 with no mark" as UTF-16LE
saved "with no last newline" unended
saved "gzipped" gzip
saved "of two gzip members" in_two_members
saved "gzipped, in UTF-16" zipped_utf16
saved "with tabs, blank lines and no-break spaces" sed 's/ /\t \xc2\xa0/g; s/^/\n  /; s/$/ /'
saved "with comments in Latin-1" sed '1s/^/# K\xf6ln\n/; s/$/ # \xe9/'
saved "in capitals" sed 's/via/VIA/; s/dev/Dev/; s/blackhole/BLACKHOLE/; s/db8:a/DB8:A/'
saved "as ip(8) prints it" sed 's|^0.0.0.0/0|default|; s|/32||; s|/128| dev lo|'

is "one path needs no weight, and two have 1 each" \
	$'::/0 dev a\n::1/128 nexthop dev a weight 1 nexthop dev b weight 1' \
	"$(printf '%s\n' "::/0 nexthop dev a weight 5" "::1 NextHop dev a nexthop dev b" | stridefib convert -)"
is "paths, as JSON" '[["192.0.2.2",576,true,[3,1],["onlink"]]]' \
	"$(grep nexthop routes | stridefib -j convert - |
		field '[.gateway, .mtu, .mtu_lock, (.nexthops | map(.weight)), .nexthops[1].flags]')"
widest="::/0$(printf ' nexthop via 2001:db8:aaaa:bbbb:cccc:dddd:eeee:f%03x dev fifteen-letters weight 65535 onlink' {1..256})"
is "the widest route fits on a line" "$widest" "$(stridefib convert - <<<"$widest")"

is "of two routes for a prefix the first stands" \
	$'twice:9: warning: the prefix has a route already, which stands (8 such lines)\n0.0.0.0 via 192.0.2.5' \
	"$(sed 's/via .*/dev x/' eight | cat eight - >twice && stridefib lookup --file twice 0.0.0.0 2>&1)"
is "a name that is not UTF-8 stays text in JSON" '["é\"\\"]' \
	"$(printf '::/0 dev \351"\\\n' | stridefib -6 -j convert - | field .dev)"

bad_line() {
	printf '\r\n# fine so far\r\n%b\r\n' "$2" >bad
	fails "a line with $1" 1 "bad:3: $3" stridefib plan bad
}
bad_line "host bits" "10.0.0.1/8 dev a" "*host bits set; did you mean 10.0.0.0/8?"
bad_line "a leading zero" "10.0.0.0/8 via 192.0.2.010" "*leading zero*"
bad_line "too long a prefix" "10.0.0.0/33 dev a" "*from 0 to 32"
bad_line "a negative length" "::/-0 dev a" "*from 0 to 128"
bad_line "no next hop" "10.0.0.0/8" "*needs 'via GATEWAY' or 'dev DEVICE'"
bad_line "no gateway" "10.0.0.0/8 via" "'via' needs a gateway*"
bad_line "two gateways" "10.0.0.0/8 via 1.1.1.1 via 2.2.2.2" "a route takes one 'via'"
bad_line "mixed families" "::/0 via 1.1.1.1" "an IPv6 route cannot have an IPv4 gateway"
bad_line "a blackhole's gateway" "blackhole ::/0 via ::1" "*takes no gateway or device"
bad_line "a long device name" "::/0 dev sixteen-letters!" "*no device name*"
bad_line "words that we cannot honour" "::/0 dev a encap mpls 5" "unexpected 'encap'*"
bad_line "a small MTU" "::/0 dev a mtu 1200" "an IPv6 MTU is at least 1280"
bad_line "an MTU for a blackhole" "blackhole ::/0 mtu 1400" "*takes no MTU"
bad_line "no weight" "::/0 nexthop dev a weight 0 nexthop dev b" "'weight' takes a number from 1 to 65535, not '0'"
bad_line "a path without its word" "::/0 dev a nexthop dev b" "*each begins with 'nexthop'"
bad_line "an empty path" "::/0 nexthop dev a nexthop" "each 'nexthop' needs*"
bad_line "a path of the wrong family" "::/0 nexthop dev a nexthop via 192.0.2.1" "*cannot have an IPv4 gateway"
bad_line "too many paths" "::/0 $(printf 'nexthop dev a%d ' {0..256})" "a route has at most 256 paths"
bad_line "a route that only the kernel knows" "kernel ::/0 reason encap" "*use 'stridefib follow'"
bad_line "an escape" '\033[2J' "'??2J' is not an IP address"
bad_line "a NUL" '::/0\0000' "this is not a text file"
bad_line "no end" "$(printf %40000s x | tr ' ' x)" "the line is longer than 32768 bytes"

gzip <routes | head -c -6 >cut.gz
fails "a cut-off download" 1 "cut.gz:*cut off*" stridefib plan cut.gz
gzip <routes | { head -c -8 && printf '\1\1\1\1\1\1\1\1'; } >damaged.gz
fails "a wrong checksum" 1 "damaged.gz:*damaged" stridefib plan damaged.gz
xz <routes >routes.xz
fails "another compression" 1 "*routes.xz: xz*" stridefib plan routes.xz
fails "a missing file" 1 "stridefib: absent: No such file*" stridefib plan absent
fails "a folder" 1 "stridefib: .: Is a directory" stridefib plan .
fails "a bad address on standard input" 1 "<stdin>:2: 'x' is not*" stridefib lookup --file routes <<<$'::1\nx'
fails "a full disk" 1 "*cannot write*" sh -c 'stridefib convert routes >/dev/full'

like "--help" "Usage:*stridefib plan*stridefib destroy*Exit status*" "$(stridefib --help)"
like "a command's help" $'Usage:\n  stridefib load FILE*' "$(stridefib load --help)"
misuse() {
	fails "stridefib ${*:2}" 1 "*$1*" stridefib "${@:2}"
}
misuse "no command given"
misuse "no command 'paln'" paln eight
misuse "usage: stridefib plan FILE" plan
misuse "no option '--lev'" plan eight --lev 2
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
misuse "no command 'route change'" route change
misuse "host bits" route add 10.0.0.1/8 dev a

finish
