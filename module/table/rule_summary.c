// SPDX-License-Identifier: GPL-2.0

#include "rule_summary.h"

/* Changes to rules need not hold RTNL. */
static DEFINE_SPINLOCK(first_lock);

static void consider(const struct fib_rules_ops *ops, struct fib_rule *rule,
		     u32 *first)
{
	if (rule->pref < *first && sfib_rule_is_newer(ops, rule))
		*first = rule->pref;
}

/* The kernel tells of a rule before it lists it, and after it has unlisted it. */
static void find_unknown(struct sfib_net *sn, enum sfib_family family,
			 struct fib_rule *added)
{
	const struct fib_rules_ops *ops = sfib_rules_of(sn->net, family);
	struct fib_rule *rule;
	u32 first = U32_MAX;

	if (!SFIB_RULES_MAY_BE_UNKNOWN || !ops)
		return;
	spin_lock(&first_lock);
	rcu_read_lock();
	if (added) {
		first = sn->first_unknown_rule[family];
		consider(ops, added, &first);
	} else {
		list_for_each_entry_rcu(rule, &ops->rules_list, list)
			consider(ops, rule, &first);
	}
	rcu_read_unlock();
	WRITE_ONCE(sn->first_unknown_rule[family], first);
	spin_unlock(&first_lock);
}

static bool are_default(const struct net *net, enum sfib_family family)
{
	static const u32 tables[] = { RT_TABLE_LOCAL, RT_TABLE_MAIN,
				      RT_TABLE_DEFAULT };
	u32 count = 0, expected = family == SFIB_INET ? 3 : 2;
	const struct fib_rule *rule;

	list_for_each_entry_rcu(rule, &sfib_rules_of(net, family)->rules_list, list)
		if (count == expected || rule->table != tables[count++] ||
		    !(family == SFIB_INET ? fib4_rule_default(rule) :
					    fib6_rule_default(rule)))
			return false;
	return count == expected;
}

/* Call this once sfib_rule_summary_note() gets FIB events. */
void sfib_rule_summary_begin(struct sfib_net *sn)
{
	find_unknown(sn, SFIB_INET, NULL);
	find_unknown(sn, SFIB_INET6, NULL);
}

void sfib_rule_summary_note(struct sfib_net *sn, unsigned long event,
			    const struct fib_notifier_info *info)
{
	enum sfib_family family = info->family == AF_INET ? SFIB_INET :
							    SFIB_INET6;
	bool added = event == FIB_EVENT_RULE_ADD;
	struct fib_rule *rule;

	if ((!added && event != FIB_EVENT_RULE_DEL) ||
	    info->family != sfib_af(family))
		return;
	rule = container_of(info, struct fib_rule_notifier_info, info)->rule;
	if (added || sfib_rule_is_unknown(sn, family, rule))
		find_unknown(sn, family, added ? rule : NULL);
	WRITE_ONCE(sn->has_default_rules[family],
		   !added && sn->first_unknown_rule[family] == U32_MAX &&
			   are_default(sn->net, family));
}
