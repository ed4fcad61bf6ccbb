/* SPDX-License-Identifier: GPL-2.0 */
/* Tables that are kept equal to one of the kernel's. */
#ifndef _STRIDEFIB_FOLLOW_H
#define _STRIDEFIB_FOLLOW_H

#include <net/fib_notifier.h>

#include "backlog.h"
#include "burst.h"
#include "nexthop/exceptions.h"
#include "table/table.h"
#include "shortage.h"

/* What register_fib_notifier() asks of an address family. */
struct sfib_replay_ops {
	unsigned int (*read_sequence)(SFIB_SEQ_READ_CONST struct net *net);
	int (*replay)(struct net *net, struct notifier_block *nb,
		      struct netlink_ext_ack *extack);
};

/**
 * struct sfib_following - what a namespace's followers share
 * @sn: the namespace
 * @lock: held to start, stop or update one; taken outside RTNL
 * @list: of them, the automatic ones last; changed under the namespace's lock too,
 *	and read under RCU
 * @all: the one that follows all tables, itself main; or NULL
 * @automatic: those that it has for the other tables, by their numbers
 * @tables_changed: the rules or VRFs may lead to other tables now
 * @rules_changed: since it was last found which followers are diverted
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
 * @scans: of exceptions
 * @rtnl_listener: hears rtnetlink, while there are any followers
 * @fib_events: hears of the kernel's routes
 * @subscribed: whether it does
 * @subscriber: the task that is making it so
 * @kernel_replay: the kernel's operations, which it replaces meanwhile
 */
struct sfib_following {
	struct sfib_net *sn;
	struct mutex lock; /* see above */
	struct list_head list;
	struct sfib_follower *all;
	struct xarray automatic;
	atomic_t tables_changed, rules_changed, links_changed;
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
	struct sfib_scans scans;
	struct socket *rtnl_listener;
	struct notifier_block fib_events;
	bool subscribed;
	struct task_struct *subscriber;
	struct sfib_replay_ops kernel_replay[SFIB_FAMILIES];
};

/* A table's IPv4 routes, while it is read whole. It has @kept of all @count. */
struct sfib_snapshot {
	bool wanted, filling;
	struct sfib_fib_event *event;
	size_t count, kept, room;
};

/**
 * struct sfib_follower - what keeps a table equal to the kernel's
 * @kernel_table: the number of that one
 * @automatic: it was made for the one that follows all tables
 * @is_diverted: a rule sends all of the family's packets to another table first
 * @others: if it is that one, the automatic followers; else NULL
 * @table: the table, once there is one
 * @exceptions: addresses for which the kernel has more than the route
 * @backlog: changes that are yet to be made
 * @batch: those that the worker has taken
 * @list: in the namespace, under RCU
 * @leaving: among those that are being stopped together
 * @empty: the table's routes while it has none that can be trusted
 * @snapshot: while they are read whole
 * @skips: the family is not read, as it may not fit
 * @shortage: why that is
 * @memcg: pays for the backlog, and for what the worker allocates
 * @error: why the last attempt to read them failed, or 0
 * @lengths_needed: by the rules; see &struct sfib_routes
 * @is_led_to: by a rule or a VRF, when those were last read
 * @changes: made one by one
 * @builds: times that the routes were read whole
 * @plan: the engines to build
 * @strides: theirs
 */
struct sfib_follower {
	u32 kernel_table;
	bool automatic, is_diverted[SFIB_FAMILIES];
	struct xarray *others;
	struct sfib_table *table;
	struct sfib_exceptions exceptions;
	struct sfib_backlog backlog;

	struct sfib_batch batch;
	struct list_head list, leaving;
	struct sfib_routes *empty;
	struct sfib_snapshot snapshot;
	bool skips[SFIB_FAMILIES];
	struct sfib_shortage shortage[SFIB_FAMILIES];
	struct mem_cgroup *memcg;
	int error;
	u8 lengths_needed;
	bool is_led_to;
	u64 changes, builds;
	struct trie_plan plan[SFIB_FAMILIES];
	u8 strides[SFIB_FAMILIES][KEY_BITS];
};

/* follow.c */
int sfib_following_register(void);
void sfib_following_unregister(void);
struct sfib_following *sfib_following(const struct sfib_net *sn);
int sfib_follow(struct sfib_net *sn, const char *name, u32 kernel_table,
		bool all, struct netlink_ext_ack *extack);
struct sfib_follower *sfib_follower_new(struct sfib_net *sn, u32 kernel_table);
void sfib_follower_free(struct sfib_follower *follower);
void sfib_follower_stop(struct sfib_net *sn, struct sfib_follower *follower);

/* all_tables.c */
bool sfib_is_vrf_table(struct net *net, u32 kernel_table);
void sfib_all_tables_note_lengths(struct sfib_net *sn,
				  struct sfib_follower *follower);
void sfib_all_tables_update(struct sfib_net *sn);
void sfib_all_tables_end(struct sfib_net *sn);

/* diversion.c */
void sfib_diversions_forget(struct sfib_net *sn);
void sfib_diversions_find(struct sfib_net *sn);

/* worker.c */
void sfib_workers_init(struct sfib_following *following);
bool sfib_for_followers_of(struct sfib_net *sn, u32 kernel_table,
			   void (*tell)(struct sfib_follower *follower,
					const struct sfib_fib_event *event),
			   const struct sfib_fib_event *event);
void sfib_followers_tell(struct sfib_net *sn, u32 kernel_table,
			 const struct sfib_fib_event *event);
void sfib_followers_tell_icmp6(struct sfib_net *sn,
			       const struct in6_addr *address);
void sfib_followers_tell_link(struct sfib_net *sn, int ifindex);
void sfib_followers_tell_loss(struct sfib_net *sn);
void sfib_followers_tell_tables(struct sfib_net *sn);
void sfib_followers_tell_dst_user(const struct sfib_net *sn,
				  enum stridefib_reason reason);
void sfib_followers_wake_later(const struct sfib_net *sn);
void sfib_followers_settle(struct sfib_net *sn);
void sfib_followers_recover(struct sfib_net *sn);

/* sync.c */
void sfib_followers_take_snapshots(struct sfib_net *sn);
int sfib_follower_rebuild(struct sfib_net *sn, struct sfib_follower *follower,
			  const char *name, struct netlink_ext_ack *extack);

/* apply.c */
bool sfib_take_break(struct sfib_net *sn, size_t done);
int sfib_follower_apply(struct sfib_net *sn, struct sfib_follower *follower);

/* reread.c */
void sfib_followers_mark_all_stale(struct sfib_net *sn);
void sfib_followers_reread(struct sfib_net *sn);

/* mirror.c */
u32 sfib_fib_event_read(struct sfib_fib_event *event, unsigned long type,
			const struct fib_notifier_info *info);
int sfib_mirror(struct sfib_net *sn, struct sfib_routes *routes,
		const struct sfib_fib_event *event);

/* rtnl_listener.c */
int sfib_rtnl_listener_start(struct sfib_net *sn);
void sfib_rtnl_listener_resume(struct sfib_net *sn);
void sfib_rtnl_listener_stop(struct sfib_net *sn);

/* The length of prefix that a rule passes over, with all shorter ones; or negative. */
static inline int sfib_suppressed_length(const struct fib_rule *rule)
{
	return min_t(int, rule->suppress_prefixlen, KEY_BITS);
}

#endif
