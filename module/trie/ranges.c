// SPDX-License-Identifier: GPL-2.0
/* Routes flattened into address ranges, which is what packed nodes hold. */

#include "ranges.h"
#include "walk.h"

#define FIRST_CAPACITY (4096 / sizeof(struct trie_range))
#define MAX_CAPACITY (INT_MAX / sizeof(struct trie_range))

bool ranges_grow(struct ranges *ranges)
{
	u32 capacity = ranges->capacity * 2 ?: FIRST_CAPACITY;
	struct trie_range *range;

	if (capacity > MAX_CAPACITY)
		ranges->err = -E2BIG;
	if (ranges->err)
		return false;

	range = trie_alloc(capacity * sizeof(*range));
	if (!range) {
		ranges->err = -ENOMEM;
		return false;
	}
	if (ranges->count)
		memcpy(range, ranges->range, ranges->count * sizeof(*range));
	trie_free(ranges->range);
	ranges->range = range;
	ranges->capacity = capacity;
	return true;
}

/* Append what the record says of @prefix, leaving out the default route. */
void ranges_add_routes(struct ranges *ranges, const struct onebit *record,
		       const struct trie_prefix *prefix)
{
	struct tiling tiling;

	tiling_start(&tiling, record, prefix, 1, KEY_BITS);
	do
		ranges_add(ranges, tiling.walk.at.key, tiling_hop(&tiling));
	while (tiling_next(&tiling));
}

/**
 * ranges_splice() - bring some ranges up to date with one change
 * @ranges: receives the result
 * @old: the ranges of the first @depth bits of @prefix, before the change
 * @depth: see @old
 * @record: the routes after the change
 * @prefix: the route that changed
 */
void ranges_splice(struct ranges *ranges, const struct ranges *old, u32 depth,
		   const struct onebit *record, const struct trie_prefix *prefix)
{
	const struct trie_range *range = old->range, *end = range + old->count;
	struct trie_key last = key_last(prefix->key, prefix->len);

	for (; range < end && key_less(range->start, prefix->key); range++)
		ranges_add(ranges, range->start, range->hop);

	ranges_add_routes(ranges, record, prefix);

	while (range < end && !key_less(last, range->start))
		range++;
	if (!key_equal(last, key_last(last, depth)))
		ranges_add(ranges, key_next(last), range[-1].hop);
	for (; range < end; range++)
		ranges_add(ranges, range->start, range->hop);
}
