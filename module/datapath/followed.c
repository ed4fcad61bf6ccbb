// SPDX-License-Identifier: GPL-2.0
/*
 * The route that the kernel's rules and tables would give, with followers standing in
 * for those tables. The kernel has the same routes, so whatever is not certain takes
 * its slow path. Here STRIDEFIB_REASON_NO_ROUTE is what sends it on to its next rule.
 */

#include "table/unknown_rules.h"
#include "follow/follow.h"
#include "nexthop/paths.h"
#include "lookup.h"

/* A rule that refuses a packet does as a route of that type. */
static struct sfib_nexthop blackhole_route = {
	.key.type = STRIDEFIB_ROUTE_TYPE_BLACKHOLE
};
static struct sfib_nexthop unreachable_route = {
	.key.type = STRIDEFIB_ROUTE_TYPE_UNREACHABLE
};
static struct sfib_nexthop prohibit_route = {
	.key.type = STRIDEFIB_ROUTE_TYPE_PROHIBIT
};

static enum stridefib_reason refuse_by_rule(const struct fib_rule *rule,
					    struct sfib_result *res)
{
	if (rule->action == FR_ACT_BLACKHOLE)
		res->route = &blackhole_route;
	else if (rule->action == FR_ACT_UNREACHABLE)
		res->route = &unreachable_route;
	else if (rule->action == FR_ACT_PROHIBIT)
		res->route = &prohibit_route;
	else
		return STRIDEFIB_REASON_RULE;
	return 0;
}

static enum stridefib_reason search_routes(const struct sfib_flow *flow,
					   struct sfib_match match,
					   struct sfib_result *res)
{
	const struct sfib_routes *routes = res->routes;
	const struct sfib_fib *fib = &routes->fib[flow->family];

	if (match.index == SFIB_UNMATCHED.index)
		match = sfib_match(routes, flow->family, flow->dst);
	if (unlikely(match.pending))
		return STRIDEFIB_REASON_BEHIND;
	if (!match.index)
		return fib->is_missing ? STRIDEFIB_REASON_BEHIND :
					 STRIDEFIB_REASON_NO_ROUTE;

	/* Even if it is dead: the kernel may have another for the same prefix. */
	res->route = sfib_nh_at(&fib->nexthops, match.index);
	return READ_ONCE(res->route->reason);
}

/* @res has the routes that are attached, which @match is of. */
static enum stridefib_reason search_table(u32 kernel_table,
					  const struct sfib_flow *flow,
					  struct sfib_match match,
					  struct sfib_result *res)
{
	const struct sfib_follower *follower = res->routes->follower;

	if (unlikely(kernel_table != follower->kernel_table)) {
		if (kernel_table == RT_TABLE_LOCAL)
			return STRIDEFIB_REASON_LOCAL;
		if (!follower->others || !kernel_table)
			return STRIDEFIB_REASON_RULE;
		follower = xa_load(follower->others, kernel_table);
		if (unlikely(!follower))
			return STRIDEFIB_REASON_BEHIND;
		res->routes = rcu_dereference(follower->table->routes);
		match = SFIB_UNMATCHED;
	}
	return search_routes(flow, match, res);
}

/* IPv4 judges a route by its first path, dead or not, if it takes the route at all. */
static enum stridefib_reason judged_device4(const struct sfib_result *res,
					    const struct net_device **dev)
{
	const struct fib_nh_common *first = sfib_paths_at(res->route, 0);

	if (!first || !sfib_paths_first_alive(res->route))
		return STRIDEFIB_REASON_LINK_DOWN;
	*dev = first->nhc_dev;
	return 0;
}

/* IPv6 judges the flow's dst, which for an exception is a host route's. */
static enum stridefib_reason judged_device6(const struct sfib_flow *flow,
					    const struct sfib_result *res,
					    const struct net_device **dev)
{
	struct sfib_result trial = *res;
	enum stridefib_reason reason;

	if (!sfib_is_router6(flow->sn->net))
		return STRIDEFIB_REASON_NOT_FORWARDING;
	reason = sfib_complete_result(flow, &trial);
	sfib_result_disown(&trial);
	*dev = trial.dev;
	return reason ?: trial.dst ? STRIDEFIB_REASON_EXCEPTION : 0;
}

