// SPDX-License-Identifier: GPL-2.0

#include "live_table.h"

static void note_part(struct live_table *live, const struct nlattr *nest)
{
	const struct nlattr *attrs[STRIDEFIB_A_TRIE_MAX + 1];
	int part;

	netlink_parse_nest(nest, attrs, STRIDEFIB_A_TRIE_MAX);
	part = netlink_number(attrs[STRIDEFIB_A_TRIE_FAMILY]) == AF_INET6;
	live->dead[part] = netlink_number(attrs[STRIDEFIB_A_TRIE_DEAD]);
	live->routes[part] = netlink_number(attrs[STRIDEFIB_A_TRIE_OWN]) -
			     live->dead[part];
}

static int note_table(const struct nlmsghdr *reply, void *data, struct error *error)
{
	struct live_table *live = data;
	const struct nlattr *attr;

	mnl_attr_for_each(attr, reply, GENL_HDRLEN)
		if (mnl_attr_get_type(attr) == STRIDEFIB_A_TRIE)
			note_part(live, attr);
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
