// SPDX-License-Identifier: GPL-2.0
/*
 * Makes the changes that have waited together. They are made in another order than the
 * kernel's, but all stay pending until the last is made, so no packet sees that.
 */

#include <linux/sched/mm.h>

#include "apply.h"
#include "mirror.h"
#include "order.h"

#define CHANGES_PER_BREAK 256

/* Lets others take the namespace's lock now and then. Returns true if it did. */
bool sfib_take_break(struct sfib_net *sn, size_t done)
{
	if (done % CHANGES_PER_BREAK)
		return false;
	mutex_unlock(&sn->lock);
	cond_resched();
	mutex_lock(&sn->lock);
	return true;
}

/* The kernel may put the exception on any of them, as its lookup may name a device. */
static int mirror_covering(struct sfib_net *sn, struct sfib_routes *routes,
			   struct sfib_fib_event event)
{
	const struct onebit *onebit = &routes->fib[SFIB_INET6].trie.onebit;
	int err = 0;

	while (!err && event.prefix.len--) {
		if (!onebit_match(onebit, &event.prefix))
			break;
		event.prefix.key = key_first(event.prefix.key, event.prefix.len);
		err = sfib_mirror(sn, routes, &event);
	}
	return err;
}

static int mirror_event(struct sfib_net *sn, struct sfib_routes *routes,
			const struct sfib_fib_event *event)
{
	const struct sfib_fib *fib = &routes->fib[event->family];
	int err = sfib_mirror(sn, routes, event);

	if (!err && event->is_icmp6)
		err = mirror_covering(sn, routes, *event);
	if (err)
		sfib_shortage_note(&routes->follower->shortage[event->family],
				   fib, fib->trie.onebit.routes, err,
				   get_jiffies_64());
	return err;
}

static int mirror_batch(struct sfib_net *sn, struct sfib_routes *routes,
			struct sfib_order *order)
{
	struct sfib_follower *follower = routes->follower;
	const struct sfib_fib_event *event;

	while ((event = sfib_order_next(order))) {
		int err = mirror_event(sn, routes, event);

		if (err || sfib_backlog_is_lost(&follower->backlog))
			return err;
		sfib_routes_changed(sn, routes);
		sfib_take_break(sn, ++follower->changes);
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

	lockdep_assert_held(&sn->followers->lock);
	sfib_order_begin(&order, batch);
	mutex_lock(&sn->lock);
	routes = sfib_table_followed(sn, follower->table);
	for (family = 0; family < SFIB_FAMILIES; family++)
		if (!routes->fib[family].is_missing)
			trie_begin_changes(&routes->fib[family].trie,
					   batch->of_family[family]);
	err = mirror_batch(sn, routes, &order);
	sfib_order_end(&order);
	/* Should an engine stay missing, the namespace's cleanup tries again. */
	for (family = 0; family < SFIB_FAMILIES; family++)
		trie_end_changes(&routes->fib[family].trie);
	mutex_unlock(&sn->lock);
	set_active_memcg(old);
	return err;
}
