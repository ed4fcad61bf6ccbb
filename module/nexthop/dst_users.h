/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Finds the users of a dst that need the kernel's IPv6 dst, and cannot work with one
 * of ours. The two agree in device, gateway, MTU and functions. But ours belongs to
 * no route, so it can neither record a PMTU exception nor pass dst_check(). Tunnels
 * do the first; flowtables and IPsec do the second.
 */
#ifndef _STRIDEFIB_NEXTHOP_DST_USERS_H
#define _STRIDEFIB_NEXTHOP_DST_USERS_H

#include <linux/netdevice.h>
#include <uapi/linux/stridefib.h>

#include "kernel/compat.h"

bool sfib_device_may_use_dst(struct net_device *dev);
bool sfib_net_may_keep_dsts(const struct net *net);
bool sfib_may_have_flowtable(struct net_device *in);

/* A filter may redirect the packet, dst and all, into a tunnel. */
static inline bool sfib_device_drops_dst(const struct net_device *dev)
{
	return likely(dev->priv_flags & IFF_XMIT_DST_RELEASE &&
		      !sfib_has_egress_filter(dev));
}

/* Why a packet from @in to @out needs the kernel's dst, or 0. */
static inline enum stridefib_reason sfib_dst_user(const struct sk_buff *skb,
						  struct net_device *in,
						  struct net_device *out)
{
	const struct net *net = dev_net(in);

	sfib_assert_rcu();
	if (unlikely(READ_ONCE(net->xfrm.policy_count[XFRM_POLICY_OUT])))
		return STRIDEFIB_REASON_IPSEC;
	/* Flows are offloaded from the FORWARD hook, and only those that are tracked. */
	if (skb_nfct(skb) &&
	    rcu_access_pointer(net->nf.hooks_ipv6[NF_INET_FORWARD]) &&
	    sfib_may_have_flowtable(in))
		return STRIDEFIB_REASON_FLOWTABLE;
	return !sfib_device_drops_dst(out) && sfib_device_may_use_dst(out) ?
		       STRIDEFIB_REASON_DEVICE :
		       0;
}

#endif
