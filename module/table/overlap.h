/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Where the kernel's routes overlap own ones, the longer prefix wins. Most addresses are
 * far from any of the kernel's but the default, which some bitmaps show. For the rest the
 * kernel is asked. IPv4 does not tell the length of a route that refuses, so those are
 * kept here.
 */
#ifndef _STRIDEFIB_TABLE_OVERLAP_H
#define _STRIDEFIB_TABLE_OVERLAP_H

#include <linux/rhashtable-types.h>
#include <net/ip_fib.h>

#include "nexthop/address.h"

/**
 * struct sfib_overlap - a namespace's. A bit that is set stays so
 * @first_bytes: of the kernel's prefixes
 * @wide_first_bytes: of those that span 256 regions or more
 * @regions: of its other prefixes
 * @refusals: its IPv4 routes that refuse or throw
 * @lock: for changes to those
 */
struct sfib_overlap {
	DECLARE_BITMAP(first_bytes[SFIB_FAMILIES], 256);
	DECLARE_BITMAP(wide_first_bytes[SFIB_FAMILIES], 256);
	DECLARE_BITMAP(regions, SFIB_FAMILIES *SFIB_REGIONS);
	struct rhashtable refusals;
	spinlock_t lock; /* see above */
};

/* A replay may tell of a route that an event has just taken away, so the event counts. */
enum sfib_overlap_source {
	SFIB_EVENT,
	SFIB_EVENT_DURING_REPLAY,
	SFIB_REPLAY,
};

/**
 * struct sfib_kernel_match - the route that a kernel table has for a flow
 * @length: of its prefix; negative if there is none
 * @metric: its own; or 0 if it is for one TOS or source, and so comes before the others
 * @wins_ties: it is such a route, or a connected network's
 */
struct sfib_kernel_match {
	int length;
	u32 metric;
	bool wins_ties;
};

int sfib_overlap_init(struct sfib_overlap *overlap);
void sfib_overlap_destroy(struct sfib_overlap *overlap);
void sfib_overlap_note(struct sfib_overlap *overlap, enum sfib_family family,
		       u32 table, const struct trie_prefix *prefix);
int sfib_overlap_note_refusal(struct sfib_overlap *overlap,
			      const struct fib_entry_notifier_info *route,
			      bool is_gone, enum sfib_overlap_source source);
struct sfib_kernel_match sfib_kernel_match(struct sfib_overlap *overlap,
					   struct net *net,
					   enum sfib_family family, u32 table,
					   const struct flowi *fl, int flags);

/* False only if no kernel table has a route for @addr other than a default. */
static inline bool sfib_may_overlap(const struct sfib_overlap *overlap,
				    enum sfib_family family, struct trie_key addr)
{
	return test_bit(addr.hi >> 56, overlap->first_bytes[family]) &&
	       (test_bit(addr.hi >> 56, overlap->wide_first_bytes[family]) ||
		test_bit(sfib_region(family, addr), overlap->regions));
}

static inline bool sfib_own_wins(int length, u32 metric,
				 const struct sfib_kernel_match *kernel)
{
	if (length != kernel->length)
		return length > kernel->length;
	return metric < kernel->metric ||
	       (metric == kernel->metric && !kernel->wins_ties);
}

#endif
