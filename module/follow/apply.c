// SPDX-License-Identifier: GPL-2.0
/*
 * Makes the changes that have waited together. They are made in another order than the
 * kernel's, but all stay pending until the last is made, so no packet sees that.
 */

#include <linux/sched/mm.h>

#include "follow.h"
#include "kernel_fib.h"
#include "order.h"
#include "trie/walk.h"

/* For several changes at once, so that their cache misses overlap. */
static noinline void fetch_ahead(struct sfib_net *sn,
				 const struct sfib_routes *routes,
				 const struct sfib_fib_event *const *event,
				 u32 count)
{
	struct trie_prefix prefix[TRIE_PREFETCH_MAX];
	u8 family = event[0]->family;
	u32 i;

	for (i = 0; i < count; i++)
		prefix[i] = event[i]->prefix;
	trie_prefetch(&routes->fib[family].trie, prefix, count);
	if (family == SFIB_INET6)
		sfib_prefetch_nodes6(sn->net, routes->follower->kernel_table,
				     prefix, count);
}

static noinline int mirror_batch(struct sfib_net *sn, struct sfib_routes *routes,
				 struct sfib_order *order)
{
	const struct sfib_fib_event *event[TRIE_PREFETCH_MAX];
	struct sfib_follower *follower = routes->follower;
	u32 count, i;

	while ((count = sfib_order_next(order, event))) {
		if (count > 1)
			fetch_ahead(sn, routes, event, count);
		for (i = 0; i < count; i++) {
			int err = sfib_mirror(sn, routes, event[i]);

			if (err || sfib_backlog_is_lost(&follower->backlog))
				return err;
			sfib_routes_changed(sn, routes);
			sfib_take_break(sn, ++follower->changes);
		}
	}
	return 0;
}

/*
 * A shared nexthop is read again for one of its routes, which shows whether they all
 * may go on sharing it. Each change, and each release of the lock, invalidates the
 * walk, so it resumes by prefix.
 */
static noinline int reread_unannounced(struct sfib_net *sn,
				       struct sfib_routes *routes)
{
	struct sfib_fib *fib = &routes->fib[SFIB_INET6];
	struct sfib_fib_event event = { .family = SFIB_INET6 };
	struct sfib_nexthop *nh;
	size_t done = 0;
	struct walk walk;
	bool more;

	sfib_for_each_nexthop(nh, &fib->nexthops)
		nh->reread = false;
	for (more = walk_first_route(&walk, &fib->trie.onebit); more;) {
		int err;

		nh = sfib_nh_at(&fib->nexthops, walk.nh);
		if (nh->reread && !sfib_nh_changes_silently(nh)) {
			more = walk_next_route(&walk);
			continue;
		}
		event.prefix = walk.at;
		err = sfib_mirror(sn, routes, &event);
		if (err)
			return err;
		nh = sfib_fib_exact(fib, &event.prefix);
		if (nh)
			nh->reread = true;
		sfib_take_break(sn, ++done);
		more = walk_route_after(&walk, &fib->trie.onebit, &event.prefix);
	}
	return 0;
}

/* Make the changes that the worker has taken. */
int sfib_follower_apply(struct sfib_net *sn, struct sfib_follower *follower)
{
	struct mem_cgroup *old = set_active_memcg(follower->memcg);
	struct sfib_batch *batch = &follower->batch;
	struct sfib_routes *routes;
	struct sfib_order order;
	int family, err;

	lockdep_assert_held(&sfib_following(sn)->lock);
	sfib_order_begin(&order, batch);
	mutex_lock(&sn->lock);
	routes = sfib_table_routes(sn, follower->table);
	for (family = 0; family < SFIB_FAMILIES; family++)
		trie_begin_changes(&routes->fib[family].trie,
				   batch->of_family[family]);
	err = mirror_batch(sn, routes, &order);
	sfib_order_end(&order);
	/* Should an engine stay missing, the namespace's cleanup tries again. */
	for (family = 0; family < SFIB_FAMILIES; family++)
		trie_end_changes(&routes->fib[family].trie);
	if (!err && batch->links_changed) {
		err = reread_unannounced(sn, routes);
		sfib_routes_changed(sn, routes);
	}
	mutex_unlock(&sn->lock);
	set_active_memcg(old);
	return err;
}
