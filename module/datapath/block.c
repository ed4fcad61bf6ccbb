// SPDX-License-Identifier: GPL-2.0
/*
 * Block lists. Few packets are on one, so all that spares a packet is asked only
 * after a match.
 */

#include <linux/icmpv6.h>
#include <net/icmp.h>
#include <net/ndisc.h>
#include <net/route.h>

#include "block.h"
#include "caller.h"
#include "search.h"
#include "table/attach.h"
#include "table/own_match.h"

/* The first of each pair. */
#define DHCP_PORTS 67
#define DHCP6_PORTS 546
#define ND_HOP_LIMIT 255

/* A throw route is an exception, however short it is. */
static bool is_allowed(const struct sfib_fib *fib, enum sfib_family family,
		       struct trie_key addr)
{
	struct sfib_own_match match = { { addr, sfib_width(family) } };

	while (sfib_own_next(fib, &match))
		if (match.route->key.type == STRIDEFIB_ROUTE_TYPE_THROW)
			return true;
	return false;
}

/* Unspecified, link-local, or a broadcast or group that no router forwards. */
static bool has_link_scope(enum sfib_family family, struct trie_key addr)
{
	__be32 addr4 = htonl(addr.hi >> 32);

	if (!key_reach(addr))
		return true;
	if (family == SFIB_INET)
		return ipv4_is_lbcast(addr4) || ipv4_is_local_multicast(addr4);
	return addr.hi >> 54 == 0xfe80 >> 6 ||
	       (addr.hi >> 56 == 0xff &&
		(addr.hi >> 48 & 0xf) <= IPV6_ADDR_SCOPE_LINKLOCAL);
}

static bool is_spared(struct sfib_net *sn, const struct sfib_ends *ends,
		      struct trie_key addr, bool is_source)
{
	if (has_link_scope(ends->family, addr))
		return true;
	if (is_source && !(ends->dev->flags & IFF_LOOPBACK))
		return sfib_is_on_link(ends->dev, ends->family, addr);
	return sfib_is_connected(&sn->connected, sn->net, ends->family, addr) ||
	       (sfib_local_is_complete(&sn->local) &&
		sfib_maybe_local(&sn->local, sfib_local_set_of(ends->family),
				 addr));
}

static noinline const struct sfib_nexthop *judge(struct sfib_net *sn,
						 const struct sfib_ends *ends,
						 const struct sfib_fib *fib,
						 u32 index, bool is_source)
{
	const struct sfib_nexthop *route = sfib_nh_at(&fib->nexthops, index);
	struct trie_key addr = is_source ? ends->src : ends->dst;

	if (route->key.type == STRIDEFIB_ROUTE_TYPE_THROW ||
	    is_spared(sn, ends, addr, is_source))
		return NULL;
	/* A list whose entries are all alike has no exception. */
	return READ_ONCE(fib->nexthops.count) > 1 &&
			       is_allowed(fib, ends->family, addr) ?
		       NULL :
		       route;
}

static bool matches(struct sfib_net *sn, const struct sfib_ends *ends,
		    const struct sfib_attachment *attachment, bool is_source,
		    struct sfib_block *block)
{
	const struct sfib_routes *routes = rcu_dereference(attachment->table->own);
	const struct sfib_nexthop *route;
	u32 index;

	if (!(READ_ONCE(attachment->match) &
	      (is_source ? STRIDEFIB_MATCH_SOURCE : STRIDEFIB_MATCH_DESTINATION)))
		return false;
	index = sfib_match(routes, ends->family, is_source ? ends->src : ends->dst)
			.index;
	route = unlikely(index) ? judge(sn, ends, &routes->fib[ends->family],
					index, is_source) :
				  NULL;
	if (route)
		*block = (struct sfib_block){ attachment->table, route, is_source,
					      READ_ONCE(attachment->shadow) };
	return route;
}

