// SPDX-License-Identifier: GPL-2.0
/*
 * The netfilter hooks. The stack skips its route lookup for a packet that has a dst
 * already, so they set one, and leave the rest of forwarding to the stack.
 */

#include <linux/netfilter_ipv4.h>
#include <linux/netfilter_ipv6.h>

#include "answer.h"
#include "block.h"
#include "caller.h"
#include "follow/follower.h"
#include "forward.h"
#include "hook.h"
#include "shadow.h"
#include "table/attach.h"
#include "trace.h"

/* What a namespace has while a table of one kind is attached. */
struct sfib_datapath {
	struct nf_hook_ops hooks[SFIB_FAMILIES];
	struct rcu_head rcu;
};

static unsigned int count_packet(const struct sfib_table *table,
				 enum sfib_fate fate, unsigned int verdict)
{
	sfib_count(table->counters, fate);
	return verdict;
}

/* In a VRF the hooks see a packet twice, and it is routed only after the second time. */
static const struct sfib_attachment *attachment_for(struct sfib_net *sn,
						    const struct sk_buff *skb,
						    enum sfib_family family,
						    struct net_device **arrival)
{
	*arrival = sfib_arrival(skb, family);
	if (unlikely(netif_is_l3_slave(skb->dev)))
		return NULL;
	return sfib_attached_in(&sn->routing, (*arrival)->ifindex,
				netif_is_l3_master(skb->dev) ? skb->dev->ifindex :
							       0);
}

/* True if the rules are known, with no walk, to leave the packet to the kernel. */
static bool is_diverted(const struct sfib_net *sn, const struct sfib_table *table,
			const struct sk_buff *skb, enum sfib_family family)
{
	const struct sfib_routes *followed = rcu_dereference(table->followed);
	u32 first = READ_ONCE(sn->rules[family].first_table);
	struct trie_key dst = sfib_destination(skb, family);

	if (!followed || followed->follower->others || !first ||
	    first == followed->follower->kernel_table ||
	    trace_stridefib_lookup_enabled())
		return false;
	/* The router's own packets are counted as such. */
	if (family == SFIB_INET6)
		return sfib_is_ordinary6(dst) &&
		       !sfib_maybe_local(&sn->local, SFIB_LOCAL6, dst);
	return ntohl(ip_hdr(skb)->daddr) < INADDR_UNSPEC_GROUP &&
	       !sfib_maybe_local(&sn->local, SFIB_LOCAL4, dst);
}

static unsigned int forward(const struct sfib_result *res, struct sk_buff *skb)
{
	skb_dst_drop(skb); /* a tunnel's metadata */
	skb_dst_set_noref(skb, res->dst);
	sfib_count_forwarded(res, sfib_result_adjacency(res), false, skb->len);
	return NF_ACCEPT;
}

/* For rules, ECMP, source checks, VRFs, shadow mode and all that is declined. */
static unsigned int route_flow(struct sfib_net *sn, struct sk_buff *skb,
			       const struct nf_hook_state *state,
			       struct sfib_match match, enum sfib_family family)
{
	struct sfib_packet packet = { sn, skb, .family = family };
	const struct sfib_attachment *attachment;
	struct sfib_result res __sfib_unzeroed;
	struct sfib_flow flow __sfib_unzeroed;
	enum stridefib_reason reason;

	attachment = attachment_for(sn, skb, family, &packet.dev);
	if (!attachment)
		return NF_ACCEPT;
	flow.table = attachment->table;
	flow.shadow = READ_ONCE(attachment->shadow);
	if (!flow.shadow && is_diverted(sn, flow.table, skb, family))
		return count_packet(flow.table,
				    sfib_passed_for(STRIDEFIB_REASON_RULE),
				    NF_ACCEPT);
	sfib_flow_of_packet(&flow, &packet);
	res.table = flow.table;
	reason = sfib_check_packet(&packet, state) ?:
			 sfib_decide(&flow, match, &res);
	trace_stridefib_lookup(res.table, &flow, &res, reason);

