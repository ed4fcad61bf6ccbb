/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The path that a flow takes, where the routes can tell it without the kernel's
 * help. Under RCU. Functions that return a reason return 0 if there is none.
 */
#ifndef _STRIDEFIB_WAY_H
#define _STRIDEFIB_WAY_H

#include "flow.h"

/**
 * struct sfib_way - the answer for a flow
 * @route: the next hop of its route
 * @type: an enum stridefib_route_type; the rest is for unicast alone
 * @multipath: another flow to the same address may go elsewhere
 * @dev: where it leaves
 * @hop: its path, if that is one of ours
 * @nhc: its path, if that is one of the kernel's
 */
struct sfib_way {
	struct sfib_hop *route;
	u8 type;
	bool multipath;
	struct net_device *dev;
	struct sfib_hop *hop;
	struct fib_nh_common *nhc;
};

enum stridefib_reason sfib_find_way(const struct sfib_routes *routes,
				    struct sfib_flow *flow, struct sfib_way *way);
enum stridefib_reason sfib_check_way_back(const struct sfib_routes *routes,
					  const struct sfib_flow *flow,
					  const struct sfib_way *way);

#endif
