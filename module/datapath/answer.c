// SPDX-License-Identifier: GPL-2.0
/*
 * Answers the kernel's own lookups, in place of its rules' action. If an own route wins,
 * the kernel looks up its nexthop's route instead of the table's. That fails if the route
 * does not suit the flow or its link is down, and then the next best is tried.
 */

#include "answer.h"
#include "kernel/fib.h"
#include "kernel/rules.h"
#include "nexthop/kernel_route.h"
#include "table/attach.h"
#include "table/own_match.h"

static int look_up4(const struct fib_rule *rule, u32 kernel_table,
		    const struct sfib_own_match *own, const struct flowi4 *fl4,
		    struct fib_lookup_arg *arg)
{
	struct fib_result *res = arg->result;
	int err = sfib_kernel_route_lookup4(rule->fr_net, own->route->key.own,
					    *fl4, res, arg->flags);

	if (err)
		return err;
	res->prefixlen = own->prefix.len;
	res->prefix = fl4->daddr & inet_make_mask(res->prefixlen);
	res->table = sfib_kernel_table4(rule->fr_net, kernel_table) ?: res->table;
	return 0;
}

static int look_up6(const struct fib_rule *rule, const struct sfib_own_match *own,
		    struct flowi *fl, int flags, struct fib_lookup_arg *arg)
{
	struct fib_rule to_its_table = {
		.action = FR_ACT_TO_TBL,
		.table = sfib_kernel_route_table(own->route->key.own),
		.fr_net = rule->fr_net,
	};

	return sfib_kernel_rule_ops.action[SFIB_INET6](&to_its_table, fl, flags,
						       arg);
}

/* The kernel would judge a helper route's length, so it gets a rule with the same outcome. */
static noinline bool suppresses6(struct fib_rule *rule, int length, int flags,
				 struct fib_lookup_arg *arg)
{
	struct fib_rule equivalent = *rule;

	/* A PMTU exception counts as a host route, here as in main. */
	equivalent.suppress_prefixlen = length <= rule->suppress_prefixlen ?
						max(rule->suppress_prefixlen,
						    KEY_BITS - 1) :
						-1;
	/* The kernel sets this once a rule has answered. Until then it tells suppress6(). */
	arg->rule = rule;
	return sfib_kernel_rule_ops.suppress6(&equivalent, flags, arg);
}

static bool suppress6(struct fib_rule *rule, int flags, struct fib_lookup_arg *arg)
{
	return arg->rule != rule &&
	       sfib_kernel_rule_ops.suppress6(rule, flags, arg);
}

/* IPv6 routes that share a nexthop object share its dst, which may be a helper route's. */
static int answer_by_kernel(struct fib_rule *rule, struct flowi *fl, int flags,
			    struct fib_lookup_arg *arg, enum sfib_family family)
{
	int err = sfib_kernel_rule_ops.action[family](rule, fl, flags, arg);
	struct sfib_net *sn = sfib_net_rcu(rule->fr_net);
	struct sfib_kernel_match match;

	if (err || family == SFIB_INET || rule->suppress_prefixlen < 0)
		return err;
	match = sfib_kernel_match(&sn->overlap, sn->net, family,
				  fib_rule_get_table(rule, arg), fl, flags);
	if (match.length > rule->suppress_prefixlen &&
	    suppresses6(rule, match.length, flags, arg))
		return -EAGAIN;
	return 0;
}

/* A throw route is on no link, so a lookup that asks for one passes it over. */
static bool throws(const struct sfib_nexthop *route, const struct flowi *fl,
		   int flags)
{
	if (route->key.type != STRIDEFIB_ROUTE_TYPE_THROW)
		return false;
	return route->family == SFIB_INET ?
		       fl->flowi_scope == RT_SCOPE_UNIVERSE :
		       !(fl->flowi_oif && flags & RT6_LOOKUP_F_IFACE);
}

static int answer(struct fib_rule *rule, struct flowi *fl, int flags,
		  struct fib_lookup_arg *arg, enum sfib_family family,
		  struct trie_key dst)
{
	struct sfib_own_match own = { { dst, sfib_width(family) } };
	u32 kernel_table = fib_rule_get_table(rule, arg);
	struct sfib_net *sn = sfib_net_rcu(rule->fr_net);
	const struct sfib_table *table = NULL;
	struct sfib_kernel_match kernel;
	const struct sfib_fib *fib;
	int err;

	if (rule->action == FR_ACT_TO_TBL)
		table = sfib_own_table(sn, kernel_table, fl, false);
	fib = table ? &rcu_dereference(table->own)->fib[family] : NULL;
	if (!fib || !sfib_own_next(fib, &own))
		return answer_by_kernel(rule, fl, flags, arg, family);

	kernel = sfib_kernel_match(&sn->overlap, sn->net, family, kernel_table,
				   fl, family == SFIB_INET ? arg->flags : flags);
	do {
		if (!sfib_own_wins(own.prefix.len, own.route->key.metric, &kernel))
			break;
		if (throws(own.route, fl, flags))
			return -EAGAIN;
		if (!READ_ONCE(own.route->key.own->is_installed))
			continue;
		err = family == SFIB_INET ?
			      look_up4(rule, kernel_table, &own, &fl->u.ip4, arg) :
			      look_up6(rule, &own, fl, flags, arg);
		if (!err && family == SFIB_INET6 &&
		    suppresses6(rule, own.prefix.len, flags, arg))
			return -EAGAIN;
		if (err != -EAGAIN)
			return err;
	} while (sfib_own_next(fib, &own));
	return answer_by_kernel(rule, fl, flags, arg, family);
}

static int answer4(struct fib_rule *rule, struct flowi *fl, int flags,
		   struct fib_lookup_arg *arg)
{
	return answer(rule, fl, flags, arg, SFIB_INET,
		      key_from_u32(ntohl(fl->u.ip4.daddr)));
}

static int answer6(struct fib_rule *rule, struct flowi *fl, int flags,
		   struct fib_lookup_arg *arg)
{
	return answer(rule, fl, flags, arg, SFIB_INET6,
		      sfib_key6(&fl->u.ip6.daddr));
}

int sfib_answer_start(struct sfib_net *sn, struct netlink_ext_ack *extack)
{
	static const struct sfib_rule_ops ours = { { answer4, answer6 },
						   suppress6 };

	return sfib_rules_take_over(sn->net, &ours, extack);
}

void sfib_answer_stop(struct sfib_net *sn)
{
	sfib_rules_give_back(sn->net);
}