/* Returns 0 if @rule takes the route that it has found. */
static noinline enum stridefib_reason suppress(const struct fib_rule *rule,
					       const struct sfib_flow *flow,
					       const struct sfib_result *res)
{
	int length = sfib_suppressed_length(rule);
	bool too_short = res->route->key.length <= length;
	const struct net_device *dev = NULL;
	enum stridefib_reason reason;

	if (sfib_nh_refuses(res->route))
		return 0;
	if (length >= res->routes->lengths_kept)
		return STRIDEFIB_REASON_BEHIND;
	if (!too_short && rule->suppress_ifgroup == -1)
		return 0;
	reason = flow->family == SFIB_INET ? judged_device4(res, &dev) :
					     judged_device6(flow, res, &dev);
	if (reason || !dev)
		return reason ?: STRIDEFIB_REASON_LINK_DOWN;
	return too_short || READ_ONCE(dev->group) == rule->suppress_ifgroup ?
		       STRIDEFIB_REASON_NO_ROUTE :
		       0;
}

/* A table that follows one of the kernel's answers only if that is searched first. */
static noinline __flatten enum stridefib_reason walk_rules(
	const struct sfib_routes *routes, struct sfib_flow *flow,
	struct sfib_match match, struct sfib_result *res)
{
	bool maybe_local = sfib_flow_maybe_local(flow);
	bool follows_all = routes->follower->others;
	enum stridefib_reason reason;
	struct fib_rule *rule = NULL;

	while ((rule = sfib_next_rule(flow, rule, maybe_local))) {
		bool is_lookup = rule->action == FR_ACT_TO_TBL;

		/* With "not l3mdev", the table is what an earlier rule left behind. */
		if (sfib_rule_is_unknown(flow->sn, flow->family, rule) ||
		    (rule->l3mdev && rule->flags & FIB_RULE_INVERT) ||
		    (!follows_all && (!is_lookup || sfib_rule_suppresses(rule))))
			return STRIDEFIB_REASON_RULE;
		if (!is_lookup)
			return refuse_by_rule(rule, res);

		reason = search_table(rule->l3mdev ? flow->vrf_table : rule->table,
				      flow, match, res);
		if (!reason && sfib_rule_suppresses(rule))
			reason = suppress(rule, flow, res);
		if (reason != STRIDEFIB_REASON_NO_ROUTE || !follows_all)
			return reason;
		res->routes = routes;
	}
	return follows_all ? STRIDEFIB_REASON_NO_ROUTE : STRIDEFIB_REASON_RULE;
}

/*
 * Even without rules, IPv4 goes on from main to the table "default", if there is one.
 * Some kernels do so after a route that refuses, too.
 */
static bool may_reach_default_table(const struct sfib_flow *flow,
				    enum stridefib_reason reason,
				    const struct sfib_result *res)
{
	if (flow->family != SFIB_INET ||
	    likely(!rcu_access_pointer(flow->sn->net->ipv4.fib_default)))
		return false;
	return !flow->ignores_rules &&
	       (reason ? reason == STRIDEFIB_REASON_NO_ROUTE :
			 sfib_nh_refuses(res->route));
}

/* @match is of @routes, and @res has those to begin with. */
enum stridefib_reason sfib_find_followed(const struct sfib_routes *routes,
					 struct sfib_flow *flow,
					 struct sfib_match match,
					 struct sfib_result *res)
{
	enum stridefib_reason reason;

	if (sfib_flow_heeds_rules(flow))
		return walk_rules(routes, flow, match, res);
	if (unlikely(sfib_flow_maybe_local(flow)))
		return STRIDEFIB_REASON_LOCAL;
	reason = search_table(flow->vrf_table ?: RT_TABLE_MAIN, flow, match, res);
	return may_reach_default_table(flow, reason, res) ?
		       STRIDEFIB_REASON_RULE :
		       reason;
}
