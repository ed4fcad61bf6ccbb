/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_TABLE_H
#define _STRIDEFIB_TABLE_H

#include <linux/u64_stats_sync.h>

#include "adjacency.h"
#include "routes.h"

#define SFIB_MAX_TABLES 1024

/* What became of a packet. An adjacency has the first two, if there was memory for it. */
enum sfib_fate {
	SFIB_FORWARDED,
	SFIB_REDIRECTED,
	SFIB_DROPPED,
	SFIB_BLOCKED,
	SFIB_COMPARED,
	SFIB_DIFFERED, /* and counted as compared, too */
	SFIB_PASSED, /* to the slow path; one for each reason follows */
	SFIB_FATES = SFIB_PASSED + __STRIDEFIB_REASON_MAX
};

static inline enum sfib_fate sfib_passed_for(enum stridefib_reason reason)
{
	return SFIB_PASSED + (int)reason;
}

struct sfib_counters {
	u64_stats_t packets[SFIB_FATES];
	struct u64_stats_sync syncp;
};

/* The table for a device's packets. In @shadow it only watches. Block lists have a @match. */
struct sfib_attachment {
	struct sfib_table *table;
	bool shadow;
	u8 match;
};

/* By name, if @ifindex is 0. */
struct sfib_device {
	int ifindex;
	char name[IFNAMSIZ];
};

/**
 * struct sfib_devices - where a table is to be attached or detached
 * @device: some devices
 * @count: of those; with 0, every device
 * @spares_named: but then not those that the table has by name
 * @master: gets the ifindex of the device to attach instead, with -EMEDIUMTYPE
 */
struct sfib_devices {
	struct sfib_device *device;
	int count;
	bool spares_named;
	int master;
};

/* How a table is attached, in sum. @vrf is the ifindex of one of its VRFs, or 0. */
struct sfib_use {
	bool is_live, is_in_shadow;
	int vrf;
};

/**
 * struct sfib_feed - the program that keeps a table's fed routes
 * @portid: of its socket; or 0 if it has to begin again
 * @session: counts its beginnings. The fed routes of any other session are stale
 * @state: what it has said last
 * @heard_at: in jiffies
 */
struct sfib_feed {
	u32 portid, session;
	enum stridefib_feed_state state;
	u64 heard_at;
};

/**
 * struct sfib_table - routes with a name
 * @followed: the kernel's, or NULL if it does not follow
 * @own: replaced whole by a load; may be NULL if it follows
 * @has_own_routes: there are some, and they are ready for packets
 * @kind: for its whole life
 * @counters: likewise
 * @adjacencies: where its packets go
 * @attachments: the namespace's, or a block list's @blocking
 * @blocking: see @attachments
 * @in_force: among the namespace's block lists, while it is attached
 * @xdp_passed: by enum stridefib_xdp_reason; from its first attachment on
 * @live: its attachment to all devices
 * @in_shadow: the same, where it only compares
 * @use: of all its attachments
 * @shadow: what the datapath has found there, or NULL
 * @feed: clear if it has had none
 * @list: in the namespace
 * @loaded_at: in seconds since boot, plus one; or 0 if it has had no load
 * @id: rises with age, for dumps to resume by
 * @automatic: it was made by following all tables, and not by a user
 * @name: the user's, unless @automatic
 */
struct sfib_table {
	struct sfib_routes __rcu *followed, *own;
	bool has_own_routes;
	enum sfib_table_kind kind;
	struct sfib_counters __percpu *counters, *xdp_passed;
	struct sfib_adjacencies adjacencies;
	struct sfib_attachments *attachments, blocking;
	struct list_head in_force;
	struct sfib_attachment live, in_shadow;
	struct sfib_use use;
	struct sfib_shadow __rcu *shadow;
	struct sfib_feed feed;
	struct list_head list;
	time64_t loaded_at;
	u64 id;
	bool automatic;
	char name[STRIDEFIB_TABLE_NAME_MAX + 1];
};

static inline bool sfib_is_attached(const struct sfib_use *use)
{
	return use->is_live || use->is_in_shadow;
}

struct sfib_table *sfib_table_find(struct sfib_net *sn, const char *name);
struct sfib_table *sfib_table_create(struct sfib_net *sn, const char *name,
				     struct sfib_routes *routes);
void sfib_table_set_followed(struct sfib_net *sn, struct sfib_table *table,
			     struct sfib_routes *routes);
void sfib_table_set_own(struct sfib_net *sn, struct sfib_table *table,
			struct sfib_routes *routes);
int sfib_table_install(struct sfib_net *sn, const char *name,
		       struct sfib_routes *routes,
		       struct netlink_ext_ack *extack);
int sfib_table_check_manual(const struct sfib_table *table,
			    struct netlink_ext_ack *extack);
int sfib_table_check_kind(const struct sfib_table *table,
			  enum sfib_table_kind kind,
			  struct netlink_ext_ack *extack);
int sfib_table_empty(struct sfib_net *sn, const char *name,
		     struct netlink_ext_ack *extack);
void sfib_table_free(struct sfib_net *sn, struct sfib_table *table);
void sfib_table_destroy(struct sfib_net *sn, struct sfib_table *table);
u64 sfib_counters_read(const struct sfib_counters __percpu *all, u32 index);

/* These three give NULL if there is no @table, or it has no such thing. */
static inline struct sfib_routes *sfib_table_own(struct sfib_net *sn,
						 struct sfib_table *table)
{
	return table ? sfib_dereference(sn, table->own) : NULL;
}

static inline struct sfib_routes *sfib_table_followed(struct sfib_net *sn,
						      struct sfib_table *table)
{
	return table ? sfib_dereference(sn, table->followed) : NULL;
}

static inline struct sfib_follower *sfib_table_follower(struct sfib_net *sn,
							struct sfib_table *table)
{
	const struct sfib_routes *routes = sfib_table_followed(sn, table);

	return routes ? routes->follower : NULL;
}

/* An extended acknowledgement with a cookie says that the request has made its table. */
static inline void sfib_ack_created(struct netlink_ext_ack *extack,
				    const struct sfib_table *table)
{
	nl_set_extack_cookie_u64(extack, table->id);
}

static inline struct sfib_counters __percpu *sfib_counters_alloc(void)
{
	return __netdev_alloc_pcpu_stats(struct sfib_counters, GFP_KERNEL_ACCOUNT);
}

static inline void sfib_count(struct sfib_counters __percpu *all, u32 index)
{
	/* A packet that nfqueue gives back may come with preemption on. */
	struct sfib_counters *counters = get_cpu_ptr(all);
	unsigned long flags = u64_stats_update_begin_irqsave(&counters->syncp);

	u64_stats_inc(&counters->packets[index]);
	u64_stats_update_end_irqrestore(&counters->syncp, flags);
	put_cpu_ptr(all);
}

#endif
