/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The kernel's PMTU and redirect exceptions. Each path has a hash table of them,
 * with a secret key, and nothing announces a new one. So a worker scans those tables
 * and notes which bucket each address is in. A packet looks in its bucket, or else
 * checks that its path has had no exception added since, and if not, asks for a scan.
 * An IPv6 route that shares its nexthop has none; see follow/icmp6_listener.h.
 */
#ifndef _STRIDEFIB_NEXTHOP_EXCEPTIONS_H
#define _STRIDEFIB_NEXTHOP_EXCEPTIONS_H

#include <linux/siphash.h>
#include <net/ip6_fib.h>
#include <uapi/linux/stridefib.h>

#include "address.h"
#include "kernel/compat.h"

/* The low bits of a hint. The rest are from the hash of its path and address. */
#define SFIB_HINT_BUCKET (FNHE_HASH_SIZE - 1)

struct sfib_nexthops;

/**
 * struct sfib_scanned_path - a path that has a table of exceptions
 * @buckets: that table, by which it is known
 * @dst: IPv4: the one that it had cached, held. A new exception invalidates it
 * @sernum: IPv6: see sfib_exception_sernum6()
 */
struct sfib_scanned_path {
	const void *buckets;
	struct dst_entry *dst;
	u32 sernum;
};

/**
 * struct sfib_exception_scan - the exceptions on some nexthops, at one time
 * @secret: of the hints' hash, as senders choose the addresses
 * @hint: a hash table, open and at most half full, of the buckets that they are in
 * @mask: its last index
 * @hints: goes on past half of that, to tell how much is needed
 * @addresses: with an exception that has not expired
 * @paths: goes on past @room, likewise
 * @room: in @path
 * @began_at: in seconds
 * @rcu: for freeing it
 * @path: in the order of their buckets
 */
struct sfib_exception_scan {
	siphash_key_t secret;
	u32 *hint;
	u32 mask, hints, addresses, paths, room, began_at;
	struct rcu_head rcu;
	struct sfib_scanned_path path[];
};

/**
 * struct sfib_exceptions - what is known of those on a family's nexthops
 * @scan: the last, or NULL if that found no table of exceptions
 * @count: the addresses in it
 * @scan_wanted: a packet has found it out of date
 * @hears_icmp6: the namespace listens for the messages that make them
 */
struct sfib_exceptions {
	struct sfib_exception_scan __rcu *scan;
	u32 count;
	atomic_t scan_wanted;
	bool hears_icmp6;
};

/**
 * struct sfib_scans - a namespace's scans
 * @icmp6_at: in seconds, when the last message came that may make an exception
 * @rested_at: in jiffies, when a packet may next have one done
 * @work: does those that packets ask for
 */
struct sfib_scans {
	u32 icmp6_at;
	u64 rested_at;
	struct delayed_work work;
};

/* A path that a packet is to take. */
struct sfib_path_taken {
	struct sfib_nexthops *nexthops;
	const struct fib_nh_common *nhc;
	const struct fib6_info *route6;
};

enum stridefib_reason sfib_find_exception(struct sfib_scans *scans,
					  const struct sfib_path_taken *path,
					  struct trie_key addr,
					  struct dst_entry **dst);

static inline int sfib_scanned_path_order(const void *a, const void *b)
{
	const struct sfib_scanned_path *left = a, *right = b;

	return (left->buckets > right->buckets) - (left->buckets < right->buckets);
}

static inline u32 sfib_exceptions_total6(const struct net *net)
{
	return READ_ONCE(net->ipv6.rt6_stats->fib_rt_cache);
}

static inline void sfib_exceptions_note_icmp6(struct sfib_scans *scans)
{
	WRITE_ONCE(scans->icmp6_at, ktime_get_seconds());
}

/* Changes with each new exception of @route, or if that is NULL, of any route. */
static inline u32 sfib_exception_sernum6(const struct net *net,
					 const struct fib6_info *route)
{
	u32 sernum = 0;

	if (!route)
		return rt_genid_ipv6(net);
	fib6_get_cookie_safe(route, &sernum);
	return sernum;
}

/* Some kernels keep a flag in the pointer's lowest bit. */
static inline const struct rt6_exception_bucket *sfib_exception_buckets6(
	const struct fib_nh_common *nhc)
{
	const struct fib6_nh *nh = container_of(nhc, struct fib6_nh, nh_common);

	return (void *)((unsigned long)rcu_dereference(nh->rt6i_exception_bucket) &
			~1UL);
}

/* Returns a hint without its bucket, never 0. @index gets where to begin looking. */
static inline u32 sfib_hint_for(const struct sfib_exception_scan *scan,
				const void *buckets, struct trie_key addr,
				u32 *index)
{
	u64 hash = siphash_3u64((unsigned long)buckets, addr.hi, addr.lo,
				&scan->secret);

	*index = hash >> 32 & scan->mask;
	return ((u32)hash | BIT(31)) & ~SFIB_HINT_BUCKET;
}

/* False only if it certainly has none. A shared IPv6 nexthop has no @nhc. */
static inline bool sfib_may_have_exceptions(const struct net *net,
					    enum sfib_family family,
					    const struct fib_nh_common *nhc)
{
	sfib_assert_rcu();
	if (family == SFIB_INET)
		return rcu_access_pointer(nhc->nhc_exceptions);
	return nhc && sfib_exceptions_total6(net) && sfib_exception_buckets6(nhc);
}

#endif
