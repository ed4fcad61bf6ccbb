#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What users store: table files and saved tables, old, new and damaged.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
# shellcheck source=selftests/lib/kill.sh
source "${0%/*}/../lib/kill.sh"
cp "${0%/*}"/fixtures/* "$scratch"
cd "$scratch" || exit

plan_of() { stridefib plan -j "$@" | jq -c '.[] | del(.tradeoff)'; }

for file in v1-* v2-saved.conf; do
	is "$file holds its routes" "$(<routes)" "$(stridefib convert "$file" 2>&1)"
done
for file in v2-packed.sfib v5-saved.conf; do
	is "$file holds its metrics and objects" "$(<extended-routes)" "$(stridefib convert "$file" 2>&1)"
done
is "and its strides" '[["variable",12,true],["variable",12,true]]' \
	"$(stridefib plan -j v1-variable.sfib | jq -c 'map([.engine, .levels, .buildable])')"
is "so does a saved table" '[["fixed",[16,8,8]],["packed",null]]' \
	"$(stridefib plan -j v1-saved.conf | jq -c 'map([.engine, .strides])')"

for file in v[34]-saved.conf; do
	fails "$file is read, and follows" 1 "*this table follows the kernel's*" stridefib convert "$file"
done

# By docs/formats.md, and not by our code.
/usr/bin/python3 - >by-the-book <<'END'
import struct, sys, zlib
inet = struct.pack("!BBI2BI", 2, 0, 2, 5, 3, 1)
inet += struct.pack("!BBHH", 0, 0, 1400, 1) + struct.pack("!BHB4BB", 0, 1, 4, 192, 0, 2, 7, 1) + b"a"
inet += struct.pack("!IIBI", 0, 0, 0, 0) + struct.pack("!I3B", 1, 8, 10, 1)
body = inet + struct.pack("!BBI2BII", 2, 0, 2, 5, 3, 0, 0)
file = b"\x89SFIB\r\n\x1a" + struct.pack("!IQ", 2, len(body) + 24) + body
sys.stdout.buffer.write(file + struct.pack("!I", zlib.crc32(file)))
END
must stridefib compile - --strides 5,3 -4 -o small <<<"10/8 via 192.0.2.7 dev a mtu 1400"
is "the bytes are those that the manual gives" "$(od -Ax -tx1 by-the-book)" "$(od -Ax -tx1 small)"

# forged OLD NEW: with those bytes, in hex, changed and the checksum made to fit.
forged() {
	/usr/bin/python3 -c 'import sys, zlib
file = open("small", "rb").read()[:-4].replace(*map(bytes.fromhex, sys.argv[1:]))
sys.stdout.buffer.write(file + zlib.crc32(file).to_bytes(4, "big"))' "$@" | stridefib convert -
}
fails "a gateway of zeros" 1 "*bad next hop*" forged c0000207 00000000
fails "a lock on no MTU" 1 "*bad next hop*" forged 00000578 00010000

for engine in packed variable fixed onebit; do
	must stridefib compile routes --engine $engine -o $engine
	is_as "$engine: the file has the plan" "$(plan_of routes --engine $engine)" "$(plan_of $engine)"
	is "$engine: and answers by it" "10.1.2.3 dev ü#1" "$(stridefib lookup --file $engine 10.1.2.3)"
	is_as "$engine: the order of the routes leaves no trace" "$(cksum <$engine)" \
		"$(sort -r routes | stridefib compile - --engine $engine -o - | cksum)"
	is_as "$engine: nor does compiling again" "$(cksum <$engine)" "$(stridefib compile $engine -o - | cksum)"
done
is_as "one family of it" "$(plan_of routes -6 --engine variable)" "$(plan_of variable -6)"
is_as "an engine on the line comes first" "$(plan_of routes --engine fixed)" "$(plan_of variable --engine fixed)"
is "compressed, from a pipe" "$(<routes)" "$(xz <packed | stridefib convert -)"
seq 70000 | awk '{ printf "10.%d.%d.%d/32 via fe80::1:%x:%x dev a\n", $1 / 65536, $1 / 256 % 256, $1 % 256, $1 / 256, $1 % 256 }' >many
for count in 255 256 65536; do
	is_as "$count next hops" "$(head -$count many | cksum)" \
		"$(head -$count many | stridefib compile - -o - | stridefib convert - | cksum)"
done

unnoticed=
for ((at = 0; at < $(wc -c <small); at++)); do
	cp small bent
	printf '\252' | dd of=bent bs=1 seek=$at conv=notrunc status=none
	attempt stridefib convert bent
	[[ $outcome == "1: stridefib: bent: "*damaged* ]] || unnoticed+=" change:$at"
	head -c $((at + 1)) small >bent
	attempt stridefib convert --partial bent
	cmp -s small bent || [[ $outcome == "1: "*"bent: "*"cut off"* ]] || unnoticed+=" cut:$at"
done
is "every changed byte and every cut is noticed" "" "$unnoticed"
cp small newer && printf '\3' | dd of=newer bs=1 seek=11 conv=notrunc status=none
fails "a newer table file" 1 "stridefib: newer: the table file has version 3,*newer*" stridefib convert newer
fails "a newer saved table" 1 "<stdin>:1: *version 7*" stridefib convert - < <(sed 's/saved 1/saved 7/' v1-saved.conf)
fails "a saved table that is cut off" 1 "<stdin>:*cut off*" stridefib convert - < <(head -n -2 v1-saved.conf)
fails "one with a line that is not ours" 1 "<stdin>:5: *no such line*" stridefib convert - < <(sed 's/h all/h some/' v1-saved.conf)
edited() { sed "$1" v2-saved.conf | stridefib convert -; }
fails "XDP in shadow" 1 "<stdin>:6: *no such line*" edited 's/shadow dev eth0/& xdp/'
fails "a bypass without XDP" 1 "<stdin>:7: *no such line*" edited 's/eth1 xdp/eth1 bypass-firewall/'
fails "a device in both modes" 1 "<stdin>:7: 'eth0' has both*" edited 's/eth1 xdp/eth0/'
fails "all devices in both modes" 1 "<stdin>:7: there is both*" edited 's/dev eth1 xdp/all/'

cp small kept && chmod 640 kept && ln -s kept link
fails "bad input" 1 "*host bits*" stridefib compile - -o link <<<"10.0.0.1/8 dev a"
fails "and a full disk" 1 "*cannot write link: File too large" \
	bash -c 'trap "" XFSZ; ulimit -f 1; stridefib compile many -o link'
is "leave the old file, and no draft" "$(cksum <small)" "$(cksum <kept)$(find . -name '.stridefib*')"
must stridefib compile routes -o link
is "a new one keeps the link and the mode" "$(cksum <packed) 640 kept" "$(cksum <kept) $(stat -c %a kept) $(readlink link)"

old_state=$(cksum <v1-packed.sfib) new_state=$(stridefib compile many -o - | cksum)
reset() { cp v1-packed.sfib out; }
state() { cksum <out; }
survives_kills "compile" "$FILE_CALLS" stridefib compile many -o out

finish
