// SPDX-License-Identifier: GPL-2.0
/* From a flow to its path: the rules, the search of a table, and ECMP. */

#include "follow/follower.h"
#include "lookup.h"
#include "nexthop/paths.h"
#include "rules.h"
#include "table/attach.h"
#include "trace.h"

/* A rule that refuses packets gives them a route of the same type. */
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
	sfib_result_uncount(&trial);
	*dev = trial.dev;
	return reason ?: trial.dst ? STRIDEFIB_REASON_EXCEPTION : 0;
}

/* Returns 0 if @rule takes the route that it has found. */
static noinline enum stridefib_reason suppress(const struct fib_rule *rule,
					       const struct sfib_flow *flow,
					       const struct sfib_result *res)
{
	int length = sfib_suppressed_length(rule);
	bool too_short = (res->is_own ? res->own_length :
					res->route->key.length) <= length;
	const struct net_device *dev = NULL;
	enum stridefib_reason reason;

	if (sfib_nh_refuses(res->route))
		return 0;
	if (!res->is_own && length >= res->lengths_kept)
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

/* Here STRIDEFIB_REASON_NO_ROUTE is what sends the kernel on to its next rule. */
static enum stridefib_reason apply_rule(const struct fib_rule *rule,
					const struct sfib_flow *flow,
					struct sfib_match match,
					struct sfib_result *res)
{
	u32 kernel_table = rule->l3mdev ? flow->vrf_table : rule->table;
	enum stridefib_reason reason;

	if (rule->action != FR_ACT_TO_TBL)
		return refuse_by_rule(rule, res);
	if (kernel_table == RT_TABLE_LOCAL || !kernel_table)
		return kernel_table ? STRIDEFIB_REASON_LOCAL :
				      STRIDEFIB_REASON_RULE;
	reason = sfib_search(flow, kernel_table, match,
			     sfib_suppressed_length(rule) > 0, res);
	if (reason == STRIDEFIB_REASON_NO_ROUTE && !res->is_own &&
	    !rcu_access_pointer(flow->table->followed) &&
	    sfib_flow_kernel_match(flow, kernel_table).length >= 0)
		return STRIDEFIB_REASON_RULE;
	return !reason && sfib_rule_suppresses(rule) ? suppress(rule, flow, res) :
						       reason;
}

/* A table that follows just one of the kernel's answers only if that is searched first. */
static noinline __flatten enum stridefib_reason walk_rules(
	struct sfib_flow *flow, struct sfib_match match, struct sfib_result *res)
{
	const struct sfib_routes *followed = rcu_dereference(flow->table->followed);
	bool follows_one = followed && !followed->follower->others;
	bool maybe_local = sfib_flow_maybe_local(flow);
	enum stridefib_reason reason;
	struct fib_rule *rule = NULL;

	*res = (struct sfib_result){ flow->table };
	while ((rule = sfib_next_rule(flow, rule, maybe_local))) {
		/* With "not l3mdev", the table is what an earlier rule left behind. */
		if (sfib_rule_is_unknown(flow->sn, flow->family, rule) ||
		    (rule->l3mdev && rule->flags & FIB_RULE_INVERT) ||
		    (follows_one && (rule->action != FR_ACT_TO_TBL ||
				     sfib_rule_suppresses(rule))))
			return STRIDEFIB_REASON_RULE;
		reason = apply_rule(rule, flow, match, res);
		if (reason != STRIDEFIB_REASON_NO_ROUTE || follows_one)
			return reason;
		*res = (struct sfib_result){ flow->table };
	}
	return follows_one ? STRIDEFIB_REASON_RULE : STRIDEFIB_REASON_NO_ROUTE;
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

/* Begins @res afresh, and gives it a route. */
enum stridefib_reason sfib_find_route(struct sfib_flow *flow,
				      struct sfib_match match,
				      struct sfib_result *res)
{
	enum stridefib_reason reason;

	sfib_assert_rcu();
	if (sfib_flow_heeds_rules(flow))
		return walk_rules(flow, match, res);
	if (unlikely(sfib_flow_maybe_local(flow))) {
		*res = (struct sfib_result){ flow->table };
		return STRIDEFIB_REASON_LOCAL;
	}
	reason = sfib_search(flow,
			     flow->ignores_rules && flow->vrf_table ?
				     flow->vrf_table :
				     RT_TABLE_MAIN,
			     match, false, res);
	return may_reach_default_table(flow, reason, res) ?
		       STRIDEFIB_REASON_RULE :
		       reason;
}

/* False unless @res has a route with one path, which works and has no exception. */
static bool take_only_path(const struct net *net, enum sfib_family family,
			   struct sfib_result *res)
{
	return likely(res->route && !READ_ONCE(res->route->reason) &&
		      sfib_select_only_path(res, family) &&
		      !sfib_may_have_exceptions(net, family, res->nhc));
}

static struct sfib_nexthop *nexthop_of(struct sfib_match match,
				       enum sfib_family family)
{
	return sfib_nh_at(&match.routes->fib[family].nexthops, match.index);
}

/* Gives @res the route that main has for @dst, unless prefix lengths must be compared. */
static bool search_main(struct sfib_net *sn, enum sfib_family family,
			struct trie_key dst, struct sfib_match *match,
			struct sfib_result *res)
{
	const struct sfib_routes *followed;

	/* Pairs with the barrier in sfib_own_changed(). */
	if (smp_load_acquire(&res->table->has_own_routes)) {
		*match = sfib_match(rcu_dereference(res->table->own), family, dst);
		if (likely(match->index)) {
			res->is_own = true;
			res->matched = nexthop_of(*match, family);
			res->route = rcu_dereference(res->matched->key.own->route);
			return likely(
				res->matched->key.length &&
				!sfib_may_overlap(&sn->overlap, family, dst));
		}
	}
	followed = rcu_dereference(res->table->followed);
	if (unlikely(!followed ||
		     followed->follower->kernel_table != RT_TABLE_MAIN))
		return false;
	*match = sfib_match(followed, family, dst);
	if (unlikely(!match->index || match->pending))
		return false;
	res->matched = nexthop_of(*match, family);
	res->route = res->matched;
	return true;
}

/* The followers of the other tables, if the rules do no more than search some of those. */
static struct xarray *tables_before_main(const struct sfib_net *sn,
					 const struct sfib_table *table,
					 enum sfib_family family)
{
	const struct sfib_routes *routes = rcu_dereference(table->followed);

	return routes && READ_ONCE(sn->rules[family].way_to_main) &&
			       xa_empty(&sn->routing.vrfs) ?
		       routes->follower->others :
		       NULL;
}

/* True if no table before main has a route for @dst, so that every flow reaches main. */
static noinline __flatten bool reaches_main(const struct sfib_net *sn,
					    struct xarray *others,
					    enum sfib_family family,
					    struct trie_key dst)
{
	unsigned long way = READ_ONCE(sn->rules[family].way_to_main);

	for (; way != RT_TABLE_MAIN; way >>= SFIB_WAY_BITS) {
		const struct sfib_follower *follower = way ? xa_load(others,
								     (u16)way) :
							     NULL;
		const struct sfib_routes *routes;

		/* As in sfib_match(), the backlog comes first. */
		if (!follower ||
		    sfib_backlog_pending(&follower->backlog, family, dst))
			return false;
		routes = rcu_dereference(follower->table->followed);
		if (routes->fib[family].is_missing ||
		    (trie_may_match(&routes->fib[family].trie, dst) &&
		     sfib_match(routes, family, dst).index))
			return false;
	}
	return true;
}

/**
 * sfib_lookup_by_address() - sfib_lookup() where nothing but the destination matters
 * @sn: the namespace
 * @family: of the address
 * @dst: any address
 * @match: gets the last match that was made, for sfib_lookup() to go on from
 * @res: has what sfib_plain_table() gave, and is otherwise clear
 *
 * Filling in a flow costs as much as the lookup, and most lookups do not need one.
 * The match comes first, so that the checks overlap its cache misses.
 *
 * Return: true if the flow is forwarded; false if only sfib_lookup() can tell.
 */
bool sfib_lookup_by_address(struct sfib_net *sn, enum sfib_family family,
			    struct trie_key dst, struct sfib_match *match,
			    struct sfib_result *res)
{
	struct xarray *others = NULL;

	sfib_assert_rcu();
	if (unlikely(!res->table))
		return false;
	if (unlikely(sfib_has_rules(sn, family))) {
		others = tables_before_main(sn, res->table, family);
		if (!others)
			return false;
	}
	return likely(search_main(sn, family, dst, match, res) &&
		      sfib_is_remote(&sn->local, sfib_local_set_of(family), dst) &&
		      (likely(!others) || reaches_main(sn, others, family, dst)) &&
		      take_only_path(sn->net, family, res));
}

static noinline bool repeat_by_address(const struct sfib_flow *flow,
				       struct sfib_result *res)
{
	const struct sfib_attachment *attachment =
		sfib_attached(&flow->sn->routing, flow->dev->ifindex);
	struct sfib_match match;

	*res = (struct sfib_result){ flow->table };
	return attachment && attachment->table == flow->table &&
	       !sfib_is_in_vrf(flow->dev) &&
	       sfib_lookup_by_address(flow->sn, flow->family, flow->dst, &match,
				      res);
}

/* Whatever this returns, call sfib_result_uncount() on a result that is not used. */
enum stridefib_reason sfib_lookup(struct sfib_flow *flow, struct sfib_match match,
				  struct sfib_result *res)
{
	/* Those who watch need a flow, but must see the answer that others get without. */
	if (unlikely(flow->shadow || trace_stridefib_lookup_enabled()) &&
	    repeat_by_address(flow, res))
		return 0;
	return sfib_find_route(flow, match, res) ?:
		       sfib_complete_result(flow, res);
}
