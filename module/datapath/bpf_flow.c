// SPDX-License-Identifier: GPL-2.0

#include <net/ip.h>
#include <net/xfrm.h>

#include "bpf_flow.h"
#include "early_demux.h"
#include "offloads.h"
#include "source.h"

/* As bpf_fib_lookup() sees it. */
bool sfib_bpf_forwards(const struct net_device *dev, enum sfib_family family)
{
	const struct inet6_dev *in6_dev;
	struct in_device *in_dev;

	sfib_assert_rcu();
	if (family == SFIB_INET) {
		in_dev = __in_dev_get_rcu(dev);
		return in_dev && IN_DEV_FORWARD(in_dev);
	}
	in6_dev = __in6_dev_get(dev);
	return in6_dev && READ_ONCE(in6_dev->cnf.forwarding);
}

static int check4(const struct net_device *dev, __be32 dst)
{
	struct in_device *in_dev = __in_dev_get_rcu(dev);

	if (unlikely(!in_dev || !IN_DEV_FORWARD(in_dev)))
		return BPF_FIB_LKUP_RET_FWD_DISABLED;
	return likely(sfib_is_ordinary4(dst, in_dev)) ?
		       0 :
		       BPF_FIB_LKUP_RET_NOT_FWDED;
}

static int check6(const struct net_device *dev, struct trie_key dst,
		  const void *saddr)
{
	struct trie_key src = sfib_key6(saddr);

	if (unlikely(!sfib_is_ordinary6(dst) ||
		     (!sfib_is_ordinary6(src) && (src.hi || src.lo))))
		return BPF_FIB_LKUP_RET_NOT_FWDED;
	return likely(sfib_bpf_forwards(dev, SFIB_INET6)) ?
		       0 :
		       BPF_FIB_LKUP_RET_FWD_DISABLED;
}

static void describe4(struct flowi4 *fl4, const struct bpf_fib_lookup *params)
{
	*fl4 = (struct flowi4){
		.daddr = params->ipv4_dst,
		.saddr = params->ipv4_src,
	};
	sfib_set_tos(fl4, params->tos);
	fl4->fl4_sport = params->sport;
	fl4->fl4_dport = params->dport;
}

static void describe6(struct flowi6 *fl6, const struct bpf_fib_lookup *params)
{
	*fl6 = (struct flowi6){
		.daddr = *(const struct in6_addr *)params->ipv6_dst,
		.saddr = *(const struct in6_addr *)params->ipv6_src,
		.flowlabel = params->flowinfo,
	};
	fl6->fl6_sport = params->sport;
	fl6->fl6_dport = params->dport;
}

/*
 * What only rules look at. Returns false if the stack may show them something else, or
 * may not ask them.
 */
static noinline bool describe_to_rules(struct sfib_flow *flow)
{
	const struct net *net = flow->sn->net;
	bool ipv4 = flow->family == SFIB_INET;

	/* Unlike bpf_fib_lookup(), ip6_route_input() leaves this at the host's root. */
	if (ipv4 || !flow->frame)
		flow->fl.flowi_uid = sock_net_uid(net, NULL);
	if (!flow->frame)
		return true;
	if (sfib_early_demux_may_deliver(flow))
		return false;
	flow->fl.flowi_mark = sfib_frame_mark(flow->frame);
	/* IPv6 shows its rules a VRF in place of the member, and IPv4 does not. */
	if (!ipv4 && flow->fl.flowi_l3mdev)
		flow->fl.flowi_iif = flow->fl.flowi_l3mdev;
	return !sfib_has_flow_dissector(net) ||
	       !(ipv4 ? net->ipv4.fib_rules_require_fldissect :
			net->ipv6.fib6_rules_require_fldissect);
}

/*
 * Completes a flow that has its namespace, device and frame. Returns a
 * BPF_FIB_LKUP_RET_*.
 */
