/* SPDX-License-Identifier: GPL-2.0 */
/* Seeded random routes and changes. STRIDEFIB_SEED picks other ones. */
#ifndef _SELFTESTS_WORKLOAD_H
#define _SELFTESTS_WORKLOAD_H

#include "model.h"

enum shape {
	SHAPE_INTERNET, /* allocations, cut into /24s or /48s */
	SHAPE_DENSE, /* hosts, side by side */
	SHAPE_SCATTERED, /* hosts, anywhere */
	SHAPE_NESTED, /* every length, along a few paths and at both ends */
	SHAPE_CLUSTERS, /* each route near an earlier one, at any depth */
	SHAPES
};

struct workload {
	enum shape shape;
	u32 width, nexthops;
	u64 state;
	struct net centre[8];
};

void workload_init(struct workload *load, enum shape shape, u32 width,
		   u32 nexthops);
u32 workload_below(struct workload *load, u32 bound);
struct model_route workload_route(struct workload *load);
struct model_route workload_change(struct workload *load,
				   const struct model *model,
				   u32 percent_deletes);
struct net workload_inside(struct workload *load, const struct net *net);

#endif
