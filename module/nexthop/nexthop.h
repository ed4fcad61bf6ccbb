/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_NEXTHOP_H
#define _STRIDEFIB_NEXTHOP_H

#include <linux/inetdevice.h>
#include <linux/rhashtable-types.h>
#include <net/addrconf.h>
#include <net/arp.h>
#include <net/ip6_fib.h>
#include <uapi/linux/stridefib.h>

#include "address.h"
#include "exceptions.h"
#include "kernel/compat.h"
#include "link.h"

#define SFIB_MAX_NEXTHOPS (1U << 20)

enum sfib_nh_kind {
	SFIB_NH_PLAIN, /* one IPv6 gateway or device, or a type with neither */
	SFIB_NH_GROUP, /* IPv6 ECMP: several plain ones */
	SFIB_NH_OWN, /* a prefix's own routes: the best one's nexthop, and the rest */
	SFIB_NH_INFO, /* the kernel's own record of an IPv4 route's paths */
	SFIB_NH_OBJECT, /* the kernel's nexthop object, for an IPv6 route */
};

/* Whether a follower's nexthop still agrees with the kernel's routes. */
enum sfib_nh_freshness {
	SFIB_NH_FRESH,
	SFIB_NH_STALE, /* perhaps not: its link has changed */
	SFIB_NH_REREADING, /* and its routes are being read again */
};

/**
 * struct sfib_nh_key - what a route does; compared as bytes, so clear it first
 * @type: an enum stridefib_route_type
 * @kind: an enum sfib_nh_kind
 * @reason: why, if @type leaves the route to the kernel
 * @gateway_family: or AF_UNSPEC
 * @onlink: the gateway is on the link, whatever its address
 * @mtu_locked: as by "mtu lock"
 * @had_icmp6: an ICMPv6 message may have given its route an exception
 * @length: of its routes' prefixes, or their table's @lengths_kept if that is less;
 *	for own routes, at most 1
 * @members: of a group
 * @route6: the one kernel route that has this path, if packets need its dst; held
 * @gateway6: the gateway
 * @gateway4: the same
 * @info: held while any route uses the nexthop
 * @object: likewise
 * @own: what the own route of the lowest metric does
 * @backup: the prefix's other own routes, or NULL
 * @ifindex: the device
 * @mtu: the route's, or 0
 * @metric: the route's
 * @digest: a hash of the members, or what keeps an own nexthop's mirror from being shared
 */
struct sfib_nh_key {
	u8 type, kind, reason, gateway_family;
	bool onlink : 1, mtu_locked : 1, had_icmp6 : 1;
	u8 length;
	u16 members;
	struct fib6_info *route6;
	union {
		struct in6_addr gateway6;
		__be32 gateway4;
		struct fib_info *info;
		struct nexthop *object;
		struct {
			struct sfib_own_nexthop *own;
			struct sfib_nexthop *backup;
		};
	};
	int ifindex;
	u32 mtu, metric, digest;
};

/* A flow takes the first path whose @bound its hash does not exceed. */
struct sfib_path {
	struct sfib_nh_key key;
	u32 weight;
	int bound;
};

struct sfib_member {
	struct sfib_nexthop *nh;
	u32 weight;
	int bound;
};

struct sfib_adjacency;

/**
 * struct sfib_nexthop - a nexthop, shared by the routes of one family and table
 * @dst: the one that IPv6 routes share; made by the first packet
 * @dev: not held, but cleared when the device leaves
 * @adjacency: where its last packet was counted, which saves the next a search
 * @only_path: that of a unicast IPv4 route, if it has one for good
 * @family: of the routes
 * @reason: why its packets are left to the kernel just now, or 0
 * @is_released: it is unused or has lost a device, and what @key names is not held
 * @freshness: an enum sfib_nh_freshness
 * @key: what it does
 * @nexthops: those that it is among
 * @index: what the trie knows it by
 * @users: prefixes, and other nexthops
 * @groups: how many of those are other nexthops
 * @unread: of its routes, while they are read again
 * @first: no route that comes before this has had it
 * @node: in the hash table, while any route uses it
 * @retired: in the list of those that no route uses
 * @cookie: the grace period after which a retired nexthop's index is free
 * @member: a group's paths. A &struct sfib_link_user for each follows, or else one
 */
