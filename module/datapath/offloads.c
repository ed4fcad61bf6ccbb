// SPDX-License-Identifier: GPL-2.0
/*
 * A device may hand the stack more than a frame's bytes: a VLAN tag that it has
 * stripped, a checksum that is yet to be computed, a flow hash. XDP sees none of
 * that, so it has to learn that there is none, or what it is.
 */

#include <linux/if_arp.h>
#include <net/ip6_checksum.h>

#include "kernel/compat.h"
#include "offloads.h"

static struct net_device *peer_of(struct net_device *port)
{
	const struct net_device_ops *ops = port->netdev_ops;

	return ops->ndo_get_peer_dev ? ops->ndo_get_peer_dev(port) : NULL;
}

/* Of @kinds, those for which the hardware drops the frames of unknown VLANs. */
static netdev_features_t filtered_tags(const struct net_device *port,
				       netdev_features_t kinds)
{
	if (READ_ONCE(port->flags) & IFF_PROMISC)
		return 0;
	if (!(port->features & NETIF_F_HW_VLAN_CTAG_FILTER))
		kinds &= ~NETIF_F_HW_VLAN_CTAG_RX;
	if (!(port->features & NETIF_F_HW_VLAN_STAG_FILTER))
		kinds &= ~NETIF_F_HW_VLAN_STAG_RX;
	return kinds;
}

/* A veth strips nothing, but is given each tag as its peer has it. */
static netdev_features_t stripped_tags(struct net_device *port)
{
	const struct net_device *peer = peer_of(port);
	netdev_features_t kinds = 0;

	if (!peer)
		return port->features & SFIB_STRIPS_TAGS;
	if (peer->features & NETIF_F_HW_VLAN_CTAG_TX)
		kinds |= NETIF_F_HW_VLAN_CTAG_RX;
	if (peer->features & NETIF_F_HW_VLAN_STAG_TX)
		kinds |= NETIF_F_HW_VLAN_STAG_RX;
	return kinds;
}

/* The features by which a tagged frame of @port may look untagged to XDP, or 0. */
netdev_features_t sfib_hidden_tags(const struct sfib_net *sn,
				   struct net_device *port)
{
	netdev_features_t kinds = stripped_tags(port), unfiltered;
	struct net_device *bond;

	sfib_assert_rcu();
	if (!kinds)
		return 0;
	unfiltered = kinds & ~filtered_tags(port, kinds);
	kinds &= sfib_vlan_kinds(sn);
	if (unfiltered || !kinds)
		return unfiltered;
	bond = netif_is_bond_slave(port) ? netdev_master_upper_dev_get_rcu(port) :
					   NULL;
	return sfib_vlan_kind_on(port, kinds) ?:
		       bond		      ? sfib_vlan_kind_on(bond, kinds) :
						0;
}

/* Gives @tag the one that was stripped, if any was. Returns false if that is unknown. */
bool sfib_frame_tag(const struct sfib_net *sn, const struct xdp_buff *frame,
		    struct sfib_tag *tag)
{
	const struct sk_buff *skb;

	*tag = (struct sfib_tag){};
	if (!sfib_hidden_tags(sn, frame->rxq->dev))
		return true;
	skb = sfib_veth_skb(frame);
	if (skb && skb_vlan_tag_present(skb))
		*tag = (struct sfib_tag){ skb->vlan_proto,
					  htons(skb_vlan_tag_get(skb)) };
	return skb;
}

/* Over a wire a checksum is complete. From a guest or a container it need not be. */
static bool may_get_partial_checksums(struct net_device *port)
{
	const struct net_device *peer;

	if (port->dev.parent)
		return sfib_is_under_xen();
	peer = peer_of(port);
	return !peer || peer->features & NETIF_F_CSUM_MASK;
}

