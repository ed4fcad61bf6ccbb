// SPDX-License-Identifier: GPL-2.0
/* Tells the followers of changes, in any context, and wakes their worker. */

#include <linux/sched/mm.h>

#include "table/refresh.h"
#include "tell.h"

#define LATER (HZ / 4)

/*
 * Unlocked, queue_work() could return while another CPU has marked the work pending
 * but not yet queued it. The caller's next flush_work() would then wait for nothing.
 */
void sfib_followers_wake(struct sfib_followers *followers)
{
	unsigned long flags;

	spin_lock_irqsave(&followers->wake_lock, flags);
	queue_work(sfib_unbound_wq, &followers->catch_up);
	spin_unlock_irqrestore(&followers->wake_lock, flags);
}

/* Call @tell for each follower of a kernel table. Returns false if there is none. */
bool sfib_for_followers_of(struct sfib_net *sn, u32 kernel_table,
			   void (*tell)(struct sfib_follower *follower,
					const struct sfib_fib_event *event),
			   const struct sfib_fib_event *event)
{
	struct sfib_followers *followers = sn->followers;
	struct sfib_follower *follower;
	bool any = false;

	rcu_read_lock();
	list_for_each_entry_rcu(follower, &followers->list, list) {
		if (follower->automatic)
			break;
		if (follower->kernel_table == kernel_table) {
			tell(follower, event);
			any = true;
		}
	}
	follower = xa_load(&followers->automatic, kernel_table);
	if (follower)
		tell(follower, event);
	rcu_read_unlock();
	return any || follower;
}

static void enqueue(struct sfib_follower *follower,
		    const struct sfib_fib_event *event)
{
	struct mem_cgroup *old = set_active_memcg(follower->memcg);

	sfib_backlog_add(&follower->backlog, event);
	set_active_memcg(old);
}

void sfib_followers_tell(struct sfib_net *sn, u32 kernel_table,
			 const struct sfib_fib_event *event)
{
	if (!sfib_for_followers_of(sn, kernel_table, enqueue, event))
		return;
	/*
	 * The kernel invalidates the dsts of a route that goes only if its own lookup
	 * has used that route. A flowtable may have one.
	 */
	if (event->family == SFIB_INET)
		rt_genid_bump_ipv4(sn->net);
	sfib_burst_note(&sn->followers->burst);
	sfib_followers_wake(sn->followers);
}

/* Any table may have the route that a message gives an exception. */
void sfib_followers_tell_icmp6(struct sfib_net *sn, const struct in6_addr *address)
{
	struct sfib_fib_event event = { { sfib_key6(address), KEY_BITS },
					.family = SFIB_INET6,
					.is_icmp6 = true };
	struct sfib_followers *followers = sn->followers;
	struct sfib_follower *follower;

	list_for_each_entry_rcu(follower, &followers->list, list)
		enqueue(follower, &event);
	sfib_followers_wake(followers);
}

void sfib_followers_tell_link(struct sfib_net *sn, int ifindex)
{
	struct sfib_followers *followers = sn->followers;

	if (sfib_links_mark_stale(&sn->links, ifindex)) {
		atomic_set(&followers->links_changed, true);
		sfib_followers_wake(followers);
	}
	sfib_own_refresh_soon(sn);
}

/* The rules or the VRFs have changed. */
void sfib_followers_tell_tables(struct sfib_net *sn)
{
	struct sfib_followers *followers = sn->followers;

	if (list_empty(&followers->list))
		return;
	atomic_set(&followers->tables_changed, true);
	sfib_followers_wake(followers);
}

void sfib_followers_tell_loss(struct sfib_net *sn)
{
	struct sfib_follower *follower;

	rcu_read_lock();
	list_for_each_entry_rcu(follower, &sn->followers->list, list)
		sfib_backlog_lose(&follower->backlog);
	rcu_read_unlock();
	sfib_followers_tell_tables(sn);
	sfib_followers_wake(sn->followers);
	sfib_own_refresh_soon(sn);
}

/* A packet could not use a shared dst, for @reason; or with 0, now could. */
void sfib_followers_tell_dst_user(const struct sfib_net *sn,
				  enum stridefib_reason reason)
{
	unsigned long *wanted = &sn->followers->dsts_wanted;

	BUILD_BUG_ON(STRIDEFIB_REASON_MAX >= BITS_PER_LONG);
	if (!test_bit(reason, wanted) && !test_and_set_bit(reason, wanted))
		sfib_followers_wake_later(sn);
}

void sfib_followers_wake_later(const struct sfib_net *sn)
{
	queue_delayed_work(sfib_unbound_wq, &sn->followers->later, LATER);
}
