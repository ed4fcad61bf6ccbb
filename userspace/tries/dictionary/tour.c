// SPDX-License-Identifier: GPL-2.0

#include "tour.h"

void tour_begin(struct tour *tour, const struct tries *tries)
{
	tour->tries = tries;
	tour->stops = PILE_IN(tour->own_stops, &tries->heap);
	tour->key = PILE_IN(tour->own_key, &tries->heap);
	tour->depth = 0;
	tour->begun = false;
	tour->err = 0;
}

static bool spell(struct tour *tour, struct stop *stop)
{
	const struct tries *tries = tour->tries;
	struct spot *spot = &stop->spot;
	u8 *key;

	if (!pile_reserve(&tour->key,
			  stop->key_size + RADIX_BITS + spot->tail_size))
		return false;
	key = tour->key.bytes;
	if (spot->byte >= 0)
		key[stop->key_size++] = spot->byte;
	else if (tries->span > 1 && tries->style == STYLE_EXISTENCE &&
		 spot->position != NO_POSITION && !spot->is_aside)
		stop->key_size += digit_bytes(tries, spot->low, spot->position,
					      &spot->partial,
					      key + stop->key_size);
	if (spot->tail_size)
		memcpy(key + stop->key_size, spot->tail, spot->tail_size);
	stop->key_size += spot->tail_size;
	return true;
}

static struct stop *out_of_memory(struct tour *tour)
{
	tour->err = -ENOMEM;
	return NULL;
}

/* Unless @descend, past what is below the current stop. Returns NULL at the end. */
struct stop *tour_next(struct tour *tour, bool descend)
{
	const struct tries *tries = tour->tries;
	struct stop *parent, *stop;

	if (!pile_reserve(&tour->stops, (tour->depth + 1) * sizeof(*stop)))
		return out_of_memory(tour);
	if (tour->depth) {
		const struct spot *spot = &tour_stop(tour, tour->depth - 1)->spot;

		tour->depth -= !descend || spot->kind == SPOT_LEAF ||
			       spot->kind == SPOT_LINK_UP;
	}
	for (;; tour->depth--) {
		if (!tour->depth && tour->begun)
			return NULL;
		tour->begun = true;
		stop = tour_stop(tour, tour->depth);
		parent = tour->depth ? stop - 1 : NULL;
		if (tries->ops->child(tries, parent ? &parent->spot : NULL,
				      parent ? &parent->cursor : &(uintptr_t){ 0 },
				      &stop->spot))
			break;
		if (!parent)
			return NULL;
	}
	tour->depth++;
	stop->cursor = 0;
	stop->key_size = parent ? parent->key_size : 0;
	stop->mark = parent ? parent->mark : 0;
	return spell(tour, stop) ? stop : out_of_memory(tour);
}

int tour_end(struct tour *tour)
{
	pile_free(&tour->stops);
	pile_free(&tour->key);
	return tour->err;
}
