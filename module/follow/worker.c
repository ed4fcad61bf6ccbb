// SPDX-License-Identifier: GPL-2.0
/* The one worker of a namespace's followers. */

#include "all_tables.h"
#include "apply.h"
#include "nexthop/dst_users.h"
#include "prefixes.h"
#include "reread.h"
#include "rtnl_listener.h"
#include "sync.h"
#include "table/notify.h"
#include "tell.h"
#include "trie/refit.h"
#include "worker.h"

#define LONGEST_BURST_WAIT HZ
/* A rebuild may be in vain, so a rest this many times as long follows it. */
#define REBUILD_REST 4

/* Wait until the changes made so far are in the tables. */
void sfib_followers_settle(struct sfib_net *sn)
{
	struct sfib_followers *followers = sn->followers;

	lockdep_assert_not_held(&followers->lock);
	lockdep_assert_not_held(&sn->lock);
	atomic_inc(&followers->settling);
	flush_work(&followers->catch_up);
	atomic_dec(&followers->settling);
}

/* The engines are to be built again as they are now. */
static void keep_plans(struct sfib_follower *follower,
		       const struct sfib_routes *routes)
{
	int family;

	for (family = 0; !routes->placeholder && family < SFIB_FAMILIES; family++)
		follower->plan[family] = trie_outline(&routes->fib[family].trie,
						      follower->strides[family]);
}

/* Fall back on the empty routes, which needs no memory, and free the old ones. */
static void give_up(struct sfib_net *sn, struct sfib_follower *follower)
{
	struct sfib_routes *routes;

	sfib_backlog_drop(&follower->backlog);
	mutex_lock(&sn->lock);
	routes = sfib_table_followed(sn, follower->table);
	if (!routes->placeholder) {
		keep_plans(follower, routes);
		sfib_table_set_followed(sn, follower->table, follower->empty);
		sfib_notify(sn, follower->table->name, STRIDEFIB_EVENT_FLUSH);
	}
	mutex_unlock(&sn->lock);
}

/* Chooses the families to read. Returns false if the table is as good as it can be. */
static bool wants_reading(struct sfib_net *sn, struct sfib_follower *follower)
{
	bool is_lost = sfib_backlog_is_lost(&follower->backlog), wanted = is_lost;
	int family;

	for (family = 0; family < SFIB_FAMILIES; family++) {
		struct sfib_shortage *shortage = &follower->shortage[family];
		bool skipped = follower->skips[family];

		/* The changes that were lost may have deleted all its routes. */
		if (skipped && is_lost)
			shortage->routes = 0;
		follower->skips[family] =
			(skipped && !sfib_shortage_is_rested(shortage)) ||
			!sfib_shortage_may_fit(shortage, follower->memcg);
		wanted |= skipped && !follower->skips[family];
	}
	if (wanted) {
		mutex_lock(&sn->lock);
		keep_plans(follower, sfib_table_followed(sn, follower->table));
		mutex_unlock(&sn->lock);
	}
	return wanted;
}

static void give_up_lost(struct sfib_followers *followers)
{
	struct sfib_follower *follower;

	list_for_each_entry(follower, &followers->list, list)
		if (sfib_backlog_is_lost(&follower->backlog))
			give_up(followers->sn, follower);
}

/*
 * Rebuild the followers that have lost changes, or lack a family that may fit now. One
 * pass over the kernel's FIB serves them all.
 */
void sfib_followers_recover(struct sfib_net *sn)
{
	struct sfib_followers *followers = sn->followers;
	struct sfib_follower *follower;
	bool any = false;

	lockdep_assert_held(&followers->lock);
	give_up_lost(followers);
	list_for_each_entry(follower, &followers->list, list) {
		follower->snapshot.wanted = wants_reading(sn, follower);
		any |= follower->snapshot.wanted;
	}
	if (!any)
		return;
	sfib_followers_take_snapshots(sn);
	list_for_each_entry(follower, &followers->list, list)
		if (follower->snapshot.wanted)
			sfib_follower_rebuild(sn, follower,
					      follower->table->name, NULL);
}

