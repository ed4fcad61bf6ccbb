/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_POOL_H
#define _STRIDEFIB_POOL_H

#include <trie_env.h>

#define POOL_CHUNK_NODES 64
#define POOL_MAX_NODES (1U << 28)

/* In a link: it leads to a run. */
#define POOL_RUN (1 << 30)

/*
 * A node of the 1-bit trie. Its links are indexes, which halves its size. A
 * link that is not positive is absent: free nodes are chained by negative
 * indexes, which leaves them empty to a reader that is still inside.
 *
 * A run stands for a chain of nodes that have one child and no route. It lies in
 * one half of the key, has that half's @bits, and leads to the node at depth @end.
 * It does not say where it begins, so it stays as it is when a node is put above it.
 */
struct pool_node {
	union {
		struct {
			s32 child[2];
			u32 nh[2];
		};
		struct {
			s32 next;
			u32 end;
			u64 bits;
		};
	};
};

struct pool_directory {
	struct rcu_head rcu;
	u32 capacity;
	struct pool_node *chunk[];
};

/**
 * struct pool - nodes that keep their index while the pool grows
 * @directory: where the chunks are
 * @root: the first node of the trie, or 0
 * @live: nodes in use
 * @fresh: the lowest index never used
 * @shrink_at: after a copy has failed, the next waits until so few are in use; or 0
 * @retired: list of nodes given back
 * @waiting: list of nodes that are free once grace period @cookie has ended
 * @free: list of nodes that no reader can see
 * @cookie: see @waiting
 * @rcu: for freeing the whole pool
 * @lock: what the writer holds
 */
struct pool {
	struct pool_directory __rcu *directory;
	s32 root;
	u32 live, fresh, shrink_at;
	s32 retired, waiting, free;
	unsigned long cookie;
	struct rcu_head rcu;
	struct trie_lock lock;
};

struct pool *pool_new(void);
void pool_destroy(struct pool *pool);
void pool_retire(struct pool *pool);
s32 pool_get(struct pool *pool);
void pool_put(struct pool *pool, s32 link);
size_t pool_memory(const struct pool *pool);

/* Readers acquire @link first, so that the directory they see holds it. */
static inline struct pool_node *pool_node(const struct pool *pool, s32 link)
{
	const struct pool_directory *dir =
		rcu_dereference_check(pool->directory,
				      trie_lock_is_held(&pool->lock));
	u32 index = link & ~POOL_RUN;

	return dir->chunk[index / POOL_CHUNK_NODES] + index % POOL_CHUNK_NODES;
}

/* True if a key that has this @half goes through the whole run. */
static inline bool pool_run_has(const struct pool_node *run, u64 half)
{
	return !((half ^ run->bits) >> (-run->end & 63));
}

/* These two show the writer the node at @depth, whether it is stored or is part of a run. */
static inline s32 pool_child(const struct pool *pool, s32 link, u32 depth, u32 bit)
{
	const struct pool_node *node = pool_node(pool, link);

	if (likely(!(link & POOL_RUN)))
		return node->child[bit];
	if ((node->bits >> (~depth & 63) & 1) != bit)
		return 0;
	return depth + 1 == node->end ? node->next : link;
}

static inline u32 pool_nh(const struct pool *pool, s32 link, u32 bit)
{
	return likely(!(link & POOL_RUN)) ? pool_node(pool, link)->nh[bit] : 0;
}

#endif
