/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Rules with an attribute that is newer than this module. Their packets take the slow
 * path.
 */
#ifndef _STRIDEFIB_UNKNOWN_RULES_H
#define _STRIDEFIB_UNKNOWN_RULES_H

#include "kernel/compat.h"
#include "net.h"

#define SFIB_RULES_MAY_BE_UNKNOWN (FRA_MAX > SFIB_LAST_RULE_ATTR)

void sfib_unknown_rules_find(struct sfib_net *sn);
void sfib_unknown_rules_note(struct sfib_net *sn, unsigned long event,
			     const struct fib_notifier_info *info);

/* NULL if IPv6 is disabled. */
static inline struct fib_rules_ops *sfib_rules_of(const struct net *net,
						  enum sfib_family family)
{
	return family == SFIB_INET ? net->ipv4.rules_ops :
				     net->ipv6.fib6_rules_ops;
}

/* Of both families, under RCU. */
#define sfib_for_each_rule(rule, family, net)                                            \
	for (family = 0; family < SFIB_FAMILIES; family++)                               \
		if (sfib_rules_of(net, family))                                          \
			list_for_each_entry_rcu(rule,                                    \
						&sfib_rules_of(net, family)->rules_list, \
						list)

/* Is this rule unknown, or does it come after one that is? */
static inline bool sfib_rule_is_unknown(const struct sfib_net *sn,
					enum sfib_family family,
					const struct fib_rule *rule)
{
	return SFIB_RULES_MAY_BE_UNKNOWN &&
	       rule->pref >= READ_ONCE(sn->first_unknown_rule[family]);
}

#endif
