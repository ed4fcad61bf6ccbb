/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Longest-prefix match from keys to nexthop indexes, where 0 is no route.
 *
 * Lookups run under rcu_read_lock(). Everything else runs under the lock given to
 * trie_set_lock(), may sleep, and either succeeds or changes no answer.
 */
#ifndef _STRIDEFIB_TRIE_H
#define _STRIDEFIB_TRIE_H

#include <uapi/linux/stridefib.h>

#include "arena.h"
#include "onebit.h"

#define TRIE_MAX_NH ((1U << (32 - ENTRY_TAG_BITS)) - 1)
#define TRIE_MAX_ROUTES (1U << 25)
#define TRIE_MAX_STRIDE 26
#define TRIE_MAX_READS 8U
#define ONEBIT_UNIT_BYTES (sizeof(struct pool_node) / 2)
/* Of a fixed- or variable-stride trie, at most. */
#define TRIE_UNIT_BYTES 4U
/* What the links of a fixed- or variable-stride trie can address. */
#define MULTIBIT_MAX_BYTES (ARENA_MAX_BYTES / 2)
#define MULTIBIT_MAX_UNITS \
	((MULTIBIT_MAX_BYTES - (u32)sizeof(struct arena)) / TRIE_UNIT_BYTES)
/* The widest node made for a route that the plan did not foresee. */
#define TRIE_LOCAL_STRIDE 4U
/*
 * A short route, such as the default, lies in the gaps of a whole table. So once one
 * has changed, the engine omits them all, and they are looked up by an address's first
 * bits instead.
 */
#define TRIE_SHORT_BITS 7U

/**
 * struct trie_plan - how to build an engine
 * @engine: which one
 * @reads: packed: the most cache lines that a lookup should read, or 0. Fixed and
 *	variable: the levels to keep to as routes come, or 0 to keep to the strides
 * @count: number of @strides
 * @strides: fixed: one for each level; variable: one for each node, in preorder
 */
struct trie_plan {
	enum stridefib_engine engine;
	u32 reads;
	u32 count;
	const u8 *strides;
};

/**
 * struct trie_stats - what a trie costs
 * @routes: prefixes held
 * @levels: the longest lookup, in nodes, or for packed in cache lines
 * @units: slots in all nodes; 0 for packed
 * @bytes: the engine's nodes, with the room kept for changes
 * @memory: all that is allocated, the 1-bit trie included
 */
struct trie_stats {
	u32 routes;
	u32 levels;
	u64 units;
	u64 bytes;
	u64 memory;
};

/**
 * struct trie - the routes of one address family
 * @arena: the engine's nodes, or NULL before trie_build()
 * @onebit: the routes, from which the engine is derived
 * @width: bits in an address
 * @engine: the engine last built
 * @reads: see &struct trie_plan
 * @units: fixed and variable: the live units
 * @ranges: packed: how many it was last built from
 * @extra_room: packed: the bytes to keep free; see trie_begin_changes()
 * @wide_routes: those whose nexthops take more than one byte, and more than two
 * @retry_flat_in: packed: the changes until the flat layout may fit again, or 0
 * @is_outdated: a new engine may be quicker; see trie_improve()
 * @has_many_changes: from trie_begin_changes() to trie_end_changes()
 * @omits_short: the engine does, and so will the next
 * @is_draft: @onebit is another trie's; see trie_draft()
 * @was_routed: by first byte: some route has had addresses there
 * @stride_at: fixed: the stride of the level that begins at each depth
 * @short_nh: the answers of the short routes alone
 */
struct trie {
	struct arena __rcu *arena;
	struct onebit onebit;
	u32 width;
	enum stridefib_engine engine;
	u32 reads;
	u32 units;
	u32 ranges, extra_room;
	u32 wide_routes[2], retry_flat_in;
	bool is_outdated, has_many_changes, omits_short, is_draft;
	bool was_routed[U8_MAX + 1];
	u8 stride_at[KEY_BITS];
	u32 short_nh[1U << TRIE_SHORT_BITS];
};

int trie_init(struct trie *trie, u32 width);
void trie_set_lock(struct trie *trie, struct trie_lock lock);
void trie_destroy(struct trie *trie);
int trie_build(struct trie *trie, const struct trie_plan *plan);
int trie_build_like(struct trie *trie, const struct trie *model);
int trie_exchange(struct trie *trie, const struct trie_prefix *prefix, u32 *nh);
void trie_suspend(struct trie *trie);
int trie_restore(struct trie *trie);
void trie_begin_changes(struct trie *trie, u32 count);
void trie_end_changes(struct trie *trie);
void trie_measure(const struct trie *trie, struct trie_stats *stats);

u32 trie_lookup32(const struct trie *trie, u32 addr);
u32 trie_lookup128(const struct trie *trie, struct trie_key addr);

bool trie_is_degraded(const struct trie *trie);

static inline u32 trie_lookup(const struct trie *trie, struct trie_key addr)
{
	if (trie->width == 32)
		return trie_lookup32(trie, addr.hi >> 32);
	return trie_lookup128(trie, addr);
}

/* False only if no route matches. For a small table it is quicker than a lookup. */
static inline bool trie_may_match(const struct trie *trie, struct trie_key addr)
{
	return READ_ONCE(trie->was_routed[addr.hi >> 56]);
}

/* For a lookup. */
static __always_inline const struct arena *trie_current_arena(const struct trie *trie)
{
	return rcu_dereference_check(trie->arena,
				     trie_lock_is_held(&trie->onebit.lock));
}

#endif
