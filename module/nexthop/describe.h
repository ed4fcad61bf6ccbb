/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_NEXTHOP_DESCRIBE_H
#define _STRIDEFIB_NEXTHOP_DESCRIBE_H

#include "nexthop.h"

/**
 * struct sfib_description - what a kernel table does with a prefix
 * @path: room for the paths of any route
 * @link_changes: the namespace's count, from before the route was read
 * @may_share_dst: an IPv6 route need not get the kernel's dst
 * @had_icmp6: an ICMPv6 message may have given it an exception
 * @is_absent: the table has no route there. The caller sets the fields above this
 * @nh: where it leads, unless it has @paths
 * @paths: two or more, or 0
 */
struct sfib_description {
	struct sfib_path *path;
	u32 link_changes;
	bool may_share_dst, had_icmp6, is_absent;
	struct sfib_nh_key nh;
	u32 paths;
};

void sfib_describe_as_left(struct sfib_description *route,
			   enum stridefib_reason reason);
void sfib_describe4(struct sfib_description *route, u8 type,
		    struct fib_info *info);
void sfib_describe6(struct sfib_description *route, struct net *net, u32 id,
		    const struct rt6key *prefix);
void sfib_description_release(struct sfib_description *route);
struct sfib_nexthop *sfib_nh_get_described(struct sfib_nexthops *nexthops,
					   const struct sfib_description *route);

#endif
