/* SPDX-License-Identifier: GPL-2.0 */
/* The least memory for a classic multibit trie of at most k levels. */
#ifndef _STRIDEFIB_STRIDES_H
#define _STRIDEFIB_STRIDES_H

#include "onebit.h"
#include "units.h"

/**
 * struct strides - the shape of a multibit trie
 * @stride: fixed: one for each level; variable: each node, in preorder
 * @count: entries of @stride, which is for the caller to free
 * @levels: nodes on the longest path
 * @units: what the trie costs
 * @reads: variable: nodes read to look up the first address of every route
 */
struct strides {
	u8 *stride;
	u32 count;
	u32 levels;
	struct units units;
	u64 reads;
};

/*
 * These return 0 or -ENOMEM. The cheapest ones take the fewest levels at that
 * cost, and put the least cost with at most k levels in least[k], for k from
 * 1 to @levels. The others return -EINVAL if @stride does not suit @onebit.
 */
int strides_cheapest_fixed(struct strides *best, const struct onebit *onebit,
			   u32 levels, struct units *least);
int strides_cheapest_variable(struct strides *best, const struct onebit *onebit,
			      u32 levels, struct units *least);
int strides_by_level(struct strides *strides, const struct onebit *onebit,
		     const u8 *stride, u32 count);
int strides_by_node(struct strides *strides, const struct onebit *onebit,
		    u32 width, const u8 *stride, u32 count);
int strides_spread(struct strides *strides, const struct onebit *onebit);
int strides_count_reads(u64 *reads, const struct onebit *onebit,
			const u8 *by_level, u32 count);

/* Hand the cheapest variable strides for each k up to @levels over to @each. */
int strides_survey_variable(const struct onebit *onebit, u32 levels,
			    void (*each)(struct strides *strides, void *data),
			    void *data);

/* The fewest levels that cost as little as @levels do. */
static inline u32 fewest_levels(const struct units *least, u32 levels)
{
	while (levels > 1 && !units_less(least[levels], least[levels - 1]))
		levels--;
	return levels;
}

#endif
