// SPDX-License-Identifier: GPL-2.0
/*
 * How a packet knows that a scan still holds. A new IPv4 exception ends the dst
 * that its path has cached, so a scan holds for the dsts that it saw. IPv6 has
 * only a count of the namespace's exceptions, which misses one that comes as
 * another goes; scans at intervals find those.
 */

#include <linux/bsearch.h>
#include <linux/sort.h>

#include "follow.h"
#include "paths.h"
#include "trie/walk.h"

#define FILTER_BITS 14
/* Some kernels keep a flag in the pointer to a path's IPv6 exceptions. */
#define BUCKET_FLAG 1UL

/* A path that has exceptions. It is known by its IPv4 dst, held, or its IPv6 buckets. */
struct scanned_path {
	void *id;
	enum sfib_family family;
	u32 exceptions;
};

/**
 * struct sfib_exception_scan - the exceptions of a table, at one time
 * @total6: the namespace's IPv6 exceptions then; 0 once that has changed
 * @addresses: those with an exception that has not expired, by their hashes
 * @paths: goes on past @room, to tell how much is needed
 * @room: in @path
 * @rcu: for freeing it
 * @hashes: of all the addresses
 * @path: in the order of their ids
 */
struct sfib_exception_scan {
	u32 total6, addresses, paths, room;
	struct rcu_head rcu;
	DECLARE_BITMAP(hashes, 1 << FILTER_BITS);
	struct scanned_path path[];
};

static u32 hash_of(struct trie_key addr)
{
	return hash_64(addr.hi ^ addr.lo, FILTER_BITS);
}

static int by_id(const void *a, const void *b)
{
	const struct scanned_path *left = a, *right = b;

	return (left->id > right->id) - (left->id < right->id);
}

static struct rt6_exception_bucket *buckets6(const struct fib_nh_common *nhc)
{
	const struct fib6_nh *nh = container_of(nhc, struct fib6_nh, nh_common);

	return (void *)((unsigned long)rcu_dereference(nh->rt6i_exception_bucket) &
			~BUCKET_FLAG);
}

static void note_address(struct sfib_exception_scan *scan, struct trie_key addr,
			 bool expired)
{
	if (!__test_and_set_bit(hash_of(addr), scan->hashes) && !expired)
		scan->addresses++;
}

static void note_path(struct sfib_exception_scan *scan, struct scanned_path path)
{
	if (scan->paths < scan->room) {
		if (path.family == SFIB_INET && !dst_hold_safe(path.id))
			return;
		scan->path[scan->paths] = path;
	}
	scan->paths++;
}

/* Those that have expired too: the kernel renews them in place, and ends no dst. */
static void scan_path4(struct sfib_exception_scan *scan,
		       const struct fib_nh_common *nhc)
{
	const struct fnhe_hash_bucket *bucket = rcu_dereference(
		nhc->nhc_exceptions);
	struct rtable *rt = rcu_dereference(nhc->nhc_rth_input);
	const struct fib_nh_exception *each;
	u32 i;

	if (!bucket)
		return;
	if (rt)
		note_path(scan, (struct scanned_path){ &rt->dst, SFIB_INET });
	/* The dst first: an exception that we miss must be one that ends it. */
	smp_rmb();
	for (i = 0; i < FNHE_HASH_SIZE; i++)
		for (each = rcu_dereference(bucket[i].chain); each;
		     each = rcu_dereference(each->fnhe_next))
			note_address(scan, key_from_u32(ntohl(each->fnhe_daddr)),
				     time_after(jiffies,
						READ_ONCE(each->fnhe_expires)));
}

static u32 scan_buckets6(struct sfib_exception_scan *scan,
			 const struct rt6_exception_bucket *bucket)
{
	const struct rt6_exception *each;
	u32 found = 0, i;

	for (i = 0; bucket && i < FIB6_EXCEPTION_BUCKET_SIZE; i++) {
		hlist_for_each_entry_rcu(each, &bucket[i].chain, hlist) {
			note_address(scan, sfib_key6(&each->rt6i->rt6i_dst.addr),
				     false);
			found++;
		}
	}
	return found;
}

static void scan_path6(struct sfib_exception_scan *scan,
		       const struct fib_nh_common *nhc)
{
	struct rt6_exception_bucket *bucket = buckets6(nhc);

	if (bucket)
		note_path(scan,
			  (struct scanned_path){ bucket, SFIB_INET6,
						 scan_buckets6(scan, bucket) });
}

static void scan_nexthop(struct sfib_exception_scan *scan,
			 const struct sfib_nexthop *nh)
{
	u32 i;

	if (nh->key.route6)
		scan_path6(scan, &nh->key.route6->fib6_nh->nh_common);
	for (i = 0; sfib_nh_has_kernel_paths(nh) && i < sfib_paths_count(nh);
	     i++) {
		const struct fib_nh_common *nhc = sfib_paths_at(nh, i);

		if (nhc && nh->family == SFIB_INET)
			scan_path4(scan, nhc);
		else if (nhc)
			scan_path6(scan, nhc);
	}
}

static void scan_nexthops(struct sfib_exception_scan *scan,
			  const struct sfib_nexthops *nexthops)
{
	const struct sfib_nexthop *nh;

	sfib_for_each_nexthop(nh, nexthops) {
		rcu_read_lock();
		scan_nexthop(scan, nh);
		rcu_read_unlock();
		cond_resched();
	}
}

static void scan_prefix6(struct sfib_exception_scan *scan,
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
			scan_buckets6(scan, buckets6(&route->fib6_nh->nh_common));
	rcu_read_unlock();
}

