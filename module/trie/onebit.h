/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_ONEBIT_H
#define _STRIDEFIB_ONEBIT_H

#include "key.h"
#include "pool.h"

/**
 * struct onebit - the 1-bit trie
 * @pool: its nodes. One at depth d has a slot for each prefix of d + 1 bits
 * @is_expanded: every node is stored, as in the textbook, and none is part of a run
 * @default_nh: the one route that this leaves no slot
 * @routes: how many there are
 * @changes: how many have been finished; see onebit_read_retry()
 * @last: the prefix last sought by the writer, cut to the nodes that exist
 * @path: the nodes on the way there. A change seeks its prefix several times,
 *	and a load seeks neighbours, so each search begins with these
 * @lock: what the writer holds; see trie_set_lock()
 */
struct onebit {
	struct pool __rcu *pool;
	bool is_expanded;
	u32 default_nh;
	u32 routes;
	u32 changes;
	struct trie_prefix last;
	s32 path[KEY_BITS];
	struct trie_lock lock;
};

int onebit_init(struct onebit *trie);
void onebit_set_lock(struct onebit *trie, struct trie_lock lock);
void onebit_destroy(struct onebit *trie);

/* For readers under RCU, and for the writer. */
u32 onebit_match(const struct onebit *trie, struct trie_prefix *prefix);

/* For the writer alone. */
u32 onebit_get(struct onebit *trie, const struct trie_prefix *prefix);
int onebit_exchange(struct onebit *trie, const struct trie_prefix *prefix,
		    u32 *nh);
u32 onebit_needed_depth(struct onebit *trie, const struct trie_prefix *prefix);
void onebit_prune(struct onebit *trie, const struct trie_prefix *prefix);
void onebit_shrink(struct onebit *trie);
int onebit_set_expanded(struct onebit *trie, bool is_expanded);

static inline u32 onebit_read_begin(const struct onebit *trie)
{
	/* Pairs with the first barrier in onebit_end_change(). */
	return smp_load_acquire(&trie->changes);
}

/*
 * A lookup that keeps the best route so far reads several slots. One change stores
 * only one of those. But across two, it could keep a route that the first deleted
 * and miss a longer one that the second did: an answer that was never right.
 * So it starts again if a change has ended. It never waits for one to end.
 */
static inline bool onebit_read_retry(const struct onebit *trie, u32 changes)
{
	/* Pairs with the second barrier in onebit_end_change(). */
	smp_rmb();
	return unlikely(READ_ONCE(trie->changes) != changes);
}

/* The engine has the change too. */
static inline void onebit_end_change(struct onebit *trie)
{
	/* Whoever sees the count sees all of this change. */
	smp_store_release(&trie->changes, trie->changes + 1);
	/* Whoever sees any of the next sees the count. */
	smp_wmb();
}

static inline struct pool *onebit_pool(const struct onebit *trie)
{
	return rcu_dereference_protected(trie->pool,
					 trie_lock_is_held(&trie->lock));
}

/**
 * onebit_find_path() - find the nodes on the way to a prefix's slot
 * @trie: the trie
 * @prefix: the prefix
 * @path: receives them; the one at depth d has the slot of length d + 1
 *
 * Return: how many there are, which is the prefix's length if it has a slot.
 */
static inline u32 onebit_find_path(const struct onebit *trie,
				   const struct trie_prefix *prefix, s32 *path)
{
	u32 depth = min(key_common(trie->last.key, prefix->key) + 1,
			min(trie->last.len, prefix->len));
	const struct pool *pool = onebit_pool(trie);
	s32 index = pool->root;

	if (path != trie->path)
		memcpy(path, trie->path, depth * sizeof(*path));
	if (depth)
		index = path[--depth];
	for (; index && depth < prefix->len; depth++) {
		const struct pool_node *node = pool_node(pool, index);

		/* A load lays nodes out in preorder, so the path tends to go on there. */
		__builtin_prefetch(node + 4);
		__builtin_prefetch(node + 8);
		if (unlikely(index & POOL_RUN) && node->end <= prefix->len &&
		    pool_run_has(node, key_half(prefix->key, depth))) {
			memset32((u32 *)path + depth, index, node->end - depth);
			depth = node->end - 1;
		}
		path[depth] = index;
		index = pool_child(pool, index, depth,
				   key_bit(prefix->key, depth));
	}
	return depth;
}

#endif
