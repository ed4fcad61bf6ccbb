// SPDX-License-Identifier: GPL-2.0
/* The lookup for XDP and tc programs, in the shape of bpf_fib_lookup(). */

#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/btf.h>
#include <linux/btf_ids.h>
#include <linux/etherdevice.h>
#include <linux/if_arp.h>
#include <net/ip.h>
#include <net/xdp.h>
#include <net/xfrm.h>

#include "bpf.h"
#include "fib/attach.h"
#include "lookup.h"
#include "pmtu.h"
#include "trace.h"

#define LOOKUP_FLAGS                                             \
	(SFIB_BPF_DIRECT | SFIB_BPF_SKIP_NEIGH | SFIB_BPF_MARK | \
	 SFIB_BPF_VLAN | SFIB_BPF_VLAN_INPUT)

/**
 * struct request - a program's question
 * @params: a copy: the program's may be unaligned, or in a map that others write
 * @flags: BPF_FIB_LOOKUP_*
 * @skb: from tc, whose length is checked if @params have none
 * @frame: with STRIDEFIB_LOOKUP_REDIRECT
 */
struct request {
	struct bpf_fib_lookup *params;
	u32 flags;
	const struct sk_buff *skb;
	const struct xdp_buff *frame;
};

static int describe4(struct sfib_flow *flow, const struct bpf_fib_lookup *params)
{
	struct in_device *in_dev = __in_dev_get_rcu(flow->dev);

	if (unlikely(!in_dev || !IN_DEV_FORWARD(in_dev)))
		return BPF_FIB_LKUP_RET_FWD_DISABLED;
	if (unlikely(!sfib_is_ordinary4(params->ipv4_dst, in_dev)))
		return BPF_FIB_LKUP_RET_NOT_FWDED;
	flow->family = SFIB_INET;
	flow->dst = key_from_u32(ntohl(params->ipv4_dst));
	flow->fl.u.ip4 = (struct flowi4){
		.daddr = params->ipv4_dst,
		.saddr = params->ipv4_src,
	};
	sfib_set_tos(&flow->fl.u.ip4, params->tos);
	flow->fl.u.ip4.fl4_sport = params->sport;
	flow->fl.u.ip4.fl4_dport = params->dport;
	return 0;
}

static int describe6(struct sfib_flow *flow, const struct bpf_fib_lookup *params)
{
	const struct in6_addr *src = (const struct in6_addr *)params->ipv6_src;
	const struct in6_addr *dst = (const struct in6_addr *)params->ipv6_dst;
	const struct inet6_dev *in6_dev = __in6_dev_get(flow->dev);
	struct trie_key from = sfib_key6(src);

	flow->dst = sfib_key6(dst);
	if (unlikely(!sfib_is_ordinary6(flow->dst) ||
		     (!sfib_is_ordinary6(from) && (from.hi || from.lo))))
		return BPF_FIB_LKUP_RET_NOT_FWDED;
	if (unlikely(!in6_dev || !READ_ONCE(in6_dev->cnf.forwarding)))
		return BPF_FIB_LKUP_RET_FWD_DISABLED;
	flow->family = SFIB_INET6;
	flow->fl.u.ip6 = (struct flowi6){
		.daddr = *dst,
		.saddr = *src,
		.flowlabel = params->flowinfo,
	};
	flow->fl.u.ip6.fl6_sport = params->sport;
	flow->fl.u.ip6.fl6_dport = params->dport;
	return 0;
}

static int describe(struct sfib_flow *flow, const struct request *request)
{
	const struct bpf_fib_lookup *params = request->params;
	int result = params->family == AF_INET ? describe4(flow, params) :
						 describe6(flow, params);

	flow->skb = NULL;
	flow->shadow = false;
	flow->ignores_rules = request->flags & SFIB_BPF_DIRECT;
	flow->fl.flowi_iif = flow->dev->ifindex;
	flow->fl.flowi_proto = params->l4_protocol;
	flow->fl.flowi_uid = sock_net_uid(flow->sn->net, NULL);
	if (netif_is_l3_slave(flow->dev) || netif_is_l3_master(flow->dev))
		flow->fl.flowi_l3mdev = l3mdev_master_ifindex_rcu(flow->dev);
	/* The mark shares its place with smac. */
	if (request->flags & SFIB_BPF_MARK)
		memcpy(&flow->fl.flowi_mark, params->smac, sizeof(u32));
	return result;
}

