// SPDX-License-Identifier: GPL-2.0
/*
 * ip_forward() and ip6_forward() are not exported, so their addresses are taken,
 * once, from a route that the kernel has made. All namespaces then use them, and
 * any user can make a namespace with odd routes; so no route is taken on trust.
 */

#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <net/inet_dscp.h>
#include <net/ip6_route.h>
#include <net/xfrm.h>

#include "datapath/dst.h"
#include "symbol.h"

static sfib_input_fn kernel_forward4 __read_mostly;
static sfib_input_fn kernel_forward6 __read_mostly;

/* Read once: a dst whose device leaves gets another function. */
static void learn(sfib_input_fn *known, const struct dst_entry *dst,
		  const char *name)
{
	sfib_input_fn input = READ_ONCE(dst->input);

	if (!dst->error && !dst->lwtstate && !dst->xfrm && input != dst_discard &&
	    input != ip6_input && sfib_may_be_named(input, name))
		WRITE_ONCE(*known, input);
}

/* See how the kernel would route a packet like @like, were it for @daddr. */
static bool borrow4(const struct sk_buff *like, __be32 daddr)
{
	struct sk_buff *skb = alloc_skb(sizeof(struct iphdr), GFP_ATOMIC);
	struct iphdr *iph;

	if (!skb)
		return false;
	skb->dev = like->dev;
	skb->protocol = htons(ETH_P_IP);
	skb_reset_network_header(skb);
	iph = skb_put_zero(skb, sizeof(*iph));
	iph->version = 4;
	iph->ihl = sizeof(*iph) / 4;
	iph->saddr = ip_hdr(like)->saddr;
	iph->daddr = daddr;

	/* A security path exempts it from rp_filter. */
	if (secpath_set(skb) &&
	    !ip_route_input_noref(skb, daddr, iph->saddr,
				  inet_dsfield_to_dscp(0), skb->dev) &&
	    skb_rtable(skb)->rt_type == RTN_UNICAST &&
	    !(skb_rtable(skb)->rt_flags & RTCF_LOCAL))
		learn(&kernel_forward4, skb_dst(skb), "ip_forward");
	consume_skb(skb);
	return READ_ONCE(kernel_forward4);
}

static bool borrow4_from_subnets(const struct sk_buff *skb)
{
	const struct in_ifaddr *ifa;
	struct net_device *dev;

	for_each_netdev_rcu(dev_net(skb->dev), dev) {
		const struct in_device *in_dev = __in_dev_get_rcu(dev);

		if (!in_dev || dev->flags & IFF_LOOPBACK)
			continue;
		/* A peer, or a neighbour in a subnet of any size. */
		in_dev_for_each_ifa_rcu(ifa, in_dev)
			if (borrow4(skb, ifa->ifa_address) ||
			    borrow4(skb, ifa->ifa_address ^ htonl(1)) ||
			    borrow4(skb, ifa->ifa_address ^ htonl(3)))
				return true;
	}
	return false;
}

/* ip_forward(), or NULL if it cannot be found. @skb is to be sent through @nh. */
sfib_input_fn sfib_kernel_forward4(const struct sfib_nexthop *nh,
				   const struct sk_buff *skb)
{
	sfib_assert_rcu();
	if (READ_ONCE(kernel_forward4) ||
	    (nh->key.gateway_family == AF_INET && borrow4(skb, nh->key.gateway4)) ||
	    borrow4(skb, ip_hdr(skb)->daddr) ||
	    borrow4(skb, ip_hdr(skb)->saddr) || borrow4_from_subnets(skb))
		return READ_ONCE(kernel_forward4);
	net_warn_ratelimited(
		"cannot forward IPv4 until the kernel has a connected or default route\n");
	return NULL;
}

static bool borrow6(struct net_device *dev, const struct in6_addr *daddr)
{
	struct flowi6 flow = { .flowi6_oif = dev->ifindex, .daddr = *daddr };
	struct dst_entry *dst = ip6_route_output(dev_net(dev), NULL, &flow);
	const struct rt6_info *rt = container_of(dst, struct rt6_info, dst);

	if (rt->rt6i_flags & RTF_PCPU &&
	    !(rt->rt6i_flags & (RTF_LOCAL | RTF_ANYCAST | RTF_REJECT)) &&
	    !ipv6_addr_is_multicast(&rt->rt6i_dst.addr))
		learn(&kernel_forward6, dst, "ip6_forward");
	dst_release(dst);
	return READ_ONCE(kernel_forward6);
}

static bool borrow6_from_links(struct net *net)
{
	struct in6_addr neighbour;
	struct net_device *dev;

	ipv6_addr_set(&neighbour, htonl(0xfe800000), 0, 0, htonl(0xfedcba98));
	for_each_netdev_rcu(net, dev)
		if (borrow6(dev, &neighbour))
			return true;
	return false;
}

sfib_input_fn sfib_kernel_forward6(const struct sfib_nexthop *nh,
				   struct net_device *dev)
{
	sfib_assert_rcu();
	if (READ_ONCE(kernel_forward6) || borrow6(dev, &nh->key.gateway6) ||
	    borrow6_from_links(dev_net(dev)))
		return READ_ONCE(kernel_forward6);
	net_warn_ratelimited(
		"cannot forward IPv6 until the kernel has a link-local or connected route\n");
	return NULL;
}
