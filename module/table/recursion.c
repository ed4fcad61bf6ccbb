// SPDX-License-Identifier: GPL-2.0
/*
 * Resolves a recursive gateway: to the paths of the kernel's route for it, in main or in
 * the VRF's table. Own routes play no part, so there can be no loop.
 */

#include <net/l3mdev.h>
#include <net/nexthop.h>
#include <net/route.h>

#include "kernel/fib.h"
#include "recursion.h"

/* @family is that of the own route, and not of its gateway. */
struct search {
	enum sfib_family family;
	const struct sfib_own_path *path;
	struct sfib_resolution *to;
	bool found;
};

/* IPv6 takes a path only once, and one without a gateway only by itself. */
void sfib_resolution_add(struct sfib_resolution *to, enum sfib_family family,
			 struct sfib_resolved_path path)
{
	const struct sfib_resolved_path *have = to->path;

	for (; family == SFIB_INET6 && have < to->path + to->count; have++)
		if (!have->gateway_family || !path.gateway_family ||
		    (have->ifindex == path.ifindex &&
		     ipv6_addr_equal(&have->gateway, &path.gateway)))
			return;
	if (to->count < to->room)
		to->path[to->count++] = path;
}

/* A helper route could not encapsulate as the kernel's route does. */
static bool is_usable(const struct fib_nh_common *nhc)
{
	const struct net_device *dev = nhc->nhc_dev;

	if (!dev || dev->flags & IFF_LOOPBACK || nhc->nhc_lwtstate ||
	    nhc->nhc_flags & RTNH_F_DEAD)
		return false;
	return !(nhc->nhc_flags & RTNH_F_LINKDOWN) ||
	       !(nhc->nhc_family == AF_INET ?
			 ip_ignore_linkdown((struct net_device *)dev) :
			 ip6_ignore_linkdown(dev));
}

static void take_path(struct search *search, const struct fib_nh_common *nhc,
		      u32 weight)
{
	struct sfib_resolved_path path = {
		.gateway = search->path->gateway,
		.gateway_family = search->path->gateway_family,
		.weight = search->path->weight * (weight ?: 1),
	};

	if (!nhc || !is_usable(nhc))
		return;
	path.ifindex = nhc->nhc_dev->ifindex;
	if (nhc->nhc_gw_family) {
		path.gateway_family = nhc->nhc_gw_family;
		path.gateway = nhc->nhc_gw.ipv6;
		path.onlink = !!(nhc->nhc_flags & RTNH_F_ONLINK);
	}
	sfib_resolution_add(search->to, search->family, path);
	search->found = true;
}

static void take_blackhole(struct search *search)
{
	search->to->is_blackhole = true;
	search->found = true;
}

static void take_object(struct search *search, struct nexthop *object)
{
	const struct nh_group *group;
	int i;

	if (nexthop_is_blackhole(object))
		return take_blackhole(search);
	if (!object->is_group)
		return take_path(search, nexthop_fib_nhc(object, 0), 1);
	group = rcu_dereference(object->nh_grp);
	for (i = 0; i < group->num_nh; i++)
		take_path(search, nexthop_fib_nhc(group->nh_entries[i].nh, 0),
			  group->nh_entries[i].weight);
}

static void search4(struct search *search, struct net *net, u32 vrf_table)
{
	struct fib_table *table = sfib_kernel_table4(net,
						     vrf_table ?: RT_TABLE_MAIN);
	struct flowi4 fl4 = { .daddr = search->path->gateway.s6_addr32[0] };
	struct fib_result res;
	int err, i;

	if (!table ||
	    inet_addr_type_table(net, fl4.daddr, vrf_table ?: RT_TABLE_LOCAL) !=
		    RTN_UNICAST)
		return;
	err = fib_table_lookup(table, &fl4, &res, FIB_LOOKUP_NOREF);
	if (err == -EINVAL)
		take_blackhole(search);
	if (err || res.type != RTN_UNICAST)
		return;
	if (res.fi->nh)
		take_object(search, res.fi->nh);
	for (i = 0; i < res.fi->fib_nhs; i++)
		take_path(search, &res.fi->fib_nh[i].nh_common,
			  res.fi->fib_nh[i].fib_nh_weight);
}

static void take_route6(struct search *search, const struct fib6_info *route)
{
	const struct fib6_info *sibling;

	if (route->fib6_type == RTN_BLACKHOLE)
		return take_blackhole(search);
	if (route->fib6_type != RTN_UNICAST)
		return;
	if (route->nh)
		return take_object(search, route->nh);
	take_path(search, &route->fib6_nh->nh_common,
		  route->fib6_nh->fib_nh_weight);
	list_for_each_entry(sibling, &route->fib6_siblings, fib6_siblings)
		take_path(search, &sibling->fib6_nh->nh_common,
			  sibling->fib6_nh->fib_nh_weight);
}

static void search6(struct search *search, struct net *net, u32 vrf_table)
{
	struct fib6_table *table = sfib_kernel_table6(net,
						      vrf_table ?: RT_TABLE_MAIN);
	struct flowi6 fl6 = { .daddr = search->path->gateway };
	const struct fib6_info *route;

	if (!table)
		return;
	spin_lock_bh(&table->tb6_lock);
	route = sfib_match6(table, &fl6, 0);
	if (route)
		take_route6(search, route);
	spin_unlock_bh(&table->tb6_lock);
}

/* Adds to @to what @path leads to. Returns false if that is nothing. Under RCU. */
bool sfib_resolve_recursively(struct net *net, int vrf, enum sfib_family family,
			      const struct sfib_own_path *path,
			      struct sfib_resolution *to)
{
	struct search search = { family, path, to };
	u32 vrf_table = l3mdev_fib_table_by_index(net, vrf);

	if (path->gateway_family == AF_INET)
		search4(&search, net, vrf_table);
	else
		search6(&search, net, vrf_table);
	return search.found;
}
