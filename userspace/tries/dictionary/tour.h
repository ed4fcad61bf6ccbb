/* SPDX-License-Identifier: GPL-2.0 */
/* A walk over any structure's spots, parents first and children in order. */
#ifndef _TRIES_TOUR_H
#define _TRIES_TOUR_H

#include "dictionary.h"

/* @key_size bytes lead to it. @mark is for the walker, and begins as the parent's. */
struct stop {
	struct spot spot;
	uintptr_t cursor;
	size_t key_size;
	u64 mark;
};

/* @err is -ENOMEM if the tour ended early. Most need no more than their own room. */
struct tour {
	const struct tries *tries;
	struct pile stops, key;
	size_t depth;
	bool begun;
	int err;
	struct stop own_stops[32];
	u8 own_key[256];
};

void tour_begin(struct tour *tour, const struct tries *tries);
struct stop *tour_next(struct tour *tour, bool descend);
int tour_end(struct tour *tour);

/* The root is at level 0, and the current stop at @tour->depth - 1. */
static inline struct stop *tour_stop(const struct tour *tour, size_t level)
{
	return (struct stop *)tour->stops.bytes + level;
}

/* Of the current stop, which holds a key. */
static inline struct tries_entry tour_entry(const struct tour *tour,
					    const struct stop *stop)
{
	const struct element *element = stop->spot.element;

	return (struct tries_entry){ element ? element->bytes : tour->key.bytes,
				     element ? element->size : stop->key_size,
				     stop->spot.value };
}

#endif
