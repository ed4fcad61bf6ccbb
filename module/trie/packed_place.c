// SPDX-License-Identifier: GPL-2.0
/* Lays packed nodes out in an arena, and moves the live ones to a new one. */

#include "packed_place.h"

#define NODES_PER_BREAK 16384

/**
 * packed_extent() - say how much room a node takes
 * @tag: the node's tag
 * @ranges: how many a map, a list or a tree holds
 * @leaf_size: bytes in a leaf
 *
 * Return: the extent, in whole grains.
 */
struct extent packed_extent(u32 tag, u32 ranges, u32 leaf_size)
{
	struct extent extent = {};
	u32 block, index;

	switch (packed_kind(tag)) {
	case PACKED_MAP:
		extent.after = sizeof(struct packed_map) + ranges * leaf_size;
		break;
	case PACKED_LIST:
		extent.before = round_up(ranges * leaf_size, ARENA_GRAIN);
		extent.after = sizeof(struct packed_list) +
			       DIV_ROUND_UP(ranges, LIST_BLOCK) * sizeof(u64);
		extent.lined_before = extent.before;
		extent.lined = extent.after;
		break;
	case PACKED_TREE:
		block = min(tree_size(tag), TREE_BLOCK);
		index = tree_index_keys(tree_size(tag));
		extent.before = index * sizeof(u32) + ranges * leaf_size;
		extent.after = round_up(ranges, block) * sizeof(u32);
		extent.lined = block * sizeof(u32);
		break;
	case PACKED_FORK:
		extent.after = sizeof(struct packed_fork);
		extent.lined = extent.after;
		break;
	case PACKED_SKIP:
		extent.after = sizeof(struct packed_skip);
		extent.lined = extent.after;
		break;
	default:
		extent.at_odd_grain = true;
		extent.after = (sizeof(u32) << direct_stride(tag)) +
			       sizeof(struct packed_upkeep);
	}
	extent.before = round_up(extent.before, ARENA_GRAIN);
	extent.after = round_up(extent.after, ARENA_GRAIN);
	return extent;
}

/* Advance @used past a node, and return the node's offset. */
u32 packed_place(u32 *used, const struct extent *extent)
{
	u32 offset = *used + extent->before - extent->lined_before;

	if (offset % ARENA_LINE + extent->lined_before + extent->lined > ARENA_LINE)
		offset = round_up(offset, ARENA_LINE);
	offset += extent->lined_before;
	if (extent->at_odd_grain && offset != sizeof(struct arena))
		offset |= ARENA_GRAIN;
	*used = offset + extent->after;
	return offset;
}

/* Without @to, or once that is full, a dry run that only measures. */
struct copy {
	const struct arena *from;
	struct arena *to;
	u32 used;
	u32 nodes;
	u32 worst_reads;
};

static u32 count_ranges(const void *node, u32 entry)
{
	switch (packed_kind(entry)) {
	case PACKED_MAP:
		return 1 + map_rank(node, (1 << MAP_BITS) - 1);
	case PACKED_LIST:
		return list_ranges(node);
	case PACKED_TREE:
		return *(const u32 *)node;
	default:
		return 0;
	}
}

static u32 *children(void *node, u32 entry, u32 *count)
{
	switch (packed_kind(entry)) {
	case PACKED_FORK:
		*count = FORK_WAYS;
		return ((struct packed_fork *)node)->entry;
	case PACKED_SKIP:
		*count = SKIP_WAYS;
		return ((struct packed_skip *)node)->entry;
	case PACKED_DIRECT:
		*count = 1U << direct_stride(entry);
		return node;
	default:
		*count = 0;
		return NULL;
	}
}

static u32 copy_node(struct copy *copy, u32 entry, u32 reads)
{
	u8 *node = entry_node(copy->from, entry);
	struct extent extent;
	u32 *child, count;

	extent = packed_extent(entry_tag(entry), count_ranges(node, entry),
			       copy->from->leaf_size);
	entry = entry_make(packed_place(&copy->used, &extent), entry_tag(entry));
	if (copy->to && copy->used > copy->to->size)
		copy->to = NULL;
	if (copy->to) {
		u8 *to = entry_node(copy->to, entry);

		memcpy(to - extent.before, node - extent.before,
		       extent.before + extent.after);
		node = to;
	}
	if (++copy->nodes % NODES_PER_BREAK == 0)
		cond_resched();

	reads += node_reads(entry);
	copy->worst_reads = max(copy->worst_reads, reads);
	for (child = children(node, entry, &count); count; count--, child++) {
		u32 moved;

		if (entry_tag(*child) == PACKED_LEAF)
			continue;
		moved = copy_node(copy, *child, reads);
		if (copy->to)
			*child = moved;
	}
	return entry;
}

static struct copy copy_all(const struct arena *from, struct arena *to)
{
	struct copy copy = {
		.from = from,
		.to = to,
		.used = sizeof(*from),
	};
	u32 top = from->top;

	if (entry_tag(top) != PACKED_LEAF)
		top = copy_node(&copy, top, 0);
	if (copy.to) {
		to->top = top;
		to->used = copy.used;
		to->leaf_size = from->leaf_size;
		to->steps = from->steps;
		to->rooted = top == ROOT_ENTRY ? to->leaf_size : 0;
	}
	return copy;
}

/**
 * packed_compact() - copy the live nodes of an arena to a new one
 * @from: the arena
 * @needed: room to leave at least; with 0 there is none at all
 * @wanted: about the room to leave, if that is more than usual
 * @to: the new arena
 *
 * Return: 0, -ENOMEM or -E2BIG.
 */
int packed_compact(const struct arena *from, u32 needed, u32 wanted,
		   struct arena **to)
{
	u64 bytes = from->size - sizeof(*from);

	/* As a rule the same size will do, which saves measuring first. */
	if (!needed)
		bytes = copy_all(from, NULL).used - sizeof(*from);
	for (;;) {
		int err = arena_new(to, from->engine, bytes);
		u32 live, spare;

		if (err)
			return err;
		live = copy_all(from, *to).used - sizeof(*from);
		spare = needed ? max(arena_spare(live, needed), wanted) : 0;
		if (bytes >= (u64)live + max(needed, spare - spare / 4) &&
		    bytes <= (u64)live + spare + spare / 8)
			return 0;
		arena_free(*to);
		bytes = (u64)live + spare;
	}
}

u32 packed_worst_reads(const struct arena *arena)
{
	return copy_all(arena, NULL).worst_reads;
}
