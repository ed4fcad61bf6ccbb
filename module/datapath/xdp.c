// SPDX-License-Identifier: GPL-2.0
/*
 * The XDP forwarder, which rewrites a frame as the stack would forward it. Whatever
 * is not plain goes to the stack untouched, and is counted under a reason.
 */

#include <linux/filter.h>
#include <linux/icmpv6.h>
#include <linux/if_arp.h>
#include <net/icmp.h>

#include "block.h"
#include "bpf_flow.h"
#include "table/attach.h"
#include "firewall.h"
#include "link_header.h"
#include "trace.h"
#include "xdp.h"
#include "xdp_links.h"

/* Rules and hashes look deeper into other protocols, and into ICMP errors. */
static enum stridefib_xdp_reason check_transport(enum sfib_family family,
						 u8 protocol, const u8 *header)
{
	if (likely(protocol == IPPROTO_TCP || protocol == IPPROTO_UDP))
		return 0;
	if (family == SFIB_INET ?
		    protocol == IPPROTO_ICMP &&
			    (*header == ICMP_ECHO || *header == ICMP_ECHOREPLY) :
		    protocol == IPPROTO_ICMPV6 && (*header == ICMPV6_ECHO_REQUEST ||
						   *header == ICMPV6_ECHO_REPLY))
		return 0;
	return STRIDEFIB_XDP_REASON_PROTOCOL;
}

/* The stack drops a packet that is cut off, and trims what follows one. */
static bool trim(struct sfib_xdp_packet *packet, u32 header_len, u32 len)
{
	if (unlikely(packet->paged))
		return len == packet->len + packet->paged;
	if (unlikely(len < header_len + SFIB_XDP_TRANSPORT || len > packet->len))
		return false;
	packet->len = len;
	return true;
}

static enum stridefib_xdp_reason check_header4(struct sfib_xdp_packet *packet)
{
	const struct iphdr *iph = (const struct iphdr *)packet->start;

	if (unlikely(packet->len < sizeof(*iph) || iph->version != 4 ||
		     iph->ihl != sizeof(*iph) / 4 || ip_is_fragment(iph) ||
		     ip_fast_csum(iph, sizeof(*iph) / 4) ||
		     !trim(packet, sizeof(*iph), ntohs(iph->tot_len))))
		return STRIDEFIB_XDP_REASON_HEADER;
	if (unlikely(iph->ttl <= 1))
		return STRIDEFIB_XDP_REASON_TTL;
	return check_transport(SFIB_INET, iph->protocol, (const u8 *)(iph + 1));
}

static enum stridefib_xdp_reason check_header6(struct sfib_xdp_packet *packet)
{
	const struct ipv6hdr *hdr = (const struct ipv6hdr *)packet->start;

	if (unlikely(packet->len < sizeof(*hdr) || hdr->version != 6 ||
		     !trim(packet, sizeof(*hdr),
			   sizeof(*hdr) + ntohs(hdr->payload_len))))
		return STRIDEFIB_XDP_REASON_HEADER;
	if (unlikely(hdr->hop_limit <= 1))
		return STRIDEFIB_XDP_REASON_TTL;
	return check_transport(SFIB_INET6, hdr->nexthdr, (const u8 *)(hdr + 1));
}

/* For a packet whose header has been checked. Returns false if it is not for a table. */
static bool describe(struct sfib_flow *flow, const struct sfib_xdp_packet *packet,
		     enum sfib_family family)
{
	const struct ipv6hdr *hdr = (const struct ipv6hdr *)packet->start;
	const struct iphdr *iph = (const struct iphdr *)packet->start;
	struct bpf_fib_lookup params = { sfib_af(family) };
	const u8 *ports;

