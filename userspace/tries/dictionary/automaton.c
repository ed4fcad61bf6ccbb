// SPDX-License-Identifier: GPL-2.0

#include "automaton.h"
#include "utf8.h"

/* Returns false if the query is too long or is not UTF-8, or the distance is too great. */
bool automaton_init(struct automaton *automaton, const u8 *query, size_t size,
		    size_t distance)
{
	size_t at, length;

	if (distance > AUTOMATON_DISTANCE_MAX)
		return false;
	*automaton = (struct automaton){ size ? query : (const u8 *)"",
					 .distance = distance };
	automaton->allowed = DIAGONALS * EACH_EDIT >>
			     (AUTOMATON_DISTANCE_MAX - distance) * CHAR_BIT;
	for (at = 0; at < size; at += length) {
		length = utf8_length(query + at, size - at);
		if (!length || automaton->length == AUTOMATON_LENGTH_MAX)
			return false;
		automaton->occurs[query[at]] |= 1ULL << (MAIN_DIAGONAL +
							 automaton->length);
		automaton->start[++automaton->length] = at + length;
	}
	return true;
}
