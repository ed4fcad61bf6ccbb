// SPDX-License-Identifier: GPL-2.0
/*
 * The XDP forwarder, which rewrites a frame as the stack would forward it. Whatever
 * is not plain goes to the stack untouched, and is counted under a reason.
 */

#include <linux/filter.h>
#include <linux/icmpv6.h>
#include <linux/if_arp.h>
#include <net/icmp.h>
#include <net/route.h>

#include "block.h"
#include "bpf_flow.h"
#include "table/attach.h"
#include "firewall.h"
#include "trace.h"
#include "xdp.h"

/* Rules and hashes look deeper into other protocols, and into ICMP errors. */
static enum stridefib_xdp_reason read_transport(struct bpf_fib_lookup *params,
						const u8 *header)
{
	u8 protocol = params->l4_protocol, type = *header;

	if (protocol == IPPROTO_TCP || protocol == IPPROTO_UDP) {
		memcpy(&params->sport, header, sizeof(params->sport));
		memcpy(&params->dport, header + 2, sizeof(params->dport));
		return 0;
	}
	if (params->family == AF_INET ?
		    protocol == IPPROTO_ICMP &&
			    (type == ICMP_ECHO || type == ICMP_ECHOREPLY) :
		    protocol == IPPROTO_ICMPV6 && (type == ICMPV6_ECHO_REQUEST ||
						   type == ICMPV6_ECHO_REPLY))
		return 0;
	return STRIDEFIB_XDP_REASON_PROTOCOL;
}

/* The stack drops a packet that is cut off, and trims what follows one. */
static bool trim(struct sfib_xdp_packet *packet, u32 header_len, u32 len)
{
	if (len < header_len + SFIB_XDP_TRANSPORT || len > packet->len)
		return false;
	packet->len = len;
	return true;
}

static enum stridefib_xdp_reason read4(struct sfib_xdp_packet *packet,
				       struct bpf_fib_lookup *params)
{
	const struct iphdr *iph = (const struct iphdr *)packet->start;

	if (packet->len < sizeof(*iph) || iph->version != 4 ||
	    iph->ihl != sizeof(*iph) / 4 || ip_is_fragment(iph) ||
	    ip_fast_csum(iph, sizeof(*iph) / 4) ||
	    !trim(packet, sizeof(*iph), ntohs(iph->tot_len)))
		return STRIDEFIB_XDP_REASON_HEADER;
	if (iph->ttl <= 1)
		return STRIDEFIB_XDP_REASON_TTL;
	if (READ_ONCE(dev_net(packet->dev)->ipv4.sysctl_ip_fwd_update_priority))
		packet->priority = rt_tos2priority(iph->tos);
	params->family = AF_INET;
	params->l4_protocol = iph->protocol;
	params->tos = iph->tos;
	params->ipv4_src = iph->saddr;
	params->ipv4_dst = iph->daddr;
	return read_transport(params, (const u8 *)(iph + 1));
}

static enum stridefib_xdp_reason read6(struct sfib_xdp_packet *packet,
				       struct bpf_fib_lookup *params)
{
	const struct ipv6hdr *hdr = (const struct ipv6hdr *)packet->start;

	if (packet->len < sizeof(*hdr) || hdr->version != 6 ||
	    !trim(packet, sizeof(*hdr), sizeof(*hdr) + ntohs(hdr->payload_len)))
		return STRIDEFIB_XDP_REASON_HEADER;
	if (hdr->hop_limit <= 1)
		return STRIDEFIB_XDP_REASON_TTL;
	params->family = AF_INET6;
	params->l4_protocol = hdr->nexthdr;
	params->flowinfo = ip6_flowinfo(hdr);
	memcpy(params->ipv6_src, &hdr->saddr, sizeof(hdr->saddr));
	memcpy(params->ipv6_dst, &hdr->daddr, sizeof(hdr->daddr));
	return read_transport(params, (const u8 *)(hdr + 1));
}

static enum stridefib_xdp_reason describe(struct sfib_flow *flow,
					  struct sfib_xdp_packet *packet,
					  enum sfib_family family)
{
	struct bpf_fib_lookup params = {};
	enum stridefib_xdp_reason reason;

	reason = family == SFIB_INET ? read4(packet, &params) :
				       read6(packet, &params);
	if (reason)
		return reason;
	flow->dev = packet->dev;
	if (sfib_bpf_describe(flow, &params, 0, family))
		return STRIDEFIB_XDP_REASON_LOOKUP;
	return 0;
}

/*
 * The attachment of the device that has the forwarder, which is the port or its bond;
 * or NULL.
 */
