// SPDX-License-Identifier: GPL-2.0
/*
 * The flow hash for multipath (ECMP) selection. The kernel does not export its own,
 * so this one is made of the same fields under each fib_multipath_hash_policy.
 */

#include <linux/icmpv6.h>
#include <linux/jhash.h>
#include <net/icmp.h>

#include "hash.h"
#include "offloads.h"

#define FIELD(name) FIB_MULTIPATH_HASH_FIELD_##name
#define LAYER3 \
	(FIELD(SRC_IP) | FIELD(DST_IP) | FIELD(FLOWLABEL) | FIELD(IP_PROTO))
#define LAYER4                                                               \
	(FIELD(SRC_IP) | FIELD(DST_IP) | FIELD(IP_PROTO) | FIELD(SRC_PORT) | \
	 FIELD(DST_PORT))
/* The inner fields are the outer ones, shifted. */
#define INNER_SHIFT ilog2(FIELD(INNER_SRC_IP))

enum policy {
	POLICY_LAYER3,
	POLICY_LAYER4,
	POLICY_INNER,
	POLICY_CUSTOM,
};

static u16 address_type(enum sfib_family family)
{
	return family == SFIB_INET ? FLOW_DISSECTOR_KEY_IPV4_ADDRS :
				     FLOW_DISSECTOR_KEY_IPV6_ADDRS;
}

static u32 hash_fields(const struct net *net, const struct flow_keys *all,
		       u16 type, u32 fields)
{
	struct flow_keys keys;

	memset(&keys, 0, sizeof(keys));
	if (type == FLOW_DISSECTOR_KEY_IPV4_ADDRS) {
		keys.control.addr_type = type;
		if (fields & FIELD(SRC_IP))
			keys.addrs.v4addrs.src = all->addrs.v4addrs.src;
		if (fields & FIELD(DST_IP))
			keys.addrs.v4addrs.dst = all->addrs.v4addrs.dst;
	} else if (type == FLOW_DISSECTOR_KEY_IPV6_ADDRS) {
		keys.control.addr_type = type;
		if (fields & FIELD(SRC_IP))
			keys.addrs.v6addrs.src = all->addrs.v6addrs.src;
		if (fields & FIELD(DST_IP))
			keys.addrs.v6addrs.dst = all->addrs.v6addrs.dst;
		if (fields & FIELD(FLOWLABEL))
			keys.tags.flow_label = all->tags.flow_label;
	}
	if (fields & FIELD(IP_PROTO))
		keys.basic.ip_proto = all->basic.ip_proto;
	if (fields & FIELD(SRC_PORT))
		keys.ports.src = all->ports.src;
	if (fields & FIELD(DST_PORT))
		keys.ports.dst = all->ports.dst;
	return sfib_hash_keys(net, &keys);
}

/* For IPv4 that is the addresses alone. */
static u32 hash_layer3(const struct net *net, const struct flow_keys *keys,
		       u16 type)
{
	return hash_fields(net, keys, type,
			   type == FLOW_DISSECTOR_KEY_IPV4_ADDRS ?
				   LAYER3 & ~FIELD(IP_PROTO) :
				   LAYER3);
}

/* An ICMP error takes the path of the flow that it quotes. */
static void read_header4(const struct sk_buff *skb, struct flow_keys *keys)
{
	const struct iphdr *iph = ip_hdr(skb);
	struct {
		struct icmphdr icmp;
		struct iphdr quoted;
	} copy, *error = NULL;

	if (iph->protocol == IPPROTO_ICMP && !(iph->frag_off & htons(IP_OFFSET)))
		error = skb_header_pointer(skb, iph->ihl * 4, sizeof(copy), &copy);
	if (error && icmp_is_err(error->icmp.type))
		iph = &error->quoted;
	keys->addrs.v4addrs.src = iph->saddr;
	keys->addrs.v4addrs.dst = iph->daddr;
}

/* With rules on ports, ICMPv6 is hashed by the keys that were dissected for those. */
static bool reuses_rule_keys(const struct sfib_flow *flow)
{
	return flow->family == SFIB_INET6 &&
	       flow->fl.flowi_proto == IPPROTO_ICMPV6 &&
	       flow->sn->net->ipv6.fib6_rules_require_fldissect;
}

static void read_header6(const struct sfib_flow *flow, struct flow_keys *keys)
{
	const struct sk_buff *skb = flow->skb;
	const struct ipv6hdr *hdr = ipv6_hdr(skb);
	struct {
		struct icmp6hdr icmp;
		struct ipv6hdr quoted;
	} copy, *error = NULL;

	if (hdr->nexthdr == IPPROTO_ICMPV6)
		error = skb_header_pointer(skb, skb_transport_offset(skb),
					   sizeof(copy), &copy);
	if (error && icmpv6_is_err(error->icmp.icmp6_type)) {
		hdr = &error->quoted;
	} else if (reuses_rule_keys(flow)) {
		skb_flow_dissect_flow_keys(skb, keys,
					   FLOW_DISSECTOR_F_STOP_AT_ENCAP);
		return;
	}
	keys->addrs.v6addrs.src = hdr->saddr;
	keys->addrs.v6addrs.dst = hdr->daddr;
	keys->tags.flow_label = (__force u32)ip6_flowlabel(hdr);
	keys->basic.ip_proto = hdr->nexthdr;
}

static u32 hash_custom(const struct net *net, const struct sk_buff *skb,
		       enum sfib_family family)
{
	u32 fields = sfib_hash_fields(net, family == SFIB_INET);
	u32 outer = 0, inner = 0;
	bool encapsulates = true;
	struct flow_keys keys;

