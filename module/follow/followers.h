/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_FOLLOW_FOLLOWERS_H
#define _STRIDEFIB_FOLLOW_FOLLOWERS_H

#include "burst.h"
#include "table/net.h"

/**
 * struct sfib_followers - what a namespace's followers share
 * @sn: the namespace
 * @lock: held to start, stop or update one; taken outside RTNL
 * @list: of them, the automatic ones last; changed under the namespace's lock too,
 *	and read under RCU
 * @all: the one that follows all tables, itself main; or NULL
 * @automatic: those that it has for the other tables, by their numbers
 * @tables_changed: the rules or VRFs may lead to other tables now
 * @links_changed: some follower has stale nexthops
 * @retry_at: in jiffies, when tables may next be read whole
 * @path: room for those of one route, while there are any followers
 * @dsts_wanted: as bits, the reasons for which packets want other dsts
 * @dsts_are_kept: by IPsec or a flowtable, so no IPv6 routes share one
 * @burst: of changes, which the worker may wait out
 * @settling: tasks that wait for the worker
 * @wake_lock: held to queue it
 * @catch_up: makes the changes that wait
 * @later: wakes it for what has to wait; idle while nothing does
 * @end: ends it all, with the namespace
 * @rtnl_listener: hears rtnetlink, while it is subscribed
 * @fib_events: hears of the kernel's routes
 * @subscribed: whether it does
 */
struct sfib_followers {
	struct sfib_net *sn;
	struct mutex lock; /* see above */
	struct list_head list;
	struct sfib_follower *all;
	struct xarray automatic;
	atomic_t tables_changed, links_changed;
	u64 retry_at;
	struct sfib_path *path;
	unsigned long dsts_wanted;
	bool dsts_are_kept;
	struct sfib_burst burst;
	atomic_t settling;
	spinlock_t wake_lock; /* see above */
	struct work_struct catch_up;
	struct delayed_work later;
	struct work_struct end;
	struct socket *rtnl_listener;
	struct notifier_block fib_events;
	bool subscribed;
};

#endif
