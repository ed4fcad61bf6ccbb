/* SPDX-License-Identifier: GPL-2.0 */
/* The own routes that cover an address, the best first. */
#ifndef _STRIDEFIB_TABLE_OWN_MATCH_H
#define _STRIDEFIB_TABLE_OWN_MATCH_H

#include "routes.h"

/* Begin with the address as @prefix, and no @route. Afterwards only its length is the route's. */
struct sfib_own_match {
	struct trie_prefix prefix;
	const struct sfib_nexthop *route;
};

/* Returns false when there is no other. For a reader, or the writer. */
static inline bool sfib_own_next(const struct sfib_fib *fib,
				 struct sfib_own_match *match)
{
	u32 index;

	if (match->route && match->route->key.backup) {
		match->route = match->route->key.backup;
		return true;
	}
	if (match->route && !match->prefix.len--)
		return false;
	index = onebit_match(&fib->trie.onebit, &match->prefix);
	match->route = index ? sfib_nh_at(&fib->nexthops, index) : NULL;
	return index;
}

/* Go on to the route that the kernel's lookups take in place of @kernel, if there is one. */
static inline bool sfib_own_winner(struct net *net, const struct sfib_fib *fib,
				   const struct sfib_kernel_match *kernel,
				   struct sfib_own_match *match)
{
	while (sfib_own_next(fib, match) &&
	       sfib_own_wins(match->prefix.len, match->route->key.metric, kernel))
		if (sfib_own_is_alive(net, match->route->key.own))
			return true;
	return false;
}

#endif
