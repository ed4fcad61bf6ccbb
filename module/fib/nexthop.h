/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_HOP_H
#define _STRIDEFIB_HOP_H

#include <linux/inetdevice.h>
#include <linux/rhashtable-types.h>
#include <net/addrconf.h>
#include <uapi/linux/stridefib.h>

#include "compat.h"
#include "net.h"

#define SFIB_MAX_HOPS (1U << 20)

enum sfib_hop_kind {
	SFIB_HOP_PLAIN, /* one gateway or device, or a type with neither */
	SFIB_HOP_GROUP, /* several plain ones */
	SFIB_HOP_INFO, /* the kernel's own record of an IPv4 route's paths */
	SFIB_HOP_OBJECT, /* the kernel's nexthop object, for an IPv6 route */
};

/**
 * struct sfib_hop_key - what a route does; compared as bytes, so clear it first
 * @type: an enum stridefib_route_type
 * @kind: an enum sfib_hop_kind
 * @reason: why, if @type leaves the route to the kernel
 * @gateway_family: or AF_UNSPEC
 * @onlink: the gateway is on the link, whatever its address
 * @mtu_locked: as by "mtu lock"
 * @members: of a group
 * @digest: a hash of those
 * @ifindex: the device
 * @mtu: the route's, or 0
 * @metric: the kernel's, for BPF programs to see
 * @gateway6: the gateway
 * @gateway4: the same
 * @info: held while any route uses the hop
 * @object: likewise
 */
struct sfib_hop_key {
	u8 type, kind, reason, gateway_family;
	bool onlink, mtu_locked;
	u16 members;
	u32 digest;
	int ifindex;
	u32 mtu, metric;
	union {
		struct in6_addr gateway6;
		__be32 gateway4;
		struct fib_info *info;
		struct nexthop *object;
	};
};

/* A flow takes the first path whose @bound its hash does not exceed. */
struct sfib_path {
	struct sfib_hop_key key;
	u32 weight;
	int bound;
};

struct sfib_member {
	struct sfib_hop *hop;
	u32 weight;
	int bound;
};

/**
 * struct sfib_hop - a next hop, shared by the routes of one family and table
 * @dst: what packets get; made by the first of them
 * @dev: not held, but cleared when the device leaves
 * @family: of the routes
 * @key: what it does
 * @index: what the trie knows it by
 * @users: routes and groups
 * @groups: how many of those are groups
 * @node: in the hash table, while new routes can use it
 * @retired: in the list of those that no route uses
 * @cookie: the grace period after which a retired hop's index is free
 * @member: a group's paths
 */
struct sfib_hop {
	struct dst_entry __rcu *dst;
	struct net_device __rcu *dev;
	enum sfib_family family;
	struct sfib_hop_key key;

