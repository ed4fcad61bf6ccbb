// SPDX-License-Identifier: GPL-2.0
/*
 * Makes the changes that have waited together. A change costs little but its cache
 * misses, so they are made in the order of their prefixes, and several are fetched for
 * at once. All stay pending until the last is made, so no packet sees that order.
 */

#include <linux/list_sort.h>
#include <linux/sched/mm.h>

#include "follow.h"
#include "kernel_fib.h"
#include "trie/walk.h"

/* Past so many changes, building the engine anew is quicker than changing it. */
#define CHANGES_IN_PLACE(routes) (4096 + (routes) / 16)

static const struct sfib_fib_event *event_of(const struct list_head *list)
{
	return &list_entry(list, struct sfib_queued, list)->event;
}

static int compare(const struct list_head *one, const struct list_head *other)
{
	const struct sfib_fib_event *a = event_of(one), *b = event_of(other);

	if (a->family != b->family)
		return a->family - b->family;
	if (key_equal(a->prefix.key, b->prefix.key))
		return a->prefix.len - b->prefix.len;
	return key_less(a->prefix.key, b->prefix.key) ? -1 : 1;
}

/* Half a million changes may wait. */
static int compare_and_yield(void *unused, const struct list_head *one,
			     const struct list_head *other)
{
	cond_resched();
	return compare(one, other);
}

/* For the changes from @at on that are of its family. Returns the first after them. */
static noinline const struct list_head *fetch_ahead(struct sfib_net *sn,
						    const struct sfib_routes *routes,
						    const struct list_head *at,
						    const struct list_head *end)
{
	struct trie_prefix prefix[TRIE_PREFETCH_MAX];
	u8 family = event_of(at)->family;
	u32 count = 0;

	for (; at != end && count < ARRAY_SIZE(prefix) &&
	       event_of(at)->family == family;
	     at = at->next)
		prefix[count++] = event_of(at)->prefix;
	if (count == 1)
		return at;
	trie_prefetch(&routes->fib[family].trie, prefix, count);
	if (family == SFIB_INET6)
		sfib_prefetch_nodes6(sn->net, routes->follower->kernel_table,
				     prefix, count);
	return at;
}

/* Returns a bit for each family whose engine is to be restored. */
static u32 suspend_engines(struct sfib_routes *routes,
			   const struct sfib_batch *batch)
{
	u32 count[SFIB_FAMILIES] = {}, suspended = 0;
	const struct list_head *at;
	int family;

	list_for_each(at, &batch->queue) count[event_of(at)->family]++;
	for (family = 0; family < SFIB_FAMILIES; family++) {
		struct trie *trie = &routes->fib[family].trie;

		if (count[family] > CHANGES_IN_PLACE(trie->onebit.routes)) {
			trie_suspend(trie);
			suspended |= BIT(family);
		}
	}
	return suspended;
}

static int mirror_batch(struct sfib_net *sn, struct sfib_routes *routes)
{
	struct sfib_follower *follower = routes->follower;
	const struct list_head *end = &follower->batch.queue,
			       *fetched = end->next, *at;
	int err;

	list_for_each(at, end)
	{
		if (at == fetched)
			fetched = fetch_ahead(sn, routes, at, end);
		/* The sort keeps the changes of one prefix in order, and the last one counts. */
		if (at->next == end || compare(at, at->next)) {
			err = sfib_mirror(sn, routes, event_of(at));
			if (err || sfib_backlog_is_lost(&follower->backlog))
				return err;
			sfib_routes_changed(sn, routes);
		}
		sfib_take_break(sn, ++follower->changes);
	}
	return 0;
}

/*
 * A shared nexthop is read again for one of its routes, which shows whether they
 * all may go on sharing it. Only we change them, but each change or break ends a walk.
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
		u32 index;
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
		index = onebit_get(&fib->trie.onebit, &event.prefix);
		if (index)
			sfib_nh_at(&fib->nexthops, index)->reread = true;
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
	u32 suspended;
	int family, err;

	list_sort(NULL, &batch->queue, compare_and_yield);
	mutex_lock(&sn->lock);
	routes = sfib_table_routes(sn, follower->table);
	suspended = suspend_engines(routes, batch);
	err = mirror_batch(sn, routes);
	/* Should that fail, the namespace's cleanup tries again. */
	for (family = 0; !err && family < SFIB_FAMILIES; family++)
		if (suspended & BIT(family))
			trie_restore(&routes->fib[family].trie);
	if (!err && batch->links_changed) {
		err = reread_unannounced(sn, routes);
		sfib_routes_changed(sn, routes);
	}
	mutex_unlock(&sn->lock);
	set_active_memcg(old);
	return err;
}
