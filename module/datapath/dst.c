// SPDX-License-Identifier: GPL-2.0
/*
 * The dst that a packet gets: the kernel's own, or for followed IPv6 routes one that
 * they share, made as the kernel would make it. See nexthop/dst_users.h.
 */

#include <net/ip6_route.h>

#include "dst.h"
#include "follow/tell.h"
#include "kernel/forward.h"
#include "nexthop/dst_users.h"
#include "nexthop/paths.h"

static noinline struct dst_entry *new_dst(struct net_device *dev,
					  const struct in6_addr *gateway,
					  const struct in6_addr *daddr)
{
	sfib_input_fn forward = sfib_kernel_forward6(dev, gateway, daddr);
	struct rt6_info *rt = forward ? ip6_dst_alloc(dev_net(dev), dev,
						      DST_NOCOUNT) :
					NULL;

	if (!rt)
		return NULL;
	rt->rt6i_idev = in6_dev_get(dev);
	if (!rt->rt6i_idev) {
		dst_release(&rt->dst);
		return NULL;
	}
	rt->dst.input = forward;
	rt->dst.output = ip6_output;
	rt->rt6i_gateway = *gateway;
	/* RTF_PCPU: many destinations share it, so the kernel must not alter its MTU. */
	rt->rt6i_flags = RTF_UP | RTF_GATEWAY | RTF_PCPU;
	return &rt->dst;
}

/* Packets that have the one that this replaces keep it for a grace period. */
static struct dst_entry *shared_dst(const struct sfib_packet *packet,
				    const struct sfib_result *res)
{
	struct dst_entry *dst = rcu_dereference(res->nh->dst);

	/* An MTU below 1280 takes a device's IPv6 state; it then gets a new one. */
	if (likely(dst && container_of(dst, struct rt6_info, dst)->rt6i_idev ==
				  __in6_dev_get(res->dev)))
		return dst;
	dst = new_dst(res->dev, &res->nh->key.gateway6,
		      &ipv6_hdr(packet->skb)->daddr);
	if (dst)
		dst_release(sfib_nh_swap_dst(res->nh, dst));
	return dst;
}

/* Nothing announces the end of the last IPsec policy or FORWARD hook, so packets do. */
static noinline void offer_to_share(const struct sfib_net *sn)
{
	if (READ_ONCE(sn->followers->dsts_are_kept) &&
	    !sfib_net_may_keep_dsts(sn->net))
		sfib_followers_tell_dst_user(sn, 0);
}

/*
 * Give @res, which forwards, a dst unless it has that of a PMTU exception. The dst
 * lasts while RCU's lock is held.
 */
enum stridefib_reason sfib_find_dst(const struct sfib_packet *packet,
				    struct sfib_result *res)
{
	enum stridefib_reason reason;

	sfib_assert_rcu();
	if (unlikely(res->dst))
		return 0;
	if (res->nhc) {
		res->dst = sfib_path_dst(packet->sn->net, packet->family,
					 res->nhc);
		if (packet->family == SFIB_INET6 && res->nh && !res->is_own)
			offer_to_share(packet->sn);
	} else {
		reason = sfib_dst_user(packet->skb, packet->dev, res->dev);
		if (unlikely(reason)) {
			sfib_followers_tell_dst_user(packet->sn, reason);
			return reason;
		}
		res->dst = shared_dst(packet, res);
	}
	return likely(res->dst) ? 0 : STRIDEFIB_REASON_UNCACHED;
}
