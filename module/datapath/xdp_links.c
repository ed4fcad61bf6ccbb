// SPDX-License-Identifier: GPL-2.0
/*
 * The VLANs and bonds between a port and the device that IP uses, passed as the
 * stack passes them. They are read where they are, so a failover or a new VLAN
 * leaves nothing to catch up on.
 */

#include <linux/etherdevice.h>
#include <linux/if_arp.h>
#include <net/bonding.h>
#include <net/route.h>

#include "firewall.h"
#include "xdp_links.h"

/* A port, a bond and two VLANs. */
#define MAX_DEVICES (2 + SFIB_XDP_TAGS)

static bool is_plain_bond(struct net_device *dev)
{
	const struct bonding *bond = netdev_priv(dev);

	return BOND_MODE(bond) == BOND_MODE_ACTIVEBACKUP ||
	       BOND_MODE(bond) == BOND_MODE_XOR ||
	       BOND_MODE(bond) == BOND_MODE_8023AD ||
	       BOND_MODE(bond) == BOND_MODE_ROUNDROBIN;
}

/* For a device with an rx_handler, which gives its frames to another. */
static enum stridefib_xdp_reason enter_bond(struct net_device **dev)
{
	struct net_device *port = *dev,
			  *master = netdev_master_upper_dev_get_rcu(port);
	struct slave *slave;

	if (!netif_is_bond_slave(port) || !master || !netif_is_bond_master(master))
		return STRIDEFIB_XDP_REASON_IN_DEVICE;
	slave = bond_slave_get_rcu(port);
	if (!slave || bond_is_slave_inactive(slave) || !is_plain_bond(master))
		return STRIDEFIB_XDP_REASON_BOND;
	*dev = master;
	return 0;
}

static bool take_tag(struct sfib_xdp_packet *packet, struct sfib_tag *tag)
{
	const struct vlan_hdr *header = (const struct vlan_hdr *)packet->start;

	if (packet->len < VLAN_HLEN)
		return false;
	*tag = (struct sfib_tag){ packet->protocol, header->h_vlan_TCI };
	packet->protocol = header->h_vlan_encapsulated_proto;
	packet->start += VLAN_HLEN;
	packet->len -= VLAN_HLEN;
	return true;
}

static bool is_plain_vlan(const struct net_device *vlan,
			  const struct net_device *parent)
{
	return READ_ONCE(vlan->flags) & IFF_UP && sfib_vlan_moves_tags(vlan) &&
	       net_eq(dev_net(vlan), dev_net(parent));
}

static bool is_for(const struct ethhdr *eth, const struct net_device *dev)
{
	return ether_addr_equal_unaligned(eth->h_dest, dev->dev_addr);
}

/* On the port, a generic XDP program is the one that runs us. */
static bool is_filtered(const struct net_device *dev, bool is_port)
{
	return sfib_filters_ingress(dev) ||
	       (!is_port && rcu_access_pointer(dev->xdp_prog));
}

/* As __netif_receive_skb_core(): a device's own VLANs come before its master. */
static enum stridefib_xdp_reason climb(const struct ethhdr *eth,
				       struct sfib_tag tag,
				       struct sfib_xdp_packet *packet)
{
	bool is_for_us = is_for(eth, packet->dev);
	enum stridefib_xdp_reason reason = 0;
	struct net_device *vlan;
	int devices;

	for (devices = 0; !reason && devices < MAX_DEVICES; devices++) {
		if (packet->heeds_firewall && is_filtered(packet->dev, !devices))
			return STRIDEFIB_XDP_REASON_FIREWALL;
		if (!tag.proto && eth_type_vlan(packet->protocol) &&
		    !take_tag(packet, &tag))
			return STRIDEFIB_XDP_REASON_HEADER;
		vlan = tag.proto ? sfib_vlan_on(packet->dev, tag.proto,
						ntohs(tag.tci) & VLAN_VID_MASK) :
				   NULL;
		if (vlan && is_plain_vlan(vlan, packet->dev)) {
			packet->dev = vlan;
			packet->priority = sfib_vlan_priority(vlan,
							      ntohs(tag.tci));
			is_for_us |= is_for(eth, vlan);
			tag.proto = 0;
		} else if (!vlan && rcu_access_pointer(packet->dev->rx_handler)) {
			reason = enter_bond(&packet->dev);
		} else if (tag.proto) {
			return STRIDEFIB_XDP_REASON_VLAN;
		} else {
			return is_for_us ? 0 : STRIDEFIB_XDP_REASON_LINK_ADDRESS;
		}
	}
	return reason ?: STRIDEFIB_XDP_REASON_IN_DEVICE;
}

