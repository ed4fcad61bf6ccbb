// SPDX-License-Identifier: GPL-2.0
/*
 * No route or rule can hand a lookup to a module. But each namespace has a writable
 * copy of its rules' operations, and every lookup that walks the rules calls those.
 */

#include <net/ip6_fib.h>

#include "rtnl.h"
#include "rules.h"
#include "symbol.h"

struct sfib_rule_ops sfib_kernel_rule_ops __read_mostly;

/* A rule that does nothing, which no user has. */
static int change_idle_rule(struct net *net, enum sfib_family family, u16 type,
			    u16 flags)
{
	struct fib_rule_hdr header = { sfib_af(family), .action = FR_ACT_NOP };
	struct sk_buff *request = sfib_rtnl_begin(type, flags, &header,
						  sizeof(header),
						  nla_total_size(sizeof(u32)));

	if (request)
		nla_put_u32(request, FRA_PRIORITY, U32_MAX - 1);
	return sfib_rtnl_send(net, request);
}

/* The kernel walks a namespace's rules only once it has had one of its own. */
static int have_rules_walked(struct net *net, enum sfib_family family)
{
	int err;

	if (!sfib_rules_of(net, family))
		return 0;
	/* An earlier try may have had no memory to delete it. */
	err = change_idle_rule(net, family, RTM_NEWRULE,
			       NLM_F_CREATE | NLM_F_EXCL);
	return err && err != -EEXIST ?
		       err :
		       change_idle_rule(net, family, RTM_DELRULE, 0);
}

/* Returns false if another module has taken their place. */
static bool learn_kernel_ops(const struct fib_rules_ops *ipv4,
			     const struct fib_rules_ops *ipv6)
{
	struct sfib_rule_ops found = { { READ_ONCE(ipv4->action) } };

	if (!sfib_may_be_named(found.action[SFIB_INET], "fib4_rule_action"))
		return false;
	if (ipv6) {
		found.action[SFIB_INET6] = READ_ONCE(ipv6->action);
		found.suppress6 = READ_ONCE(ipv6->suppress);
		if (!sfib_may_be_named(found.action[SFIB_INET6],
				       "fib6_rule_action") ||
		    !sfib_may_be_named(found.suppress6, "fib6_rule_suppress"))
			return false;
	}
	WRITE_ONCE(sfib_kernel_rule_ops.action[SFIB_INET],
		   found.action[SFIB_INET]);
	WRITE_ONCE(sfib_kernel_rule_ops.action[SFIB_INET6],
		   found.action[SFIB_INET6]);
	WRITE_ONCE(sfib_kernel_rule_ops.suppress6, found.suppress6);
	return true;
}

/* Put @ours in place of the kernel's operations, which sfib_kernel_rule_ops then has. */
int sfib_rules_take_over(struct net *net, const struct sfib_rule_ops *ours,
			 struct netlink_ext_ack *extack)
{
	struct fib_rules_ops *ipv4 = sfib_rules_of(net, SFIB_INET);
	struct fib_rules_ops *ipv6 = sfib_rules_of(net, SFIB_INET6);
	int err;

	if (!learn_kernel_ops(ipv4, ipv6)) {
		NL_SET_ERR_MSG(extack,
			       "Another module answers for the routing rules, so own routes cannot be attached");
		return -EBUSY;
	}
	err = have_rules_walked(net, SFIB_INET) ?:
		      have_rules_walked(net, SFIB_INET6);
	if (err)
		return err;
	/* Whoever calls our action must find the kernel's, and then our suppress. */
	smp_store_release(&ipv4->action, ours->action[SFIB_INET]);
	if (ipv6) {
		smp_store_release(&ipv6->suppress, ours->suppress6); /* likewise */
		smp_store_release(&ipv6->action,
				  ours->action[SFIB_INET6]); /* likewise */
	}
	return 0;
}

/* Waits until no lookup is in our action. */
void sfib_rules_give_back(struct net *net)
{
	struct fib_rules_ops *ipv6 = sfib_rules_of(net, SFIB_INET6);

	WRITE_ONCE(sfib_rules_of(net, SFIB_INET)->action,
		   sfib_kernel_rule_ops.action[SFIB_INET]);
	if (ipv6)
		WRITE_ONCE(ipv6->action, sfib_kernel_rule_ops.action[SFIB_INET6]);
	synchronize_net();
	if (ipv6)
		WRITE_ONCE(ipv6->suppress, sfib_kernel_rule_ops.suppress6);
}
