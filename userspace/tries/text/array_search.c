// SPDX-License-Identifier: GPL-2.0
/*
 * A pattern's ranks in a suffix array. Each step of a binary search waits for
 * memory twice, for a position and then for its text. So the first steps are taken
 * in a sample of the suffixes' first bytes, and the rest ask for memory ahead.
 */

#include <endian.h>

#include "text.h"

/* One suffix in so many is sampled, which costs 0.03 bytes for each. */
#define SAMPLE_STEP 256
/* A range is cut into so many parts by probes that are fetched together. */
#define WAYS 8

/**
 * struct query - a pattern, made ready for comparing
 * @index: the index
 * @pattern: its bytes
 * @size: how many
 * @head: the first eight as a big-endian number, filled up with zeros
 * @mask: the bits of @head that are the pattern's
 * @has_zero: there is a zero byte in those, which looks like the end of a text
 */
struct query {
	const struct tries_text *index;
	const u8 *pattern;
	size_t size;
	u64 head, mask;
	bool has_zero;
};

static u64 head_of_suffix(const struct tries_text *index, u32 position)
{
	u64 head = 0;
	int shift, c;

	for (shift = 64 - CHAR_BIT;
	     shift >= 0 && (c = text_symbol(index, position++)) != TEXT_END;
	     shift -= CHAR_BIT)
		head |= (u64)c << shift;
	return head;
}

/* Returns 0 or -ENOMEM. */
int array_sample(struct tries_text *index)
{
	u32 count = index->suffixes / SAMPLE_STEP, i;
	u64 *head = heap_take(&index->heap, count * sizeof(*head));

	if (!head)
		return -ENOMEM;
	/* The last suffix of each step. */
	for (i = 0; i < count; i++)
		head[i] = head_of_suffix(index,
					 index->order[(i + 1) * SAMPLE_STEP - 1]);
	index->own = head;
	index->own_count = count;
	return 0;
}

void array_drop_sample(struct tries_text *index)
{
	heap_give(&index->heap, index->own, index->own_count * sizeof(u64));
}

/* How many sampled heads are less than @head. */
static inline u32 samples_below(const struct tries_text *index, u64 head)
{
	const u64 *first = index->own, *low = first;
	u32 count = index->own_count;

	for (; count > 1; count -= count / 2) {
		__builtin_prefetch(low + count / 4);
		__builtin_prefetch(low + count / 2 + count / 4);
		low += -(u32)(low[count / 2 - 1] < head) & count / 2;
	}
	return low - first + (count && *low < head);
}

static inline int compare(const struct query *query, u32 rank)
{
	const struct tries_text *index = query->index;
	u32 position = index->order[rank];
	u64 head;

	if (likely(!query->has_zero && position + sizeof(head) <= index->size)) {
		memcpy(&head, index->bytes + position, sizeof(head));
		head = be64toh(head) & query->mask;
		if (head != query->head || query->size <= sizeof(head))
			return (head > query->head) - (head < query->head);
	}
	return text_compare(index, position, query->pattern, query->size);
}

/* Ask for the text of the suffixes that the next steps of a bisection may compare. */
static inline void fetch_probes(const struct tries_text *index, u32 low, u32 high)
{
	u32 cut[WAYS + 1], step, i;

	cut[0] = low - 1;
	cut[WAYS] = high;
#pragma GCC unroll 8
	for (step = WAYS / 2; step; step /= 2) {
#pragma GCC unroll 8
		for (i = step; i < WAYS; i += 2 * step) {
			cut[i] = (cut[i - step] + 1 + cut[i + step]) / 2;
			__builtin_prefetch(index->bytes +
					   index->order[min(cut[i], high - 1)]);
		}
	}
}

/* The first rank from @low up to @high whose suffix compares as @least or more. */
static u32 bisect(const struct query *query, u32 low, u32 high, int least)
{
	u32 steps;

	for (steps = 0; low < high; steps++) {
		u32 middle = (low + high) / 2;

		if (steps % __builtin_ctz(WAYS) == 0)
			fetch_probes(query->index, low, high);
		if (compare(query, middle) < least)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

/* The run of matches begins before @match_low and ends after @match_high. */
static struct ranks find_ends(const struct query *query, u32 low, u32 match_low,
			      u32 match_high, u32 high)
{
	u32 first = bisect(query, low, match_low, 0);

	return (struct ranks){ first,
			       bisect(query, match_high + 1, high, 1) - first };
}

struct ranks array_search(const struct tries_text *index, const u8 *pattern,
			  size_t size)
{
	struct query query = { index, pattern, size };
	u32 below, up_to, low, high, steps, i;

	for (i = 0; i < min(size, sizeof(query.head)); i++) {
		query.head |= (u64)pattern[i] << (64 - CHAR_BIT * (i + 1));
		query.mask |= (u64)U8_MAX << (64 - CHAR_BIT * (i + 1));
		query.has_zero |= !pattern[i];
	}
	below = samples_below(index, query.head);
	up_to = (query.head | ~query.mask) == U64_MAX ?
			index->own_count :
			samples_below(index, (query.head | ~query.mask) + 1);
	low = below * SAMPLE_STEP;
	high = min((up_to + 1) * SAMPLE_STEP - 1, index->suffixes);
	if (below < up_to && size <= sizeof(query.head) && !query.has_zero)
		return find_ends(&query, low, low + SAMPLE_STEP - 1,
				 up_to * SAMPLE_STEP - 1, high);

	for (steps = 0; low < high; steps++) {
		u32 middle = (low + high) / 2;
		int order;

		if (steps % __builtin_ctz(WAYS) == 0)
			fetch_probes(index, low, high);
		order = compare(&query, middle);
		if (!order)
			return find_ends(&query, low, middle, middle, high);
		if (order < 0)
			low = middle + 1;
		else
			high = middle;
	}
	return (struct ranks){};
}
