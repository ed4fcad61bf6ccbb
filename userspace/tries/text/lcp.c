// SPDX-License-Identifier: GPL-2.0
/*
 * What each suffix shares with the one before it, in linear time: in the text's
 * order, that falls by at most one from each position to the next (Kasai and
 * others, 2001; Kärkkäinen, Manzini and Puglisi, 2009).
 */

#include "text.h"

#define NONE U32_MAX

static u32 extend(const struct tries_text *index, u32 a, u32 b, u32 same)
{
	int c;

	if (!index->gaps && max(a, b) + same <= index->size)
		return same + shared_bytes(index->bytes + a + same,
					   index->size - a - same,
					   index->bytes + b + same,
					   index->size - b - same);
	while ((c = text_symbol(index, a + same)) != TEXT_END &&
	       c == text_symbol(index, b + same))
		same++;
	return same;
}

/* @by_position first has each suffix's predecessor. */
static void find_lengths(const struct tries_text *index, const u32 *order,
			 u32 *by_position)
{
	u32 same = 0, i;

	memset(by_position, U8_MAX, index->size * sizeof(*by_position));
	for (i = 1; i < index->suffixes; i++) {
		if (i + AHEAD < index->suffixes)
			__builtin_prefetch(&by_position[order[i + AHEAD]], 1);
		by_position[order[i]] = order[i - 1];
	}
	for (i = 0; i < index->size; i++, same -= !!same) {
		if (i + AHEAD < index->size && by_position[i + AHEAD] != NONE)
			__builtin_prefetch(index->bytes + by_position[i + AHEAD]);
		if (by_position[i] != NONE)
			same = extend(index, i, by_position[i], same);
		by_position[i] = by_position[i] != NONE ? same : 0;
	}
}

static int find_order(struct sorted *sorted, const struct tries_text *index)
{
	if (index->order)
		return 0;
	sorted->own_order = take_positions(&sorted->heap, index->suffixes);
	sorted->order = sorted->own_order;
	if (!sorted->order)
		return -ENOMEM;
	return index->ops->positions(index, (struct ranks){ 0, index->suffixes },
				     sorted->own_order);
}

/* Whatever the result, @sorted is for sorted_free(). */
int sorted_make(struct sorted *sorted, const struct tries_text *index)
{
	u32 *by_position, i;

	*sorted = (struct sorted){ { index->heap.allocator }, index->order };
	if (find_order(sorted, index))
		return -ENOMEM;
	sorted->lcp = take_positions(&sorted->heap, index->suffixes + 1);
	by_position = sorted->lcp ? take_positions(&sorted->heap, index->size) :
				    NULL;
	if (!by_position)
		return -ENOMEM;

	find_lengths(index, sorted->order, by_position);
	for (i = 0; i < index->suffixes; i++) {
		if (i + AHEAD < index->suffixes)
			__builtin_prefetch(&by_position[sorted->order[i + AHEAD]]);
		sorted->lcp[i] = by_position[sorted->order[i]];
	}
	sorted->lcp[i] = 0;
	give_positions(&sorted->heap, by_position, index->size);
	return 0;
}

void sorted_free(struct sorted *sorted, const struct tries_text *index)
{
	give_positions(&sorted->heap, sorted->lcp, index->suffixes + 1);
	give_positions(&sorted->heap, sorted->own_order, index->suffixes);
}