/* Would the stack route this frame, as one that came on @dev itself? */
static bool is_ours_to_route(const struct xdp_buff *frame, struct net_device *dev)
{
	const struct ethhdr *eth = frame->data;

	if (frame->rxq->dev != dev || (void *)(eth + 1) > frame->data_end ||
	    !ether_addr_equal_unaligned(eth->h_dest, dev->dev_addr))
		return false;
	/* A bridge or the like takes its ports' frames. A stripped tag is unseen. */
	return !rcu_access_pointer(dev->rx_handler) &&
	       !(dev->features &
			 (NETIF_F_HW_VLAN_CTAG_RX | NETIF_F_HW_VLAN_STAG_RX) &&
		 sfib_has_vlans(dev));
}

static bool has_ipsec(const struct net *net)
{
	return READ_ONCE(net->xfrm.policy_count[XFRM_POLICY_OUT]) ||
	       READ_ONCE(net->xfrm.policy_count[XFRM_POLICY_FWD]) ||
	       net->xfrm.policy_default[XFRM_POLICY_OUT] == XFRM_USERPOLICY_BLOCK ||
	       net->xfrm.policy_default[XFRM_POLICY_FWD] == XFRM_USERPOLICY_BLOCK;
}

static bool may_redirect(const struct sfib_routes *routes,
			 const struct sfib_flow *flow, struct sfib_result *res)
{
	const struct net *net = flow->sn->net;
	struct in_device *in_dev;

	if (res->dev->type != ARPHRD_ETHER || has_ipsec(net) ||
	    !sfib_can_redirect(flow->dev, res->dev))
		return false;
	if (flow->family == SFIB_INET) {
		in_dev = __in_dev_get_rcu(flow->dev);
		return in_dev && sfib_is_ordinary4(flow->fl.u.ip4.saddr, in_dev) &&
		       !sfib_validate_source(routes, flow, res) &&
		       !res->source_error && !res->redirect;
	}
	/* An IPv6 packet that turns back may earn its sender a redirect. */
	return res->dev != flow->dev && !ipv6_addr_any(&flow->fl.u.ip6.saddr) &&
	       sfib_is_router6(net) &&
	       !READ_ONCE(net->ipv6.devconf_all->proxy_ndp) &&
	       sfib_has_ipv6(flow->dev) && sfib_has_ipv6(res->dev);
}

/* As the stack has it. bpf_fib_lookup() heeds a route's only if it is locked. */
static u32 mtu_of(const struct sfib_routes *routes,
		  const struct sfib_flow *flow, const struct sfib_result *res)
{
	const struct sfib_pmtu *pmtu = routes->follower ?
					       NULL :
					       sfib_pmtu_find(flow, res);
	const struct sfib_nh_key *key = &(res->nh ?: res->route)->key;
	u32 mtu = READ_ONCE(res->dev->mtu);
	const struct inet6_dev *in6_dev;

	if (flow->family == SFIB_INET6) {
		in6_dev = __in6_dev_get(res->dev);
		mtu = in6_dev ? READ_ONCE(in6_dev->cnf.mtu6) : IPV6_MIN_MTU;
	}
	if (unlikely(pmtu) &&
	    (flow->family == SFIB_INET6 ||
	     READ_ONCE(flow->sn->net->ipv4.sysctl_ip_fwd_use_pmtu)))
		mtu = min(mtu, pmtu->mtu);
	return min3(mtu, key->mtu ?: mtu, (u32)U16_MAX);
}

static void put_gateway(struct bpf_fib_lookup *params,
			const struct sfib_result *res)
{
	const void *gateway;
	u8 family = sfib_result_gateway(res, &gateway);

	if (family == AF_INET6) {
		params->family = AF_INET6;
		memcpy(params->ipv6_dst, gateway, sizeof(params->ipv6_dst));
	} else if (family) {
		memcpy(&params->ipv4_dst, gateway, sizeof(params->ipv4_dst));
	}
}

static int put_link_addresses(const struct request *request, struct net_device *dev)
{
	struct bpf_fib_lookup *params = request->params;
	struct neighbour *neighbour;
	u8 state;

	neighbour = sfib_neighbour(dev, params->family, params->ipv6_dst);
	state = neighbour ? READ_ONCE(neighbour->nud_state) : NUD_NONE;
	/* Only a packet through the stack has a stale entry checked again. */
	if (!(state & NUD_VALID) || (request->frame && state & NUD_STALE))
		return BPF_FIB_LKUP_RET_NO_NEIGH;
	ether_addr_copy(params->dmac, neighbour->ha);
	ether_addr_copy(params->smac, dev->dev_addr);
	return BPF_FIB_LKUP_RET_SUCCESS;
}

