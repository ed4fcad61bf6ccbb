// SPDX-License-Identifier: GPL-2.0
/*
 * Turns the kernel's routes for a prefix into our one route. That is the first of
 * them, if every packet takes it while it works. Otherwise it is a route of type
 * kernel, which sends packets to the slow path.
 */

#include <net/ip6_route.h>
#include <net/nexthop.h>

#include "nexthop/dst_users.h"
#include "follow.h"
#include "kernel/fib.h"
#include "nexthop/paths.h"

/* Returns the kernel's table, or 0 if the event is not about a route. */
u32 sfib_fib_event_read(struct sfib_fib_event *event, unsigned long type,
			const struct fib_notifier_info *info)
{
	const struct fib6_entry_notifier_info *ipv6;
	const struct fib_entry_notifier_info *ipv4;

	if (type != FIB_EVENT_ENTRY_REPLACE && type != FIB_EVENT_ENTRY_APPEND &&
	    type != FIB_EVENT_ENTRY_DEL)
		return 0;
	if (info->family == AF_INET) {
		ipv4 = container_of(info, typeof(*ipv4), info);
		*event = (struct sfib_fib_event){
			.prefix = { key_from_u32(ipv4->dst), ipv4->dst_len },
			.info = type == FIB_EVENT_ENTRY_DEL ? NULL : ipv4->fi,
			.family = SFIB_INET,
			.type = ipv4->type,
			.has_tos = inet_dscp_to_dsfield(ipv4->dscp),
		};
		return ipv4->tb_id;
	}
	if (info->family != AF_INET6)
		return 0;
	ipv6 = container_of(info, typeof(*ipv6), info);
	*event = (struct sfib_fib_event){
		.prefix = { sfib_key6(&ipv6->rt->fib6_dst.addr),
			    ipv6->rt->fib6_dst.plen },
		.family = SFIB_INET6,
	};
	return ipv6->rt->fib6_table->tb6_id;
}

static void leave(struct sfib_change *change, enum stridefib_reason reason)
{
	change->nh.type = STRIDEFIB_ROUTE_TYPE_KERNEL;
	change->nh.reason = reason;
}

