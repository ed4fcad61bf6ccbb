/* SPDX-License-Identifier: GPL-2.0 */
/* A real table's edges and their right answers, found without our readers. */
#ifndef _SELFTESTS_REAL_TABLE_H
#define _SELFTESTS_REAL_TABLE_H

#include "formats/read.h"
#include "plan/plan.h"
#include "model.h"

struct edge {
	struct address address;
	u32 nh;
};

/**
 * struct real_table - a file of 'PREFIX via GATEWAY' lines
 * @path: the file, or NULL if it is absent
 * @model: its routes; see real_nexthop()
 * @edge: the first and last address of each prefix, and their neighbours
 * @edges: how many
 * @table: the file as the product reads it
 */
struct real_table {
	const char *path;
	struct model model[TABLE_PARTS];
	struct edge *edge[TABLE_PARTS];
	u32 edges[TABLE_PARTS];
	struct table table;
};

void real_table_read(struct real_table *real, const char *variable);

/* The tables' gateways differ in their last two bytes. */
static inline u32 real_nexthop(const struct nexthop *nh)
{
	struct trie_key key = nh->gateway.prefix.key;

	return (u16)(nh->gateway.family == AF_INET ? key.hi >> 32 : key.lo);
}

#endif
