/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Nexthops that point into the kernel's FIB. What the kernel shares among many
 * routes is held and not copied, and is read under RCU as each packet passes. So
 * a nexthop object, a weight or a link can change with nothing to catch up on.
 */
#ifndef _STRIDEFIB_FOLLOW_PATHS_H
#define _STRIDEFIB_FOLLOW_PATHS_H

#include <net/nexthop.h>

#include "fib/nexthop.h"

struct fib_nh_common *sfib_paths_select(const struct sfib_nexthop *nh, int hash);
const struct fib_nh_common *sfib_paths_first_alive(const struct sfib_nexthop *nh);
enum stridefib_reason sfib_nh_reason(const struct sfib_nexthop *nh);
bool sfib_nh_describe(const struct sfib_nexthop *nh, u32 index,
		      struct sfib_path *path, bool *alive);

static inline bool sfib_nh_has_kernel_paths(const struct sfib_nexthop *nh)
{
	return nh->key.kind >= SFIB_NH_INFO;
}

/* The rest is for nexthops that have. */
static inline struct nexthop *sfib_paths_object(const struct sfib_nexthop *nh)
{
	return nh->key.kind == SFIB_NH_INFO ? nh->key.info->nh : nh->key.object;
}

static inline bool sfib_paths_discard(const struct sfib_nexthop *nh)
{
	const struct nexthop *object = sfib_paths_object(nh);

	return object && nexthop_is_blackhole(object);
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
