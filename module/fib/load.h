/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_STAGE_H
#define _STRIDEFIB_STAGE_H

#include "table.h"
#include "trie/refit.h"

#define SFIB_MAX_STAGES 64

/* Bytes that came in parts. */
struct sfib_heap {
	u8 *bytes;
	size_t size, room;
};

/* One family's plan so far. Its strides are in @strides, not in @plan. */
struct sfib_staged_plan {
	bool given;
	struct trie_plan plan;
	struct sfib_heap strides, nodes;
};

/**
 * struct sfib_stage - a whole table on its way in, which no packet sees yet
 * @list: in the namespace
 * @portid: the netlink socket that owns it
 * @name: the table to create, replace or optimize
 * @routes: those so far, in tries not yet built
 * @plan: the plans so far
 * @changes: instead of those two, the route attributes of a batch
 */
struct sfib_stage {
	struct list_head list;
	u32 portid;
	char name[STRIDEFIB_TABLE_NAME_MAX + 1];
	struct sfib_routes *routes;
	struct sfib_staged_plan plan[SFIB_FAMILIES];
	struct sfib_heap changes;
};

int sfib_stage_register(void);
void sfib_stage_unregister(void);

struct sfib_stage *sfib_stage_find(struct sfib_net *sn, u32 portid);
int sfib_stage_begin(struct sfib_net *sn, u32 portid, const char *name,
		     struct netlink_ext_ack *extack);
int sfib_stage_add_plan(struct sfib_stage *stage, enum sfib_family family,
			const struct trie_sketch *part,
			struct netlink_ext_ack *extack);
int sfib_stage_add_change(struct sfib_stage *stage, const struct nlattr *nest,
			  struct netlink_ext_ack *extack);
int sfib_stage_commit(struct sfib_net *sn, struct sfib_stage *stage,
		      struct netlink_ext_ack *extack);
int sfib_stage_optimize(struct sfib_net *sn, struct sfib_stage *stage,
			struct netlink_ext_ack *extack);
void sfib_stage_drop(struct sfib_stage *stage);

#endif
