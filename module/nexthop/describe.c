// SPDX-License-Identifier: GPL-2.0
/*
 * Turns the kernel's routes for a prefix into our one nexthop. That is the first
 * route's, if every packet takes it while it works. Otherwise it is one of type
 * kernel, which sends packets to the slow path.
 */

#include <net/ip6_route.h>

#include "describe.h"
#include "dst_users.h"
#include "group.h"
#include "kernel/fib.h"
#include "paths.h"

void sfib_describe_as_left(struct sfib_description *route,
			   enum stridefib_reason reason)
{
	route->nh.type = STRIDEFIB_ROUTE_TYPE_KERNEL;
	route->nh.reason = reason;
}

static void describe_type(struct sfib_description *route, u8 type)
{
	if (type == RTN_BLACKHOLE)
		route->nh.type = STRIDEFIB_ROUTE_TYPE_BLACKHOLE;
	else if (type == RTN_UNREACHABLE)
		route->nh.type = STRIDEFIB_ROUTE_TYPE_UNREACHABLE;
	else if (type == RTN_PROHIBIT)
		route->nh.type = STRIDEFIB_ROUTE_TYPE_PROHIBIT;
	else
		sfib_describe_as_left(route, type == RTN_THROW ?
						     STRIDEFIB_REASON_NO_ROUTE :
						     STRIDEFIB_REASON_LOCAL);
}

static void describe_metrics(struct sfib_nh_key *key,
			     const struct dst_metrics *metrics, u32 metric)
{
	key->mtu = metrics->metrics[RTAX_MTU - 1];
	key->mtu_locked = key->mtu &&
			  metrics->metrics[RTAX_LOCK - 1] & BIT(RTAX_MTU);
	key->metric = metric;
}

/* @type is an RTN_*. This takes over the reference to @info, which is NULL if it has gone. */
void sfib_describe4(struct sfib_description *route, u8 type, struct fib_info *info)
{
	if (type != RTN_UNICAST) {
		describe_type(route, type);
	} else if (!info) {
		sfib_describe_as_left(route, STRIDEFIB_REASON_LINK_DOWN);
	} else {
		route->nh.kind = SFIB_NH_INFO;
		route->nh.info = info;
		describe_metrics(&route->nh, info->fib_metrics,
				 info->fib_priority);
	}
}

static bool has_source_routes(const struct fib6_node *node)
{
	return FIB6_SUBTREE(node);
}

/* Routes of one metric that are no siblings compete by device and preference. */
static bool is_tied(const struct fib6_info *first)
{
	const struct fib6_info *route = first;
	u32 equals = 0;

	while ((route = rcu_dereference(route->fib6_next)) &&
	       route->fib6_metric == first->fib6_metric)
		equals++;
	return equals != first->fib6_nsiblings;
}

/*
 * The kernel makes a dst for each IPv6 route and CPU, and fetching those costs
 * much of what we save. So routes that say no more than "by this gateway" share
 * one of ours, if nothing will use it. All others get the kernel's.
 */
static bool can_share_dst(const struct fib6_info *route)
{
	const struct fib6_nh *fib6_nh = route->fib6_nh;
	struct net_device *dev = fib6_nh->fib_nh_dev;

	/* A shared nexthop asks the device, so that must know what the flag does. */
	if (fib6_nh->fib_nh_flags & RTNH_F_LINKDOWN && sfib_link_is_up6(dev))
		return false;
	return fib6_nh->fib_nh_gw_family && !route->dst_nopolicy &&
	       route->fib6_metrics == &dst_default_metrics &&
	       !sfib_exception_buckets6(&fib6_nh->nh_common) &&
	       !sfib_device_may_use_dst(dev);
}

static enum stridefib_reason describe_path6(struct sfib_path *path,
					    struct fib6_info *route,
					    const struct sfib_description *whole)
{
	const struct fib6_nh *fib6_nh = route->fib6_nh;

	*path = (struct sfib_path){
		.weight = fib6_nh->fib_nh_weight,
		.bound = atomic_read(&fib6_nh->fib_nh_upper_bound),
	};
	path->key.ifindex = fib6_nh->fib_nh_dev->ifindex;
	path->key.onlink = fib6_nh->fib_nh_flags & RTNH_F_ONLINK;
	path->key.gateway_family = fib6_nh->fib_nh_gw_family;
	if (fib6_nh->fib_nh_gw_family)
		path->key.gateway6 = fib6_nh->fib_nh_gw6;
	describe_metrics(&path->key, route->fib6_metrics, route->fib6_metric);
	path->key.had_icmp6 = whole->had_icmp6;
	if (whole->had_icmp6 || !whole->may_share_dst || !can_share_dst(route))
		path->key.route6 = route;
	return sfib_route6_reason(route) ?: sfib_path_reason(&fib6_nh->nh_common);
}

