/* SPDX-License-Identifier: GPL-2.0 */
/* A table's own routes. The trie leads from a prefix to the list of its routes. */
#ifndef _STRIDEFIB_TABLE_OWN_ROUTES_H
#define _STRIDEFIB_TABLE_OWN_ROUTES_H

#include "gateway.h"

/**
 * struct sfib_change - a request to change one route
 * @op: what to do. A delete matches only the parts that are given
 * @prefix: the route's
 * @key: the rest of it, but for its table. Its paths are in one of the next two
 * @path: room for one
 * @paths: room for any number, or NULL; kept from one change to the next
 * @has_type: @key's was given
 * @has_metric: likewise
 * @unchecked: its devices need not exist, nor its gateways be within reach
 */
struct sfib_change {
	enum stridefib_route_op op;
	struct trie_prefix prefix;
	struct sfib_own_key key;
	struct sfib_own_path path, *paths;
	bool has_type, has_metric, unchecked;
};

/* @allowed are a block list's exceptions. @memory is that of the nexthops. */
struct sfib_own_count {
	u32 routes, dead, fed, fed_dead, allowed, nexthops;
	size_t memory;
};

/* A prefix's routes, by rising metric. */
struct sfib_own_list {
	u32 count;
	struct sfib_own_nexthop *own[STRIDEFIB_METRICS_MAX];
};

void sfib_own_read_list(struct sfib_own_list *list, const struct sfib_nexthop *nh);
struct sfib_nexthop *sfib_own_get_list(struct sfib_fib *fib, bool is_default,
				       const struct sfib_own_list *list,
				       struct netlink_ext_ack *extack);
int sfib_own_set_list(struct sfib_net *sn, struct sfib_routes *routes,
		      enum sfib_family family, const struct trie_prefix *prefix,
		      const struct sfib_own_list *list,
		      struct netlink_ext_ack *extack);
struct sfib_own_nexthop *sfib_own_nexthop_of(const struct sfib_own_context *context,
					     struct sfib_change *change,
					     struct netlink_ext_ack *extack);
int sfib_own_change(const struct sfib_own_context *context,
		    struct sfib_change *change, struct netlink_ext_ack *extack);
int sfib_own_copy(struct sfib_net *sn, struct sfib_routes *to,
		  const struct sfib_routes *from, enum sfib_family family);
struct sfib_own_count sfib_own_count(struct sfib_net *sn,
				     const struct sfib_routes *routes,
				     enum sfib_family family);

#endif
