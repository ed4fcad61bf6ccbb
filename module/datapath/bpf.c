// SPDX-License-Identifier: GPL-2.0
/* The kfuncs: lookups in the shape of bpf_fib_lookup(), and the XDP forwarder's own. */

#include <linux/btf.h>
#include <linux/btf_ids.h>
#include <linux/etherdevice.h>

#include "block.h"
#include "bpf.h"
#include "bpf_flow.h"
#include "table/attach.h"
#include "link_header.h"
#include "trace.h"
#include "xdp.h"

#define LOOKUP_FLAGS                                             \
	(SFIB_BPF_DIRECT | SFIB_BPF_SKIP_NEIGH | SFIB_BPF_MARK | \
	 SFIB_BPF_VLAN | SFIB_BPF_VLAN_INPUT)

#define STEP_FLAGS (STRIDEFIB_XDP_TAG_KNOWN | STRIDEFIB_XDP_BYPASS_FIREWALL)

/* With only these flags and no rules, the destination alone decides a lookup. */
#define ADDRESS_FLAGS (SFIB_BPF_DIRECT | SFIB_BPF_SKIP_NEIGH | SFIB_BPF_MARK)

/**
 * struct request - a program's question
 * @params: the program's, or a copy: those may be unaligned, or in a map that others write
 * @flags: BPF_FIB_LOOKUP_*
 * @skb: from tc, whose length is checked if @params have none
 */
struct request {
	struct bpf_fib_lookup *params;
	u32 flags;
	const struct sk_buff *skb;
};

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

static void put_addresses(struct bpf_fib_lookup *params,
			  const struct sfib_link_header *link)
{
	memcpy(params->dmac, link->addresses, ETH_ALEN);
	memcpy(params->smac, link->addresses + ETH_ALEN, ETH_ALEN);
}

/* For @params that have the neighbour for their destination. */
static noinline int ask_neighbour(struct bpf_fib_lookup *params,
				  struct net_device *dev,
				  struct sfib_adjacency *adjacency)
{
	struct sfib_neighbour_wanted wanted = { dev, params->ipv6_dst,
						params->family,
						.may_be_stale = true };
	struct sfib_link_header link;

	/* Not from @params, which others may write, as the adjacency keeps the answer. */
	if (adjacency && adjacency->key.gateway_family) {
		wanted.address = &adjacency->key.gateway;
		wanted.family = adjacency->key.gateway_family;
	}
	if (!sfib_make_link_header(sfib_net_rcu(dev_net(dev)), adjacency,
				   &wanted, &link))
		return BPF_FIB_LKUP_RET_NO_NEIGH;
	put_addresses(params, &link);
	return BPF_FIB_LKUP_RET_SUCCESS;
}

