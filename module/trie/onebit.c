// SPDX-License-Identifier: GPL-2.0
/* The 1-bit trie: the table of record, and the simplest engine. */

#include "engine.h"
#include "walk.h"

int onebit_init(struct onebit *trie)
{
	struct pool *pool = pool_new();

	*trie = (struct onebit){};
	RCU_INIT_POINTER(trie->pool, pool);
	return pool ? 0 : -ENOMEM;
}

void onebit_destroy(struct onebit *trie)
{
	pool_free(onebit_pool(trie));
}

static s32 follow(const s32 *link)
{
	/* Pairs with the release in onebit_exchange(). */
	return smp_load_acquire(link);
}

/**
 * onebit_match() - find the longest route that covers a prefix
 * @trie: the trie
 * @prefix: what to cover; its length becomes that of the route
 *
 * Return: the route's next hop, or 0 if there is none.
 */
u32 onebit_match(const struct onebit *trie, struct trie_prefix *prefix)
{
	const struct pool *pool = rcu_dereference_raw(trie->pool);
	u32 best = READ_ONCE(trie->default_hop), best_len = 0, depth;
	s32 index = follow(&pool->root);

	for (depth = 0; index > 0 && depth < prefix->len; depth++) {
		const struct pool_node *node = pool_node(pool, index);
		u32 bit = key_bit(prefix->key, depth);
		u32 hop = trie_read(node->hop[bit]);

		if (hop) {
			best = hop;
			best_len = depth + 1;
		}
		index = follow(&node->child[bit]);
	}
	prefix->len = best_len;
	return best;
}

/* The next hop of exactly this prefix, or 0. */
u32 onebit_get(const struct onebit *trie, const struct trie_prefix *prefix)
{
	struct trie_prefix found = *prefix;
	u32 hop = onebit_match(trie, &found);

	return found.len == prefix->len ? hop : 0;
}

/**
 * onebit_exchange() - store a prefix's next hop
 * @trie: the trie
 * @prefix: the prefix
 * @hop: the next hop, or 0 for none; becomes the one that it replaced
 *
 * No node is freed until onebit_prune(), so calling again undoes the change
 * and cannot fail. A failure may leave nodes to prune, too.
 *
 * Return: 0, -ENOMEM or -E2BIG.
 */
int onebit_exchange(struct onebit *trie, const struct trie_prefix *prefix, u32 *hop)
{
	struct pool *pool = onebit_pool(trie);
	u32 *slot = &trie->default_hop, depth, old;
	s32 *link = &pool->root;

	for (depth = 0; depth < prefix->len; depth++) {
		u32 bit = key_bit(prefix->key, depth);
		struct pool_node *node;
		s32 index = *link;

		if (!index) {
			if (!*hop)
				return 0;
			index = pool_get(pool);
			if (index < 0)
				return index;
			/* Readers must find the node empty. */
			smp_store_release(link, index);
		}
		node = pool_node(pool, index);
		link = &node->child[bit];
		slot = &node->hop[bit];
	}

	old = *slot;
	/* Whoever sees the index must see what the caller made it stand for. */
	smp_store_release(slot, *hop);
	trie->routes += !!*hop - !!old;
	*hop = old;
	return 0;
}

/* The link to the first node on @prefix's path that leads to no route. */
static s32 *first_dead_link(const struct onebit *trie,
			    const struct trie_prefix *prefix, u32 *dead_depth)
{
	struct pool *pool = onebit_pool(trie);
	s32 *link = &pool->root, *dead = link;
	u32 depth;

	*dead_depth = 0;
	for (depth = 0; *link && depth < prefix->len; depth++) {
		struct pool_node *node = pool_node(pool, *link);
		u32 bit = key_bit(prefix->key, depth);

		link = &node->child[bit];
		if (node->hop[0] || node->hop[1] || node->child[!bit] ||
		    (*link && depth + 1 == prefix->len)) {
			dead = link;
			*dead_depth = depth + 1;
		}
	}
	return dead;
}

/* How many nodes of @prefix's path will survive onebit_prune(). */
u32 onebit_needed_depth(const struct onebit *trie, const struct trie_prefix *prefix)
{
	u32 depth;

	first_dead_link(trie, prefix, &depth);
	return depth;
}

/* Free nodes serve only this trie, so a mostly empty pool is replaced. */
static noinline void shrink(struct onebit *trie)
{
	struct pool *old = onebit_pool(trie);
	struct onebit copy;
	struct walk walk;

	if (onebit_init(&copy))
		return;
	walk_for_each_route(&walk, trie) {
		u32 hop = walk.hop;

		if (onebit_exchange(&copy, &walk.at, &hop)) {
			onebit_destroy(&copy);
			return;
		}
	}
	rcu_assign_pointer(trie->pool, onebit_pool(&copy));
	pool_retire(old);
}

/* Free the nodes on @prefix's path that lead to no route. */
void onebit_prune(struct onebit *trie, const struct trie_prefix *prefix)
{
	struct pool *pool = onebit_pool(trie);
	u32 depth;
	s32 *link = first_dead_link(trie, prefix, &depth);
	s32 index = *link;

	if (depth == prefix->len || !index)
		return;

	WRITE_ONCE(*link, 0);
	for (; index; depth++) {
		struct pool_node *node = pool_node(pool, index);
		s32 next = node->child[key_bit(prefix->key, depth)];

		pool_put(pool, index);
		index = next;
	}
	if (pool->fresh > 2 * pool->live + POOL_CHUNK_NODES)
		shrink(trie);
}

static int onebit_build(struct trie *trie, const struct trie_plan *plan)
{
	struct arena *arena;
	int err;

	if (plan->count)
		return -EINVAL;
	err = arena_new(&arena, &onebit_engine, 0);
	if (!err)
		trie_publish(trie, arena);
	return err;
}

static u32 onebit_lookup(const struct trie *trie, const struct arena *arena,
			 struct trie_key key)
{
	struct trie_prefix host = { key, trie->width };

	return onebit_match(&trie->record, &host);
}

static void onebit_measure(const struct trie *trie, struct trie_stats *stats)
{
	stats->units = 2 * onebit_pool(&trie->record)->live;
	stats->bytes = stats->units * TRIE_UNIT_BYTES;
	stats->levels = walk_count_nodes(&trie->record, NULL);
}

const struct trie_engine onebit_engine = {
	.build = onebit_build,
	.lookup = onebit_lookup,
	.measure = onebit_measure,
};
