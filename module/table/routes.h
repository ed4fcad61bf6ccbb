/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_ROUTES_H
#define _STRIDEFIB_ROUTES_H

#include "nexthop/nexthop.h"
#include "trie/trie.h"

/**
 * struct sfib_fib - one family's routes
 * @nexthops: where they lead
 * @trie: their prefixes
 * @is_missing: a follower lacks them, so the kernel routes the family
 * @restore_at: in jiffies, when a trie that is degraded may next be built
 */
struct sfib_fib {
	struct sfib_nexthops nexthops;
	struct trie trie;
	bool is_missing;
	u64 restore_at;
};

/**
 * struct sfib_routes - all that a load replaces
 * @follower: what keeps them equal to a kernel table, or NULL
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
	bool placeholder;
	u8 lengths_kept;
	const struct sfib_table *table;
	struct mem_cgroup *memcg;
	u32 generation;
	struct sfib_fib fib[SFIB_FAMILIES];
};

/*
 * A request to change one route. A delete matches only the parts given.
 * With @paths, they say where it leads, and @nh does not. If @unchecked, a
 * named device need not be up, nor its gateway within reach. A follower's has the
 * namespace's count of @link_changes from before it read the kernel's route.
 */
struct sfib_change {
	enum stridefib_route_op op;
	enum sfib_family family;
	struct trie_prefix prefix;
	struct sfib_nh_key nh;
	struct sfib_path *path;
	u32 paths, link_changes;
	bool has_type, unchecked;
};

struct sfib_routes *sfib_routes_new(struct sfib_net *sn);
struct sfib_routes *sfib_routes_new_like(struct sfib_net *sn,
					 const struct sfib_routes *model);
void sfib_routes_set_lock(struct sfib_net *sn, struct sfib_routes *routes);
void sfib_routes_free(struct sfib_routes *routes);
int sfib_routes_change(struct sfib_net *sn, struct sfib_routes *routes,
		       struct sfib_change *change,
		       struct netlink_ext_ack *extack);
int sfib_routes_mirror(struct sfib_net *sn, struct sfib_routes *routes,
		       const struct sfib_change *change);
void sfib_routes_changed(struct sfib_net *sn, struct sfib_routes *routes);
bool sfib_routes_gc(struct sfib_net *sn, struct sfib_routes *routes);

/* copy.c */
int sfib_fib_copy(struct sfib_fib *to, const struct sfib_fib *from,
		  struct netlink_ext_ack *extack);

struct sfib_nexthop *sfib_fib_match(const struct sfib_fib *fib,
				    struct trie_prefix *prefix, int ifindex);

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
	return !routes->fib[SFIB_INET].trie.onebit.routes &&
	       !routes->fib[SFIB_INET6].trie.onebit.routes;
}

/* The nexthop for @addr, which the engine mapped to @index; or NULL. */
static __always_inline struct sfib_nexthop *sfib_fib_nexthop(
	const struct sfib_fib *fib, u32 index, struct trie_key addr)
{
	struct sfib_nexthop *nh;

	sfib_assert_rcu();
	if (!index)
		return NULL;
	nh = sfib_nh_at(&fib->nexthops, index);
	if (likely(sfib_nh_is_alive(nh)))
		return nh;
	return sfib_fib_match(fib,
			      &(struct trie_prefix){ addr, fib->trie.width }, 0);
}

static inline struct trie_key sfib_key6(const struct in6_addr *addr)
{
	__be64 hi, lo;

	memcpy(&hi, addr->s6_addr, sizeof(hi));
	memcpy(&lo, addr->s6_addr + sizeof(hi), sizeof(lo));
	return (struct trie_key){ be64_to_cpu(hi), be64_to_cpu(lo) };
}

#endif
