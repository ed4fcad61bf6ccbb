/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What own routes lead to. A table's routes share these through loads and batches, so
 * their kernel routes, and the path MTUs that those have learnt, stay.
 */
#ifndef _STRIDEFIB_NEXTHOP_OWN_NEXTHOP_H
#define _STRIDEFIB_NEXTHOP_OWN_NEXTHOP_H

#include <linux/xarray.h>

#include "nexthop.h"

/* The kernel's, for an IPv6 route that gives none. */
#define sfib_default_metric(family) \
	((family) == SFIB_INET ? 0 : IP6_RT_PRIO_USER)

/* As the user gave it, so @device may be empty. It is, if @recursive. Compared as bytes. */
struct sfib_own_path {
	struct in6_addr gateway;
	char device[IFNAMSIZ];
	u16 weight;
	u8 gateway_family;
	bool onlink;
	u32 recursive;
};

/* A path as the kernel is given it. Compared as bytes. */
struct sfib_resolved_path {
	struct in6_addr gateway;
	int ifindex;
	u32 weight;
	u16 gateway_family, onlink;
};

/* Where an own nexthop leads just now. A recursive gateway may lead to a blackhole. */
struct sfib_resolution {
	u16 count, room;
	u32 is_blackhole;
	struct sfib_resolved_path path[];
};

/**
 * struct sfib_own_key - an own route, but for its prefix; compared as bytes
 * @table: the name of its table, on which the reach of its gateways depends
 * @src: the preferred source address, or zeros
 * @metric: the route's
 * @mtu: the route's, or 0
 * @nhid: the kernel's nexthop object, or 0
 * @session: that of the feed which has made it, or 0
 * @paths: how many; none with @nhid, or unless it is unicast
 * @family: an enum sfib_family
 * @type: an enum stridefib_route_type
 * @mtu_locked: as by "mtu lock"
 * @path: the paths
 */
struct sfib_own_key {
	char table[STRIDEFIB_TABLE_NAME_MAX + 1];
	struct in6_addr src;
	u32 metric, mtu, nhid, session, paths;
	u16 family, type;
	u32 mtu_locked;
	struct sfib_own_path *path;
};

/* A path's device, or the last one while that exists. If @is_resolved, it reaches the gateway. */
struct sfib_own_link {
	int ifindex;
	bool is_resolved;
};

/**
 * struct sfib_own_nexthop - what some own routes of a table do
 * @route: @mirror, or NULL from when its kernel route changes until that has been read
 * @is_installed: it has a kernel route, or is getting one
 * @is_unresolved: it has no path, nexthop object or source address to work with
 * @has_src: its source address is the router's
 * @was_alive: when it was last resolved
 * @lacked_device: some path did, when its adjacencies were last scanned
 * @type_sent: that of its kernel route, an RTN_*
 * @id: says where its kernel route is
 * @users: the nexthops of kind SFIB_NH_OWN that have it
 * @events: counts the changes of its kernel route, under the links' lock
 * @paths_sent: how many its kernel route was given
 * @paths_found: and how many it had when it was last read
 * @seen_in: the last count of nexthops that has met it
 * @mirror: that route's nexthop, as a follower would have it
 * @resolution: what that route was made from, if a path is recursive; or NULL
 * @key: what it does
 * @node: in the hash table
 * @rcu: for freeing it
 * @link: one for each path. The paths of @key follow
 */
struct sfib_own_nexthop {
	struct sfib_nexthop __rcu *route;
	bool is_installed, is_unresolved, has_src, was_alive, lacked_device;
	u8 type_sent;
	u32 id, users, events, paths_sent, paths_found, seen_in;
	struct sfib_nexthop *mirror;
	struct sfib_resolution *resolution;
	struct sfib_own_key key;
	struct rhash_head node;
	struct rcu_head rcu;
	struct sfib_own_link link[];
};

/**
 * struct sfib_own_nexthops - those of a namespace and family, under the namespace's lock
 * @by_key: for sharing them
 * @by_id: also read under RCU
 * @installer: the task that is changing a kernel route
 * @mirrors: of their kernel routes
 */
struct sfib_own_nexthops {
	struct rhashtable by_key;
	struct xarray by_id;
	struct task_struct *installer;
	struct sfib_nexthops mirrors;
};

int sfib_own_nexthops_init(struct sfib_own_nexthops *all,
			   struct sfib_links *links, enum sfib_family family);
void sfib_own_nexthops_destroy(struct sfib_own_nexthops *all);
struct sfib_own_nexthop *sfib_own_nexthop_for(struct sfib_own_nexthops *all,
					      const struct sfib_own_key *key,
					      struct netlink_ext_ack *extack);
void sfib_own_nexthop_free(struct sfib_own_nexthops *all,
			   struct sfib_own_nexthop *own);
void sfib_own_nexthops_follow_devices(struct sfib_own_nexthops *all);
bool sfib_own_path_is_alive(struct net *net, const struct sfib_own_nexthop *own,
			    u32 index);
bool sfib_own_is_alive(struct net *net, const struct sfib_own_nexthop *own);

static inline bool sfib_own_is_recursive(const struct sfib_own_key *key)
{
	u32 i;

	for (i = 0; i < key->paths; i++)
		if (key->path[i].recursive)
			return true;
	return false;
}

static inline size_t sfib_own_size(const struct sfib_own_key *key)
{
	return sizeof(struct sfib_own_nexthop) +
	       key->paths * (sizeof(struct sfib_own_link) + sizeof(*key->path));
}

#endif
