// SPDX-License-Identifier: GPL-2.0
/*
 * A VPN's first rule sends every packet to a table of its own. A table that follows
 * just one other then leaves them all to the kernel, and should not take long over it.
 */

#include <net/ip6_route.h>

#include "diversion.h"
#include "kernel/rules.h"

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

static bool selects_all(struct fib_rule *rule, struct fib_rules_ops *ops)
{
	return !READ_ONCE(rule->iifindex) && !READ_ONCE(rule->oifindex) &&
	       !rule->mark_mask && !rule->tun_id && !rule->l3mdev &&
	       !(rule->flags & FIB_RULE_INVERT) &&
	       uid_eq(rule->uid_range.start, KUIDT_INIT(0)) &&
	       uid_eq(rule->uid_range.end, KUIDT_INIT(~0)) &&
	       family_selects_all(rule, ops);
}

static bool is_diverted(const struct sfib_net *sn, enum sfib_family family,
			const struct sfib_follower *follower)
{
	struct fib_rules_ops *ops = sfib_rules_of(sn->net, family);
	struct fib_rule *rule;

	if (!ops || follower->others)
		return false;
	list_for_each_entry_rcu(rule, &ops->rules_list, list)
		if (rule->action != FR_ACT_TO_TBL || rule->table != RT_TABLE_LOCAL)
			return rule->action == FR_ACT_TO_TBL &&
			       rule->table != follower->kernel_table &&
			       selects_all(rule, ops);
	return false;
}

/* In any context. The rules have changed. */
void sfib_diversions_forget(struct sfib_net *sn)
{
	struct sfib_following *following = sn->following;
	struct sfib_follower *follower;

	rcu_read_lock();
	list_for_each_entry_rcu(follower, &following->list, list) {
		if (follower->automatic)
			break;
		WRITE_ONCE(follower->is_diverted[SFIB_INET], false);
		WRITE_ONCE(follower->is_diverted[SFIB_INET6], false);
	}
	rcu_read_unlock();
	atomic_set(&following->rules_changed, true);
}

/* A wrong answer would only cost time, until the change that made it so is seen here. */
void sfib_diversions_find(struct sfib_net *sn)
{
	struct sfib_following *following = sn->following;
	struct sfib_follower *follower;
	int family;

	lockdep_assert_held(&following->lock);
	if (list_empty(&following->list) ||
	    !atomic_xchg(&following->rules_changed, false))
		return;
	rcu_read_lock();
	list_for_each_entry(follower, &following->list, list)
		for (family = 0; !follower->automatic && family < SFIB_FAMILIES;
		     family++)
			WRITE_ONCE(follower->is_diverted[family],
				   is_diverted(sn, family, follower));
	rcu_read_unlock();
}
