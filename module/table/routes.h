/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_TABLE_ROUTES_H
#define _STRIDEFIB_TABLE_ROUTES_H

#include "net.h"
#include "trie/trie.h"

/**
 * struct sfib_fib - one family's routes
 * @nexthops: where they lead
 * @trie: their prefixes
 * @is_missing: a follower lacks them, so the kernel routes the family
 * @restore_at: in jiffies, when a trie that is degraded may next be built
 * @improve_at: and one that is outdated
 */
struct sfib_fib {
	struct sfib_nexthops nexthops;
	struct trie trie;
	bool is_missing;
	u64 restore_at, improve_at;
};

/**
 * struct sfib_routes - a table's own routes, or those that it follows
 * @follower: what keeps them equal to a kernel table, or NULL
 * @kind: of the table that has them or is to get them
 * @placeholder: they are the follower's empty routes, used while it is behind
 * @lengths_kept: prefixes shorter than this share nexthops only with others of their
 *	length, since a rule's suppress_prefixlength asks for that
 * @table: whose they are, or NULL until they are installed
 * @memcg: their maker's, which pays for what is allocated to clean them up
 * @generation: the namespace's, when they last changed
 * @fib: each family's
 */
struct sfib_routes {
	struct sfib_follower *follower;
	enum sfib_table_kind kind;
	bool placeholder;
	u8 lengths_kept;
	const struct sfib_table *table;
	struct mem_cgroup *memcg;
	u32 generation;
	struct sfib_fib fib[SFIB_FAMILIES];
};

struct sfib_routes *sfib_routes_new(struct sfib_net *sn);
struct sfib_routes *sfib_routes_new_like(struct sfib_net *sn,
					 const struct sfib_routes *model);
void sfib_routes_set_lock(struct sfib_net *sn, struct sfib_routes *routes);
void sfib_routes_free(struct sfib_routes *routes);
int sfib_routes_set(struct sfib_net *sn, struct sfib_routes *routes,
		    enum sfib_family family, const struct trie_prefix *prefix,
		    struct sfib_nexthop *nh, struct netlink_ext_ack *extack);
void sfib_routes_changed(struct sfib_net *sn, struct sfib_routes *routes);
bool sfib_routes_gc(struct sfib_routes *routes);

/* The nexthop of the route with exactly this prefix, or NULL. For the writer. */
static inline struct sfib_nexthop *sfib_fib_exact(struct sfib_fib *fib,
						  const struct trie_prefix *prefix)
{
	u32 index = onebit_get(&fib->trie.onebit, prefix);

	return index ? sfib_nh_at(&fib->nexthops, index) : NULL;
}

/* For requests that need a family's routes. */
static inline int sfib_check_caught_up(const struct sfib_fib *fib,
				       struct netlink_ext_ack *extack)
{
	if (!fib->is_missing)
		return 0;
	NL_SET_ERR_MSG(extack,
		       "The table is behind the kernel's, which routes meanwhile");
	return -EAGAIN;
}

static inline bool sfib_routes_are_empty(const struct sfib_routes *routes)
{
	return !routes || (!routes->fib[SFIB_INET].trie.onebit.routes &&
			   !routes->fib[SFIB_INET6].trie.onebit.routes);
}

/* True for own routes that the kernel's lookups are to see. @routes may be NULL. */
static inline bool sfib_needs_answering(const struct sfib_routes *routes)
{
	return !sfib_routes_are_empty(routes) && routes->kind == SFIB_ROUTING;
}

#endif
