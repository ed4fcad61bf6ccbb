/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_LOCAL_H
#define _STRIDEFIB_LOCAL_H

#include <linux/hash.h>
#include <linux/notifier.h>
#include <net/ipv6.h>

#define SFIB_LOCAL_HASH_BITS 14

/**
 * struct sfib_local_filter - a superset of one family's local table
 * @prefixes: the first bytes of its routes that are not for one host
 * @hosts: the hashes of those that are
 */
struct sfib_local_filter {
	DECLARE_BITMAP(prefixes, 256);
	DECLARE_BITMAP(hosts, 1 << SFIB_LOCAL_HASH_BITS);
};

struct sfib_local {
	struct sfib_local_filter inet, inet6;
	struct notifier_block fib_events;
	struct mutex lock; /* for @started; taken outside RTNL */
	bool started;
};

void sfib_local_init(struct sfib_local *local);
int sfib_local_start(struct sfib_local *local, struct net *net);
void sfib_local_stop(struct sfib_local *local, struct net *net);

static inline u32 sfib_local_hash(u32 folded)
{
	return hash_32(folded, SFIB_LOCAL_HASH_BITS);
}

static inline bool sfib_maybe_local4(const struct sfib_local *local, __be32 addr)
{
	return test_bit(ntohl(addr) >> 24, local->inet.prefixes) ||
	       test_bit(sfib_local_hash(ntohl(addr)), local->inet.hosts);
}

static inline bool sfib_maybe_local6(const struct sfib_local *local,
				     const struct in6_addr *addr)
{
	return test_bit(addr->s6_addr[0], local->inet6.prefixes) ||
	       test_bit(sfib_local_hash(ipv6_addr_hash(addr)), local->inet6.hosts);
}

#endif
