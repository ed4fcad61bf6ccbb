#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# MRT against bgpdump: every form, made up; and the real files in $STRIDEFIB_MRT.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
here=$(realpath "${0%/*}")
cd "$scratch" || exit

make_file() { /usr/bin/python3 "$here/make_mrt.py" "$1" >"./$1"; }

# agrees FILE [PEER]
agrees() {
	/usr/bin/python3 "$here/../lib/bgpdump_routes.py" "$@" >wanted || fault "bgpdump_routes.py failed"
	stridefib convert "${packed-$1}" ${2:+--peer "$2"} --partial >got 2>said &&
		[[ -s wanted ]] && cmp -s wanted got
	report $? "${1##*/}${2:+ of $2}: $(wc -l <got) routes, as from bgpdump" "$(diff wanted got | head)" "$(<said)"
	bgpdump -m "$1" 2>/dev/null | stridefib convert - ${2:+--peer "$2"} >got 2>said && cmp -s wanted got
	report $? "and from its lines" "$(diff wanted got | head)" "$(<said)"
}

for form in dump1 dump2 dump2-addpath updates updates-as2 updates-extended updates-addpath \
	updates-as2-addpath dump2-updates; do
	must make_file $form
	agrees $form
	agrees $form 192.0.2.2
	agrees $form 2001:db8::1
done

for form in dump2-addpath updates-addpath updates-as2-addpath; do
	must make_file $form-unmarked
	is_as "$form, though not marked so" "$(stridefib convert $form)" "$(stridefib convert $form-unmarked 2>said)"
	like "with a warning" "*add-path identifiers, though*" "$(<said)"
done

must make_file odd
like "a default route beside others is no sign of add-path" \
	$'odd: byte *no usable next hop*--via*\n0.0.0.0/0 via 198.51.100.1\n10.0.0.0/8 via 198.51.100.1' "$(stridefib convert odd 2>&1)"
is "--via gives a route its missing next hop" "11.0.0.0/8 via 192.0.2.9" "$(stridefib convert odd --via 192.0.2.9 2>&1 | tail -n +3)"

must make_file damaged
fails "a damaged record" 1 "damaged: byte [1-9]*: *a bad prefix; --skip-bad *" stridefib convert damaged
like "--skip-bad takes nothing of it, and counts" $'damaged: * (2 such records)\n10.0.0.0/8 via 198.51.100.1\n13.0.0.0/8 via 198.51.100.1' \
	"$(stridefib convert damaged --skip-bad 2>&1)"
is_as "and changes nothing in a sound file" "$(stridefib convert dump2-updates)" "$(stridefib convert dump2-updates --skip-bad 2>&1)"
bgpdump -m dump1 2>/dev/null | sed '2s/|IGP.*//' >lines
fails "a damaged line of bgpdump's" 1 "lines:2: *cut off*; --skip-bad *" stridefib convert lines
fails "which --skip-bad counts too" 0 "lines:2: warning: * (1 such record)" stridefib convert lines --skip-bad

# origins_agree FILE: each origin is the last AS of one of bgpdump's paths for that prefix.
origins_agree() {
	local hosts

	# bgpdump prints the bits past a prefix's length.
	bgpdump -m "$1" 2>/dev/null | /usr/bin/python3 -c 'import ipaddress, sys
for field in (line.split("|") for line in sys.stdin):
    if field[2] in ("A", "B"):
        field[5] = str(ipaddress.ip_network(field[5], strict=False))
    sys.stdout.write("|".join(field))' >lines
	mapfile -t hosts < <(stridefib convert "$1" --partial 2>/dev/null | awk -F/ 'NR % 7 == 1 && n++ < 2000 { print $1 }')
	stridefib route get --file "$1" --partial "${hosts[@]}" >tags 2>/dev/null
	like "${1##*/}: the origins are bgpdump's" "[1-9]* right, 0 wrong" "$(awk -F'|' 'FILENAME == "lines" {
		last = split($($1 ~ /_AP/ ? 8 : 7), as, " ")
		gsub(/[{}]/, "", as[last])
		has[$6, last && as[last] !~ /,/ ? "AS" as[last] : ""]
		next
	} { n = split($0, word, " "); wrong += !((word[1], word[n] ~ /^AS/ ? word[n] : "") in has) }
	END { print FNR - wrong, "right,", wrong, "wrong" }' lines tags)"
	is_as "and those of its lines" "$(<tags)" "$(stridefib route get --file lines "${hosts[@]}" 2>/dev/null)"
}

