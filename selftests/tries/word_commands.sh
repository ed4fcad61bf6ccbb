#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# tries run: similar, top and complete, saved dictionaries, and the output of list as a file.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
cp "${0%/*}/fixtures/v1.dictionary" "$scratch"
cd "$scratch" || exit

# run "NAME OPTIONS" COMMAND...
run() {
	# shellcheck disable=SC2086 # the options are words
	printf '%s\n' "${@:2}" | tries run $1
}

lines() { paste -sd'|'; }

printf '%s\t%s\n' cafe 3 café 12 cafés -1 cage 2.5e1 caff '12 pots' call noun chafe 9 crème 1 crêpe 2 >menu
echo cake >>menu
odd=('insert "" empty' 'insert "\x00\xff\r\n" two  words' 'insert "\"a b\""' $'insert café 5\tnoun' 'insert zebra')
listed=$'"" empty|"\\x00\\xff\\r\\n" two  words|"\\"a b\\""|café 5\tnoun|zebra'

for name in $(tries list | awk '$2 == "dictionary" { print $1 }' | watched grep .); do
	run "$name" "${odd[@]}" "save odd" >/dev/null
	is "$name saves any bytes" "$listed" "$(run "burst-trie --load odd" list | lines)"
	[[ $name != multiway-@(right|ends|random) ]] || continue
	is "and spells, ranks and completes" \
		"cafe 3|caff 12 pots|café 12|cafés -1|crème 1|crêpe 2|cage 2.5e1|caff 12 pots|café 12|cr" \
		"$(run "$name --load menu" "similar café" "similar crepe 2" "top ca 3" "complete cr" | lines)"
done
is "what has no number is never at the top" "cage|caff|café|cafe|cafés" \
	"$(run "burst-trie --load menu" "top ca 99" "top ca 0" "top x 5" | cut -d' ' -f1 | lines)"
is "the top follows changes" "deleted|replaced|cake 10.5|chafe 9" \
	"$(run "burst-trie --load menu" "delete cage" "insert cake 10.5" 'top "" 4' | grep -v caf | lines)"
is "a prefix of digits has marks" "new|95194 1" "$(run "tst --digits" "insert 951-94 1" "top 951-9 1" | lines)"
is "a comma is read where the list settles it" "c 1,234,567|a 1,500|b 900|b 900|c 2,5|a 1,500" "$({
	printf '%s\t%s\n' a 1,500 b 900 c 1,234,567 >thousands && run "burst-trie --load thousands" 'top "" 3'
	printf '%s\t%s\n' a 1,500 b 900 c 2,5 >decimals && run "tst --load decimals" 'top "" 3'
} | lines)"
# shellcheck disable=SC2016 # a price
for value in 1,500 '1 500' 12k 50% '$3' 1.234.567 1,23,4; do
	printf 'a\t7\n\nb\t%s\n' "$value" >unclear
	attempt run "burst-trie --load unclear" 'top "" 2'
	like "top refuses $value, with its line" "1: *unclear:3: *no clear number*" "$outcome"
done
is "but not once it is gone, or elsewhere" "a 7|deleted|a 7" "$(run "burst-trie --load unclear" "top a 2" "delete b" 'top "" 2' | lines)"
printf '%s\n' apple,12 pear,3 >joined
attempt run "burst-trie --load joined" 'top "" 2'
like "and a list that has its numbers in its keys" "1: *joined:1: *put a tab*" "$outcome"
printf '%s\n' tea ten the "then" >short
is "a transposition may count as one edit" "tea|ten|1 tea|1 ten|1 the|1 tea|1 ten|2 the|2 then" \
	"$(run "burst-trie --load short" "similar teh" "similar teh transpose distances" "similar teh 2 distances" | lines)"
fails "top needs a count" 1 "*needs a PREFIX and how many*" run burst-trie "top a"
fails "a distance is a number" 1 "*'-1' is not a whole number" run burst-trie "similar a -1"
fails "similar needs an order" 1 "*has no order*" run multiway-right "similar a"

