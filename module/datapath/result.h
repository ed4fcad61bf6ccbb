/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_DATAPATH_RESULT_H
#define _STRIDEFIB_DATAPATH_RESULT_H

#include "flow.h"

/**
 * struct sfib_result - the answer for a flow
 * @table: the one that gave it, or that has left the flow to the kernel
 * @route: the kernel's nexthop for its route
 * @matched: the table's own, if the address alone has led to it
 * @has_fixed_path: that one never leads to another gateway or device
 * @is_own: @route is an own one
 * @own_length: its prefix's then, if that was asked for; or else at most 1
 * @lengths_kept: or else that of the followed routes; see &struct sfib_routes
 * @verdict: an enum stridefib_verdict; the rest is for forwarding alone
 * @multipath: another flow to the same address may go elsewhere
 * @dev: where it leaves
 * @nh: its path, if we have a copy of that
 * @nhc: the kernel's path, if it is to get that one's dst
 * @group: the kernel's nexthop group, if that has counted the flow
 * @dst: for a packet
 */
struct sfib_result {
	const struct sfib_table *table;
	struct sfib_nexthop *route, *matched;
	bool has_fixed_path, is_own;
	u8 own_length, lengths_kept, verdict;
	bool multipath;
	struct net_device *dev;
	struct sfib_nexthop *nh;
	struct fib_nh_common *nhc;
	struct nexthop *group;
	struct dst_entry *dst;
};

/* Returns its family, or AF_UNSPEC if the destination is on the link. */
static inline u8 sfib_result_gateway(const struct sfib_result *res,
				     const void **gateway)
{
	if (res->nh) {
		*gateway = &res->nh->key.gateway6;
		return res->nh->key.gateway_family;
	}
	*gateway = &res->nhc->nhc_gw;
	return res->nhc->nhc_gw_family;
}

/* The adjacency of a result that forwards, if its nexthop still has it; or else NULL. */
static inline struct sfib_adjacency *sfib_last_adjacency(const struct sfib_result *res)
{
	struct sfib_adjacency *last =
		res->matched ? rcu_dereference(res->matched->adjacency) : NULL;
	const void *gateway;

	if (res->has_fixed_path || !last)
		return last;
	return last->key.gateway_family == sfib_result_gateway(res, &gateway) &&
			       last->key.ifindex == res->dev->ifindex &&
			       ipv6_addr_equal(&last->key.gateway, gateway) ?
		       last :
		       NULL;
}

/* For a result that forwards. NULL means no memory. */
static inline struct sfib_adjacency *sfib_result_adjacency(
	const struct sfib_result *res)
{
	struct sfib_adjacency *adjacency = sfib_last_adjacency(res);
	struct sfib_table *table = (struct sfib_table *)res->table;
	const void *gateway;
	u8 family;

	if (likely(adjacency))
		return adjacency;
	family = sfib_result_gateway(res, &gateway);
	adjacency = sfib_adjacency_for(&table->adjacencies, res->dev->ifindex,
				       family, gateway);
	if (res->matched)
		rcu_assign_pointer(res->matched->adjacency, adjacency);
	return adjacency;
}

static inline void sfib_count_forwarded(const struct sfib_result *res,
					const struct sfib_adjacency *adjacency,
					bool at_xdp, u32 bytes)
{
	if (likely(adjacency))
		sfib_count_traffic(adjacency->traffic, at_xdp, bytes);
	else
		sfib_count(res->table->counters,
			   at_xdp ? SFIB_REDIRECTED : SFIB_FORWARDED);
}

/* The MTU that the stack would use. bpf_fib_lookup() heeds a route's only if it is locked. */
static inline u32 sfib_result_mtu(enum sfib_family family,
				  const struct sfib_result *res)
{
	const struct sfib_nh_key *key = &(res->nh ?: res->route)->key;
	const struct inet6_dev *in6_dev;
	u32 mtu;

	if (family == SFIB_INET) {
		mtu = READ_ONCE(res->dev->mtu);
	} else {
		in6_dev = __in6_dev_get(res->dev);
		mtu = in6_dev ? READ_ONCE(in6_dev->cnf.mtu6) : IPV6_MIN_MTU;
	}
	return unlikely(key->mtu - 1 < mtu) ? key->mtu : mtu;
}

#endif
