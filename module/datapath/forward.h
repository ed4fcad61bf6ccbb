/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The stack skips its route lookup for a packet that has a dst already. The
 * hooks set one, and leave the rest of forwarding to the stack.
 */
#ifndef _STRIDEFIB_FORWARD_H
#define _STRIDEFIB_FORWARD_H

#include <linux/netfilter_bridge.h>
#include <net/dst_metadata.h>
#include <net/ip6_fib.h>
#include <net/route.h>

#include "fib/attach.h"
#include "flow.h"

unsigned int sfib_forward4(void *priv, struct sk_buff *skb,
			   const struct nf_hook_state *state);
unsigned int sfib_forward6(void *priv, struct sk_buff *skb,
			   const struct nf_hook_state *state);

/* source4.c */
bool sfib_kernel_first4(struct sfib_flow *flow);
int sfib_check_source4(struct sfib_net *sn, struct sk_buff *skb,
		       struct in_device *in_dev, int oif);

/* dst.c */
struct dst_entry *sfib_new_dst4(struct sfib_nexthop *nh, const struct sk_buff *skb,
				struct net_device *dev);
struct dst_entry *sfib_new_dst6(struct sfib_nexthop *nh, struct net_device *dev);

/* Does this rule, the one that settled a lookup, come before our tables? */
static inline bool sfib_rule_is_first(const struct fib_rule *rule)
{
	return rule &&
	       (rule->pref < SFIB_MAIN_RULE || rule->table == RT_TABLE_LOCAL);
}

/* Is the packet about to meet a route lookup? */
static inline bool sfib_is_unrouted(const struct sk_buff *skb)
{
#if IS_ENABLED(CONFIG_BRIDGE_NETFILTER)
	/* br_netfilter shows bridged frames to the hooks, too. */
	if (nf_bridge_info_exists(skb) && nf_bridge_info_get(skb)->in_prerouting)
		return false;
#endif
	return !skb_valid_dst(skb) && !netif_has_l3_rx_handler(skb->dev);
}

/* And that of the namespace, not of a VRF? */
static inline bool sfib_wants_route(const struct sk_buff *skb)
{
	return sfib_is_unrouted(skb) && !netif_is_l3_slave(skb->dev) &&
	       !netif_is_l3_master(skb->dev);
}

/* The ifindex of skb->dev or, if that is a VRF by now, of its member. */
static inline int sfib_arrival(const struct sk_buff *skb, enum sfib_family family)
{
	return family == SFIB_INET ? IPCB(skb)->iif : IP6CB(skb)->iif;
}

static inline const struct sfib_table *sfib_table_for(struct sfib_net *sn,
						      const struct sk_buff *skb,
						      enum sfib_family family)
{
	if (unlikely(netif_is_l3_master(skb->dev)))
		return sfib_attached_in(sn, sfib_arrival(skb, family),
					skb->dev->ifindex);
	return sfib_attached(sn, skb->dev->ifindex);
}

/* The path of a nexthop that is alive, for a packet. */
static inline struct sfib_nexthop *sfib_path_for(struct sfib_nexthop *nh,
						 const struct net *net,
						 struct sk_buff *skb)
{
	struct sfib_nexthop *path;

	if (likely(!nh->key.members))
		return nh;
	sfib_mark_multipath(skb, nh->family == SFIB_INET);
	path = sfib_group_select(nh, net, sfib_hash_packet(net, skb, nh->family));
	if (likely(path && sfib_nh_is_alive(path)))
		return path;
	return sfib_group_through(nh, 0) ?: nh->member[0].nh;
}

static inline struct dst_entry *sfib_dst6(struct sfib_nexthop *nh)
{
	struct net_device *dev = rcu_dereference(nh->dev);
	struct dst_entry *dst = rcu_dereference(nh->dst);

	if (unlikely(!dev))
		return NULL;
	/* An MTU below 1280 takes a device's IPv6 state; it then gets a new one. */
	if (likely(dst && container_of(dst, struct rt6_info, dst)->rt6i_idev ==
				  __in6_dev_get(dev)))
		return dst;
	return sfib_new_dst6(nh, dev);
}

static inline void sfib_set_dst(struct sk_buff *skb, struct dst_entry *dst)
{
	skb_dst_drop(skb); /* a tunnel's metadata */
	skb_dst_set_noref(skb, dst);
}

#endif
