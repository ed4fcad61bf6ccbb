// SPDX-License-Identifier: GPL-2.0
/*
 * The route that one of the kernel's tables would give, with the own routes among its.
 * The kernel sees those too, so whatever is not certain takes its slow path. Here
 * STRIDEFIB_REASON_NO_ROUTE means that neither the own nor the followed routes have one.
 */

#include "follow/follower.h"
#include "nexthop/paths.h"
#include "search.h"
#include "table/attach.h"
#include "table/own_match.h"
#include "trie/flat.h"

/* In place of a reason: the own routes have nothing to say. */
#define NOT_OWN __STRIDEFIB_REASON_MAX

/* The longest-prefix match. It is a step of its own, so that it can be begun early. */
struct sfib_match sfib_match(const struct sfib_routes *routes,
			     enum sfib_family family, struct trie_key dst)
{
	const struct trie *trie = &routes->fib[family].trie;
	struct sfib_match match = { routes };

	sfib_assert_rcu();
	/* First: once a change is no longer pending, the trie has it. */
	if (routes->follower)
		match.pending = sfib_backlog_pending(&routes->follower->backlog,
						     family, dst);
	match.index = family == SFIB_INET ?
			      trie_lookup32_inline(trie, dst.hi >> 32) :
			      trie_lookup128(trie, dst);
	return match;
}

static enum stridefib_reason search_followed(const struct sfib_routes *routes,
					     const struct sfib_flow *flow,
					     u32 kernel_table,
					     struct sfib_match match,
					     struct sfib_result *res)
{
	const struct sfib_follower *follower = routes->follower;
	const struct sfib_fib *fib;

	if (unlikely(kernel_table != follower->kernel_table)) {
		if (!follower->others)
			return STRIDEFIB_REASON_RULE;
		follower = xa_load(follower->others, kernel_table);
		if (unlikely(!follower))
			return STRIDEFIB_REASON_BEHIND;
		res->table = follower->table;
		routes = rcu_dereference(follower->table->followed);
	}
	fib = &routes->fib[flow->family];
	if (match.routes != routes)
		match = sfib_match(routes, flow->family, flow->dst);
	if (unlikely(match.pending))
		return STRIDEFIB_REASON_BEHIND;
	if (!match.index)
		return fib->is_missing ? STRIDEFIB_REASON_BEHIND :
					 STRIDEFIB_REASON_NO_ROUTE;
	res->lengths_kept = routes->lengths_kept;
	/* Even if it is dead: the kernel may have another for the same prefix. */
	res->route = sfib_nh_at(&fib->nexthops, match.index);
	return READ_ONCE(res->route->reason);
}

/* Gives @res an own route's nexthop. Returns NOT_OWN if the route is dead. */
static enum stridefib_reason take_own(const struct sfib_nexthop *route,
				      bool may_be_last, struct sfib_result *res)
{
	struct sfib_nexthop *nh = rcu_dereference(route->key.own->route);

	if (unlikely(!nh)) {
		if (route->key.type == STRIDEFIB_ROUTE_TYPE_THROW)
			return STRIDEFIB_REASON_NO_ROUTE;
		return READ_ONCE(route->key.own->is_installed) ?
			       STRIDEFIB_REASON_BEHIND :
			       NOT_OWN;
	}
	/* Else the selection of a path finds that out, and leaves the packet to the kernel. */
	if (!may_be_last && sfib_nh_reason(nh) == STRIDEFIB_REASON_LINK_DOWN)
		return NOT_OWN;
	res->route = nh;
	return READ_ONCE(nh->reason);
}

/* The engines do not know lengths, so this walks the 1-bit trie and asks the kernel. */
static noinline enum stridefib_reason compare_lengths(const struct sfib_fib *fib,
						      const struct sfib_flow *flow,
						      u32 kernel_table,
						      struct sfib_result *res)
{
	struct sfib_kernel_match kernel = sfib_flow_kernel_match(flow,
								 kernel_table);
	struct sfib_own_match own = { { flow->dst, sfib_width(flow->family) } };
	enum stridefib_reason reason = NOT_OWN;

	while (reason == NOT_OWN && sfib_own_next(fib, &own) &&
	       sfib_own_wins(own.prefix.len, own.route->key.metric, &kernel))
		reason = take_own(own.route, false, res);
	res->own_length = own.prefix.len;
	return reason;
}

static enum stridefib_reason search_own(const struct sfib_routes *routes,
					const struct sfib_flow *flow,
					u32 kernel_table, struct sfib_match match,
					bool needs_length, struct sfib_result *res)
{
	const struct sfib_fib *fib = &routes->fib[flow->family];
	const struct sfib_nexthop *route;
	enum stridefib_reason reason;

	if (match.routes != routes)
		match = sfib_match(routes, flow->family, flow->dst);
	if (!match.index)
		return NOT_OWN;
	route = sfib_nh_at(&fib->nexthops, match.index);
	/* Any followed route but the default beats an own default. */
	if (!route->key.length && res->route && res->route->key.length)
		return NOT_OWN;
	if (likely(route->key.length && !needs_length &&
		   !sfib_may_overlap(&flow->sn->overlap, flow->family, flow->dst))) {
		res->own_length = 1;
		for (; route; route = route->key.backup) {
			reason = take_own(route, !route->key.backup, res);
			if (likely(reason != NOT_OWN))
				return reason;
		}
	}
	return compare_lengths(fib, flow, kernel_table, res);
}

/**
 * sfib_search() - find a flow's route in one of the kernel's tables
 * @flow: the question
 * @kernel_table: the table, which is not the local one
 * @match: one that was begun early, or SFIB_UNMATCHED
 * @needs_length: that of an own route's prefix
 * @res: is begun afresh, and gets the route
 *
 * Return: why there is none, or 0.
 */
enum stridefib_reason sfib_search(const struct sfib_flow *flow,
				  u32 kernel_table, struct sfib_match match,
				  bool needs_length, struct sfib_result *res)
{
	const struct sfib_table *owner = sfib_own_table(flow->sn, kernel_table,
							&flow->fl, flow->shadow);
	const struct sfib_routes *followed = rcu_dereference(flow->table->followed);
	enum stridefib_reason reason = STRIDEFIB_REASON_NO_ROUTE, own_reason;

	*res = (struct sfib_result){ flow->table };
	if (followed)
		reason = search_followed(followed, flow, kernel_table, match, res);
	if (!owner)
		return reason;
	own_reason = search_own(rcu_dereference(owner->own), flow, kernel_table,
				match, needs_length, res);
	if (own_reason == NOT_OWN)
		return reason;
	res->table = owner;
	res->is_own = true;
	return own_reason;
}
