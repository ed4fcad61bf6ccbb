#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# files.sh FOLDER...: each has the commands of one machine, this one's first. What
# each writes is the same bytes, and is read by all.

# shellcheck source=selftests/lib/tap.sh
source "${0%/*}/../../lib/tap.sh"

{
	cat "${0%/*}/../../user/fixtures/routes"
	awk 'BEGIN {
		for (i = 1; i < 3000; i++)
			printf "100.%d.%d.0/24 via 192.0.%d.%d\n3fff:%x::/48 via fe80::%x\n", i / 50, i % 50 * 5, i % 3, i % 200 + 1, i * 7, i
	}'
} >"$scratch/routes"
cut -d/ -f1 "$scratch/routes" | grep -v ' ' >"$scratch/addresses"
answers=$(watched "$1/stridefib" lookup --file "$scratch/routes" <"$scratch/addresses")
places=$(grep -bo fe80::1 "$scratch/routes" | cut -d: -f1)

for writer; do
	for engine in packed variable fixed onebit; do
		must "$writer/stridefib" compile "$scratch/routes" --engine $engine -o "$scratch/table"
		is_as "$writer: $engine: the same bytes" \
			"$(watched "$1/stridefib" compile "$scratch/routes" --engine $engine -o - | cksum)" \
			"$(cksum <"$scratch/table")"
		for reader; do
			is_as "which $reader reads" "$answers" \
				"$(watched "$reader/stridefib" lookup --file "$scratch/table" <"$scratch/addresses")"
		done
	done
	must "$writer/tries" text suffix-array "$scratch/routes" save "$scratch/index"
	for reader; do
		is_as "$writer: an index, which $reader maps" "$places" \
			"$(watched "$reader/tries" text suffix-array "$scratch/routes" --index "$scratch/index" locate fe80::1)"
	done
	must "$writer/tries" run burst-trie --load "$scratch/addresses" <<<"save $scratch/dictionary" >/dev/null
	for reader; do
		is_as "$writer: a dictionary, which $reader loads" "$(LC_ALL=C sort -u "$scratch/addresses")" \
			"$(watched "$reader/tries" run burst-trie --load "$scratch/dictionary" <<<list)"
	done
done
finish
