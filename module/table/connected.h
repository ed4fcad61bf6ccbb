/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The networks that a namespace's addresses are in. A router may have thousands of
 * devices, so they are searched in a sorted snapshot. While that is out of date, the
 * devices themselves are asked.
 */
#ifndef _STRIDEFIB_TABLE_CONNECTED_H
#define _STRIDEFIB_TABLE_CONNECTED_H

#include "nexthop/address.h"

/* The snapshots are good while they have the count of @changes. */
struct sfib_connected {
	atomic_t changes;
	struct sfib_networks __rcu *snapshot[SFIB_FAMILIES];
};

void sfib_connected_update(struct sfib_connected *connected, struct net *net);
void sfib_connected_destroy(struct sfib_connected *connected);
bool sfib_is_connected(const struct sfib_connected *connected, struct net *net,
		       enum sfib_family family, struct trie_key addr);
bool sfib_is_on_link(const struct net_device *dev, enum sfib_family family,
		     struct trie_key addr);

/* In any context, after an address has come or gone. */
static inline void sfib_connected_expire(struct sfib_connected *connected)
{
	/* Whoever sees the count sees the address. */
	smp_mb__before_atomic();
	atomic_inc(&connected->changes);
}

#endif