/* With BPF_FIB_LOOKUP_VLAN, a VLAN device becomes its parent and a tag. */
static int put_tag(const struct request *request, const struct net_device *dev,
		   int arrival)
{
	struct bpf_fib_lookup *params = request->params;
	const struct net_device *parent = NULL;
	__be16 proto;
	u16 id;

	params->h_vlan_proto = 0;
	params->h_vlan_TCI = 0;
	if (request->flags & SFIB_BPF_VLAN)
		parent = sfib_vlan_parent(dev, &proto, &id);
	if (!parent)
		return BPF_FIB_LKUP_RET_SUCCESS;
	if (is_vlan_dev(parent) || !net_eq(dev_net(parent), dev_net(dev))) {
		params->ifindex = arrival;
		return SFIB_BPF_RET_VLAN_FAILURE;
	}
	params->h_vlan_proto = proto;
	params->h_vlan_TCI = htons(id);
	params->ifindex = parent->ifindex;
	return BPF_FIB_LKUP_RET_SUCCESS;
}

static int put_path(const struct request *request,
		    const struct sfib_result *res, u32 mtu)
{
	struct bpf_fib_lookup *params = request->params;
	const struct sk_buff *skb = params->tot_len ? NULL : request->skb;
	int result = BPF_FIB_LKUP_RET_SUCCESS, arrival = params->ifindex;

	if (params->tot_len > mtu) {
		params->mtu_result = mtu;
		return BPF_FIB_LKUP_RET_FRAG_NEEDED;
	}
	params->rt_metric = (res->nh ?: res->route)->key.metric;
	params->ifindex = res->dev->ifindex;
	put_gateway(params, res);
	if (!(request->flags & SFIB_BPF_SKIP_NEIGH))
		result = put_link_addresses(request, res->dev);
	result = result ?: put_tag(request, res->dev, arrival);
	if (result)
		return result;
	params->mtu_result = mtu;
	if (skb && !skb_is_gso(skb) &&
	    (int)skb->len - skb_network_offset(skb) > (int)mtu)
		return BPF_FIB_LKUP_RET_FRAG_NEEDED;
	return result;
}

static int answer(const struct sfib_routes *routes, const struct request *request,
		  const struct sfib_flow *flow, struct sfib_result *res)
{
	switch (res->verdict) {
	case STRIDEFIB_VERDICT_DROP:
		return BPF_FIB_LKUP_RET_BLACKHOLE;
	case STRIDEFIB_VERDICT_UNREACHABLE:
		return BPF_FIB_LKUP_RET_UNREACHABLE;
	case STRIDEFIB_VERDICT_PROHIBIT:
		return BPF_FIB_LKUP_RET_PROHIBIT;
	}
	if (request->frame && !may_redirect(routes, flow, res))
		return BPF_FIB_LKUP_RET_NOT_FWDED;
	return put_path(request, res, mtu_of(routes, flow, res));
}

static int ask_table(const struct sfib_table *table,
		     const struct request *request, struct sfib_flow *flow)
{
	const struct sfib_routes *routes = rcu_dereference(table->routes);
	enum stridefib_reason reason;
	struct sfib_result res;
	int result;

	reason = sfib_lookup(routes, flow,
			     sfib_match(routes, flow->family, flow->dst), &res);
	trace_stridefib_lookup(table, flow, &res, reason);
	if (unlikely(reason)) {
		sfib_result_disown(&res);
		return reason == STRIDEFIB_REASON_ENCAP ?
			       BPF_FIB_LKUP_RET_UNSUPP_LWT :
			       BPF_FIB_LKUP_RET_NOT_FWDED;
	}
	result = answer(routes, request, flow, &res);
	if (!request->frame)
		return result;

	if (likely(result == BPF_FIB_LKUP_RET_SUCCESS))
		sfib_count(table->counters, SFIB_REDIRECTED);
	else if (result == BPF_FIB_LKUP_RET_BLACKHOLE)
		sfib_count(table->counters, SFIB_DROPPED);
	else
		sfib_result_disown(&res);
	return result;
}

/* With BPF_FIB_LOOKUP_VLAN_INPUT, the flow arrives on the device of its tag. */
static int enter_vlan(struct sfib_flow *flow, const struct bpf_fib_lookup *params)
{
	u16 id = ntohs(params->h_vlan_TCI) & VLAN_VID_MASK;
	struct net_device *vlan;

	if (!eth_type_vlan(params->h_vlan_proto))
		return -EINVAL;
	vlan = __vlan_find_dev_deep_rcu(flow->dev, params->h_vlan_proto, id);
	if (!vlan || !(READ_ONCE(vlan->flags) & IFF_UP) ||
	    !net_eq(dev_net(vlan), flow->sn->net))
		return BPF_FIB_LKUP_RET_NOT_FWDED;
	flow->dev = vlan;
	return 0;
}

