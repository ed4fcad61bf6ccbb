/* SPDX-License-Identifier: GPL-2.0 */
/* Tables that are kept equal to one of the kernel's. */
#ifndef _STRIDEFIB_FOLLOW_H
#define _STRIDEFIB_FOLLOW_H

#include <net/fib_notifier.h>

#include "backlog.h"
#include "exceptions.h"
#include "fib/table.h"

/**
 * struct sfib_following - what a namespace's followers share
 * @sn: the namespace
 * @lock: held to start, stop or update one; taken outside RTNL
 * @list: of them; changed under the namespace's lock too, and read under RCU
 * @catch_up: makes the changes that wait
 * @watch: looks for those that nothing announces
 * @rested_at: in jiffies, when a packet may next have that done
 * @rtnl_listener: hears rtnetlink, while there are any
 * @fib_events: hears of the kernel's routes
 * @link_events: and of its devices
 * @subscribed: whether those two do
 * @subscriber: the task that is making it so
 */
struct sfib_following {
	struct sfib_net *sn;
	struct mutex lock; /* see above */
	struct list_head list;
	struct work_struct catch_up;
	struct delayed_work watch;
	unsigned long rested_at;
	struct socket *rtnl_listener;
	struct notifier_block fib_events, link_events;
	bool subscribed;
	struct task_struct *subscriber;
};

/**
 * struct sfib_follower - what keeps a table equal to the kernel's
 * @kernel_table: the number of that one
 * @empty: the table's routes while it has none that can be trusted
 * @exceptions: addresses for which the kernel has more than the route
 * @backlog: changes that are yet to be made
 * @list: in the namespace, under RCU
 * @table: the table, once it has been built for the first time
 * @building: routes that are being read whole, or NULL
 * @memcg: pays for the backlog, and for what the worker allocates
 * @error: why the last attempt to read them failed, or 0
 * @retry_at: when the next may be made
 * @changes: made one by one
 * @rebuilds: times that they were read whole, after the first
 * @plan: the engines to build
 * @strides: theirs
 * @path: room for those of one route
 */
struct sfib_follower {
	u32 kernel_table;
	struct sfib_routes *empty;
	struct sfib_exceptions exceptions;
	struct sfib_backlog backlog;

	struct list_head list;
	struct sfib_table *table;
	struct sfib_routes *building;
	struct mem_cgroup *memcg;
	int error;
	unsigned long retry_at;
	u64 changes, rebuilds;
	struct trie_plan plan[SFIB_FAMILIES];
	u8 strides[SFIB_FAMILIES][KEY_BITS];
	struct sfib_path path[STRIDEFIB_PATHS_MAX];
};

/* follow.c */
int sfib_following_register(void);
void sfib_following_unregister(void);
struct sfib_following *sfib_following(const struct sfib_net *sn);
int sfib_follow(struct sfib_net *sn, const char *name, u32 kernel_table,
		struct netlink_ext_ack *extack);
void sfib_follower_stop(struct sfib_net *sn, struct sfib_follower *follower);
void sfib_followers_tell(struct sfib_net *sn, u32 kernel_table,
			 const struct sfib_fib_event *event);
void sfib_followers_tell_links(struct sfib_net *sn);
void sfib_followers_tell_loss(struct sfib_net *sn);
void sfib_followers_scan_soon(const struct sfib_net *sn);
void sfib_followers_settle(struct sfib_net *sn);

/* sync.c */
int sfib_follower_read_all(struct sfib_net *sn, struct sfib_follower *follower);
int sfib_follower_apply(struct sfib_net *sn, struct sfib_follower *follower,
			const struct sfib_batch *batch);

/* mirror.c */
u32 sfib_fib_event_read(struct sfib_fib_event *event, unsigned long type,
			const struct fib_notifier_info *info);
int sfib_mirror(struct sfib_net *sn, struct sfib_routes *routes,
		const struct sfib_fib_event *event);
struct fib6_node *sfib_find_node6(struct fib6_table *table,
				  const struct trie_prefix *prefix);

/* rtnl_listener.c */
int sfib_rtnl_listener_start(struct sfib_net *sn);
void sfib_rtnl_listener_stop(struct sfib_net *sn);

/*
 * When a link or its addresses change, the kernel alters IPv6 routes in place
 * and says nothing: the shares of their paths, their MTU, and when those of a
 * connected network expire. It also deletes some that were tied for first place.
 */
static inline bool sfib_nh_changes_silently(const struct sfib_nexthop *nh)
{
	return nh->family == SFIB_INET6 && (nh->key.mtu || nh->key.members ||
					    nh->key.reason || nh->key.route6);
}

#endif
