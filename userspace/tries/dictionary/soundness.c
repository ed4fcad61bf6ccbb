// SPDX-License-Identifier: GPL-2.0
/* For tests: whether a structure keeps the rules that all have, and its own. */

#include "tour.h"

static bool counts_add_up(const struct tries *tries, const struct spot *spot)
{
	size_t count = spot->holds;
	uintptr_t cursor = 0;
	struct spot child;

	if (spot->kind != SPOT_LEAF && spot->kind != SPOT_LINK_UP)
		while (tries->ops->child(tries, spot, &cursor, &child))
			count += child.count;
	return count && count == spot->count;
}

static bool is_where_it_belongs(const struct tour *tour, const struct stop *stop)
{
	struct tries_entry entry = tour_entry(tour, stop);
	struct key key = key_of(tour->tries, entry.key, entry.size);
	size_t level;
	void *value;

	for (level = 0; level < tour->depth; level++) {
		const struct spot *way = &tour_stop(tour, level)->spot;
		u32 digit = key_digit(tour->tries, &key, way->position);

		if (way->position != NO_POSITION &&
		    (digit < way->low || digit > way->high))
			return false;
	}
	return tries_find(tour->tries, entry.key, entry.size, &value) &&
	       value == entry.value;
}

bool dictionary_is_sound(const struct tries *tries)
{
	const struct stop *stop;
	struct tour tour;
	bool sound = true;
	size_t keys = 0;

	tour_begin(&tour, tries);
	while (sound && (stop = tour_next(&tour, true))) {
		sound = counts_add_up(tries, &stop->spot) &&
			tries->ops->is_sound(tries, &stop->spot) &&
			(!stop->spot.holds || is_where_it_belongs(&tour, stop));
		keys += stop->spot.holds;
	}
	return !tour_end(&tour) && sound && keys == tries->count;
}