static const struct sfib_attachment *attachment_of_port(struct sfib_net *sn,
							struct net_device *port)
{
	struct net_device *master = netdev_master_upper_dev_get_rcu(port);

	return sfib_attached_in(&sn->routing, port->ifindex,
				master ? master->ifindex : 0);
}

/* The table that the stack would use, or else the port's, for the routes that it follows. */
static const struct sfib_table *table_for(const struct sfib_flow *flow,
					  struct net_device *port)
{
	const struct sfib_attachment *attachment =
		sfib_attached_in(&flow->sn->routing, flow->dev->ifindex,
				 flow->fl.flowi_l3mdev);

	if (!attachment) {
		attachment = attachment_of_port(flow->sn, port);
		if (attachment && !rcu_access_pointer(attachment->table->followed))
			return NULL;
	}
	return attachment && !READ_ONCE(attachment->shadow) ? attachment->table :
							      NULL;
}

static enum stridefib_xdp_reason find_link(const struct sfib_flow *flow,
					   const struct sfib_result *res,
					   const struct sfib_xdp_packet *packet,
					   struct sfib_xdp_link *link)
{
	const void *neighbour;
	u8 family = sfib_result_gateway(res, &neighbour);

	if (!family && flow->family == SFIB_INET) {
		family = AF_INET;
		neighbour = &flow->fl.u.ip4.daddr;
	} else if (!family) {
		family = AF_INET6;
		neighbour = &flow->fl.u.ip6.daddr;
	}
	if (res->dev->type != ARPHRD_ETHER || netif_is_l3_master(res->dev))
		return STRIDEFIB_XDP_REASON_OUT_DEVICE;
	if (packet->len > sfib_result_mtu(flow->family, res))
		return STRIDEFIB_XDP_REASON_MTU;
	if (!sfib_bpf_link_address(res->dev, family, neighbour, true,
				   link->eth.h_dest))
		return STRIDEFIB_XDP_REASON_NEIGHBOUR;
	memcpy(link->eth.h_source, res->dev->dev_addr, ETH_ALEN);
	link->eth.h_proto = packet->protocol;
	link->tags = 0;
	return sfib_xdp_depart(res->dev, packet, link);
}

/* XDP drops a frame for which there is no room, or that exceeds the MTU by two tags. */
static enum stridefib_xdp_reason check_port(const struct xdp_buff *frame,
					    const struct sfib_xdp_packet *packet,
					    const struct sfib_xdp_link *link)
{
	u32 header_len = sfib_xdp_header_len(link->tags);

	if (!sfib_can_redirect(frame->rxq->dev, link->port) ||
	    packet->start - (u8 *)frame->data_hard_start <
		    sizeof(struct xdp_frame) + header_len)
		return STRIDEFIB_XDP_REASON_OUT_DEVICE;
	return xdp_ok_fwd_dev(link->port, header_len + packet->len) ?
		       STRIDEFIB_XDP_REASON_MTU :
		       0;
}

/* Some drivers pad a short frame only if it comes from the stack. A veth never does. */
static u32 shortest_frame(const struct net_device *port)
{
	return port->netdev_ops->ndo_get_peer_dev ? 0 : ETH_ZLEN;
}

static void rewrite(const struct xdp_buff *frame,
		    const struct sfib_xdp_packet *packet,
		    const struct sfib_xdp_link *link,
		    struct stridefib_xdp_step *step)
{
	u8 *start = packet->start - sfib_xdp_header_len(link->tags);
	u8 *padding = packet->start + packet->len, *old_end = frame->data_end;
	u8 *end = max(padding, start + shortest_frame(link->port));

	if (packet->protocol == htons(ETH_P_IP))
		ip_decrease_ttl((struct iphdr *)packet->start);
	else
		((struct ipv6hdr *)packet->start)->hop_limit--;
	sfib_xdp_put_header(packet->start, link, link->tags);
	if (end > padding)
		memset(padding, 0, min(end, old_end) - padding);
	step->ifindex = link->port->ifindex;
	step->head = start - (u8 *)frame->data;
	step->tail = end - old_end;
}

/* For a packet that has a path. */
static enum stridefib_xdp_reason check_packet(const struct sfib_flow *flow,
					      const struct sfib_xdp_packet *packet)
{
	if (packet->heeds_firewall &&
	    sfib_filters_forwarding(flow->sn, flow->family))
		return STRIDEFIB_XDP_REASON_FIREWALL;
	if (!sfib_frame_is_checksummed(flow->frame, packet->protocol,
				       packet->start))
		return STRIDEFIB_XDP_REASON_CHECKSUM;
	return 0;
}

