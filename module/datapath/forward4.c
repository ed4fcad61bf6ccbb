// SPDX-License-Identifier: GPL-2.0
/* IPv4 packets: what ip_route_input_slow() would do, with our table in it. */

#include <net/icmp.h>
#include <net/inet_dscp.h>
#include <net/xfrm.h>

#include "follow/follow.h"
#include "forward.h"

static noinline bool kernel_first(struct sfib_net *sn, struct sk_buff *skb)
{
	struct sfib_flow flow;

	sfib_flow_of_packet(&flow, sn, skb, skb->dev, SFIB_INET);
	return sfib_kernel_first4(&flow);
}

static bool may_be_the_kernels(const struct sfib_net *sn, __be32 addr)
{
	return sn->net->ipv4.fib_has_custom_rules ||
	       sfib_maybe_local4(&sn->local, addr);
}

/*
 * The kernel routes this one. But its rp_filter knows only its own tables, and
 * would drop what comes from the networks in ours. So have it route the packet
 * now, exempted by a security path, and then check the source ourselves.
 */
static noinline unsigned int pass(struct sfib_net *sn,
				  const struct sfib_table *table,
				  struct sk_buff *skb, struct in_device *in_dev)
{
	const struct trie *trie = &sfib_table_fib_rcu(table, SFIB_INET)->trie;
	const struct iphdr *iph = ip_hdr(skb);
	const struct rtable *rt;
	int err;

	if (!IN_DEV_RPFILTER(in_dev) || secpath_exists(skb) ||
	    (xa_empty(&sn->devices) && !trie_lookup32(trie, ntohl(iph->saddr))))
		return sfib_table_count(table, SFIB_PASSED, NF_ACCEPT);

	if (!secpath_set(skb))
		return sfib_table_count(table, SFIB_DROPPED, NF_DROP);
	err = ip_route_input_noref(skb, iph->daddr, iph->saddr,
				   inet_dsfield_to_dscp(iph->tos), skb->dev);
	secpath_reset(skb);
	if (err)
		return sfib_table_count(table, SFIB_PASSED, NF_DROP);

	rt = skb_rtable(skb);
	if (rt->rt_type != RTN_UNREACHABLE)
		err = sfib_check_source4(sn, skb, in_dev,
					 rt->rt_flags & RTCF_LOCAL ?
						 0 :
						 rt->dst.dev->ifindex);
	if (err < 0)
		return sfib_table_count(table, SFIB_DROPPED, NF_DROP);
	return sfib_table_count(table, SFIB_PASSED, NF_ACCEPT);
}

static noinline void reject(struct sk_buff *skb, u8 type)
{
	bool prohibit = type == STRIDEFIB_ROUTE_TYPE_PROHIBIT;
	struct rtable *rt;

	if (type == STRIDEFIB_ROUTE_TYPE_BLACKHOLE)
		return;

	/* icmp_send() ignores a packet that has not been routed. */
	rt = rt_dst_alloc(skb->dev, 0, RTN_UNREACHABLE, false);
	if (!rt)
		return;
	rt->rt_is_input = 1;
	skb_dst_drop(skb);
	skb_dst_set(skb, &rt->dst);
	icmp_send(skb, ICMP_DEST_UNREACH,
		  prohibit ? ICMP_PKT_FILTERED : ICMP_HOST_UNREACH, 0);
}

/* Could the sender, a neighbour, have reached the nexthop by itself? */
static bool deserves_redirect(const struct sfib_nexthop *nh, __be32 saddr,
			      struct in_device *in_dev)
{
	const struct in_ifaddr *ifa;

	if (!IN_DEV_TX_REDIRECTS(in_dev))
		return false;
	if (IN_DEV_SHARED_MEDIA(in_dev))
		return true;
	in_dev_for_each_ifa_rcu(ifa, in_dev)
		if (inet_ifa_match(saddr, ifa) &&
		    (nh->key.gateway_family != AF_INET ||
		     inet_ifa_match(nh->key.gateway4, ifa)))
			return true;
	return false;
}

static struct dst_entry *nexthop_dst(struct sfib_nexthop *nh,
				     const struct sk_buff *skb)
{
	struct net_device *dev = rcu_dereference(nh->dev);
	struct dst_entry *dst = rcu_dereference(nh->dst);
	struct in_device *out_dev = dev ? __in_dev_get_rcu(dev) : NULL;

	if (unlikely(!out_dev))
		return NULL;
	if (likely(dst && !(dst->flags & DST_NOXFRM) ==
				  !IN_DEV_ORCONF(out_dev, NOXFRM)))
		return dst;
	return sfib_new_dst4(nh, skb, dev);
}

static bool forward(struct sfib_net *sn, struct sk_buff *skb,
		    struct in_device *in_dev, struct sfib_nexthop *nh)
{
	__be32 saddr = ip_hdr(skb)->saddr;
	struct dst_entry *dst;

	if (IN_DEV_RPFILTER(in_dev) || nh->key.ifindex == skb->dev->ifindex ||
	    sfib_maybe_martian4(&sn->local, saddr)) {
		int near = sfib_check_source4(sn, skb, in_dev, nh->key.ifindex);

		if (near < 0)
			return false;
		if (near && deserves_redirect(nh, saddr, in_dev))
			IPCB(skb)->flags |= IPSKB_DOREDIRECT;
	}

	/* Without a dst, drop: the kernel's own route may be the wrong one. */
	dst = nexthop_dst(nh, skb);
	if (likely(dst))
		sfib_set_dst(skb, dst);
	return dst;
}

unsigned int sfib_forward4(void *priv, struct sk_buff *skb,
			   const struct nf_hook_state *state)
{
	const struct iphdr *iph = ip_hdr(skb);
	struct sfib_net *sn = priv;
	const struct sfib_routes *routes;
	const struct sfib_table *table;
	const struct sfib_fib *fib;
	struct in_device *in_dev;
	struct sfib_nexthop *nh;
	u32 daddr, index;

	table = sfib_table_for(sn, skb, SFIB_INET);
	if (!table)
		return NF_ACCEPT;
	routes = rcu_dereference(table->routes);
	if (routes->follower)
		return sfib_follow_packet(sn, table, routes, skb, SFIB_INET);

	/* First, so that the checks below run while it waits for memory. */
	fib = &routes->fib[SFIB_INET];
	daddr = ntohl(iph->daddr);
	index = trie_lookup32(&fib->trie, daddr);

	in_dev = __in_dev_get_rcu(skb->dev);
	if (unlikely(!in_dev || !sfib_wants_route(skb) ||
		     !sfib_is_ordinary4(iph->daddr, in_dev) ||
		     !sfib_is_ordinary4(iph->saddr, in_dev)))
		return sfib_table_count(table, SFIB_PASSED, NF_ACCEPT);

	nh = sfib_fib_nexthop(fib, index, key_from_u32(daddr));
	if (!nh || !IN_DEV_FORWARD(in_dev) ||
	    (may_be_the_kernels(sn, iph->daddr) && kernel_first(sn, skb)))
		return pass(sn, table, skb, in_dev);

	if (unlikely(!sfib_nh_forwards(nh)))
		reject(skb, nh->key.type);
	else if (likely(forward(sn, skb, in_dev, sfib_path_for(nh, sn->net, skb))))
		return sfib_table_count(table, SFIB_FORWARDED, NF_ACCEPT);
	return sfib_table_count(table, SFIB_DROPPED, NF_DROP);
}