struct sfib_nexthop {
	struct dst_entry __rcu *dst;
	struct net_device __rcu *dev;
	struct sfib_adjacency __rcu *adjacency;
	struct fib_nh_common *only_path;
	enum sfib_family family;
	u8 reason;
	bool is_released;
	u8 freshness;
	struct sfib_nh_key key;

	struct sfib_nexthops *nexthops;
	u32 index;
	u32 users, groups, unread;
	struct trie_prefix first;
	struct rhash_head node;
	struct list_head retired;
	unsigned long cookie;
	struct sfib_member member[];
};

struct sfib_nh_array {
	struct rcu_head rcu;
	u32 size;
	struct sfib_nexthop __rcu *nh[];
};

/**
 * struct sfib_nexthops - the nexthops of one family and table
 * @array: by index; 0 is never used
 * @links: the namespace's
 * @family: of the routes
 * @has_stale: some nexthop is SFIB_NH_STALE
 * @count: nexthops in use
 * @lowest_free: no lower index is free
 * @by_key: for sharing them
 * @retired: oldest first
 * @exceptions: on their paths
 * @lock: the namespace's, once a table has these
 */
struct sfib_nexthops {
	struct sfib_nh_array __rcu *array;
	struct sfib_links *links;
	enum sfib_family family;
	bool has_stale;
	u32 count;
	u32 lowest_free;
	struct rhashtable by_key;
	struct list_head retired;
	struct sfib_exceptions exceptions;
	struct trie_lock lock;
};

int sfib_nexthops_init(struct sfib_nexthops *nexthops, struct sfib_links *links,
		       enum sfib_family family);
void sfib_nexthops_destroy(struct sfib_nexthops *nexthops);
struct sfib_nexthop *sfib_nh_alloc(u32 members);
struct sfib_nexthop *sfib_nh_get(struct sfib_nexthops *nexthops,
				 const struct sfib_nh_key *key,
				 struct netlink_ext_ack *extack);
struct sfib_nexthop *sfib_nh_share(struct sfib_nexthops *nexthops,
				   struct sfib_nexthop *nh,
				   struct netlink_ext_ack *extack);
void sfib_nh_put(struct sfib_nexthops *nexthops, struct sfib_nexthop *nh);
void sfib_nexthops_set_lock(struct sfib_nexthops *nexthops, struct trie_lock lock);
bool sfib_nexthops_reap(struct sfib_nexthops *nexthops);
bool sfib_nexthops_add_low_indexes(struct sfib_nexthops *nexthops);
void sfib_nexthops_drop_old_indexes(struct sfib_nexthops *nexthops);
size_t sfib_nexthops_memory(const struct sfib_nexthops *nexthops);
void sfib_nh_put_members(struct sfib_nexthops *nexthops,
			 struct sfib_nexthop *group);

static inline void sfib_nh_key_hold(const struct sfib_nh_key *key)
{
	if (key->route6)
		fib6_info_hold(key->route6);
	if (key->kind == SFIB_NH_INFO)
		fib_info_hold(key->info);
	else if (key->kind == SFIB_NH_OBJECT)
		refcount_inc(&key->object->refcnt);
}

/* The kernel frees these after a grace period, so readers may finish. */
static inline void sfib_nh_key_release(const struct sfib_nh_key *key)
{
	fib6_info_release(key->route6);
	if (key->kind == SFIB_NH_INFO)
		fib_info_put(key->info);
	else if (key->kind == SFIB_NH_OBJECT)
		nexthop_put(key->object);
}

