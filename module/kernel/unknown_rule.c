// SPDX-License-Identifier: GPL-2.0
/*
 * A new attribute is either a field of struct fib_rule, which we would not compare,
 * or one of a family's own, for which our flows may lack what it looks at.
 */

#include "unknown_rule.h"

#define CLEAR(field) memset(&rest.field, 0, sizeof(rest.field))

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

/* True if the rule has an attribute that is newer than this module. */
bool sfib_rule_is_newer(const struct fib_rules_ops *ops, struct fib_rule *rule)
{
	return SFIB_RULES_MAY_BE_UNKNOWN &&
	       (has_unknown_field(rule) || has_unknown_attribute(ops, rule));
}
