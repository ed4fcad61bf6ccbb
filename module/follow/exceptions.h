/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Addresses for which the kernel has a PMTU or redirect exception. Nothing
 * announces those, and their hash tables have secret keys. So a worker scans them
 * into a filter, and each packet checks that the kernel has made none since.
 */
#ifndef _STRIDEFIB_FOLLOW_EXCEPTIONS_H
#define _STRIDEFIB_FOLLOW_EXCEPTIONS_H

#include <net/ip6_fib.h>
#include <uapi/linux/stridefib.h>

#include "fib/net.h"
#include "trie/key.h"

struct sfib_follower;

/**
 * struct sfib_exceptions - what is known of one table's
 * @scan: the last, or NULL if that found no table of exceptions
 * @count: the addresses in it, roughly
 * @scan_wanted: a packet has found it out of date
 */
struct sfib_exceptions {
	struct sfib_exception_scan __rcu *scan;
	u32 count;
	atomic_t scan_wanted;
};

void sfib_exceptions_find(struct sfib_net *sn, struct sfib_follower *follower);
void sfib_exceptions_forget(struct sfib_exceptions *exceptions);
enum stridefib_reason __sfib_exception_reason(const struct sfib_net *sn,
					      struct sfib_exceptions *exceptions,
					      enum sfib_family family,
					      const struct fib_nh_common *nhc,
					      struct trie_key addr);

static inline u32 sfib_exceptions_total6(const struct net *net)
{
	return READ_ONCE(net->ipv6.rt6_stats->fib_rt_cache);
}

/* 0 if @addr certainly has none. @nhc is NULL for a shared IPv6 nexthop. Under RCU. */
static inline enum stridefib_reason sfib_exception_reason(
	const struct sfib_net *sn, struct sfib_exceptions *exceptions,
	enum sfib_family family, const struct fib_nh_common *nhc,
	struct trie_key addr)
{
	if (likely(family == SFIB_INET ? !rcu_access_pointer(nhc->nhc_exceptions) :
					 !sfib_exceptions_total6(sn->net)))
		return 0;
	return __sfib_exception_reason(sn, exceptions, family, nhc, addr);
}

#endif
