// SPDX-License-Identifier: GPL-2.0
/*
 * A pattern's ranks in a suffix array. Each step of a binary search waits for
 * memory twice, for a position and then for its text. So the first steps are taken
 * in a sample of the suffixes' first bytes, and the rest ask for memory ahead.
 */

#include "text.h"

/* The last suffix of each so many is sampled, with so many words of eight bytes. */
#define SAMPLE_STEP 512
#define SAMPLE_WORDS 2
/* The text for so many steps of a bisection is asked for at once. */
#define STEPS_AHEAD 3
#define PARTS (1 << STEPS_AHEAD)
#define RANKS_PER_LINE 16

/* Eight bytes of a pattern, filled up with zeros. @mask has the bits that are its own. */
struct word {
	u64 bits, mask;
};

/* If the pattern @has_zero in its @head, that looks like the end of a text. */
struct query {
	const struct tries_text *index;
	const u8 *pattern;
	size_t size;
	struct word head;
	bool has_zero;
};

/* From @low up to @high. */
struct range {
	u32 low, high;
};

static size_t sample_size(const struct tries_text *index)
{
	return index->own_count * SAMPLE_WORDS * sizeof(u64);
}

/* All first words, and then all second ones. Past a text's end are zeros. Returns 0 or -ENOMEM. */
int array_sample(struct tries_text *index)
{
	u32 count = index->suffixes / SAMPLE_STEP, i, word, byte;
	u64 *sample;

	index->own_count = count;
	sample = heap_take(&index->heap, sample_size(index));
	if (!sample)
		return -ENOMEM;
	for (i = 0; i < count; i++) {
		u32 position = index->order[(i + 1) * SAMPLE_STEP - 1];

		for (word = 0; word < SAMPLE_WORDS; word++) {
			u64 bits = 0;

			for (byte = 0; byte < sizeof(bits); byte++) {
				int c = text_symbol(index, position);

				bits = bits << CHAR_BIT | max(c, 0);
				position += c != TEXT_END;
			}
			sample[word * count + i] = bits;
		}
	}
	index->own = sample;
	return 0;
}

void array_drop_sample(struct tries_text *index)
{
	heap_give(&index->heap, index->own, sample_size(index));
}

static inline struct word word_of(const u8 *pattern, size_t size)
{
	struct word word = {};
	size_t i;

	if (size >= sizeof(u64))
		return (struct word){ load_be64(pattern), U64_MAX };
	for (i = 0; i < size; i++)
		word.bits |= (u64)pattern[i] << (64 - CHAR_BIT * (i + 1));
	word.mask = ~(U64_MAX >> CHAR_BIT * size);
	return word;
}

/* The part of a @range, which is not empty, whose samples begin with @word. */
static inline struct range search_sample(const u64 *sample, struct range range,
					 struct word word)
{
	u32 count = range.high - range.low, low = range.low, high = low;
	u64 most = word.bits | ~word.mask;

	for (; count > 1; count -= count / 2) {
		__builtin_prefetch(&sample[low + count / 4]);
		__builtin_prefetch(&sample[low + count / 2 + count / 4]);
		low += -(u32)(sample[low + count / 2 - 1] < word.bits) & count / 2;
		high += -(u32)(sample[high + count / 2 - 1] <= most) & count / 2;
	}
	return (struct range){ low + (sample[low] < word.bits),
			       high + (sample[high] <= most) };
}

/* Samples before these are less than the pattern, and those after them greater. */
static inline struct range find_samples(const struct query *query)
{
	const u64 *sample = query->index->own;
	struct range range = { 0, query->index->own_count };
	size_t at = 0;

	for (; at < min(query->size, SAMPLE_WORDS * sizeof(u64)) &&
	       range.low < range.high;
	     at += sizeof(u64)) {
		range = search_sample(sample, range,
				      word_of(query->pattern + at,
					      query->size - at));
		sample += query->index->own_count;
	}
	return range;
}

static inline int compare(const struct query *query, u32 rank)
{
	const struct tries_text *index = query->index;
	u32 position = index->order[rank];
	u64 head;

	if (likely(!query->has_zero && position + sizeof(head) <= index->size)) {
		head = load_be64(index->bytes + position) & query->head.mask;
		if (head != query->head.bits || query->size <= sizeof(head))
			return (head > query->head.bits) -
			       (head < query->head.bits);
	}
	return text_compare(index, position, query->pattern, query->size);
}

/* Ask for the text that the next steps of a bisection may compare; and near its end, for all positions. */
static __always_inline void fetch_ahead(const struct tries_text *index, u32 low,
					u32 high)
{
	u32 cut[PARTS + 1], step, i;

	if (high - low > 2 * RANKS_PER_LINE && high - low <= SAMPLE_STEP)
		for (i = low; i < high; i += RANKS_PER_LINE)
			__builtin_prefetch(&index->order[i]);
	cut[0] = low - 1;
	cut[PARTS] = high;
#pragma GCC unroll 8
	for (step = PARTS / 2; step; step /= 2) {
#pragma GCC unroll 8
		for (i = step; i < PARTS; i += 2 * step) {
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

		if (steps % STEPS_AHEAD == 0)
			fetch_ahead(query->index, low, high);
		if (compare(query, middle) < least)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

/* All matches are in @outer, and all of @inner match. */
static struct ranks find_ends(const struct query *query, struct range outer,
			      struct range inner)
{
	u32 first;

	if (inner.high < outer.high)
		fetch_ahead(query->index, inner.high, outer.high);
	first = bisect(query, outer.low, inner.low, 0);
	return (struct ranks){ first, bisect(query, inner.high, outer.high, 1) -
					      first };
}

struct ranks array_search(const struct tries_text *index, const u8 *pattern,
			  size_t size)
{
	struct query query = { index, pattern, size, word_of(pattern, size),
			       memchr(pattern, 0, min(size, sizeof(u64))) };
	struct range samples = find_samples(&query);
	struct range range = { samples.low * SAMPLE_STEP,
			       min((samples.high + 1) * SAMPLE_STEP - 1,
				   index->suffixes) };
	u32 steps;

	/* Samples are filled up with zeros, so they settle only a pattern that ends otherwise. */
	if (samples.low < samples.high && size &&
	    size <= SAMPLE_WORDS * sizeof(u64) && pattern[size - 1])
		return find_ends(&query, range,
				 (struct range){ range.low + SAMPLE_STEP - 1,
						 samples.high * SAMPLE_STEP });

	for (steps = 0; range.low < range.high; steps++) {
		u32 middle = (range.low + range.high) / 2;
		int order;

		if (steps % STEPS_AHEAD == 0)
			fetch_ahead(index, range.low, range.high);
		order = compare(&query, middle);
		if (!order)
			return find_ends(&query, range,
					 (struct range){ middle, middle + 1 });
		if (order < 0)
			range.low = middle + 1;
		else
			range.high = middle;
	}
	return (struct ranks){};
}
