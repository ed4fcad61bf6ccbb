// SPDX-License-Identifier: GPL-2.0
/*
 * IPv6 packets: what ip6_route_input() would do, with our table in it. Their
 * source, and the forwarding switch, are checked later by ip6_forward().
 */

#include <net/ip6_route.h>

#include "follow/follow.h"
#include "forward.h"

static struct rt6_info *lookup_input(struct net *net, struct fib6_table *table,
				     struct flowi6 *flow,
				     const struct sk_buff *skb, int flags)
{
	return ip6_pol_route(net, table, flow->flowi6_iif, flow, skb, flags);
}

/* Does the local table, or a rule before the main one, settle this packet? */
static noinline bool kernel_first(struct sfib_net *sn, struct sk_buff *skb)
{
	int flags = RT6_LOOKUP_F_HAS_SADDR | RT6_LOOKUP_F_DST_NOREF;
	struct fib6_result res = {};
	struct fib_lookup_arg arg = {
		.lookup_ptr = lookup_input,
		.lookup_data = skb,
		.result = &res,
		.flags = FIB_LOOKUP_NOREF,
	};
	struct net *net = sn->net;
	struct sfib_flow flow;

	sfib_flow_of_packet(&flow, sn, skb, skb->dev, SFIB_INET6);
	if (!net->ipv6.fib6_has_custom_rules)
		return lookup_input(net, net->ipv6.fib6_local_tbl, &flow.fl.u.ip6,
				    skb, flags) != net->ipv6.ip6_null_entry;
	if (!sfib_flow_maybe_local(&flow) && sfib_rules_lead_to(&flow, 0))
		return false;
	fib_rules_lookup(net->ipv6.fib6_rules_ops, &flow.fl, flags, &arg);
	return sfib_rule_is_first(arg.rule);
}

static struct dst_entry *reject_dst(const struct net *net, u8 type)
{
	if (type == STRIDEFIB_ROUTE_TYPE_BLACKHOLE)
		return &net->ipv6.ip6_blk_hole_entry->dst;
	if (type == STRIDEFIB_ROUTE_TYPE_PROHIBIT)
		return &net->ipv6.ip6_prohibit_entry->dst;
	return &net->ipv6.ip6_null_entry->dst;
}

unsigned int sfib_forward6(void *priv, struct sk_buff *skb,
			   const struct nf_hook_state *state)
{
	const struct in6_addr *daddr = &ipv6_hdr(skb)->daddr;
	struct trie_key key = sfib_key6(daddr);
	struct sfib_net *sn = priv;
	const struct sfib_routes *routes;
	const struct sfib_table *table;
	const struct sfib_fib *fib;
	struct net *net = sn->net;
	struct dst_entry *dst;
	struct sfib_nexthop *nh;
	bool forwards;

	table = sfib_table_for(sn, skb, SFIB_INET6);
	if (!table)
		return NF_ACCEPT;
	routes = rcu_dereference(table->routes);
	if (routes->follower)
		return sfib_follow_packet(sn, table, routes, skb, SFIB_INET6);

	fib = &routes->fib[SFIB_INET6];
	nh = sfib_fib_nexthop(fib, trie_lookup128(&fib->trie, key), key);
	if (!nh || !sfib_is_ordinary6(key) || !sfib_wants_route(skb) ||
	    ((net->ipv6.fib6_has_custom_rules ||
	      sfib_maybe_local6(&sn->local, daddr)) &&
	     kernel_first(sn, skb)))
		return sfib_table_count(table, SFIB_PASSED, NF_ACCEPT);

	forwards = sfib_nh_forwards(nh);
	dst = likely(forwards) ? sfib_dst6(sfib_path_for(nh, net, skb)) :
				 reject_dst(net, nh->key.type);
	/* Without a dst, drop: the kernel's own route may be the wrong one. */
	if (unlikely(!dst))
		return sfib_table_count(table, SFIB_DROPPED, NF_DROP);

	sfib_set_dst(skb, dst);
	forwards = forwards && READ_ONCE(net->ipv6.devconf_all->forwarding);
	return sfib_table_count(table, forwards ? SFIB_FORWARDED : SFIB_DROPPED,
				NF_ACCEPT);
}
