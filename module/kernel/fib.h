/* SPDX-License-Identifier: GPL-2.0 */
/* Reads the kernel's tables, without keeping their writers waiting. */
#ifndef _STRIDEFIB_KERNEL_FIB_H
#define _STRIDEFIB_KERNEL_FIB_H

#include <net/ip6_fib.h>
#include <net/ip_fib.h>

#define SFIB_PREFIXES_PER_STEP 24

/**
 * struct sfib_prefixes6 - a step of a walk through an IPv6 table; clear it first
 * @count: the prefixes that it found
 * @prefix: those, in order
 * @by_source: whether each has routes for some sources
 * @is_local: whether its first route is of that type
 */
struct sfib_prefixes6 {
	u32 count;
	struct rt6key prefix[SFIB_PREFIXES_PER_STEP];
	bool by_source[SFIB_PREFIXES_PER_STEP], is_local[SFIB_PREFIXES_PER_STEP];
};

void sfib_await_changes(struct net *net);
struct fib_table *sfib_kernel_table4(const struct net *net, u32 id);
struct fib6_table *sfib_kernel_table6(struct net *net, u32 id);
struct fib6_table *sfib_next_table6(struct net *net, struct fib6_table *last);
int sfib_replay4(struct net *net, struct notifier_block *listener);
struct fib6_node *sfib_find_node6(struct fib6_table *table,
				  const struct rt6key *prefix);
const struct fib6_info *sfib_match6(const struct fib6_table *table,
				    const struct flowi6 *fl6, int flags);
void sfib_expire_default6(struct net *net, struct fib6_table *table);
bool sfib_has_routes6(const struct net *net, struct fib6_table *table,
		      const struct rt6key *prefix);
bool sfib_next_prefixes6(struct net *net, u32 kernel_table,
			 struct sfib_prefixes6 *step);

#endif
