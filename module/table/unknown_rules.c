// SPDX-License-Identifier: GPL-2.0
/*
 * A new attribute is either a field of struct fib_rule, which we would not compare,
 * or one of a family's own, for which our flows may lack what it looks at.
 */

#include "unknown_rules.h"

#define CLEAR(field) memset(&rest.field, 0, sizeof(rest.field))

/* Changes to rules need not hold RTNL. */
static DEFINE_SPINLOCK(first_lock);

/* The kernel zeroes a rule, padding and all, and a field that is unused stays so. */
static bool has_unknown_field(const struct fib_rule *rule)
{
	struct fib_rule rest;

	memcpy(&rest, rule, sizeof(rest));
	CLEAR(list);
	CLEAR(iifindex);
	CLEAR(oifindex);
	CLEAR(mark);
	CLEAR(mark_mask);
	CLEAR(flags);
	CLEAR(table);
	CLEAR(action);
	CLEAR(l3mdev);
	CLEAR(proto);
	CLEAR(ip_proto);
	CLEAR(target);
	CLEAR(tun_id);
	CLEAR(ctarget);
	CLEAR(fr_net);
	CLEAR(refcnt);
	CLEAR(pref);
	CLEAR(suppress_ifgroup);
	CLEAR(suppress_prefixlen);
	CLEAR(iifname);
	CLEAR(oifname);
	CLEAR(uid_range);
	CLEAR(sport_range);
	CLEAR(dport_range);
	CLEAR(rcu);
	sfib_rule_clear_optional(&rest);
	return memchr_inv(&rest, 0, sizeof(rest));
}

/*
 * Looks at the attributes that the rule would have in a dump. Without memory, assumes
 * the worst.
 */
static bool has_unknown_attribute(const struct fib_rules_ops *ops,
				  struct fib_rule *rule)
{
	struct sk_buff *skb = alloc_skb(NLMSG_GOODSIZE, GFP_ATOMIC | __GFP_NOWARN);
	struct fib_rule_hdr header = {};
	const struct nlattr *attr;
	bool unknown;
	int left;

	if (!skb)
		return true;
	unknown = ops->fill(rule, skb, &header);
	nla_for_each_attr(attr, (struct nlattr *)skb->data, skb->len, left)
		unknown |= nla_type(attr) > SFIB_LAST_RULE_ATTR;
	consume_skb(skb);
	return unknown;
}

static void consider(const struct fib_rules_ops *ops, struct fib_rule *rule,
		     u32 *first)
{
	if (rule->pref < *first &&
	    (has_unknown_field(rule) || has_unknown_attribute(ops, rule)))
		*first = rule->pref;
}

/* The kernel tells of a rule before it lists it, and after it has unlisted it. */
static void update(struct sfib_net *sn, enum sfib_family family,
		   struct fib_rule *added)
{
	const struct fib_rules_ops *ops = sfib_rules_of(sn->net, family);
	struct fib_rule *rule;
	u32 first = U32_MAX;

	if (!ops)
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

/* Check all rules. Call this once sfib_unknown_rules_note() gets FIB events. */
void sfib_unknown_rules_find(struct sfib_net *sn)
{
	if (!SFIB_RULES_MAY_BE_UNKNOWN)
		return;
	update(sn, SFIB_INET, NULL);
	update(sn, SFIB_INET6, NULL);
}

void sfib_unknown_rules_note(struct sfib_net *sn, unsigned long event,
			     const struct fib_notifier_info *info)
{
	enum sfib_family family = info->family == AF_INET ? SFIB_INET :
							    SFIB_INET6;
	struct fib_rule *rule;

	if (!SFIB_RULES_MAY_BE_UNKNOWN ||
	    (event != FIB_EVENT_RULE_ADD && event != FIB_EVENT_RULE_DEL) ||
	    (info->family != AF_INET && info->family != AF_INET6))
		return;
	rule = container_of(info, struct fib_rule_notifier_info, info)->rule;
	if (event == FIB_EVENT_RULE_ADD)
		update(sn, family, rule);
	else if (sfib_rule_is_unknown(sn, family, rule))
		update(sn, family, NULL);
}
