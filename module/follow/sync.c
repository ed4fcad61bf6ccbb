// SPDX-License-Identifier: GPL-2.0
/* Reads a follower's routes whole. */

#include <linux/sched/mm.h>

#include "kernel/fib.h"
#include "mirror.h"
#include "nexthop/exception_scan.h"
#include "rtnl_listener.h"
#include "sync.h"
#include "table/notify.h"
#include "tell.h"
#include "trie/refit.h"

#define FIRST_ROOM 128

struct listener {
	struct notifier_block nb;
	struct sfib_net *sn;
};

static void add_to_snapshot(struct sfib_follower *follower,
			    const struct sfib_fib_event *event)
{
	struct sfib_snapshot *snapshot = &follower->snapshot;

	if (!snapshot->filling)
		return;
	if (snapshot->kept < snapshot->room &&
	    sfib_fib_event_keep(&snapshot->event[snapshot->kept], event))
		snapshot->kept++;
	snapshot->count++;
}

static int note_route(struct notifier_block *nb, unsigned long type, void *info)
{
	struct sfib_fib_event event;
	u32 kernel_table = sfib_fib_event_read(&event, type, info);

	if (kernel_table)
		sfib_for_followers_of(container_of(nb, struct listener, nb)->sn,
				      kernel_table, add_to_snapshot, &event);
	return NOTIFY_DONE;
}

/* Its count stays, for the next to be made large enough. */
static void drop_snapshot(struct sfib_snapshot *snapshot)
{
	while (snapshot->kept) {
		sfib_info_ref_put(snapshot->event[--snapshot->kept].ref);
		cond_resched();
	}
	kvfree(snapshot->event);
	snapshot->event = NULL;
	snapshot->room = 0;
}

/* Without memory it is left with no routes, and with its count. */
static void make_room(struct sfib_follower *follower)
{
	struct mem_cgroup *old = set_active_memcg(follower->memcg);
	struct sfib_snapshot *snapshot = &follower->snapshot;
	size_t room = snapshot->count + snapshot->count / 8 + FIRST_ROOM;

	drop_snapshot(snapshot);
	snapshot->event = sfib_kvmalloc(
		array_size(room, sizeof(*snapshot->event)));
	snapshot->room = snapshot->event ? room : 0;
	snapshot->filling = snapshot->event;
	if (snapshot->filling)
		snapshot->count = 0;
	set_active_memcg(old);
}

/* Those that lack a family go on forwarding while it is tried again. */
static bool has_routes(const struct sfib_follower *follower)
{
	return follower->table &&
	       rcu_access_pointer(follower->table->followed) != follower->empty;
}

/* Returns true if any follower's snapshot is to be filled, or filled again. */
static bool prepare_pass(struct sfib_followers *followers, bool first)
{
	struct sfib_follower *follower;
	bool any = false;

	list_for_each_entry(follower, &followers->list, list) {
		struct sfib_snapshot *snapshot = &follower->snapshot;

		snapshot->filling = false;
		if (!snapshot->wanted)
			continue;
		/* Replaying a change that the snapshot has does no harm. */
		if (first && !has_routes(follower))
			sfib_backlog_resume(&follower->backlog);
		if (!follower->skips[SFIB_INET] &&
		    (first ||
		     (snapshot->event && snapshot->count > snapshot->room)))
			make_room(follower);
		any |= snapshot->filling;
	}
	return any;
}

/* For the followers that want one. Their backlogs have every change since. */
void sfib_followers_take_snapshots(struct sfib_net *sn)
{
	struct sfib_followers *followers = sn->followers;
	struct listener listener = { { note_route }, sn };
	bool first;

	lockdep_assert_held(&followers->lock);
	for (first = true; prepare_pass(followers, first) || first;
	     first = false) {
		/* After the backlogs, so that they keep word of any later loss. */
		sfib_rtnl_listener_resume(sn);
		sfib_await_changes(sn->net);
		/* It fails only if the listener does. */
		sfib_replay4(sn->net, &listener.nb);
	}
}

/* These two put in @count how many routes the kernel has, whether or not they fit. */
static int fill4(struct sfib_net *sn, struct sfib_routes *routes, u32 *count)
{
	const struct sfib_snapshot *snapshot = &routes->follower->snapshot;
	int err = snapshot->event && snapshot->kept == snapshot->count ? 0 :
									 -ENOMEM;
	size_t i;

	*count = snapshot->count;
	for (i = 0; !err && i < snapshot->kept; i++, cond_resched())
		err = sfib_mirror(sn, routes, &snapshot->event[i]);
	return err;
}

