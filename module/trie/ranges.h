/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_RANGES_H
#define _STRIDEFIB_RANGES_H

#include "onebit.h"

/* The keys from @start up to the next range. @reach is key_reach(@start). */
struct trie_range {
	struct trie_key start;
	u32 nh;
	u32 reach;
};

/*
 * Ranges in order, no two neighbours with the same nexthop. A failure to grow is
 * remembered in @err, so that callers check once, at the end. Room is first made
 * for as many as are @expected.
 */
struct ranges {
	struct trie_range *range;
	u32 count, capacity, expected;
	int err;
};

bool ranges_grow(struct ranges *ranges);
void ranges_add_routes(struct ranges *ranges, const struct onebit *onebit,
		       const struct trie_prefix *prefix, u32 shortest);
void ranges_splice(struct ranges *ranges, u32 depth,
		   const struct trie_prefix *prefix, struct ranges *patch);

static inline void ranges_free(struct ranges *ranges)
{
	trie_free(ranges->range);
}

/* @start must not be below the last one. If equal, it takes its place. */
static inline void ranges_add(struct ranges *ranges, struct trie_key start, u32 nh)
{
	const struct trie_range *range = ranges->range;
	u32 count = ranges->count;

	if (count && key_equal(range[count - 1].start, start))
		count--;
	if (!count || range[count - 1].nh != nh) {
		if (count == ranges->capacity && !ranges_grow(ranges))
			return;
		ranges->range[count++] = (struct trie_range){ start, nh,
							      key_reach(start) };
	}
	ranges->count = count;
}

#endif
