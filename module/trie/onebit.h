/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_ONEBIT_H
#define _STRIDEFIB_ONEBIT_H

#include "key.h"
#include "pool.h"

/*
 * The 1-bit trie. A node at depth d has two slots, one for each prefix of
 * d + 1 bits, which leaves the default route no slot but the one here.
 */
struct onebit {
	struct pool __rcu *pool;
	u32 default_hop;
	u32 routes;
};

int onebit_init(struct onebit *trie);
void onebit_destroy(struct onebit *trie);

/* For readers under RCU, and for the writer. */
u32 onebit_match(const struct onebit *trie, struct trie_prefix *prefix);

/* For the writer alone. */
u32 onebit_get(const struct onebit *trie, const struct trie_prefix *prefix);
int onebit_exchange(struct onebit *trie, const struct trie_prefix *prefix,
		    u32 *hop);
u32 onebit_needed_depth(const struct onebit *trie,
			const struct trie_prefix *prefix);
void onebit_prune(struct onebit *trie, const struct trie_prefix *prefix);

static inline struct pool *onebit_pool(const struct onebit *trie)
{
	return rcu_dereference_protected(trie->pool, true);
}

#endif
