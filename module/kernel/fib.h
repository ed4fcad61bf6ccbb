/* SPDX-License-Identifier: GPL-2.0 */
/* Reads the kernel's tables, without keeping their writers waiting. */
#ifndef _STRIDEFIB_FOLLOW_KERNEL_FIB_H
#define _STRIDEFIB_FOLLOW_KERNEL_FIB_H

#include "table/routes.h"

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
	struct trie_prefix prefix[SFIB_PREFIXES_PER_STEP];
	bool by_source[SFIB_PREFIXES_PER_STEP], is_local[SFIB_PREFIXES_PER_STEP];
};

void sfib_await_changes(struct net *net);
struct fib6_table *sfib_kernel_table6(struct net *net, u32 id);
struct fib6_table *sfib_next_table6(struct net *net, struct fib6_table *last);
bool sfib_has_routes6(const struct net *net, struct fib6_table *table,
		      const struct trie_prefix *prefix);
int sfib_replay4(struct net *net, struct notifier_block *listener);
bool sfib_next_prefixes6(struct net *net, u32 kernel_table,
			 struct sfib_prefixes6 *step);
struct fib6_node *sfib_find_node6(struct fib6_table *table,
				  const struct trie_prefix *prefix);
void sfib_prefetch_nodes6(struct net *net, u32 kernel_table,
			  const struct trie_prefix *prefix, u32 count);

#endif
