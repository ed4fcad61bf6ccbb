// SPDX-License-Identifier: GPL-2.0
/* Writes packed nodes: new ones past the end of those in use, or one leaf. */

#include "packed_encode.h"
#include "packed_place.h"
#include "packed_shape.h"
#include "packed_span.h"

#define MIN_CREDIT 16

static void *new_node(struct arena *arena, u32 tag, u32 ranges, u32 *entry)
{
	struct extent extent = packed_extent(tag, ranges, arena->leaf_size);
	u32 used = arena->used, offset = packed_place(&used, &extent);

	if (used > arena->size)
		return NULL;
	arena->used = used;
	*entry = entry_make(offset, tag);
	return entry_node(arena, *entry);
}

static void encode_map(struct packed_map *map, const struct span *span,
		       u32 leaf_size)
{
	u32 before = 0, i;

	memset(map->word, 0, sizeof(map->word));
	leaf_write(map->leaves, 0, leaf_size, span->range[0].nh);
	for (i = 1; i < span->count; i++) {
		u32 bits = key_bits(span->range[i].start, span->depth, MAP_BITS);

		map->word[map_word(bits)] |= 1U << map_bit(bits);
		leaf_write(map->leaves, i, leaf_size, span->range[i].nh);
	}
	for (i = 0; i < ARRAY_SIZE(map->word); i++) {
		u32 starts = hweight32(map->word[i]);

		map->word[i] |= before;
		before += starts;
	}
}

static void encode_list(struct packed_list *list, const struct span *span,
			u32 leaf_size)
{
	u32 i;

	list->index = 0;
	for (i = 0; i < span->count; i++) {
		u32 block = i / LIST_BLOCK, nth = i % LIST_BLOCK;
		u64 key = (1 << LIST_BITS) -
			  key_bits(span->range[i].start, span->depth, LIST_BITS);

		if (nth)
			list->block[block] |= key << 16 * (nth - 1);
		else
			list->block[block] = 0;
		if (!nth && block)
			list->index |= key << 16 * (block - 1);
		leaf_write(list, ~(long)i, leaf_size, span->range[i].nh);
	}
}

static void encode_tree(u32 *keys, u32 size, const struct span *span, u32 leaf_size)
{
	u32 padded = round_up(span->count, min(size, TREE_BLOCK)), i;
	u32 *index = keys - tree_index_keys(size);

	for (i = 0; i < span->count; i++) {
		const struct trie_range *range = &span->range[i];

		keys[i] = key_bits(range->start, span->depth, TREE_BITS) - 1;
		leaf_write(index, ~(long)i, leaf_size, range->nh);
	}
	for (; i < padded; i++)
		keys[i] = U32_MAX;
	keys[0] = span->count;

	for (i = 0; i < tree_index_keys(size); i++)
		index[i] = i * TREE_BLOCK < padded ? keys[i * TREE_BLOCK] :
						     U32_MAX;
}

/* Fill each branch before the next, which takes the fewest forks. */
static int encode_fork(struct arena *arena, struct packed_fork *fork,
		       const struct trie_range *range, u32 count)
{
	u32 per_branch = 1U << 2 * (fork_levels(count) - 1), branch;

	memset(fork->key, 0xff, sizeof(fork->key));
	memset(fork->entry, 0, sizeof(fork->entry));
	for (branch = 0; count; branch++) {
		u32 here = min(count, per_branch);
		struct packed_fork *child;

		if (branch)
			fork->key[branch - 1] = key_prev(range->start);
		if (here == 1) {
			fork->entry[branch] = leaf_entry(range->nh);
		} else {
			child = new_node(arena, PACKED_FORK, 0,
					 &fork->entry[branch]);
			if (!child || encode_fork(arena, child, range, here))
				return -ENOSPC;
		}
		range += here;
		count -= here;
	}
	return 0;
}

static int encode_skip(struct encoder *encoder, struct packed_skip *skip,
		       const struct span *span, int reads)
{
	struct span inside = span_inside_skip(span);

	skip->key = key_first(span->range[1].start, inside.depth);
	skip->len = inside.depth;
	skip->entry[SKIP_BELOW] = leaf_entry(span->range[0].nh);
	skip->entry[SKIP_ABOVE] = leaf_entry(span->range[span->count - 1].nh);
	return packed_encode(encoder, &inside, reads, &skip->entry[SKIP_INSIDE]);
}

