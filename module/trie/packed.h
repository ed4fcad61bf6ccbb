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
 * @lined: how many of those must share a cache line
 * @reads: cache lines that a search of it reads, at most
 */
struct extent {
	u32 before, after, lined, reads;
};

/* packed_shape.c: which node suits a span, given the reads left for it. */
struct span span_of(const struct trie_range *range, u32 count, u32 depth);
struct span span_of_slot(const struct span *span, u32 stride, u32 first);
bool span_skip(const struct span *span, struct span *inside);
bool packed_slots_fit(const struct span *span, u32 width, u32 stride, int reads);
u32 packed_choose(const struct span *span, u32 width, int reads, bool *strained);

/* packed_place.c: where nodes go. */
struct extent packed_extent(u32 tag, u32 ranges, u32 leaf_size);
u32 packed_place(u32 *used, const struct extent *extent);
int packed_compact(const struct arena *from, u32 needed, struct arena **to);
u32 packed_worst_reads(const struct arena *arena);

/* packed_encode.c: from ranges to nodes. -ENOSPC means a full arena. */
int packed_encode(struct arena *arena, u32 width, const struct span *span,
		  int reads, u32 *entry);
int packed_encode_slots(struct arena *arena, u32 width, const struct span *span,
			u32 stride, int reads, u32 *slots);
bool packed_repaint(struct arena *arena, u32 entry, u32 depth,
		    const struct trie_prefix *prefix, u32 nh);

/* packed_decode.c: and back. */
void packed_decode(const struct arena *arena, u32 entry, struct trie_key start,
		   u32 depth, struct ranges *ranges);

/* lookup.c */
u32 packed_lookup(const struct trie *trie, const struct arena *arena,
		  struct trie_key key);

/* Levels of forks that @ranges ranges, two or more, need. */
static inline u32 fork_levels(u32 ranges)
{
	return (fls(ranges - 1) + 1) / 2;
}

#endif
