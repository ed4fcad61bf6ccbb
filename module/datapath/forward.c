// SPDX-License-Identifier: GPL-2.0
/* What ip_route_input_slow() and ip6_route_input() would decide, by our table. */

#include <linux/netfilter_bridge.h>
#include <net/dst_metadata.h>

#include "dst.h"
#include "forward.h"

/* Is the packet yet to meet a route lookup? */
static bool is_unrouted(const struct sk_buff *skb)
{
#if IS_ENABLED(CONFIG_BRIDGE_NETFILTER)
	/* br_netfilter shows bridged frames to the hooks, too. */
	if (nf_bridge_info_exists(skb) && nf_bridge_info_get(skb)->in_prerouting)
		return false;
#endif
	return !skb_valid_dst(skb) && !netif_has_l3_rx_handler(skb->dev);
}

static enum stridefib_reason check_addresses(const struct sfib_flow *flow)
{
	struct in_device *in_dev;

	if (flow->family == SFIB_INET6)
		return likely(sfib_is_ordinary6(flow->dst)) ?
			       0 :
			       STRIDEFIB_REASON_LOCAL;
	in_dev = __in_dev_get_rcu(flow->dev);
	if (unlikely(!in_dev))
		return STRIDEFIB_REASON_NOT_FORWARDING;
	if (unlikely(!sfib_is_ordinary4(flow->fl.u.ip4.daddr, in_dev)))
		return STRIDEFIB_REASON_LOCAL;
	if (unlikely(!sfib_is_ordinary4(flow->fl.u.ip4.saddr, in_dev)))
		return STRIDEFIB_REASON_SOURCE_CHECK;
	return 0;
}

/**
 * sfib_check_packet() - is this a packet that the kernel would look up in a table?
 * @routes: of the table that is attached
 * @flow: the packet's
 * @state: the hook's
 *
 * A table that follows, or is in shadow, takes only the callers that it knows. A
 * loaded one takes any that leaves it a packet to route, as nothing else can.
 *
 * Return: why not, or 0.
 */
enum stridefib_reason sfib_check_packet(const struct sfib_routes *routes,
					const struct sfib_flow *flow,
					const struct nf_hook_state *state)
{
	enum stridefib_reason reason = check_addresses(flow);

	if (unlikely(reason))
		return reason;
	if (unlikely(!is_unrouted(flow->skb)))
		return STRIDEFIB_REASON_CALLER;
	if ((routes->follower || flow->shadow) &&
	    unlikely(!sfib_caller_is_plain(flow, state)))
		return STRIDEFIB_REASON_CALLER;
	if (unlikely(sfib_early_demux_may_deliver(flow)))
		return STRIDEFIB_REASON_LOCAL;
	if (!routes->follower && unlikely(netif_is_l3_master(flow->skb->dev)))
		return STRIDEFIB_REASON_RULE;
	return 0;
}

static enum stridefib_reason check_forwarding(const struct sfib_routes *routes,
					      const struct sfib_flow *flow)
{
	struct in_device *in_dev;

	if (flow->family == SFIB_INET) {
		in_dev = __in_dev_get_rcu(flow->dev);
		return in_dev && IN_DEV_FORWARD(in_dev) ?
			       0 :
			       STRIDEFIB_REASON_NOT_FORWARDING;
	}
	/* ip6_forward() heeds the switches, but the kernel is to count its own drops. */
	if (routes->follower && unlikely(!sfib_flow_is_forwarded6(flow)))
		return STRIDEFIB_REASON_NOT_FORWARDING;
	return 0;
}

/*
 * Is dropping all that the kernel would do? It answers bad IPv4 options even on
 * their way to a blackhole. And in a VRF a drop is the one verdict that SRv6 could
 * not undo, should it pass for a plain caller.
 */
static bool is_plain_drop(const struct sfib_flow *flow,
			  const struct sfib_result *res)
{
	return res->verdict == STRIDEFIB_VERDICT_DROP &&
	       flow->skb->dev == flow->dev &&
	       (flow->family == SFIB_INET6 || ip_hdr(flow->skb)->ihl == 5);
}

/*
 * Where only some devices forward IPv6, the kernel chooses routes as a host does:
 * it probes gateways, and passes over those that do not answer.
 */
static noinline bool a_host_would_agree(const struct sfib_result *res)
{
	const struct neighbour *neighbour;
	const void *gateway;

	if (res->multipath)
		return false;
	if (!sfib_result_gateway(res, &gateway))
		return true;
	neighbour = sfib_neighbour(res->dev, AF_INET6, gateway);
	return neighbour && READ_ONCE(neighbour->nud_state) & NUD_VALID;
}

static enum stridefib_reason decide(const struct sfib_routes *routes,
				    struct sfib_flow *flow,
				    struct sfib_match match,
				    struct sfib_result *res)
{
	enum stridefib_reason reason = sfib_lookup(routes, flow, match, res);

	if (unlikely(reason))
		return reason;
	if (unlikely(res->verdict != STRIDEFIB_VERDICT_FORWARD))
		return routes->follower && !is_plain_drop(flow, res) ?
			       STRIDEFIB_REASON_REJECT :
			       0;
	if (flow->family == SFIB_INET)
		reason = sfib_validate_source(routes, flow, res);
	else if (routes->follower && unlikely(!sfib_is_router6(flow->sn->net)) &&
		 !a_host_would_agree(res))
		reason = STRIDEFIB_REASON_NOT_FORWARDING;
	if (unlikely(reason || res->verdict != STRIDEFIB_VERDICT_FORWARD))
		return reason;
	return sfib_find_dst(routes, flow, res);
}

/*
 * For a packet that has passed sfib_check_packet(). Returns why it takes the slow
 * path, or 0.
 */
enum stridefib_reason sfib_decide(const struct sfib_routes *routes,
				  struct sfib_flow *flow, struct sfib_match match,
				  struct sfib_result *res)
{
	enum stridefib_reason reason = check_forwarding(routes, flow);

	if (unlikely(reason))
		return reason;
	reason = decide(routes, flow, match, res);
	if (unlikely(reason || flow->shadow))
		sfib_result_disown(res);
	return reason;
}
