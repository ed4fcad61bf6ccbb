// SPDX-License-Identifier: GPL-2.0
/*
 * Sorts suffixes in linear time, by induced sorting (Nong, Zhang and Chan, 2009).
 *
 * A suffix is S-type if it is less than the next, and else L-type. An S-type one
 * after an L-type one is leftmost: LMS. From the LMS suffixes in order, one pass
 * places all L-type ones and another all S-type ones. The same two passes, from the
 * LMS suffixes in any order, sort the substrings from each to the next; and the
 * text of those substrings' names is sorted in turn.
 *
 * Nothing marks the end of the text, and no suffix's kind is stored: while a pass
 * runs, an entry is inverted if its predecessor is not that pass's to place.
 */

#include "lms_names.h"
#include "text.h"

/* Substrings of so many bytes are compared without a call. */
#define SHORT_SUBSTRING 24

/* @edge is where each symbol's bucket is filled next. @count is NULL if there is no room to keep it. */
struct level {
	const void *text;
	s32 *order;
	s32 size, symbols;
	s32 *edge, *count;
};

/* Words of the order that are free, for a level's buckets. */
struct spare {
	s32 *start;
	size_t size;
};

struct sorter {
	const struct tries_text *index;
	struct heap *heap;
};

static __always_inline const void *place_of(const void *text, s32 at, int width)
{
	return (const u8 *)text + (ptrdiff_t)at * width;
}

static __always_inline s32 symbol_at(const void *text, s32 at, int width)
{
	if (width == sizeof(u8))
		return ((const u8 *)text)[at];
	return width == sizeof(u16) ? ((const u16 *)text)[at] :
				      ((const s32 *)text)[at];
}

static __always_inline void count_symbols(const struct level *level, s32 *count,
					  int width)
{
	s32 size = level->size, i;

	memset(count, 0, level->symbols * sizeof(*count));
	for (i = 0; i < size; i++)
		count[symbol_at(level->text, i, width)]++;
}

static __always_inline void find_edges(const struct level *level, bool ends,
				       int width)
{
	const s32 *count = level->count ?: level->edge;
	s32 sum = 0, symbols = level->symbols, c;

	if (!level->count)
		count_symbols(level, level->edge, width);
	for (c = 0; c < symbols; c++) {
		s32 size = count[c];

		sum += size;
		level->edge[c] = ends ? sum : sum - size;
	}
}

/* Ask for an entry's text; and where buckets are many, a little later for its bucket. */
static __always_inline void look_ahead(const struct level *level, s32 far,
				       s32 near, int width)
{
	__builtin_prefetch(place_of(level->text, max(far, 1) - 1, width));
	if (width == sizeof(s32))
		__builtin_prefetch(&level->edge[symbol_at(level->text,
							  max(near, 1) - 1, width)],
				   1);
}

/* @at, inverted if @invert. Branches on the text would be guessed wrong. */
static __always_inline s32 marked(s32 at, bool invert)
{
	return at ^ -(s32)invert;
}

/* Unless @keep, an entry is cleared once it has served. */
static __always_inline void induce_l_type(struct level level, bool keep, int width)
{
	s32 *order = level.order, at = level.size - 1,
	    c = symbol_at(level.text, at, width), i;

	find_edges(&level, false, width);
	order[level.edge[c]++] = marked(at, symbol_at(level.text, at - !!at,
						      width) < c);
	for (i = 0; i < level.size; i++) {
		if (likely(i < level.size - 2 * AHEAD))
			look_ahead(&level, order[i + 2 * AHEAD],
				   order[i + AHEAD], width);
		at = order[i];
		order[i] = keep ? ~at : max(~at, 0);
		if (at-- <= 0)
			continue;
		c = symbol_at(level.text, at, width);
		order[level.edge[c]++] =
			marked(at, symbol_at(level.text, at - !!at, width) < c);
	}
}

/* Unless @keep, only the LMS suffixes stay inverted. */
static __always_inline void induce_s_type(struct level level, bool keep, int width)
{
	s32 *order = level.order, at, c, i;

	find_edges(&level, true, width);
	for (i = level.size; i--;) {
		if (likely(i >= 2 * AHEAD))
			look_ahead(&level, order[i - 2 * AHEAD],
				   order[i - AHEAD], width);
		at = order[i];
		if (keep)
			order[i] = marked(at, at < 0);
		if (at-- <= 0)
			continue;
		c = symbol_at(level.text, at, width);
		order[--level.edge[c]] =
			marked(at, symbol_at(level.text, at - !!at, width) > c);
	}
}

/* List the LMS positions, so that they end just before @end. The word before them is overwritten. */
static __always_inline s32 list_lms(const struct level *level, s32 *end, int width)
{
	s32 next = symbol_at(level->text, level->size - 1, width),
	    *to = end - 1, i;
	u32 next_is_s = 0;

	for (i = level->size - 1; i--;) {
		s32 c = symbol_at(level->text, i, width);
		u32 is_s = is_s_type(c, next, next_is_s);

		*to = i + 1;
		to -= next_is_s & ~is_s;
		next_is_s = is_s;
		next = c;
	}
	return end - 1 - to;
}

