/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_FOLLOW_FOLLOWER_H
#define _STRIDEFIB_FOLLOW_FOLLOWER_H

#include "backlog.h"
#include "followers.h"
#include "shortage.h"
#include "table/table.h"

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
 * @others: if it is that one, the automatic followers; else NULL
 * @table: the table, once there is one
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
	bool automatic;
	struct xarray *others;
	struct sfib_table *table;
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

struct sfib_follower *sfib_follower_new(struct sfib_net *sn, u32 kernel_table);
void sfib_follower_free(struct sfib_follower *follower);

#endif
