// SPDX-License-Identifier: GPL-2.0
/* The 1-bit trie: the routes themselves. */

#include "engine.h"
#include "walk.h"

/* A shorter chain is left as it is, since the next route of a load would often split it. */
#define SHORTEST_RUN 4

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
	u32 best = READ_ONCE(trie->default_nh), best_len = 0, depth = 0;
	s32 link = follow(&pool->root);

	while (link > 0 && depth < prefix->len) {
		const struct pool_node *node = pool_node(pool, link);
		u32 bit, nh;

		if (link & POOL_RUN) {
			if (!pool_run_has(node, key_half(prefix->key, depth)))
				break;
			depth = node->end;
			link = follow(&node->next);
			continue;
		}
		bit = key_bit(prefix->key, depth++);
		nh = trie_read(node->nh[bit]);
		if (nh) {
			best = nh;
			best_len = depth;
		}
		link = follow(&node->child[bit]);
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
	/* Each step of a change seeks the same prefix. */
	if (trie->last.len == prefix->len &&
	    key_equal(trie->last.key, prefix->key))
		return prefix->len;
	trie->last.len = onebit_find_path(trie, prefix, trie->path);
	trie->last.key = prefix->key;
	return trie->last.len;
}

/* These two are the slot of length @len on the path last sought, which is not inside a run. */
static s32 *link_at(struct onebit *trie, u32 len)
{
	struct pool *pool = onebit_pool(trie);
	struct pool_node *node;

	if (!len)
		return &pool->root;
	node = pool_node(pool, trie->path[len - 1]);
	return trie->path[len - 1] & POOL_RUN ?
		       &node->next :
		       &node->child[key_bit(trie->last.key, len - 1)];
}

static u32 *nh_at(struct onebit *trie, u32 len)
{
	if (!len)
		return &trie->default_nh;
	return &pool_node(onebit_pool(trie), trie->path[len - 1])
			->nh[key_bit(trie->last.key, len - 1)];
}

static bool ends_in_run(const struct onebit *trie)
{
	return trie->last.len && trie->path[trie->last.len - 1] & POOL_RUN;
}

/* The nexthop of exactly this prefix, or 0. */
u32 onebit_get(struct onebit *trie, const struct trie_prefix *prefix)
{
	return seek(trie, prefix) == prefix->len && !ends_in_run(trie) ?
		       *nh_at(trie, prefix->len) :
		       0;
}

/* Returns the link to a run along the path last sought, or a negative error. */
static s32 new_run(struct onebit *trie, u32 end, s32 next)
{
	s32 link = pool_get(onebit_pool(trie));

	if (link < 0)
		return link;
	*pool_node(onebit_pool(trie), link) = (struct pool_node){
		.next = next, .end = end, .bits = key_half(trie->last.key, end - 1)
	};
	return link | POOL_RUN;
}

/* Put @link on the path, as the nodes from depth @from up to @end. */
static void publish(struct onebit *trie, u32 from, u32 end, s32 link)
{
	/* Readers must find it whole. */
	smp_store_release(link_at(trie, from), link);
	if (end == from + 1)
		trie->path[from] = link;
	else
		memset32((u32 *)trie->path + from, link, end - from);
	trie->last.len = end;
}

/* Store the last node of the path, which is part of a run. No answer changes. */
static int split_run(struct onebit *trie)
{
	u32 depth = trie->last.len - 1, from = depth, bit;
	struct pool *pool = onebit_pool(trie);
	s32 run = trie->path[depth], node = pool_get(pool), above = node;

	if (node < 0)
		return node;
	for (bit = 0; bit < 2; bit++)
		pool_node(pool, node)->child[bit] = pool_child(pool, run, depth,
							       bit);
	while (from && trie->path[from - 1] == run)
		from--;
	if (from < depth)
		above = new_run(trie, depth, node);
	if (above < 0) {
		pool_put(pool, node);
		return above;
	}
	publish(trie, from, depth, above);
	trie->path[trie->last.len++] = node;
	if (pool_node(pool, run)->end == depth + 1) {
		onebit_end_change(trie); /* a reader that is inside begins again */
		pool_put(pool, run);
	}
	return 0;
}

/* Give the path its next node or run, on the way to a slot of length @len. */
static int extend(struct onebit *trie, u32 len)
{
	u32 depth = trie->last.len, end = min(len - 1, (depth | 63) + 1);
	bool is_run = !trie->is_expanded && end - depth >= SHORTEST_RUN;
	s32 link = is_run ? new_run(trie, end, 0) : pool_get(onebit_pool(trie));

	if (link > 0)
		publish(trie, depth, is_run ? end : depth + 1, link);
	return min(link, 0);
}

