/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Nexthops that point into the kernel's FIB. What the kernel shares among many
 * routes is held and not copied, and is read under RCU as each packet passes. So
 * a nexthop object, a weight or a link can change with nothing to catch up on.
 */
#ifndef _STRIDEFIB_NEXTHOP_PATHS_H
#define _STRIDEFIB_NEXTHOP_PATHS_H

#include <linux/route.h>
#include <net/nexthop.h>

#include "nexthop.h"

/* A router advertisement may change the lifetime of these, unannounced. */
#define SFIB_EXPIRING6 (RTF_EXPIRES | RTF_ROUTEINFO | RTF_DEFAULT)
/* The flags that are known to change nothing of how a packet is forwarded. */
#define SFIB_PLAIN_ROUTE6                                                 \
	(RTF_UP | RTF_GATEWAY | RTF_HOST | RTF_ADDRCONF | RTF_PREFIX_RT | \
	 RTF_PREF_MASK)
#define SFIB_KNOWN_PATH                                                   \
	(RTNH_F_DEAD | RTNH_F_LINKDOWN | RTNH_F_ONLINK | RTNH_F_OFFLOAD | \
	 RTNH_F_TRAP)

/* @missing_device is the name of one that has no ifindex, or NULL. */
struct sfib_shown_path {
	struct sfib_path path;
	const char *missing_device;
	bool alive, recursive;
};

const struct fib_nh_common *sfib_paths_first_alive(const struct sfib_nexthop *nh);
enum stridefib_reason sfib_nh_reason(const struct sfib_nexthop *nh);
bool sfib_nh_show_path(const struct sfib_nexthop *nh, u32 index,
		       struct sfib_shown_path *shown);

/* Why an IPv6 route is to be left to the kernel, or 0. */
static inline enum stridefib_reason sfib_route6_reason(const struct fib6_info *route)
{
	u32 flags = READ_ONCE(route->fib6_flags);

	if (likely(!(flags & ~SFIB_PLAIN_ROUTE6)))
		return 0;
	return flags & SFIB_EXPIRING6 ? STRIDEFIB_REASON_EXPIRES :
					STRIDEFIB_REASON_ROUTE_FLAG;
}

/* The same for a path of either family, even while it is alive. */
static inline enum stridefib_reason sfib_path_reason(const struct fib_nh_common *nhc)
{
	if (unlikely(READ_ONCE(nhc->nhc_flags) & ~SFIB_KNOWN_PATH))
		return STRIDEFIB_REASON_ROUTE_FLAG;
	return unlikely(nhc->nhc_lwtstate) ? STRIDEFIB_REASON_ENCAP : 0;
}

/*
 * These two return a dst that the kernel keeps, or NULL. A change of its routes makes
 * that stale, until a packet has taken the slow path and made another. It may also
 * be one that does not forward: a nexthop object has one for routes of all types,
 * and outlives its device's IPv6. The kernel may then go on to the next rule.
 */
static inline struct dst_entry *sfib_fit_dst4(const struct net *net,
					      struct rtable *rt)
{
	if (!rt || READ_ONCE(rt->dst.obsolete) != DST_OBSOLETE_FORCE_CHK ||
	    rt->rt_type != RTN_UNICAST)
		return NULL;
	return rt->rt_genid == rt_genid_ipv4(net) ? &rt->dst : NULL;
}

static inline struct dst_entry *sfib_fit_dst6(const struct net *net,
					      struct rt6_info *rt)
{
	if (!rt || READ_ONCE(rt->dst.obsolete) != DST_OBSOLETE_FORCE_CHK ||
	    rt->dst.error || !rt->rt6i_idev ||
	    rt->rt6i_flags & (RTF_LOCAL | RTF_ANYCAST))
		return NULL;
	return !rt->sernum || rt->sernum == rt_genid_ipv6(net) ? &rt->dst : NULL;
}

/* The dst that the kernel has cached for a path, or NULL. */
static inline struct dst_entry *sfib_path_dst(const struct net *net,
					      enum sfib_family family,
					      const struct fib_nh_common *nhc)
{
	if (family == SFIB_INET)
		return sfib_fit_dst4(net, rcu_dereference(nhc->nhc_rth_input));
	return sfib_fit_dst6(net, this_cpu_read(*container_of(nhc, struct fib6_nh,
							      nh_common)
							 ->rt6i_pcpu));
}

static inline bool sfib_nh_has_kernel_paths(const struct sfib_nexthop *nh)
{
	return nh->key.kind >= SFIB_NH_INFO;
}

/* Except where noted, the rest is only for nexthops that have kernel paths. */
static inline struct nexthop *sfib_paths_object(const struct sfib_nexthop *nh)
{
	return nh->key.kind == SFIB_NH_INFO ? nh->key.info->nh : nh->key.object;
}

static inline bool sfib_paths_discard(const struct sfib_nexthop *nh)
{
	const struct nexthop *object = sfib_paths_object(nh);

	return object && nexthop_is_blackhole(object);
}

/* True if the nexthop, of whichever kind, drops or rejects packets. */
static inline bool sfib_nh_refuses(const struct sfib_nexthop *nh)
{
	return !sfib_nh_forwards(nh) ||
	       (sfib_nh_has_kernel_paths(nh) && sfib_paths_discard(nh));
}

static inline u32 sfib_paths_count(const struct sfib_nexthop *nh)
{
	const struct nexthop *object = sfib_paths_object(nh);

	return object ? nexthop_num_path(object) : nh->key.info->fib_nhs;
}

/* NULL if a group has shrunk since it was counted. */
static inline struct fib_nh_common *sfib_paths_at(const struct sfib_nexthop *nh,
						  u32 index)
{
	struct nexthop *object = sfib_paths_object(nh);

	return object ? nexthop_fib_nhc(object, index) :
			&nh->key.info->fib_nh[index].nh_common;
}

static inline bool sfib_path_is_alive(const struct sfib_nexthop *nh,
				      const struct fib_nh_common *nhc)
{
	u8 flags = READ_ONCE(nhc->nhc_flags);

	if (nh->key.kind == SFIB_NH_INFO &&
	    (READ_ONCE(nh->key.info->fib_dead) ||
	     READ_ONCE(nh->key.info->fib_flags) & RTNH_F_DEAD))
		return false;
	if (likely(!(flags & (RTNH_F_DEAD | RTNH_F_LINKDOWN))))
		return true;
	return !(flags & RTNH_F_DEAD) &&
	       !(nh->family == SFIB_INET ? ip_ignore_linkdown(nhc->nhc_dev) :
					   ip6_ignore_linkdown(nhc->nhc_dev));
}

#endif
