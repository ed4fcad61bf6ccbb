// SPDX-License-Identifier: GPL-2.0
/*
 * Builds an engine anew, when its routes have outgrown its strides or no longer need its
 * wide leaves.
 *
 * The cheapest variable strides take a table of choices for the whole trie, which is left
 * to the planner in user space. Here each node gets the first of the cheapest fixed
 * strides for its own subtrie, which takes only the number of nodes at each depth.
 */

#include "improve.h"
#include "refit.h"
#include "walk.h"

#define IMPOSSIBLE (U64_MAX / 2)
/* Fewer levels are worth so many times the units; and in any table, so many. */
#define UNITS_FACTOR 4ULL
#define UNITS_ALLOWED (1ULL << 22)

/**
 * struct planner - the state of one attempt
 * @trie: whose routes are planned for
 * @strides: gets those of the nodes or levels; or NULL while they are only counted
 * @count: of those
 * @units: what they take
 * @most_units: past which the attempt is given up
 * @nodes: of the 1-bit trie at each depth, inside the subtrie at hand
 * @height: of that subtrie
 * @levels_left: to the nodes that begin at each depth of the path
 * @cost: see first_stride()
 */
struct planner {
	const struct trie *trie;
	u8 *strides;
	u32 count;
	u64 units, most_units;
	u32 nodes[KEY_BITS], height;
	u8 levels_left[KEY_BITS + 1];
	u64 cost[KEY_BITS + 1];
};

/*
 * The first of the cheapest @levels fixed strides from @depth on, or 0 if there are none.
 * After round r, @planner->cost[m] is the least for the depths from m on, in r levels.
 */
static u32 first_stride(struct planner *planner, u32 depth, u32 levels)
{
	u32 height = planner->height, first = 0, m, stride;
	u64 *cost = planner->cost;

	for (m = depth; m <= height; m++)
		cost[m] = m < height ? IMPOSSIBLE : 0;
	for (levels = min(levels, height - depth); levels; levels--) {
		for (m = depth; m < height; m++) {
			for (stride = min_t(u32, height - m, TRIE_MAX_STRIDE);
			     stride; stride--) {
				u64 sum = ((u64)planner->nodes[m] << stride) +
					  cost[m + stride];

				if (sum < cost[m] && m == depth)
					first = stride;
				cost[m] = min(cost[m], sum);
			}
		}
	}
	return first;
}

/* Once the attempt has failed, the stride only ends the walk soon. */
static u32 add_stride(struct planner *planner, u32 depth, u32 nodes)
{
	u32 stride = first_stride(planner, depth, planner->levels_left[depth]);

	if (!stride) {
		planner->units = IMPOSSIBLE;
		return planner->height - depth;
	}
	planner->levels_left[depth + stride] = planner->levels_left[depth] - 1;
	planner->units += (u64)nodes << stride;
	if (planner->strides)
		planner->strides[planner->count] = stride;
	planner->count++;
	return stride;
}

static void count_nodes(struct planner *planner, const struct trie_prefix *place)
{
	memset(planner->nodes, 0, sizeof(planner->nodes));
	planner->height = walk_count_under(&planner->trie->onebit, place,
					   planner->nodes);
}

static u32 plan_node(const struct trie_prefix *place, u32 len, void *data)
{
	struct planner *planner = data;

	cond_resched();
	if (planner->units > planner->most_units)
		return len - place->len;
	count_nodes(planner, place);
	return add_stride(planner, place->len, 1);
}

/* Returns false if the routes take too many units in so few @levels. */
static bool plan_strides(struct planner *planner, u32 levels)
{
	u32 depth = 0;

	planner->count = 0;
	planner->units = 0;
	planner->levels_left[0] = levels;
	if (planner->trie->engine == STRIDEFIB_ENGINE_VARIABLE) {
		trie_visit_nodes(&planner->trie->onebit, plan_node, planner);
	} else {
		count_nodes(planner, &(struct trie_prefix){});
		while (depth < planner->height)
			depth += add_stride(planner, depth, planner->nodes[depth]);
	}
	return planner->units <= planner->most_units;
}

/* In the levels that were asked for or, if those are too dear, in fewer than it has. */
static int replan(struct trie *trie, struct planner *planner, u32 has_levels)
{
	u32 levels = trie->reads;
	int err;

	*planner = (struct planner){ trie };
	planner->most_units = min_t(u64,
				    max(UNITS_FACTOR * trie->units, UNITS_ALLOWED),
				    MULTIBIT_MAX_UNITS);
	while (!plan_strides(planner, levels)) {
		levels += levels - trie->reads ?: 1;
		if (levels >= has_levels)
			return 0;
	}
	planner->strides = trie_alloc(planner->count + 1);
	if (!planner->strides)
		return -ENOMEM;
	plan_strides(planner, levels);
	err = trie_build(trie, &(struct trie_plan){ trie->engine, trie->reads,
						    planner->count,
						    planner->strides });
	trie_free(planner->strides);
	return err;
}

/**
 * trie_improve() - give an outdated trie the engine that suits its routes now
 * @trie: the trie
 *
 * This takes as long as some builds, so the caller decides how often it may be done.
 *
 * Return: 0; or -ENOMEM or -E2BIG, and the trie stays as it is.
 */
int trie_improve(struct trie *trie)
{
	struct trie_stats stats = {};
	struct planner *planner;
	int err;

	if (trie->engine == STRIDEFIB_ENGINE_FIXED ||
	    trie->engine == STRIDEFIB_ENGINE_VARIABLE)
		trie_measure(trie, &stats);
	if (trie->reads && stats.levels > trie->reads) {
		planner = trie_alloc(sizeof(*planner));
		err = planner ? replan(trie, planner, stats.levels) : -ENOMEM;
		trie_free(planner);
	} else {
		err = trie_refit_like(trie, trie);
	}
	trie->is_outdated = err == -ENOMEM;
	return err;
}
