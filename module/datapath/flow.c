// SPDX-License-Identifier: GPL-2.0
/* Flows, as ip_route_input_slow() and ip6_route_input() fill them in. */

#include <net/dst_metadata.h>
#include <net/ip6_fib.h>
#include <net/ip_fib.h>

#include "flow.h"

static __be64 tunnel_id(const struct sk_buff *skb)
{
	const struct ip_tunnel_info *info = skb_tunnel_info(skb);

	return info && !(info->mode & IP_TUNNEL_INFO_TX) ? info->key.tun_id : 0;
}

/* What only rules look at. */
static noinline void add_details(struct sfib_flow *flow)
{
	struct net *net = flow->sn->net;
	struct flow_keys keys;

	sfib_flow_set_vrf(flow);
	flow->fl.flowi_mark = flow->skb->mark;
	flow->fl.flowi_tun_key.tun_id = tunnel_id(flow->skb);
	if (flow->family == SFIB_INET) {
		flow->fl.flowi_uid = sock_net_uid(net, NULL);
		fib4_rules_early_flow_dissect(net, flow->skb, &flow->fl.u.ip4,
					      &keys);
	} else {
		fib6_rules_early_flow_dissect(net, flow->skb, &flow->fl.u.ip6,
					      &keys);
	}
}

/* Completes a flow that has its table, and knows whether that is in shadow. */
void sfib_flow_of_packet(struct sfib_flow *flow, const struct sfib_packet *packet)
{
	enum sfib_family family = packet->family;
	struct net_device *dev = packet->dev;
	struct sk_buff *skb = packet->skb;

	sfib_assert_rcu();
	flow->sn = packet->sn;
	flow->dev = dev;
	flow->skb = skb;
	flow->frame = NULL;
	flow->family = family;
	flow->ignores_rules = false;
	flow->vrf_table = 0;
	flow->dst = sfib_destination(skb, family);
	if (family == SFIB_INET) {
		const struct iphdr *iph = ip_hdr(skb);

		flow->fl.u.ip4 = (struct flowi4){
			.daddr = iph->daddr,
			.saddr = iph->saddr,
			.flowi4_iif = dev->ifindex,
		};
		sfib_set_tos(&flow->fl.u.ip4, iph->tos);
	} else {
		const struct ipv6hdr *hdr = ipv6_hdr(skb);

		flow->fl.u.ip6 = (struct flowi6){
			.daddr = hdr->daddr,
			.saddr = hdr->saddr,
			.flowlabel = ip6_flowinfo(hdr),
			.flowi6_iif = skb->dev->ifindex,
			.flowi6_proto = hdr->nexthdr,
		};
	}
	if (sfib_has_rules(packet->sn, family) || skb->dev != dev)
		add_details(flow);
}

/* The reply to an IPv4 flow that leaves by @oif, or by 0 if it is for us. */
void sfib_flow_reverse(struct sfib_flow *back, const struct sfib_flow *flow,
		       int oif)
{
	const struct flowi4 *there = &flow->fl.u.ip4;
	struct in_device *in_dev = __in_dev_get_rcu(flow->dev);

	back->sn = flow->sn;
	back->dev = flow->dev;
	back->table = flow->table;
	back->skb = NULL;
	back->frame = NULL;
	back->family = SFIB_INET;
	back->ignores_rules = flow->ignores_rules;
	back->shadow = flow->shadow;
	back->vrf_table = flow->vrf_table;
	back->dst = key_from_u32(ntohl(there->saddr));
	back->fl.u.ip4 = (struct flowi4){
		.daddr = there->saddr,
		.saddr = there->daddr,
		.flowi4_iif = oif ?: LOOPBACK_IFINDEX,
		.flowi4_l3mdev = there->flowi4_l3mdev,
		.flowi4_uid = there->flowi4_uid,
		.flowi4_proto = there->flowi4_proto,
	};
	sfib_set_tos(&back->fl.u.ip4, sfib_tos(there));
	back->fl.u.ip4.fl4_sport = there->fl4_dport;
	back->fl.u.ip4.fl4_dport = there->fl4_sport;
	if (in_dev && IN_DEV_SRC_VMARK(in_dev))
		back->fl.flowi_mark = there->flowi4_mark;
	if (there->flowi4_l3mdev || !sfib_has_rules(flow->sn, SFIB_INET))
		return;
	/* A route may leak into a VRF. */
	l3mdev_update_flow(flow->sn->net, &back->fl);
	if (back->fl.flowi_l3mdev)
		back->vrf_table = l3mdev_fib_table_by_index(flow->sn->net,
							    back->fl.flowi_l3mdev);
}
