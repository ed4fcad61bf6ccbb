/* SPDX-License-Identifier: GPL-2.0 */
/* What a load must know of the table that it replaces. */
#ifndef _STRIDEFIB_LIVE_TABLE_H
#define _STRIDEFIB_LIVE_TABLE_H

#include "netlink.h"
#include "routes/table.h"

/* Own routes: those that work, those that do not, and a block list's exceptions. */
struct live_table {
	u32 routes[TABLE_PARTS], dead[TABLE_PARTS], allowed[TABLE_PARTS];
	bool exists, is_block_list;
};

int client_get_table(struct netlink *nl, const char *name,
		     struct live_table *live, struct error *error);
int client_check_load(struct netlink *nl, struct live_table *live,
		      struct error *error);
int client_copy_routes(struct netlink *nl, const char *name, bool only_own,
		       struct table *table, struct error *error);

#endif