static void describe_type(struct sfib_change *change, u8 type)
{
	if (type == RTN_BLACKHOLE)
		change->nh.type = STRIDEFIB_ROUTE_TYPE_BLACKHOLE;
	else if (type == RTN_UNREACHABLE)
		change->nh.type = STRIDEFIB_ROUTE_TYPE_UNREACHABLE;
	else if (type == RTN_PROHIBIT)
		change->nh.type = STRIDEFIB_ROUTE_TYPE_PROHIBIT;
	else
		leave(change, type == RTN_THROW ? STRIDEFIB_REASON_NO_ROUTE :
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

static void describe_paths4(struct sfib_change *change, struct fib_info *info)
{
	if (!info) {
		leave(change, STRIDEFIB_REASON_LINK_DOWN);
		return;
	}
	change->nh.kind = SFIB_NH_INFO;
	change->nh.info = info;
	describe_metrics(&change->nh, info->fib_metrics, info->fib_priority);
}

/* A route for one type of service comes first, whatever its metric. */
static void describe4(struct sfib_change *change,
		      const struct sfib_fib_event *event)
{
	if (!event->ref) {
		change->op = STRIDEFIB_ROUTE_OP_DEL;
	} else if (event->has_tos) {
		leave(change, STRIDEFIB_REASON_TOS);
	} else if (event->type != RTN_UNICAST) {
		describe_type(change, event->type);
	} else {
		describe_paths4(change, sfib_info_ref_hold(event->ref));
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
	       !sfib_following(sfib_net(dev_net(dev)))->dsts_are_kept &&
	       !sfib_device_may_use_dst(dev);
}

static enum stridefib_reason describe_path6(struct sfib_path *path,
					    struct fib6_info *route,
					    bool had_icmp6)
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
	path->key.had_icmp6 = had_icmp6;
	if (had_icmp6 || !can_share_dst(route))
		path->key.route6 = route;
	return sfib_route6_reason(route) ?: sfib_path_reason(&fib6_nh->nh_common);
}

/* Each IPv6 route has paths of its own, so copies are what routes can share. */
static void describe_paths6(struct sfib_change *change, struct fib6_info *first,
			    bool had_icmp6)
{
	enum stridefib_reason reason = describe_path6(change->path, first,
						      had_icmp6);
	struct fib6_info *sibling;
	u32 paths = 1;

	if (first->fib6_nsiblings >= STRIDEFIB_PATHS_MAX)
		reason = STRIDEFIB_REASON_TOO_WIDE;
	else
		list_for_each_entry(sibling, &first->fib6_siblings, fib6_siblings)
			reason = describe_path6(&change->path[paths++], sibling, had_icmp6) ?:
					 reason;

	if (reason) {
		leave(change, reason);
		return;
	}
	if (paths > 1)
		change->paths = paths;
	else
		change->nh = change->path->key;
	while (paths--)
		sfib_nh_key_hold(&change->path[paths].key);
}

static void describe_route6(struct sfib_change *change, struct fib6_info *first,
			    bool had_icmp6)
{
	if (ipv6_addr_type(&first->fib6_dst.addr) &
	    (IPV6_ADDR_LINKLOCAL | IPV6_ADDR_MULTICAST)) {
		leave(change, STRIDEFIB_REASON_LOCAL);
	} else if (is_tied(first)) {
		leave(change, STRIDEFIB_REASON_TIE);
	} else if (first->fib6_flags & SFIB_EXPIRING6) {
		leave(change, STRIDEFIB_REASON_EXPIRES);
		/* A change of its link's address may make it permanent. */
		change->nh.ifindex = first->nh ? 0 : first->fib6_nh->fib_nh_oif;
	} else if (first->fib6_type != RTN_UNICAST) {
		describe_type(change, first->fib6_type);
	} else if (first->fib6_flags & RTF_REJECT) {
		leave(change, STRIDEFIB_REASON_REJECT);
	} else if (sfib_route6_reason(first)) {
		leave(change, sfib_route6_reason(first));
	} else if (!first->nh) {
		describe_paths6(change, first, had_icmp6);
	} else if (nexthop_get(first->nh)) {
		change->nh.kind = SFIB_NH_OBJECT;
		change->nh.object = first->nh;
		describe_metrics(&change->nh, first->fib6_metrics,
				 first->fib6_metric);
	} else {
		leave(change, STRIDEFIB_REASON_LINK_DOWN);
	}
}

/*
 * IPv6 events tell too little: of the first route only, and of some changes before
 * they are made. So an event only names the prefix, and this reads its routes under
 * the table's lock.
 */
static void describe6(struct sfib_change *change, struct net *net, u32 id,
		      bool had_icmp6)
{
	struct fib6_table *table = sfib_kernel_table6(net, id);
	struct fib6_info *first = NULL;
	const struct fib6_node *node;

	rcu_read_lock();
	if (table)
		spin_lock_bh(&table->tb6_lock);
	node = table ? sfib_find_node6(table, &change->prefix) : NULL;
	if (node && node->fn_flags & RTN_RTINFO)
		first = rcu_dereference(node->leaf);

	if (node && has_source_routes(node))
		leave(change, STRIDEFIB_REASON_SOURCE_SPECIFIC);
	else if (first && first != net->ipv6.fib6_null_entry)
		describe_route6(change, first, had_icmp6);
	else
		change->op = STRIDEFIB_ROUTE_OP_DEL;
	if (table)
		spin_unlock_bh(&table->tb6_lock);
	rcu_read_unlock();
}

/* A message is heard before it makes its exception, so a prefix remembers it. */
static bool has_had_icmp6(struct sfib_fib *fib, const struct trie_prefix *prefix)
{
	const struct sfib_nexthop *nh = sfib_fib_exact(fib, prefix);

	return nh && (nh->key.members ? nh->member->nh : nh)->key.had_icmp6;
}

static int mirror_once(struct sfib_net *sn, struct sfib_routes *routes,
		       const struct sfib_fib_event *event)
{
	struct sfib_shortage *shortage = &routes->follower->shortage[event->family];
	struct sfib_fib *fib = &routes->fib[event->family];
	struct sfib_change change = {
		.op = STRIDEFIB_ROUTE_OP_REPLACE,
		.family = event->family,
		.prefix = event->prefix,
		.path = sfib_following(sn)->path,
		.link_changes = READ_ONCE(sn->links.changes),
	};
	int err = 0;
	u32 i;

	if (event->family == SFIB_INET)
		describe4(&change, event);
	else
		describe6(&change, sn->net, routes->follower->kernel_table,
			  event->is_icmp6 || has_had_icmp6(fib, &event->prefix));
	if (change.nh.type == STRIDEFIB_ROUTE_TYPE_UNICAST)
		change.nh.length = min_t(u32, event->prefix.len,
					 routes->lengths_kept);
	for (i = 0; i < change.paths; i++)
		change.path[i].key.length = change.nh.length;
	if (!fib->is_missing)
		err = sfib_routes_mirror(sn, routes, &change);
	else if (change.op == STRIDEFIB_ROUTE_OP_DEL && !event->is_icmp6)
		shortage->routes -= !!shortage->routes;
	sfib_nh_key_release(&change.nh);
	while (change.paths--)
		sfib_nh_key_release(&change.path[change.paths].key);
	return err;
}

/* Make our route for the prefix of an event, which has been kept, equal to the kernel's. */
int sfib_mirror(struct sfib_net *sn, struct sfib_routes *routes,
		const struct sfib_fib_event *event)
{
	int err;

	lockdep_assert_held(&sfib_following(sn)->lock);
	/* All namespaces that are being deleted wait for this one. */
	if (!check_net(sn->net))
		return -ESHUTDOWN;
	do
		err = mirror_once(sn, routes, event);
	while (err == -EAGAIN);
	return err;
}
