// SPDX-License-Identifier: GPL-2.0
/* The 1-bit trie: the routes themselves. */

#include "engine.h"
#include "walk.h"

int onebit_init(struct onebit *trie)
{
	struct pool *pool = pool_new();

	*trie = (struct onebit){};
	RCU_INIT_POINTER(trie->pool, pool);
	return pool ? 0 : -ENOMEM;
}

void onebit_set_lock(struct onebit *trie, struct trie_lock lock)
{
	trie->lock = lock;
	onebit_pool(trie)->lock = lock;
}

void onebit_destroy(struct onebit *trie)
{
	pool_destroy(onebit_pool(trie));
}

static s32 follow(const s32 *link)
{
	/* Pairs with the release in onebit_exchange(). */
	return smp_load_acquire(link);
}

static u32 match_once(const struct onebit *trie, struct trie_prefix *prefix)
{
	const struct pool *pool =
		rcu_dereference_check(trie->pool, trie_lock_is_held(&trie->lock));
	u32 best = READ_ONCE(trie->default_nh), best_len = 0, depth;
	s32 index = follow(&pool->root);

	for (depth = 0; index > 0 && depth < prefix->len; depth++) {
		const struct pool_node *node = pool_node(pool, index);
		u32 bit = key_bit(prefix->key, depth);
		u32 nh = trie_read(node->nh[bit]);

		if (nh) {
			best = nh;
			best_len = depth + 1;
		}
		index = follow(&node->child[bit]);
	}
	prefix->len = best_len;
	return best;
}

/**
 * onebit_match() - longest-prefix match: the route that covers a prefix
 * @trie: the trie
 * @prefix: what to cover; its length becomes that of the route
 *
 * Return: the route's nexthop, or 0 if there is none.
 */
u32 onebit_match(const struct onebit *trie, struct trie_prefix *prefix)
{
	u32 len = prefix->len, changes, nh;

	do {
		changes = onebit_read_begin(trie);
		prefix->len = len;
		nh = match_once(trie, prefix);
	} while (onebit_read_retry(trie, changes));
	return nh;
}

static u32 seek(struct onebit *trie, const struct trie_prefix *prefix)
{
	trie->last.len = onebit_find_path(trie, prefix, trie->path);
	trie->last.key = prefix->key;
	return trie->last.len;
}

/* These two are the slot of length @len on the path last sought. */
static s32 *link_at(struct onebit *trie, u32 len)
{
	struct pool *pool = onebit_pool(trie);

	if (!len)
		return &pool->root;
	return &pool_node(pool, trie->path[len - 1])
			->child[key_bit(trie->last.key, len - 1)];
}

static u32 *nh_at(struct onebit *trie, u32 len)
{
	if (!len)
		return &trie->default_nh;
	return &pool_node(onebit_pool(trie), trie->path[len - 1])
			->nh[key_bit(trie->last.key, len - 1)];
}

/* The nexthop of exactly this prefix, or 0. */
u32 onebit_get(struct onebit *trie, const struct trie_prefix *prefix)
{
	return seek(trie, prefix) == prefix->len ? *nh_at(trie, prefix->len) : 0;
}

/**
 * onebit_exchange() - store a prefix's nexthop
 * @trie: the trie
 * @prefix: the prefix
 * @nh: the nexthop, or 0 for none; becomes the one that it replaced
 *
 * No node is freed until onebit_prune(), so calling again undoes the change
 * and cannot fail. A failure may leave nodes to prune, too.
 *
 * Return: 0, -ENOMEM or -E2BIG.
 */
int onebit_exchange(struct onebit *trie, const struct trie_prefix *prefix, u32 *nh)
{
	u32 *slot, old;

	if (seek(trie, prefix) < prefix->len && !*nh)
		return 0;
	if (unlikely(trie->routes == TRIE_MAX_ROUTES) && *nh &&
	    !onebit_get(trie, prefix))
		return -E2BIG;
	while (trie->last.len < prefix->len) {
		s32 index = pool_get(onebit_pool(trie));

		if (index < 0)
			return index;
		/* Readers must find the node empty. */
		smp_store_release(link_at(trie, trie->last.len), index);
		trie->path[trie->last.len++] = index;
	}

	slot = nh_at(trie, prefix->len);
	old = *slot;
	/* Whoever sees the index must see what the caller made it stand for. */
	smp_store_release(slot, *nh);
	trie->routes += !!*nh - !!old;
	*nh = old;
	return 0;
}

/* How many nodes of @prefix's path will survive onebit_prune(). */
u32 onebit_needed_depth(struct onebit *trie, const struct trie_prefix *prefix)
{
	u32 depth = seek(trie, prefix);

	if (*link_at(trie, depth))
		return depth;
	for (; depth; depth--) {
		const struct pool_node *node = pool_node(onebit_pool(trie),
							 trie->path[depth - 1]);

		if (node->nh[0] || node->nh[1] ||
		    node->child[!key_bit(prefix->key, depth - 1)])
			break;
	}
	return depth;
}

/* Free nodes serve only this trie, so a mostly empty pool is replaced. */
static noinline void shrink(struct onebit *trie)
{
	struct pool *old = onebit_pool(trie);
	struct onebit *copy = trie_alloc(sizeof(*copy));
	struct walk walk;
	int err = 0;

	/* Should it fail, each later delete must not copy the trie in vain too. */
	old->shrink_at = old->live / 2;
	if (!copy || onebit_init(copy)) {
		trie_free(copy);
		return;
	}
	walk_for_each_route(&walk, trie) {
		u32 nh = walk.nh;

		err = onebit_exchange(copy, &walk.at, &nh);
		if (err)
			break;
	}
	if (err) {
		onebit_destroy(copy);
	} else {
		onebit_set_lock(copy, trie->lock);
		rcu_assign_pointer(trie->pool, onebit_pool(copy));
		trie->last.len = 0;
		pool_retire(old);
	}
	trie_free(copy);
}

/* Free the nodes on @prefix's path that lead to no route. */
void onebit_prune(struct onebit *trie, const struct trie_prefix *prefix)
{
	u32 needed = onebit_needed_depth(trie, prefix);
	struct pool *pool = onebit_pool(trie);

	if (needed == trie->last.len)
		return;
	WRITE_ONCE(*link_at(trie, needed), 0);
	while (trie->last.len > needed)
		pool_put(pool, trie->path[--trie->last.len]);
	if (pool->fresh > 2 * pool->live + POOL_CHUNK_NODES &&
	    (!pool->shrink_at || pool->live <= pool->shrink_at))
		shrink(trie);
}
