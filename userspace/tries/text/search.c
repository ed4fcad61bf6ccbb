// SPDX-License-Identifier: GPL-2.0
/* Questions about a pattern. */

#include <stdlib.h>

#include "text.h"

/**
 * tries_text_count() - how often a pattern occurs, overlaps included
 * @index: the index
 * @pattern: any bytes
 * @size: how many
 *
 * Return: that.
 */
size_t tries_text_count(const struct tries_text *index, const void *pattern,
			size_t size)
{
	return index->ops->search(index, pattern ?: "", size).count;
}

static int compare_positions(const void *a, const void *b)
{
	return (*(const u32 *)a > *(const u32 *)b) -
	       (*(const u32 *)a < *(const u32 *)b);
}

/* Visit each occurrence or, @by_text, each text's first with their count. */
static int visit_occurrences(const struct tries_text *index,
			     const void *pattern, size_t size, bool by_text,
			     tries_substring_fn visit, void *context)
{
	struct ranks ranks = index->ops->search(index, pattern ?: "", size);
	struct heap heap = { index->heap.allocator };
	u32 *position = take_positions(&heap, ranks.count), i = 0;
	int result = 0;

	if (!position)
		return -ENOMEM;
	if (index->order)
		memcpy(position, index->order + ranks.first,
		       ranks.count * sizeof(*position));
	else
		result = index->ops->positions(index, ranks, position);
	if (!result)
		qsort(position, ranks.count, sizeof(*position), compare_positions);
	while (!result && i < ranks.count) {
		struct tries_substring found =
			text_substring(index, position[i++], size);

		for (found.count = 1; by_text && i < ranks.count &&
				      position[i] < index->start[found.text + 1];
		     i++)
			found.count++;
		result = visit(&found, context);
	}
	give_positions(&heap, position, ranks.count);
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
