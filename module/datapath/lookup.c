// SPDX-License-Identifier: GPL-2.0
/* From a flow to its path: the rules, the longest-prefix match, and ECMP. */

#include "follow/follow.h"
#include "nexthop/paths.h"
#include "hook.h"
#include "lookup.h"

/* A route's type is its verdict. */
static_assert((int)STRIDEFIB_ROUTE_TYPE_UNICAST == STRIDEFIB_VERDICT_FORWARD &&
	      (int)STRIDEFIB_ROUTE_TYPE_BLACKHOLE == STRIDEFIB_VERDICT_DROP &&
	      (int)STRIDEFIB_ROUTE_TYPE_UNREACHABLE ==
		      STRIDEFIB_VERDICT_UNREACHABLE &&
	      (int)STRIDEFIB_ROUTE_TYPE_PROHIBIT == STRIDEFIB_VERDICT_PROHIBIT);

static u32 longest_match(const struct sfib_routes *routes,
			 enum sfib_family family, struct trie_key dst)
{
	const struct trie *trie = &routes->fib[family].trie;

	return family == SFIB_INET ? trie_lookup32(trie, dst.hi >> 32) :
				     trie_lookup128(trie, dst);
}

/* The longest-prefix match. It is a step of its own, so that it can be begun early. */
struct sfib_match sfib_match(const struct sfib_routes *routes,
			     enum sfib_family family, struct trie_key dst)
{
	struct sfib_match match = {};

	sfib_assert_rcu();
	/* First: once a change is no longer pending, the trie has it. */
	if (routes->follower)
		match.pending = sfib_backlog_pending(&routes->follower->backlog,
						     family, dst);
	match.index = longest_match(routes, family, dst);
	return match;
}

/* The kernel lacks these routes, so it gets only what is certainly its own. */
static enum stridefib_reason find_loaded(const struct sfib_routes *routes,
					 struct sfib_flow *flow,
					 struct sfib_match match,
					 struct sfib_nexthop **route)
{
	const struct sfib_fib *fib = &routes->fib[flow->family];

	if (match.index == SFIB_UNMATCHED.index)
		match = sfib_match(routes, flow->family, flow->dst);
	*route = sfib_fib_nexthop(fib, match.index, flow->dst);
	if (unlikely(!*route))
		return sfib_flow_maybe_local(flow) ? STRIDEFIB_REASON_LOCAL :
						     STRIDEFIB_REASON_NO_ROUTE;
	if (sfib_has_rules(flow->sn->net, flow->family) ||
	    unlikely(sfib_flow_maybe_local(flow)))
		return sfib_kernel_first(flow);
	return 0;
}

/* Begins @res afresh, and gives it a route. */
enum stridefib_reason sfib_find_route(const struct sfib_routes *routes,
				      struct sfib_flow *flow,
				      struct sfib_match match,
				      struct sfib_result *res)
{
	sfib_assert_rcu();
	*res = (struct sfib_result){ routes };
	return routes->follower ? sfib_find_followed(routes, flow, match, res) :
				  find_loaded(routes, flow, match, &res->route);
}

/* Only a packet can be given an exception's dst. */
static noinline enum stridefib_reason find_exception(const struct sfib_flow *flow,
						     struct sfib_result *res)
{
	struct sfib_path_taken path = { flow->family, res->nhc,
					res->nh ? res->nh->key.route6 : NULL };
	enum stridefib_reason reason;

	reason = sfib_find_exception(flow->sn, &res->routes->follower->exceptions,
				     &path, flow->dst, &res->dst);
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
	reason = sfib_select_path(res->routes, flow, res);
	if (reason || !res->routes->follower ||
	    res->verdict != STRIDEFIB_VERDICT_FORWARD ||
	    likely(!sfib_may_have_exceptions(flow->sn->net, flow->family,
					     res->nhc)))
		return reason;
	return find_exception(flow, res);
}

/* Whatever this returns, call sfib_result_disown() on a result that is not used. */
enum stridefib_reason sfib_lookup(const struct sfib_routes *routes,
				  struct sfib_flow *flow, struct sfib_match match,
				  struct sfib_result *res)
{
	sfib_assert_rcu();
	/* A loaded table stands before main, and routes nothing that arrives in a VRF. */
	if (!routes->follower && unlikely(flow->fl.flowi_l3mdev)) {
		*res = (struct sfib_result){ routes };
		return STRIDEFIB_REASON_RULE;
	}
	return sfib_find_route(routes, flow, match, res) ?:
		       sfib_complete_result(flow, res);
}

/**
 * sfib_lookup_by_address() - sfib_lookup() where nothing but the destination matters
 * @sn: the namespace
 * @family: of the address
 * @dst: of a flow that is in no VRF
 * @res: has the routes, and is otherwise clear
 *
 * Filling in a flow costs as much as the lookup, and most lookups do not need one.
 *
 * Return: true if the flow is forwarded; false if only sfib_lookup() can tell.
 */
bool sfib_lookup_by_address(struct sfib_net *sn, enum sfib_family family,
			    struct trie_key dst, struct sfib_result *res)
{
	const struct sfib_routes *routes = res->routes;
	const struct sfib_follower *follower = routes->follower;
	u32 index;

	sfib_assert_rcu();
	if (sfib_has_rules(sn->net, family) ||
	    (follower ? follower->kernel_table != RT_TABLE_MAIN ||
				sfib_backlog_pending(&follower->backlog, family,
						     dst) :
			sfib_has_pmtus(sn)) ||
	    sfib_maybe_local(&sn->local, sfib_local_set_of(family), dst))
		return false;
	index = longest_match(routes, family, dst);
	if (unlikely(!index))
		return false;
	res->route = sfib_nh_at(&routes->fib[family].nexthops, index);
	if (unlikely(!sfib_nh_forwards(res->route) ||
		     READ_ONCE(res->route->reason) || !sfib_select_only_path(res)))
		return false;
	return !follower ||
	       likely(!sfib_may_have_exceptions(sn->net, family, res->nhc));
}
