// SPDX-License-Identifier: GPL-2.0
/*
 * Packets, by a table that follows. The kernel has the same routes, so whatever
 * is not plain is simply left to it.
 */

#include <net/ip6_route.h>

#include "follow/follow.h"
#include "forward.h"
#include "lookup.h"

/*
 * The dst that the kernel keeps for a path of its own. Any change of its routes
 * makes that stale, until a packet has gone the slow way and made another.
 */
static struct dst_entry *cached_dst(const struct sfib_flow *flow,
				    const struct fib_nh_common *nhc)
{
	const struct net *net = flow->sn->net;
	struct rt6_info *rt6;
	struct rtable *rt;

	if (flow->family == SFIB_INET) {
		rt = rcu_dereference(nhc->nhc_rth_input);
		return rt && READ_ONCE(rt->dst.obsolete) == DST_OBSOLETE_FORCE_CHK &&
				       rt->rt_genid == rt_genid_ipv4(net) ?
			       &rt->dst :
			       NULL;
	}
	rt6 = this_cpu_read(
		*container_of(nhc, struct fib6_nh, nh_common)->rt6i_pcpu);
	return rt6 && (!rt6->sernum || rt6->sernum == rt_genid_ipv6(net)) ?
		       &rt6->dst :
		       NULL;
}

static bool is_transit4(const struct sk_buff *skb, const struct net_device *dev)
{
	struct in_device *in_dev = __in_dev_get_rcu(dev);

	return in_dev && IN_DEV_FORWARD(in_dev) &&
	       sfib_is_ordinary4(ip_hdr(skb)->daddr, in_dev) &&
	       sfib_is_ordinary4(ip_hdr(skb)->saddr, in_dev);
}

/* With rules on ports, the kernel hashes ICMPv6 by other keys than we do. */
static bool is_transit6(const struct sk_buff *skb, const struct net *net)
{
	const struct ipv6hdr *hdr = ipv6_hdr(skb);

	return READ_ONCE(net->ipv6.devconf_all->forwarding) &&
	       sfib_is_ordinary6(sfib_key6(&hdr->daddr)) &&
	       !(hdr->nexthdr == IPPROTO_ICMPV6 &&
		 net->ipv6.fib6_rules_require_fldissect);
}

static enum stridefib_reason route(const struct sfib_routes *routes,
				   struct sfib_flow *flow, struct sfib_result *res)
{
	enum stridefib_reason reason = sfib_lookup(routes, flow, res);
	struct dst_entry *dst;

	if (reason || res->type == STRIDEFIB_ROUTE_TYPE_BLACKHOLE)
		return reason;
	if (res->type != STRIDEFIB_ROUTE_TYPE_UNICAST)
		return STRIDEFIB_REASON_REJECT;
	if (flow->family == SFIB_INET)
		reason = sfib_check_reverse_path(routes, flow, res);
	if (reason)
		return reason;

	dst = res->nhc ? cached_dst(flow, res->nhc) : sfib_dst6(res->nh);
	if (unlikely(!dst))
		return STRIDEFIB_REASON_UNCACHED;
	sfib_set_dst(flow->skb, dst);
	if (res->multipath)
		sfib_mark_multipath(flow->skb, flow->family == SFIB_INET);
	return 0;
}

unsigned int sfib_follow_packet(struct sfib_net *sn,
				const struct sfib_table *table,
				const struct sfib_routes *routes,
				struct sk_buff *skb, enum sfib_family family)
{
	struct net_device *dev = skb->dev;
	enum stridefib_reason reason;
	struct sfib_flow flow;
	struct sfib_result res;

	/* In a VRF the hooks see a packet twice; the second time is the last word. */
	if (netif_is_l3_slave(dev))
		return NF_ACCEPT;
	if (netif_is_l3_master(dev))
		dev = dev_get_by_index_rcu(sn->net, sfib_arrival(skb, family));

	if (unlikely(!dev || !sfib_is_unrouted(skb) ||
		     !(family == SFIB_INET ? is_transit4(skb, dev) :
					     is_transit6(skb, sn->net))))
		return sfib_table_count(table, SFIB_PASSED, NF_ACCEPT);

	sfib_flow_of_packet(&flow, sn, skb, dev, family);
	reason = route(routes, &flow, &res);
	if (unlikely(reason))
		return sfib_table_count(table, sfib_passed_for(reason), NF_ACCEPT);
	if (unlikely(res.type == STRIDEFIB_ROUTE_TYPE_BLACKHOLE))
		return sfib_table_count(table, SFIB_DROPPED, NF_DROP);
	return sfib_table_count(table, SFIB_FORWARDED, NF_ACCEPT);
}