/* Each IPv6 route has paths of its own, so copies are what routes can share. */
static void describe_paths6(struct sfib_description *route, struct fib6_info *first)
{
	enum stridefib_reason reason = describe_path6(route->path, first, route);
	struct fib6_info *sibling;
	u32 paths = 1;

	if (first->fib6_nsiblings >= STRIDEFIB_PATHS_MAX)
		reason = STRIDEFIB_REASON_TOO_WIDE;
	else
		list_for_each_entry(sibling, &first->fib6_siblings, fib6_siblings)
			reason = describe_path6(&route->path[paths++], sibling, route) ?:
					 reason;

	if (reason) {
		sfib_describe_as_left(route, reason);
		return;
	}
	if (paths > 1)
		route->paths = paths;
	else
		route->nh = route->path->key;
	while (paths--)
		sfib_nh_key_hold(&route->path[paths].key);
}

static void describe_route6(struct sfib_description *route, struct fib6_info *first)
{
	if (ipv6_addr_type(&first->fib6_dst.addr) &
	    (IPV6_ADDR_LINKLOCAL | IPV6_ADDR_MULTICAST)) {
		sfib_describe_as_left(route, STRIDEFIB_REASON_LOCAL);
	} else if (is_tied(first)) {
		sfib_describe_as_left(route, STRIDEFIB_REASON_TIE);
	} else if (first->fib6_flags & SFIB_EXPIRING6) {
		sfib_describe_as_left(route, STRIDEFIB_REASON_EXPIRES);
		/* A change of its link's address may make it permanent. */
		route->nh.ifindex = first->nh ? 0 : first->fib6_nh->fib_nh_oif;
	} else if (first->fib6_type != RTN_UNICAST) {
		describe_type(route, first->fib6_type);
	} else if (first->fib6_flags & RTF_REJECT) {
		sfib_describe_as_left(route, STRIDEFIB_REASON_REJECT);
	} else if (sfib_route6_reason(first)) {
		sfib_describe_as_left(route, sfib_route6_reason(first));
	} else if (!first->nh) {
		describe_paths6(route, first);
	} else if (nexthop_get(first->nh)) {
		route->nh.kind = SFIB_NH_OBJECT;
		route->nh.object = first->nh;
		describe_metrics(&route->nh, first->fib6_metrics,
				 first->fib6_metric);
	} else {
		sfib_describe_as_left(route, STRIDEFIB_REASON_LINK_DOWN);
	}
}

/*
 * IPv6 events tell too little: of the first route only, and of some changes before
 * they are made. So an event only names the prefix, and this reads its routes under
 * the table's lock.
 */
void sfib_describe6(struct sfib_description *route, struct net *net, u32 id,
		    const struct rt6key *prefix)
{
	struct fib6_table *table = sfib_kernel_table6(net, id);
	struct fib6_info *first = NULL;
	const struct fib6_node *node;

	rcu_read_lock();
	if (table)
		spin_lock_bh(&table->tb6_lock);
	node = table ? sfib_find_node6(table, prefix) : NULL;
	if (node && node->fn_flags & RTN_RTINFO)
		first = rcu_dereference(node->leaf);

	if (node && has_source_routes(node))
		sfib_describe_as_left(route, STRIDEFIB_REASON_SOURCE_SPECIFIC);
	else if (first && first != net->ipv6.fib6_null_entry)
		describe_route6(route, first);
	else
		route->is_absent = true;
	if (table)
		spin_unlock_bh(&table->tb6_lock);
	rcu_read_unlock();
}

/* Give up what the description holds of the kernel's. */
void sfib_description_release(struct sfib_description *route)
{
	sfib_nh_key_release(&route->nh);
	while (route->paths)
		sfib_nh_key_release(&route->path[--route->paths].key);
}

/* As sfib_nh_get(), for a route that is not absent. -EAGAIN asks to describe it again. */
struct sfib_nexthop *sfib_nh_get_described(struct sfib_nexthops *nexthops,
					   const struct sfib_description *route)
{
	struct sfib_nh_key leaving = {
		.type = STRIDEFIB_ROUTE_TYPE_KERNEL,
		.reason = STRIDEFIB_REASON_LINK_DOWN,
	};
	struct sfib_nexthop *nh = route->paths ?
					  sfib_group_get(nexthops, route->path,
							 route->paths) :
					  sfib_nh_get(nexthops, &route->nh, NULL);

	if (nh == ERR_PTR(-ENODEV))
		nh = sfib_nh_get(nexthops, &leaving, NULL);
	/* A link event since the route was read has not marked a nexthop that is new. */
	if (IS_ERR(nh) ||
	    route->link_changes == READ_ONCE(nexthops->links->changes))
		return nh;
	sfib_nh_put(nexthops, nh);
	return ERR_PTR(-EAGAIN);
}