/* Returns true if a list has the packet. One in shadow is given only if no other has it. */
bool sfib_find_block(struct sfib_net *sn, const struct sfib_ends *ends,
		     struct sfib_block *block)
{
	int vrf = sfib_is_in_vrf(ends->dev) ?
			  l3mdev_master_ifindex_rcu(ends->dev) :
			  0;
	struct sfib_table *list;

	block->list = NULL;
	list_for_each_entry_rcu(list, &sn->block_lists, in_force) {
		const struct sfib_attachment *attachment =
			sfib_attached_in(&list->blocking, ends->dev->ifindex, vrf);

		if (attachment &&
		    (matches(sn, ends, attachment, true, block) ||
		     matches(sn, ends, attachment, false, block)) &&
		    !block->shadow)
			break;
	}
	return block->list;
}

static struct sfib_ends ends_of(struct net_device *dev, enum sfib_family family,
				const void *header)
{
	const struct ipv6hdr *ip6 = header;
	const struct iphdr *ip4 = header;

	if (family == SFIB_INET6)
		return (struct sfib_ends){ dev, family, sfib_key6(&ip6->saddr),
					   sfib_key6(&ip6->daddr) };
	return (struct sfib_ends){ dev, family, key_from_u32(ntohl(ip4->saddr)),
				   key_from_u32(ntohl(ip4->daddr)) };
}

static bool is_among(__be16 port, u16 pair)
{
	return ntohs(port) == pair || ntohs(port) == pair + 1;
}

/* True if the packet may be neighbour discovery or DHCP. @len bytes of it can be read. */
static bool configures_link(enum sfib_family family, const u8 *header, u32 len)
{
	const struct ipv6hdr *ip6 = (const void *)header;
	const struct iphdr *ip4 = (const void *)header;
	u32 at = family == SFIB_INET ? ip4->ihl * 4 : sizeof(*ip6);
	const struct udphdr *udp = (const void *)(header + at);

	if (len < at + sizeof(*udp))
		return false;
	if (family == SFIB_INET)
		return ip4->protocol == IPPROTO_UDP &&
		       !(ip4->frag_off & htons(IP_OFFSET)) &&
		       is_among(udp->source, DHCP_PORTS) &&
		       is_among(udp->dest, DHCP_PORTS);
	if (ip6->nexthdr == IPPROTO_UDP)
		return is_among(udp->dest, DHCP6_PORTS);
	return ip6->nexthdr == IPPROTO_ICMPV6 && ip6->hop_limit == ND_HOP_LIMIT &&
	       header[at] >= NDISC_ROUTER_SOLICITATION &&
	       header[at] <= NDISC_REDIRECT;
}

/* Returns an XDP action for a frame that a list has, or else -1. */
noinline __flatten int sfib_block_frame(struct sfib_net *sn,
					struct net_device *dev, __be16 protocol,
					const u8 *header, u32 len)
{
	enum sfib_family family = protocol == htons(ETH_P_IP) ? SFIB_INET :
								SFIB_INET6;
	struct sfib_block block;
	struct sfib_ends ends;

	if (family == SFIB_INET ? len < sizeof(struct iphdr) :
				  protocol != htons(ETH_P_IPV6) ||
					  len < sizeof(struct ipv6hdr))
		return -1;
	ends = ends_of(dev, family, header);
	if (likely(!sfib_find_block(sn, &ends, &block)))
		return -1;
	if (block.shadow ||
	    block.route->key.type != STRIDEFIB_ROUTE_TYPE_BLACKHOLE ||
	    configures_link(family, header, len))
		return XDP_PASS;
	sfib_count(block.list->counters, SFIB_BLOCKED);
	return XDP_DROP;
}

