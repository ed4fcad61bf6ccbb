/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Fed routes: the own routes that a feed has made, at most one for a prefix. They are
 * kept here alone, so they outlive the feed, and that needs no copy of them.
 */
#ifndef _STRIDEFIB_TABLE_FEED_H
#define _STRIDEFIB_TABLE_FEED_H

#include "own_routes.h"

struct sfib_nexthop *sfib_feed_get_nexthop(const struct sfib_own_context *context,
					   struct sfib_change *change,
					   struct netlink_ext_ack *extack);
int sfib_feed_set(const struct sfib_own_context *context,
		  enum sfib_family family, const struct trie_prefix *prefix,
		  struct sfib_nexthop *nh, struct netlink_ext_ack *extack);
u32 sfib_feed_count(const struct sfib_fib *fib, u32 except_session);
int sfib_feed_sweep(const struct sfib_own_context *context,
		    enum sfib_family family);
int sfib_feed_copy(const struct sfib_own_context *context,
		   const struct sfib_routes *from, enum sfib_family family);

#endif
