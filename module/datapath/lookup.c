// SPDX-License-Identifier: GPL-2.0
/* From a flow to its path: the rules, the longest-prefix match, and ECMP. */

#include "follow/follow.h"
#include "follow/paths.h"
#include "lookup.h"

/* A route's type is its verdict. */
static_assert((int)STRIDEFIB_ROUTE_TYPE_UNICAST == STRIDEFIB_VERDICT_FORWARD &&
	      (int)STRIDEFIB_ROUTE_TYPE_BLACKHOLE == STRIDEFIB_VERDICT_DROP &&
	      (int)STRIDEFIB_ROUTE_TYPE_UNREACHABLE ==
		      STRIDEFIB_VERDICT_UNREACHABLE &&
	      (int)STRIDEFIB_ROUTE_TYPE_PROHIBIT == STRIDEFIB_VERDICT_PROHIBIT);

/* The longest-prefix match. It is a step of its own, so that it can be begun early. */
struct sfib_match sfib_match(const struct sfib_routes *routes,
			     enum sfib_family family, struct trie_key dst)
{
	const struct trie *trie = &routes->fib[family].trie;
	struct sfib_match match = {};

	/* First: once a change is no longer pending, the trie has it. */
	if (routes->follower)
		match.pending = sfib_backlog_pending(&routes->follower->backlog,
						     family, dst);
	match.index = family == SFIB_INET ? trie_lookup32(trie, dst.hi >> 32) :
					    trie_lookup128(trie, dst);
	return match;
}

static bool is_searched_first(u32 kernel_table, struct sfib_flow *flow)
{
	if (sfib_has_rules(flow->sn->net, flow->family) && !flow->ignores_rules)
		return sfib_rules_lead_to(flow, kernel_table);
	return kernel_table == (sfib_flow_vrf_table(flow) ?: RT_TABLE_MAIN);
}

/* The kernel has the same routes, so it gets whatever is not certain. */
static enum stridefib_reason find_followed(const struct sfib_routes *routes,
					   struct sfib_flow *flow,
					   struct sfib_match match,
					   struct sfib_nexthop **route)
{
	const struct sfib_follower *follower = routes->follower;
	const struct sfib_fib *fib = &routes->fib[flow->family];

	if (unlikely(sfib_flow_maybe_local(flow)))
		return STRIDEFIB_REASON_LOCAL;
	if (unlikely(!is_searched_first(follower->kernel_table, flow)))
		return STRIDEFIB_REASON_RULE;
	if (unlikely(match.pending & ~SFIB_PENDING_LINKS || routes->placeholder))
		return STRIDEFIB_REASON_BEHIND;
	if (unlikely(!match.index))
		return STRIDEFIB_REASON_NO_ROUTE;

	/* Even if it is dead: the kernel may have another for the same prefix. */
	*route = sfib_nh_at(&fib->nexthops, match.index);
	if (unlikely(match.pending) && sfib_nh_changes_silently(*route))
		return STRIDEFIB_REASON_BEHIND;
	return (*route)->key.reason;
}

/* The kernel lacks these routes, so it gets only what is certainly its own. */
static enum stridefib_reason find_loaded(const struct sfib_routes *routes,
					 struct sfib_flow *flow,
					 struct sfib_match match,
					 struct sfib_nexthop **route)
{
	const struct sfib_fib *fib = &routes->fib[flow->family];

	*route = sfib_fib_nexthop(fib, match.index, flow->dst);
	if (unlikely(!*route))
		return sfib_flow_maybe_local(flow) ? STRIDEFIB_REASON_LOCAL :
						     STRIDEFIB_REASON_NO_ROUTE;
	if (sfib_has_rules(flow->sn->net, flow->family) ||
	    unlikely(sfib_flow_maybe_local(flow)))
		return sfib_kernel_first(flow);
	return 0;
}

enum stridefib_reason sfib_find_route(const struct sfib_routes *routes,
				      struct sfib_flow *flow,
				      struct sfib_match match,
				      struct sfib_nexthop **route)
{
	return routes->follower ? find_followed(routes, flow, match, route) :
				  find_loaded(routes, flow, match, route);
}

/* Whatever it returns, a result that goes unused is to be disowned. */
enum stridefib_reason sfib_lookup(const struct sfib_routes *routes,
				  struct sfib_flow *flow, struct sfib_match match,
				  struct sfib_result *res)
{
	enum stridefib_reason reason;

	*res = (struct sfib_result){};
	/* A loaded table stands before main, and routes nothing that arrives in a VRF. */
	if (!routes->follower && unlikely(flow->fl.flowi_l3mdev))
		return STRIDEFIB_REASON_RULE;
	reason = sfib_find_route(routes, flow, match, &res->route);
	if (unlikely(reason))
		return reason;
	res->verdict = res->route->key.type;
	if (unlikely(res->verdict != STRIDEFIB_VERDICT_FORWARD))
		return 0;

	reason = sfib_select_path(routes, flow, res);
	if (reason || !routes->follower ||
	    res->verdict != STRIDEFIB_VERDICT_FORWARD)
		return reason;
	return sfib_exception_reason(flow->sn, &routes->follower->exceptions,
				     flow->family, res->nhc, flow->dst);
}