static void recover_when_rested(struct sfib_followers *followers)
{
	u64 start = get_jiffies_64();

	if (time_before64(start, followers->retry_at)) {
		give_up_lost(followers);
		return;
	}
	if (followers->subscribed)
		sfib_read_prefixes(followers->sn);
	sfib_followers_recover(followers->sn);
	followers->retry_at = get_jiffies_64() +
			      REBUILD_REST * (get_jiffies_64() - start);
}

static void make_changes(struct sfib_followers *followers)
{
	struct sfib_follower *follower;

	list_for_each_entry(follower, &followers->list, list) {
		if (!sfib_backlog_has_changes(&follower->backlog))
			continue;
		sfib_backlog_take(&follower->backlog, &follower->batch);
		if (sfib_follower_apply(followers->sn, follower))
			sfib_backlog_lose(&follower->backlog);
		sfib_backlog_done(&follower->backlog, &follower->batch);
		cond_resched();
	}
}

/* True if some work waits for memory or for a timer, and not for an event. */
static bool is_unfinished(const struct sfib_followers *followers)
{
	const struct sfib_follower *follower;

	list_for_each_entry(follower, &followers->list, list)
		if (sfib_backlog_is_lost(&follower->backlog) ||
		    follower->skips[SFIB_INET] || follower->skips[SFIB_INET6])
			return true;
	return atomic_read(&followers->tables_changed) ||
	       (followers->subscribed &&
		!sfib_local_is_complete(&followers->sn->local));
}

static bool have_room(struct sfib_followers *followers)
{
	struct sfib_follower *follower;
	bool room = true;

	rcu_read_lock();
	list_for_each_entry_rcu(follower, &followers->list, list)
		room &= sfib_backlog_has_room(&follower->backlog);
	rcu_read_unlock();
	return room;
}

/* See burst.h. */
static void wait_out_burst(struct sfib_followers *followers)
{
	unsigned long end = jiffies + LONGEST_BURST_WAIT;

	while (sfib_burst_is_on_this_cpu(&followers->burst) &&
	       time_before(jiffies, end) &&
	       !atomic_read(&followers->settling) && have_room(followers))
		schedule_timeout_idle(1);
}

static void catch_up(struct work_struct *work)
{
	struct sfib_followers *followers = container_of(work, typeof(*followers),
							catch_up);
	struct sfib_net *sn = followers->sn;

	wait_out_burst(followers);
	mutex_lock(&followers->lock);
	sfib_rtnl_listener_resume(sn);
	make_changes(followers);
	if (atomic_xchg(&followers->links_changed, false))
		sfib_followers_reread(sn);
	if (check_net(sn->net)) {
		if (atomic_xchg(&followers->tables_changed, false))
			sfib_all_tables_update(sn);
		recover_when_rested(followers);
		if (is_unfinished(followers))
			sfib_followers_wake_later(sn);
	}
	mutex_unlock(&followers->lock);
}

/* Reading the IPv6 routes again gives the kernel's dst to those that now need it. */
static void review_shared_dsts(struct sfib_followers *followers)
{
	unsigned long wanted = xchg(&followers->dsts_wanted, 0);
	bool were_kept = followers->dsts_are_kept;

	if (!wanted)
		return;
	WRITE_ONCE(followers->dsts_are_kept,
		   (were_kept || wanted & (BIT(STRIDEFIB_REASON_IPSEC) |
					   BIT(STRIDEFIB_REASON_FLOWTABLE))) &&
			   sfib_net_may_keep_dsts(followers->sn->net));
	sfib_followers_mark_all_stale(followers->sn);
	atomic_set(&followers->links_changed, true);
}

static void later(struct work_struct *work)
{
	struct sfib_followers *followers = container_of(work, typeof(*followers),
							later.work);

	mutex_lock(&followers->lock);
	review_shared_dsts(followers);
	mutex_unlock(&followers->lock);
	sfib_followers_wake(followers);
}

void sfib_workers_init(struct sfib_followers *followers)
{
	spin_lock_init(&followers->wake_lock);
	INIT_WORK(&followers->catch_up, catch_up);
	INIT_DELAYED_WORK(&followers->later, later);
}
