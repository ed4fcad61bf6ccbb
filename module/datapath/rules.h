/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_DATAPATH_RULES_H
#define _STRIDEFIB_DATAPATH_RULES_H

#include "flow.h"

struct fib_rule *sfib_next_rule(struct sfib_flow *flow, struct fib_rule *last,
				bool maybe_local);
bool sfib_rules_before_table(struct net *net, enum sfib_family family,
			     u32 kernel_table, u32 *priority, u32 *count);

#endif
