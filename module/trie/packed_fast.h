/* SPDX-License-Identifier: GPL-2.0 */
/* The usual paths through a packed trie that has the wide root. They have no branch. */
#ifndef _STRIDEFIB_PACKED_FAST_H
#define _STRIDEFIB_PACKED_FAST_H

#include "packed_node.h"

/*
 * Where an IPv6 lookup stands: at @entry, read from word @slot of the arena. @bits has
 * the address's next bits, 63 at first, and after them a set bit that marks their end.
 */
struct descent128 {
	u64 bits;
	size_t slot;
	u32 entry;
};

/* The answer, given what the node of @entry gave: 0 if there is no node. */
static __always_inline u32 answer(const struct arena *arena, u32 entry,
				  enum packed_tag kind, u32 found)
{
	u32 otherwise = pick(entry & kind, 0U, leaf_nh(entry));

	otherwise = pick(otherwise, otherwise, arena->default_nh);
	return pick(found, found, otherwise);
}

/* The node of @entry if it has the one-bit tag @kind, or else @blank grains in. */
static __always_inline const void *node_or_blank(const struct arena *arena,
						 u32 entry, enum packed_tag kind,
						 size_t blank)
{
	size_t grains = pick(entry & kind, (size_t)(entry >> ENTRY_TAG_BITS),
			     blank);

	return (const u8 *)arena + grains * ARENA_GRAIN;
}

static __always_inline u32 root_entry32(const struct arena *arena, u32 addr)
{
	return trie_read(root_slots(arena)[addr >> (32 - ROOT_STRIDE)]);
}

static __always_inline const struct packed_map *map_or_blank(
	const struct arena *arena, u32 entry)
{
	return node_or_blank(arena, entry, PACKED_MAP, 0);
}

/* After the root, IPv4 has a leaf or a map. */
static __always_inline u32 finish32(const struct arena *arena, u32 entry,
				    u32 addr, u32 leaf_size)
{
	if (unlikely(entry_tag(entry) & ~PACKED_MAP))
		return packed_resume(arena, entry, key_from_u32(addr),
				     ROOT_STRIDE);
	return answer(arena, entry, PACKED_MAP,
		      map_search(map_or_blank(arena, entry), (u8)(addr >> 8),
				 leaf_size));
}

/* After the root, IPv6 has up to @arena->steps direct nodes, then a leaf or a list. */
static __always_inline struct descent128 pass_root(const struct arena *arena,
						   struct trie_key addr)
{
	size_t slot = sizeof(*arena) / sizeof(u32) +
		      (addr.hi >> (64 - ROOT_STRIDE));

	return (struct descent128){
		.bits = addr.hi << ROOT_STRIDE | addr.lo >> (64 - ROOT_STRIDE) | 1,
		.slot = slot,
		.entry = trie_read(((const u32 *)arena)[slot]),
	};
}

/* Without a direct node it reads the same slot again; a newer entry does as well. */
static __always_inline void pass_direct(const struct arena *arena,
					struct descent128 *at)
{
	size_t first = (size_t)(at->entry >> ENTRY_TAG_BITS) *
		       (ARENA_GRAIN / sizeof(u32));
	u32 entry = at->entry;

	at->slot = pick(entry & PACKED_DIRECT, first + (at->bits >> entry % 64),
			at->slot);
	at->entry = trie_read(((const u32 *)arena)[at->slot]);
	OPTIMIZER_HIDE_VAR(entry); /* or two picks on one condition become a branch */
	at->bits <<= pick(entry & PACKED_DIRECT, -entry, 0U) % 64;
}

static __always_inline bool is_list_or_leaf(u32 entry)
{
	return !(entry_tag(entry) & ~PACKED_LIST);
}

/* USUAL_STEPS direct nodes cannot take so many bits that a list lacks some. */
static __always_inline bool has_list_bits(const struct descent128 *at)
{
	return at->bits << LIST_BITS;
}

/* Leaves lie before a list, so the blank one is a grain into the arena. */
#define BLANK_LIST_GRAINS 1

static __always_inline const struct packed_list *list_or_blank(
	const struct arena *arena, u32 entry)
{
	return node_or_blank(arena, entry, PACKED_LIST, BLANK_LIST_GRAINS);
}

static __always_inline u32 finish128(const struct arena *arena,
				     const struct descent128 *at, u32 leaf_size)
{
	return answer(arena, at->entry, PACKED_LIST,
		      list_search(list_or_blank(arena, at->entry),
				  at->bits >> (64 - LIST_BITS), leaf_size));
}

#endif
