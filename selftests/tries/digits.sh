#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The tries command with digits of several characters, and with chosen positions.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../lib/tap.sh"

# run "NAME OPTIONS" COMMAND...
run() {
	# shellcheck disable=SC2086 # the options are words
	printf '%s\n' "${@:2}" | tries run $1
}

# Of a drawing: each leaf's key after the digits that lead to it, as in 27/11=271163624.
paths() {
	awk -F'"' '{ split($1, word, " ") }
		/->/ { path[word[3]] = path[word[1]] "/" $2 }
		/->/ && word[3] in key { print substr(path[word[3]], 2) "=" key[word[3]] }
		/fillcolor/ { key[word[1]] = $2 }' | paste -sd' '
}

answers() { grep -vx new | paste -sd'|'; }

letters=$(printf %s {a..z})
bits=("insert "{01010011,00000111,00100001,01010001,11101100,10010101,01001010})
five=("insert "{951-94-1654,562-44-2169,271-16-3624,278-49-1515,951-23-7625})
birds=("insert "{bluebird,bunting,cardinal,godwit,gull,oriole,wren})

is "radix 4 takes two bits" "00/00=00000111 00/10=00100001 01/00=01001010 01/01/00/01=01010001 \
01/01/00/11=01010011 10=10010101 11=11101100" \
	"$(run "multiway-trie --bits --radix 4" "${bits[@]}" draw | paths)"
is "radix 100 takes two digits" "27/11=271163624 27/84=278491515 56=562442169 95/12=951237625 95/19=951941654" \
	"$(run "multiway-trie --digits --radix 100" "${five[@]}" draw | paths)"
is "radix 1000 takes three" "271=271163624 278=278491515 562=562442169 951/237=951237625 951/941=951941654" \
	"$(run "multiway-trie --digits --radix 1000" "${five[@]}" draw | paths)"
is "radix 729 takes two letters, or a last one" "a=a an/∎=an an/d=and an/ts=ants be=bee" \
	"$(run "multiway-trie --alphabet $letters --radix 729" "insert "{ants,bee,a,and,an} draw | paths)"
for name in existence-trie multiway-{dst,trie} compressed-labels tst{,-root2}; do
	is "$name takes a prefix that ends inside a digit" "271163624|278491515|951|3|562442169" \
		"$(run "$name --digits --radix 100" "${five[@]}" "prefix 2" "complete 9" "rank 951" \
			"match 5?2442?69" | answers)"
done

is "the fourth letter parts all birds" "d=cardinal e=bluebird l=gull n=wren o=oriole t=bunting w=godwit" \
	"$(run "multiway-trie --sampling 4" "${birds[@]}" draw | paths)"
is "after the chosen positions come the others, from the left" "∎/a/∎=a ∎/a/b=ab c/a/b/∎=abc c/a/b/d=abcd c/b=bbc" \
	"$(run "multiway-trie --sampling 3,1" "insert "{abcd,bbc,a,abc,ab} draw | paths)"
is "1,2,3 keeps order" "gull" "$(run "multiway-trie --sampling 1,2,3" "${birds[@]}" "select 4" | answers)"
fails "3,1,2 has none" 1 "*has no order*" run "multiway-trie --sampling 3,1,2" list
fails "a radix that fits no digit" 1 "*no whole number of characters*" run "multiway-trie --bits --radix 5"
fails "two alphabets" 1 "*two alphabets*" run "tst --bits --digits"
finish
