/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The stack skips its route lookup for a packet that has a dst already. The
 * hooks set one, and leave the rest of forwarding to the stack.
 */
#ifndef _STRIDEFIB_FORWARD_H
#define _STRIDEFIB_FORWARD_H

#include <linux/netfilter_bridge.h>
#include <net/dst_metadata.h>
#include <net/fib_rules.h>
#include <net/ip6_fib.h>
#include <net/route.h>

#include "attach.h"

/* The priority of the kernel's rule for the main table. */
#define SFIB_MAIN_RULE 32766

unsigned int sfib_forward4(void *priv, struct sk_buff *skb,
			   const struct nf_hook_state *state);
unsigned int sfib_forward6(void *priv, struct sk_buff *skb,
			   const struct nf_hook_state *state);

/* source4.c */
bool sfib_kernel_first4(struct sfib_net *sn, struct flowi4 *flow);
int sfib_check_source4(struct sfib_net *sn, struct sk_buff *skb,
		       struct in_device *in_dev, int oif);

/* dst.c */
struct dst_entry *sfib_new_dst4(struct sfib_hop *hop, const struct sk_buff *skb,
				struct net_device *dev);
struct dst_entry *sfib_new_dst6(struct sfib_hop *hop, struct net_device *dev);

/* Does this rule, the one that settled a lookup, come before our tables? */
static inline bool sfib_rule_is_first(const struct fib_rule *rule)
{
	return rule &&
	       (rule->pref < SFIB_MAIN_RULE || rule->table == RT_TABLE_LOCAL);
}

/* Is the packet about to meet the namespace's ordinary route lookup? */
static inline bool sfib_wants_route(const struct sk_buff *skb,
				    const struct net_device *dev)
{
#if IS_ENABLED(CONFIG_BRIDGE_NETFILTER)
	/* br_netfilter shows bridged frames to the hooks, too. */
	if (nf_bridge_info_exists(skb) && nf_bridge_info_get(skb)->in_prerouting)
		return false;
#endif
	return !skb_valid_dst(skb) && !netif_is_l3_slave(dev) &&
	       !netif_is_l3_master(dev) && !netif_has_l3_rx_handler(dev);
}

static inline __be64 sfib_tunnel_id(const struct sk_buff *skb)
{
	const struct ip_tunnel_info *info = skb_tunnel_info(skb);

	return info && !(info->mode & IP_TUNNEL_INFO_TX) ? info->key.tun_id : 0;
}

static inline void sfib_set_dst(struct sk_buff *skb, struct dst_entry *dst)
{
	skb_dst_drop(skb); /* a tunnel's metadata */
	skb_dst_set_noref(skb, dst);
}

#endif
