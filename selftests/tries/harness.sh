#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The tries command: the textbooks' examples, users' files, and its errors.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"
top=$(realpath "${0%/*}/../..")
cp "${0%/*}"/fixtures/* "$scratch"
cd "$scratch" || exit
always_watch dot

# run "NAME OPTIONS" COMMAND...
run() {
	# shellcheck disable=SC2086 # the options are words
	printf '%s\n' "${@:2}" | tries run $1
}

named() { tries list | awk -v kind="$1" '$2 == kind { print $1 }' | watched grep .; }
lines() { paste -sd'|'; }

# A drawing as Graphviz reads it, in nested form: LABEL(EDGE CHILD, ...). ^ is a link back up.
shape() {
	sed -n '/^digraph/,$p' | dot -Tjson0 | jq -r '. as $graph |
		def node($id): $graph.objects[$id].label + ([$graph.edges[] | select(.tail == $id) |
			.label + ">" + if .style == "dashed" then "^" + $graph.objects[.head].label
			else node(.head) end] | sort | if . == [] then "" else "(" + join(" ") + ")" end);
		node(0)' | sed 's/: /:/g'
}

is "Patricia" "0:0000101(>4:0001000(0>5:0000000(0>6:0000010(0>^5:0000000 1>^6:0000010) \
1>7:0000100(0>^7:0000100 1>^0:0000101)) 1>6:0001010(0>^4:0001000 1>^6:0001010)))" \
	"$(run "patricia --bits" "insert "{0000101,0000000,0000010,0001000,0000100,0001010} draw | shape)"
is "a digital search tree" "1000(0>0010(0>0001(0>0000)) 1>1001(1>1100))" \
	"$(run "dst --bits" "insert "{1000,0010,1001,0001,1100,0000} draw | shape)"
six=("insert "{0000,0001,0010,1000,1001,1100})
is "a binary trie" "(0>(0>(0>(0>0000 1>0001) 1>0010)) 1>(0>(0>(0>1000 1>1001)) 1>1100))" \
	"$(run "binary-trie --bits" "${six[@]}" draw | shape)"
is "compressed" "1(0>3(0>4(0>0000 1>0001) 1>0010) 1>2(0>4(0>1000 1>1001) 1>1100))" \
	"$(run "compressed-binary-trie --bits" "${six[@]}" draw | shape)"
five=("insert "{951-94-1654,562-44-2169,271-16-3624,278-49-1515,951-23-7625})
is "a trie of radix 10" \
	"(2>(7>(1>271163624 8>278491515)) 5>562442169 9>(5>(1>(2>951237625 9>951941654))))" \
	"$(run "multiway-trie --digits" "${five[@]}" draw | shape)"
is "sampled from the right" "(4>(2>271163624 5>951941654) 5>(1>278491515 2>951237625) 9>562442169)" \
	"$(run "multiway-right --digits" "${five[@]}" draw | shape)"
is "with digit numbers" "1(2>3(1>271163624 8>278491515) 5>562442169 9>4(2>951237625 9>951941654))" \
	"$(run "compressed-digits --digits" "${five[@]}" draw | shape)"
is "with skip fields" "0(2>1(1>271163624 8>278491515) 5>562442169 9>2(2>951237625 9>951941654))" \
	"$(run "compressed-skips --digits" "${five[@]}" draw | shape | sed 's/skip //g')"
printf peeper >peeper
is "the suffix tree of peeper" "(e>(eper>1 per>2 r>4) pe>(eper>0 r>3) r>5)" \
	"$(tries text suffix-tree peeper draw | shape)"
echo 0,0 >origin
is "a point's interleaved bits" 0111001010 "$(tries points origin code 0.356,0.753 10)"

printf '%s\n' ps2{ascii,pdf,epsi,pk,frag,ps,gif} ps{book,mandup,select,cal,merge,topnm} \
	ps{idtopgm,nup,tops,bb,latex,resize,truct} >commands
for name in $(named dictionary); do
	is "$name obeys" "new|replaced|present 2|absent|21|deleted|absent|ps2pk|ps2ps" \
		"$(run "$name --load commands" "insert a 1" "insert a 2" "find a" "find b" count \
			"delete a" "delete a" "match ps2?k" "near ps2qs" | lines)"
	run "$name --load commands" 'insert "\"<\\N>\xff"' draw | sed 1d | dot -Tsvg >picture 2>&1
	like "and is drawn, with its keys as text" "0 *</svg>" "$? $(<picture)"
	[[ $name != multiway-@(right|ends|random) ]] || continue
	is "and keeps order" "psidtopgm|pstop|psbb|psbook|ps2epsi|7|pscal" \
		"$(run "$name --load commands" "complete psi" "complete psto" \
			"prefix psb" "select 1" "rank psbb" "longest pscale" | lines)"
done
fails "a trie with no order says so" 1 "*:1: a trie that is not sampled from the left has no order*" \
	run multiway-random list
is "a bad line is answered, and the rest go on" "error|new" "$(may_fail run tst "isnert a" "insert a" 2>/dev/null | lines)"
fails "a mistyped name" 1 "*did you mean 'patricia'*" run patrica
fails "a byte outside the alphabet" 1 "*not in the alphabet" run "dst --bits" "insert 012"
is "keys are any bytes" 'new|new|new|""|a|"a\x00 b"' \
	"$(run burst-trie 'insert "a\x00 b"' 'insert ""' "insert a" list | lines)"

printf 'zebra\tanimal\ncafé\nice cream\n' >clean
printf '\xef\xbb\xbfzebra\tanimal\r\n\r\ncafé \r\nice cream' >windows
tr '\n' '\r' <clean >mac
iconv -f utf-8 -t utf-16 clean >utf16
{ printf '\xfe\xff' && iconv -f utf-8 -t utf-16be clean; } >utf16be
gzip -c clean >packed
for file in clean windows mac utf16 utf16be packed; do
	is "a word list: $file" 'café|"ice cream"|zebra animal' "$(run "tst --load $file" list | lines)"
done

printf '>one first\r\nyab\r\nbad\r\n\r\n>two\r\nabbadoo\r\n' >two.fa
for name in $(named text); do
	is "$name answers" "2|1|6|5 1|absent" "$(for query in "count abb" "locate abb" repeat "occurs x"; do
		# shellcheck disable=SC2086 # the query is words
		tries text "$name" text $query
	done | lines)"
done
for name in suffix-array suffix-tree; do
	is "$name reads FASTA" "1 one|0 two|5 1 one|0" "$(for query in "locate abb" common "count dab"; do
		# shellcheck disable=SC2086 # likewise
		tries text $name --fasta two.fa $query
	done | lines)"
done
echo "to be or not to bebe" >sentence
is "word starts only" "3|16" "$(tries text text-patricia sentence --words locate be | lines)"
head -c 300000 /dev/zero >zeros
for name in text-patricia text-tst text-bst; do
	fails "$name refuses repetitive text" 1 "*quadratic time; use suffix-array*" tries text $name zeros count a
done
truncate -s 2G huge
fails "a text past the limit" 1 "*less than 2 GiB*" tries text suffix-array huge count a
# The sanitizers do not start under such a cap.
truncate -s 40M huge
fails "a text past the memory" 1 "*not enough memory" \
	prlimit --as=$((200 << 20)) "$top/build/tries" text suffix-tree huge count a

is "a version 1 index opens" "1|6" "$(tries text suffix-array text --index v1.index locate abb | lines)"
# By docs/tries.md, and not by our code.
/usr/bin/python3 - >by-the-book <<'END'
import struct, sys, zlib
text = b"yabbadabbadoo"
order = struct.pack("<13I", *sorted(range(13), key=lambda i: text[i:]))
head = b"\x89SUFA\r\n\x1a" + struct.pack("<7I", 2, 0, 1, 13, 13, zlib.crc32(text + bytes(4)), zlib.crc32(order))
sys.stdout.buffer.write(head + struct.pack("<I", zlib.crc32(head)) + order)
END
must tries text suffix-array text save saved
must test -s saved
is "a saved index is as documented" "" "$(cmp by-the-book saved 2>&1)"
accepted=
for ((at = 0; at < $(stat -c %s saved); at++)); do
	head -c $at saved >short
	{ cat short && printf '\xa5' && tail -c +$((at + 2)) saved; } >changed
	for file in short changed; do
		attempt tries text suffix-array text --index $file count a
		cmp -s $file saved || [[ $outcome == "1: "*damaged* ]] || accepted+=" $file:$at"
	done
done
is "each cut and each changed byte is noticed" "" "$accepted"
printf yabbadabbadoO >other
fails "so is a changed text" 1 "*not the one that was indexed*" tries text suffix-array other --index saved count a
fails "the text is not saved over" 1 "*text is the text*" tries text suffix-array text save text

printf 'name,x,y\nnear,0.5,-1\n"far, away",30,40\nnear too,0.5,-1\n' >plain.csv
printf '\xef\xbb\xbfMy places\r\n\r\nID;Y;X;Name\r\n1;-1;0,5;near\r\n;;;\r\n2;40;30;far, away\r\n' >excel.csv
tr , '\t' <<<$'x,y,name\n0.5,-1,near\n30,40,far' | iconv -t utf-16 >utf16.txt
is "points" '30,40 5 "far, away"|3|deleted|0.5,-1' "$(printf '%s\n' "nearest 27,36" count \
	"delete 0.5,-1" "range -inf,-1 1,0" | tries points plain.csv | sed '4s/ .*//' | lines)"
