/* SPDX-License-Identifier: GPL-2.0 */
/* The XDP forwarder. Functions that return a reason return 0 if XDP can go on. */
#ifndef _STRIDEFIB_XDP_H
#define _STRIDEFIB_XDP_H

#include <uapi/linux/stridefib_structs.h>

#include <net/xdp.h>

#include "nexthop/nexthop.h"
#include "offloads.h"

/* QinQ. */
#define SFIB_XDP_TAGS 2
/* As much of a packet as routing looks at: an IPv6 header, and ports or an ICMP id. */
#define SFIB_XDP_TRANSPORT 8
#define SFIB_XDP_HEADERS (sizeof(struct ipv6hdr) + SFIB_XDP_TRANSPORT)

/**
 * struct sfib_xdp_packet - what a frame carries
 * @sn: the namespace
 * @frame: the frame
 * @dev: the device on which IP would receive it
 * @protocol: its EtherType
 * @heeds_firewall: the program has not asked to bypass it
 * @is_checksummed: its port is known to give no other
 * @priority: what its skb's would be on arrival
 * @start: of its IP header
 * @len: what is left of the frame there, and later without what follows the packet
 * @paged: the bytes that follow those in further buffers
 */
struct sfib_xdp_packet {
	struct sfib_net *sn;
	const struct xdp_buff *frame;
	struct net_device *dev;
	__be16 protocol;
	bool heeds_firewall, is_checksummed;
	u32 priority;
	u8 *start;
	u32 len, paged;
};

/**
 * struct sfib_xdp_link - how a packet leaves
 * @port: the device that sends it
 * @header: its addresses
 * @tags: how many it gets
 * @tag: those, the innermost first
 */
struct sfib_xdp_link {
	struct net_device *port;
	struct sfib_link_header header;
	u32 tags;
	struct sfib_tag tag[SFIB_XDP_TAGS];
};

/* A @step is the program's, so it may be unaligned, and others may write it. */
int sfib_xdp_forward(const struct xdp_buff *frame,
		     struct stridefib_xdp_step *step);

static inline u32 sfib_xdp_header_len(u32 tags)
{
	return ETH_HLEN + tags * VLAN_HLEN;
}

#endif
