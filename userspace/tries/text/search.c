// SPDX-License-Identifier: GPL-2.0
/* Questions about a pattern. */

#include <stdlib.h>

#include "letters.h"
#include "text.h"

/* A longer pattern is copied to the heap. */
#define PATTERN_ON_STACK 512

/* Where a pattern is on each strand. A site that reads the same on both is only in the first. */
struct matches {
	struct ranks strand[2];
};

/* The pattern's byte @at, in the case of the index. */
static u8 pattern_byte(const struct tries_text *index, const u8 *pattern,
		       size_t size, size_t at)
{
	return index->ignores_case ? folded_byte(pattern, size, at) : pattern[at];
}

/* Returns 0 or -ENOMEM. */
static int find(const struct tries_text *index, const u8 *pattern, size_t size,
		struct matches *matches)
{
	u8 own[PATTERN_ON_STACK], *copy;
	struct pile room = PILE_IN(own, &index->heap);
	size_t i;

	*matches = (struct matches){};
	if (size > index->size)
		return 0;
	if (!index->ignores_case && !index->both_strands) {
		matches->strand[0] = index->ops->search(index, pattern ?: own,
							size);
		return 0;
	}
	if (!pile_reserve(&room, size))
		return -ENOMEM;
	for (copy = room.bytes, i = 0; i < size; i++)
		copy[i] = pattern_byte(index, pattern, size, i);
	matches->strand[0] = index->ops->search(index, copy, size);
	if (index->both_strands &&
	    !is_own_reverse_complement(copy, size, index->is_rna)) {
		reverse_complement(copy, size, index->is_rna);
		matches->strand[1] = index->ops->search(index, copy, size);
	}
	pile_free(&room);
	return 0;
}

/* Whether the text has the pattern at @position: as it is, or @reversed on the other strand. */
bool text_has_at(const struct tries_text *index, u32 position,
		 const u8 *pattern, size_t size, bool reversed)
{
	size_t i;

	for (i = 0; i < size; i++) {
		u8 c = pattern_byte(index, pattern, size,
				    reversed ? size - 1 - i : i);

		if (text_symbol(index, position + i) !=
		    (reversed ? complement(c, index->is_rna) : c))
			return false;
	}
	return true;
}

/* Counting cannot fail, so this stands in where a long pattern cannot be copied. */
static size_t count_by_scan(const struct tries_text *index, const u8 *pattern,
			    size_t size)
{
	size_t count = 0;
	u32 i;

	for (i = 0; i < index->size; i++)
		count += text_is_indexed(index, i) &&
			 (text_has_at(index, i, pattern, size, false) ||
			  (index->both_strands &&
			   text_has_at(index, i, pattern, size, true)));
	return count;
}

/**
 * tries_text_count() - how often a pattern occurs, overlaps included
 * @index: the index
 * @pattern: any bytes
 * @size: how many
 *
 * On both strands, a site that has the pattern on each of them counts once.
 *
 * Return: that.
 */
size_t tries_text_count(const struct tries_text *index, const void *pattern,
			size_t size)
{
	struct matches matches;

	if (find(index, pattern, size, &matches))
		return count_by_scan(index, pattern, size);
	return matches.strand[0].count + matches.strand[1].count;
}

static int compare_positions(const void *a, const void *b)
{
	return (*(const u32 *)a > *(const u32 *)b) -
	       (*(const u32 *)a < *(const u32 *)b);
}

static int list_positions(const struct tries_text *index, struct ranks ranks,
			  u32 *position)
{
	if (!index->order)
		return ranks.count ?
			       index->ops->positions(index, ranks, position) :
			       0;
	memcpy(position, index->order + ranks.first,
	       ranks.count * sizeof(*position));
	return 0;
}

/* Visit each occurrence or, @by_text, each text's first with their count. */
static int visit_occurrences(const struct tries_text *index,
			     const void *pattern, size_t size, bool by_text,
			     tries_substring_fn visit, void *context)
{
	struct heap heap = { index->heap.allocator };
	struct matches matches;
	int result = find(index, pattern, size, &matches);
	u32 count = matches.strand[0].count + matches.strand[1].count, i = 0;
	u32 *position = result ? NULL : take_positions(&heap, count);

	if (!position)
		return -ENOMEM;
	result = list_positions(index, matches.strand[0], position) ?:
			 list_positions(index, matches.strand[1],
					position + matches.strand[0].count);
	if (!result)
		qsort(position, count, sizeof(*position), compare_positions);
	while (!result && i < count) {
		struct tries_substring found =
			text_substring(index, position[i++], size);

		for (found.count = 1; by_text && i < count &&
				      position[i] < index->start[found.text + 1];
		     i++)
			found.count++;
		result = visit(&found, context);
	}
	give_positions(&heap, position, count);
	return result;
}

/**
 * tries_text_locate() - visit each occurrence of a pattern, by text and offset
 * @index: the index
 * @pattern: any bytes
 * @size: how many
 * @visit: anything but 0 stops it
 * @context: for @visit
 *
 * On either strand, the offset is that of the first byte in the text as given.
 *
 * Return: 0, what @visit stopped with, or -ENOMEM.
 */
int tries_text_locate(const struct tries_text *index, const void *pattern,
		      size_t size, tries_substring_fn visit, void *context)
{
	return visit_occurrences(index, pattern, size, false, visit, context);
}

/**
 * tries_text_containing() - visit each text that has a pattern
 * @index: the index
 * @pattern: any bytes
 * @size: how many
 * @visit: gets the first occurrence there, and their count
 * @context: for @visit
 *
 * Return: as tries_text_locate().
 */
int tries_text_containing(const struct tries_text *index, const void *pattern,
			  size_t size, tries_substring_fn visit, void *context)
{
	return visit_occurrences(index, pattern, size, true, visit, context);
}
