/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_DATAPATH_BLOCK_H
#define _STRIDEFIB_DATAPATH_BLOCK_H

#include <linux/netfilter.h>

#include "flow.h"

/* A packet's addresses. @dev is where it arrived, or the loopback if that is not known. */
struct sfib_ends {
	struct net_device *dev;
	enum sfib_family family;
	struct trie_key src, dst;
};

/* The list that has a packet's address, and the route that it has for it. */
struct sfib_block {
	const struct sfib_table *list;
	const struct sfib_nexthop *route;
	bool by_source, shadow;
};

bool sfib_find_block(struct sfib_net *sn, const struct sfib_ends *ends,
		     struct sfib_block *block);
int sfib_block_frame(struct sfib_net *sn, struct net_device *dev,
		     __be16 protocol, const u8 *header, u32 len);
unsigned int sfib_block4(void *sn, struct sk_buff *skb,
			 const struct nf_hook_state *state);
unsigned int sfib_block6(void *sn, struct sk_buff *skb,
			 const struct nf_hook_state *state);

static inline struct sfib_ends sfib_ends_of_flow(const struct sfib_flow *flow)
{
	return (struct sfib_ends){ flow->dev, flow->family,
				   flow->family == SFIB_INET ?
					   key_from_u32(
						   ntohl(flow->fl.u.ip4.saddr)) :
					   sfib_key6(&flow->fl.u.ip6.saddr),
				   flow->dst };
}

#endif
