// SPDX-License-Identifier: GPL-2.0

#include "flat.h"
#include "packed_decode.h"
#include "packed_iterator.h"

static u32 step_fork(const struct packed_fork *fork, struct trie_key key,
		     struct trie_key *last)
{
	u32 branch = 0;

	while (branch < FORK_WAYS - 1 && key_less(fork->key[branch], key))
		branch++;
	if (branch < FORK_WAYS - 1 && key_less(fork->key[branch], *last))
		*last = fork->key[branch];
	return fork->entry[branch];
}

static u32 step_skip(const struct packed_skip *skip, struct trie_key key,
		     struct trie_key *last)
{
	if (key_less(key, skip->key)) {
		*last = key_prev(skip->key);
		return skip->entry[SKIP_BELOW];
	}
	if (key_common(skip->key, key) < skip->len)
		return skip->entry[SKIP_ABOVE];
	*last = key_last(skip->key, skip->len);
	return skip->entry[SKIP_INSIDE];
}

static u32 step_terminal(const struct arena *arena, struct packed_position at,
			 struct trie_key key, struct trie_key *last)
{
	struct ranges ranges = {};
	u32 nh = 0, i;

	packed_decode(arena, at.entry, key_first(key, at.depth), at.depth,
		      &ranges);
	for (i = 0; i < ranges.count && !key_less(key, ranges.range[i].start); i++)
		nh = ranges.range[i].nh;
	if (i < ranges.count)
		*last = key_prev(ranges.range[i].start);
	ranges_free(&ranges);
	return leaf_entry(nh);
}

/* The flat layout is seen as direct nodes, whose entries hold their numbers. */
static u32 flat_entry(const struct arena *arena, u32 number)
{
	return leaf_entry(number) |
	       (number < arena->shared_rows ? PACKED_LEAF : PACKED_DIRECT);
}

/* What the node at @at has for @addr. */
static u32 flat_number(const struct arena *arena, struct packed_position at,
		       u32 addr)
{
	u32 number = leaf_nh(at.entry), column = flat_column(addr, arena->flat);

	if (!at.depth)
		return *flat_root_slot(arena, addr, arena->flat);
	if (number >= FLAT_FIRST_SPLIT)
		return flat_split(arena, number)[column];
	return leaf_read(flat_row(arena, number),
			 at.depth < 24 ? column : (u8)addr, arena->flat);
}

struct packed_position packed_top(const struct arena *arena)
{
	return (struct packed_position){ arena->flat ? PACKED_DIRECT :
						       arena->top };
}

/* Of the direct node at @at. */
u32 packed_stride(const struct arena *arena, struct packed_position at)
{
	if (!arena->flat)
		return direct_stride(at.entry);
	if (!at.depth)
		return flat_root_bits(arena->flat);
	return at.depth < 24 ? 24 - at.depth : 8;
}

/* Descend from @at. *@last, the node's last key, becomes the last that takes the same branch. */
struct packed_position packed_step(const struct arena *arena,
				   struct packed_position at,
				   struct trie_key key, struct trie_key *last)
{
	const void *node = entry_node(arena, at.entry);
	const struct packed_skip *skip = node;
	const u32 *slots = node;
	u32 stride;

	switch (packed_kind(at.entry)) {
	case PACKED_FORK:
		return (struct packed_position){ step_fork(node, key, last),
						 at.depth };
	case PACKED_SKIP:
		return (struct packed_position){ step_skip(skip, key, last),
						 skip->len };
	case PACKED_DIRECT:
		stride = packed_stride(arena, at);
		*last = key_last(key, at.depth + stride);
		return (struct packed_position){
			arena->flat ?
				flat_entry(arena,
					   flat_number(arena, at, key.hi >> 32)) :
				slots[key_bits(key, at.depth, stride)],
			at.depth + stride
		};
	default:
		return (struct packed_position){ step_terminal(arena, at, key,
							       last) };
	}
}

/* Cache lines, counted as for the read budget. */
u32 packed_reads(const struct trie *trie, struct trie_key key)
{
	const struct arena *arena = trie_arena(trie);
	struct packed_position at = packed_top(arena);
	struct trie_key last = key;
	u32 reads = 0;

	for (;; reads++) {
		if (packed_kind(at.entry) == PACKED_LEAF)
			return arena->flat ? max(reads, 2U) : reads;
		if (has_leaves(at.entry))
			return reads + node_reads(at.entry);
		at = packed_step(arena, at, key, &last);
	}
}