/* Returns NULL if the kernel has no neighbour entry for @address. */
static inline struct neighbour *sfib_neighbour(struct net_device *dev,
					       u8 family, const void *address)
{
	sfib_assert_rcu();
	if (family == AF_INET)
		return __ipv4_neigh_lookup_noref(dev, *(const u32 *)address);
	return sfib_neighbour6(dev, address);
}

/* For the writer. */
static inline struct sfib_nh_array *sfib_nh_array(const struct sfib_nexthops *nexthops)
{
	return rcu_dereference_protected(nexthops->array,
					 trie_lock_is_held(&nexthops->lock));
}

/* @index comes from the trie. */
static inline struct sfib_nexthop *sfib_nh_at(const struct sfib_nexthops *nexthops,
					      u32 index)
{
	const struct sfib_nh_array *array;

	/* The trie published @index after an array that has it. */
	smp_rmb();
	array = rcu_dereference_check(nexthops->array,
				      trie_lock_is_held(&nexthops->lock));
	return rcu_dereference_check(array->nh[index],
				     trie_lock_is_held(&nexthops->lock));
}

static inline u32 sfib_nexthops_size(const struct sfib_nexthops *nexthops)
{
	const struct sfib_nh_array *array = sfib_nh_array(nexthops);

	return array ? array->size : 0;
}

/* The next nexthop in use after @last, or the first if @last is NULL. */
static inline struct sfib_nexthop *sfib_nh_next(const struct sfib_nexthops *nexthops,
						const struct sfib_nexthop *last)
{
	u32 index = last ? last->index : 0;

	while (++index < sfib_nexthops_size(nexthops)) {
		struct sfib_nexthop *nh = sfib_nh_at(nexthops, index);

		if (nh && nh->users)
			return nh;
	}
	return NULL;
}

#define sfib_for_each_nexthop(nh, nexthops)         \
	for (nh = sfib_nh_next(nexthops, NULL); nh; \
	     nh = sfib_nh_next(nexthops, nh))

static inline u32 sfib_nh_routes(const struct sfib_nexthop *nh)
{
	return nh->users - nh->groups;
}

static inline bool sfib_nh_forwards(const struct sfib_nexthop *nh)
{
	return nh->key.type == STRIDEFIB_ROUTE_TYPE_UNICAST;
}

static inline bool sfib_nh_is_gone(const struct sfib_nexthop *nh)
{
	return nh->key.ifindex && !rcu_access_pointer(nh->dev);
}

static inline bool sfib_has_ipv6(const struct net_device *dev)
{
	const struct inet6_dev *in6_dev = __in6_dev_get(dev);

	return in6_dev && !READ_ONCE(in6_dev->cnf.disable_ipv6);
}

/* Unlike IPv4, IPv6 takes a dormant link for one that is down. */
static inline bool sfib_link_is_up6(const struct net_device *dev)
{
	return netif_carrier_ok(dev) && netif_oper_up(dev);
}

/* True if the kernel would now use an IPv6 route by this plain nexthop. */
static inline bool sfib_nh_is_alive(const struct sfib_nexthop *nh)
{
	const struct net_device *dev = rcu_dereference(nh->dev);
	u8 flags;

	if (unlikely(!dev || !(READ_ONCE(dev->flags) & IFF_UP) ||
		     !sfib_has_ipv6(dev)))
		return false;
	if (!nh->key.route6)
		return likely(sfib_link_is_up6(dev)) || !ip6_ignore_linkdown(dev);
	flags = READ_ONCE(nh->key.route6->fib6_nh->fib_nh_flags);
	return !(flags & RTNH_F_DEAD) &&
	       !(flags & RTNH_F_LINKDOWN && ip6_ignore_linkdown(dev));
}

/* Lock-free: packets on several CPUs may race to make the dst. Returns the old one. */
static inline struct dst_entry *sfib_nh_swap_dst(struct sfib_nexthop *nh,
						 struct dst_entry *dst)
{
	return unrcu_pointer(xchg(&nh->dst, RCU_INITIALIZER(dst)));
}

#endif
