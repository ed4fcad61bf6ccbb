// SPDX-License-Identifier: GPL-2.0
/*
 * The netfilter hooks. The stack skips its route lookup for a packet that has a dst
 * already, so they set one, and leave the rest of forwarding to the stack.
 */

#include <linux/netfilter_ipv4.h>
#include <linux/netfilter_ipv6.h>
#include <net/icmp.h>
#include <net/inet_dscp.h>
#include <net/xfrm.h>

#include "dst.h"
#include "table/attach.h"
#include "follow/follow.h"
#include "forward.h"
#include "hook.h"
#include "shadow.h"
#include "trace.h"

static unsigned int count_packet(const struct sfib_table *table,
				 enum sfib_fate fate, unsigned int verdict)
{
	sfib_count(table->counters, fate);
	return verdict;
}

static void set_dst(struct sk_buff *skb, struct dst_entry *dst)
{
	skb_dst_drop(skb); /* a tunnel's metadata */
	skb_dst_set_noref(skb, dst);
}

static noinline bool needs_our_rp_filter(const struct sfib_routes *routes,
					 const struct sfib_flow *flow)
{
	struct in_device *in_dev = __in_dev_get_rcu(flow->dev);

	return in_dev && IN_DEV_RPFILTER(in_dev) && !secpath_exists(flow->skb) &&
	       (!xa_empty(&flow->sn->devices) ||
		trie_lookup32(&routes->fib[SFIB_INET].trie,
			      ntohl(flow->fl.u.ip4.saddr)));
}

/*
 * The slow path of a loaded table. The kernel's rp_filter knows only its own tables,
 * and would drop what comes from the networks in ours. So have it route the packet
 * now, exempted by a security path, and then check the source ourselves.
 */
static noinline unsigned int route_in_kernel4(const struct sfib_routes *routes,
					      const struct sfib_flow *flow,
					      enum sfib_fate passed)
{
	struct sk_buff *skb = flow->skb;
	const struct iphdr *iph = ip_hdr(skb);
	struct sfib_result res = {};
	const struct rtable *rt;
	int err;

	if (!secpath_set(skb))
		return count_packet(routes->table, SFIB_DROPPED, NF_DROP);
	err = ip_route_input_noref(skb, iph->daddr, iph->saddr,
				   inet_dsfield_to_dscp(iph->tos), skb->dev);
	secpath_reset(skb);
	if (err)
		return count_packet(routes->table, passed, NF_DROP);

	rt = skb_rtable(skb);
	res.dev = rt->rt_flags & RTCF_LOCAL ? NULL : rt->dst.dev;
	if (rt->rt_type != RTN_UNREACHABLE)
		sfib_validate_source(routes, flow, &res);
	if (!res.source_error)
		return count_packet(routes->table, passed, NF_ACCEPT);
	sfib_report_source(flow, res.source_error);
	return count_packet(routes->table, SFIB_DROPPED, NF_DROP);
}

static void send_unreachable4(struct sk_buff *skb, u8 code)
{
	/* icmp_send() ignores a packet that has not been routed. */
	struct rtable *rt = rt_dst_alloc(skb->dev, 0, RTN_UNREACHABLE, false);

	if (!rt)
		return;
	rt->rt_is_input = 1;
	skb_dst_drop(skb);
	skb_dst_set(skb, &rt->dst);
	icmp_send(skb, ICMP_DEST_UNREACH, code, 0);
}

/* Returns netfilter's verdict. IPv6 has dsts of the kernel's that answer and drop. */
static noinline unsigned int refuse(const struct sfib_flow *flow,
				    const struct sfib_result *res)
{
	bool prohibit = res->verdict == STRIDEFIB_VERDICT_PROHIBIT;
	const struct netns_ipv6 *ipv6 = &flow->sn->net->ipv6;

	if (res->source_error)
		sfib_report_source(flow, res->source_error);
	if (res->verdict == STRIDEFIB_VERDICT_DROP)
		return NF_DROP;
	if (flow->family == SFIB_INET) {
		send_unreachable4(flow->skb, prohibit ? ICMP_PKT_FILTERED :
							ICMP_HOST_UNREACH);
		return NF_DROP;
	}
	set_dst(flow->skb, prohibit ? &ipv6->ip6_prohibit_entry->dst :
				      &ipv6->ip6_null_entry->dst);
	return NF_ACCEPT;
}