	if (family == SFIB_INET) {
		params.l4_protocol = iph->protocol;
		params.tos = iph->tos;
		params.ipv4_src = iph->saddr;
		params.ipv4_dst = iph->daddr;
		ports = (const u8 *)(iph + 1);
	} else {
		params.l4_protocol = hdr->nexthdr;
		params.flowinfo = ip6_flowinfo(hdr);
		memcpy(params.ipv6_src, &hdr->saddr, sizeof(hdr->saddr));
		memcpy(params.ipv6_dst, &hdr->daddr, sizeof(hdr->daddr));
		ports = (const u8 *)(hdr + 1);
	}
	if (params.l4_protocol == IPPROTO_TCP ||
	    params.l4_protocol == IPPROTO_UDP) {
		memcpy(&params.sport, ports, sizeof(params.sport));
		memcpy(&params.dport, ports + 2, sizeof(params.dport));
	}
	flow->dev = packet->dev;
	return !sfib_bpf_describe(flow, &params, 0, family);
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

/* The header for a neighbour of which @adjacency keeps none. */
static bool make_header(const struct sfib_xdp_packet *packet,
			enum sfib_family family, const struct sfib_result *res,
			struct sfib_adjacency *adjacency,
			struct sfib_link_header *header)
{
	struct sfib_neighbour_wanted wanted = { res->dev };

	wanted.family = sfib_result_gateway(res, &wanted.address);
	if (!wanted.family) {
		wanted.family = sfib_af(family);
		wanted.address = sfib_daddr(family, packet->start);
	}
	return sfib_make_link_header(packet->sn, adjacency, &wanted, header);
}

static bool exceeds_mtu(const struct sfib_xdp_packet *packet,
			enum sfib_family family, const struct sfib_result *res)
{
	return unlikely(packet->len + packet->paged >
			sfib_result_mtu(family, res));
}

/* XDP drops a frame that has no room in front of its link header. */
static bool can_redirect(const struct sfib_xdp_packet *packet,
			 struct net_device *port, u32 header_len)
{
	const struct xdp_buff *frame = packet->frame;

	return likely(sfib_can_redirect(frame->rxq->dev, port) &&
		      (!packet->paged || sfib_can_redirect_frags(port)) &&
		      packet->start - (u8 *)frame->data_hard_start >=
			      sizeof(struct xdp_frame) + header_len);
}

/* It also drops one that exceeds the MTU by two tags. */
static enum stridefib_xdp_reason check_port(const struct sfib_xdp_packet *packet,
					    const struct sfib_xdp_link *link)
{
	u32 header_len = sfib_xdp_header_len(link->tags);

	if (unlikely(!can_redirect(packet, link->port, header_len)))
		return STRIDEFIB_XDP_REASON_OUT_DEVICE;
	return !link->header.is_port && xdp_ok_fwd_dev(link->port,
						       header_len + packet->len +
							       packet->paged) ?
		       STRIDEFIB_XDP_REASON_MTU :
		       0;
}

/* All but the link header, which begins at @start. */
static void rewrite(const struct sfib_xdp_packet *packet, const u8 *start,
		    u32 shortest_frame, const struct net_device *port,
		    struct stridefib_xdp_step *step)
{
	u8 *end = packet->start + packet->len, *old_end = packet->frame->data_end;

	put_unaligned((s32)(start - (u8 *)packet->frame->data), &step->head);
	put_unaligned(port->ifindex, &step->ifindex);
	if (packet->protocol == htons(ETH_P_IP))
		ip_decrease_ttl((struct iphdr *)packet->start);
	else
		((struct ipv6hdr *)packet->start)->hop_limit--;
	for (; unlikely(end < start + shortest_frame); end++)
		if (end < old_end)
			*end = 0;
	put_unaligned((s32)(end - old_end), &step->tail);
}

/* For a packet that has a path. */
static enum stridefib_xdp_reason check_packet(const struct sfib_xdp_packet *packet,
					      enum sfib_family family)
{
	if (likely(packet->heeds_firewall) &&
	    unlikely(sfib_filters_forwarding(packet->sn, family)))
		return STRIDEFIB_XDP_REASON_FIREWALL;
	if (!packet->is_checksummed &&
	    !sfib_frame_is_checksummed(packet->frame, packet->protocol,
				       packet->start))
		return STRIDEFIB_XDP_REASON_CHECKSUM;
	return 0;
}

/* DNAT or a mark may save even a packet that is addressed to a blackhole. */
static bool is_filtered_early(const struct sfib_xdp_packet *packet,
			      enum sfib_family family)
{
	return likely(packet->heeds_firewall) &&
	       sfib_ip_hook(packet->sn, family, NF_INET_PRE_ROUTING);
}

/* Whatever this returns, @res may have to be disowned. */
static enum stridefib_xdp_reason route_by_flow(const struct sfib_xdp_packet *packet,
					       enum sfib_family family,
					       struct sfib_result *res)
{
	struct sfib_flow flow __sfib_unzeroed;
	enum stridefib_reason left;

