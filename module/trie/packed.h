/* SPDX-License-Identifier: GPL-2.0 */
/* What the files of the packed engine share. */
#ifndef _STRIDEFIB_PACKED_H
#define _STRIDEFIB_PACKED_H

#include "engine.h"
#include "packed_node.h"
#include "ranges.h"

/**
 * struct span - the ranges of one subtrie
 * @range: the first may start before the subtrie does; the others start inside
 * @count: at least one
 * @depth: bits that all of the subtrie's addresses share
 * @reach: bits that it takes to tell the ranges apart
 */
struct span {
	const struct trie_range *range;
	u32 count;
	u8 depth;
	u8 reach;
};

/**
 * struct extent - the room that a node needs
 * @before: bytes before its address
 * @after: bytes from its address on
 * @lined_before: how many of the first must share a cache line with its address
 * @lined: and how many of the second
 * @at_odd_grain: see %PACKED_DIRECT
 */
struct extent {
	u32 before, after, lined_before, lined;
	bool at_odd_grain;
};

/**
 * struct packed_rules - what the choice of a node depends on, besides its span
 * @width: bits in an address
 * @leaf_size: bytes in a leaf
 * @slow_range_cost: the bytes that it is worth to keep a range on the usual path
 * @slow_reads: a direct node with no more reads left than this is off that path
 */
struct packed_rules {
	u32 width, leaf_size;
	u32 slow_range_cost, slow_reads;
};

/**
 * struct encoder - makes subtries; to be ended by encoder_end()
 * @arena: where they go
 * @rules: how their nodes are chosen
 * @over_budget: counts the nodes made that a lookup has too few reads left for
 * @scratch: kept from one choice to the next
 * @scratch_size: its bytes
 */
struct encoder {
	struct arena *arena;
	struct packed_rules rules;
	u32 over_budget;
	void *scratch;
	size_t scratch_size;
};

/* lookup.c */
u32 packed_lookup(const struct trie *trie, const struct arena *arena,
		  struct trie_key key);

static inline void encoder_end(struct encoder *encoder)
{
	trie_free(encoder->scratch);
}

/* Each family's usual path ends in one kind of node: IPv4's in a map, IPv6's in a list. */
static inline bool span_suits_map(const struct span *span,
				  const struct packed_rules *rules)
{
	return rules->width == 32 && span->reach <= span->depth + MAP_BITS;
}

static inline bool span_suits_list(const struct span *span,
				   const struct packed_rules *rules)
{
	return rules->width > 32 && span->reach <= span->depth + LIST_BITS &&
	       span->count <= list_capacity(rules->leaf_size);
}

static inline bool span_suits_tree(const struct span *span)
{
	return span->reach <= span->depth + TREE_BITS;
}

static inline u32 tree_tag(u32 ranges)
{
	return PACKED_TREE + fls(ranges - 1) - 1;
}

/* Levels of forks that @ranges ranges, two or more, need. */
static inline u32 fork_levels(u32 ranges)
{
	return (fls(ranges - 1) + 1) / 2;
}

#endif
