/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_LOCAL_H
#define _STRIDEFIB_LOCAL_H

#include <linux/hash.h>
#include <linux/notifier.h>
#include <net/fib_notifier.h>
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

/**
 * struct sfib_local - the addresses that may be the router's own
 * @inet: the local table
 * @inet6: the same
 * @martians: IPv4 routes, of any table, that no packet may come from
 * @listener: adds the routes of a replay
 * @complete: there has been one
 */
struct sfib_local {
	struct sfib_local_filter inet, inet6, martians;
	struct notifier_block listener;
	bool complete;
};

void sfib_local_init(struct sfib_local *local);
void sfib_local_note(struct sfib_local *local, unsigned long event,
		     const struct fib_notifier_info *info);

static inline u32 sfib_local_hash(u32 folded)
{
	return hash_32(folded, SFIB_LOCAL_HASH_BITS);
}

static inline bool sfib_filter_has4(const struct sfib_local_filter *filter,
				    __be32 addr)
{
	return test_bit(ntohl(addr) >> 24, filter->prefixes) ||
	       test_bit(sfib_local_hash(ntohl(addr)), filter->hosts);
}

static inline bool sfib_maybe_local4(const struct sfib_local *local, __be32 addr)
{
	return sfib_filter_has4(&local->inet, addr);
}

static inline bool sfib_maybe_martian4(const struct sfib_local *local, __be32 addr)
{
	return sfib_filter_has4(&local->martians, addr);
}

static inline bool sfib_maybe_local6(const struct sfib_local *local,
				     const struct in6_addr *addr)
{
	return test_bit(addr->s6_addr[0], local->inet6.prefixes) ||
	       test_bit(sfib_local_hash(ipv6_addr_hash(addr)), local->inet6.hosts);
}

#endif
