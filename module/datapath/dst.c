// SPDX-License-Identifier: GPL-2.0
/*
 * The dst that a packet gets: the kernel's own where it has one, and else one of
 * ours, made as the kernel would make it.
 *
 * Ours never pass dst_check(): the kernel does not know when our routes change, so
 * nothing of its own, such as a flowtable, may keep one.
 */

#include <net/ip6_route.h>

#include "dst.h"
#include "nexthop/dst_users.h"
#include "follow/follow.h"
#include "nexthop/paths.h"
#include "pmtu.h"

/* For loaded tables: the kernel's operations, except that we record PMTU exceptions. */
static struct dst_ops own_ops[SFIB_FAMILIES] __ro_after_init;
static struct dst_ops *kernel_ops4 __ro_after_init;

int __init sfib_dst_init(void)
{
	struct rtable *rt = rt_dst_alloc(init_net.loopback_dev, 0, RTN_UNICAST,
					 false);

	if (!rt)
		return -ENOMEM;
	kernel_ops4 = rt->dst.ops;
	ip_rt_put(rt);

	own_ops[SFIB_INET] = *kernel_ops4;
	own_ops[SFIB_INET].update_pmtu = sfib_pmtu_update;
	own_ops[SFIB_INET6] = init_net.ipv6.ip6_dst_ops;
	own_ops[SFIB_INET6].update_pmtu = sfib_pmtu_update;
	return 0;
}

/*
 * @dst is one of ours, or NULL. It gets the kernel's operations back, since a queued
 * packet may keep it for longer than we stay loaded.
 */
noinline void sfib_release_dst(struct dst_entry *dst, bool device_leaves)
{
	if (!dst)
		return;
	if (dst->ops == &own_ops[SFIB_INET])
		WRITE_ONCE(dst->ops, kernel_ops4);
	else if (dst->ops == &own_ops[SFIB_INET6])
		WRITE_ONCE(dst->ops, &dev_net(dst->dev)->ipv6.ip6_dst_ops);
	if (device_leaves)
		dst_dev_put(dst);
	dst_release(dst);
}

static struct dst_entry *alloc_dst4(const struct sfib_nexthop *nh,
				    const struct sk_buff *skb,
				    struct net_device *dev)
{
	sfib_input_fn forward = sfib_kernel_forward4(nh, skb);
	struct in_device *in_dev = __in_dev_get_rcu(dev);
	struct rtable *rt;

	if (!in_dev || !forward)
		return NULL;
	rt = rt_dst_alloc(dev, 0, RTN_UNICAST, IN_DEV_ORCONF(in_dev, NOXFRM));
	if (!rt)
		return NULL;

	rt->dst.input = forward;
	rt->rt_genid--;
	rt->rt_is_input = 1;
	rt->rt_uses_gateway = !!nh->key.gateway_family;
	rt->rt_gw_family = nh->key.gateway_family;
	rt->rt_gw6 = nh->key.gateway6;
	return &rt->dst;
}

static struct dst_entry *alloc_dst6(const struct sfib_nexthop *nh,
				    struct net_device *dev)
{
	sfib_input_fn forward = sfib_kernel_forward6(nh, dev);
	struct rt6_info *rt;

	rt = forward ? ip6_dst_alloc(dev_net(dev), dev, DST_NOCOUNT) : NULL;
	if (!rt)
		return NULL;
	rt->rt6i_idev = in6_dev_get(dev);
	if (!rt->rt6i_idev) {
		dst_release(&rt->dst);
		return NULL;
	}

	rt->dst.input = forward;
	rt->dst.output = ip6_output;
	rt->rt6i_gateway = nh->key.gateway6;
	/* RTF_PCPU: many destinations share it, so the kernel must not alter its MTU. */
	rt->rt6i_flags = RTF_UP | RTF_PCPU;
	if (nh->key.gateway_family)
		rt->rt6i_flags |= RTF_GATEWAY;
	return &rt->dst;
}

/* Both families free counted metrics along with their last dst. */
static bool set_mtu(struct dst_entry *dst, u32 mtu, bool locked)
{
	struct dst_metrics *metrics = kzalloc(sizeof(*metrics), GFP_ATOMIC);

	if (!metrics)
		return false;
	refcount_set(&metrics->refcnt, 1);
	metrics->metrics[RTAX_MTU - 1] = mtu;
	metrics->metrics[RTAX_LOCK - 1] = locked << RTAX_MTU;
	dst_init_metrics(dst, metrics->metrics, true);
	dst->_metrics |= DST_METRICS_REFCOUNTED;
	return true;
}

