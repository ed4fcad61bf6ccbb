/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_DATAPATH_CALLER_H
#define _STRIDEFIB_DATAPATH_CALLER_H

#include <linux/netfilter.h>

#include "flow.h"

bool sfib_caller_is_plain(const struct sfib_packet *packet,
			  const struct nf_hook_state *state);
bool sfib_came_by_member(const struct sk_buff *skb, struct net_device *dev);

/* The device on which a packet arrived. The hooks see one in a VRF again, as the VRF's. */
static inline struct net_device *sfib_arrival(const struct sk_buff *skb,
					      enum sfib_family family)
{
	if (likely(!netif_is_l3_master(skb->dev)))
		return skb->dev;
	return dev_get_by_index_rcu(dev_net(skb->dev),
				    family == SFIB_INET ? IPCB(skb)->iif : IP6CB(skb)->iif) ?:
		       skb->dev;
}

#endif
