/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_LOAD_H
#define _STRIDEFIB_LOAD_H

#include "table.h"
#include "trie/refit.h"

#define SFIB_MAX_LOADS 64

/* Bytes that came in parts. */
struct sfib_buffer {
	u8 *bytes;
	size_t size, room;
};

/* One family's plan so far. Its strides are in @strides, not in @plan. */
struct sfib_load_plan {
	bool given;
	struct trie_plan plan;
	struct sfib_buffer strides, nodes;
};

/**
 * struct sfib_load - a pending load: a whole table that no packet sees yet
 * @list: in the namespace
 * @portid: the netlink socket that owns it
 * @is_abandoned: that socket has closed
 * @rcu: for freeing it
 * @name: the table to create, replace or optimize
 * @routes: those so far, in tries not yet built
 * @plan: the plans so far
 * @keeps: the family is to stay as the table has it
 * @changes: instead of those two, the route attributes of a batch
 */
struct sfib_load {
	struct list_head list;
	u32 portid;
	bool is_abandoned;
	struct rcu_head rcu;
	char name[STRIDEFIB_TABLE_NAME_MAX + 1];
	struct sfib_routes *routes;
	struct sfib_load_plan plan[SFIB_FAMILIES];
	bool keeps[SFIB_FAMILIES];
	struct sfib_buffer changes;
};

struct sfib_load *sfib_load_find(struct sfib_net *sn, u32 portid);
void sfib_load_drop(struct sfib_net *sn, struct sfib_load *load);
void sfib_loads_drop_abandoned(struct sfib_net *sn);
int sfib_load_begin(struct sfib_net *sn, u32 portid, const char *name,
		    struct netlink_ext_ack *extack);
int sfib_load_add_plan(struct sfib_load *load, enum sfib_family family,
		       const struct trie_sketch *part,
		       struct netlink_ext_ack *extack);
int sfib_load_add_change(struct sfib_load *load, const struct nlattr *nest,
			 struct netlink_ext_ack *extack);
int sfib_load_optimize(struct sfib_net *sn, struct sfib_load *load,
		       struct netlink_ext_ack *extack);
int sfib_load_build_like(struct sfib_load *load, const struct sfib_routes *old,
			 enum sfib_family family);
int sfib_load_commit(struct sfib_net *sn, struct sfib_load *load,
		     struct netlink_ext_ack *extack);
int sfib_load_register(void);
void sfib_load_unregister(void);

#endif
