// SPDX-License-Identifier: GPL-2.0
/*
 * Fixed strides. A level that covers depths m to j - 1 of the 1-bit trie has
 * one node for each 1-bit node at depth m, so the least cost of covering the
 * first j depths with at most r levels is
 *
 *	C(j, r) = min over m < j of C(m, r - 1) + nodes(m) * 2^(j - m)
 *
 * where C(0, r) = 0, and m = 0 if r = 1. That takes O(k W^2) steps.
 */

#include <stdlib.h>

#include "strides.h"
#include "walk.h"

int strides_by_level(struct strides *strides, const struct onebit *onebit,
		     const u8 *stride, u32 count)
{
	u32 nodes[KEY_BITS] = {}, height = walk_count_nodes(onebit, nodes);
	u32 depth = 0;

	*strides = (struct strides){ .count = count };
	while (depth < height && strides->levels < count) {
		u32 step = stride[strides->levels++];

		strides->units = units_add(strides->units,
					   units_of(nodes[depth], step));
		depth += step;
	}
	if (depth < height)
		return -EINVAL;

	strides->stride = malloc(count ?: 1);
	if (!strides->stride)
		return -ENOMEM;
	memcpy(strides->stride, stride, count);
	return 0;
}

int strides_cheapest_fixed(struct strides *best, const struct onebit *onebit,
			   u32 levels, struct units *least)
{
	u32 nodes[KEY_BITS] = {}, height = walk_count_nodes(onebit, nodes);
	u8 last_begins[KEY_BITS + 1][KEY_BITS + 1], stride[KEY_BITS];
	struct units cost[KEY_BITS + 1] = {};
	u32 first = KEY_BITS, r, j, m;

	for (r = 1; r <= levels; r++) {
		/* Downwards, so that cost[m] is still C(m, r - 1). */
		for (j = height; j; j--) {
			cost[j] = units_of(1, j);
			last_begins[r][j] = 0;
			for (m = 1; r > 1 && m < j; m++) {
				struct units last = units_of(nodes[m], j - m);
				struct units sum = units_add(cost[m], last);

				if (units_less(sum, cost[j])) {
					cost[j] = sum;
					last_begins[r][j] = m;
				}
			}
		}
		least[r] = cost[height];
	}

	for (r = fewest_levels(least, levels), j = height; j; j = m, r--) {
		m = last_begins[r][j];
		stride[--first] = j - m;
	}
	return strides_by_level(best, onebit, stride + first, KEY_BITS - first);
}
