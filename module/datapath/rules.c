// SPDX-License-Identifier: GPL-2.0
/*
 * The kernel's policy rules, walked as fib_rules_lookup() walks them. That is not
 * exported everywhere, and would go on to the search that we are here to save. The
 * rules are read where they are, so there is no copy to fall behind.
 */

#include <net/ip6_route.h>

#include "follow/all_tables.h"
#include "rules.h"

/* The priority of the kernel's rule for the main table. */
#define SFIB_MAIN_RULE 32766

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

/**
 * sfib_rules_before_table() - find the rules that may take packets from a table
 * @net: the namespace
 * @family: of the rules
 * @kernel_table: the table
 * @priority: gets theirs
 * @count: the room in @priority; then the number found, up to that
 *
 * Return: true if any rule leads to the table.
 */
bool sfib_rules_before_table(struct net *net, enum sfib_family family,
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
