/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_TABLE_GATEWAY_H
#define _STRIDEFIB_TABLE_GATEWAY_H

#include "table.h"

/**
 * struct sfib_own_context - own routes, and what their gateways' reach depends on
 * @sn: the namespace, whose lock is held
 * @name: of the table that has them or is to get them
 * @routes: or NULL, if it has none
 * @use: that table's, or what it is to be. A block list needs nothing of the kernel, and has none
 */
struct sfib_own_context {
	struct sfib_net *sn;
	const char *name;
	struct sfib_routes *routes;
	struct sfib_use use;
};

int sfib_resolve_path(const struct sfib_own_context *context,
		      const struct sfib_own_key *key, u32 index, int *ifindex,
		      struct sfib_resolution *to, struct netlink_ext_ack *extack);
int sfib_resolve_object(struct net *net, const struct sfib_own_key *key,
			struct netlink_ext_ack *extack);
bool sfib_resolve_src(const struct sfib_own_context *context,
		      const struct sfib_own_key *key, int ifindex);
int sfib_check_reach(const struct sfib_own_context *context,
		     const struct sfib_own_key *key,
		     struct netlink_ext_ack *extack);
int sfib_check_form(const struct sfib_own_key *key,
		    struct netlink_ext_ack *extack);

/* @table is NULL if it is yet to be made. */
static inline struct sfib_own_context sfib_own_context(
	struct sfib_net *sn, const char *name, const struct sfib_table *table,
	struct sfib_routes *routes)
{
	return (struct sfib_own_context){ sn, name, routes,
					  table && table->kind == SFIB_ROUTING ?
						  table->use :
						  (struct sfib_use){} };
}

#endif
