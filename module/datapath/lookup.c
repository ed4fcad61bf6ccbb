// SPDX-License-Identifier: GPL-2.0

#include <net/xfrm.h>

#include "fib/attach.h"
#include "follow/follow.h"
#include "follow/paths.h"
#include "lookup.h"

static bool reaches(const struct sfib_routes *routes, struct sfib_flow *flow)
{
	u32 kernel_table = routes->follower ? routes->follower->kernel_table : 0;

	if (!kernel_table && flow->fl.flowi_l3mdev)
		return false;
	if (sfib_has_rules(flow->sn->net, flow->family) && !flow->ignores_rules)
		return sfib_rules_lead_to(flow, kernel_table);
	return !kernel_table ||
	       kernel_table == (sfib_flow_vrf_table(flow) ?: RT_TABLE_MAIN);
}

static enum stridefib_reason find_route(const struct sfib_routes *routes,
					struct sfib_flow *flow,
					struct sfib_nexthop **route)
{
	const struct sfib_follower *follower = routes->follower;
	const struct sfib_fib *fib = &routes->fib[flow->family];
	u32 pending = 0, index;

	/* Before the lookup: once a doubt is lifted, the trie has the change. */
	if (follower)
		pending = sfib_backlog_pending(&follower->backlog, flow->family,
					       flow->dst);
	index = trie_lookup(&fib->trie, flow->dst);

	if (unlikely(sfib_flow_maybe_local(flow)))
		return STRIDEFIB_REASON_LOCAL;
	if (unlikely(!reaches(routes, flow)))
		return STRIDEFIB_REASON_RULE;
	if (unlikely(pending & ~SFIB_PENDING_LINKS))
		return STRIDEFIB_REASON_BEHIND;

	/* Behind a dead route the kernel may have another for the same prefix. */
	if (follower)
		*route = index ? sfib_nh_at(&fib->nexthops, index) : NULL;
	else
		*route = sfib_fib_nexthop(fib, index, flow->dst);
	if (unlikely(!*route))
		return follower && !sfib_follower_is_whole(routes) ?
			       STRIDEFIB_REASON_BEHIND :
			       STRIDEFIB_REASON_NO_ROUTE;
	if (unlikely(pending) && sfib_nh_changes_silently(*route))
		return STRIDEFIB_REASON_BEHIND;
	return (*route)->key.reason;
}

static enum stridefib_reason take_own_path(const struct sfib_flow *flow,
					   struct sfib_result *res)
{
	res->nh = res->route;
	res->multipath = res->route->key.members;
	if (res->multipath)
		res->nh = sfib_group_select(res->route, flow->sn->net,
					    sfib_hash_flow(flow));
	res->dev = res->nh ? rcu_dereference(res->nh->dev) : NULL;
	if (unlikely(!res->dev || !sfib_nh_is_alive(res->nh)))
		return STRIDEFIB_REASON_LINK_DOWN;
	return 0;
}

/* The kernel would take the route if any path worked, and then pick this one. */
static enum stridefib_reason take_kernel_path(const struct sfib_flow *flow,
					      struct sfib_result *res)
{
	const struct sfib_nexthop *route = res->route;

	if (unlikely(sfib_paths_discard(route))) {
		res->type = STRIDEFIB_ROUTE_TYPE_BLACKHOLE;
		return 0;
	}
	res->multipath = sfib_paths_count(route) > 1;
	res->nhc = res->multipath ?
			   sfib_paths_select(route, sfib_hash_flow(flow)) :
			   sfib_paths_at(route, 0);
	if (unlikely(!res->nhc || !sfib_path_is_alive(route, res->nhc)))
		return STRIDEFIB_REASON_LINK_DOWN;
	res->dev = res->nhc->nhc_dev;
	return res->nhc->nhc_lwtstate ? STRIDEFIB_REASON_ENCAP : 0;
}

enum stridefib_reason sfib_lookup(const struct sfib_routes *routes,
				  struct sfib_flow *flow, struct sfib_result *res)
{
	enum stridefib_reason reason;

	*res = (struct sfib_result){};
	reason = find_route(routes, flow, &res->route);
	if (reason)
		return reason;
	res->type = res->route->key.type;
	if (unlikely(!sfib_nh_forwards(res->route)))
		return 0;
	if (routes->follower &&
	    sfib_exceptions_may_have(&routes->follower->exceptions, flow->dst))
		return STRIDEFIB_REASON_EXCEPTION;
	if (sfib_nh_has_kernel_paths(res->route))
		return take_kernel_path(flow, res);
	return take_own_path(flow, res);
}

/* Returns false if the kernel must look; else the route to a flow's source. */
static bool look_back(const struct sfib_routes *routes, struct sfib_flow *back,
		      bool *same_device, bool *on_link)
{
	const struct sfib_table *table;
	const struct fib_nh_common *nhc;
	struct sfib_nexthop *route;

	if (!routes->follower) {
		table = sfib_attached(back->sn, back->fl.flowi_iif);
		if (!table)
			return false;
		routes = rcu_dereference(table->routes);
	}
	if (find_route(routes, back, &route) || !sfib_nh_forwards(route))
		return false;

	if (!sfib_nh_has_kernel_paths(route)) {
		const struct sfib_nexthop *first = sfib_nh_through(route, 0);

		*same_device = sfib_nh_through(route, back->dev->ifindex);
		*on_link = !first || !first->key.gateway_family;
		return true;
	}
	nhc = sfib_paths_first_alive(route);
	if (!nhc || sfib_paths_discard(route))
		return false;
	*same_device = fib_info_nh_uses_dev(route->key.info, back->dev);
	*on_link = nhc->nhc_scope >= RT_SCOPE_HOST;
	return true;
}

/*
 * Would fib_validate_source() let an IPv4 flow through, with no redirect? If not
 * the kernel takes over, to drop, count, log and answer as it does.
 */
enum stridefib_reason sfib_check_reverse_path(const struct sfib_routes *routes,
					      const struct sfib_flow *flow,
					      const struct sfib_result *res)
{
	struct in_device *in_dev = __in_dev_get_rcu(flow->dev);
	bool may_redirect, same_device, on_link;
	struct sfib_flow back;
	int rp_filter;

	if (unlikely(!in_dev))
		return STRIDEFIB_REASON_SOURCE_CHECK;
	if (unlikely(fib_num_tclassid_users(flow->sn->net)))
		return STRIDEFIB_REASON_REALM;

	rp_filter = IN_DEV_RPFILTER(in_dev);
	if (rp_filter && flow->skb && secpath_exists(flow->skb))
		rp_filter = 0;
	may_redirect = res->dev == flow->dev && IN_DEV_TX_REDIRECTS(in_dev);
	if (!rp_filter && !may_redirect &&
	    !sfib_maybe_martian4(&flow->sn->local, flow->fl.u.ip4.saddr))
		return 0;

	sfib_flow_reverse(&back, flow, res->dev->ifindex);
	if (!look_back(routes, &back, &same_device, &on_link))
		return STRIDEFIB_REASON_SOURCE_CHECK;
	if (same_device)
		return may_redirect && on_link ? STRIDEFIB_REASON_SOURCE_CHECK :
						 0;
	if (may_redirect || rp_filter == 1 ||
	    (rp_filter && !rcu_access_pointer(in_dev->ifa_list)))
		return STRIDEFIB_REASON_SOURCE_CHECK;
	return 0;
}