static int put_link_addresses(const struct sfib_net *sn,
			      const struct request *request,
			      const struct sfib_result *res)
{
	/* To search for the adjacency would take as long as to search for the neighbour. */
	struct sfib_adjacency *adjacency = res->matched ?
						   sfib_result_adjacency(res) :
						   NULL;

	if (!sfib_keeps_link_header(sn, adjacency))
		return ask_neighbour(request->params, res->dev, adjacency);
	put_addresses(request->params, &adjacency->link);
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

static int put_path(const struct sfib_net *sn, const struct request *request,
		    const struct sfib_result *res, enum sfib_family family)
{
	u32 mtu = min_t(u32, sfib_result_mtu(family, res), U16_MAX);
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
		result = put_link_addresses(sn, request, res);
	result = result ?: put_tag(request, res->dev, arrival);
	if (result)
		return result;
	params->mtu_result = mtu;
	if (skb && !skb_is_gso(skb) &&
	    (int)skb->len - skb_network_offset(skb) > (int)mtu)
		return BPF_FIB_LKUP_RET_FRAG_NEEDED;
	return result;
}

static const u8 refusal_for[] = {
	[STRIDEFIB_VERDICT_DROP] = BPF_FIB_LKUP_RET_BLACKHOLE,
	[STRIDEFIB_VERDICT_UNREACHABLE] = BPF_FIB_LKUP_RET_UNREACHABLE,
	[STRIDEFIB_VERDICT_PROHIBIT] = BPF_FIB_LKUP_RET_PROHIBIT,
};

/* A program does not say all that may spare a packet, but that is all for the router. */
static noinline int ask_block_lists(const struct sfib_flow *flow)
{
	struct sfib_ends ends = sfib_ends_of_flow(flow);
	struct sfib_block block;

	if (!sfib_find_block(flow->sn, &ends, &block) || block.shadow)
		return 0;
	if (sfib_flow_maybe_local(flow))
		return BPF_FIB_LKUP_RET_NOT_FWDED;
	return refusal_for[block.route->key.type];
}

static int ask_table(const struct sfib_table *table,
		     const struct request *request, struct sfib_flow *flow)
{
	enum stridefib_reason reason;
	struct sfib_result res __sfib_unzeroed;

	flow->table = table;
	reason = sfib_lookup(flow, SFIB_UNMATCHED, &res);
	trace_stridefib_lookup(res.table, flow, &res, reason);
	if (unlikely(reason)) {
		sfib_result_uncount(&res);
		return reason == STRIDEFIB_REASON_ENCAP ?
			       BPF_FIB_LKUP_RET_UNSUPP_LWT :
			       BPF_FIB_LKUP_RET_NOT_FWDED;
	}
	if (res.verdict != STRIDEFIB_VERDICT_FORWARD)
		return refusal_for[res.verdict];
	return put_path(flow->sn, request, &res, flow->family);
}

/* With BPF_FIB_LOOKUP_VLAN_INPUT, the flow arrives on the device of its tag. */
static noinline int enter_vlan(struct sfib_flow *flow,
			       const struct bpf_fib_lookup *params)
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

static int look_up(struct net_device *dev, const struct request *request,
		   enum sfib_family family)
{
	const struct bpf_fib_lookup *params = request->params;
	const struct sfib_attachment *attachment;
	struct sfib_flow flow __sfib_unzeroed;
	int result;

	flow.sn = sfib_net_rcu(dev_net(dev));
	flow.frame = NULL;
	flow.dev = likely(params->ifindex == dev->ifindex) ?
			   dev :
			   dev_get_by_index_rcu(dev_net(dev), params->ifindex);
	if (unlikely(!flow.dev))
		return -ENODEV;
	result = unlikely(request->flags & SFIB_BPF_VLAN_INPUT) ?
			 enter_vlan(&flow, params) :
			 0;
	result = result ?:
			 sfib_bpf_describe(&flow, params, request->flags, family);
	if (unlikely(result))
		return result;
	result = unlikely(sfib_has_block_lists(flow.sn)) ?
			 ask_block_lists(&flow) :
			 0;
	if (unlikely(result))
		return result;

	attachment = sfib_attached_in(&flow.sn->routing, flow.dev->ifindex,
				      flow.fl.flowi_l3mdev);
	if (unlikely(!attachment))
		return -ENOENT;
	if (unlikely(attachment->shadow))
		return BPF_FIB_LKUP_RET_NOT_FWDED;
	return ask_table(attachment->table, request, &flow);
}

static noinline __flatten int look_up_flow(struct net_device *dev, void *params,
					   u32 flags, const struct sk_buff *skb)
{
	struct bpf_fib_lookup copy __sfib_unzeroed;
	struct request request = { &copy, flags, skb };
	int result = -EAFNOSUPPORT;

	if (unlikely(flags & ~LOOKUP_FLAGS || (skb && flags & SFIB_BPF_VLAN)))
		return -EINVAL;
	memcpy(&copy, params, sizeof(copy));
	if (copy.family == AF_INET)
		result = look_up(dev, &request, SFIB_INET);
	else if (copy.family == AF_INET6)
		result = look_up(dev, &request, SFIB_INET6);
	if (result >= 0)
		memcpy(params, &copy, sizeof(copy));
	return result;
}

/*
 * Returns -EAGAIN, with nothing written, if the lookup needs the whole flow. This
 * works in the program's own parameters, and whoever writes them meanwhile spoils
 * only the answer.
 */
static int look_up_address(struct net_device *dev, const struct request *request,
			   enum sfib_family family)
{
	struct sfib_net *sn = sfib_net_rcu(dev_net(dev));
	const struct bpf_fib_lookup *params = request->params;
	struct sfib_result res = { sfib_plain_table(sn, dev) };
	struct sfib_match match;

	if (unlikely(sfib_has_block_lists(sn) || !sfib_bpf_forwards(dev, family) ||
		     (family == SFIB_INET6 &&
		      sfib_is_special(SFIB_LOCAL6, *(const u8 *)params->ipv6_src) &&
		      !ipv6_addr_any((const struct in6_addr *)params->ipv6_src)) ||
		     !sfib_lookup_by_address(sn, family,
					     sfib_address_key(family,
							      params->ipv6_dst),
					     &match, &res)))
		return -EAGAIN;
	return put_path(sn, request, &res, family);
}

static bool may_need_only_address(const struct net_device *dev,
				  const struct request *request)
{
	return !(request->flags & ~ADDRESS_FLAGS) &&
	       IS_ALIGNED((uintptr_t)request->params,
			  __alignof__(*request->params)) &&
	       request->params->ifindex == dev->ifindex;
}

/* The verifier lets a NULL through for memory of any size, and some contexts lack @dev. */
static int serve(struct net_device *dev, const struct request *request, int size)
{
	int result = -EAGAIN;

	if (unlikely(!request->params) ||
	    unlikely(size < (int)sizeof(*request->params)))
		return -EINVAL;
	if (unlikely(!dev))
		return -ENODEV;

	sfib_enter_from_program();
	if (likely(may_need_only_address(dev, request))) {
		/* Rebuilt, so that the compiler sees what it cannot have. */
		struct request plain = { request->params,
					 request->flags & ADDRESS_FLAGS,
					 request->skb };

		if (request->params->family == AF_INET)
			result = look_up_address(dev, &plain, SFIB_INET);
		else if (request->params->family == AF_INET6)
			result = look_up_address(dev, &plain, SFIB_INET6);
	}
	if (unlikely(result == -EAGAIN))
		result = look_up_flow(dev, request->params, request->flags,
				      request->skb);
	sfib_return_to_program();
	return result;
}

/**
 * bpf_xdp_stridefib_lookup() - bpf_fib_lookup() for XDP, in the attached table
 * @ctx: the program's context
 * @params: as for bpf_fib_lookup()
 * @params__sz: their size
 * @flags: BPF_FIB_LOOKUP_DIRECT, _SKIP_NEIGH, _MARK, _VLAN, _VLAN_INPUT
 *
 * Return: as bpf_fib_lookup(); BPF_FIB_LKUP_RET_NOT_FWDED also for what the table
 * leaves to the kernel; -ENOENT if no table is attached to @params->ifindex.
 */
__bpf_kfunc __flatten int bpf_xdp_stridefib_lookup(struct xdp_md *ctx,
						   struct bpf_fib_lookup *params,
						   int params__sz, u32 flags)
{
	const struct xdp_buff *frame = (const struct xdp_buff *)ctx;
	struct request request = { params, flags };

	return serve(frame->rxq ? frame->rxq->dev : NULL, &request, params__sz);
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
__bpf_kfunc __flatten int bpf_skb_stridefib_lookup(struct __sk_buff *ctx,
						   struct bpf_fib_lookup *params,
						   int params__sz, u32 flags)
{
	const struct sk_buff *skb = (const struct sk_buff *)ctx;
	struct request request = { params, flags, skb };

	return serve(skb->dev, &request, params__sz);
}

/**
 * bpf_xdp_stridefib_forward() - rewrite a frame as the stack would forward it
 * @ctx: the program's context
 * @step: what the driver has told of the frame, and what is left to do with it
 * @step__sz: its size
 *
 * Return: XDP_REDIRECT if the frame has been rewritten; else XDP_PASS or XDP_DROP;
 * or XDP_ABORTED for bad arguments.
 */
__bpf_kfunc __flatten int bpf_xdp_stridefib_forward(struct xdp_md *ctx,
						    struct stridefib_xdp_step *step,
						    int step__sz)
{
	const struct xdp_buff *frame = (const struct xdp_buff *)ctx;
	int action;

	if (unlikely(!step || step__sz < (int)sizeof(*step) || !frame->rxq ||
		     !frame->rxq->dev ||
		     get_unaligned(&step->flags) & ~STEP_FLAGS))
		return XDP_ABORTED;
	sfib_enter_from_program();
	action = sfib_xdp_forward(frame, step);
	sfib_return_to_program();
	return action;
}

BTF_KFUNCS_START(xdp_ids)
BTF_ID_FLAGS(func, bpf_xdp_stridefib_forward)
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
