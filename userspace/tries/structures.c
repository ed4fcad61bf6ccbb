// SPDX-License-Identifier: GPL-2.0

#include "dictionary/dictionary.h"
#include "text/text.h"

/**
 * tries_structure() - list the structures
 * @index: from 0
 *
 * Return: one, or NULL past the last.
 */
const struct tries_structure *tries_structure(size_t index)
{
	static const struct tries_structure points = {
		"pr-kd-tree", "points",
		"a trie over the interleaved bits of coordinates"
	};
	size_t before = 0, i;

	for (i = 0; dictionary_structure(i); i++)
		if (before++ == index)
			return dictionary_structure(i);
	for (i = 0; text_structure(i); i++)
		if (before++ == index)
			return text_structure(i);
	return before == index ? &points : NULL;
}
