/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's addresses, as the tries' keys. */
#ifndef _STRIDEFIB_NEXTHOP_ADDRESS_H
#define _STRIDEFIB_NEXTHOP_ADDRESS_H

#include <net/ip6_fib.h>

#include "kernel/family.h"
#include "trie/key.h"

/* A region is an IPv4 /16 or an IPv6 /24, less its first bits. */
#define SFIB_REGION_BITS 12
#define SFIB_REGIONS (1U << SFIB_REGION_BITS)

static inline struct trie_key sfib_key6(const struct in6_addr *addr)
{
	__be64 hi, lo;

	memcpy(&hi, addr->s6_addr, sizeof(hi));
	memcpy(&lo, addr->s6_addr + sizeof(hi), sizeof(lo));
	return (struct trie_key){ be64_to_cpu(hi), be64_to_cpu(lo) };
}

static inline struct trie_prefix sfib_prefix6(const struct rt6key *prefix)
{
	return (struct trie_prefix){ sfib_key6(&prefix->addr), prefix->plen };
}

static inline struct rt6key sfib_rt6key(const struct trie_prefix *prefix)
{
	__be64 words[] = { cpu_to_be64(prefix->key.hi),
			   cpu_to_be64(prefix->key.lo) };
	struct rt6key key = { .plen = prefix->len };

	memcpy(&key.addr, words, sizeof(words));
	return key;
}

static inline u32 sfib_region_depth(enum sfib_family family)
{
	return family == SFIB_INET ? 16 : 24;
}

static inline u32 sfib_region(enum sfib_family family, struct trie_key addr)
{
	return family * SFIB_REGIONS +
	       (addr.hi >> (64 - sfib_region_depth(family))) % SFIB_REGIONS;
}

/* How many regions a prefix touches, from that of its first address on. */
static inline u32 sfib_regions_in(enum sfib_family family, u32 len)
{
	u32 depth = sfib_region_depth(family);

	return 1U << min_t(u32, depth - min(depth, len), SFIB_REGION_BITS);
}

#endif
