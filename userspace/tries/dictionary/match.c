// SPDX-License-Identifier: GPL-2.0
/* Wildcards and near neighbours. A branch is left as soon as its digits cost too much. */

#include "tour.h"

struct pattern {
	const u8 *bytes;
	size_t size, distance;
	int wildcard;
};

static bool matches(const struct pattern *pattern, const struct tries_entry *entry)
{
	const u8 *key = entry->key;
	size_t differ = 0, i;

	if (entry->size != pattern->size)
		return false;
	for (i = 0; i < entry->size; i++)
		differ += key[i] != pattern->bytes[i] &&
			  pattern->bytes[i] != pattern->wildcard;
	return differ <= pattern->distance;
}

/* @stop->mark counts the digits that differ on the way there. */
static bool may_match(const struct tries *tries, const struct pattern *pattern,
		      struct stop *stop)
{
	const struct spot *spot = &stop->spot;
	u32 wanted;

	if (spot->position == NO_POSITION || tries->width > 1 ||
	    tries->sampling != SAMPLE_LEFT)
		return true;
	if (spot->position >= pattern->size)
		return spot->low == KEY_END;
	if (spot->high == KEY_END)
		return false;
	wanted = tries->symbol[pattern->bytes[spot->position]] + 1;
	if (pattern->bytes[spot->position] == pattern->wildcard ||
	    (wanted >= spot->low && wanted <= spot->high))
		return true;
	if (stop->mark == pattern->distance)
		return false;
	stop->mark += !spot->is_aside;
	return true;
}

/**
 * tries_match() - visit the keys that are as long as a pattern, and nearly equal to it
 * @tries: the dictionary
 * @pattern: any bytes
 * @size: how many
 * @wildcard: a byte that in @pattern stands for any, or -1
 * @distance: in how many other places a key may differ
 * @visit: must not change it
 * @context: for @visit
 *
 * Return: as tries_scan(), whose order it has.
 */
int tries_match(const struct tries *tries, const void *pattern, size_t size,
		int wildcard, size_t distance, tries_visit_fn visit, void *context)
{
	struct pattern wanted = { pattern, size, distance, wildcard };
	bool descend = true;
	struct stop *stop;
	struct tour tour;
	int result = 0;

	tour_begin(&tour, tries);
	while (!result && (stop = tour_next(&tour, descend))) {
		struct tries_entry entry = tour_entry(&tour, stop);

		descend = may_match(tries, &wanted, stop);
		if (descend && stop->spot.holds && matches(&wanted, &entry))
			result = visit(&entry, context);
	}
	return tour_end(&tour) ?: result;
}
