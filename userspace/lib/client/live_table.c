// SPDX-License-Identifier: GPL-2.0

#include "client.h"
#include "live_table.h"

/* A load leaves the fed routes alone, so they count for nothing in this file. */
static void note_part(struct live_table *live, const struct nlattr *nest)
{
	const struct nlattr *attrs[STRIDEFIB_A_TRIE_MAX + 1];
	int part;

	netlink_parse_nest(nest, attrs, STRIDEFIB_A_TRIE_MAX);
	part = netlink_number(attrs[STRIDEFIB_A_TRIE_FAMILY]) == AF_INET6;
	live->dead[part] = netlink_number(attrs[STRIDEFIB_A_TRIE_DEAD]) -
			   netlink_number(attrs[STRIDEFIB_A_TRIE_FED_DEAD]);
	live->allowed[part] = netlink_number(attrs[STRIDEFIB_A_TRIE_ALLOWED]);
	live->routes[part] = netlink_number(attrs[STRIDEFIB_A_TRIE_OWN]) -
			     netlink_number(attrs[STRIDEFIB_A_TRIE_FED]) -
			     live->dead[part] - live->allowed[part];
}

static int note_table(const struct nlmsghdr *reply, void *data, struct error *error)
{
	struct live_table *live = data;
	const struct nlattr *attr;

	live->exists = true;
	mnl_attr_for_each(attr, reply, GENL_HDRLEN) {
		if (mnl_attr_get_type(attr) == STRIDEFIB_A_TRIE)
			note_part(live, attr);
		if (mnl_attr_get_type(attr) == STRIDEFIB_A_BLOCK_LIST)
			live->is_block_list = true;
	}
	return 0;
}

/* A table that does not exist is an empty one. */
int client_get_table(struct netlink *nl, const char *name,
		     struct live_table *live, struct error *error)
{
	*live = (struct live_table){};
	netlink_begin(nl, STRIDEFIB_CMD_TABLE_GET, name);
	return netlink_send(nl, note_table, live, error) && !error->no_table ?
		       -1 :
		       0;
}

/* The same for the load that is under way. */
int client_check_load(struct netlink *nl, struct live_table *live,
		      struct error *error)
{
	*live = (struct live_table){};
	netlink_begin(nl, STRIDEFIB_CMD_LOAD_CHECK, NULL);
	return netlink_send(nl, note_table, live, error);
}

/* Whether a path is dead is the device's state, and an object's paths are the kernel's. */
static int copy_route(const struct route *route, void *table, struct error *error)
{
	const struct nexthop *nh = &route->nh;
	struct route saved = *route;
	struct nexthop *path;

	if (nh->is_fed)
		return 0;
	nexthop_for_each_path(path, nh)
		path->dead = false;
	if (nh->nhid)
		saved.nh = (struct nexthop){ .nhid = nh->nhid,
					     .metric = nh->metric,
					     .src = nh->src,
					     .mtu = nh->mtu,
					     .mtu_locked = nh->mtu_locked,
					     .is_own = nh->is_own };
	return table_add(table, &saved, error);
}

/* Add the routes of the module's table to @table, as they would be loaded again. */
int client_copy_routes(struct netlink *nl, const char *name, bool only_own,
		       struct table *table, struct error *error)
{
	client_begin_dump(nl, name, table->family);
	if (only_own)
		mnl_attr_put(nl->request, STRIDEFIB_A_ONLY_OWN, 0, "");
	return client_read_routes(nl, copy_route, table, error);
}