	flow.sn = packet->sn;
	flow.frame = packet->frame;
	if (!describe(&flow, packet, family))
		return STRIDEFIB_XDP_REASON_LOOKUP;
	flow.table = table_for(&flow, packet->frame->rxq->dev);
	if (!flow.table)
		return STRIDEFIB_XDP_REASON_NO_TABLE;
	if (is_filtered_early(packet, family))
		return STRIDEFIB_XDP_REASON_FIREWALL;
	left = sfib_lookup(&flow, SFIB_UNMATCHED, res);
	trace_stridefib_lookup(res->table, &flow, res, left);
	if (left == SFIB_REASON_HASH)
		return STRIDEFIB_XDP_REASON_HASH;
	if (!left && res->verdict == STRIDEFIB_VERDICT_DROP)
		return 0;
	if (left || res->verdict != STRIDEFIB_VERDICT_FORWARD)
		return STRIDEFIB_XDP_REASON_LOOKUP;
	return check_packet(packet, family) ?: sfib_bpf_stack_needed(&flow, res);
}

/* Gives a clear @res a path. Returns false if only route_by_flow() can tell. */
static bool route_by_address(const struct sfib_xdp_packet *packet,
			     enum sfib_family family, struct sfib_result *res)
{
	const void *daddr = sfib_daddr(family, packet->start);
	struct sfib_match match;

	res->table = sfib_plain_table(packet->sn, packet->dev);
	return likely(sfib_lookup_by_address(packet->sn, family,
					     sfib_address_key(family, daddr),
					     &match, res) &&
		      res->dev != packet->dev &&
		      (family == SFIB_INET || res->nh || sfib_has_ipv6(res->dev)));
}

/* True if route_by_flow() would find no obstacle on the path. */
static bool is_plain(const struct sfib_xdp_packet *packet, enum sfib_family family)
{
	return likely(!is_filtered_early(packet, family) &&
		      !check_packet(packet, family) &&
		      sfib_header_is_plain(packet->sn, packet->dev, family,
					   packet->start));
}

static noinline int count_passed(struct sfib_net *sn, struct net_device *port,
				 enum stridefib_xdp_reason reason)
{
	const struct sfib_attachment *attachment = attachment_of_port(sn, port);

	BUILD_BUG_ON((int)STRIDEFIB_XDP_REASON_MAX >= SFIB_FATES);
	if (attachment)
		sfib_count(attachment->table->xdp_passed, reason);
	return XDP_PASS;
}

static int pass(const struct sfib_xdp_packet *packet,
		enum stridefib_xdp_reason reason)
{
	return count_passed(packet->sn, packet->frame->rxq->dev, reason);
}

/* For a packet that has a path, through whatever devices that leads. */
static enum stridefib_xdp_reason transmit(const struct sfib_xdp_packet *packet,
					  enum sfib_family family,
					  const struct sfib_result *res,
					  struct stridefib_xdp_step *step)
{
	struct sfib_adjacency *adjacency = sfib_result_adjacency(res);
	struct sfib_xdp_link link = {};
	enum stridefib_xdp_reason reason;

	if (unlikely(res->dev->type != ARPHRD_ETHER ||
		     netif_is_l3_master(res->dev)))
		return STRIDEFIB_XDP_REASON_OUT_DEVICE;
	if (exceeds_mtu(packet, family, res))
		return STRIDEFIB_XDP_REASON_MTU;
	if (sfib_keeps_link_header(packet->sn, adjacency))
		link.header = adjacency->link;
	else if (!make_header(packet, family, res, adjacency, &link.header))
		return STRIDEFIB_XDP_REASON_NEIGHBOUR;
	reason = sfib_xdp_depart(res->dev, packet, &link) ?:
			 check_port(packet, &link);
	if (unlikely(reason))
		return reason;
	sfib_xdp_put_header(packet->start, packet->protocol, &link, link.tags);
	rewrite(packet, packet->start - sfib_xdp_header_len(link.tags),
		link.header.shortest_frame, link.port, step);
	sfib_count_forwarded(res, adjacency, true, packet->len + packet->paged);
	return 0;
}

static enum stridefib_xdp_reason check_header(struct sfib_xdp_packet *packet,
					      enum sfib_family family)
{
	return family == SFIB_INET ? check_header4(packet) :
				     check_header6(packet);
}

static int forward_packet(struct sfib_xdp_packet *packet, enum sfib_family family,
			  bool needs_flow, struct stridefib_xdp_step *step)
{
	enum stridefib_xdp_reason reason = check_header(packet, family);
	struct sfib_result res = {};

	if (!reason && (needs_flow || !route_by_address(packet, family, &res) ||
			!is_plain(packet, family)))
		reason = route_by_flow(packet, family, &res);
	if (!reason && unlikely(res.verdict == STRIDEFIB_VERDICT_DROP)) {
		sfib_count(res.table->counters, SFIB_DROPPED);
		return XDP_DROP;
	}
	reason = reason ?: transmit(packet, family, &res, step);
	if (likely(!reason))
		return XDP_REDIRECT;
	sfib_result_uncount(&res);
	return pass(packet, reason);
}

static struct sfib_xdp_packet packet_in(const struct xdp_buff *frame)
{
	struct net_device *port = frame->rxq->dev;

