/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_KERNEL_RULES_H
#define _STRIDEFIB_KERNEL_RULES_H

#include <net/fib_rules.h>

#include "family.h"

/* Those of &struct fib_rules_ops that we replace. */
struct sfib_rule_ops {
	int (*action[SFIB_FAMILIES])(struct fib_rule *rule, struct flowi *fl,
				     int flags, struct fib_lookup_arg *arg);
	bool (*suppress6)(struct fib_rule *rule, int flags,
			  struct fib_lookup_arg *arg);
};

extern struct sfib_rule_ops sfib_kernel_rule_ops;

int sfib_rules_take_over(struct net *net, const struct sfib_rule_ops *ours,
			 struct netlink_ext_ack *extack);
void sfib_rules_give_back(struct net *net);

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

static inline bool sfib_kernel_walks_rules(const struct net *net,
					   enum sfib_family family)
{
	return family == SFIB_INET ? net->ipv4.fib_has_custom_rules :
				     net->ipv6.fib6_has_custom_rules;
}

static inline bool sfib_rule_suppresses(const struct fib_rule *rule)
{
	return rule->suppress_prefixlen != -1 || rule->suppress_ifgroup != -1;
}

/* The length of prefix that a rule passes over, with all shorter ones; or negative. */
static inline int sfib_suppressed_length(const struct fib_rule *rule)
{
	return min(rule->suppress_prefixlen, 128);
}

#endif
