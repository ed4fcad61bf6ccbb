// SPDX-License-Identifier: GPL-2.0
/*
 * The kernel's policy rules, walked as fib_rules_lookup() walks them. That is not
 * exported everywhere, and would go on to the search that we are here to save. The
 * rules are read where they are, so there is no copy to fall behind.
 */

#include <net/ip6_route.h>

#include "fib/unknown_rules.h"
#include "flow.h"

#define LOOKUP_FLAGS6 (RT6_LOOKUP_F_HAS_SADDR | RT6_LOOKUP_F_DST_NOREF)

#define rule_after(ops, at) \
	list_next_or_null_rcu(&(ops)->rules_list, at, struct fib_rule, list)

/* A goto sets @target. It is jumped to, as it may have left the list by then. */
#define for_each_rule(rule, ops, target)                                      \
	for (target = NULL, rule = rule_after(ops, &(ops)->rules_list); rule; \
	     rule = target ?: rule_after(ops, &rule->list), target = NULL)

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

/* Is @rule's action to be taken? If it is a goto, @target gets where it leads. */
static bool acts(struct fib_rule *rule, struct fib_rules_ops *ops,
		 struct sfib_flow *flow, struct fib_rule **target)
{
	if (selects(rule, ops, flow) == !!(rule->flags & FIB_RULE_INVERT))
		return false;
	if (rule->action == FR_ACT_GOTO)
		*target = rcu_dereference(rule->ctarget);
	return rule->action != FR_ACT_GOTO && rule->action != FR_ACT_NOP;
}

/* Families and kernels differ in whether a VRF or its member is the "iif". */
static bool is_ambiguous(const struct fib_rule *rule, const struct sfib_flow *flow)
{
	int iif = READ_ONCE(rule->iifindex), vrf = flow->fl.flowi_l3mdev;

	return vrf && (iif == vrf || iif == flow->dev->ifindex);
}

static bool takes_any_route(const struct fib_rule *rule)
{
	return rule->action == FR_ACT_TO_TBL &&
	       rule->suppress_prefixlen == -1 && rule->suppress_ifgroup == -1;
}

/**
 * sfib_rules_lead_to() - is a table the first that the kernel would search?
 * @flow: whose destination is not in the local table
 * @kernel_table: the table; or 0 for the place just before the main rule
 *
 * Return: true only if that is certain.
 */
bool sfib_rules_lead_to(struct sfib_flow *flow, u32 kernel_table)
{
	struct fib_rules_ops *ops = sfib_rules_of(flow->sn->net, flow->family);
	struct fib_rule *rule, *target;

	for_each_rule(rule, ops, target) {
		if (!kernel_table && rule->pref >= SFIB_MAIN_RULE)
			return true;
		if (rule->action == FR_ACT_TO_TBL && rule->table == RT_TABLE_LOCAL)
			continue;
		if (is_ambiguous(rule, flow) ||
		    sfib_rule_is_unknown(flow->sn, flow->family, rule))
			return false;
		if (acts(rule, ops, flow, &target))
			return kernel_table && takes_any_route(rule) &&
			       kernel_table ==
				       (rule->l3mdev ? sfib_flow_vrf_table(flow) :
						       rule->table);
	}
	return false;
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

/* Has the kernel take a rule's action. False if it would go on to the next rule. */
static bool settles(struct fib_rule *rule, struct fib_rules_ops *ops,
		    struct sfib_flow *flow)
{
	int flags = flow->family == SFIB_INET ? 0 : LOOKUP_FLAGS6, err;
	union {
		struct fib_result ip4;
		struct fib6_result ip6;
	} res = { .ip6 = {} };
	struct fib_lookup_arg arg = {
		.lookup_ptr = lookup_input6,
		.lookup_data = flow->skb,
		.result = &res,
		.table = sfib_flow_vrf_table(flow),
		.flags = FIB_LOOKUP_NOREF,
	};

	err = ops->action(rule, &flow->fl, flags, &arg);
	return err ? err != -EAGAIN : !ops->suppress(rule, flags, &arg);
}

static noinline enum stridefib_reason search_by_rules(struct sfib_flow *flow,
						      bool maybe_local)
{
	struct fib_rules_ops *ops = sfib_rules_of(flow->sn->net, flow->family);
	struct fib_rule *rule, *target;

	for_each_rule(rule, ops, target) {
		if (!maybe_local && rule->pref >= SFIB_MAIN_RULE)
			break;
		if (sfib_rule_is_unknown(flow->sn, flow->family, rule) ||
		    (acts(rule, ops, flow, &target) && settles(rule, ops, flow)))
			return reason_of(rule);
	}
	return 0;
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

	if (!sfib_has_rules(flow->sn->net, flow->family) || flow->ignores_rules)
		return maybe_local && is_local(flow) ? STRIDEFIB_REASON_LOCAL : 0;
	if (!maybe_local && sfib_rules_lead_to(flow, 0))
		return 0;
	return search_by_rules(flow, maybe_local);
}

static bool is_a_vrfs_table(struct net *net, u32 kernel_table)
{
	const struct net_device *dev;

	for_each_netdev_rcu(net, dev)
		if (l3mdev_fib_table_rcu(dev) == kernel_table)
			return true;
	return false;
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
	bool in_vrf = is_a_vrfs_table(net, kernel_table), used = false;
	const struct fib_rule *rule;
	u32 room = *count;

	*count = 0;
	if (!ops)
		return false;
	list_for_each_entry_rcu(rule, &ops->rules_list, list) {
		bool ours = rule->l3mdev ? in_vrf : rule->table == kernel_table;

		used |= ours;
		if (ours && takes_any_route(rule)) {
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