	return (struct sfib_xdp_packet){ sfib_net_rcu(dev_net(port)), frame,
					 port };
}

/* Out of line, so that the usual frame stays in registers. */
static noinline __flatten int forward_any_frame(const struct xdp_buff *frame,
						struct stridefib_xdp_step *step,
						bool needs_flow)
{
	struct sfib_xdp_packet packet = packet_in(frame);
	enum stridefib_xdp_reason reason = sfib_xdp_arrive(&packet, step);
	int action;

	if (unlikely(reason))
		return pass(&packet, reason);
	if (unlikely(sfib_has_block_lists(packet.sn))) {
		action = sfib_block_frame(packet.sn, packet.dev, packet.protocol,
					  packet.start, packet.len);
		if (action >= 0)
			return action == XDP_PASS ?
				       pass(&packet, STRIDEFIB_XDP_REASON_LOOKUP) :
				       action;
	}
	if (packet.protocol == htons(ETH_P_IP))
		return forward_packet(&packet, SFIB_INET, needs_flow, step);
	if (packet.protocol == htons(ETH_P_IPV6))
		return forward_packet(&packet, SFIB_INET6, needs_flow, step);
	return pass(&packet, STRIDEFIB_XDP_REASON_PROTOCOL);
}

/* transmit(), if the path's link header is kept and it leads straight to a port. */
static bool transmit_to_port(const struct sfib_xdp_packet *packet,
			     enum sfib_family family,
			     const struct sfib_result *res,
			     struct stridefib_xdp_step *step)
{
	const struct sfib_adjacency *adjacency = sfib_last_adjacency(res);
	u8 *start = packet->start - ETH_HLEN;

	if (unlikely(!sfib_keeps_link_header(packet->sn, adjacency) ||
		     !adjacency->link.is_port || exceeds_mtu(packet, family, res) ||
		     !is_plain(packet, family) ||
		     sfib_xdp_check_sender(res->dev, packet) ||
		     !can_redirect(packet, res->dev, ETH_HLEN)))
		return false;
	rewrite(packet, start, adjacency->link.shortest_frame, res->dev, step);
	memcpy(start, adjacency->link.addresses, 2 * ETH_ALEN);
	sfib_count_forwarded(res, adjacency, true, packet->len);
	return true;
}

static int forward_from_port(struct sfib_xdp_packet *packet,
			     enum sfib_family family,
			     struct stridefib_xdp_step *step)
{
	struct sfib_result res = {};

	if (unlikely(check_header(packet, family) ||
		     !route_by_address(packet, family, &res)))
		return forward_any_frame(packet->frame, step, true);
	if (unlikely(!transmit_to_port(packet, family, &res, step)))
		return forward_any_frame(packet->frame, step, false);
	return XDP_REDIRECT;
}

/* Returns an XDP action. */
int sfib_xdp_forward(const struct xdp_buff *frame, struct stridefib_xdp_step *step)
{
	struct sfib_xdp_packet packet = packet_in(frame);

	if (likely(sfib_xdp_arrive_at_port(&packet, step) &&
		   !sfib_has_block_lists(packet.sn))) {
		if (packet.protocol == htons(ETH_P_IP))
			return forward_from_port(&packet, SFIB_INET, step);
		if (packet.protocol == htons(ETH_P_IPV6))
			return forward_from_port(&packet, SFIB_INET6, step);
	}
	return forward_any_frame(frame, step, false);
}