	if (unlikely(flow.shadow)) {
		sfib_shadow_compare(&flow, &res, reason);
		return NF_ACCEPT;
	}
	if (unlikely(reason))
		return count_packet(res.table, sfib_passed_for(reason), NF_ACCEPT);
	if (unlikely(res.verdict != STRIDEFIB_VERDICT_FORWARD))
		return count_packet(res.table, SFIB_DROPPED, NF_DROP);
	if (res.multipath)
		sfib_mark_multipath(skb, family == SFIB_INET);
	return forward(&res, skb);
}

/* Out of line, so that other packets do not pay for its stack frame. */
static noinline __flatten unsigned int route_any_flow(
	struct sfib_net *sn, struct sk_buff *skb,
	const struct nf_hook_state *state, struct sfib_match match)
{
	return state->pf == NFPROTO_IPV4 ?
		       route_flow(sn, skb, state, match, SFIB_INET) :
		       route_flow(sn, skb, state, match, SFIB_INET6);
}

static unsigned int route_packet(struct sfib_net *sn, struct sk_buff *skb,
				 const struct nf_hook_state *state,
				 enum sfib_family family)
{
	const struct sfib_packet packet = { sn, skb, skb->dev, family };
	struct sfib_result res = { sfib_plain_table(sn, packet.dev) };
	struct sfib_match match = SFIB_UNMATCHED;

	if (unlikely(!sfib_decide_by_address(&packet, state, &match, &res)))
		return route_any_flow(sn, skb, state, match);
	return forward(&res, skb);
}

static __flatten unsigned int route4(void *sn, struct sk_buff *skb,
				     const struct nf_hook_state *state)
{
	return route_packet(sn, skb, state, SFIB_INET);
}

static __flatten unsigned int route6(void *sn, struct sk_buff *skb,
				     const struct nf_hook_state *state)
{
	return route_packet(sn, skb, state, SFIB_INET6);
}

/*
 * Block lists come before all that keeps state, defragmentation included. Routing comes
 * last, so that NAT and the firewall's marks come first, as for the FIB.
 */
static const struct nf_hook_ops hooks[SFIB_TABLE_KINDS][SFIB_FAMILIES] = {
	[SFIB_BLOCK_LIST] = {
		{ .hook = sfib_block4, .priority = NF_IP_PRI_RAW_BEFORE_DEFRAG - 1 },
		{ .hook = sfib_block6, .priority = NF_IP6_PRI_RAW_BEFORE_DEFRAG - 1 },
	},
	[SFIB_ROUTING] = {
		{ .hook = route4, .priority = NF_IP_PRI_LAST },
		{ .hook = route6, .priority = NF_IP6_PRI_LAST },
	},
};

static int start(struct sfib_net *sn, enum sfib_table_kind kind)
{
	struct sfib_datapath *datapath = kzalloc(sizeof(*datapath), SFIB_GFP);
	int err, family;

	if (!datapath)
		return -ENOMEM;
	for (family = 0; family < SFIB_FAMILIES; family++) {
		struct nf_hook_ops *hook = &datapath->hooks[family];

		*hook = hooks[kind][family];
		hook->pf = family == SFIB_INET ? NFPROTO_IPV4 : NFPROTO_IPV6;
		hook->hooknum = NF_INET_PRE_ROUTING;
		hook->priv = sn;
	}
	err = nf_register_net_hooks(sn->net, datapath->hooks, SFIB_FAMILIES);
	if (err)
		kfree_rcu(datapath, rcu);
	else
		sn->datapath[kind] = datapath;
	return err;
}

static void stop(struct sfib_net *sn, enum sfib_table_kind kind)
{
	nf_unregister_net_hooks(sn->net, sn->datapath[kind]->hooks, SFIB_FAMILIES);
	kfree_rcu(sn->datapath[kind], rcu);
	sn->datapath[kind] = NULL;
}

const struct sfib_datapath_ops sfib_datapath = {
	.start = start,
	.stop = stop,
	.start_answering = sfib_answer_start,
	.stop_answering = sfib_answer_stop,
	.release_table = sfib_shadow_release,
};
