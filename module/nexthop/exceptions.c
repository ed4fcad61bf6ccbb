// SPDX-License-Identifier: GPL-2.0
/* Finds a packet's PMTU or redirect exception, by what the last scan noted. */

#include <linux/bsearch.h>

#include "dst_users.h"
#include "paths.h"

/* These return whether @addr has one there. @dst gets its dst, if that is fit for use. */
static bool search4(const struct net *net, const struct fnhe_hash_bucket *bucket,
		    struct trie_key addr, struct dst_entry **dst)
{
	const struct fib_nh_exception *each = rcu_dereference(bucket->chain);
	unsigned long expires;

	while (each && each->fnhe_daddr != htonl(addr.hi >> 32))
		each = rcu_dereference(each->fnhe_next);
	if (!each)
		return false;
	/* The kernel deletes one that has expired when it next looks it up. */
	expires = READ_ONCE(each->fnhe_expires);
	if (!expires || !time_after(jiffies, expires))
		*dst = sfib_fit_dst4(net, rcu_dereference(each->fnhe_rth_input));
	return true;
}

static bool search6(const struct net *net,
		    const struct rt6_exception_bucket *bucket,
		    struct trie_key addr, struct dst_entry **dst)
{
	const struct rt6_exception *each;

	hlist_for_each_entry_rcu(each, &bucket->chain, hlist) {
		struct rt6_info *rt = each->rt6i;

		if (!key_equal(sfib_key6(&rt->rt6i_dst.addr), addr))
			continue;
		/* One without a lifetime of its own is a redirect, and has its route's. */
		if (rt->rt6i_flags & RTF_EXPIRES &&
		    !time_after(jiffies, READ_ONCE(rt->dst.expires)))
			*dst = sfib_fit_dst6(net, rt);
		return true;
	}
	return false;
}

static bool search(const struct net *net, const struct sfib_exception_scan *scan,
		   enum sfib_family family, const void *buckets,
		   struct trie_key addr, struct dst_entry **dst)
{
	const struct rt6_exception_bucket *buckets6 = buckets;
	const struct fnhe_hash_bucket *buckets4 = buckets;
	u32 i, wanted = sfib_hint_for(scan, buckets, addr, &i);

	for (; scan->hint[i]; i = (i + 1) & scan->mask) {
		u32 bucket = scan->hint[i] ^ wanted;

		if (family == SFIB_INET ?
			    bucket < FNHE_HASH_SIZE &&
				    search4(net, &buckets4[bucket], addr, dst) :
			    bucket < FIB6_EXCEPTION_BUCKET_SIZE &&
				    search6(net, &buckets6[bucket], addr, dst))
			return true;
	}
	return false;
}

static const struct sfib_scanned_path *as_scanned(
	const struct sfib_exception_scan *scan, const void *buckets)
{
	if (!scan)
		return NULL;
	return bsearch(&(struct sfib_scanned_path){ buckets }, scan->path,
		       scan->paths, sizeof(*scan->path), sfib_scanned_path_order);
}

/*
 * A path's serial number changes with other routes too. But on a device that makes no
 * exceptions, only an ICMPv6 message does. A socket that is busy acts on one late, so
 * the scan must have begun a second after the last.
 */
static bool has_had_no_icmp6(const struct sfib_scans *scans,
			     const struct sfib_exception_scan *scan)
{
	return scan->began_at > READ_ONCE(scans->icmp6_at) + 1;
}

/* For an address that the last scan did not find. Returns 0 if that still holds. */
static enum stridefib_reason check_scan(const struct sfib_scans *scans,
					const struct sfib_path_taken *path,
					const struct sfib_exception_scan *scan,
					const void *buckets)
{
	const struct sfib_scanned_path *scanned = as_scanned(scan, buckets);
	const struct net *net = path->nexthops->links->net;
	struct dst_entry *dst;

	if (path->nexthops->family == SFIB_INET) {
		dst = sfib_path_dst(net, SFIB_INET, path->nhc);
		if (!dst)
			return STRIDEFIB_REASON_UNCACHED;
		return scanned && scanned->dst == dst ?
			       0 :
			       STRIDEFIB_REASON_EXCEPTION;
	}
	if (scanned &&
	    (scanned->sernum == sfib_exception_sernum6(net, path->route6) ||
	     (path->nexthops->exceptions.hears_icmp6 &&
	      has_had_no_icmp6(scans, scan) &&
	      !sfib_device_may_use_dst(path->nhc->nhc_dev))))
		return 0;
	return STRIDEFIB_REASON_EXCEPTION;
}

/**
 * sfib_find_exception() - find what the kernel has for an address on a path
 * @scans: the namespace's, which are asked for another if the last is out of date
 * @path: one that sfib_may_have_exceptions()
 * @addr: the destination
 * @dst: NULL; gets the exception's own, if there is one
 *
 * Return: why the kernel must look, or 0.
 */
enum stridefib_reason sfib_find_exception(struct sfib_scans *scans,
					  const struct sfib_path_taken *path,
					  struct trie_key addr,
					  struct dst_entry **dst)
{
	struct sfib_exceptions *exceptions = &path->nexthops->exceptions;
	const struct sfib_exception_scan *scan = rcu_dereference(exceptions->scan);
	enum sfib_family family = path->nexthops->family;
	enum stridefib_reason reason;
	const void *buckets;

	if (family == SFIB_INET)
		buckets = rcu_dereference(path->nhc->nhc_exceptions);
	else
		buckets = sfib_exception_buckets6(path->nhc);
	if (!buckets)
		return 0;
	if (scan &&
	    search(path->nexthops->links->net, scan, family, buckets, addr, dst))
		return *dst ? 0 : STRIDEFIB_REASON_EXCEPTION;
	reason = check_scan(scans, path, scan, buckets);
	if (reason && !atomic_read(&exceptions->scan_wanted) &&
	    !atomic_xchg(&exceptions->scan_wanted, true))
		queue_delayed_work(sfib_unbound_wq, &scans->work, 0);
	return reason;
}
