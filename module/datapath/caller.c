// SPDX-License-Identifier: GPL-2.0
/*
 * ip_rcv() and ipv6_rcv() are not alone in calling the PRE_ROUTING hooks. So do
 * br_netfilter, IPsec, SRv6 and VRFs, and most of those do not continue with the
 * route lookup that a table replaces. A caller is recognised by the okfn that it
 * gives netfilter.
 */

#include "caller.h"
#include "kernel/symbol.h"

#define OTHERS_KEPT 8

enum caller {
	CALLER_IPV4 = SFIB_INET,
	CALLER_IPV6 = SFIB_INET6,
	CALLER_VRF,
	CALLERS
};

static const char *const names[CALLERS] = {
	[CALLER_IPV4] = "ip_rcv_finish",
	[CALLER_IPV6] = "ip6_rcv_finish",
	[CALLER_VRF] = "vrf_rcv_finish",
};

/* Names are slow to look up, so the answers are kept. No namespace can influence them. */
static const void *known[CALLERS] __read_mostly;
static const void *others[CALLERS][OTHERS_KEPT] __read_mostly;

static noinline bool identify(const void *okfn, enum caller caller)
{
	static atomic_t next;
	int i;

	for (i = 0; i < OTHERS_KEPT; i++)
		if (READ_ONCE(others[caller][i]) == okfn)
			return false;
	if (sfib_may_be_named(okfn, names[caller])) {
		WRITE_ONCE(known[caller], okfn);
		return true;
	}
	i = (u32)atomic_inc_return(&next) % OTHERS_KEPT;
	WRITE_ONCE(others[caller][i], okfn);
	return false;
}

/* A hook of our own priority that was there first runs after us, and may do NAT. */
static bool is_last_hook(const struct sfib_packet *packet)
{
	const struct netns_nf *nf = &packet->sn->net->nf;
	const struct nf_hook_entries *entries;

	entries = packet->family == SFIB_INET ?
			  rcu_dereference(nf->hooks_ipv4[NF_INET_PRE_ROUTING]) :
			  rcu_dereference(nf->hooks_ipv6[NF_INET_PRE_ROUTING]);
	return entries &&
	       entries->hooks[entries->num_hook_entries - 1].priv == packet->sn;
}

/* SRv6 and IPsec hand packets to a VRF, too, and then route them themselves. */
noinline bool sfib_came_by_member(const struct sk_buff *skb, struct net_device *dev)
{
	return netif_is_l3_slave(dev) &&
	       l3mdev_master_ifindex_rcu(dev) == skb->dev->ifindex &&
	       skb_mac_header_was_set(skb) && !secpath_exists(skb);
}

/* True if the plain receive path looks up this packet's route next. */
bool sfib_caller_is_plain(const struct sfib_packet *packet,
			  const struct nf_hook_state *state)
{
	enum caller caller = (enum caller)packet->family;

	if (unlikely(netif_is_l3_master(packet->skb->dev))) {
		if (!sfib_came_by_member(packet->skb, packet->dev))
			return false;
		caller = CALLER_VRF;
	}
	return !packet->skb->sk && is_last_hook(packet) &&
	       (likely(READ_ONCE(known[caller]) == state->okfn) ||
		identify(state->okfn, caller));
}
