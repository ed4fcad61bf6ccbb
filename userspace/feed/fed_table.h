/* SPDX-License-Identifier: GPL-2.0 */
/* The feed's side of the module's table. All that can fail return 0 or -1. */
#ifndef _STRIDEFIB_FEED_FED_TABLE_H
#define _STRIDEFIB_FEED_FED_TABLE_H

#include "burst.h"

/**
 * struct fed_table - the table, as the feed last heard of it
 * @name: the module's for it
 * @nl: the conversation, which has no socket until fed_table_begin()
 * @request_size: the most that it takes
 * @module: its generic netlink id, which is new after each load of the module; or 0
 * @reply: the module's last, which says where the table is attached; or NULL
 * @stale: routes
 * @is_attached: anywhere
 */
struct fed_table {
	const char *name;
	struct netlink nl;
	size_t request_size;
	u16 module;
	struct nlmsghdr *reply;
	u32 stale;
	bool is_attached;
};

int fed_table_begin(struct fed_table *table, struct error *error);
int fed_table_report(struct fed_table *table, enum stridefib_feed_state state,
		     bool sweep, struct error *error);
void fed_table_disconnect(struct fed_table *table);

#endif