origins_agree dump2
printf '%s\t%s\t%s\n' 1.0.0.0 24 4200000000 >origins
is "a list of origins needs no --via" $'1.0.0.0/24 AS4200000000\nnone' "$(stridefib route get --file origins 1.0.0.1 2.0.0.1)"
is "and JSON has the origin" 1 "$(stridefib -j route get --file origins 1.0.0.1 | grep -c '"origin": *4200000000')"

real=("${STRIDEFIB_MRT-/nonexistent}"/*)
[[ -e ${real[0]} ]] || { real=() && skip "real files" "STRIDEFIB_MRT names no folder of them"; }
for file in "${real[@]}"; do
	# Of a bzip2 file that is cut off, libarchive gives whole blocks of 64 KiB.
	packed=$file
	if [[ $file == *.bz2 ]] && ! bzip2 -t "$file" 2>/dev/null; then
		file=$(basename "$packed" .bz2)
		bzcat "$packed" >"$file" 2>/dev/null
		truncate -s /64K "$file"
	fi
	agrees "$file"
	origins_agree "$file"
	peer=$(bgpdump -m "$file" 2>/dev/null | awk -F'|' '$3 ~ /[AB]/ && $5 && ++seen[$4] == 3 { print $4; exit }')
	if [[ $peer ]]; then agrees "$file" "$peer"; else skip "${file##*/} of a peer" "none has three routes"; fi
done

whole=$(stridefib convert dump2)
must test -n "$whole"
for packer in gzip bzip2 xz zstd; do
	is "through $packer and a pipe" "$whole" "$($packer <dump2 | stridefib convert - 2>&1)"
done
is_as "one family" "$(grep : <<<"$whole")" "$(stridefib convert -6 dump2)"
fails "a peer that is not there" 1 "*has no peer 192.0.2.9; among its peers are: 192.0.2.1, *" \
	stridefib convert dump2 --peer 192.0.2.9
fails "a deprecated type" 1 "*MRT record is of the deprecated type 5*" stridefib convert - < <(printf '\x38\0\0\0\0\5\0\1\0\0\0\1\0')
fails "a peer of text" 1 "*--peer is for MRT*" stridefib convert - --peer ::1 <<<"$whole"

dealt=$(stridefib convert dump2 --via 203.0.113.1,fe80::1%eth0,203.0.113.2)
is "--via keeps the prefixes" "$(cut -d' ' -f1 <<<"$whole")" "$(cut -d' ' -f1 <<<"$dealt")"
is "and uses each gateway, in its family" $'203.0.113.1\n203.0.113.2\nfe80::1 dev eth0' \
	"$(cut -d' ' -f3- <<<"$dealt" | sort -u)"
is "a foreign next hop has one gateway" "$(cut -d' ' -f3 <<<"$whole" | sort -u | wc -l)" \
	"$(paste <(cut -d' ' -f3 <<<"$whole") <(cut -d' ' -f3 <<<"$dealt") | sort -u | wc -l)"
fails "IPv6 routes need an IPv6 gateway" 1 "*add one, or give -4" stridefib convert dump2 --via 203.0.113.1

head -c -9 dump2 >short
fails "a cut-off file" 1 "short: byte [1-9]*: the file is cut off*--partial" stridefib convert short
fails "which --partial takes" 0 "short: byte [1-9]*: warning: *cut off*" stridefib convert short --partial
is "less its last record" $(($(wc -l <<<"$whole") - 1)) "$(stridefib convert short --partial 2>/dev/null | wc -l)"
cat dump2 /etc/passwd >joined
fails "junk after the records" 1 "joined: byte $(wc -c <dump2): *damaged*" stridefib convert joined --partial

RANDOM=1 faults=
for ((try = 0; try < 150; try++)); do
	made_from=(dump1 dump2-addpath updates-extended)
	cp "${made_from[try % 3]}" bent
	printf %b "\\x$(printf %x $((RANDOM % 256)))" | dd of=bent bs=1 seek=$((RANDOM % 3000)) conv=notrunc status=none
	attempt stridefib convert bent
	[[ $outcome == @(0: *|1: ?*) ]] || faults+=$outcome$'\n'
	faults+=$(grep -v '^\(stridefib: \)\?bent' <<<"${outcome#*: }")
done
is "a changed byte gives routes or an error, and no crash" "" "$faults"

finish
