// SPDX-License-Identifier: GPL-2.0
/* Finds the ranges that lie below a node of the packed trie. */

#include "packed_span.h"

#define MIN_SKIP 12U

struct span span_of(const struct trie_range *range, u32 count, u32 depth)
{
	u32 reach = depth, i;

	for (i = 1; i < count; i++)
		reach = max(reach, range[i].reach);
	return (struct span){ range, count, depth, reach };
}

/* The slot of a direct node that range @first is the first to start inside. */
struct span span_of_slot(const struct span *span, u32 stride, u32 first)
{
	const struct trie_range *range = span->range + first,
				*end = span->range + span->count;
	struct span slot = { range - 1, 1, span->depth + stride };
	struct trie_key last = key_last(range->start, slot.depth);
	u32 reach = 0;

	for (; range < end && !key_less(last, range->start); range++)
		reach = max(reach, range->reach);
	slot.count = range - slot.range;
	slot.reach = reach;
	return slot;
}

/* The length of a much longer prefix that all ranges but the outer two lie in, or 0. */
u32 span_skip_length(const struct span *span)
{
	u32 len = key_common(span->range[1].start,
			     key_prev(span->range[span->count - 1].start));

	return span->count < 3 || len < span->depth + MIN_SKIP ? 0 : len;
}

/* The ranges of that prefix. */
struct span span_inside_skip(const struct span *span)
{
	const struct trie_range *first = span->range + 1;
	const struct trie_range *last = span->range + span->count - 1;
	u32 len = span_skip_length(span);

	if (key_common(first->start, last->start) < len)
		last--;
	if (first->reach > len)
		first--;
	return span_of(first, last - first + 1, len);
}
