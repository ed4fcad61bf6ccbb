/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_HOP_H
#define _STRIDEFIB_HOP_H

#include <linux/inetdevice.h>
#include <linux/rhashtable-types.h>
#include <net/addrconf.h>
#include <uapi/linux/stridefib.h>

#include "net.h"

#define SFIB_MAX_HOPS (1U << 20)

/* What a route does. Compared as bytes, so what is unused must be zero. */
struct sfib_hop_key {
	u8 type;
	u8 gateway_family;
	u16 onlink;
	int ifindex;
	union {
		struct in6_addr gateway6;
		__be32 gateway4;
	};
};

/**
 * struct sfib_hop - a next hop, shared by the routes of one family and table
 * @dst: what packets get; made by the first of them
 * @dev: not held, but cleared when the device leaves
 * @family: of the routes
 * @key: what it does
 * @index: what the trie knows it by
 * @routes: how many use it
 * @node: in the hash table, while new routes can use it
 * @retired: in the list of those that no route uses
 * @cookie: the grace period after which a retired hop's index is free
 */
struct sfib_hop {
	struct dst_entry __rcu *dst;
	struct net_device __rcu *dev;
	enum sfib_family family;
	struct sfib_hop_key key;

	u32 index;
	u32 routes;
	struct rhash_head node;
	struct list_head retired;
	unsigned long cookie;
};

struct sfib_hop_array {
	struct rcu_head rcu;
	u32 size;
	struct sfib_hop __rcu *hop[];
};

/**
 * struct sfib_hops - the next hops of one family and table
 * @array: by index; 0 is never used
 * @family: of the routes
 * @count: hops that routes use
 * @lowest_free: no lower index is free
 * @by_key: for sharing them
 * @retired: oldest first
 */
struct sfib_hops {
	struct sfib_hop_array __rcu *array;
	enum sfib_family family;
	u32 count;
	u32 lowest_free;
	struct rhashtable by_key;
	struct list_head retired;
};

int sfib_hops_init(struct sfib_hops *hops, enum sfib_family family);
void sfib_hops_destroy(struct sfib_hops *hops);
struct sfib_hop *sfib_hop_get(struct sfib_hops *hops, struct net *net,
			      const struct sfib_hop_key *key,
			      struct netlink_ext_ack *extack);
void sfib_hop_put(struct sfib_hops *hops, struct sfib_hop *hop);
bool sfib_hops_reap(struct sfib_hops *hops);
bool sfib_hops_forget_device(struct sfib_hops *hops, const struct net_device *dev);
size_t sfib_hops_memory(const struct sfib_hops *hops);

/* gateway.c */
int sfib_gateway_resolve(struct net *net, enum sfib_family family,
			 struct sfib_hop_key *key,
			 struct netlink_ext_ack *extack);

/* @index comes from the trie, under RCU or the namespace's lock. */
static inline struct sfib_hop *sfib_hop_at(const struct sfib_hops *hops, u32 index)
{
	/* The trie published @index after an array that has it. */
	smp_rmb();
	return rcu_dereference_raw(rcu_dereference_raw(hops->array)->hop[index]);
}

static inline bool sfib_hop_forwards(const struct sfib_hop *hop)
{
	return hop->key.type == STRIDEFIB_ROUTE_TYPE_UNICAST;
}

static inline bool sfib_hop_is_gone(const struct sfib_hop *hop)
{
	return sfib_hop_forwards(hop) && !rcu_access_pointer(hop->dev);
}

/* Would the kernel use a route with this next hop now? Under RCU. */
static inline bool sfib_hop_is_alive(const struct sfib_hop *hop)
{
	const struct net_device *dev = rcu_dereference(hop->dev);
	const struct inet6_dev *in6_dev;
	struct in_device *in_dev;

	if (!dev)
		return !sfib_hop_forwards(hop);
	if (!(READ_ONCE(dev->flags) & IFF_UP))
		return false;

	if (hop->family == SFIB_INET) {
		in_dev = __in_dev_get_rcu(dev);
		return in_dev && (netif_carrier_ok(dev) ||
				  !IN_DEV_IGNORE_ROUTES_WITH_LINKDOWN(in_dev));
	}
	in6_dev = __in6_dev_get(dev);
	return in6_dev && !READ_ONCE(in6_dev->cnf.disable_ipv6) &&
	       (netif_carrier_ok(dev) ||
		!READ_ONCE(in6_dev->cnf.ignore_routes_with_linkdown));
}

/* Lock-free: packets on several processors may race to make the dst. */
static inline struct dst_entry *sfib_hop_swap_dst(struct sfib_hop *hop,
						  struct dst_entry *dst)
{
	return unrcu_pointer(xchg(&hop->dst, RCU_INITIALIZER(dst)));
}

#endif
