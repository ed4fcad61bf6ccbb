// SPDX-License-Identifier: GPL-2.0
/*
 * The dst of a nexthop, made as the kernel would make it.
 *
 * ip_forward() and ip6_forward() are not exported, so their addresses are
 * taken, once, from a route that the kernel has made.
 *
 * These dsts never pass dst_check(): the kernel does not know when our routes
 * change, so nothing of its own, such as a flowtable, may keep one.
 */

#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <net/inet_dscp.h>
#include <net/ip6_route.h>
#include <net/xfrm.h>

#include "forward.h"

typedef int (*input_fn)(struct sk_buff *skb);

static input_fn kernel_forward4 __read_mostly;
static input_fn kernel_forward6 __read_mostly;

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
	    !skb_dst(skb)->lwtstate && skb_dst(skb)->input != dst_discard)
		WRITE_ONCE(kernel_forward4, skb_dst(skb)->input);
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

static bool find_forward4(const struct sfib_nexthop *nh, const struct sk_buff *skb)
{
	if (READ_ONCE(kernel_forward4) ||
	    (nh->key.gateway_family == AF_INET && borrow4(skb, nh->key.gateway4)) ||
	    borrow4(skb, ip_hdr(skb)->daddr) ||
	    borrow4(skb, ip_hdr(skb)->saddr) || borrow4_from_subnets(skb))
		return true;
	pr_warn_once(
		"cannot forward IPv4 until the kernel has a connected or default route\n");
	return false;
}

static bool borrow6(struct net_device *dev, const struct in6_addr *daddr)
{
	struct flowi6 flow = { .flowi6_oif = dev->ifindex, .daddr = *daddr };
	struct dst_entry *dst = ip6_route_output(dev_net(dev), NULL, &flow);
	const struct rt6_info *rt = container_of(dst, struct rt6_info, dst);

	if (!dst->error && !dst->lwtstate && dst->input != dst_discard &&
	    rt->rt6i_flags & RTF_PCPU &&
	    !(rt->rt6i_flags & (RTF_LOCAL | RTF_ANYCAST | RTF_REJECT)) &&
	    !ipv6_addr_is_multicast(&rt->rt6i_dst.addr))
		WRITE_ONCE(kernel_forward6, dst->input);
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

static bool find_forward6(const struct sfib_nexthop *nh, struct net_device *dev)
{
	if (READ_ONCE(kernel_forward6) || borrow6(dev, &nh->key.gateway6) ||
	    borrow6_from_links(dev_net(dev)))
		return true;
	pr_warn_once(
		"cannot forward IPv6 until the kernel has a link-local or connected route\n");
	return false;
}

/* Both families free counted metrics along with their last dst. */
static bool set_mtu(struct dst_entry *dst, const struct sfib_nh_key *key)
{
	struct dst_metrics *metrics = kzalloc(sizeof(*metrics), GFP_ATOMIC);

	if (!metrics)
		return false;
	refcount_set(&metrics->refcnt, 1);
	metrics->metrics[RTAX_MTU - 1] = key->mtu;
	metrics->metrics[RTAX_LOCK - 1] = key->mtu_locked << RTAX_MTU;
	dst_init_metrics(dst, metrics->metrics, true);
	dst->_metrics |= DST_METRICS_REFCOUNTED;
	return true;
}

static struct dst_entry *keep(struct sfib_nexthop *nh, struct dst_entry *dst)
{
	if (nh->key.mtu && !set_mtu(dst, &nh->key)) {
		dst_release(dst);
		return NULL;
	}
	/* Packets that have the old one keep it for a grace period. */
	dst_release(sfib_nh_swap_dst(nh, dst));
	return dst;
}

/* Under RCU, for @skb on its way to @dev. The nexthop holds the reference. */
struct dst_entry *sfib_new_dst4(struct sfib_nexthop *nh,
				const struct sk_buff *skb, struct net_device *dev)
{
	struct in_device *in_dev = __in_dev_get_rcu(dev);
	struct rtable *rt;

	if (!in_dev || !find_forward4(nh, skb))
		return NULL;
	rt = rt_dst_alloc(dev, 0, RTN_UNICAST, IN_DEV_ORCONF(in_dev, NOXFRM));
	if (!rt)
		return NULL;

	rt->dst.input = READ_ONCE(kernel_forward4);
	rt->rt_genid--;
	rt->rt_is_input = 1;
	rt->rt_uses_gateway = !!nh->key.gateway_family;
	rt->rt_gw_family = nh->key.gateway_family;
	rt->rt_gw6 = nh->key.gateway6;
	return keep(nh, &rt->dst);
}

struct dst_entry *sfib_new_dst6(struct sfib_nexthop *nh, struct net_device *dev)
{
	struct rt6_info *rt;

	if (!find_forward6(nh, dev))
		return NULL;
	rt = ip6_dst_alloc(dev_net(dev), dev, DST_NOCOUNT);
	if (!rt)
		return NULL;
	rt->rt6i_idev = in6_dev_get(dev);
	if (!rt->rt6i_idev) {
		dst_release(&rt->dst);
		return NULL;
	}

	rt->dst.input = READ_ONCE(kernel_forward6);
	rt->dst.output = ip6_output;
	rt->rt6i_gateway = nh->key.gateway6;
	/* RTF_PCPU: many destinations share it, so it must learn no path MTU. */
	rt->rt6i_flags = RTF_UP | RTF_PCPU;
	if (nh->key.gateway_family)
		rt->rt6i_flags |= RTF_GATEWAY;
	return keep(nh, &rt->dst);
}
