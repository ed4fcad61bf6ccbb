// SPDX-License-Identifier: GPL-2.0
/*
 * Reads packed nodes back as ranges. A change rewrites a node from these, as
 * the 1-bit trie may hold any number of routes for the few ranges of one node.
 */

#include "packed_decode.h"

static void decode_map(const struct packed_map *map, u32 leaf_size,
		       struct trie_key start, u32 depth, struct ranges *ranges)
{
	u32 leaf = 0, word;

	ranges_add(ranges, start, leaf_read(map->leaves, leaf++, leaf_size));
	for (word = 0; word < ARRAY_SIZE(map->word); word++) {
		u32 starts = map->word[word] & ~U8_MAX, bit;

		for (; starts; starts ^= 1U << bit) {
			u32 bits;

			bit = fls(starts) - 1;
			bits = word * MAP_WORD_STARTS + 31 - bit;
			ranges_add(ranges,
				   key_xor(start, depth, bits << (32 - MAP_BITS)),
				   leaf_read(map->leaves, leaf++, leaf_size));
		}
	}
}

static void decode_list(const struct packed_list *list, u32 leaf_size,
			struct trie_key start, u32 depth, struct ranges *ranges)
{
	u32 count = list_ranges(list), i;

	ranges_add(ranges, start, leaf_read(list, ~0L, leaf_size));
	for (i = 1; i < count; i++) {
		u32 block = i / LIST_BLOCK, nth = i % LIST_BLOCK;
		u16 key = nth ? list->block[block] >> 16 * (nth - 1) :
				list->index >> 16 * (block - 1);

		ranges_add(ranges,
			   key_xor(start, depth, -(u32)key << (32 - LIST_BITS)),
			   leaf_read(list, ~(long)i, leaf_size));
	}
}

static void decode_tree(const u32 *keys, u32 size, u32 leaf_size,
			struct trie_key start, u32 depth, struct ranges *ranges)
{
	const u32 *index = keys - tree_index_keys(size);
	u32 i;

	for (i = 0; i < keys[0]; i++)
		ranges_add(ranges, key_xor(start, depth, i ? keys[i] + 1 : 0),
			   leaf_read(index, ~(long)i, leaf_size));
}

static void decode_fork(const struct arena *arena, const struct packed_fork *fork,
			struct trie_key start, u32 depth, struct ranges *ranges)
{
	u32 branch;

	packed_decode(arena, fork->entry[0], start, depth, ranges);
	for (branch = 1; branch < FORK_WAYS; branch++) {
		start = key_next(fork->key[branch - 1]);
		if (!key_reach(start))
			break; /* padding */
		packed_decode(arena, fork->entry[branch], start, depth, ranges);
	}
}

static void decode_skip(const struct arena *arena, const struct packed_skip *skip,
			struct trie_key start, u32 depth, struct ranges *ranges)
{
	struct trie_key last = key_last(skip->key, skip->len);

	ranges_add(ranges, start, leaf_nh(skip->entry[SKIP_BELOW]));
	packed_decode(arena, skip->entry[SKIP_INSIDE], skip->key, skip->len,
		      ranges);
	if (!key_equal(last, key_last(start, depth)))
		ranges_add(ranges, key_next(last),
			   leaf_nh(skip->entry[SKIP_ABOVE]));
}

static void decode_direct(const struct arena *arena, const u32 *slots,
			  u32 stride, struct trie_key start, u32 depth,
			  struct ranges *ranges)
{
	u32 slot;

	for (slot = 0; slot < 1U << stride; slot++)
		packed_decode(arena, slots[slot],
			      key_xor(start, depth, slot << (32 - stride)),
			      depth + stride, ranges);
	cond_resched();
}

/* Append the ranges of @entry, which stands for @depth bits of @start. */
void packed_decode(const struct arena *arena, u32 entry, struct trie_key start,
		   u32 depth, struct ranges *ranges)
{
	switch (packed_kind(entry)) {
	case PACKED_LEAF:
		ranges_add(ranges, start, leaf_nh(entry));
		break;
	case PACKED_MAP:
		decode_map(entry_node(arena, entry), arena->leaf_size, start,
			   depth, ranges);
		break;
	case PACKED_LIST:
		decode_list(entry_node(arena, entry), arena->leaf_size, start,
			    depth, ranges);
		break;
	case PACKED_TREE:
		decode_tree(entry_node(arena, entry), tree_size(entry),
			    arena->leaf_size, start, depth, ranges);
		break;
	case PACKED_FORK:
		decode_fork(arena, entry_node(arena, entry), start, depth, ranges);
		break;
	case PACKED_SKIP:
		decode_skip(arena, entry_node(arena, entry), start, depth, ranges);
		break;
	case PACKED_DIRECT:
		decode_direct(arena, entry_node(arena, entry),
			      direct_stride(entry), start, depth, ranges);
		break;
	}
}
