// SPDX-License-Identifier: GPL-2.0
/* Which of a route's paths a flow takes: multipath (ECMP) selection. */

#include "hash.h"
#include "multipath.h"
#include "nexthop/paths.h"

/* A route's type is its verdict. */
static_assert((int)STRIDEFIB_ROUTE_TYPE_UNICAST == STRIDEFIB_VERDICT_FORWARD &&
	      (int)STRIDEFIB_ROUTE_TYPE_BLACKHOLE == STRIDEFIB_VERDICT_DROP &&
	      (int)STRIDEFIB_ROUTE_TYPE_UNREACHABLE ==
		      STRIDEFIB_VERDICT_UNREACHABLE &&
	      (int)STRIDEFIB_ROUTE_TYPE_PROHIBIT == STRIDEFIB_VERDICT_PROHIBIT);

static struct fib_nh_common *info_path(const struct sfib_nexthop *route, int i)
{
	return &route->key.info->fib_nh[i].nh_common;
}

static int upper_bound(const struct sfib_nexthop *route, int i)
{
	if (route->key.members)
		return READ_ONCE(route->member[i].bound);
	return atomic_read(&info_path(route, i)->nhc_upper_bound);
}

/* True if the gateway has not answered a request for its link address. */
static bool gateway_is_silent(struct net_device *dev, u8 family,
			      const void *gateway)
{
	const struct neighbour *neighbour = family ? sfib_neighbour(dev, family,
								    gateway) :
						     NULL;

	return neighbour && !(READ_ONCE(neighbour->nud_state) & NUD_VALID);
}

static bool is_silent(const struct sfib_nexthop *route, int i)
{
	const struct fib_nh_common *nhc = info_path(route, i);

	return nhc->nhc_scope == RT_SCOPE_LINK &&
	       gateway_is_silent(nhc->nhc_dev, nhc->nhc_gw_family, &nhc->nhc_gw);
}

/*
 * Hash-threshold selection, as in fib_select_multipath(), which is not exported.
 * Returns -1 if the kernel would fall back on the route's first live path.
 */
static noinline int select_by_hash(const struct sfib_nexthop *route, int count,
				   const struct sfib_flow *flow, int hash)
{
	bool heed = flow->family == SFIB_INET &&
		    sfib_heeds_neighbours(flow->sn->net);
	int first = -1, i;

	for (i = 0; i < count; i++) {
		if (heed && is_silent(route, i))
			continue;
		if (hash <= upper_bound(route, i))
			return i;
		if (heed && first < 0)
			first = i;
	}
	/* Kernels differ in whether they fall back on a path that has no share. */
	return first >= 0 && upper_bound(route, first) >= 0 ? first : -1;
}

/* IPv6 selects in every group, and IPv4 not in a group of one. */
static bool object_is_multipath(const struct nexthop *object,
				enum sfib_family family)
{
	return family == SFIB_INET ? nexthop_num_path(object) > 1 :
				     object->is_group;
}

/*
 * The kernel's own selection also marks a resilient group's bucket busy, and counts
 * the packet.
 */
static struct fib_nh_common *select_in_object(struct nexthop *object, int hash,
					      struct sfib_result *res)
{
	struct nexthop *member = nexthop_select_path(object, hash);

	if (unlikely(!member))
		return NULL;
	res->group = object;
	return nexthop_fib_nhc(member, 0);
}

noinline void __sfib_result_uncount(struct sfib_result *res)
{
	const struct nh_group *group = rcu_dereference(res->group->nh_grp);
	int i;

	for (i = 0; i < group->num_nh; i++)
		if (nexthop_fib_nhc(group->nh_entries[i].nh, 0) == res->nhc)
			sfib_uncount_group_entry(&group->nh_entries[i]);
	res->group = NULL;
}

static enum stridefib_reason take_kernel_path(struct fib_nh_common *nhc,
					      struct sfib_result *res)
{
	res->nhc = nhc;
	if (unlikely(!nhc || !sfib_path_is_alive(res->route, nhc)))
		return STRIDEFIB_REASON_LINK_DOWN;
	res->dev = nhc->nhc_dev;
	return sfib_path_reason(nhc);
}

