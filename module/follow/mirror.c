// SPDX-License-Identifier: GPL-2.0
/* Makes our route for a prefix equal to the kernel's. */

#include "mirror.h"
#include "nexthop/describe.h"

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

/* A message is heard before it makes its exception, so a prefix remembers it. */
static bool has_had_icmp6(struct sfib_fib *fib, const struct trie_prefix *prefix)
{
	const struct sfib_nexthop *nh = sfib_fib_exact(fib, prefix);

	return nh && (nh->key.members ? nh->member->nh : nh)->key.had_icmp6;
}

/* An IPv4 route for one type of service comes first, whatever its metric. */
static void describe(struct sfib_net *sn, struct sfib_routes *routes,
		     const struct sfib_fib_event *event,
		     struct sfib_description *route)
{
	struct rt6key prefix6 = sfib_rt6key(&event->prefix);
	u32 i;

	if (event->family == SFIB_INET6) {
		route->may_share_dst = !sn->followers->dsts_are_kept;
		route->had_icmp6 = event->is_icmp6 ||
				   has_had_icmp6(&routes->fib[SFIB_INET6],
						 &event->prefix);
		sfib_describe6(route, sn->net, routes->follower->kernel_table,
			       &prefix6);
	} else if (!event->ref) {
		route->is_absent = true;
	} else if (event->has_tos) {
		sfib_describe_as_left(route, STRIDEFIB_REASON_TOS);
	} else {
		sfib_describe4(route, event->type,
			       event->type == RTN_UNICAST ?
				       sfib_info_ref_hold(event->ref) :
				       NULL);
	}
	if (route->nh.type == STRIDEFIB_ROUTE_TYPE_UNICAST)
		route->nh.length = min_t(u32, event->prefix.len,
					 routes->lengths_kept);
	for (i = 0; i < route->paths; i++)
		route->path[i].key.length = route->nh.length;
}

static int mirror_once(struct sfib_net *sn, struct sfib_routes *routes,
		       const struct sfib_fib_event *event)
{
	struct sfib_shortage *shortage = &routes->follower->shortage[event->family];
	struct sfib_description route = { sn->followers->path,
					  READ_ONCE(sn->links.changes) };
	struct sfib_fib *fib = &routes->fib[event->family];
	struct sfib_nexthop *nh = NULL;

	describe(sn, routes, event, &route);
	if (!route.is_absent && !fib->is_missing)
		nh = sfib_nh_get_described(&fib->nexthops, &route);
	sfib_description_release(&route);
	if (fib->is_missing && route.is_absent && !event->is_icmp6)
		shortage->routes -= !!shortage->routes;
	if (IS_ERR(nh) || (!nh && !sfib_fib_exact(fib, &event->prefix)))
		return PTR_ERR_OR_ZERO(nh);
	return sfib_routes_set(sn, routes, event->family, &event->prefix, nh,
			       NULL);
}

/* Make our route for the prefix of an event, which has been kept, equal to the kernel's. */
int sfib_mirror(struct sfib_net *sn, struct sfib_routes *routes,
		const struct sfib_fib_event *event)
{
	int err;

	lockdep_assert_held(&sn->followers->lock);
	/* All namespaces that are being deleted wait for this one. */
	if (!check_net(sn->net))
		return -ESHUTDOWN;
	do
		err = mirror_once(sn, routes, event);
	while (err == -EAGAIN);
	return err;
}