static noinline int fill6(struct sfib_net *sn, struct sfib_routes *routes,
			  u32 *count)
{
	struct sfib_fib_event event = { .family = SFIB_INET6 };
	struct sfib_prefixes6 step = {};
	int err = 0;
	u32 i;

	for (*count = 0;
	     err != -ESHUTDOWN &&
	     sfib_next_prefixes6(sn->net, routes->follower->kernel_table, &step);
	     *count += step.count, cond_resched()) {
		for (i = 0; !err && i < step.count; i++) {
			event.prefix = sfib_prefix6(&step.prefix[i]);
			err = sfib_mirror(sn, routes, &event);
		}
	}
	return err;
}

/* A family that fails is skipped from then on. */
static int fill(struct sfib_net *sn, struct sfib_routes *routes,
		enum sfib_family family)
{
	struct sfib_follower *follower = routes->follower;
	struct sfib_fib *fib = &routes->fib[family];
	struct trie_sketch sketch = { follower->plan[family] };
	u64 began_at = get_jiffies_64();
	u32 count;
	int err;

	fib->nexthops.exceptions.hears_icmp6 = true;
	fib->is_missing = follower->skips[family];
	if (fib->is_missing)
		return trie_refit(&fib->trie, &sketch);
	err = family == SFIB_INET ? fill4(sn, routes, &count) :
				    fill6(sn, routes, &count);
	err = err ?: trie_refit(&fib->trie, &sketch);
	if (!err) {
		follower->shortage[family] = (struct sfib_shortage){};
		return 0;
	}
	if (err == -ESHUTDOWN)
		return err;
	sfib_shortage_note(&follower->shortage[family], fib, count, err, began_at);
	follower->skips[family] = true;
	return -EAGAIN;
}

/* No lock of the namespace is held, so nothing waits for this but the other followers. */
static struct sfib_routes *build_once(struct sfib_net *sn,
				      struct sfib_follower *follower)
{
	struct sfib_routes *routes = sfib_routes_new(sn);
	int err;

	if (!routes)
		return ERR_PTR(-ENOMEM);
	routes->follower = follower;
	routes->lengths_kept = follower->lengths_needed;
	err = fill(sn, routes, SFIB_INET) ?: fill(sn, routes, SFIB_INET6);
	if (!err)
		return routes;
	sfib_routes_free(routes);
	return ERR_PTR(err);
}

/* True if a family was skipped for a passing lack of memory, and not for its size. */
static bool has_been_unlucky(const struct sfib_follower *follower)
{
	int family;

	for (family = 0; family < SFIB_FAMILIES; family++)
		if (follower->skips[family] &&
		    sfib_shortage_may_fit(&follower->shortage[family],
					  follower->memcg))
			return true;
	return false;
}

static struct sfib_routes *build(struct sfib_net *sn,
				 struct sfib_follower *follower)
{
	struct sfib_routes *routes;

	while ((routes = build_once(sn, follower)) == ERR_PTR(-EAGAIN))
		/* A user's request can be made again, and then gets all. */
		if (!follower->table && has_been_unlucky(follower))
			return ERR_PTR(-ENOMEM);
	return routes;
}

/* Build routes from the follower's snapshot, and put them in the table @name. */
int sfib_follower_rebuild(struct sfib_net *sn, struct sfib_follower *follower,
			  const char *name, struct netlink_ext_ack *extack)
{
	struct mem_cgroup *old = set_active_memcg(follower->memcg);
	struct sfib_routes *routes = build(sn, follower);
	int err = PTR_ERR_OR_ZERO(routes);

	drop_snapshot(&follower->snapshot);
	follower->snapshot.wanted = false;

	mutex_lock(&sn->lock);
	err = err ?: sfib_table_install(sn, name, routes, extack);
	if (!err) {
		follower->table = follower->table ?: sfib_table_find(sn, name);
		follower->builds++;
		sfib_exceptions_scan(&routes->fib[SFIB_INET].nexthops);
		sfib_exceptions_scan(&routes->fib[SFIB_INET6].nexthops);
		sfib_notify(sn, name, STRIDEFIB_EVENT_LOAD);
	}
	follower->error = err;
	mutex_unlock(&sn->lock);

	if (err && !IS_ERR(routes))
		sfib_routes_free(routes);
	if (err)
		sfib_backlog_drop(&follower->backlog);
	set_active_memcg(old);
	return err;
}
