/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The flat layout, which the packed engine takes for IPv4 where it can. It is larger than
 * maps, but a lookup is two reads with nothing to work out between them.
 *
 *	header | root | rows ->      <- splits
 *
 * The root has a slot for each /18, with the number of a row that has a one-byte nexthop
 * for each of its /24s. With two-byte nexthops, it has one for each /17. Row n of the first
 * few has nexthop n throughout, and is shared. A slot with longer prefixes has a split
 * instead: a slot for each /24, with a shared row's number, or else that of rows with a
 * nexthop for each address.
 */
#ifndef _STRIDEFIB_FLAT_H
#define _STRIDEFIB_FLAT_H

#include "packed_node.h"
#include "ranges.h"
#include "trie.h"

#define FLAT_READS 3
/* Slots from here up have the number of a split, which are counted down from the end. */
#define FLAT_FIRST_SPLIT 0xf000U

/* Each returns -ERANGE if the routes do not suit this layout. */
int flat_build(const struct trie_engine *engine, const struct ranges *ranges,
	       u32 default_nh, struct arena **arena);
int flat_paint(struct arena *arena, const struct ranges *ranges, u32 last);
int flat_compact(const struct arena *from, u32 needed, u32 wanted,
		 struct arena **to);
u32 flat_worst_reads(const struct arena *arena);

/* lookup.c */
u32 flat_resume(const struct arena *arena, u32 split, u32 addr);

/* Fewer and longer rows leave room among the numbers for more shared ones. */
static inline u32 flat_root_bits(u32 leaf_size)
{
	return leaf_size == sizeof(u8) ? 18 : 17;
}

/* The /24s of a row or a split. */
static inline u32 flat_columns(u32 leaf_size)
{
	return 1U << (24 - flat_root_bits(leaf_size));
}

static inline u32 flat_column(u32 addr, u32 leaf_size)
{
	return addr >> 8 & (flat_columns(leaf_size) - 1);
}

static inline u32 flat_row_bytes(u32 leaf_size)
{
	return flat_columns(leaf_size) * leaf_size;
}

static inline u32 flat_rows_at(u32 leaf_size)
{
	return sizeof(struct arena) + (sizeof(u16) << flat_root_bits(leaf_size));
}

static inline u16 *flat_root_slot(const struct arena *arena, u32 addr,
				  u32 leaf_size)
{
	return (u16 *)(arena + 1) + (addr >> (32 - flat_root_bits(leaf_size)));
}

static inline void *flat_row(const struct arena *arena, size_t number)
{
	return (u8 *)arena + flat_rows_at(arena->flat) +
	       number * flat_row_bytes(arena->flat);
}

static inline u16 *flat_split(const struct arena *arena, u32 number)
{
	return (u16 *)((u8 *)arena + arena->size) -
	       (size_t)(U16_MAX + 1 - number) * flat_columns(arena->flat);
}

static __always_inline u32 flat_finish(const struct arena *arena, u32 number,
				       u32 addr, u32 leaf_size)
{
	const u8 *column = (const u8 *)arena + flat_rows_at(leaf_size) +
			   (size_t)flat_column(addr, leaf_size) * leaf_size;

	if (unlikely(number >= FLAT_FIRST_SPLIT))
		return flat_resume(arena, number, addr);
	OPTIMIZER_HIDE_VAR(column); /* so that only a shift waits for the root */
	return leaf_read(column + (size_t)number * flat_row_bytes(leaf_size), 0,
			 leaf_size);
}

static __always_inline u32 flat_lookup(const struct arena *arena, u32 addr,
				       u32 leaf_size)
{
	return flat_finish(arena,
			   trie_read(*flat_root_slot(arena, addr, leaf_size)),
			   addr, leaf_size);
}

/* trie_lookup32(), for callers to whom the call itself would be most of its cost. */
static __always_inline u32 trie_lookup32_inline(const struct trie *trie, u32 addr)
{
	const struct arena *arena = trie_current_arena(trie);

	if (likely(!arena->omits_short)) {
		if (likely(arena->flat == sizeof(u8)))
			return flat_lookup(arena, addr, sizeof(u8));
		if (likely(arena->flat))
			return flat_lookup(arena, addr, sizeof(u16));
	}
	return trie_lookup32(trie, addr);
}

#endif
