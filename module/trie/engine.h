/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_ENGINE_H
#define _STRIDEFIB_ENGINE_H

#include "trie.h"

/**
 * struct trie_engine - a lookup structure derived from the 1-bit trie
 * @build: make the whole structure, and trie_publish() it
 * @update: follow the 1-bit trie, where @prefix now has @nh for @old; optional
 * @omit_short: take the short routes out, now that the trie says so; with @update
 * @lookup: longest-prefix match, under RCU
 * @measure: fill in levels, units and bytes
 */
struct trie_engine {
	int (*build)(struct trie *trie, const struct trie_plan *plan);
	int (*update)(struct trie *trie, const struct trie_prefix *prefix,
		      u32 old, u32 nh);
	int (*omit_short)(struct trie *trie);
	u32 (*lookup)(const struct trie *trie, const struct arena *arena,
		      struct trie_key key);
	void (*measure)(const struct trie *trie, struct trie_stats *stats);
};

extern const struct trie_engine onebit_engine, multibit_engine, packed_engine;
extern struct arena onebit_arena;

u32 multibit_stride(const struct trie *trie, const struct trie_prefix *place);
int packed_move(struct trie *trie, u32 needed);
void trie_publish(struct trie *trie, struct arena *arena);

static inline struct arena *trie_arena(const struct trie *trie)
{
	return rcu_dereference_protected(trie->arena,
					 trie_lock_is_held(&trie->onebit.lock));
}

static inline bool has_nodes(const struct arena *arena)
{
	return arena && arena != &onebit_arena;
}

/* True if the engine leaves out the routes of @len bits. */
static inline bool trie_omits(const struct trie *trie, u32 len)
{
	return trie->omits_short && len <= TRIE_SHORT_BITS;
}

/* The default route, as far as the engine has it. */
static inline u32 trie_engine_default(const struct trie *trie)
{
	return trie->omits_short ? 0 : trie->onebit.default_nh;
}

#endif