/* Reads the Ethernet header. Returns false if the frame has fewer than @least bytes. */
static bool begin(struct sfib_xdp_packet *packet, u32 flags, u32 least)
{
	const struct xdp_buff *frame = packet->frame;
	const struct ethhdr *eth = frame->data;
	u32 linear = frame->data_end - frame->data;

	if (unlikely(linear < least))
		return false;
	packet->protocol = eth->h_proto;
	packet->heeds_firewall = !(flags & STRIDEFIB_XDP_BYPASS_FIREWALL);
	packet->start = frame->data + ETH_HLEN;
	packet->len = linear - ETH_HLEN;
	return true;
}

/*
 * sfib_xdp_arrive() for the usual frame, which is in one buffer, and is for the port
 * itself unless its EtherType is a VLAN's. Returns false for any other.
 */
bool sfib_xdp_arrive_at_port(struct sfib_xdp_packet *packet,
			     const struct stridefib_xdp_step *step)
{
	u32 flags = get_unaligned(&step->flags);
	bool tag_is_known = flags & STRIDEFIB_XDP_TAG_KNOWN;

	packet->is_checksummed = true;
	return likely(sfib_port_hides_nothing(packet->sn, packet->dev,
					      tag_is_known) &&
		      !(tag_is_known && get_unaligned(&step->vlan_proto)) &&
		      !xdp_buff_has_frags((struct xdp_buff *)packet->frame) &&
		      !rcu_access_pointer(packet->dev->rx_handler) &&
		      begin(packet, flags, ETH_HLEN) &&
		      (likely(!is_filtered(packet->dev, true)) ||
		       !packet->heeds_firewall) &&
		      is_for(packet->frame->data, packet->dev));
}

/* Completes @packet, which has its namespace, frame and port, and is otherwise clear. */
enum stridefib_xdp_reason sfib_xdp_arrive(struct sfib_xdp_packet *packet,
					  const struct stridefib_xdp_step *step)
{
	const struct xdp_buff *frame = packet->frame;
	u32 flags = get_unaligned(&step->flags);
	struct sfib_tag stripped;

	sfib_assert_rcu();
	if (unlikely(packet->dev->type != ARPHRD_ETHER))
		return STRIDEFIB_XDP_REASON_IN_DEVICE;
	packet->paged = xdp_get_buff_len((struct xdp_buff *)frame) -
			(frame->data_end - frame->data);
	/* Of several buffers, the first must have all the headers. */
	if (!begin(packet, flags,
		   packet->paged ?
			   sfib_xdp_header_len(MAX_DEVICES) + SFIB_XDP_HEADERS :
			   ETH_HLEN))
		return STRIDEFIB_XDP_REASON_HEADER;
	packet->is_checksummed = sfib_port_hides_nothing(packet->sn,
							 packet->dev, true);
	if (flags & STRIDEFIB_XDP_TAG_KNOWN)
		stripped = (struct sfib_tag){ get_unaligned(&step->vlan_proto),
					      htons(get_unaligned(
						      &step->vlan_tci)) };
	else if (!sfib_frame_tag(packet->sn, frame, &stripped))
		return STRIDEFIB_XDP_REASON_STRIPPED_TAG;
	if (stripped.proto && !eth_type_vlan(stripped.proto))
		return STRIDEFIB_XDP_REASON_VLAN;
	return climb(frame->data, stripped, packet);
}

/* Writes an Ethernet header that ends at @end, with the innermost @tags of @link. */
void sfib_xdp_put_header(u8 *end, __be16 protocol,
			 const struct sfib_xdp_link *link, u32 tags)
{
	u32 i;

	end -= sizeof(protocol);
	memcpy(end, &protocol, sizeof(protocol));
	for (i = 0; i < tags; i++) {
		end -= VLAN_HLEN;
		memcpy(end, &link->tag[i], VLAN_HLEN);
	}
	memcpy(end - 2 * ETH_ALEN, link->header.addresses, 2 * ETH_ALEN);
}

