// SPDX-License-Identifier: GPL-2.0
/*
 * IPv6 packets: what ip6_route_input() would do, with our table in it. Their
 * source, and the forwarding switch, are checked later by ip6_forward().
 */

#include <net/ip6_route.h>

#include "forward.h"

/* Multicast, link-local, :: and ::1 are never ours. */
static bool is_ordinary(struct trie_key addr)
{
	return addr.hi >> 56 != 0xff && addr.hi >> 54 != 0xfe80 >> 6 &&
	       (addr.hi || addr.lo > 1);
}

static struct rt6_info *lookup_input(struct net *net, struct fib6_table *table,
				     struct flowi6 *flow,
				     const struct sk_buff *skb, int flags)
{
	return ip6_pol_route(net, table, flow->flowi6_iif, flow, skb, flags);
}

/* Does the local table, or a rule before the main one, settle this packet? */
static noinline bool kernel_first(struct net *net, struct sk_buff *skb)
{
	int flags = RT6_LOOKUP_F_HAS_SADDR | RT6_LOOKUP_F_DST_NOREF;
	const struct ipv6hdr *hdr = ipv6_hdr(skb);
	struct flowi6 flow = {
		.daddr = hdr->daddr,
		.saddr = hdr->saddr,
		.flowlabel = ip6_flowinfo(hdr),
		.flowi6_iif = skb->dev->ifindex,
		.flowi6_mark = skb->mark,
		.flowi6_proto = hdr->nexthdr,
		.flowi6_tun_key.tun_id = sfib_tunnel_id(skb),
	};
	struct fib6_result res = {};
	struct fib_lookup_arg arg = {
		.lookup_ptr = lookup_input,
		.lookup_data = skb,
		.result = &res,
		.flags = FIB_LOOKUP_NOREF,
	};
	struct flow_keys keys;

	if (!net->ipv6.fib6_has_custom_rules)
		return lookup_input(net, net->ipv6.fib6_local_tbl, &flow, skb,
				    flags) != net->ipv6.ip6_null_entry;

	fib6_rules_early_flow_dissect(net, skb, &flow, &keys);
	fib_rules_lookup(net->ipv6.fib6_rules_ops, flowi6_to_flowi(&flow),
			 flags, &arg);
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

static struct dst_entry *hop_dst(struct sfib_hop *hop)
{
	struct net_device *dev = rcu_dereference(hop->dev);
	struct dst_entry *dst = rcu_dereference(hop->dst);

	if (unlikely(!dev))
		return NULL;
	/* An MTU below 1280 takes a device's IPv6 state; it then gets a new one. */
	if (likely(dst && container_of(dst, struct rt6_info, dst)->rt6i_idev ==
				  __in6_dev_get(dev)))
		return dst;
	return sfib_new_dst6(hop, dev);
}

unsigned int sfib_forward6(void *priv, struct sk_buff *skb,
			   const struct nf_hook_state *state)
{
	const struct in6_addr *daddr = &ipv6_hdr(skb)->daddr;
	struct trie_key key = sfib_key6(daddr);
	struct sfib_net *sn = priv;
	const struct sfib_table *table;
	const struct sfib_fib *fib;
	struct net *net = sn->net;
	struct dst_entry *dst;
	struct sfib_hop *hop;
	bool forwards;

	table = sfib_attached(sn, skb->dev->ifindex);
	if (!table)
		return NF_ACCEPT;

	fib = sfib_table_fib_rcu(table, SFIB_INET6);
	hop = sfib_fib_hop(fib, trie_lookup128(&fib->trie, key), key);
	if (!hop || !is_ordinary(key) || !sfib_wants_route(skb, skb->dev) ||
	    ((net->ipv6.fib6_has_custom_rules ||
	      sfib_maybe_local6(&sn->local, daddr)) &&
	     kernel_first(net, skb)))
		return sfib_table_count(table, SFIB_PASSED, NF_ACCEPT);

	forwards = sfib_hop_forwards(hop);
	dst = likely(forwards) ? hop_dst(hop) : reject_dst(net, hop->key.type);
	/* Without a dst, drop: the kernel's own route may be the wrong one. */
	if (unlikely(!dst))
		return sfib_table_count(table, SFIB_DROPPED, NF_DROP);

	sfib_set_dst(skb, dst);
	forwards = forwards && READ_ONCE(net->ipv6.devconf_all->forwarding);
	return sfib_table_count(table, forwards ? SFIB_FORWARDED : SFIB_DROPPED,
				NF_ACCEPT);
}