/* Leaves a result in @res, unless it returns a reason. */
static enum stridefib_xdp_reason route(struct sfib_flow *flow,
				       const struct sfib_xdp_packet *packet,
				       struct sfib_result *res,
				       struct sfib_xdp_link *link)
{
	enum stridefib_xdp_reason reason = STRIDEFIB_XDP_REASON_LOOKUP;
	enum stridefib_reason left;

	flow->table = table_for(flow, flow->frame->rxq->dev);
	if (!flow->table)
		return STRIDEFIB_XDP_REASON_NO_TABLE;
	/* DNAT or a mark may save even a packet that is addressed to a blackhole. */
	if (packet->heeds_firewall &&
	    sfib_ip_hook(flow->sn, flow->family, NF_INET_PRE_ROUTING))
		return STRIDEFIB_XDP_REASON_FIREWALL;
	left = sfib_lookup(flow, SFIB_UNMATCHED, res);
	trace_stridefib_lookup(res->table, flow, res, left);
	if (!left && res->verdict == STRIDEFIB_VERDICT_DROP)
		return 0;
	if (!left && res->verdict == STRIDEFIB_VERDICT_FORWARD)
		reason = check_packet(flow, packet)		    ?:
				 sfib_bpf_stack_needed(flow, res)   ?:
				 find_link(flow, res, packet, link) ?:
				 check_port(flow->frame, packet, link);
	else if (left == SFIB_REASON_HASH)
		reason = STRIDEFIB_XDP_REASON_HASH;
	if (reason)
		sfib_result_disown(res);
	return reason;
}

static noinline int pass(struct sfib_net *sn, struct net_device *port,
			 enum stridefib_xdp_reason reason)
{
	const struct sfib_attachment *attachment = attachment_of_port(sn, port);

	BUILD_BUG_ON((int)STRIDEFIB_XDP_REASON_MAX >= SFIB_FATES);
	if (attachment)
		sfib_count(attachment->table->xdp_passed, reason);
	return XDP_PASS;
}

static int forward_packet(struct sfib_net *sn, const struct xdp_buff *frame,
			  struct sfib_xdp_packet *packet,
			  struct stridefib_xdp_step *step, enum sfib_family family)
{
	enum stridefib_xdp_reason reason;
	struct sfib_xdp_link link;
	struct sfib_result res __sfib_unzeroed;
	struct sfib_flow flow __sfib_unzeroed;

	flow.sn = sn;
	flow.frame = frame;
	reason = describe(&flow, packet, family) ?:
			 route(&flow, packet, &res, &link);
	if (unlikely(reason))
		return pass(sn, frame->rxq->dev, reason);
	if (unlikely(res.verdict == STRIDEFIB_VERDICT_DROP)) {
		sfib_count(res.table->counters, SFIB_DROPPED);
		return XDP_DROP;
	}
	rewrite(frame, packet, &link, step);
	sfib_count_forwarded(&res, true, packet->len);
	return XDP_REDIRECT;
}

/* Returns an XDP action. */
int sfib_xdp_forward(const struct xdp_buff *frame, struct stridefib_xdp_step *step)
{
	struct net_device *port = frame->rxq->dev;
	struct sfib_net *sn = sfib_net_rcu(dev_net(port));
	enum stridefib_xdp_reason reason;
	struct sfib_xdp_packet packet;
	int action;

	sfib_assert_rcu();
	if (port->type != ARPHRD_ETHER ||
	    xdp_buff_has_frags((struct xdp_buff *)frame))
		return pass(sn, port, STRIDEFIB_XDP_REASON_IN_DEVICE);
	reason = sfib_xdp_arrive(sn, frame, step, &packet);
	if (unlikely(reason))
		return pass(sn, port, reason);
	if (unlikely(sfib_has_block_lists(sn))) {
		action = sfib_block_frame(sn, packet.dev, packet.protocol,
					  packet.start, packet.len);
		if (action >= 0)
			return action == XDP_PASS ?
				       pass(sn, port, STRIDEFIB_XDP_REASON_LOOKUP) :
				       action;
	}
	if (packet.protocol == htons(ETH_P_IP))
		return forward_packet(sn, frame, &packet, step, SFIB_INET);
	if (packet.protocol == htons(ETH_P_IPV6))
		return forward_packet(sn, frame, &packet, step, SFIB_INET6);
	return pass(sn, port, STRIDEFIB_XDP_REASON_PROTOCOL);
}