static bool checksum_verifies4(const struct iphdr *iph, u32 room)
{
	__wsum sum;
	u32 len;

	if (room < sizeof(*iph))
		return false;
	len = ntohs(READ_ONCE(iph->tot_len));
	if (len < sizeof(*iph) || len > room)
		return false;
	len -= sizeof(*iph);
	sum = csum_partial(iph + 1, len, 0);
	if (iph->protocol == IPPROTO_ICMP)
		return !csum_fold(sum);
	return !csum_tcpudp_magic(iph->saddr, iph->daddr, len, iph->protocol, sum);
}

static bool checksum_verifies6(const struct ipv6hdr *hdr, u32 room)
{
	u32 len;

	if (room < sizeof(*hdr))
		return false;
	len = ntohs(READ_ONCE(hdr->payload_len));
	return sizeof(*hdr) + len <= room &&
	       !csum_ipv6_magic(&hdr->saddr, &hdr->daddr, len, hdr->nexthdr,
				csum_partial(hdr + 1, len, 0));
}

/*
 * A look at the checksum's field would not do: in a UDP tunnel the partial one is
 * the inner packet's. But the outer one does not verify until that is complete.
 */
static noinline bool has_complete_checksum(const struct xdp_buff *frame,
					   __be16 protocol, const u8 *packet)
{
	const struct sk_buff *skb = sfib_veth_skb(frame);
	u32 room = (u8 *)frame->data_end - packet;

	if (skb)
		return skb->ip_summed != CHECKSUM_PARTIAL;
	if (protocol == htons(ETH_P_IP))
		return checksum_verifies4((const struct iphdr *)packet, room);
	return protocol == htons(ETH_P_IPV6) &&
	       checksum_verifies6((const struct ipv6hdr *)packet, room);
}

/* False if the sender may have left the checksum of @packet, or GSO, to a device. */
bool sfib_frame_is_checksummed(const struct xdp_buff *frame, __be16 protocol,
			       const u8 *packet)
{
	return !may_get_partial_checksums(frame->rxq->dev) ||
	       has_complete_checksum(frame, protocol, packet);
}

/**
 * sfib_frame_l4_hash() - the hash that a frame's skb would bring to the route lookup
 * @frame: the frame
 * @hash: gets it
 *
 * Return: 0; -ENODATA if it would bring none; or -EAGAIN if only the stack can tell.
 */
int sfib_frame_l4_hash(const struct xdp_buff *frame, u32 *hash)
{
	const struct sk_buff *skb = sfib_veth_skb(frame);
	const struct net_device *port = frame->rxq->dev;

	if (skb && skb->l4_hash) {
		*hash = skb->hash;
		return 0;
	}
	/* Behind a veth, or generic XDP, there is an skb already. */
	if (!skb && (port->netdev_ops->ndo_get_peer_dev ||
		     rcu_access_pointer(port->xdp_prog)))
		return -EAGAIN;
	return port->features & NETIF_F_RXHASH || sfib_has_rps(port) ? -EAGAIN :
								       -ENODATA;
}

/* A packet keeps its mark across a veth whose ends are in one namespace. */
u32 sfib_frame_mark(const struct xdp_buff *frame)
{
	const struct sk_buff *skb = sfib_veth_skb(frame);

	return skb ? skb->mark : 0;
}

static void note_port(struct net_device *port)
{
	struct sfib_net *sn = sfib_net(dev_net(port));
	unsigned long *word = &sn->ports[port->ifindex % SFIB_PORT_SLOTS];

	if (port->type == ARPHRD_ETHER && port->netdev_ops->ndo_bpf &&
	    netif_running(port) && !may_get_partial_checksums(port))
		WRITE_ONCE(*word,
			   (unsigned long)port | (sfib_hidden_tags(sn, port) ?
							  SFIB_PORT_HIDES_TAGS :
							  0));
	else if ((*word & ~SFIB_PORT_HIDES_TAGS) == (unsigned long)port)
		WRITE_ONCE(*word, 0);
}

/* After any event of @dev. A veth's offloads are those of its peer. */
void sfib_ports_note_device(struct net_device *dev)
{
	struct net_device *peer;

	rcu_read_lock();
	note_port(dev);
	peer = peer_of(dev);
	if (peer)
		note_port(peer);
	rcu_read_unlock();
}