/* Only what is for the router is spared, or those ports would lead through it. */
static bool configures_router(struct sk_buff *skb, const struct sfib_ends *ends)
{
	u8 buffer[sizeof(struct iphdr) + MAX_IPOPTLEN + sizeof(struct udphdr)] __aligned(
		4);
	u32 len = min_t(u32, skb->len - skb_network_offset(skb), sizeof(buffer));
	const u8 *header = skb_header_pointer(skb, skb_network_offset(skb), len,
					      buffer);
	struct net *net = dev_net(ends->dev);
	const struct in6_addr *dst6;

	if (!header || !configures_link(ends->family, header, len))
		return false;
	if (ends->family == SFIB_INET)
		return inet_addr_type_dev_table(net, ends->dev,
						ip_hdr(skb)->daddr) != RTN_UNICAST;
	dst6 = &ipv6_hdr(skb)->daddr;
	return ipv6_addr_is_multicast(dst6) ||
	       ipv6_chk_addr(net, dst6, ends->dev, false) ||
	       (ipv6_hdr(skb)->nexthdr == IPPROTO_ICMPV6 &&
		sfib_is_on_link(ends->dev, SFIB_INET6, ends->dst));
}

/* The errors that a route of the same type would cause. */
static void send_error(struct sk_buff *skb, const struct sfib_ends *ends,
		       bool prohibit)
{
	struct flowi4 back = {};
	struct rtable *rt;

	if (skb->pkt_type != PACKET_HOST)
		return;
	if (ends->family == SFIB_INET6) {
		icmpv6_send(skb, ICMPV6_DEST_UNREACH,
			    prohibit ? ICMPV6_ADM_PROHIBITED : ICMPV6_NOROUTE, 0);
		return;
	}
	/* IPv4 answers only a packet that has some route. */
	back.daddr = ip_hdr(skb)->saddr;
	back.flowi4_oif = l3mdev_master_ifindex_rcu(ends->dev);
	rt = ip_route_output_key(dev_net(ends->dev), &back);
	if (IS_ERR(rt))
		return;
	skb_dst_drop(skb);
	skb_dst_set(skb, &rt->dst);
	icmp_send(skb, ICMP_DEST_UNREACH,
		  prohibit ? ICMP_PKT_FILTERED : ICMP_HOST_UNREACH, 0);
}

static noinline unsigned int refuse(struct sk_buff *skb,
				    const struct sfib_ends *ends,
				    const struct sfib_block *block)
{
	u8 type = block->route->key.type;

	if (skb->dev->flags & IFF_LOOPBACK ||
	    skb->pkt_type == PACKET_LOOPBACK || configures_router(skb, ends))
		return NF_ACCEPT;
	sfib_count(block->list->counters,
		   block->shadow ? SFIB_COMPARED : SFIB_BLOCKED);
	if (block->shadow)
		return NF_ACCEPT;
	if (type != STRIDEFIB_ROUTE_TYPE_BLACKHOLE)
		send_error(skb, ends, type == STRIDEFIB_ROUTE_TYPE_PROHIBIT);
	return NF_DROP;
}

static unsigned int block_packet(struct sfib_net *sn, struct sk_buff *skb,
				 enum sfib_family family)
{
	struct sfib_ends ends = ends_of(sfib_arrival(skb, family), family,
					skb_network_header(skb));
	struct sfib_block block;

	/* It has been here on its way into the VRF, and NAT may have changed it since. */
	if (unlikely(ends.dev != skb->dev) && sfib_came_by_member(skb, ends.dev))
		return NF_ACCEPT;
	return sfib_find_block(sn, &ends, &block) ? refuse(skb, &ends, &block) :
						    NF_ACCEPT;
}

__flatten unsigned int sfib_block4(void *sn, struct sk_buff *skb,
				   const struct nf_hook_state *state)
{
	return block_packet(sn, skb, SFIB_INET);
}

__flatten unsigned int sfib_block6(void *sn, struct sk_buff *skb,
				   const struct nf_hook_state *state)
{
	return block_packet(sn, skb, SFIB_INET6);
}