static int look_up(struct net *net, const struct request *request)
{
	const struct bpf_fib_lookup *params = request->params;
	const struct sfib_attachment *attachment;
	struct sfib_flow flow;
	int result;

	if (request->flags & ~LOOKUP_FLAGS ||
	    (request->skb && request->flags & SFIB_BPF_VLAN))
		return -EINVAL;
	if (params->family != AF_INET && params->family != AF_INET6)
		return -EAFNOSUPPORT;
	flow.sn = sfib_net(net);
	flow.dev = dev_get_by_index_rcu(net, params->ifindex);
	if (unlikely(!flow.dev))
		return -ENODEV;
	result = request->flags & SFIB_BPF_VLAN_INPUT ?
			 enter_vlan(&flow, params) :
			 0;
	result = result ?: describe(&flow, request);
	if (unlikely(result))
		return result;
	if (request->frame && !is_ours_to_route(request->frame, flow.dev))
		return BPF_FIB_LKUP_RET_NOT_FWDED;

	attachment = sfib_attached_in(flow.sn, flow.dev->ifindex,
				      flow.fl.flowi_l3mdev);
	if (unlikely(!attachment))
		return -ENOENT;
	if (unlikely(attachment->shadow))
		return BPF_FIB_LKUP_RET_NOT_FWDED;
	return ask_table(attachment->table, request, &flow);
}

/* The verifier lets a NULL through for memory of any size, and some contexts lack @dev. */
static int serve(const struct net_device *dev, struct request *request,
		 void *params, int size)
{
	struct bpf_fib_lookup copy;
	int result;

	if (unlikely(!params || size < (int)sizeof(copy)))
		return -EINVAL;
	if (unlikely(!dev))
		return -ENODEV;
	memcpy(&copy, params, sizeof(copy));
	request->params = &copy;

	/* Drivers run XDP with bottom halves off, which is as good as RCU's lock. */
	rcu_read_lock();
	result = look_up(dev_net(dev), request);
	rcu_read_unlock();
	if (result >= 0)
		memcpy(params, &copy, sizeof(copy));
	return result;
}

/**
 * bpf_xdp_stridefib_lookup() - bpf_fib_lookup() for XDP, in the attached table
 * @ctx: the program's context
 * @params: as for bpf_fib_lookup()
 * @params__sz: their size
 * @flags: BPF_FIB_LOOKUP_DIRECT, _SKIP_NEIGH, _MARK, _VLAN, _VLAN_INPUT;
 *	STRIDEFIB_LOOKUP_REDIRECT
 *
 * Return: as bpf_fib_lookup(); BPF_FIB_LKUP_RET_NOT_FWDED also for what the table
 * leaves to the kernel; -ENOENT if no table is attached to @params->ifindex.
 */
__bpf_kfunc int bpf_xdp_stridefib_lookup(struct xdp_md *ctx,
					 struct bpf_fib_lookup *params,
					 int params__sz, u32 flags)
{
	const struct xdp_buff *frame = (const struct xdp_buff *)ctx;
	struct request request = {
		.flags = flags & ~STRIDEFIB_LOOKUP_REDIRECT,
		.frame = flags & STRIDEFIB_LOOKUP_REDIRECT ? frame : NULL,
	};

	return serve(frame->rxq ? frame->rxq->dev : NULL, &request, params,
		     params__sz);
}

/**
 * bpf_skb_stridefib_lookup() - the same for tc
 * @ctx: the program's context
 * @params: as for bpf_fib_lookup(); with no tot_len, the packet's own is checked
 * @params__sz: their size
 * @flags: BPF_FIB_LOOKUP_DIRECT, _SKIP_NEIGH, _MARK, _VLAN_INPUT
 *
 * Return: as bpf_xdp_stridefib_lookup().
 */
__bpf_kfunc int bpf_skb_stridefib_lookup(struct __sk_buff *ctx,
					 struct bpf_fib_lookup *params,
					 int params__sz, u32 flags)
{
	const struct sk_buff *skb = (const struct sk_buff *)ctx;
	struct request request = { .flags = flags, .skb = skb };

	return serve(skb->dev, &request, params, params__sz);
}

BTF_KFUNCS_START(xdp_ids)
BTF_ID_FLAGS(func, bpf_xdp_stridefib_lookup)
BTF_KFUNCS_END(xdp_ids)

BTF_KFUNCS_START(tc_ids)
BTF_ID_FLAGS(func, bpf_skb_stridefib_lookup)
BTF_KFUNCS_END(tc_ids)

/* Without BTF the kernel says so in its log, and the rest of the module works. */
void __init sfib_bpf_register(void)
{
	static const struct btf_kfunc_id_set xdp = { THIS_MODULE, &xdp_ids };
	static const struct btf_kfunc_id_set tc = { THIS_MODULE, &tc_ids };
	int err = register_btf_kfunc_id_set(BPF_PROG_TYPE_XDP, &xdp) ?:
			  register_btf_kfunc_id_set(BPF_PROG_TYPE_SCHED_CLS, &tc);

	if (err)
		pr_info("no lookups for BPF programs: error %d\n", err);
}
