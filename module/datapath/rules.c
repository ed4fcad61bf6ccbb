// SPDX-License-Identifier: GPL-2.0
/*
 * The kernel's policy rules, walked as fib_rules_lookup() walks them. That is not
 * exported everywhere, and would go on to the search that we are here to save. The
 * rules are read where they are, so there is no copy to fall behind.
 */

#include <net/ip6_route.h>

#include "table/unknown_rules.h"
#include "flow.h"
#include "follow/follow.h"

#define LOOKUP_FLAGS6 (RT6_LOOKUP_F_HAS_SADDR | RT6_LOOKUP_F_DST_NOREF)

#define rule_after(ops, at) \
	list_next_or_null_rcu(&(ops)->rules_list, at, struct fib_rule, list)

static bool selects(struct fib_rule *rule, struct fib_rules_ops *ops,
		    struct sfib_flow *flow)
{
	int iif = READ_ONCE(rule->iifindex), oif = READ_ONCE(rule->oifindex);
	struct flowi *fl = &flow->fl;

	return (!iif || sfib_rule_iif_matches(rule, iif, fl)) &&
	       (!oif || sfib_rule_oif_matches(rule, oif, fl)) &&
	       !((rule->mark ^ fl->flowi_mark) & rule->mark_mask) &&
	       (!rule->tun_id || rule->tun_id == fl->flowi_tun_key.tun_id) &&
	       (!rule->l3mdev || fl->flowi_l3mdev) &&
	       uid_gte(fl->flowi_uid, rule->uid_range.start) &&
	       uid_lte(fl->flowi_uid, rule->uid_range.end) &&
	       ops->match(rule, fl, RT6_LOOKUP_F_HAS_SADDR);
}

/**
 * sfib_next_rule() - find the next rule that looks a flow up, or refuses it
 * @flow: the question
 * @last: the one before, or NULL
 * @maybe_local: if false, rules for the local table are passed over
 *
 * Return: that rule; or the first that sfib_rule_is_unknown(); or NULL.
 */
struct fib_rule *sfib_next_rule(struct sfib_flow *flow, struct fib_rule *last,
				bool maybe_local)
{
	struct fib_rules_ops *ops = sfib_rules_of(flow->sn->net, flow->family);
	struct fib_rule *rule, *target;

	sfib_assert_rcu();
	/* A goto's target is jumped to, as it may have left the list by then. */
	for (rule = rule_after(ops, last ? &last->list : &ops->rules_list);
	     rule; rule = target ?: rule_after(ops, &rule->list)) {
		target = NULL;
		if (!maybe_local && rule->action == FR_ACT_TO_TBL &&
		    rule->table == RT_TABLE_LOCAL)
			continue;
		if (sfib_rule_is_unknown(flow->sn, flow->family, rule))
			return rule;
		if (selects(rule, ops, flow) == !!(rule->flags & FIB_RULE_INVERT))
			continue;
		if (rule->action == FR_ACT_GOTO)
			target = rcu_dereference(rule->ctarget);
		else if (rule->action != FR_ACT_NOP)
			return rule;
	}
	return NULL;
}

/* For the rule that has settled a lookup. */
static enum stridefib_reason reason_of(const struct fib_rule *rule)
{
	if (rule->table == RT_TABLE_LOCAL)
		return STRIDEFIB_REASON_LOCAL;
	return rule->pref < SFIB_MAIN_RULE ? STRIDEFIB_REASON_RULE : 0;
}

static struct rt6_info *lookup_input6(struct net *net, struct fib6_table *table,
				      struct flowi6 *fl6,
				      const struct sk_buff *skb, int flags)
{
	return ip6_pol_route(net, table, fl6->flowi6_iif, fl6, skb, flags);
}

