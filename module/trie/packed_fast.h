/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The usual paths through a packed trie that has the wide root.
 *
 * Which kinds of node an address meets cannot be predicted, and a wrong guess
 * costs more than a node does. So these steps have no branch: a node that is
 * not there is searched all the same, in the arena's blank bytes, and yields 0.
 */
#ifndef _STRIDEFIB_PACKED_FAST_H
#define _STRIDEFIB_PACKED_FAST_H

#include "packed_node.h"

/* Where an IPv6 lookup stands: at @entry, after @depth bits, with @bits next. */
struct descent128 {
	u64 bits;
	u32 entry;
	u32 depth;
};

/* All ones if @entry has the one-bit tag @kind. */
static __always_inline u32 mask_if(u32 entry, enum packed_tag kind)
{
	return -(entry / kind & 1);
}

static __always_inline u32 or_default(const struct arena *arena, u32 hop)
{
	u32 default_hop = arena->default_hop;

	OPTIMIZER_HIDE_VAR(default_hop); /* or the load becomes a branch */
	return hop ?: default_hop;
}

static __always_inline u32 root_entry32(const struct arena *arena, u32 addr)
{
	return trie_read(root_slots(arena)[addr >> (32 - ROOT_STRIDE)]);
}

/* After the root, IPv4 has a leaf or a map. */
static __always_inline u32 finish32(const struct arena *arena, u32 entry, u32 addr, u32 leaf_size)
{
	u32 map = entry & mask_if(entry, PACKED_MAP), hop;

	if (unlikely(entry_tag(entry) & ~PACKED_MAP))
		return packed_resume(arena, entry, key_from_u32(addr), ROOT_STRIDE);
	hop = map_search(entry_node(arena, map), (u8)(addr >> 8), leaf_size);
	return or_default(arena, hop | leaf_hop(entry ^ map));
}

/* After the root, IPv6 has up to two direct nodes, then a leaf or a tree. */
static __always_inline struct descent128 pass_root(const struct arena *arena, struct trie_key addr)
{
	return (struct descent128){
		.entry = trie_read(root_slots(arena)[addr.hi >> (64 - ROOT_STRIDE)]),
		.bits = addr.hi << ROOT_STRIDE | addr.lo >> (64 - ROOT_STRIDE),
		.depth = ROOT_STRIDE,
	};
}

static __always_inline void pass_direct(const struct arena *arena, struct descent128 *at)
{
	u32 mask = mask_if(at->entry, PACKED_DIRECT);
	const u32 *slots = entry_node(arena, at->entry & mask);
	u32 stride = direct_stride(at->entry) & mask;
	u64 slot = at->bits >> 1 >> (63 - stride);

	at->bits <<= stride;
	at->depth += stride;
	at->entry = trie_read(slots[slot]) | (at->entry & ~mask);
}

static __always_inline bool is_tree_or_leaf(u32 entry)
{
	return !(entry & (PACKED_DIRECT | (~mask_if(entry, PACKED_TREE) & ENTRY_TAG_MASK)));
}

/* Leaves lie before a tree, so the blank one is a grain into the arena. */
#define BLANK_TREE (1U << ENTRY_TAG_BITS)

static __always_inline u32 tree_or_blank(u32 entry)
{
	u32 mask = mask_if(entry, PACKED_TREE);

	return (entry & mask) | (BLANK_TREE & ~mask);
}

static __always_inline u32 tree_size_or_zero(u32 entry)
{
	return tree_size(entry) & mask_if(entry, PACKED_TREE);
}

static __always_inline u32 finish128(const struct arena *arena, struct descent128 at, u32 leaf_size)
{
	u32 hop = tree_search(entry_node(arena, tree_or_blank(at.entry)), tree_size_or_zero(at.entry),
			      at.bits >> 32, leaf_size);

	return or_default(arena, hop | leaf_hop(at.entry & ~mask_if(at.entry, PACKED_TREE)));
}

#endif