	if (fields & FIELD(OUTER_MASK)) {
		skb_flow_dissect_flow_keys(skb, &keys,
					   FLOW_DISSECTOR_F_STOP_AT_ENCAP);
		outer = hash_fields(net, &keys, address_type(family), fields);
		encapsulates = keys.control.flags & FLOW_DIS_ENCAPSULATION;
	}
	if (encapsulates && fields & FIELD(INNER_MASK)) {
		skb_flow_dissect_flow_keys(skb, &keys, 0);
		if (keys.control.flags & FLOW_DIS_ENCAPSULATION)
			inner = hash_fields(net, &keys, keys.control.addr_type,
					    fields >> INNER_SHIFT);
	}
	return jhash_2words(outer, inner, 0);
}

static u32 hash_packet(const struct sfib_flow *flow)
{
	const struct sk_buff *skb = flow->skb;
	const struct net *net = flow->sn->net;
	enum sfib_family family = flow->family;
	struct flow_keys keys;

	switch (sfib_hash_policy(net, family == SFIB_INET)) {
	case POLICY_LAYER4:
		if (skb->l4_hash)
			return skb_get_hash_raw(skb);
		skb_flow_dissect_flow_keys(skb, &keys,
					   FLOW_DISSECTOR_F_STOP_AT_ENCAP);
		return hash_fields(net, &keys, address_type(family), LAYER4);
	case POLICY_CUSTOM:
		return hash_custom(net, skb, family);
	case POLICY_INNER:
		skb_flow_dissect_flow_keys(skb, &keys,
					   reuses_rule_keys(flow) ?
						   FLOW_DISSECTOR_F_STOP_AT_ENCAP :
						   0);
		if (keys.control.addr_type == address_type(SFIB_INET) ||
		    keys.control.addr_type == address_type(SFIB_INET6))
			return hash_layer3(net, &keys, keys.control.addr_type);
	}
	if (family == SFIB_INET)
		read_header4(skb, &keys);
	else
		read_header6(flow, &keys);
	return hash_layer3(net, &keys, address_type(family));
}

static void read_flow(const struct sfib_flow *flow, struct flow_keys *keys)
{
	const struct flowi4 *ip4 = &flow->fl.u.ip4;
	const struct flowi6 *ip6 = &flow->fl.u.ip6;

	keys->basic.ip_proto = flow->fl.flowi_proto;
	if (flow->family == SFIB_INET) {
		keys->addrs.v4addrs.src = ip4->saddr;
		keys->addrs.v4addrs.dst = ip4->daddr;
		keys->ports.src = ip4->fl4_sport;
		keys->ports.dst = ip4->fl4_dport;
	} else {
		keys->addrs.v6addrs.src = ip6->saddr;
		keys->addrs.v6addrs.dst = ip6->daddr;
		keys->tags.flow_label = (__force u32)flowi6_get_flowlabel(ip6);
		keys->ports.src = ip6->fl6_sport;
		keys->ports.dst = ip6->fl6_dport;
	}
}

static u32 hash_by_policy(const struct sfib_flow *flow, enum policy policy,
			  const struct flow_keys *keys)
{
	const struct net *net = flow->sn->net;
	u16 type = address_type(flow->family);
	u32 fields;

	switch (policy) {
	case POLICY_LAYER4:
		return hash_fields(net, keys, type, LAYER4);
	case POLICY_CUSTOM:
		fields = sfib_hash_fields(net, flow->family == SFIB_INET) &
			 FIELD(OUTER_MASK);
		return fields ? hash_fields(net, keys, type, fields) : 0;
	default:
		return hash_layer3(net, keys, type);
	}
}

/* True if the flow dissector would find the flow's own fields, and no inner header. */
static bool dissects_plainly(const struct sfib_flow *flow)
{
	u8 protocol = flow->fl.flowi_proto;

	return !sfib_has_flow_dissector(flow->sn->net) &&
	       (protocol == IPPROTO_TCP || protocol == IPPROTO_UDP ||
		protocol == IPPROTO_ICMP || protocol == IPPROTO_ICMPV6);
}

/* What hash_packet() would make of the frame's skb. */
static int hash_frame(const struct sfib_flow *flow, enum policy policy,
		      struct flow_keys *keys)
{
	u32 hash;
	int err;

	if (policy == POLICY_LAYER4) {
		err = sfib_frame_l4_hash(flow->frame, &hash);
		if (err != -ENODATA)
			return err ?: hash >> 1;
	}
	if (policy != POLICY_LAYER3 || reuses_rule_keys(flow)) {
		if (!dissects_plainly(flow))
			return -EAGAIN;
		/* The dissector alone gives the label in host byte order. */
		if (flow->family == SFIB_INET6)
			keys->tags.flow_label = ntohl(
				flowi6_get_flowlabel(&flow->fl.u.ip6));
	}
	hash = hash_by_policy(flow, policy, keys);
	return (policy == POLICY_CUSTOM ? jhash_2words(hash, 0, 0) : hash) >> 1;
}

/*
 * As when the kernel forwards the flow's packet or frame or, if it has neither, as in
 * bpf_fib_lookup(). Returns -EAGAIN for a frame whose hash only the stack can tell.
 */
int sfib_hash_flow(const struct sfib_flow *flow)
{
	struct flow_keys keys;
	enum policy policy;

	if (flow->skb)
		return hash_packet(flow) >> 1;
	policy = sfib_hash_policy(flow->sn->net, flow->family == SFIB_INET);
	read_flow(flow, &keys);
	return flow->frame ? hash_frame(flow, policy, &keys) :
			     hash_by_policy(flow, policy, &keys) >> 1;
}
