/* SPDX-License-Identifier: GPL-2.0 */
/* What a packet would ask of the rules as a whole, worked out when they change. */
#ifndef _STRIDEFIB_TABLE_RULE_SUMMARY_H
#define _STRIDEFIB_TABLE_RULE_SUMMARY_H

#include "kernel/rules.h"
#include "kernel/unknown_rule.h"
#include "net.h"

#define SFIB_WAY_BITS 16

void sfib_rule_summary_begin(struct sfib_net *sn);
void sfib_rule_summary_note(struct sfib_net *sn, unsigned long event,
			    const struct fib_notifier_info *info);

/* True if this rule, or one before it, has an attribute that we do not know. */
static inline bool sfib_rule_is_unknown(const struct sfib_net *sn,
					enum sfib_family family,
					const struct fib_rule *rule)
{
	return SFIB_RULES_MAY_BE_UNKNOWN &&
	       rule->pref >= READ_ONCE(sn->rules[family].first_unknown);
}

static inline bool sfib_has_rules(const struct sfib_net *sn,
				  enum sfib_family family)
{
	return sfib_kernel_walks_rules(sn->net, family) &&
	       !READ_ONCE(sn->rules[family].are_default);
}

#endif