int sfib_bpf_describe(struct sfib_flow *flow, const struct bpf_fib_lookup *params,
		      u32 flags, enum sfib_family family)
{
	int result;

	flow->dst = sfib_address_key(family, params->ipv6_dst);
	result = family == SFIB_INET ?
			 check4(flow->dev, params->ipv4_dst) :
			 check6(flow->dev, flow->dst, params->ipv6_src);
	if (unlikely(result))
		return result;
	if (family == SFIB_INET)
		describe4(&flow->fl.u.ip4, params);
	else
		describe6(&flow->fl.u.ip6, params);
	flow->family = family;
	flow->skb = NULL;
	flow->shadow = false;
	flow->ignores_rules = flags & SFIB_BPF_DIRECT;
	flow->vrf_table = 0;
	flow->fl.flowi_iif = flow->dev->ifindex;
	flow->fl.flowi_proto = params->l4_protocol;
	sfib_flow_set_vrf(flow);
	if (sfib_has_rules(flow->sn, family) && !describe_to_rules(flow))
		return BPF_FIB_LKUP_RET_NOT_FWDED;
	/* The mark shares its place with smac. */
	if (flags & SFIB_BPF_MARK)
		memcpy(&flow->fl.flowi_mark, params->smac, sizeof(u32));
	return 0;
}

static bool has_ipsec(const struct net *net)
{
	return (READ_ONCE(net->xfrm.policy_count[XFRM_POLICY_OUT]) |
		READ_ONCE(net->xfrm.policy_count[XFRM_POLICY_FWD])) ||
	       net->xfrm.policy_default[XFRM_POLICY_OUT] == XFRM_USERPOLICY_BLOCK ||
	       net->xfrm.policy_default[XFRM_POLICY_FWD] == XFRM_USERPOLICY_BLOCK;
}

static bool forwards6(const struct net *net, const struct net_device *dev)
{
	return sfib_is_router6(net) &&
	       !READ_ONCE(net->ipv6.devconf_all->proxy_ndp) && sfib_has_ipv6(dev);
}

/*
 * True if the source in this IP @header passes sfib_bpf_describe() and
 * sfib_bpf_stack_needed() with no lookup, for a packet that leaves by another device.
 */
bool sfib_header_is_plain(struct sfib_net *sn, const struct net_device *dev,
			  enum sfib_family family, const void *header)
{
	const struct ipv6hdr *hdr = header;
	const struct iphdr *iph = header;

	if (unlikely(has_ipsec(sn->net)))
		return false;
	if (family == SFIB_INET)
		return sfib_source_is_plain(sn, dev, iph->saddr);
	return likely(!sfib_is_special(SFIB_LOCAL6, hdr->saddr.s6_addr[0]) &&
		      sfib_bpf_forwards(dev, family) && forwards6(sn->net, dev));
}

/* Why the stack would do more with a flow than send it where @res says, or 0. */
enum stridefib_xdp_reason sfib_bpf_stack_needed(const struct sfib_flow *flow,
						struct sfib_result *res)
{
	const struct net *net = flow->sn->net;
	struct in_device *in_dev;

	sfib_assert_rcu();
	if (has_ipsec(net))
		return STRIDEFIB_XDP_REASON_IPSEC;
	if (flow->family == SFIB_INET) {
		in_dev = __in_dev_get_rcu(flow->dev);
		if (!in_dev || !sfib_is_ordinary4(flow->fl.u.ip4.saddr, in_dev) ||
		    sfib_validate_source(flow, res))
			return STRIDEFIB_XDP_REASON_SOURCE_CHECK;
		return 0;
	}
	/* An IPv6 packet that turns back may earn its sender a redirect. */
	if (res->dev == flow->dev || ipv6_addr_any(&flow->fl.u.ip6.saddr))
		return STRIDEFIB_XDP_REASON_SOURCE_CHECK;
	if (!forwards6(net, flow->dev) || !sfib_has_ipv6(res->dev))
		return STRIDEFIB_XDP_REASON_IPV6_SETTING;
	return 0;
}
