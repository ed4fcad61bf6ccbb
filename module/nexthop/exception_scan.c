// SPDX-License-Identifier: GPL-2.0
/*
 * Finds the PMTU and redirect exceptions on the kernel's paths that one table's
 * nexthops point to.
 */

#include <linux/sort.h>

#include "exception_scan.h"
#include "paths.h"

static_assert(FIB6_EXCEPTION_BUCKET_SIZE <= FNHE_HASH_SIZE);

/* Counts only, if there is no room. Several nexthops may have a path in common. */
static void note_address(struct sfib_exception_scan *scan, const void *buckets,
			 u32 bucket, struct trie_key addr, bool expired)
{
	u32 i, hint;

	if (scan->hints >= scan->mask / 2) {
		scan->hints++;
		return;
	}
	hint = sfib_hint_for(scan, buckets, addr, &i) | bucket;
	for (; scan->hint[i]; i = (i + 1) & scan->mask)
		if (scan->hint[i] == hint)
			return;
	scan->hint[i] = hint;
	scan->hints++;
	scan->addresses += !expired;
}

static void note_path(struct sfib_exception_scan *scan,
		      struct sfib_scanned_path path)
{
	if (scan->paths < scan->room) {
		if (path.dst && !dst_hold_safe(path.dst))
			path.dst = NULL;
		scan->path[scan->paths] = path;
	}
	scan->paths++;
}

/*
 * Notes expired exceptions too: the kernel renews them in place, and invalidates no
 * dst.
 */
static void scan_path4(struct sfib_exception_scan *scan,
		       const struct fib_nh_common *nhc)
{
	const struct fnhe_hash_bucket *buckets = rcu_dereference(
		nhc->nhc_exceptions);
	struct rtable *rt = rcu_dereference(nhc->nhc_rth_input);
	const struct fib_nh_exception *each;
	u32 i;

	if (!buckets)
		return;
	note_path(scan,
		  (struct sfib_scanned_path){ buckets, rt ? &rt->dst : NULL });
	/* Read the dst first, so that any exception that we miss invalidates it. */
	smp_rmb();
	for (i = 0; i < FNHE_HASH_SIZE; i++)
		for (each = rcu_dereference(buckets[i].chain); each;
		     each = rcu_dereference(each->fnhe_next))
			note_address(scan, buckets, i,
				     key_from_u32(ntohl(each->fnhe_daddr)),
				     time_after(jiffies,
						READ_ONCE(each->fnhe_expires)));
}

static void scan_path6(struct sfib_exception_scan *scan,
		       const struct fib_nh_common *nhc,
		       const struct fib6_info *route)
{
	const struct rt6_exception_bucket *buckets = sfib_exception_buckets6(nhc);
	struct sfib_scanned_path path = { buckets };
	const struct rt6_exception *each;
	u32 i;

	if (!buckets)
		return;
	path.sernum = sfib_exception_sernum6(dev_net(nhc->nhc_dev), route);
	/* Read the serial number first, so that any exception that we miss changes it. */
	smp_rmb();
	for (i = 0; i < FIB6_EXCEPTION_BUCKET_SIZE; i++) {
		hlist_for_each_entry_rcu(each, &buckets[i].chain, hlist) {
			/* Only a route by source finds one that has a source. */
			if (!each->rt6i->rt6i_src.plen)
				note_address(scan, buckets, i,
					     sfib_key6(&each->rt6i->rt6i_dst.addr),
					     false);
		}
	}
	note_path(scan, path);
}

static void scan_nexthop(struct sfib_exception_scan *scan,
			 const struct sfib_nexthop *nh)
{
	u32 i;

	if (READ_ONCE(nh->is_released))
		return;
	if (nh->key.route6)
		scan_path6(scan, &nh->key.route6->fib6_nh->nh_common,
			   nh->key.route6);
	for (i = 0; sfib_nh_has_kernel_paths(nh) && i < sfib_paths_count(nh);
	     i++) {
		const struct fib_nh_common *nhc = sfib_paths_at(nh, i);

		if (nhc && nh->family == SFIB_INET)
			scan_path4(scan, nhc);
		else if (nhc)
			scan_path6(scan, nhc, NULL);
	}
}

/* Returns false if @scan had too little room. */
static bool fill(struct sfib_exception_scan *scan,
		 const struct sfib_nexthops *nexthops)
{
	const struct sfib_nexthop *nh;

	if (nexthops->family == SFIB_INET6 &&
	    !(ipv6_mod_enabled() && sfib_exceptions_total6(nexthops->links->net)))
		return true;
	sfib_for_each_nexthop(nh, nexthops) {
		rcu_read_lock();
		scan_nexthop(scan, nh);
		rcu_read_unlock();
		cond_resched();
	}
	return scan->paths <= scan->room && scan->hints <= scan->mask / 2;
}

/* With room for somewhat more than @last found. */
static struct sfib_exception_scan *new_scan(const struct sfib_exception_scan *last)
{
	size_t slots = roundup_pow_of_two(2 * (last->hints + last->hints / 8 + 8));
	size_t room = last->paths + last->paths / 8 + 4;
	struct sfib_exception_scan *scan;

	scan = sfib_kvzalloc(struct_size(scan, path, room) +
			     slots * sizeof(*scan->hint));
	if (!scan)
		return NULL;
	get_random_bytes(&scan->secret, sizeof(scan->secret));
	scan->hint = (u32 *)&scan->path[room];
	scan->mask = slots - 1;
	scan->room = room;
	scan->began_at = ktime_get_seconds();
	return scan;
}

/* The kernel frees a dst after a grace period, so no reader sees its address reused. */
static void drop(struct sfib_exception_scan *scan)
{
	u32 i;

	if (!scan)
		return;
	for (i = 0; i < min(scan->paths, scan->room); i++)
		dst_release(scan->path[i].dst);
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

/* For the writer of @nexthops. Without memory, the last scan stands. */
void sfib_exceptions_scan(struct sfib_nexthops *nexthops)
{
	struct sfib_exceptions *exceptions = &nexthops->exceptions;
	struct sfib_exception_scan count = {}, *scan = NULL;
	const struct sfib_exception_scan *last;

	atomic_xchg(&exceptions->scan_wanted, false);
	/* Most tables have none, and then nothing is allocated. */
	last = rcu_dereference_protected(exceptions->scan,
					 trie_lock_is_held(&nexthops->lock));
	if (!last && fill(&count, nexthops))
		return;
	for (last = last ?: &count;; last = scan) {
		struct sfib_exception_scan *larger = new_scan(last);

		drop(scan);
		scan = larger;
		if (!scan)
			return;
		if (fill(scan, nexthops))
			break;
	}
	sort(scan->path, scan->paths, sizeof(*scan->path),
	     sfib_scanned_path_order, NULL);
	publish(exceptions, scan->paths ? scan : NULL);
	if (!scan->paths)
		kvfree(scan);
}