for file in excel.csv utf16.txt; do
	like "points: $file" "0.5,-1 5 *near*" "$(tries points $file nearest 3.5,3)"
done
echo "bad,1,one" >>plain.csv
fails "a broken row" 1 "plain.csv:5: column 3 has 'one'*" tries points plain.csv count
printf 'name,x,y\n"a ""b""\nc",3,4\n5" nail,6,8,# a "note\n' >cells.csv
is "a cell of two lines" '3,4 5 "a \"b\"\nc"' "$(tries points cells.csv nearest 0,0 --columns x,y 2>&1)"
fails "and the lines after it" 1 "*:5: column 2 has '#N/A'*" tries points <(cat cells.csv - <<<d,#N/A,1) count
fails "a failed formula in the first row" 1 "*:2: column 1 has '#DIV/0!'*" \
	tries points <(printf 'x,y\n#DIV/0!,1\n2,3\n4,5\n') count
fails "a quote left open" 1 "*:2: a quote is not closed" tries points <(printf 'x,y\n"1,2\n3,4\n') count

is_as "the library exports its header, and no more" \
	"$(grep -oP '\btries_\w+(?=\()' "$top/userspace/tries/tries.h" | sort)" \
	"$(nm -D --defined-only "$top/build/libtries.so.1" | sed -n 's/.* T \([^@]*\)@.*/\1/p' | sort)"
finish
