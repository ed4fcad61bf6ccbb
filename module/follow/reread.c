// SPDX-License-Identifier: GPL-2.0
/* Reads the IPv6 routes of stale nexthops again; see sfib_links_mark_stale(). */

#include <linux/sched/mm.h>

#include "apply.h"
#include "kernel/fib.h"
#include "mirror.h"
#include "reread.h"
#include "trie/walk.h"

static struct sfib_fib *fib6_of(struct sfib_net *sn,
				const struct sfib_follower *follower)
{
	return &sfib_table_followed(sn, follower->table)->fib[SFIB_INET6];
}

/* Unless an event has come between, move @nh on from one state to the next. */
static void advance(struct sfib_net *sn, struct sfib_nexthop *nh,
		    enum sfib_nh_freshness from, enum sfib_nh_freshness to)
{
	if (READ_ONCE(nh->freshness) != from)
		return;
	spin_lock_bh(&sn->links.lock);
	if (nh->freshness == from) {
		WRITE_ONCE(nh->freshness, to);
		if (to == SFIB_NH_FRESH && !nh->is_released)
			/* Whoever sees this must see the routes that have left it. */
			smp_store_release(&nh->reason, nh->key.reason);
	}
	spin_unlock_bh(&sn->links.lock);
}

static void advance_all(struct sfib_net *sn, const struct sfib_fib *fib,
			enum sfib_nh_freshness from, enum sfib_nh_freshness to)
{
	struct sfib_nexthop *nh;

	sfib_for_each_nexthop(nh, &fib->nexthops)
		advance(sn, nh, from, to);
}

/* True if the routes of @nh can come to differ. Otherwise reading one is enough. */
static bool routes_may_differ(const struct sfib_nexthop *nh)
{
	return nh->key.members || nh->key.mtu || nh->key.reason;
}

/* Returns an error, or else whether that settles all of @nh's routes. */
static int reread(struct sfib_net *sn, struct sfib_routes *routes,
		  const struct sfib_nexthop *nh, struct trie_prefix prefix)
{
	struct sfib_fib_event event = { prefix, .family = SFIB_INET6 };
	bool speaks_for_all = sfib_nh_routes(nh) == 1 || !routes_may_differ(nh);
	int err = sfib_mirror(sn, routes, &event);

	if (err)
		return err;
	if (sfib_fib_exact(&routes->fib[SFIB_INET6], &prefix) == nh)
		return speaks_for_all;
	sfib_routes_changed(sn, routes);
	return false;
}

/* Most nexthops need only their first route read, and no walk. */
static int reread_first_routes(struct sfib_net *sn, struct sfib_routes *routes)
{
	struct sfib_fib *fib = &routes->fib[SFIB_INET6];
	size_t done = 0;
	u32 index;

	for (index = 1; index < sfib_nexthops_size(&fib->nexthops); index++) {
		struct sfib_nexthop *nh = sfib_nh_at(&fib->nexthops, index);
		int settled;

		if (!nh || READ_ONCE(nh->freshness) != SFIB_NH_REREADING ||
		    sfib_fib_exact(fib, &nh->first) != nh)
			continue;
		settled = reread(sn, routes, nh, nh->first);
		if (settled < 0)
			return settled;
		if (settled)
			advance(sn, nh, SFIB_NH_REREADING, SFIB_NH_FRESH);
		sfib_take_break(sn, ++done);
	}
	return 0;
}

/* Returns how many routes are still to be read, and lowers @first to the first of them. */
static u32 count_unread(const struct sfib_fib *fib, struct trie_prefix *first)
{
	struct sfib_nexthop *nh;
	u32 unread = 0;

	sfib_for_each_nexthop(nh, &fib->nexthops) {
		nh->unread = READ_ONCE(nh->freshness) == SFIB_NH_REREADING ?
				     sfib_nh_routes(nh) :
				     0;
		unread += nh->unread;
		if (nh->unread && prefix_less(&nh->first, first))
			*first = nh->first;
	}
	return unread;
}

/*
 * Walks only from the first such route to the last. Each change, and each release of
 * the lock, invalidates the walk, so it resumes by prefix.
 */
static noinline int reread_other_routes(struct sfib_net *sn,
					struct sfib_routes *routes)
{
	struct trie_prefix at = { key_host_mask(0), KEY_BITS };
	struct sfib_fib *fib = &routes->fib[SFIB_INET6];
	u32 unread = count_unread(fib, &at), done = 0;
	struct sfib_nexthop *nh = sfib_fib_exact(fib, &at);
	struct walk walk;

	while (unread) {
		bool resumes = !done;

		if (nh && nh->unread) {
			int settled = reread(sn, routes, nh, at);
			u32 count = settled ? nh->unread : 1;

			if (settled < 0)
				return settled;
			nh->unread -= count;
			unread -= count;
			resumes = true;
		}
		if (!(sfib_take_break(sn, ++done) || resumes ?
			      walk_route_after(&walk, &fib->trie.onebit, &at) :
			      walk_next_route(&walk)))
			break;
		at = walk.at;
		nh = sfib_nh_at(&fib->nexthops, walk.nh);
	}
	return 0;
}

static int reread_follower(struct sfib_net *sn, struct sfib_follower *follower)
{
	struct sfib_routes *routes = sfib_table_followed(sn, follower->table);
	struct sfib_fib *fib = &routes->fib[SFIB_INET6];
	int err;

	if (!sfib_take_flag(&fib->nexthops.has_stale))
		return 0;
	advance_all(sn, fib, SFIB_NH_STALE, SFIB_NH_REREADING);
	/* rtnetlink may tell of a link while IPv6 is still acting on it. */
	mutex_unlock(&sn->lock);
	sfib_await_changes(sn->net);
	mutex_lock(&sn->lock);
	err = reread_first_routes(sn, routes) ?: reread_other_routes(sn, routes);
	if (!err)
		advance_all(sn, fib, SFIB_NH_REREADING, SFIB_NH_FRESH);
	return err;
}

void sfib_followers_reread(struct sfib_net *sn)
{
	struct sfib_follower *follower;

	lockdep_assert_held(&sn->followers->lock);
	mutex_lock(&sn->lock);
	list_for_each_entry(follower, &sn->followers->list, list) {
		struct mem_cgroup *old = set_active_memcg(follower->memcg);

		if (reread_follower(sn, follower))
			sfib_backlog_lose(&follower->backlog);
		set_active_memcg(old);
	}
	mutex_unlock(&sn->lock);
}

/* Their routes are still right, and go on forwarding, but may be due other dsts. */
void sfib_followers_mark_all_stale(struct sfib_net *sn)
{
	struct sfib_follower *follower;

	lockdep_assert_held(&sn->followers->lock);
	mutex_lock(&sn->lock);
	list_for_each_entry(follower, &sn->followers->list, list) {
		advance_all(sn, fib6_of(sn, follower), SFIB_NH_FRESH,
			    SFIB_NH_STALE);
		WRITE_ONCE(fib6_of(sn, follower)->nexthops.has_stale, true);
	}
	mutex_unlock(&sn->lock);
}