/* The routes of a shared nexthop have exceptions of their own, each. */
static noinline void scan_routes6(struct sfib_exception_scan *scan,
				  struct fib6_table *table,
				  const struct sfib_fib *fib)
{
	struct walk walk;

	walk_for_each_route(&walk, &fib->trie.onebit) {
		const struct sfib_nexthop *nh = sfib_nh_at(&fib->nexthops,
							   walk.nh);

		if (!sfib_nh_has_kernel_paths(nh) && !nh->key.route6)
			scan_prefix6(scan, table, &walk.at);
	}
}

/* Groups may have a path in common. */
static u32 count_found6(const struct sfib_exception_scan *scan)
{
	u32 found = 0, i;

	for (i = 0; i < scan->paths; i++)
		if (!i || scan->path[i].id != scan->path[i - 1].id)
			found += scan->path[i].exceptions;
	return found;
}

static void fill(struct sfib_exception_scan *scan, struct net *net,
		 const struct sfib_routes *routes)
{
	const struct sfib_fib *fib6 = &routes->fib[SFIB_INET6];
	struct fib6_table *table;

	scan->total6 = ipv6_mod_enabled() ? sfib_exceptions_total6(net) : 0;
	scan_nexthops(scan, &routes->fib[SFIB_INET].nexthops);
	if (scan->total6)
		scan_nexthops(scan, &fib6->nexthops);
	if (scan->paths > scan->room)
		return;
	sort(scan->path, scan->paths, sizeof(*scan->path), by_id, NULL);
	if (!scan->total6)
		return;

	/* As a rule tunnels account for all, and a full table need not be walked. */
	table = sfib_get_table6(net, routes->follower->kernel_table);
	if (table && count_found6(scan) != scan->total6)
		scan_routes6(scan, table, fib6);
	if (scan->total6 != sfib_exceptions_total6(net))
		scan->total6 = 0;
}

/* The kernel frees a dst after a grace period, so no reader sees its address reused. */
static void drop(struct sfib_exception_scan *scan)
{
	u32 i;

	if (!scan)
		return;
	for (i = 0; i < min(scan->paths, scan->room); i++)
		if (scan->path[i].family == SFIB_INET)
			dst_release(scan->path[i].id);
	kvfree_rcu(scan, rcu);
}

static void publish(struct sfib_exceptions *exceptions,
		    struct sfib_exception_scan *scan)
{
	WRITE_ONCE(exceptions->count, scan ? scan->addresses : 0);
	drop(unrcu_pointer(xchg(&exceptions->scan, RCU_INITIALIZER(scan))));
}

void sfib_exceptions_forget(struct sfib_exceptions *exceptions)
{
	publish(exceptions, NULL);
}

/* Without memory the last scan stands, and packets that it cannot vouch for ask again. */
void sfib_exceptions_find(struct sfib_net *sn, struct sfib_follower *follower)
{
	struct sfib_exception_scan *scan = NULL;
	u32 room = 8;

	atomic_set(&follower->exceptions.scan_wanted, false);
	mutex_lock(&sn->lock);
	do {
		if (scan)
			room = 2 * scan->paths;
		drop(scan);
		scan = kvzalloc(struct_size(scan, path, room), SFIB_GFP);
		if (!scan)
			break;
		scan->room = room;
		fill(scan, sn->net, sfib_table_routes(sn, follower->table));
	} while (scan->paths > room);
	mutex_unlock(&sn->lock);

	if (scan && !scan->paths && !scan->addresses && !scan->total6) {
		kvfree(scan);
		sfib_exceptions_forget(&follower->exceptions);
	} else if (scan) {
		publish(&follower->exceptions, scan);
	}
}

static bool has_seen(const struct sfib_exception_scan *scan, void *id)
{
	return scan && bsearch(&(struct scanned_path){ id }, scan->path,
			       scan->paths, sizeof(*scan->path), by_id);
}

/* A count that has changed and come back proves nothing. */
static bool holds6(struct sfib_exception_scan *scan, const struct net *net)
{
	u32 total = scan ? READ_ONCE(scan->total6) : 0;

	if (total && total != sfib_exceptions_total6(net)) {
		WRITE_ONCE(scan->total6, 0);
		return false;
	}
	return total;
}

enum stridefib_reason __sfib_exception_reason(const struct sfib_net *sn,
					      struct sfib_exceptions *exceptions,
					      enum sfib_family family,
					      const struct fib_nh_common *nhc,
					      struct trie_key addr)
{
	struct sfib_exception_scan *scan = rcu_dereference(exceptions->scan);
	struct dst_entry *dst;
	bool holds;

	if (family == SFIB_INET6 && nhc && !buckets6(nhc))
		return 0;
	if (scan && test_bit(hash_of(addr), scan->hashes))
		return STRIDEFIB_REASON_EXCEPTION;

	if (family == SFIB_INET) {
		dst = sfib_path_dst(sn->net, family, nhc);
		if (!dst)
			return STRIDEFIB_REASON_UNCACHED;
		holds = has_seen(scan, dst);
	} else {
		holds = holds6(scan, sn->net) &&
			(!nhc || has_seen(scan, buckets6(nhc)));
	}
	if (holds)
		return 0;
	if (!atomic_read(&exceptions->scan_wanted) &&
	    !atomic_xchg(&exceptions->scan_wanted, true))
		sfib_followers_scan_soon(sn);
	return STRIDEFIB_REASON_EXCEPTION;
}