/* True if the stack would choose the bond's port by more than the frame's bytes. */
static bool needs_skb(struct bonding *bond, u32 tags_seen)
{
	struct list_head *iter;
	struct slave *slave;

	if (bond_should_override_tx_queue(bond)) {
		bond_for_each_slave_rcu(bond, slave, iter)
			if (READ_ONCE(slave->queue_id))
				return true;
		return false;
	}
	switch (READ_ONCE(bond->params.xmit_policy)) {
	case BOND_XMIT_POLICY_LAYER2:
	case BOND_XMIT_POLICY_LAYER23:
	case BOND_XMIT_POLICY_LAYER34:
		return false;
	case BOND_XMIT_POLICY_ENCAP23:
		return tags_seen || sfib_has_flow_dissector(dev_net(bond->dev));
	default:
		return true;
	}
}

/*
 * The bond is asked about the frame as it would see it in an skb, which keeps its
 * outermost tag aside. Given the frame that leaves, it would hash only the Ethernet
 * header of one that is tagged.
 */
static struct net_device *select_port(struct net_device *dev,
				      const struct sfib_xdp_packet *packet,
				      const struct sfib_xdp_link *link)
{
	u8 bytes[NET_IP_ALIGN + ETH_HLEN + SFIB_XDP_TAGS * VLAN_HLEN +
		 SFIB_XDP_HEADERS] __aligned(4);
	u32 len = min_t(u32, packet->len, SFIB_XDP_HEADERS), tags = link->tags;
	u8 *start = bytes + sizeof(bytes) - SFIB_XDP_HEADERS;
	struct xdp_buff seen = {};

	if (tags &&
	    vlan_hw_offload_capable(dev->features, link->tag[tags - 1].proto))
		tags--;
	if (!is_plain_bond(dev) || needs_skb(netdev_priv(dev), tags))
		return NULL;
	sfib_xdp_put_header(start, packet->protocol, link, tags);
	memcpy(start, packet->start, len);
	seen.data = start - sfib_xdp_header_len(tags);
	seen.data_end = start + len;
	return dev->netdev_ops->ndo_xdp_get_xmit_slave(dev, &seen);
}

static u32 departing_priority(const struct sfib_xdp_packet *packet)
{
	if (packet->protocol == htons(ETH_P_IP) &&
	    READ_ONCE(packet->sn->net->ipv4.sysctl_ip_fwd_update_priority))
		return rt_tos2priority(((const struct iphdr *)packet->start)->tos);
	return packet->priority;
}

/* For each device by which a packet leaves. */
enum stridefib_xdp_reason sfib_xdp_check_sender(const struct net_device *dev,
						const struct sfib_xdp_packet *packet)
{
	if (unlikely(!netif_running(dev) || !netif_carrier_ok(dev)))
		return STRIDEFIB_XDP_REASON_OUT_DEVICE;
	return likely(packet->heeds_firewall) ? sfib_check_egress(dev) : 0;
}

/* Completes @link, which has its header, for a packet that is routed to @dev. */
enum stridefib_xdp_reason sfib_xdp_depart(struct net_device *dev,
					  const struct sfib_xdp_packet *packet,
					  struct sfib_xdp_link *link)
{
	enum stridefib_xdp_reason reason;
	struct net_device *parent;
	int devices;
	__be16 proto;
	u16 id;

	sfib_assert_rcu();
	for (devices = 0; devices < MAX_DEVICES; devices++) {
		reason = sfib_xdp_check_sender(dev, packet);
		if (unlikely(reason))
			return reason;
		if (netif_is_bond_master(dev)) {
			dev = select_port(dev, packet, link);
			if (!dev)
				return STRIDEFIB_XDP_REASON_BOND;
			continue;
		}
		parent = sfib_vlan_parent(dev, &proto, &id);
		if (!parent) {
			link->port = dev;
			link->header.shortest_frame = sfib_shortest_frame(dev);
			return 0;
		}
		if (link->tags == SFIB_XDP_TAGS || !is_plain_vlan(dev, parent))
			break;
		link->tag[link->tags++] = (struct sfib_tag){
			proto,
			htons(id |
			      vlan_dev_get_egress_qos_mask(dev, departing_priority(
									packet)))
		};
		dev = parent;
	}
	return STRIDEFIB_XDP_REASON_OUT_DEVICE;
}
