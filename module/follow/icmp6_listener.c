// SPDX-License-Identifier: GPL-2.0

#include <linux/netfilter_ipv6.h>

#include "icmp6_listener.h"
#include "tell.h"

#define PTB_ADDRESS_AT \
	(sizeof(struct icmp6hdr) + offsetof(struct ipv6hdr, daddr))
#define REDIRECT_ADDRESS_AT offsetof(struct rd_msg, dest)

/* Returns false unless @skb is a Packet Too Big or a Redirect. */
static bool read_address(const struct sk_buff *skb, struct in6_addr *address)
{
	u8 protocol = ipv6_hdr(skb)->nexthdr, type;
	__be16 fragment;
	int at = ipv6_skip_exthdr(skb,
				  skb_network_offset(skb) + sizeof(struct ipv6hdr),
				  &protocol, &fragment);

	if (at < 0 || protocol != IPPROTO_ICMPV6 || fragment & htons(IP6_OFFSET) ||
	    skb_copy_bits(skb, at, &type, sizeof(type)) ||
	    (type != ICMPV6_PKT_TOOBIG && type != NDISC_REDIRECT))
		return false;
	at += type == NDISC_REDIRECT ? REDIRECT_ADDRESS_AT : PTB_ADDRESS_AT;
	return !skb_copy_bits(skb, at, address, sizeof(*address));
}

/* The address is pending from now on, so before the kernel makes its exception. */
static unsigned int hear(void *priv, struct sk_buff *skb,
			 const struct nf_hook_state *state)
{
	struct sfib_net *sn = sfib_net_rcu(state->net);
	struct in6_addr address;

	if (unlikely(read_address(skb, &address))) {
		sfib_exceptions_note_icmp6(&sn->scans);
		sfib_followers_tell_icmp6(sn, &address);
	}
	return NF_ACCEPT;
}

/* Last, when NAT has translated the packet that is quoted. */
static const struct nf_hook_ops hook = {
	.hook = hear,
	.pf = NFPROTO_IPV6,
	.hooknum = NF_INET_LOCAL_IN,
	.priority = NF_IP6_PRI_LAST,
};

int sfib_icmp6_listener_start(struct sfib_net *sn)
{
	return nf_register_net_hook(sn->net, &hook);
}

void sfib_icmp6_listener_stop(struct sfib_net *sn)
{
	nf_unregister_net_hook(sn->net, &hook);
}
