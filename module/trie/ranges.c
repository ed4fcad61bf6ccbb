// SPDX-License-Identifier: GPL-2.0
/* Routes flattened into address ranges, which is what packed nodes hold. */

#include "ranges.h"
#include "walk.h"

/* Enough for most changes, and so small that allocators have it at hand. */
#define FIRST_CAPACITY (1024 / sizeof(struct trie_range))
#define MAX_CAPACITY (INT_MAX / sizeof(struct trie_range))

bool ranges_grow(struct ranges *ranges)
{
	u32 capacity = ranges->capacity * 2 ?:
			       max_t(u32, ranges->expected, FIRST_CAPACITY);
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

/* The routes that cover the walk's position, the shortest first. */
struct nesting {
	struct trie_key key;
	u32 count;
	u8 len[KEY_BITS + 1];
	u32 nh[KEY_BITS + 1];
};

/* End the routes of more than @len bits, but for the outermost entry. */
static void leave(struct ranges *ranges, struct nesting *in, u32 len)
{
	while (in->count > 1 && in->len[in->count - 1] > len) {
		struct trie_key next = key_next(
			key_last(in->key, in->len[--in->count]));

		if (key_reach(next) > in->len[0])
			ranges_add(ranges, next, in->nh[in->count - 1]);
	}
}

/* Append what the 1-bit trie says of @prefix, by its routes of @shortest bits or more. */
void ranges_add_routes(struct ranges *ranges, const struct onebit *onebit,
		       const struct trie_prefix *prefix, u32 shortest)
{
	struct nesting in;
	struct walk walk;

	in.nh[0] = walk_start_covered(&walk, onebit, prefix, shortest);
	in.key = prefix->key;
	in.count = 1;
	in.len[0] = prefix->len;
	ranges_add(ranges, prefix->key, in.nh[0]);
	while (walk_next_route(&walk)) {
		if (walk.at.len < shortest)
			continue;
		leave(ranges, &in, key_common(in.key, walk.at.key));
		in.key = walk.at.key;
		in.len[in.count] = walk.at.len;
		in.nh[in.count++] = walk.nh;
		ranges_add(ranges, walk.at.key, walk.nh);
	}
	leave(ranges, &in, 0);
}

/* Only the first of them can merge with what is there. */
static void append(struct ranges *ranges, const struct trie_range *range, u32 count)
{
	if (!count)
		return;
	ranges_add(ranges, range->start, range->nh);
	while (ranges->capacity - ranges->count < count - 1)
		if (!ranges_grow(ranges))
			return;
	memcpy(ranges->range + ranges->count, range + 1,
	       (count - 1) * sizeof(*range));
	ranges->count += count - 1;
}

/* How many of @ranges start at or below @key. */
static u32 count_up_to(const struct ranges *ranges, struct trie_key key)
{
	u32 low = 0, high = ranges->count;

	while (low < high) {
		u32 middle = low + (high - low) / 2;

		if (key_less(key, ranges->range[middle].start))
			high = middle;
		else
			low = middle + 1;
	}
	return low;
}

/**
 * ranges_splice() - replace the ranges of one prefix
 * @ranges: those of the first @depth bits of @prefix
 * @depth: see @ranges
 * @prefix: the part to replace
 * @patch: its new ranges; is used as scratch space
 */
void ranges_splice(struct ranges *ranges, u32 depth,
		   const struct trie_prefix *prefix, struct ranges *patch)
{
	struct trie_key last = key_last(prefix->key, prefix->len);
	u32 after = count_up_to(ranges, last);

	if (!key_equal(last, key_last(last, depth)))
		ranges_add(patch, key_next(last), ranges->range[after - 1].nh);
	append(patch, ranges->range + after, ranges->count - after);

	ranges->count = count_up_to(ranges, prefix->key);
	append(ranges, patch->range, patch->count);
	ranges->err = ranges->err ?: patch->err;
}
