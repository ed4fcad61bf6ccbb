/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_TABLE_H
#define _STRIDEFIB_TABLE_H

#include "plan.h"
#include "route.h"

#define TABLE_PARTS 2

/* A next hop, its index in the trie, and the first line that has it. */
struct table_hop {
	struct nexthop hop;
	u32 index;
	unsigned long line;
	struct nexthop path[];
};

/* One address family. hop[0] is unused, as 0 is the trie's "no route". */
struct table_part {
	int family;
	struct trie trie;
	struct table_hop **hop;
	u32 hops;
	void *hop_tree;
};

/* A file's routes, in tries not yet built. Of duplicates the first stands. */
struct table {
	struct table_part part[TABLE_PARTS];
	const char *name;
	int family;
	unsigned long duplicates, first_duplicate;
};

#define table_for_each_part(each, table) \
	for (each = (table)->part; each < (table)->part + TABLE_PARTS; each++)

int table_init(struct table *table, const char *name, int family,
	       struct error *error);
int table_add(struct table *table, const struct route *route,
	      unsigned long line, struct error *error);
int table_read(struct table *table, const char *path, int family,
	       struct error *error);
void table_free(struct table *table);
int table_plan(struct table *table, struct plan *plans,
	       const struct plan_request *request, struct error *error);
void table_free_plans(struct plan *plans);

static inline bool table_keeps(const struct table *table, int family)
{
	return !table->family || table->family == family;
}

static inline struct table_part *table_part(struct table *table, int family)
{
	return &table->part[family == AF_INET6];
}

#endif
