#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The tries command on files of patterns, on genomes, and on spreadsheets of points.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
cp "${0%/*}"/fixtures/* "$scratch"
cd "$scratch" || exit

lines() { paste -sd'|'; }
array() { tries text suffix-array "$@"; }
warnings() { { "$@" >/dev/null; } 2>&1; }

# Random inputs, and what a scan finds in them.
/usr/bin/python3 - <<'END'
import math, random
random.seed(1)
text = "".join(random.choices("ACGTacgt", [6] * 4 + [1] * 4, k=3000))
patterns = ["".join(random.choices("ACGT", k=random.randint(1, 7))) for _ in range(60)] + ["GATC", "ac"]
open("genome", "w").write(text)
open("motifs", "w").write("\n".join(patterns) + "\n")
for name in "", "--ignore-case", "--both-strands", "--ignore-case--both-strands":
    fold = str.lower if "case" in name else str
    with open("located" + name, "w") as out:
        for pattern in patterns:
            other = pattern[::-1].translate(str.maketrans("ACGTacgt", "TGCAtgca"))
            wanted = {fold(pattern), fold(other if "strands" in name else pattern)}
            at = [i for i in range(len(text)) if fold(text[i:i + len(pattern)]) in wanted]
            print(len(at), pattern, *at, file=out)
points = [(random.randint(-40, 40), random.randint(-40, 40)) for _ in range(3000)]
open("cloud", "w").write("".join("%d,%d\n" % point for point in points))
open("inside", "w").write("".join("%d,%d\n" % point for point in points if math.dist(point, (3, -4)) <= 13))
END

for name in $(tries list | awk '$2 == "text" { print $1 }'); do
	for options in "" --ignore-case --both-strands "--ignore-case --both-strands"; do
		read -ra option <<<"$options"
		is_as "$name locates patterns $options" "$(<"located${options// /}")" \
			"$(tries text "$name" genome locate --patterns motifs "${option[@]}")"
	done
done
is_as "and counts them" "$(cut -d' ' -f1,2 located--ignore-case--both-strands)" \
	"$(array genome count --ignore-case --patterns=motifs --both-strands)"

printf 'abb\na a\nx\n' >clean
printf '\xef\xbb\xbfabb\r\n\r\na a\r\nx' >windows
iconv -t utf-16 clean >utf16
gzip -c clean >packed
echo "yabba abba" >spaced
for file in clean windows utf16 packed -; do
	is "patterns: $file" '2 abb|1 "a a"|0 x' "$(array spaced count --patterns $file <clean | lines)"
done
like "blanks at an end count, and are named" '*:2: warning: blanks*|2 abb|1 "bba "' \
	"$(printf 'abb\nbba \n' | array spaced count --patterns - 2>&1 | lines)"
is "occurs" 'present abb|present "a a"|absent x' "$(array spaced occurs --patterns clean | lines)"
printf -- '--patterns --words --index' >dashes
is "a lone pattern may look like an option" "0|11|19" \
	"$(for pattern in --patterns --words --index; do array dashes locate $pattern; done | lines)"
is "and one may follow an option" 2 "$(array spaced count --ignore-case ABB)"

printf '>one first\nTTgaat\ntcAAC\n>two\nGTTGAA\n' >two.fa
printf '>EcoRI\nGAA\nTTC\n\n>short\nAAC \n' >sites.fa
is "patterns with names, in several texts" "1 EcoRI one:2+|2 short one:8+ two:0-" \
	"$(array two.fa --fasta locate --patterns sites.fa --ignore-case --both-strands --show-strand | lines)"
is "the texts that have them" "0 EcoRI|1 short one" "$(array two.fa --fasta texts --patterns sites.fa | lines)"
is "one pattern's strands" "8 + one|0 - two" "$(array two.fa --fasta locate AAC --both-strands --show-strand | lines)"
is "its offsets alone" "1|5" "$(printf TAACTGTTC | array - locate AAC --both-strands | lines)"
is "RNA" "0|4" "$(printf AACCGUU | array - locate AAC --both-strands | lines)"
is "an inverted repeat" "5 0" "$(printf AAGACCCGTCTT | array - repeat --both-strands)"
is "what two genomes share" "6 5 one" "$(array two.fa --fasta common --both-strands --ignore-case)"
is "letters of UTF-8" "0|7" "$(printf 'Ärger äRGER' | array - locate ärger --ignore-case | lines)"

fails "no pattern for repeat" 1 "*'repeat' takes no pattern*" array genome repeat --patterns motifs
fails "a pattern too many" 1 "*not both" array genome count AC --patterns motifs
fails "one standard input" 1 "*cannot both come from standard input" array - count --patterns - </dev/null
fails "a missing file of patterns" 1 "*absent: No such file*" array genome count --patterns absent
fails "a pattern that is no DNA" 1 "clean:3: *byte 1 of 'x' is no base" array genome count --patterns clean --both-strands
fails "a text that is none" 1 "*--both-strands is for DNA or RNA, and most*" array dashes repeat --both-strands
fails "a record with no sequence" 1 "*'a' has no sequence" array genome count --both-strands --patterns <(printf '>a\n>b\nAC\n')
for query in suffixes draw; do
	fails "$query has one strand" 1 "*leave out --both-strands" tries text suffix-tree genome $query --both-strands
done
fails "so have words" 1 "*words have no other strand*" array genome count A --words --both-strands
fails "a strand to show" 1 "*--show-strand is for 'locate'*" array genome count A --both-strands --show-strand

gzip -c two.fa >two.fa.gz
sed 's/$/\r/' two.fa | iconv -t utf-16 >two.utf16
for file in two.fa two.fa.gz two.utf16 -; do
	like "FASTA is noticed: $file" "*warning*give --fasta*" "$(warnings array $file count A <two.fa)"
done
like "among the patterns too" "*sites.fa*--fasta*" "$(warnings array genome count --patterns sites.fa)"
is "and is still taken as it stands" 2 "$(array two.fa count '>' 2>/dev/null)"
is "no warning with --fasta" "" "$(warnings array two.fa --fasta count A)"
is "nor for a quoted letter" "" "$(printf '> Are you there?\nYes, I am.\n' | warnings array - count A)"

printf 'abracadabra\n' >spell
gzip -c spell >spell.gz
xz -c spell >spell.xz
iconv -t utf-16 spell >spell.utf16
for file in spell.gz spell.xz spell.utf16 -; do
	is "a text is unpacked and decoded: $file" "0|7" "$(array $file locate abra <spell.gz | lines)"
done
head -c 20 spell.gz >cut.gz
fails "and is not taken in part" 1 "*cut.gz: the file is cut off*" array cut.gz count a
# By docs/tries.md: the index of a text that is the packed bytes themselves.
/usr/bin/python3 - >of-bytes <<'END'
import struct, sys, zlib
text = open("spell.gz", "rb").read()
order = struct.pack(f"<{len(text)}I", *sorted(range(len(text)), key=lambda at: text[at:]))
head = b"\x89SUFA\r\n\x1a" + struct.pack("<7I", 1, 0, 1, len(text), len(text), zlib.crc32(text + bytes(4)), zlib.crc32(order))
sys.stdout.buffer.write(head + struct.pack("<I", zlib.crc32(head)) + order)
END
is "an index of the packed bytes still opens" 10 "$(array spell.gz --index of-bytes locate spell 2>/dev/null)"
like "with a warning" "*save it again*" "$(warnings array spell.gz --index of-bytes count a)"

tr '[:lower:]' '[:upper:]' <text >capitals
is "a version 2 index opens" "1|6" "$(array capitals --index v2.index --ignore-case locate aBb | lines)"
# By docs/tries.md, and not by our code.
/usr/bin/python3 - >by-the-book <<'END'
import struct, sys, zlib
text = b"yabbadabbadoo"
order = struct.pack("<13I", *sorted(range(13), key=lambda i: text[i:]))
head = b"\x89SUFA\r\n\x1a" + struct.pack("<7I", 2, 2, 1, 13, 13, zlib.crc32(text + bytes(4)), zlib.crc32(order))
sys.stdout.buffer.write(head + struct.pack("<I", zlib.crc32(head)) + order)
END
must array capitals save folded --ignore-case
is "and is written as documented" "" "$(cmp by-the-book folded 2>&1)"
fails "it needs its option" 1 "*built with ignore-case*" array capitals --index v2.index count a
fails "which version 1 cannot serve" 1 "*built without ignore-case" array text --index v1.index count a --ignore-case
must array genome save plain
is_as "but it serves both strands" "$(<located--both-strands)" \
	"$(array genome --index plain locate --patterns motifs --both-strands)"

is_as "within" "$(sort inside)" "$(tries points cloud within 3,-4 13 | cut -d' ' -f1 | sort)"
printf 'name,x,y\nfar,6,8\nedge,3,4\nnear,0,1\n' >towns
is "the nearest first, and the edge too" "0,1 1 near|3,4 5 edge" "$(tries points towns within 0,0 5 | lines)"
is "none is no line" "" "$(tries points towns <<<'within 50,50 1')"
fails "a distance below 0" 1 "*a distance is a number from 0; not '-1'" tries points towns within 0,0 -1
fails "none at all" 1 "*too few arguments*" tries points towns within 0,0

for row in Total,9,13 "TOTAL:,1,2" "Grand Total,9," "Sum,," "Average,3,4.3333" ",Total,13"; do
	{ cat towns && printf '%s\n,,\n' "$row"; } >summed
	like "a summary is named, and is no point: $row" "summed:5: warning: the row '*' is taken for a summary*|3" \
		"$(tries points summed count 2>&1 | lines)"
done
printf '%s\n' name,x,y a,1,2 b,3,4 "North Total,4,6" Total,7,7 c,1,1 "South Total,8,8" "Total Wine,5,5" >groups
like "subtotals go, and places of such names stay" "groups:4: *North*|groups:7: *South*|5" \
	"$(tries points groups count 2>&1 | lines)"
is "as they do where all have one" 2 "$(printf 'Total,1,2\nTotal,3,5\n' | tries points - count 2>&1)"
finish
