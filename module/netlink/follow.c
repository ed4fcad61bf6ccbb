// SPDX-License-Identifier: GPL-2.0
/* The command that starts a follower, and what a table says of its own. */

#include "datapath/rules.h"
#include "follow.h"
#include "follow/follow.h"
#include "nexthop/exception_scan.h"
#include "nexthop/paths.h"

#define RULES_LISTED 32

int stridefib_nl_follow_doit(struct sk_buff *skb, struct genl_info *info)
{
	const struct nlattr *number = info->attrs[STRIDEFIB_A_KERNEL_TABLE];
	const char *name = sfib_nl_table_name(info->attrs, info->extack);
	bool all = info->attrs[STRIDEFIB_A_ALL_TABLES];

	if (!name)
		return -EINVAL;
	if (all && number) {
		NL_SET_ERR_MSG(info->extack, "Follow either one table or all");
		return -EINVAL;
	}
	return sfib_follow(sfib_net(genl_info_net(info)), name,
			   number ? nla_get_u32(number) : RT_TABLE_MAIN, all,
			   info->extack);
}

static enum stridefib_follow_state state_of(const struct sfib_routes *routes)
{
	if (routes->follower->error ||
	    (!routes->placeholder && (routes->fib[SFIB_INET].is_missing ||
				      routes->fib[SFIB_INET6].is_missing)))
		return STRIDEFIB_FOLLOW_STATE_NO_MEMORY;
	if (routes->placeholder ||
	    sfib_backlog_is_lost(&routes->follower->backlog))
		return STRIDEFIB_FOLLOW_STATE_BEHIND;
	return STRIDEFIB_FOLLOW_STATE_IN_STEP;
}

static int put_rules(struct sk_buff *skb, struct net *net, u32 kernel_table)
{
	static const int attr[SFIB_FAMILIES] = { STRIDEFIB_A_FOLLOW_RULE4,
						 STRIDEFIB_A_FOLLOW_RULE6 };
	u32 priority[RULES_LISTED], count, i;
	bool used = false;
	int family;

	for (family = 0; family < SFIB_FAMILIES; family++) {
		count = RULES_LISTED;
		rcu_read_lock();
		used |= sfib_rules_before_table(net, family, kernel_table,
						priority, &count);
		rcu_read_unlock();
		for (i = 0; i < count; i++)
			if (nla_put_u32(skb, attr[family], priority[i]))
				return -EMSGSIZE;
	}
	return used ? 0 : nla_put_flag(skb, STRIDEFIB_A_FOLLOW_UNUSED);
}

/* Where all tables are followed, no rule takes packets away. */
static int put_scope(struct sk_buff *skb, struct net *net,
		     const struct sfib_follower *follower)
{
	if (follower->others)
		return nla_put_flag(skb, STRIDEFIB_A_FOLLOW_ALL_TABLES);
	if (follower->automatic)
		return nla_put_flag(skb, STRIDEFIB_A_FOLLOW_AUTOMATIC);
	return put_rules(skb, net, follower->kernel_table);
}

static void count_routes(const struct sfib_nexthops *nexthops, u32 *by_reason)
{
	const struct sfib_nexthop *nh;

	sfib_for_each_nexthop(nh, nexthops) {
		rcu_read_lock();
		by_reason[sfib_nh_reason(nh)] += sfib_nh_routes(nh);
		rcu_read_unlock();
		cond_resched();
	}
}

/* A nest of @type for each reason that has packets, or @routes unless that is NULL. */
int sfib_nl_put_left(struct sk_buff *skb, int type,
		     const struct sfib_counters __percpu *counters,
		     const u32 *routes)
{
	int reason;

	for (reason = 1; reason <= STRIDEFIB_REASON_MAX; reason++) {
		u64 packets = sfib_counters_read(counters,
						 sfib_passed_for(reason));
		struct nlattr *nest;

		if (!packets && !(routes && routes[reason]))
			continue;
		nest = nla_nest_start(skb, type);
		if (!nest || nla_put_u8(skb, STRIDEFIB_A_LEFT_REASON, reason) ||
		    (routes &&
		     nla_put_u32(skb, STRIDEFIB_A_LEFT_ROUTES, routes[reason])) ||
		    nla_put_u64_64bit(skb, STRIDEFIB_A_LEFT_PACKETS, packets,
				      STRIDEFIB_A_LEFT_PAD))
			return -EMSGSIZE;
		nla_nest_end(skb, nest);
	}
	return 0;
}

static int put_left(struct sk_buff *skb, const struct sfib_table *table,
		    const struct sfib_routes *routes)
{
	u32 count[__STRIDEFIB_REASON_MAX] = {};

	count_routes(&routes->fib[SFIB_INET].nexthops, count);
	count_routes(&routes->fib[SFIB_INET6].nexthops, count);
	return sfib_nl_put_left(skb, STRIDEFIB_A_FOLLOW_LEFT, table->counters,
				count);
}

/* Packets ask for a scan only when they meet an exception. */
static u32 count_exceptions(struct sfib_routes *routes)
{
	struct mem_cgroup *old = set_active_memcg(routes->memcg);
	struct sfib_fib *fib;
	u32 count = 0;

	for (fib = routes->fib; fib < routes->fib + SFIB_FAMILIES; fib++) {
		sfib_exceptions_scan(&fib->nexthops);
		count += fib->nexthops.exceptions.count;
	}
	set_active_memcg(old);
	return count;
}

/* Nothing, for a table that does not follow. */
int sfib_nl_put_follower(struct sk_buff *skb, struct sfib_net *sn,
			 struct sfib_table *table)
{
	const struct sfib_follower *follower = sfib_table_follower(sn, table);
	struct sfib_routes *routes = sfib_table_followed(sn, table);
	const int pad = STRIDEFIB_A_FOLLOW_PAD;
	struct nlattr *nest;

	if (!follower)
		return 0;
	nest = nla_nest_start(skb, STRIDEFIB_A_FOLLOW);
	if (!nest ||
	    nla_put_u32(skb, STRIDEFIB_A_FOLLOW_KERNEL_TABLE,
			follower->kernel_table) ||
	    nla_put_u8(skb, STRIDEFIB_A_FOLLOW_STATE, state_of(routes)) ||
	    nla_put_u32(skb, STRIDEFIB_A_FOLLOW_BACKLOG,
			READ_ONCE(follower->backlog.count)) ||
	    nla_put_u64_64bit(skb, STRIDEFIB_A_FOLLOW_CHANGES,
			      follower->changes, pad) ||
	    nla_put_u64_64bit(skb, STRIDEFIB_A_FOLLOW_REBUILDS,
			      follower->builds - !!follower->builds, pad) ||
	    nla_put_u32(skb, STRIDEFIB_A_FOLLOW_EXCEPTIONS,
			count_exceptions(routes)) ||
	    put_scope(skb, sn->net, follower) || put_left(skb, table, routes))
		return -EMSGSIZE;
	nla_nest_end(skb, nest);
	return 0;
}
