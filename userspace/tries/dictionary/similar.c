// SPDX-License-Identifier: GPL-2.0
/*
 * Keys within a Levenshtein distance. The table of distances has a row for each
 * letter of a key, and keys come in order, so each keeps the rows of what it shares
 * with the last. Once a row has no edit to spare, only a few letters can follow,
 * and the walk skips to the next of those. A structure that can run an automaton
 * picks the candidates itself, and only those are judged here.
 */

#include "automaton.h"
#include "dictionary.h"
#include "utf8.h"

/**
 * struct row - the distances from a key's first letters to each prefix of the query
 * @letter: the last of those letters
 * @least: of the cells
 * @cell: for the prefixes from band_start() to band_end(); the rest are too far
 */
struct row {
	u32 letter, least;
	u32 cell[];
};

/* The query has @length of @letter. Rows up to @known are those of the last key. */
struct search {
	const u32 *letter;
	u32 length, distance, known;
	bool transposes;
	struct pile rows;
	size_t row_size;
	struct skip skip;
	tries_similar_fn visit;
	void *context;
};

/* Its bytes, the first one highest. A byte that begins no letter of UTF-8 stands alone. */
static inline u32 take_letter(const u8 *bytes, size_t size, size_t *at)
{
	u32 letter = (u32)bytes[*at] << 24, length, i;

	if (likely(bytes[*at] < 0x80)) {
		++*at;
		return letter;
	}
	length = utf8_length(bytes + *at, size - *at) ?: 1;
	for (i = 1; i < length; i++)
		letter |= bytes[*at + i] << (24 - i * CHAR_BIT);
	*at += length;
	return letter;
}

/* After other bytes, it might have been the start of a longer letter. */
static bool is_broken(u32 letter)
{
	return letter >> 24 >= 0xc2 && !(letter << CHAR_BIT);
}

static struct row *row_at(const struct search *search, u32 index)
{
	return (void *)((u8 *)search->rows.bytes + index * search->row_size);
}

static u32 band_start(const struct search *search, u32 index)
{
	return index - min(index, search->distance);
}

static u32 band_end(const struct search *search, u32 index)
{
	return min(index + search->distance, search->length) + 1;
}

/* Cell @j of row @index, if the last two letters have changed places. */
static u32 transposed(const struct search *search, u32 index, u32 j, u32 letter)
{
	if (index < 2 || j < 2 || search->letter[j - 2] != letter ||
	    search->letter[j - 1] != row_at(search, index - 1)->letter)
		return U32_MAX;
	return 1 + row_at(search, index - 2)
			   ->cell[j - 2 - band_start(search, index - 2)];
}

/* Row @index, from those before. */
static inline void fill_row(struct search *search, u32 index, u32 letter)
{
	u32 start = band_start(search, index), end = band_end(search, index);
	u32 above_start = band_start(search, index - 1);
	u32 above_end = band_end(search, index - 1);
	u32 far = search->distance + 1, left = far, least = far, j;
	const u32 *above = row_at(search, index - 1)->cell;
	struct row *row = row_at(search, index);

	for (j = start; j < end; j++) {
		left = 1 + min(left, j < above_end ? above[j - above_start] : far);
		if (j)
			left = min(left,
				   above[j - 1 - above_start] +
					   (search->letter[j - 1] != letter));
		if (search->transposes)
			left = min(left, transposed(search, index, j, letter));
		row->cell[j - start] = left;
		least = min(least, left);
	}
	row->letter = letter;
	row->least = least;
	search->known = index;
}

/* After a row with no edit to spare: the least letter from @letter on that can follow. */
static inline u32 next_possible(const struct search *search, u32 index, u32 letter)
{
	u32 start = band_start(search, index), next = U32_MAX, j;
	u32 end = min(band_end(search, index), search->length);
	const u32 *cell = row_at(search, index)->cell;

	for (j = start; j < end; j++) {
		bool fits = (cell[j - start] == search->distance) &
			    (search->letter[j] >= letter);

		next = min(next, search->letter[j] | (fits - 1U));
	}
	return next;
}

/* The key's @letter, in its bytes from @start to @end, cannot follow; @next can. */
static struct skip skip_to(u32 next, u32 letter, const u8 *key, u32 start, u32 end)
{
	if (next == U32_MAX)
		return (struct skip){ start, U8_MAX + 1 };
	if (next >> 24 > letter >> 24)
		return (struct skip){ start, next >> 24 };
	return (struct skip){ end - 1, key[end - 1] + 1 };
}