# by_the_book VERSION: as docs/tries.md has it, and not by our code.
by_the_book() {
	/usr/bin/python3 - "$@" <<'END'
import struct, sys, zlib
pairs = [(b"", b"empty"), (b"\0\xff\r\n", b"two  words"), (b'"a b"', b""),
         ("café".encode(), b"5\tnoun"), (b"zebra", b"a\nb" if sys.argv[2:] else b"")]
data = b"\x89DICT\r\n\x1a" + struct.pack("<2I", int(sys.argv[1]), len(pairs))
for key, value in pairs:
    data += struct.pack("<2I", len(key), len(value)) + key + b"\0" + value + b"\0"
sys.stdout.buffer.write(data + struct.pack("<I", zlib.crc32(data)))
END
}

is "a version 1 dictionary opens" "$listed" "$(run "tst --load v1.dictionary" list | lines)"
is "save answers with the count" 5 "$(run burst-trie "${odd[@]}" "save saved" | tail -1)"
is "a saved dictionary is as documented" "" "$(by_the_book 1 | cmp - saved 2>&1)"
is "also on standard output" "" "$(run "burst-trie --load saved" "save -" | cmp - saved 2>&1)"
gzip -k saved
is "load and join take it, compressed too" "14|14|present 5" \
	"$(run "patricia --load menu" "load saved.gz" "join saved" "find café" | cut -f1 | lines)"
is "an empty one" "0|0" "$(run tst "save empty" "load empty" | lines)"
by_the_book 2 >newer
fails "a newer one is refused" 1 "*newer: the saved dictionary is of a newer version*" run "tst --load newer" count
by_the_book 1 with-a-line-end >binary
fails "as are values that are no lines" 1 "*binary: a saved value is not a line of text*" run "tst --load binary" count
fails "and keys outside the alphabet" 1 "*saved: a key has a byte*" run "tst --bits --load saved" count
commands=()
for ((at = 1; at <= $(stat -c %s saved); at++)); do
	head -c $at saved >"short$at"
	{ head -c $((at - 1)) saved && printf '\xa5' && tail -c +$((at + 1)) saved; } >"changed$at"
	cmp -s "short$at" saved || commands+=("load short$at")
	cmp -s "changed$at" saved || commands+=("load changed$at")
done
tr -d '\r' <saved >converted
commands+=("load converted")
is_as "each cut and each changed byte is noticed" "${#commands[@]}" \
	"$(may_fail run tst "${commands[@]}" 2>&1 | grep -c 'saved dictionary is.* damaged')"

seq 5000 >numbers
cp saved before
small_disk() (
	trap '' XFSZ
	ulimit -f 8
	"$@"
)
fails "a save that does not fit" 1 "*cannot write saved: File too large" \
	small_disk run "burst-trie --load numbers" "save saved"
is "leaves the old file, and no other" "" "$(cmp before saved 2>&1; find . -name '.stridefib*')"

run "burst-trie --load saved" list >listing
fails "a listing that may be words is refused" 1 "listing:4: 'café 5?noun' may be a key and its value*--format list*" \
	run "tst --load listing" count
is "until its format is given" "$listed" "$(run "tst --load listing --format list" list | lines)"
grep -v café listing >quoted
is "one that cannot be is read" "$(lines <quoted)" "$(run "tst --load quoted" list | lines)"
printf 'apple\r\nice cream\r\n' >phrases
fails "sorted phrases are as doubtful" 1 "phrases:2: 'ice cream' may be*" run "tst --load phrases" count
is "and can be named" 'apple|"ice cream"' "$(run "tst --load phrases --format words" list | lines)"
is "others are words" '"ice age"|"ice cream"' "$(printf 'ice age\nice cream\n' >ice && run "tst --load ice" list | lines)"
fails "a bad quote in a listing" 1 "open:2: a word that begins with a quote*" \
	run "tst --format list --load $(printf 'a\n"b\n' >open && echo open)" count
fails "a format that there is not" 1 "*a format is words or list*" run "tst --format csv" count
finish
