/* SPDX-License-Identifier: GPL-2.0 */
/* What a lookup knows of a packet. */
#ifndef _STRIDEFIB_FLOW_H
#define _STRIDEFIB_FLOW_H

#include <net/fib_rules.h>

#include "table/rule_summary.h"
#include "table/table.h"

/**
 * struct sfib_packet - what a hook knows before it has described a flow
 * @sn: the namespace
 * @skb: the packet
 * @dev: where it arrived; in a VRF, the member
 * @family: of the packet
 *
 * Only inlined functions get its address, so it stays in registers.
 */
struct sfib_packet {
	struct sfib_net *sn;
	struct sk_buff *skb;
	struct net_device *dev;
	enum sfib_family family;
};

/**
 * struct sfib_flow - a question to the routes
 * @sn: the namespace
 * @dev: where the packet arrived; in a VRF, the member
 * @table: the one that is attached there
 * @skb: the packet, or NULL if @fl is all that is known
 * @frame: if it has no @skb yet, but is to go where the stack would send it
 * @family: of the packet
 * @ignores_rules: as BPF_FIB_LOOKUP_DIRECT
 * @shadow: the answer is only to be compared
 * @vrf_table: that of the VRF in @fl, or 0
 * @dst: its destination
 * @fl: as the kernel would describe it to its rules
 */
struct sfib_flow {
	struct sfib_net *sn;
	struct net_device *dev;
	const struct sfib_table *table;
	struct sk_buff *skb;
	const struct xdp_buff *frame;
	enum sfib_family family;
	bool ignores_rules, shadow;
	u32 vrf_table;
	struct trie_key dst;
	struct flowi fl;
};

void sfib_flow_of_packet(struct sfib_flow *flow, const struct sfib_packet *packet);
void sfib_flow_reverse(struct sfib_flow *back, const struct sfib_flow *flow,
		       int oif);

static inline struct trie_key sfib_address_key(enum sfib_family family,
					       const void *address)
{
	return family == SFIB_INET ? key_from_u32(be32_to_cpup(address)) :
				     sfib_key6(address);
}

static inline const void *sfib_daddr(enum sfib_family family, const void *header)
{
	return header + (family == SFIB_INET ? offsetof(struct iphdr, daddr) :
					       offsetof(struct ipv6hdr, daddr));
}

static inline struct trie_key sfib_destination(const struct sk_buff *skb,
					       enum sfib_family family)
{
	return sfib_address_key(family,
				sfib_daddr(family, skb_network_header(skb)));
}

/* The kernel settles the others before it consults any table. */
static inline bool sfib_is_ordinary4(__be32 addr, struct in_device *in_dev)
{
	if (unlikely(ipv4_is_loopback(addr)))
		return IN_DEV_ROUTE_LOCALNET(in_dev);
	return !ipv4_is_zeronet(addr) && !ipv4_is_multicast(addr) &&
	       !ipv4_is_lbcast(addr);
}

/* Multicast, link-local, :: and ::1 are never ours. */
static inline bool sfib_is_ordinary6(struct trie_key addr)
{
	u8 first = addr.hi >> 56;

	if (likely(first && first < 0xfe))
		return true;
	return first != 0xff && addr.hi >> 54 != 0xfe80 >> 6 &&
	       (addr.hi || addr.lo > 1);
}

static inline bool sfib_is_router6(const struct net *net)
{
	return READ_ONCE(net->ipv6.devconf_all->forwarding);
}

static inline bool sfib_is_in_vrf(const struct net_device *dev)
{
	return netif_is_l3_slave(dev) || netif_is_l3_master(dev);
}

/* Gives the flow the VRF that its device is in, if any. */
static inline void sfib_flow_set_vrf(struct sfib_flow *flow)
{
	if (likely(!sfib_is_in_vrf(flow->dev)))
		return;
	flow->fl.flowi_l3mdev = l3mdev_master_ifindex_rcu(flow->dev);
	flow->vrf_table = l3mdev_fib_table_rcu(flow->dev);
}

static inline bool sfib_flow_heeds_rules(const struct sfib_flow *flow)
{
	return sfib_has_rules(flow->sn, flow->family) && !flow->ignores_rules;
}

static inline enum sfib_local_set sfib_local_set_of(enum sfib_family family)
{
	return family == SFIB_INET ? SFIB_LOCAL4 : SFIB_LOCAL6;
}

static inline bool sfib_flow_maybe_local(const struct sfib_flow *flow)
{
	return sfib_maybe_local(&flow->sn->local,
				sfib_local_set_of(flow->family), flow->dst);
}

#endif