static enum sfib_fate forward(const struct sfib_flow *flow,
			      const struct sfib_result *res,
			      enum sfib_family family)
{
	set_dst(flow->skb, res->dst);
	if (res->multipath)
		sfib_mark_multipath(flow->skb, family == SFIB_INET);
	if (unlikely(res->redirect))
		IPCB(flow->skb)->flags |= IPSKB_DOREDIRECT;
	/* ip6_forward() is about to drop it. */
	if (family == SFIB_INET6 && unlikely(!sfib_flow_is_forwarded6(flow)))
		return SFIB_DROPPED;
	return SFIB_FORWARDED;
}

/* In a VRF the hooks see a packet twice, and it is routed only after the second time. */
static const struct sfib_attachment *attachment_for(struct sfib_net *sn,
						    const struct sk_buff *skb,
						    enum sfib_family family,
						    struct net_device **arrival)
{
	int member;

	*arrival = skb->dev;
	if (unlikely(netif_is_l3_slave(skb->dev)))
		return NULL;
	if (likely(!netif_is_l3_master(skb->dev)))
		return sfib_attached(sn, skb->dev->ifindex);
	member = family == SFIB_INET ? IPCB(skb)->iif : IP6CB(skb)->iif;
	*arrival = dev_get_by_index_rcu(sn->net, member) ?: skb->dev;
	return sfib_attached_in(sn, member, skb->dev->ifindex);
}

/*
 * Will the attached table probably be searched? If not, an early longest-prefix match
 * in it would be wasted.
 */
static bool is_likely_searched(const struct sfib_net *sn,
			       const struct sfib_routes *routes,
			       const struct sk_buff *skb, enum sfib_family family)
{
	if (!routes->follower || likely(!sfib_has_rules(sn->net, family)))
		return true;
	return routes->follower->others && !netif_is_l3_master(skb->dev);
}

/* Is it known, with no walk of the rules, that they leave the packet to the kernel? */
static bool is_diverted(const struct sfib_net *sn,
			const struct sfib_follower *follower,
			const struct sk_buff *skb, enum sfib_family family)
{
	struct trie_key dst = sfib_destination(skb, family);

	if (likely(!follower || !READ_ONCE(follower->is_diverted[family])) ||
	    trace_stridefib_lookup_enabled())
		return false;
	/* The router's own packets are counted as such. */
	if (family == SFIB_INET6)
		return sfib_is_ordinary6(dst) &&
		       !sfib_maybe_local(&sn->local, SFIB_LOCAL6, dst);
	return ntohl(ip_hdr(skb)->daddr) < INADDR_UNSPEC_GROUP &&
	       !sfib_maybe_local(&sn->local, SFIB_LOCAL4, dst);
}

static unsigned int route_packet(struct sfib_net *sn, struct sk_buff *skb,
				 const struct nf_hook_state *state,
				 enum sfib_family family)
{
	const struct sfib_attachment *attachment;
	const struct sfib_routes *routes;
	const struct sfib_table *table;
	enum stridefib_reason reason;
	struct net_device *arrival;
	struct sfib_match match = SFIB_UNMATCHED;
	struct sfib_result res __sfib_unzeroed;
	struct sfib_flow flow __sfib_unzeroed;
	bool is_looked_up;