static int judge(const struct tries_entry *entry, void *context)
{
	struct search *search = context;
	bool may_skip = true;
	size_t at = 0, room;
	u32 index, distance;

	search->skip = NO_SKIP;
	for (index = 0; at < entry->size; index++) {
		u32 from = at, letter = take_letter(entry->key, entry->size, &at);
		u32 next = letter;

		may_skip &= !is_broken(letter);
		if (index < search->known &&
		    row_at(search, index + 1)->letter == letter)
			continue;
		if (row_at(search, index)->least == search->distance)
			next = next_possible(search, index, letter);
		if (next != letter) {
			/* A later key may have its first byte alone, which is less. */
			if (letter << CHAR_BIT)
				next = next_possible(search, index,
						     letter & 0xff000000);
			if (may_skip)
				search->skip = skip_to(next, letter, entry->key,
						       from, at);
			return 0;
		}
		if (__builtin_mul_overflow(index + 2, search->row_size, &room) ||
		    !pile_reserve(&search->rows, room))
			return -ENOMEM;
		fill_row(search, index + 1, letter);
	}
	if (band_end(search, index) <= search->length)
		return 0;
	distance = row_at(search, index)
			   ->cell[search->length - band_start(search, index)];
	return distance > search->distance ?
		       0 :
		       search->visit(entry, distance, search->context);
}

/**
 * tries_similar_with() - visit the keys within an edit distance, in order
 * @tries: the dictionary
 * @query: any bytes
 * @size: how many
 * @distance: how many letters of UTF-8 may be put in, left out or replaced. A
 *	byte that is part of none counts as one
 * @flags: 0, or TRIES_TRANSPOSE
 * @visit: is told each key's distance, and must not change the dictionary
 * @context: for @visit
 *
 * Return: as tries_select(), -EINVAL or -E2BIG.
 */
int tries_similar_with(const struct tries *tries, const void *query,
		       size_t size, size_t distance, unsigned int flags,
		       tries_similar_fn visit, void *context)
{
	u32 own_letters[64], own_rows[512], *letter, j;
	struct pile letters = PILE_IN(own_letters, &tries->heap);
	struct search search = { .distance = min(distance, TRIES_KEY_MAX),
				 .transposes = flags & TRIES_TRANSPOSE,
				 .rows = PILE_IN(own_rows, &tries->heap),
				 .visit = visit,
				 .context = context };
	struct automaton automaton;
	int result = -ENOMEM;
	size_t at = 0;

	if (flags & ~TRIES_TRANSPOSE)
		return -EINVAL;
	if (size > TRIES_KEY_MAX)
		return -E2BIG;
	if (!pile_reserve(&letters, size * sizeof(*letter)))
		return -ENOMEM;
	for (letter = letters.bytes; at < size;)
		letter[search.length++] = take_letter(query, size, &at);
	search.letter = letter;
	search.row_size = sizeof(struct row) +
			  (min(2 * search.distance, search.length) + 1) *
				  sizeof(u32);
	if (pile_reserve(&search.rows, search.row_size)) {
		row_at(&search, 0)->least = 0;
		for (j = 0; j < band_end(&search, 0); j++)
			row_at(&search, 0)->cell[j] = j;
		if (tries->ops->filter && !search.transposes &&
		    automaton_init(&automaton, query, size, distance))
			result = tries->ops->filter(tries, &automaton, judge,
						    &search);
		else
			result = dictionary_walk(tries, &search.skip, judge,
						 &search);
	}
	pile_free(&search.rows);
	pile_free(&letters);
	return result;
}

struct visitor {
	tries_visit_fn visit;
	void *context;
};

static int drop_distance(const struct tries_entry *entry, size_t distance,
			 void *context)
{
	const struct visitor *visitor = context;

	return visitor->visit(entry, visitor->context);
}

/* As tries_similar_with(), for the Levenshtein distance and a plain visitor. */
int tries_similar(const struct tries *tries, const void *query, size_t size,
		  size_t distance, tries_visit_fn visit, void *context)
{
	return tries_similar_with(tries, query, size, distance, 0, drop_distance,
				  &(struct visitor){ visit, context });
}