/* The kernel would take the route if any path worked, and then select this one. */
static enum stridefib_reason select_kernel_path(const struct sfib_flow *flow,
						struct sfib_result *res)
{
	const struct sfib_nexthop *route = res->route;
	struct nexthop *object = sfib_paths_object(route);
	int hash, i;

	if (unlikely(sfib_paths_discard(route))) {
		res->verdict = STRIDEFIB_VERDICT_DROP;
		return 0;
	}
	res->multipath = object ? object_is_multipath(object, flow->family) :
				  route->key.info->fib_nhs > 1;
	if (!res->multipath)
		return take_kernel_path(object ? nexthop_fib_nhc(object, 0) :
						 info_path(route, 0),
					res);
	hash = sfib_hash_flow(flow);
	if (unlikely(hash < 0))
		return SFIB_REASON_HASH;
	if (object)
		return take_kernel_path(select_in_object(object, hash, res), res);
	i = select_by_hash(route, route->key.info->fib_nhs, flow, hash);
	return take_kernel_path(i < 0 ? NULL : info_path(route, i), res);
}

/* For a copy of an IPv6 path, or NULL. */
static enum stridefib_reason take_path(struct sfib_nexthop *nh,
				       struct sfib_result *res)
{
	res->nh = nh;
	res->dev = nh && sfib_nh_is_alive(nh) ? rcu_dereference(nh->dev) : NULL;
	if (unlikely(!res->dev))
		return STRIDEFIB_REASON_LINK_DOWN;
	if (!nh->key.route6)
		return 0;
	res->nhc = &nh->key.route6->fib6_nh->nh_common;
	return sfib_route6_reason(nh->key.route6);
}

static enum stridefib_reason select_path(const struct sfib_flow *flow,
					 struct sfib_result *res)
{
	struct sfib_nexthop *nh = res->route;

	if (sfib_nh_has_kernel_paths(nh))
		return select_kernel_path(flow, res);
	res->multipath = nh->key.members;
	if (res->multipath) {
		int hash = sfib_hash_flow(flow), i;

		if (unlikely(hash < 0))
			return SFIB_REASON_HASH;
		i = select_by_hash(nh, nh->key.members, flow, hash);
		nh = i < 0 ? NULL : nh->member[i].nh;
	}
	return take_path(nh, res);
}

/* Only a packet can be given an exception's dst. */
static noinline enum stridefib_reason find_exception(const struct sfib_flow *flow,
						     struct sfib_result *res)
{
	struct sfib_path_taken path = { res->route->nexthops, res->nhc,
					res->nh ? res->nh->key.route6 : NULL };
	enum stridefib_reason reason = sfib_find_exception(&flow->sn->scans,
							   &path, flow->dst,
							   &res->dst);

	return res->dst && !flow->skb ? STRIDEFIB_REASON_EXCEPTION : reason;
}

/* From a result's route to its verdict and its path. */
enum stridefib_reason sfib_complete_result(const struct sfib_flow *flow,
					   struct sfib_result *res)
{
	enum stridefib_reason reason;

	res->verdict = res->route->key.type;
	if (unlikely(res->verdict != STRIDEFIB_VERDICT_FORWARD))
		return 0;
	reason = select_path(flow, res);
	if (reason || res->verdict != STRIDEFIB_VERDICT_FORWARD ||
	    likely(!sfib_may_have_exceptions(flow->sn->net, flow->family,
					     res->nhc)))
		return reason;
	return find_exception(flow, res);
}

/* Selects a path without a flow. False unless the route forwards by one path, which works. */
bool sfib_select_only_path(struct sfib_result *res, enum sfib_family family)
{
	struct sfib_nexthop *nh = res->route;
	struct nexthop *object;

	if (family == SFIB_INET && likely(nh->only_path)) {
		res->has_fixed_path = !res->is_own;
		return !take_kernel_path(nh->only_path, res);
	}
	if (unlikely(!sfib_nh_forwards(nh)))
		return false;
	if (family == SFIB_INET6 && nh->key.kind == SFIB_NH_PLAIN) {
		res->has_fixed_path = !res->is_own;
		return !take_path(nh, res);
	}
	object = sfib_nh_has_kernel_paths(nh) ? sfib_paths_object(nh) : NULL;
	return object && !object->is_group && !nexthop_is_blackhole(object) &&
	       !take_kernel_path(nexthop_fib_nhc(object, 0), res);
}