	attachment = attachment_for(sn, skb, family, &arrival);
	if (!attachment)
		return NF_ACCEPT;
	routes = rcu_dereference(attachment->table->routes);
	if (is_diverted(sn, routes->follower, skb, family) && !attachment->shadow)
		return count_packet(attachment->table,
				    sfib_passed_for(STRIDEFIB_REASON_RULE),
				    NF_ACCEPT);
	/* Longest-prefix match first, so that the checks overlap its cache misses. */
	if (is_likely_searched(sn, routes, skb, family))
		match = sfib_match(routes, family, sfib_destination(skb, family));
	sfib_flow_of_packet(&flow, sn, skb, arrival, family);
	flow.shadow = attachment->shadow;

	res.routes = routes;
	reason = sfib_check_packet(routes, &flow, state);
	is_looked_up = !reason;
	if (likely(is_looked_up))
		reason = sfib_decide(routes, &flow, match, &res);
	table = res.routes->table;
	trace_stridefib_lookup(table, &flow, &res, reason);

	if (unlikely(flow.shadow)) {
		sfib_shadow_compare(routes, &flow, &res, reason);
		return NF_ACCEPT;
	}
	if (unlikely(reason)) {
		if (family == SFIB_INET && is_looked_up && !routes->follower &&
		    needs_our_rp_filter(routes, &flow))
			return route_in_kernel4(routes, &flow,
						sfib_passed_for(reason));
		return count_packet(table, sfib_passed_for(reason), NF_ACCEPT);
	}
	if (unlikely(res.verdict != STRIDEFIB_VERDICT_FORWARD))
		return count_packet(table, SFIB_DROPPED, refuse(&flow, &res));
	return count_packet(table, forward(&flow, &res, family), NF_ACCEPT);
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

/* Last, so that NAT and the firewall's marks come first, as for the FIB. */
static const struct nf_hook_ops hooks[SFIB_FAMILIES] = {
	[SFIB_INET] = {
		.hook = route4,
		.pf = NFPROTO_IPV4,
		.hooknum = NF_INET_PRE_ROUTING,
		.priority = NF_IP_PRI_LAST,
	},
	[SFIB_INET6] = {
		.hook = route6,
		.pf = NFPROTO_IPV6,
		.hooknum = NF_INET_PRE_ROUTING,
		.priority = NF_IP6_PRI_LAST,
	},
};

static int start(struct sfib_net *sn)
{
	struct sfib_datapath *datapath = kvzalloc(sizeof(*datapath), SFIB_GFP);
	int err;

	if (!datapath)
		return -ENOMEM;
	sfib_pmtu_init(&datapath->pmtu);
	memcpy(datapath->hooks, hooks, sizeof(hooks));
	datapath->hooks[SFIB_INET].priv = sn;
	datapath->hooks[SFIB_INET6].priv = sn;
	err = nf_register_net_hooks(sn->net, datapath->hooks, SFIB_FAMILIES);
	if (err)
		kvfree_rcu(datapath, rcu);
	else
		rcu_assign_pointer(sn->datapath, datapath);
	return err;
}

static void stop(struct sfib_net *sn)
{
	struct sfib_datapath *datapath = sfib_dereference(sn, sn->datapath);

	nf_unregister_net_hooks(sn->net, datapath->hooks, SFIB_FAMILIES);
	/* While a device that leaves can still find its dsts there. */
	sfib_pmtu_close(&datapath->pmtu);
	RCU_INIT_POINTER(sn->datapath, NULL);
	kvfree_rcu(datapath, rcu);
}

static void device_down(struct sfib_net *sn, const struct net_device *dev)
{
	struct sfib_datapath *datapath;

	rcu_read_lock();
	datapath = rcu_dereference(sn->datapath);
	if (datapath)
		sfib_pmtu_forget_device(&datapath->pmtu, dev->ifindex);
	rcu_read_unlock();
}

const struct sfib_datapath_ops sfib_datapath = {
	.start = start,
	.stop = stop,
	.device_down = device_down,
	.release_dst = sfib_release_dst,
	.release_table = sfib_shadow_release,
};
