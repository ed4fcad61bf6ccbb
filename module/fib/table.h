/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_TABLE_H
#define _STRIDEFIB_TABLE_H

#include <linux/u64_stats_sync.h>

#include "routes.h"

#define SFIB_MAX_TABLES 1024

/* What became of a packet on an attached device. */
enum sfib_fate {
	SFIB_FORWARDED,
	SFIB_REDIRECTED,
	SFIB_DROPPED,
	SFIB_PASSED, /* and after it, one for each reason */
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

/* @id rises with age, for dumps to resume by. */
struct sfib_table {
	struct sfib_routes __rcu *routes;
	struct sfib_counters __percpu *counters;
	struct list_head list;
	u64 id;
	char name[STRIDEFIB_TABLE_NAME_MAX + 1];
};

struct sfib_table *sfib_table_find(struct sfib_net *sn, const char *name);
int sfib_table_install(struct sfib_net *sn, const char *name,
		       struct sfib_routes *routes,
		       struct netlink_ext_ack *extack);
void sfib_table_replace(struct sfib_net *sn, struct sfib_table *table,
			struct sfib_routes *routes);
int sfib_table_check_writable(struct sfib_net *sn, const char *name,
			      struct netlink_ext_ack *extack);
int sfib_table_empty(struct sfib_net *sn, const char *name,
		     struct netlink_ext_ack *extack);
void sfib_table_destroy(struct sfib_net *sn, struct sfib_table *table);
void sfib_table_destroy_all(struct sfib_net *sn);
u64 sfib_table_packets(const struct sfib_table *table, enum sfib_fate fate);

static inline struct sfib_routes *sfib_table_routes(struct sfib_net *sn,
						    struct sfib_table *table)
{
	return sfib_dereference(sn, table->routes);
}

/* NULL if there is no @table, or it does not follow. */
static inline struct sfib_follower *sfib_table_follower(struct sfib_net *sn,
							struct sfib_table *table)
{
	return table ? sfib_table_routes(sn, table)->follower : NULL;
}

static inline const struct sfib_fib *sfib_table_fib_rcu(
	const struct sfib_table *table, enum sfib_family family)
{
	return &rcu_dereference(table->routes)->fib[family];
}

/* Count a packet, and return netfilter's verdict on it. */
static inline unsigned int sfib_table_count(const struct sfib_table *table,
					    enum sfib_fate fate,
					    unsigned int verdict)
{
	/* A packet that nfqueue gives back may come with preemption on. */
	struct sfib_counters *counters = get_cpu_ptr(table->counters);
	unsigned long flags = u64_stats_update_begin_irqsave(&counters->syncp);

	u64_stats_inc(&counters->packets[fate]);
	u64_stats_update_end_irqrestore(&counters->syncp, flags);
	put_cpu_ptr(table->counters);
	return verdict;
}

#endif