/* The leaf that @key has in the map, list or tree of @entry, as an index into @leaves. */
static long find_leaf(const struct arena *arena, u32 entry, struct trie_key key,
		      u32 depth, void **leaves)
{
	struct packed_map *map = entry_node(arena, entry);
	u32 *keys = entry_node(arena, entry);

	if (packed_kind(entry) == PACKED_MAP) {
		*leaves = map->leaves;
		return map_rank(map, key_bits(key, depth, MAP_BITS));
	}
	if (packed_kind(entry) == PACKED_LIST) {
		*leaves = entry_node(arena, entry);
		return ~list_rank(*leaves, key_bits(key, depth, LIST_BITS));
	}
	*leaves = keys - tree_index_keys(tree_size(entry));
	return ~tree_rank(keys, tree_size(entry),
			  key_bits(key, depth, TREE_BITS), arena->leaf_size);
}

/**
 * packed_repaint() - give a prefix one nexthop by storing a leaf, if that does
 * @arena: the nodes
 * @entry: the subtrie that the prefix lies in
 * @depth: where that begins
 * @prefix: the prefix, which is longer
 * @nh: the answer for all of it
 *
 * Return: true if the prefix is just one range, and will not merge with another.
 */
bool packed_repaint(struct arena *arena, u32 entry, u32 depth,
		    const struct trie_prefix *prefix, u32 nh)
{
	struct trie_key first = prefix->key, last = key_last(first, prefix->len);
	struct trie_key beside[] = { key_prev(first), key_next(last) };
	void *leaves;
	long leaf;
	size_t i;

	if (!has_leaves(entry))
		return false;
	leaf = find_leaf(arena, entry, first, depth, &leaves);
	if (leaf != find_leaf(arena, entry, last, depth, &leaves))
		return false;
	for (i = 0; i < ARRAY_SIZE(beside); i++) {
		long other = find_leaf(arena, entry, beside[i], depth, &leaves);

		if (key_common(beside[i], first) >= depth &&
		    (other == leaf ||
		     leaf_read(leaves, other, arena->leaf_size) == nh))
			return false;
	}
	/* Whoever sees a nexthop's index must see what the caller made it mean. */
	smp_wmb();
	leaf_write(leaves, leaf, arena->leaf_size, nh);
	return true;
}

/* Make the entries of the 2^@stride slots of @span, each for @reads. */
int packed_encode_slots(struct encoder *encoder, const struct span *span,
			u32 stride, int reads, u32 *slots)
{
	const struct trie_range *range = span->range;
	u32 slot = 0, i = 1;

	while (i < span->count) {
		u32 next = key_bits(range[i].start, span->depth, stride);
		struct span below;
		int err;

		while (slot < next)
			slots[slot++] = leaf_entry(range[i - 1].nh);
		if (range[i].reach <= span->depth + stride) {
			i++;
			continue;
		}
		below = span_of_slot(span, stride, i);
		err = packed_encode(encoder, &below, reads, &slots[slot++]);
		if (err)
			return err;
		i += below.count - 1;
		if (slot % 256 == 0)
			cond_resched();
	}
	while (slot < 1U << stride)
		slots[slot++] = leaf_entry(range[i - 1].nh);
	return 0;
}

static int encode_direct(struct encoder *encoder, u32 entry,
			 const struct span *span, int reads)
{
	u32 before = encoder->over_budget;
	int err = packed_encode_slots(encoder, span, direct_stride(entry),
				      reads, entry_node(encoder->arena, entry));

	*direct_upkeep(encoder->arena, entry) = (struct packed_upkeep){
		.credit = span->count + MIN_CREDIT,
		.strained = encoder->over_budget != before,
	};
	return err;
}

/* Make the subtrie of @span, to be searched in @reads if that can be done. */
int packed_encode(struct encoder *encoder, const struct span *span, int reads,
		  u32 *entry)
{
	struct arena *arena = encoder->arena;
	void *node;
	int tag;

	if (span->count == 1) {
		*entry = leaf_entry(span->range->nh);
		return 0;
	}
	tag = packed_choose(encoder, span, reads);
	if (tag < 0)
		return tag;
	node = new_node(arena, tag, span->count, entry);
	if (!node)
		return -ENOSPC;
	reads -= tag == PACKED_FORK ? fork_levels(span->count) : node_reads(tag);
	encoder->over_budget += reads < 0;

	switch (packed_kind(tag)) {
	case PACKED_MAP:
		encode_map(node, span, arena->leaf_size);
		return 0;
	case PACKED_LIST:
		encode_list(node, span, arena->leaf_size);
		return 0;
	case PACKED_TREE:
		encode_tree(node, tree_size(tag), span, arena->leaf_size);
		return 0;
	case PACKED_FORK:
		return encode_fork(arena, node, span->range, span->count);
	case PACKED_SKIP:
		return encode_skip(encoder, node, span, reads);
	default:
		return encode_direct(encoder, *entry, span, reads);
	}
}
