/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The flat layout, which the packed engine takes for IPv4 where it can. It is twice the
 * size of maps, but a lookup is two reads with nothing to work out between them.
 *
 *	header | root | lines ->      <- splits
 *
 * The root has a slot for each /18, with the number of a cache line that has a one-byte
 * nexthop for each of its /24s. Line n of the first 256 has nexthop n throughout, and is
 * shared. A /18 with longer prefixes has a split instead: a slot for each /24, with a
 * shared line's number, or else that of four lines with a nexthop for each address.
 */
#ifndef _STRIDEFIB_FLAT_H
#define _STRIDEFIB_FLAT_H

#include "ranges.h"
#include "trie.h"

#define FLAT_ROOT_BITS 18
#define FLAT_READS 3
#define FLAT_SHARED_LINES 256U
#define FLAT_LINES_AT (sizeof(struct arena) + (sizeof(u16) << FLAT_ROOT_BITS))
/* Slots from here up have the number of a split, which are counted down from the end. */
#define FLAT_FIRST_SPLIT 0xf000U
#define FLAT_SPLIT_BYTES (ARENA_LINE * sizeof(u16))

/* Each returns -ERANGE if the routes do not suit this layout. */
int flat_build(const struct trie_engine *engine, const struct ranges *ranges,
	       u32 default_nh, struct arena **arena);
int flat_paint(struct arena *arena, const struct ranges *ranges, u32 last);
int flat_compact(const struct arena *from, u32 needed, struct arena **to);
u32 flat_worst_reads(const struct arena *arena);

/* lookup.c */
u32 flat_resume(const struct arena *arena, u32 split, u32 addr);

static inline u16 *flat_root_slot(const struct arena *arena, u32 addr)
{
	return (u16 *)(arena + 1) + (addr >> (32 - FLAT_ROOT_BITS));
}

static inline u8 *flat_line(const struct arena *arena, size_t number)
{
	return (u8 *)arena + FLAT_LINES_AT + number * ARENA_LINE;
}

static inline u16 *flat_split(const struct arena *arena, u32 number)
{
	return (void *)arena + arena->size -
	       (U16_MAX + 1 - number) * FLAT_SPLIT_BYTES;
}

/* The place of @addr's /24 in a line or a split. */
static inline u32 flat_column(u32 addr)
{
	return (addr >> 8) % ARENA_LINE;
}

static __always_inline u32 flat_finish(const struct arena *arena, u32 number,
				       u32 addr)
{
	const u8 *column = flat_line(arena, 0) + flat_column(addr);

	if (unlikely(number >= FLAT_FIRST_SPLIT))
		return flat_resume(arena, number, addr);
	OPTIMIZER_HIDE_VAR(column); /* so that only a shift waits for the root */
	return trie_read(column[(size_t)number * ARENA_LINE]);
}

static __always_inline u32 flat_lookup(const struct arena *arena, u32 addr)
{
	return flat_finish(arena, trie_read(*flat_root_slot(arena, addr)), addr);
}

#endif
