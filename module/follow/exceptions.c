// SPDX-License-Identifier: GPL-2.0

#include <net/ipv6_stubs.h>

#include "follow.h"
#include "paths.h"
#include "trie/walk.h"

/* Some kernels keep a flag in the pointer to a path's IPv6 exceptions. */
#define BUCKET_FLAG 1UL

static void note(struct sfib_exceptions *set, u32 *count, struct trie_key addr)
{
	*count += !__test_and_set_bit(sfib_exception_hash(addr), set->found);
}

static void search4(struct sfib_exceptions *set, u32 *count,
		    const struct fib_nh_common *nhc)
{
	const struct fnhe_hash_bucket *bucket = rcu_dereference(
		nhc->nhc_exceptions);
	const struct fib_nh_exception *each;
	u32 i;

	for (i = 0; bucket && i < FNHE_HASH_SIZE; i++)
		for (each = rcu_dereference(bucket[i].chain); each;
		     each = rcu_dereference(each->fnhe_next))
			if (time_before(jiffies, READ_ONCE(each->fnhe_expires)))
				note(set, count,
				     key_from_u32(ntohl(each->fnhe_daddr)));
}

static void search6(struct sfib_exceptions *set, u32 *count,
		    const struct fib6_nh *fib6_nh)
{
	const struct rt6_exception_bucket *bucket;
	const struct rt6_exception *each;
	u32 i;

	bucket = rcu_dereference(fib6_nh->rt6i_exception_bucket);
	bucket = (void *)((unsigned long)bucket & ~BUCKET_FLAG);
	for (i = 0; bucket && i < FIB6_EXCEPTION_BUCKET_SIZE; i++)
		hlist_for_each_entry_rcu(each, &bucket[i].chain, hlist)
			note(set, count, sfib_key6(&each->rt6i->rt6i_dst.addr));
}

static void search_nexthops(struct sfib_exceptions *set, u32 *count,
			    const struct sfib_nexthops *nexthops)
{
	const struct sfib_nexthop *nh;
	u32 i;

	sfib_for_each_nexthop(nh, nexthops) {
		if (!sfib_nh_has_kernel_paths(nh))
			continue;
		rcu_read_lock();
		for (i = 0; i < sfib_paths_count(nh); i++) {
			const struct fib_nh_common *nhc = sfib_paths_at(nh, i);

			if (nhc && nh->family == SFIB_INET)
				search4(set, count, nhc);
			else if (nhc)
				search6(set, count,
					container_of(nhc, struct fib6_nh,
						     nh_common));
		}
		rcu_read_unlock();
		cond_resched();
	}
}

static void search_prefix6(struct sfib_exceptions *set, u32 *count,
			   struct fib6_table *table,
			   const struct trie_prefix *prefix)
{
	const struct fib6_node *node;
	const struct fib6_info *route;

	rcu_read_lock();
	node = sfib_find_node6(table, prefix);
	for (route = node ? rcu_dereference(node->leaf) : NULL; route;
	     route = rcu_dereference(route->fib6_next))
		if (!route->nh)
			search6(set, count, route->fib6_nh);
	rcu_read_unlock();
}

/* The paths that we copy have exceptions of their own in each route. */
static noinline void search_routes6(struct sfib_exceptions *set, u32 *count,
				    struct fib6_table *table,
				    const struct sfib_fib *fib)
{
	struct walk walk;

	walk_for_each_route(&walk, &fib->trie.onebit)
		if (!sfib_nh_has_kernel_paths(sfib_nh_at(&fib->nexthops, walk.nh)))
			search_prefix6(set, count, table, &walk.at);
}

static struct fib6_table *table_with_exceptions6(struct net *net, u32 id)
{
	if (!ipv6_mod_enabled() || !READ_ONCE(net->ipv6.rt6_stats->fib_rt_cache))
		return NULL;
	return ipv6_stub->fib6_get_table(net, id);
}

void sfib_exceptions_find(struct sfib_net *sn, struct sfib_follower *follower)
{
	struct sfib_exceptions *set = &follower->exceptions;
	const struct sfib_routes *routes;
	struct fib6_table *table6;
	u32 count = 0, i;

	memset(set->found, 0, sizeof(set->found));
	table6 = table_with_exceptions6(sn->net, follower->kernel_table);

	mutex_lock(&sn->lock);
	routes = sfib_table_routes(sn, follower->table);
	search_nexthops(set, &count, &routes->fib[SFIB_INET].nexthops);
	if (table6) {
		search_nexthops(set, &count, &routes->fib[SFIB_INET6].nexthops);
		search_routes6(set, &count, table6, &routes->fib[SFIB_INET6]);
	}
	mutex_unlock(&sn->lock);

	/* A word at a time, so that an exception that lasts is never missed. */
	for (i = 0; i < ARRAY_SIZE(set->hashes); i++)
		if (set->hashes[i] != set->found[i])
			WRITE_ONCE(set->hashes[i], set->found[i]);
	if (set->count != count)
		WRITE_ONCE(set->count, count);
}
