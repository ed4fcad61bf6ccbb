/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Next hops that point into the kernel's FIB. What the kernel shares among many
 * routes is held and not copied, and is read under RCU as each packet passes. So
 * a nexthop object, a weight or a link can change with nothing to catch up on.
 */
#ifndef _STRIDEFIB_FOLLOW_PATHS_H
#define _STRIDEFIB_FOLLOW_PATHS_H

#include <net/nexthop.h>

#include "fib/nexthop.h"

struct fib_nh_common *sfib_paths_pick(const struct sfib_hop *hop, int hash);
const struct fib_nh_common *sfib_paths_first_alive(const struct sfib_hop *hop);
enum stridefib_reason sfib_hop_reason(const struct sfib_hop *hop);
bool sfib_hop_describe(const struct sfib_hop *hop, u32 index,
		       struct sfib_path *path, bool *alive);

static inline bool sfib_hop_has_kernel_paths(const struct sfib_hop *hop)
{
	return hop->key.kind >= SFIB_HOP_INFO;
}

/* The rest is for hops that have. */
static inline struct nexthop *sfib_paths_object(const struct sfib_hop *hop)
{
	return hop->key.kind == SFIB_HOP_INFO ? hop->key.info->nh :
						hop->key.object;
}

static inline bool sfib_paths_discard(const struct sfib_hop *hop)
{
	const struct nexthop *object = sfib_paths_object(hop);

	return object && nexthop_is_blackhole(object);
}

static inline u32 sfib_paths_count(const struct sfib_hop *hop)
{
	const struct nexthop *object = sfib_paths_object(hop);

	return object ? nexthop_num_path(object) : hop->key.info->fib_nhs;
}

/* NULL if a group has shrunk since it was counted. */
static inline struct fib_nh_common *sfib_paths_at(const struct sfib_hop *hop,
						  u32 index)
{
	struct nexthop *object = sfib_paths_object(hop);

	return object ? nexthop_fib_nhc(object, index) :
			&hop->key.info->fib_nh[index].nh_common;
}

static inline bool sfib_path_is_alive(const struct sfib_hop *hop,
				      const struct fib_nh_common *nhc)
{
	u8 flags = READ_ONCE(nhc->nhc_flags);

	if (hop->key.kind == SFIB_HOP_INFO &&
	    (READ_ONCE(hop->key.info->fib_dead) ||
	     READ_ONCE(hop->key.info->fib_flags) & RTNH_F_DEAD))
		return false;
	if (likely(!(flags & (RTNH_F_DEAD | RTNH_F_LINKDOWN))))
		return true;
	return !(flags & RTNH_F_DEAD) &&
	       !(hop->family == SFIB_INET ? ip_ignore_linkdown(nhc->nhc_dev) :
					    ip6_ignore_linkdown(nhc->nhc_dev));
}

#endif
