/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A bit-parallel Levenshtein automaton, for short queries and small distances.
 * It reads only the first byte of each letter of UTF-8. That never makes two keys
 * further apart, so it accepts every key that is near enough, and a few more.
 */
#ifndef _TRIES_AUTOMATON_H
#define _TRIES_AUTOMATON_H

#include "base.h"

#define AUTOMATON_DISTANCE_MAX 3
#define AUTOMATON_LENGTH_MAX 56
/* No longer key is near enough, as a letter has at most four bytes. */
#define AUTOMATON_KEY_MAX (4 * (AUTOMATON_LENGTH_MAX + AUTOMATON_DISTANCE_MAX))

/* A state has a byte for each number of edits, and in it a bit for each diagonal. */
#define EACH_EDIT 0x01010101U
#define DIAGONALS 0x7fU
#define MAIN_DIAGONAL AUTOMATON_DISTANCE_MAX

/**
 * struct automaton - a query and a distance
 * @query: its bytes
 * @length: its letters
 * @distance: how many edits are allowed
 * @allowed: the bits of a state that have no more edits than that
 * @start: where each letter begins, and where the last ends
 * @occurs: for each byte, bit MAIN_DIAGONAL + j is set if letter j begins with it
 */
struct automaton {
	const u8 *query;
	u32 length, distance, allowed;
	u8 start[AUTOMATON_LENGTH_MAX + 1];
	u64 occurs[U8_MAX + 1];
};

/*
 * After @letters of a key, bit MAIN_DIAGONAL + k of byte e of @bits is set if e
 * edits turn them into the query's first @letters + k. With none set, no key fits.
 */
struct automaton_state {
	u32 bits, letters;
};

bool automaton_init(struct automaton *automaton, const u8 *query, size_t size,
		    size_t distance);

/* Leaving out a letter of the query takes an edit, and leads to the next diagonal. */
static inline u32 automaton_close(const struct automaton *automaton, u32 bits)
{
	bits |= bits << (CHAR_BIT + 1);
	bits |= bits << 2 * (CHAR_BIT + 1);
	return bits & automaton->allowed;
}

static inline struct automaton_state automaton_start(const struct automaton *automaton)
{
	return (struct automaton_state){ automaton_close(automaton,
							 1U << MAIN_DIAGONAL) };
}

static inline struct automaton_state automaton_read(const struct automaton *automaton,
						    struct automaton_state state,
						    const u8 *bytes, u32 size)
{
	for (; size && state.bits; size--, bytes++) {
		u32 bits = state.bits, equal;

		if (unlikely((*bytes & 0xc0) == 0x80))
			continue;
		equal = automaton->occurs[*bytes] >> state.letters++ & DIAGONALS;
		/* The letter is equal, replaced or put in. */
		bits = (bits & equal * EACH_EDIT) | bits << CHAR_BIT |
		       bits << (CHAR_BIT - 1);
		state.bits = automaton_close(automaton, bits);
	}
	return state;
}

static inline bool automaton_accepts(const struct automaton *automaton,
				     struct automaton_state state)
{
	u32 diagonal = MAIN_DIAGONAL + automaton->length - state.letters;

	return diagonal <= 2 * MAIN_DIAGONAL && state.bits & EACH_EDIT << diagonal;
}

static inline bool automaton_has_spare_edit(const struct automaton *automaton,
					    struct automaton_state state)
{
	return state.bits & (automaton->allowed >> CHAR_BIT);
}

#endif