	u32 index;
	u32 users, groups;
	struct rhash_head node;
	struct list_head retired;
	unsigned long cookie;
	struct sfib_member member[];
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
 * @count: hops in use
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
struct sfib_hop *sfib_hop_share(struct sfib_hops *hops, struct sfib_hop *hop,
				struct netlink_ext_ack *extack);
void sfib_hop_put(struct sfib_hops *hops, struct sfib_hop *hop);
bool sfib_hops_reap(struct sfib_hops *hops);
bool sfib_hops_forget_device(struct sfib_hops *hops, const struct net_device *dev);
size_t sfib_hops_memory(const struct sfib_hops *hops);
void sfib_hop_key_release(const struct sfib_hop_key *key);

/* group.c */
struct sfib_hop *sfib_group_get(struct sfib_hops *hops, struct net *net,
				const struct sfib_path *path, u32 count,
				bool keep_bounds, struct netlink_ext_ack *extack);
void sfib_group_release(struct sfib_hops *hops, struct sfib_hop *group);
void sfib_groups_balance(struct sfib_hops *hops);
struct sfib_hop *sfib_group_pick(const struct sfib_hop *group,
				 const struct net *net, int hash);
struct sfib_hop *sfib_group_through(const struct sfib_hop *group, int ifindex);
bool sfib_group_is_gone(const struct sfib_hop *group);

/* gateway.c */
struct neighbour *sfib_neighbour(struct net_device *dev, u8 family,
				 const void *address);
bool sfib_gateway_is_silent(struct net_device *dev, u8 family,
			    const void *gateway);
int sfib_gateway_resolve(struct net *net, enum sfib_family family,
			 struct sfib_hop_key *key, bool unchecked,
			 struct netlink_ext_ack *extack);

/* @index comes from the trie, under RCU or the namespace's lock. */
static inline struct sfib_hop *sfib_hop_at(const struct sfib_hops *hops, u32 index)
{
	/* The trie published @index after an array that has it. */
	smp_rmb();
	return rcu_dereference_raw(rcu_dereference_raw(hops->array)->hop[index]);
}

/* Under the namespace's lock. */
static inline u32 sfib_hops_size(const struct sfib_hops *hops)
{
	const struct sfib_hop_array *array = rcu_dereference_raw(hops->array);

	return array ? array->size : 0;
}

/* The first hop in use after @last, or after NULL; under the namespace's lock. */
static inline struct sfib_hop *sfib_hop_next(const struct sfib_hops *hops,
					     const struct sfib_hop *last)
{
	u32 index = last ? last->index : 0;

	while (++index < sfib_hops_size(hops)) {
		struct sfib_hop *hop = sfib_hop_at(hops, index);

		if (hop && hop->users)
			return hop;
	}
	return NULL;
}

#define sfib_for_each_hop(hop, hops)               \
	for (hop = sfib_hop_next(hops, NULL); hop; \
	     hop = sfib_hop_next(hops, hop))

static inline bool sfib_hop_forwards(const struct sfib_hop *hop)
{
	return hop->key.type == STRIDEFIB_ROUTE_TYPE_UNICAST;
}

static inline bool sfib_hop_is_gone(const struct sfib_hop *hop)
{
	return hop->key.ifindex && !rcu_access_pointer(hop->dev);
}

static inline bool sfib_has_ipv6(const struct net_device *dev)
{
	const struct inet6_dev *in6_dev = __in6_dev_get(dev);

	return in6_dev && !READ_ONCE(in6_dev->cnf.disable_ipv6);
}

/* Would the kernel use a route with this next hop now? Under RCU. */
static inline bool sfib_hop_is_alive(const struct sfib_hop *hop)
{
	const struct net_device *dev = rcu_dereference(hop->dev);
	struct in_device *in_dev;

	if (!dev && hop->key.members)
		return sfib_group_through(hop, 0);
	if (!dev)
		return !hop->key.ifindex;
	if (!(READ_ONCE(dev->flags) & IFF_UP))
		return false;

	if (hop->family == SFIB_INET) {
		in_dev = __in_dev_get_rcu(dev);
		return in_dev && (netif_carrier_ok(dev) ||
				  !IN_DEV_IGNORE_ROUTES_WITH_LINKDOWN(in_dev));
	}
	return sfib_has_ipv6(dev) &&
	       (netif_carrier_ok(dev) || !ip6_ignore_linkdown(dev));
}

/* The path of a plain hop or a group that leaves by a device, or NULL. */
static inline const struct sfib_hop *sfib_hop_through(const struct sfib_hop *hop,
						      int ifindex)
{
	if (hop->key.members)
		return sfib_group_through(hop, ifindex);
	return !ifindex || hop->key.ifindex == ifindex ? hop : NULL;
}

/* Lock-free: packets on several processors may race to make the dst. */
static inline struct dst_entry *sfib_hop_swap_dst(struct sfib_hop *hop,
						  struct dst_entry *dst)
{
	return unrcu_pointer(xchg(&hop->dst, RCU_INITIALIZER(dst)));
}

#endif
