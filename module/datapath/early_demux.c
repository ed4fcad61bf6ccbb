// SPDX-License-Identifier: GPL-2.0
/*
 * Before it looks for a route, the stack looks for a connected socket, and takes the
 * dst that the socket's last packet had. A packet that has a dst skips that. So a
 * transparent proxy, whose rules need only deliver a flow's first packets, would lose
 * the rest.
 */

#include <net/inet6_hashtables.h>
#include <net/inet_hashtables.h>
#include <net/udp.h>

#include "early_demux.h"

struct ports {
	__be16 source, dest;
};

static bool has_tcp_socket(const struct sfib_flow *flow, struct ports ports)
{
	const struct flowi4 *ip4 = &flow->fl.u.ip4;
	const struct flowi6 *ip6 = &flow->fl.u.ip6;
	const struct sk_buff *skb = flow->skb;
	struct net *net = flow->sn->net;
	struct sock *sk;

	if (flow->family == SFIB_INET)
		sk = __inet_lookup_established(SFIB_TCP_TABLE_OF(net),
					       ip4->saddr, ports.source,
					       ip4->daddr, ntohs(ports.dest),
					       skb->skb_iif, inet_sdif(skb));
	else
		sk = __inet6_lookup_established(SFIB_TCP_TABLE_OF(net),
						&ip6->saddr, ports.source,
						&ip6->daddr, ntohs(ports.dest),
						skb->skb_iif, inet6_sdif(skb));
	if (sk)
		sock_gen_put(sk);
	return sk;
}

static bool has_udp_socket(const struct sfib_flow *flow, struct ports ports)
{
	const struct flowi4 *ip4 = &flow->fl.u.ip4;
	const struct flowi6 *ip6 = &flow->fl.u.ip6;
	const struct sk_buff *skb = flow->skb;
	struct net *net = flow->sn->net;
	const struct sock *sk;

	if (flow->family == SFIB_INET)
		sk = __udp4_lib_lookup(net, ip4->saddr, ports.source, ip4->daddr,
				       ports.dest, skb->skb_iif, inet_sdif(skb),
				       SFIB_UDP_TABLE_OF(net) NULL);
	else
		sk = __udp6_lib_lookup(net, &ip6->saddr, ports.source,
				       &ip6->daddr, ports.dest, skb->skb_iif,
				       inet6_sdif(skb),
				       SFIB_UDP_TABLE_OF(net) NULL);
	return !IS_ERR_OR_NULL(sk) && READ_ONCE(sk->sk_state) == TCP_ESTABLISHED;
}

static noinline bool has_socket(const struct sfib_flow *flow)
{
	const struct sk_buff *skb = flow->skb;
	bool ipv4 = flow->family == SFIB_INET;
	u8 protocol = ipv4 ? ip_hdr(skb)->protocol : ipv6_hdr(skb)->nexthdr;
	int at = skb_network_offset(skb) +
		 (ipv4 ? ip_hdrlen(skb) : sizeof(struct ipv6hdr));
	struct ports ports;

	if (skb_copy_bits(skb, at, &ports, sizeof(ports)))
		return false;
	if (protocol == IPPROTO_TCP)
		return has_tcp_socket(flow, ports);
	return protocol == IPPROTO_UDP && has_udp_socket(flow, ports);
}

/*
 * A change of routes ends a socket's dst. So a flow can be both delivered and forwarded
 * only by rules, of which some lead to a local route. For an XDP frame, the stack
 * is left to look for the socket.
 */
bool sfib_early_demux_may_deliver(const struct sfib_flow *flow)
{
	return sfib_has_rules(flow->sn, flow->family) &&
	       unlikely(sfib_maybe_local(&flow->sn->local,
					 flow->family == SFIB_INET ?
						 SFIB_MARTIANS :
						 SFIB_DELIVERED6,
					 flow->dst)) &&
	       (!flow->skb || has_socket(flow));
}
