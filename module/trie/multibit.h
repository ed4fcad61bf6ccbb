/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The nodes of fixed- and variable-stride tries, and the usual path through them.
 *
 * A node of stride s is 2^s units. Prefixes are pushed to the leaves, so a unit is
 * either a nexthop or a link to a node, and a lookup ends at the first nexthop.
 * A link is an entry whose tag is the shift that takes the node's bits out of 32.
 */
#ifndef _STRIDEFIB_MULTIBIT_H
#define _STRIDEFIB_MULTIBIT_H

#include "branchless.h"
#include "engine.h"

/* A wide node has units of four bytes. A narrow one has only nexthops, of one. */
#define LINK_WIDE (1U << 31)
#define LINK_NARROW (1U << 30)

/* Where a lookup stands: at @unit, read from word @slot of the arena, with @bits next. */
struct multibit_descent {
	struct trie_key bits;
	size_t slot;
	u32 unit;
};

/* lookup.c */
u32 multibit_lookup(const struct trie *trie, const struct arena *arena,
		    struct trie_key key);

static inline bool is_link(u32 unit)
{
	return unit >= LINK_NARROW;
}

static inline bool is_wide(u32 unit)
{
	return unit & LINK_WIDE;
}

static inline u32 link_stride(u32 link)
{
	return entry_tag(-link);
}

static inline u32 link_make(u32 offset, u32 stride, u32 kind)
{
	return entry_make(offset, 32 - stride) | kind;
}

static inline u32 *wide_units(const struct arena *arena, u32 link)
{
	return entry_node(arena, link - LINK_WIDE);
}

static inline u8 *narrow_units(const struct arena *arena, u32 link)
{
	return entry_node(arena, link - LINK_NARROW);
}

static inline u32 wide_bytes(u32 stride)
{
	return TRIE_UNIT_BYTES << stride;
}

/* Returns the link to a new wide node, for which there must be room. */
static inline u32 take_wide(struct arena *arena, u32 stride)
{
	arena->used += wide_bytes(stride);
	return link_make(arena->used - wide_bytes(stride), stride, LINK_WIDE);
}

static inline u32 unit_read(const struct arena *arena, u32 link, u32 at)
{
	if (is_wide(link))
		return trie_read(wide_units(arena, link)[at]);
	return trie_read(narrow_units(arena, link)[at]);
}

static inline u32 copy_as_wide(struct arena *to, const struct arena *from, u32 link)
{
	u32 copy = take_wide(to, link_stride(link)), i;

	for (i = 0; i < 1U << link_stride(link); i++)
		wide_units(to, copy)[i] = unit_read(from, link, i);
	return copy;
}

/* A slot keeps the link's flag in it, which the read takes out at no cost. */
#define WIDE_SLOT_BIAS \
	((size_t)(LINK_WIDE >> ENTRY_TAG_BITS) * ARENA_GRAIN / sizeof(u32))
#define NARROW_SLOT_BIAS ((size_t)(LINK_NARROW >> ENTRY_TAG_BITS) * ARENA_GRAIN)

static __always_inline struct multibit_descent multibit_start(
	const struct arena *arena, struct trie_key key)
{
	return (struct multibit_descent){
		.bits = key,
		.slot = offsetof(struct arena, top) / sizeof(u32) + WIDE_SLOT_BIAS,
		.unit = READ_ONCE(arena->top),
	};
}

static __always_inline u32 next_unit(const struct multibit_descent *at)
{
	return (u32)(at->bits.hi >> 32) >> entry_tag(at->unit);
}

/* Each is 0 unless @unit links to such a node. */
static __always_inline u32 wide_stride(u32 unit)
{
	return link_stride(unit) & (s32)unit >> 31;
}

static __always_inline u32 narrow_stride(u32 unit)
{
	return link_stride(unit) & (s32)(unit << 1) >> 31;
}

/* Without a wide node it reads the same slot again; a newer unit does as well. */
static __always_inline void pass_wide(const struct arena *arena,
				      struct multibit_descent *at)
{
	size_t first = (size_t)(at->unit >> ENTRY_TAG_BITS) *
		       (ARENA_GRAIN / sizeof(u32));
	u32 stride = wide_stride(at->unit);

	at->slot = pick(is_wide(at->unit), first + next_unit(at), at->slot);
	at->unit = trie_read(((const u32 *)arena)[at->slot - WIDE_SLOT_BIAS]);
	at->bits.hi = at->bits.hi << stride | at->bits.lo >> 1 >> (63 - stride);
	at->bits.lo <<= stride;
}

/* After the wide nodes: a narrow one, or else a blank byte. */
static __always_inline u32 pass_narrow(const struct arena *arena,
				       const struct multibit_descent *at)
{
	size_t first, slot;
	u32 own;

	first = (size_t)(at->unit >> ENTRY_TAG_BITS) * ARENA_GRAIN;
	slot = pick(at->unit & LINK_NARROW, first + next_unit(at),
		    NARROW_SLOT_BIAS);
	own = at->unit & ~((s32)(at->unit << 1) >> 31);
	return trie_read(((const u8 *)arena)[slot - NARROW_SLOT_BIAS]) | own;
}

static __always_inline u32 multibit_finish(const struct arena *arena,
					   struct multibit_descent *at)
{
	while (unlikely(is_wide(at->unit)))
		pass_wide(arena, at);
	return pass_narrow(arena, at);
}

static __always_inline u32 multibit_search32(const struct arena *arena, u32 addr)
{
	struct multibit_descent at = multibit_start(arena, key_from_u32(addr));
	u32 steps;

	for (steps = arena->steps; steps; steps--)
		pass_wide(arena, &at);
	return multibit_finish(arena, &at);
}

/*
 * Nearly all IPv6 lookups need only an address's first word, and shifting one word is
 * half the work of two. Its last bit is set, to show when the others have run out.
 */
static __always_inline u32 multibit_search128(const struct arena *arena,
					      struct trie_key addr)
{
	struct multibit_descent at =
		multibit_start(arena, (struct trie_key){ addr.hi | 1 });
	int steps;

	for (steps = arena->steps; steps > 0 || unlikely(is_wide(at.unit));
	     steps--) {
		if (unlikely(!(at.bits.hi << wide_stride(at.unit))))
			return multibit_lookup(NULL, arena, addr);
		pass_wide(arena, &at);
	}
	if (unlikely(!(at.bits.hi << narrow_stride(at.unit))))
		return multibit_lookup(NULL, arena, addr);
	return pass_narrow(arena, &at);
}

#endif
