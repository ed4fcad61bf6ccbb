// SPDX-License-Identifier: GPL-2.0
/*
 * The kernel tells of a rule after it has unlisted it, but before it lists it. So a
 * summary must hold both with and without a rule that is being added.
 */

#include <linux/rtnetlink.h>
#include <net/ip6_route.h>

#include "rule_summary.h"

/* Changes to rules need not hold RTNL. */
static DEFINE_SPINLOCK(summary_lock);

#define for_each_rule(rule, ops) \
	list_for_each_entry_rcu(rule, &(ops)->rules_list, list)

/*
 * A family's own selectors are private to the kernel. But none that is set matches
 * both an all-zeros and an all-ones flow.
 */
static bool family_selects_all(struct fib_rule *rule, struct fib_rules_ops *ops)
{
	struct flowi zeros = {}, ones;

	memset(&ones, 0xff, sizeof(ones));
	return ops->match(rule, &zeros, RT6_LOOKUP_F_HAS_SADDR) &&
	       ops->match(rule, &ones, RT6_LOOKUP_F_HAS_SADDR);
}

/* Unlike fib_rule_matchall(), this heeds a protocol, and a mask for the mark 0. */
static bool always_searches(struct fib_rule *rule, struct fib_rules_ops *ops)
{
	return rule->action == FR_ACT_TO_TBL && !READ_ONCE(rule->iifindex) &&
	       !READ_ONCE(rule->oifindex) && !rule->mark_mask &&
	       !rule->tun_id && !rule->l3mdev &&
	       !(rule->flags & FIB_RULE_INVERT) && !sfib_rule_suppresses(rule) &&
	       uid_eq(rule->uid_range.start, KUIDT_INIT(0)) &&
	       uid_eq(rule->uid_range.end, KUIDT_INIT(~0)) &&
	       family_selects_all(rule, ops);
}

static u32 first_unknown(const struct fib_rules_ops *ops,
			 struct fib_rule *added, u32 known)
{
	struct fib_rule *rule;

	if (!SFIB_RULES_MAY_BE_UNKNOWN)
		return U32_MAX;
	if (added)
		return added->pref < known && sfib_rule_is_newer(ops, added) ?
			       added->pref :
			       known;
	for_each_rule(rule, ops)
		if (sfib_rule_is_newer(ops, rule))
			return rule->pref;
	return U32_MAX;
}

static bool are_default(struct fib_rules_ops *ops)
{
	static const u32 tables[] = { RT_TABLE_LOCAL, RT_TABLE_MAIN,
				      RT_TABLE_DEFAULT };
	u32 count = 0, expected = ops->family == AF_INET ? 3 : 2;
	struct fib_rule *rule;

	for_each_rule(rule, ops)
		if (count == expected || rule->table != tables[count++] ||
		    !always_searches(rule, ops))
			return false;
	return count == expected;
}

/* Selectors only narrow a rule, so they do not matter here. */
static unsigned long way_through(unsigned long way, const struct fib_rule *rule)
{
	unsigned long rest;

	if (!way || rule->action != FR_ACT_TO_TBL)
		return 0;
	if (rule->l3mdev)
		return rule->flags & FIB_RULE_INVERT ? 0 : way;
	for (rest = way; rest; rest >>= SFIB_WAY_BITS)
		if ((u16)rest == rule->table)
			return way;
	if (rule->table == RT_TABLE_LOCAL)
		return way;
	if (!rule->table || rule->table > U16_MAX ||
	    way >> (BITS_PER_LONG - SFIB_WAY_BITS))
		return 0;
	return way << SFIB_WAY_BITS | rule->table;
}

static unsigned long way_to_main(struct fib_rules_ops *ops,
				 const struct fib_rule *added, u32 unknown)
{
	unsigned long way = RT_TABLE_MAIN;
	struct fib_rule *rule;

	for_each_rule(rule, ops) {
		if (!way || rule->pref >= unknown)
			break;
		if (rule->table == RT_TABLE_MAIN && always_searches(rule, ops))
			return added && added->pref < rule->pref ?
				       way_through(way, added) :
				       way;
		way = way_through(way, rule);
	}
	return 0;
}

/* A wrong answer to this only sends packets the slow way. */
static u32 first_table(struct fib_rules_ops *ops, struct fib_rule *added)
{
	struct fib_rule *rule, *first = added;

	for_each_rule(rule, ops) {
		if (rule->action == FR_ACT_TO_TBL && rule->table == RT_TABLE_LOCAL)
			continue;
		if (!added || added->table == RT_TABLE_LOCAL ||
		    rule->pref <= added->pref)
			first = rule;
		break;
	}
	return first && first->table != RT_TABLE_LOCAL &&
			       always_searches(first, ops) ?
		       first->table :
		       0;
}

static void summarise(struct sfib_net *sn, enum sfib_family family,
		      struct fib_rule *added)
{
	struct fib_rules_ops *ops = sfib_rules_of(sn->net, family);
	struct sfib_rule_summary *summary = &sn->rules[family];
	u32 unknown;

	if (!ops)
		return;
	spin_lock(&summary_lock);
	rcu_read_lock();
	unknown = first_unknown(ops, added, summary->first_unknown);
	WRITE_ONCE(summary->first_unknown, unknown);
	WRITE_ONCE(summary->way_to_main, way_to_main(ops, added, unknown));
	WRITE_ONCE(summary->first_table, first_table(ops, added));
	WRITE_ONCE(summary->are_default,
		   !added && unknown == U32_MAX && are_default(ops));
	rcu_read_unlock();
	spin_unlock(&summary_lock);
}

/* Call this once sfib_rule_summary_note() gets FIB events. Under RTNL no rule is half added. */
void sfib_rule_summary_begin(struct sfib_net *sn)
{
	rtnl_lock();
	summarise(sn, SFIB_INET, NULL);
	summarise(sn, SFIB_INET6, NULL);
	rtnl_unlock();
}

void sfib_rule_summary_note(struct sfib_net *sn, unsigned long event,
			    const struct fib_notifier_info *info)
{
	enum sfib_family family = info->family == AF_INET ? SFIB_INET :
							    SFIB_INET6;

	if (info->family != sfib_af(family))
		return;
	if (event == FIB_EVENT_RULE_ADD)
		summarise(sn, family,
			  container_of(info, struct fib_rule_notifier_info, info)
				  ->rule);
	else if (event == FIB_EVENT_RULE_DEL)
		summarise(sn, family, NULL);
}
