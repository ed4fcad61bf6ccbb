/* SPDX-License-Identifier: GPL-2.0 */
/* What the stack would find in a frame's skb, and XDP does not find in its bytes. */
#ifndef _STRIDEFIB_OFFLOADS_H
#define _STRIDEFIB_OFFLOADS_H

#include <net/xdp.h>

#include "table/net.h"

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

#endif