/**
 * onebit_exchange() - store a prefix's nexthop
 * @trie: the trie
 * @prefix: the prefix
 * @nh: the nexthop, or 0 for none; becomes the one that it replaced
 *
 * The slot stays until onebit_prune(), so calling again undoes the change
 * and cannot fail. A failure may leave nodes to prune, too.
 *
 * Return: 0, -ENOMEM or -E2BIG.
 */
int onebit_exchange(struct onebit *trie, const struct trie_prefix *prefix, u32 *nh)
{
	u32 *slot, old;
	int err = 0;

	if ((seek(trie, prefix) < prefix->len || ends_in_run(trie)) && !*nh)
		return 0;
	if (unlikely(trie->routes == TRIE_MAX_ROUTES) && *nh &&
	    !onebit_get(trie, prefix))
		return -E2BIG;
	if (ends_in_run(trie))
		err = split_run(trie);
	while (!err && trie->last.len < prefix->len)
		err = extend(trie, prefix->len);
	if (err)
		return err;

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
	const struct pool *pool = onebit_pool(trie);
	u32 depth = seek(trie, prefix), end = depth;

	for (; depth; depth--) {
		u32 bit = key_bit(prefix->key, depth - 1);
		s32 link = trie->path[depth - 1];

		if (pool_nh(pool, link, 0) || pool_nh(pool, link, 1) ||
		    pool_child(pool, link, depth - 1, !bit) ||
		    (depth == end && pool_child(pool, link, depth - 1, bit)))
			break;
	}
	return depth;
}

/* Move the routes to a new pool. */
static noinline int repack(struct onebit *trie, bool is_expanded)
{
	struct onebit *copy = trie_alloc(sizeof(*copy));
	struct pool *old = onebit_pool(trie);
	struct walk walk;
	int err = 0;

	if (!copy || onebit_init(copy)) {
		trie_free(copy);
		return -ENOMEM;
	}
	copy->is_expanded = is_expanded;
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
		trie->is_expanded = is_expanded;
		trie->last.len = 0;
		pool_retire(old);
	}
	trie_free(copy);
	return err;
}

/* Returns 0, -ENOMEM or -E2BIG. */
int onebit_set_expanded(struct onebit *trie, bool is_expanded)
{
	return trie->is_expanded == is_expanded ? 0 : repack(trie, is_expanded);
}

/* Put @link, which may be 0, in place of the path's nodes from depth @from on. */
static void replace_tail(struct onebit *trie, u32 from, s32 link)
{
	u32 depth = trie->last.len;

	publish(trie, from, from, link);
	onebit_end_change(trie); /* a reader that is inside begins again */
	while (depth-- > from)
		if (depth == from || trie->path[depth] != trie->path[depth - 1])
			pool_put(onebit_pool(trie), trie->path[depth]);
}

static bool is_one_way(const struct pool *pool, s32 link)
{
	const struct pool_node *node = pool_node(pool, link);

	return link & POOL_RUN || (!node->nh[0] && !node->nh[1] &&
				   !node->child[0] != !node->child[1]);
}

/* Make one run of the chain that has the path's last node, if there is memory for that. */
static void join_run(struct onebit *trie)
{
	const struct pool *pool = onebit_pool(trie);
	struct trie_prefix *last = &trie->last;
	u32 from = last->len - 1;
	s32 link = trie->path[from];

	if (!is_one_way(pool, link))
		return;
	last->len = from;
	while (from % 64 && is_one_way(pool, trie->path[from - 1]))
		from--;
	do {
		u32 depth = last->len++, bit = !pool_child(pool, link, depth, 0);

		last->key = key_xor(key_first(last->key, depth), depth, bit << 31);
		trie->path[depth] = link;
		link = pool_child(pool, link, depth, bit);
	} while (last->len % 64 && is_one_way(pool, link));

	if (last->len - from < SHORTEST_RUN ||
	    trie->path[from] == trie->path[last->len - 1])
		return;
	link = new_run(trie, last->len, link);
	if (link > 0)
		replace_tail(trie, from, link);
}

/* Free the nodes on @prefix's path that lead to no route. */
void onebit_prune(struct onebit *trie, const struct trie_prefix *prefix)
{
	u32 needed = onebit_needed_depth(trie, prefix);

	if (needed < trie->last.len)
		replace_tail(trie, needed, 0);
}

/* Give memory back, after onebit_prune(). No answer changes. */
void onebit_shrink(struct onebit *trie)
{
	struct pool *pool = onebit_pool(trie);

	if (trie->last.len && !trie->is_expanded)
		join_run(trie);
	/* Free nodes serve only this trie, so a mostly empty pool is replaced. */
	if (pool->fresh > 2 * pool->live + POOL_CHUNK_NODES &&
	    (!pool->shrink_at || pool->live <= pool->shrink_at)) {
		/* Should it fail, each later delete must not copy the trie in vain too. */
		pool->shrink_at = pool->live / 2;
		repack(trie, trie->is_expanded);
	}
}
