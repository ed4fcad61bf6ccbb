// SPDX-License-Identifier: GPL-2.0
/* Brings a follower's routes up to date: change by change, or all at once. */

#include <net/ip_fib.h>

#include "follow.h"
#include "notifier.h"
#include "trie/refit.h"
#include "trie/walk.h"

/* Between chances for others to take the namespace's lock. */
#define ROUTES_PER_BREAK 256
#define FIRST_ROOM 1024

/* @count goes on past @room, to tell how much is needed. */
struct snapshot {
	struct notifier_block listener;
	u32 kernel_table;
	struct sfib_fib_event *event;
	size_t count, room;
};

static void take_break(struct sfib_net *sn, size_t done)
{
	if (done % ROUTES_PER_BREAK)
		return;
	mutex_unlock(&sn->lock);
	cond_resched();
	mutex_lock(&sn->lock);
}

static int note_route(struct notifier_block *nb, unsigned long type, void *info)
{
	struct snapshot *snapshot = container_of(nb, struct snapshot, listener);
	struct sfib_fib_event event;

	if (sfib_fib_event_read(&event, type, info) != snapshot->kernel_table)
		return NOTIFY_DONE;
	if (snapshot->count < snapshot->room) {
		snapshot->event[snapshot->count] = event;
		if (event.info)
			fib_info_hold(event.info);
	}
	snapshot->count++;
	return NOTIFY_DONE;
}

static void drop_snapshot(struct snapshot *snapshot)
{
	size_t i;

	for (i = 0; i < min(snapshot->count, snapshot->room); i++) {
		if (snapshot->event[i].info)
			fib_info_put(snapshot->event[i].info);
		cond_resched();
	}
	kvfree(snapshot->event);
}

/* On success, the backlog has every change since. Either way, drop it later. */
static int take_snapshot(struct sfib_net *sn, struct sfib_follower *follower,
			 struct snapshot *snapshot)
{
	int err;

	do {
		size_t room = snapshot->count + snapshot->count / 8 + FIRST_ROOM;

		drop_snapshot(snapshot);
		snapshot->count = 0;
		snapshot->room = room;
		snapshot->event = kvmalloc_array(room, sizeof(*snapshot->event),
						 SFIB_GFP);
		if (!snapshot->event)
			return -ENOMEM;

		/* Replaying a change that the snapshot has does no harm. */
		sfib_backlog_resume(&follower->backlog);
		err = sfib_notifier_replay(sn, &snapshot->listener);
	} while (!err && snapshot->count > snapshot->room);
	return err;
}

static int fill(struct sfib_net *sn, struct sfib_follower *follower,
		const struct snapshot *snapshot)
{
	struct sfib_routes *routes = sfib_routes_new();
	int err = 0, family;
	size_t i;

	if (!routes)
		return -ENOMEM;
	routes->follower = follower;

	mutex_lock(&sn->lock);
	follower->building = routes;
	list_add(&routes->draft, &sn->drafts);
	for (i = 0; !err && i < snapshot->count; take_break(sn, ++i))
		err = sfib_mirror(sn, routes, &snapshot->event[i]);
	mutex_unlock(&sn->lock);

	for (family = 0; !err && family < SFIB_FAMILIES; family++)
		err = trie_refit(&routes->fib[family].trie,
				 &(struct trie_sketch){ follower->plan[family] });
	return err;
}

/* Leaves the routes in @follower->building; after a failure, some or none. */
int sfib_follower_read_all(struct sfib_net *sn, struct sfib_follower *follower)
{
	struct snapshot snapshot = { .listener.notifier_call = note_route,
				     .kernel_table = follower->kernel_table };
	int err = take_snapshot(sn, follower, &snapshot) ?:
			  fill(sn, follower, &snapshot);

	drop_snapshot(&snapshot);
	return err;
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
		take_break(sn, ++done);
		more = walk_route_after(&walk, &fib->trie.onebit, &event.prefix);
	}
	return 0;
}

int sfib_follower_apply(struct sfib_net *sn, struct sfib_follower *follower,
			const struct sfib_batch *batch)
{
	const struct sfib_queued *queued;
	struct sfib_routes *routes;
	int err = 0;

	if (!batch->count && !batch->links_changed)
		return 0;
	/* We hear of a link before IPv6 has acted on it, under the same RTNL. */
	if (batch->links_changed) {
		rtnl_net_lock(sn->net);
		rtnl_net_unlock(sn->net);
	}

	mutex_lock(&sn->lock);
	routes = sfib_table_routes(sn, follower->table);
	list_for_each_entry(queued, &batch->queue, list) {
		err = sfib_mirror(sn, routes, &queued->event);
		if (err || sfib_backlog_is_lost(&follower->backlog))
			break;
		sfib_routes_changed(sn, routes);
		take_break(sn, ++follower->changes);
	}
	if (!err && batch->links_changed) {
		err = reread_unannounced(sn, routes);
		sfib_routes_changed(sn, routes);
	}
	mutex_unlock(&sn->lock);
	return err;
}