/* Into the ends of their buckets, in an order that is otherwise clear. */
static __always_inline s32 scatter_lms(const struct level *level, int width)
{
	s32 batch[AHEAD * AHEAD + 1],
		next = symbol_at(level->text, level->size - 1, width);
	s32 lms_count = 0, i = level->size - 1, count, j;
	u32 next_is_s = 0;

	memset(level->order, 0, level->size * sizeof(*level->order));
	find_edges(level, true, width);
	for (; i; lms_count += count) {
		for (count = 0; i && count < AHEAD * AHEAD; i--) {
			s32 c = symbol_at(level->text, i - 1, width);
			u32 is_s = is_s_type(c, next, next_is_s);

			batch[count] = i;
			count += next_is_s & ~is_s;
			next_is_s = is_s;
			next = c;
		}
		for (j = 0; j < count; j++)
			level->order[--level->edge[symbol_at(level->text, batch[j],
							     width)]] = batch[j];
	}
	return lms_count;
}

/* At half of each LMS position, its substring's length; 1 for the last, which is like no other. */
static __always_inline void note_lengths(const struct level *level, s32 *length,
					 int width)
{
	s32 next = symbol_at(level->text, level->size - 1, width), last = 0, i;
	u32 next_is_s = 0;

	for (i = level->size - 1; i; i--) {
		s32 c = symbol_at(level->text, i - 1, width);
		u32 is_s = is_s_type(c, next, next_is_s);
		bool is_lms = next_is_s & ~is_s;

		length[i / 2] |= -(s32)is_lms & (max(last - i, 0) + 1);
		last = is_lms ? i : last;
		next_is_s = is_s;
		next = c;
	}
}

static __always_inline bool are_alike(const struct level *level, s32 a, s32 b,
				      s32 length, int width)
{
	static const u8 ones[2 * SHORT_SUBSTRING] = { [0 ... SHORT_SUBSTRING -
						       1] = U8_MAX };
	const u8 *x = place_of(level->text, a, width),
		 *y = place_of(level->text, b, width);
	size_t size = (size_t)length * width, i;
	u64 differ = 0, words[2];

	if (size > SHORT_SUBSTRING || max(a, b) > level->size - SHORT_SUBSTRING)
		return !memcmp(x, y, size);
		/* Always as many words, since a branch on the length would be guessed wrong. */
#pragma GCC unroll 4
	for (i = 0; i < SHORT_SUBSTRING; i += sizeof(u64)) {
		u64 mask;

		memcpy(&words[0], x + i, sizeof(u64));
		memcpy(&words[1], y + i, sizeof(u64));
		memcpy(&mask, ones + SHORT_SUBSTRING - size + i, sizeof(u64));
		differ |= (words[0] ^ words[1]) & mask;
	}
	return !differ;
}

/* Leaves the text of the substrings' names at the order's end, and returns how many differ. */
static __always_inline s32 name_substrings(const struct level *level,
					   s32 lms_count, int width)
{
	s32 *order = level->order, *name = order + lms_count, names = 0,
	    before = 0, length = 0, i, to;
	s32 halves = (level->size + 1) / 2;

	for (i = 0, to = 0; to < lms_count; i++) {
		s32 at = order[i];

		order[to] = ~at;
		to += at < 0;
	}
	memset(name, 0, halves * sizeof(*name));
	note_lengths(level, name, width);
	for (i = 0; i < lms_count; i++) {
		s32 at = order[i], own = name[at / 2];
		bool is_same;

		if (likely(i < lms_count - AHEAD)) {
			__builtin_prefetch(&name[order[i + AHEAD] / 2], 1);
			__builtin_prefetch(
				place_of(level->text, order[i + AHEAD], width));
		}
		is_same = are_alike(level, at, before, min(own, length), width);
		names += 1 - (is_same & (own == length) & (own != 1));
		name[at / 2] = names;
		before = at;
		length = own;
	}
	for (i = halves, to = level->size - 1; to >= level->size - lms_count;) {
		s32 own = name[--i];

		order[to] = own - 1;
		to -= !!own;
	}
	return names;
}

/* With few symbols, a bisection finds each bucket's part of the sorted LMS suffixes. */
static __always_inline void move_by_bucket(const struct level *level,
					   s32 lms_count, int width)
{
	s32 *order = level->order, done = level->size, c;

	for (c = level->symbols; lms_count && c--;) {
		s32 low = 0, high = lms_count, end = level->edge[c];

		if (!level->count[c])
			continue;
		while (low < high) {
			s32 middle = low + (high - low) / 2;

			if (symbol_at(level->text, order[middle], width) < c)
				low = middle + 1;
			else
				high = middle;
		}
		memset(order + end, 0, (done - end) * sizeof(*order));
		done = end - (lms_count - low);
		memmove(order + done, order + low,
			(lms_count - low) * sizeof(*order));
		lms_count = low;
	}
	memset(order, 0, done * sizeof(*order));
}

