/* SPDX-License-Identifier: GPL-2.0 */
/*
 * While its table is attached, an own nexthop has one route in a kernel table that no
 * rule leads to. So the kernel makes its dsts, selects among its paths, and keeps their
 * MTUs and link states. IPv4 has them all in one table, each for the address that is its
 * id. IPv6 finds an exception by the address that it looks up, so each is the default
 * route of a table. The kernel never frees a table, but the lowest ids are used again.
 */
#ifndef _STRIDEFIB_NEXTHOP_KERNEL_ROUTE_H
#define _STRIDEFIB_NEXTHOP_KERNEL_ROUTE_H

#include "own_nexthop.h"

u32 sfib_kernel_route_table(const struct sfib_own_nexthop *own);
int sfib_kernel_route_lookup4(const struct net *net,
			      const struct sfib_own_nexthop *own,
			      struct flowi4 fl4, struct fib_result *res,
			      int flags);
int sfib_kernel_route_install(struct sfib_own_nexthops *all,
			      struct sfib_own_nexthop *own,
			      const struct sfib_resolution *to);
int sfib_kernel_route_remove(struct sfib_own_nexthops *all,
			     struct sfib_own_nexthop *own);
int sfib_kernel_route_read(struct sfib_own_nexthops *all,
			   struct sfib_own_nexthop *own);
bool sfib_kernel_route_hear(struct sfib_own_nexthops *all, u32 table,
			    struct trie_key dst);

#endif
