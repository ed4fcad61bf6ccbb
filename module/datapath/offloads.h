/* SPDX-License-Identifier: GPL-2.0 */
/* What the stack would find in a frame's skb, and XDP does not find in its bytes. */
#ifndef _STRIDEFIB_OFFLOADS_H
#define _STRIDEFIB_OFFLOADS_H

#include <net/xdp.h>

#include "table/net.h"

/*
 * A namespace's word for a port is its address, if it is an Ethernet device whose frames
 * have complete checksums. Of ports that share a word, the last to have an event has it.
 */
#define SFIB_PORT_HIDES_TAGS 1UL

struct sfib_tag {
	__be16 proto, tci;
};

netdev_features_t sfib_hidden_tags(const struct sfib_net *sn,
				   struct net_device *port);
bool sfib_frame_tag(const struct sfib_net *sn, const struct xdp_buff *frame,
		    struct sfib_tag *tag);
bool sfib_frame_is_checksummed(const struct xdp_buff *frame, __be16 protocol,
			       const u8 *packet);
int sfib_frame_l4_hash(const struct xdp_buff *frame, u32 *hash);
u32 sfib_frame_mark(const struct xdp_buff *frame);
void sfib_ports_note_device(struct net_device *dev);

/* True only if frames of @port hide nothing, except the tags if @tag_is_known. */
static inline bool sfib_port_hides_nothing(const struct sfib_net *sn,
					   const struct net_device *port,
					   bool tag_is_known)
{
	unsigned long word = READ_ONCE(
		sn->ports[(u32)port->ifindex % SFIB_PORT_SLOTS]);

	if (tag_is_known)
		return (word & ~SFIB_PORT_HIDES_TAGS) == (unsigned long)port;
	/* No event tells that a port lets in the frames of all VLANs. */
	return likely(word == (unsigned long)port &&
		      !(READ_ONCE(port->flags) & IFF_PROMISC));
}

/* Some drivers pad a short frame only if it comes from the stack. A veth never does. */
static inline u32 sfib_shortest_frame(const struct net_device *port)
{
	return port->netdev_ops->ndo_get_peer_dev ? 0 : ETH_ZLEN;
}

#endif