/* From the order of the names' suffixes to the LMS suffixes, each at the end of its bucket. */
static __always_inline void spread_lms(const struct level *level, s32 lms_count,
				       int width)
{
	s32 *order = level->order, *lms = order + level->size - lms_count, i;

	list_lms(level, order + level->size, width);
	for (i = 0; i < lms_count; i++) {
		if (likely(i < lms_count - AHEAD))
			__builtin_prefetch(&lms[order[i + AHEAD]]);
		order[i] = lms[order[i]];
	}
	find_edges(level, true, width);
	if (width < (int)sizeof(s32)) {
		move_by_bucket(level, lms_count, width);
		return;
	}
	memset(order + lms_count, 0, (level->size - lms_count) * sizeof(*order));
	for (i = lms_count; i--;) {
		s32 at = order[i];

		if (likely(i >= AHEAD))
			__builtin_prefetch(
				place_of(level->text, order[i - AHEAD], width));
		order[i] = 0;
		order[--level->edge[symbol_at(level->text, at, width)]] = at;
	}
}

static int sort_names(const struct sorter *sorter, struct level level,
		      struct spare spare);

/* Leaves the names at the order's end. */
static __always_inline struct lms_names name_lms(const struct level *level,
						 int width)
{
	struct lms_names names;

	if (width == sizeof(u8) &&
	    lms_name_by_hashing(level->text, level->size, level->order, &names))
		return names;
	names.count = scatter_lms(level, width);
	names.distinct = 0;
	if (names.count) {
		induce_l_type(*level, false, width);
		induce_s_type(*level, false, width);
		names.distinct = name_substrings(level, names.count, width);
	}
	return names;
}

static __always_inline int sort_level(const struct sorter *sorter,
				      const struct level *level,
				      struct spare spare, int width)
{
	bool is_top = width < (int)sizeof(s32);
	struct lms_names names;
	struct level next;
	s32 i;

	if (level->count)
		count_symbols(level, level->count, width);
	names = name_lms(level, width);
	next = (struct level){ level->order + level->size - names.count,
			       level->order, names.count, names.distinct };
	if ((size_t)level->size - 2 * next.size > spare.size)
		spare = (struct spare){ level->order + next.size,
					level->size - 2 * next.size };
	if (is_top)
		text_progress(sorter->index, 20);
	if (next.symbols < next.size && sort_names(sorter, next, spare))
		return -ENOMEM;
	for (i = 0; next.symbols == next.size && i < next.size; i++)
		level->order[((const s32 *)next.text)[i]] = i;
	spread_lms(level, next.size, width);
	if (is_top)
		text_progress(sorter->index, 75);
	induce_l_type(*level, true, width);
	if (is_top)
		text_progress(sorter->index, 88);
	induce_s_type(*level, true, width);
	return 0;
}

/* Each level is at most half as long as the last, so there are under 32. */
static noinline int sort_names(const struct sorter *sorter, struct level level,
			       struct spare spare)
{
	size_t symbols = level.symbols;
	u32 *taken = NULL;
	int err;

	if (spare.size < symbols) {
		taken = take_positions(sorter->heap, symbols);
		if (!taken)
			return -ENOMEM;
	}
	/* The edges are found anew for each pass, so the next level may have their room. */
	if (spare.size >= 2 * symbols) {
		level.count = spare.start;
		spare = (struct spare){ spare.start + symbols,
					spare.size - symbols };
	}
	level.edge = taken ? (s32 *)taken : spare.start;
	err = sort_level(sorter, &level, spare, sizeof(s32));
	give_positions(sorter->heap, taken, symbols);
	return err;
}

static bool has_own_zero(const struct tries_text *index)
{
	u32 i;

	for (i = 0; i < index->texts; i++)
		if (memchr(index->bytes + index->start[i], 0,
			   index->start[i + 1] - 1 - index->start[i]))
			return true;
	return false;
}

/* Several texts with zeros in them take a wider symbol, so that their gaps can be below every byte. */
static noinline int sort_with_gaps(const struct sorter *sorter, struct level *level)
{
	const struct tries_text *index = sorter->index;
	u16 *text = heap_take(sorter->heap, index->size * sizeof(*text));
	int err;
	u32 i;

	if (!text)
		return -ENOMEM;
	for (i = 0; i < index->size; i++)
		text[i] = text_symbol(index, i) - TEXT_END;
	level->text = text;
	err = sort_level(sorter, level, (struct spare){}, sizeof(*text));
	heap_give(sorter->heap, text, index->size * sizeof(*text));
	return err;
}

/* Every position, gaps too. Returns 0 or -ENOMEM. */
int suffix_sort(const struct tries_text *index, struct heap *heap, u32 *order)
{
	s32 edge[U8_MAX + 2], count[U8_MAX + 2];
	struct level level = { index->bytes,	 (s32 *)order, index->size,
			       ARRAY_SIZE(edge), edge,	       count };
	struct sorter sorter = { index, heap };

	if (!index->size)
		return 0;
	if (index->gaps && has_own_zero(index))
		return sort_with_gaps(&sorter, &level);
	return sort_level(&sorter, &level, (struct spare){}, sizeof(u8));
}