static bool is_local(struct sfib_flow *flow)
{
	struct net *net = flow->sn->net;
	struct fib_result res;

	if (flow->family == SFIB_INET6)
		return lookup_input6(net, net->ipv6.fib6_local_tbl,
				     &flow->fl.u.ip6, flow->skb,
				     LOOKUP_FLAGS6) != net->ipv6.ip6_null_entry;
	if (net->ipv4.fib_has_custom_rules)
		return inet_addr_type_table(net, flow->fl.u.ip4.daddr,
					    RT_TABLE_LOCAL) != RTN_UNICAST;
	/* Without rules, the local and main tables are one trie. */
	return !fib_lookup(net, &flow->fl.u.ip4, &res, 0) &&
	       res.fi->fib_tb_id == RT_TABLE_LOCAL;
}

/*
 * Run the kernel's action for a rule. Returns false if it would go on to the next
 * rule.
 */
static noinline bool settles(struct fib_rule *rule, struct sfib_flow *flow)
{
	struct fib_rules_ops *ops = sfib_rules_of(flow->sn->net, flow->family);
	int flags = flow->family == SFIB_INET ? 0 : LOOKUP_FLAGS6, err;
	union {
		struct fib_result ip4;
		struct fib6_result ip6;
	} res = { .ip6 = {} };
	struct fib_lookup_arg arg = {
		.lookup_ptr = lookup_input6,
		.lookup_data = flow->skb,
		.result = &res,
		.table = flow->vrf_table,
		.flags = FIB_LOOKUP_NOREF,
	};

	err = ops->action(rule, &flow->fl, flags, &arg);
	return err ? err != -EAGAIN : !ops->suppress(rule, flags, &arg);
}

/**
 * sfib_kernel_first() - does the local table, or a rule, come before a loaded table?
 * @flow: the question
 *
 * A loaded table must answer all that they do not, so where we cannot be certain
 * the kernel's tables are searched.
 *
 * Return: which of the two settles the lookup, or 0.
 */
enum stridefib_reason sfib_kernel_first(struct sfib_flow *flow)
{
	bool maybe_local = sfib_flow_maybe_local(flow);
	struct fib_rule *rule = NULL;

	if (!sfib_flow_heeds_rules(flow))
		return maybe_local && is_local(flow) ? STRIDEFIB_REASON_LOCAL : 0;
	while ((rule = sfib_next_rule(flow, rule, maybe_local))) {
		if (!maybe_local && rule->pref >= SFIB_MAIN_RULE)
			break;
		if (sfib_rule_is_unknown(flow->sn, flow->family, rule) ||
		    settles(rule, flow))
			return reason_of(rule);
	}
	return 0;
}

/**
 * sfib_rules_survey() - find the rules that may take packets from a table
 * @net: the namespace
 * @family: of the rules
 * @kernel_table: the table
 * @priority: gets theirs
 * @count: the room in @priority; then the number found, up to that
 *
 * Return: true if any rule leads to the table.
 */
bool sfib_rules_survey(struct net *net, enum sfib_family family,
		       u32 kernel_table, u32 *priority, u32 *count)
{
	const struct fib_rules_ops *ops = sfib_rules_of(net, family);
	bool in_vrf = sfib_is_vrf_table(net, kernel_table), used = false;
	const struct fib_rule *rule;
	u32 room = *count;

	sfib_assert_rcu();
	*count = 0;
	if (!ops)
		return false;
	list_for_each_entry_rcu(rule, &ops->rules_list, list) {
		bool ours = rule->l3mdev ? in_vrf : rule->table == kernel_table;

		used |= ours;
		if (ours && rule->action == FR_ACT_TO_TBL &&
		    !sfib_rule_suppresses(rule)) {
			if (rule->l3mdev || rule->pref == SFIB_MAIN_RULE)
				break;
		} else if (rule->pref >= SFIB_MAIN_RULE && used) {
			break;
		} else if (!rule->l3mdev && rule->table != RT_TABLE_LOCAL &&
			   *count < room) {
			priority[(*count)++] = rule->pref;
		}
	}
	return used;
}