/* Make a dst for @res, with the MTU of the PMTU exception @pmtu unless that is NULL. */
static noinline struct dst_entry *new_dst(const struct sfib_routes *routes,
					  const struct sfib_flow *flow,
					  const struct sfib_result *res,
					  const struct sfib_pmtu *pmtu)
{
	const struct sfib_nh_key *key = &res->nh->key;
	bool ipv4 = flow->family == SFIB_INET;
	u32 mtu = pmtu && !ipv4 ? pmtu->mtu : key->mtu;
	struct dst_entry *dst;

	dst = ipv4 ? alloc_dst4(res->nh, flow->skb, res->dev) :
		     alloc_dst6(res->nh, res->dev);
	if (!dst)
		return NULL;
	if (mtu && !set_mtu(dst, mtu, key->mtu_locked)) {
		dst_release(dst);
		return NULL;
	}
	if (pmtu && ipv4) {
		container_of(dst, struct rtable, dst)->rt_pmtu = pmtu->mtu;
		container_of(dst, struct rtable, dst)->rt_mtu_locked = pmtu->locked;
		dst->expires = pmtu->expires;
	}
	if (!routes->follower)
		dst->ops = &own_ops[flow->family];
	return dst;
}

/* Does a dst of ours still have what it copied from its device? */
static __always_inline bool is_current(const struct dst_entry *dst,
				       enum sfib_family family,
				       const struct net_device *dev)
{
	struct in_device *in_dev;

	if (unlikely(!dst))
		return false;
	/* An MTU below 1280 takes a device's IPv6 state; it then gets a new one. */
	if (family == SFIB_INET6)
		return container_of(dst, struct rt6_info, dst)->rt6i_idev ==
		       __in6_dev_get(dev);
	in_dev = __in_dev_get_rcu(dev);
	return in_dev &&
	       !(dst->flags & DST_NOXFRM) == !IN_DEV_ORCONF(in_dev, NOXFRM);
}

/* Packets that have the one that this replaces keep it for a grace period. */
static struct dst_entry *nexthop_dst(const struct sfib_routes *routes,
				     const struct sfib_flow *flow,
				     const struct sfib_result *res)
{
	struct dst_entry *dst = rcu_dereference(res->nh->dst);

	if (likely(is_current(dst, flow->family, res->dev)))
		return dst;
	dst = new_dst(routes, flow, res, NULL);
	if (dst)
		sfib_release_dst(sfib_nh_swap_dst(res->nh, dst), false);
	return dst;
}

static noinline struct dst_entry *exception_dst(const struct sfib_routes *routes,
						const struct sfib_flow *flow,
						const struct sfib_result *res,
						struct sfib_pmtu *pmtu)
{
	struct dst_entry *dst = sfib_pmtu_dst(pmtu, &res->nh->key);

	if (is_current(dst, flow->family, res->dev))
		return dst;
	dst = new_dst(routes, flow, res, pmtu);
	if (dst)
		sfib_pmtu_keep_dst(flow->sn, pmtu, &res->nh->key, dst);
	return dst;
}

/* Nothing announces the end of the last IPsec policy or FORWARD hook, so packets do. */
static noinline void offer_to_share(const struct sfib_net *sn)
{
	if (READ_ONCE(sfib_following(sn)->dsts_are_kept) &&
	    !sfib_net_may_keep_dsts(sn->net))
		sfib_followers_tell_dst_user(sn, 0);
}

/*
 * Give @res, which forwards, a dst unless it has that of a PMTU exception. The dst
 * lasts while RCU's lock is held.
 */
enum stridefib_reason sfib_find_dst(const struct sfib_routes *routes,
				    const struct sfib_flow *flow,
				    struct sfib_result *res)
{
	enum stridefib_reason reason;
	struct sfib_pmtu *pmtu;

	sfib_assert_rcu();
	if (unlikely(res->dst))
		return 0;
	if (res->nhc) {
		res->dst = sfib_path_dst(flow->sn->net, flow->family, res->nhc);
		if (flow->family == SFIB_INET6 && res->nh)
			offer_to_share(flow->sn);
	} else if (routes->follower) {
		reason = sfib_dst_user(flow->skb, flow->dev, res->dev);
		if (unlikely(reason)) {
			sfib_followers_tell_dst_user(flow->sn, reason);
			return reason;
		}
		res->dst = nexthop_dst(routes, flow, res);
	} else {
		pmtu = sfib_pmtu_find(flow, res);
		res->dst = unlikely(pmtu) ?
				   exception_dst(routes, flow, res, pmtu) :
				   nexthop_dst(routes, flow, res);
	}
	if (likely(res->dst))
		return 0;
	/* For a loaded table, the kernel's own route may be the wrong one. */
	res->verdict = STRIDEFIB_VERDICT_DROP;
	return routes->follower ? STRIDEFIB_REASON_UNCACHED : 0;
}
