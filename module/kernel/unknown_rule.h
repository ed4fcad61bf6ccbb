/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_KERNEL_UNKNOWN_RULE_H
#define _STRIDEFIB_KERNEL_UNKNOWN_RULE_H

#include "compat.h"

#define SFIB_RULES_MAY_BE_UNKNOWN (FRA_MAX > SFIB_LAST_RULE_ATTR)

bool sfib_rule_is_newer(const struct fib_rules_ops *ops, struct fib_rule *rule);

#endif
