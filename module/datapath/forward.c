// SPDX-License-Identifier: GPL-2.0
/* What ip_route_input_slow() and ip6_route_input() would decide, by our table. */

#include <linux/netfilter_bridge.h>
#include <net/dst_metadata.h>

#include "caller.h"
#include "dst.h"
#include "early_demux.h"
#include "forward.h"
#include "source.h"

/* True if the packet has had no route lookup yet. */
static bool is_unrouted(const struct sk_buff *skb)
{
#if IS_ENABLED(CONFIG_BRIDGE_NETFILTER)
	/* br_netfilter shows bridged frames to the hooks, too. */
	if (nf_bridge_info_exists(skb) && nf_bridge_info_get(skb)->in_prerouting)
		return false;
#endif
	return !skb_valid_dst(skb) && !netif_has_l3_rx_handler(skb->dev);
}

static enum stridefib_reason check_addresses(const struct sfib_packet *packet)
{
	const struct sk_buff *skb = packet->skb;
	struct in_device *in_dev;

	if (packet->family == SFIB_INET6)
		return likely(sfib_is_ordinary6(sfib_destination(skb, SFIB_INET6))) ?
			       0 :
			       STRIDEFIB_REASON_LOCAL;
	in_dev = __in_dev_get_rcu(packet->dev);
	if (unlikely(!in_dev))
		return STRIDEFIB_REASON_NOT_FORWARDING;
	if (unlikely(!sfib_is_ordinary4(ip_hdr(skb)->daddr, in_dev)))
		return STRIDEFIB_REASON_LOCAL;
	if (unlikely(!sfib_is_ordinary4(ip_hdr(skb)->saddr, in_dev)))
		return STRIDEFIB_REASON_SOURCE_CHECK;
	return 0;
}

static bool is_forwarded(const struct sfib_packet *packet)
{
	struct in_device *in_dev;

	if (packet->family == SFIB_INET6)
		return likely(sfib_is_router6(packet->sn->net)) ||
		       sfib_forces_forwarding(packet->dev);
	in_dev = __in_dev_get_rcu(packet->dev);
	return in_dev && IN_DEV_FORWARD(in_dev);
}

/* Why this is no packet that the kernel would look up in a table and forward, or 0. */
enum stridefib_reason sfib_check_packet(const struct sfib_packet *packet,
					const struct nf_hook_state *state)
{
	enum stridefib_reason reason = check_addresses(packet);

	if (unlikely(reason))
		return reason;
	if (unlikely(!is_unrouted(packet->skb) ||
		     !sfib_caller_is_plain(packet, state)))
		return STRIDEFIB_REASON_CALLER;
	return likely(is_forwarded(packet)) ? 0 : STRIDEFIB_REASON_NOT_FORWARDING;
}

/*
 * sfib_check_packet() and sfib_decide() for a packet of which only the destination
 * matters, as for sfib_lookup_by_address(). Gives @res a dst, or returns false.
 */
bool sfib_decide_by_address(const struct sfib_packet *packet,
			    const struct nf_hook_state *state,
			    struct sfib_match *match, struct sfib_result *res)
{
	enum sfib_family family = packet->family;

	if (!sfib_lookup_by_address(packet->sn, family,
				    sfib_destination(packet->skb, family),
				    match, res) ||
	    unlikely(!is_unrouted(packet->skb) ||
		     !sfib_caller_is_plain(packet, state)))
		return false;
	/* An IPv4 packet that turns back may earn a redirect. */
	return likely(family == SFIB_INET ?
			      res->dev != packet->dev &&
				      sfib_source_is_plain(packet->sn, packet->dev,
							   ip_hdr(packet->skb)->saddr) :
			      sfib_is_router6(packet->sn->net)) &&
	       !sfib_find_dst(packet, res);
}

/*
 * True if the kernel would only drop the packet. It answers bad IPv4 options even on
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

static enum stridefib_reason decide(struct sfib_flow *flow,
				    struct sfib_match match,
				    struct sfib_result *res)
{
	enum stridefib_reason reason = sfib_lookup(flow, match, res);
	const struct sfib_packet packet = { flow->sn, flow->skb, flow->dev,
					    flow->family };
	/* The kernel does not have such a route, so it has made no dst, and would not refuse. */
	bool is_only_compared = flow->shadow && res->is_own;

	if (unlikely(reason))
		return reason;
	if (unlikely(res->verdict != STRIDEFIB_VERDICT_FORWARD))
		return is_plain_drop(flow, res) || is_only_compared ?
			       0 :
			       STRIDEFIB_REASON_REJECT;
	if (flow->family == SFIB_INET)
		reason = sfib_validate_source(flow, res);
	else if (unlikely(!sfib_is_router6(flow->sn->net)) &&
		 !a_host_would_agree(res))
		reason = STRIDEFIB_REASON_NOT_FORWARDING;
	return unlikely(reason || is_only_compared) ?
		       reason :
		       sfib_find_dst(&packet, res);
}

/*
 * For a packet that has passed sfib_check_packet(). Returns why it takes the slow
 * path, or 0.
 */
enum stridefib_reason sfib_decide(struct sfib_flow *flow, struct sfib_match match,
				  struct sfib_result *res)
{
	enum stridefib_reason reason;

	if (unlikely(sfib_early_demux_may_deliver(flow))) {
		*res = (struct sfib_result){ flow->table };
		return STRIDEFIB_REASON_LOCAL;
	}
	reason = decide(flow, match, res);
	if (unlikely(reason || flow->shadow))
		sfib_result_uncount(res);
	return reason;
}
