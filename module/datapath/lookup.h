/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The path that a flow takes, where the routes can tell it without the kernel's
 * help. Under RCU. Functions that return a reason return 0 if there is none.
 */
#ifndef _STRIDEFIB_LOOKUP_H
#define _STRIDEFIB_LOOKUP_H

#include "flow.h"

/**
 * struct sfib_result - the answer for a flow
 * @route: the nexthop of its route
 * @type: an enum stridefib_route_type; the rest is for unicast alone
 * @multipath: another flow to the same address may go elsewhere
 * @dev: where it leaves
 * @nh: its path, if that is one of ours
 * @nhc: its path, if that is one of the kernel's
 */
struct sfib_result {
	struct sfib_nexthop *route;
	u8 type;
	bool multipath;
	struct net_device *dev;
	struct sfib_nexthop *nh;
	struct fib_nh_common *nhc;
};

enum stridefib_reason sfib_lookup(const struct sfib_routes *routes,
				  struct sfib_flow *flow,
				  struct sfib_result *res);
enum stridefib_reason sfib_check_reverse_path(const struct sfib_routes *routes,
					      const struct sfib_flow *flow,
					      const struct sfib_result *res);

#endif
