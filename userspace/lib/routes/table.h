/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_TABLE_H
#define _STRIDEFIB_TABLE_H

#include "plan_request.h"
#include "route.h"
#include "trie.h"

#define TABLE_PARTS 2

/* A next hop, its index in the trie, and the first line that has it, or 0. */
struct table_nexthop {
	struct nexthop nh;
	u32 index;
	unsigned long line;
	struct nexthop path[];
};

/**
 * struct table_part - one address family
 * @family: which
 * @trie: the routes
 * @nh: by index. 0 is unused, as it is the trie's "no route"
 * @nexthops: how many
 * @nexthop_tree: the same, for sharing them
 * @engine: the one that the file asks for, whose strides the table owns
 */
struct table_part {
	int family;
	struct trie trie;
	struct table_nexthop **nh;
	u32 nexthops;
	void *nexthop_tree;
	struct plan_request engine;
};

/* What a file had that is not in its table, of which the user must hear. */
enum table_note {
	NOTE_DUPLICATE,
	NOTE_DEAD,
	NOTE_METRICS,
	NOTE_EXPIRES,
	NOTE_NOT_SELECTED,
	NOTE_NOT_IN_USE,
	NOTE_CACHED,
	NOTE_TITLE,
	NOTE_STRAY_LINE,
	NOTE_LOCAL,
	NOTE_NO_ROUTE,
	NOTE_NOT_THERE,
	NOTE_NO_NEXTHOP,
	NOTE_NOT_UNICAST,
	NOTE_SENT,
	NOTE_ADD_PATH,
	NOTE_BAD_RECORD,
	NOTE_CUT_OFF,
	TABLE_NOTES
};

/**
 * struct table - a file's routes, in tries not yet built
 * @part: IPv4 and IPv6
 * @name: the file's
 * @family: only its routes are kept, unless it is AF_UNSPEC
 * @is_binary: places in the file are bytes, not lines
 * @is_saved_empty: the file is the whole of a saved table that had no route
 * @is_block_list: and not a routing table. Its throw routes are its exceptions
 * @saved: what else "save" wrote, if it wrote the file
 * @note: how many of each, and the place of the first
 */
struct table {
	struct table_part part[TABLE_PARTS];
	const char *name;
	int family;
	bool is_binary, is_saved_empty, is_block_list;
	struct saved *saved;
	struct {
		u64 count, first;
	} note[TABLE_NOTES];
};

#define table_for_each_part(each, table) \
	for (each = (table)->part; each < (table)->part + TABLE_PARTS; each++)

/* The routes of the prefix whose next hop in the trie is @first, the best first. */
#define table_for_each_route_of(each, part, first)                  \
	for (u32 next = (first); next && (each = (part)->nh[next]); \
	     next = each->nh.backup)

int table_init(struct table *table, const char *name, int family,
	       struct error *error);
void table_free(struct table *table);
void table_free_nexthops(struct table_part *part);
u32 table_intern(struct table_part *part, const struct nexthop *nh,
		 unsigned long line, struct error *error);
u32 table_intern_routes(struct table_part *part,
			const struct table_nexthop *const *route, u32 count,
			struct error *error);
bool table_has_type(const struct table *table, enum stridefib_route_type type);
int table_set(struct table_part *part, const struct trie_prefix *prefix, u32 nh,
	      struct error *error);
int table_add(struct table *table, const struct route *route, struct error *error);
int table_blame(const struct table *table, const struct nexthop *nh,
		unsigned long line, struct error *error);

/* table_notes.c */
void table_note(struct table *table, enum table_note note, u64 place);
bool table_explain(const struct table *table, enum table_note note,
		   struct error *warning);

static inline bool table_keeps(const struct table *table, int family)
{
	return !table->family || table->family == family;
}

static inline struct table_part *table_part(struct table *table, int family)
{
	return &table->part[family == AF_INET6];
}

static inline u32 table_routes(const struct table *table)
{
	return table->part[0].trie.onebit.routes +
	       table->part[1].trie.onebit.routes;
}

static inline bool table_is_empty(const struct table *table)
{
	return !table_routes(table);
}

#endif
