// SPDX-License-Identifier: GPL-2.0
/*
 * Variable strides. The least cost of the subtrie of 1-bit node N in at most
 * r levels is
 *
 *	Opt(N, r) = min over s of 2^s + sum of Opt(Q, r - 1)
 *
 * over the nodes Q that are s below N; with r = 1, s is the subtrie's height.
 * Each node hands its parent those sums for every s and r, so the whole takes
 * O(n W k) steps, within the textbook's O(n W^2 k).
 */

#include <stdlib.h>

#include "progress.h"
#include "strides.h"
#include "walk.h"

#define NODES_PER_PROGRESS 16384

/**
 * struct solver - the state of the dynamic program
 * @pool: the 1-bit trie's nodes
 * @levels: k
 * @sums: a table for each depth of the recursion; see sums()
 * @choice: each node's height, then its best stride for r = 1, 2, ... up to
 *	the lesser of that and k, since more levels than bits are of no use
 * @choice_at: where in @choice each node's begin, in preorder
 * @used: bytes of @choice
 * @capacity: room in @choice
 * @begun: nodes so far
 * @nodes: and in all
 */
struct solver {
	const struct pool *pool;
	u32 levels;
	struct units *sums;
	u8 *choice;
	size_t *choice_at;
	size_t used, capacity;
	size_t begun, nodes;
};

/* At [r - 1], the sum of Opt(Q, r) over the nodes Q of @depth in a subtrie. */
static struct units *sums(const struct solver *solver, u32 table, u32 depth)
{
	return solver->sums + ((size_t)table * KEY_BITS + depth) * solver->levels;
}

static u8 *new_choices(struct solver *solver, size_t node, u32 count)
{
	if (solver->used + count > solver->capacity) {
		size_t capacity = 2 * solver->capacity + count;
		u8 *choice = realloc(solver->choice, capacity);

		if (!choice)
			return NULL;
		solver->choice = choice;
		solver->capacity = capacity;
	}
	solver->choice_at[node] = solver->used;
	solver->used += count;
	return solver->choice + solver->choice_at[node];
}

/* Add the second child's sums, in the next table, to the first one's. */
static void merge(struct solver *solver, u32 table, u32 depth, u32 height,
		  u32 second_height)
{
	u32 below, r;

	for (below = 0; below < second_height; below++) {
		const struct units *from = sums(solver, table + 1, depth + below);
		struct units *to = sums(solver, table, depth + below);

		for (r = 0; r < solver->levels; r++)
			to[r] = below < height ? units_add(to[r], from[r]) :
						 from[r];
	}
}

static int choose(struct solver *solver, size_t node, u32 table, u32 depth,
		  u32 height)
{
	u32 useful = min(solver->levels, height), widest = height - 1, r, s;
	u8 *choice = new_choices(solver, node, 1 + useful);
	struct units *opt = sums(solver, table, depth);

	if (!choice)
		return -ENOMEM;
	choice[0] = height;
	for (r = 1; r <= useful; r++) {
		struct units best = units_of(1, height);

		/* Widest first: at equal cost it leaves fewer levels. */
		choice[r] = height;
		for (s = widest; s && r > 1; s--) {
			struct units below = sums(solver, table, depth + s)[r - 2];
			struct units sum = units_add(units_of(1, s), below);

			if (units_less(sum, best)) {
				best = sum;
				choice[r] = s;
			}
		}
		opt[r - 1] = best;
		/* More levels cost no more, so a root that alone costs more is out. */
		while (widest && units_less(best, units_of(1, widest)))
			widest--;
	}
	for (; r <= solver->levels; r++)
		opt[r - 1] = opt[r - 2];
	return 0;
}

/* Leaves the subtrie's sums in @table, and returns its height or -ENOMEM. */
static int solve(struct solver *solver, s32 link, u32 table, u32 depth)
{
	const s32 child[] = { pool_child(solver->pool, link, depth, 0),
			      pool_child(solver->pool, link, depth, 1) };
	size_t node = solver->begun++;
	int height = 0, second;

	if (solver->begun % NODES_PER_PROGRESS == 0)
		progress_at(solver->begun, solver->nodes);
	if (child[0] || child[1])
		height = solve(solver, child[0] ?: child[1], table, depth + 1);
	if (height < 0)
		return height;
	if (child[0] && child[1]) {
		second = solve(solver, child[1], table + 1, depth + 1);
		if (second < 0)
			return second;
		merge(solver, table, depth + 1, height, second);
		height = max(height, second);
	}
	return choose(solver, node, table, depth, height + 1) ?: height + 1;
}

/**
 * struct layout - lists the strides of a trie's nodes, in preorder
 * @next: says the stride of the node that begins at the @node-th 1-bit node, or 0
 * @solver: for next_solved()
 * @given: for next_of_level() and next_of_node()
 * @count: entries of @given, or levels for next_solved()
 */
struct layout {
	u32 (*next)(const struct layout *layout, const struct strides *so_far,
		    size_t node, u32 level);
	const struct solver *solver;
	const u8 *given;
	u32 count;
};

static u32 next_solved(const struct layout *layout,
		       const struct strides *so_far, size_t node, u32 level)
{
	const u8 *choice = layout->solver->choice +
			   layout->solver->choice_at[node];

	return choice[min(layout->count - level, (u32)choice[0])];
}

static u32 next_of_level(const struct layout *layout,
			 const struct strides *so_far, size_t node, u32 level)
{
	return level < layout->count ? layout->given[level] : 0;
}

static u32 next_of_node(const struct layout *layout,
			const struct strides *so_far, size_t node, u32 level)
{
	return so_far->count < layout->count ? layout->given[so_far->count] : 0;
}

static size_t count_nodes(const struct onebit *onebit)
{
	u32 per_depth[KEY_BITS] = {}, depth = walk_count_nodes(onebit, per_depth);
	size_t nodes = 0;

	while (depth)
		nodes += per_depth[--depth];
	return nodes;
}

static int lay_out(struct strides *strides, const struct onebit *onebit,
		   u32 width, const struct layout *layout)
{
	/* For the path's node at each depth: where its multibit node ends. */
	u32 end[KEY_BITS + 1], level[KEY_BITS + 1], routes = 0;
	size_t nodes = 0;
	struct walk walk;

	*strides = (struct strides){ .stride = malloc(count_nodes(onebit) ?: 1) };
	if (!strides->stride)
		return -ENOMEM;

	end[0] = 0;
	level[0] = 0;
	walk_start(&walk, onebit, &(struct trie_prefix){});
	do {
		u32 depth = walk.at.len, stride;

		/* Until a slot has no child, the walk stays on one address. */
		routes += !!walk.nh;
		if (!walk.child) {
			strides->reads += routes * level[depth];
			routes = 0;
			continue;
		}
		nodes++;
		end[depth + 1] = end[depth];
		level[depth + 1] = level[depth];
		if (depth < end[depth])
			continue;

		stride = layout->next(layout, strides, nodes - 1, level[depth]);
		if (!stride || depth + stride > width) {
			free(strides->stride);
			return -EINVAL;
		}
		end[depth + 1] += stride;
		strides->levels = max(strides->levels, ++level[depth + 1]);
		strides->stride[strides->count++] = stride;
		strides->units = units_add(strides->units, units_of(1, stride));
	} while (walk_step(&walk, true));
	return 0;
}

int strides_by_node(struct strides *strides, const struct onebit *onebit,
		    u32 width, const u8 *stride, u32 count)
{
	struct layout layout = { next_of_node, .given = stride, .count = count };
	int err = lay_out(strides, onebit, width, &layout);

	if (err || strides->count == count)
		return err;
	free(strides->stride);
	return -EINVAL;
}

/* Turn a stride for each level into one for each node. */
int strides_spread(struct strides *strides, const struct onebit *onebit)
{
	struct strides levels = *strides;
	struct layout layout = {
		.next = next_of_level,
		.given = levels.stride,
		.count = levels.count,
	};
	int err = lay_out(strides, onebit, KEY_BITS, &layout);

	free(levels.stride);
	return err;
}

int strides_count_reads(u64 *reads, const struct onebit *onebit,
			const u8 *by_level, u32 count)
{
	struct layout layout = { next_of_level, .given = by_level,
				 .count = count };
	struct strides nodes;
	int err = lay_out(&nodes, onebit, 2 * KEY_BITS, &layout);

	if (err)
		return err;
	*reads = nodes.reads;
	free(nodes.stride);
	return 0;
}

/* Whatever the result, @solver is for solver_free(). */
static int solve_all(struct solver *solver, const struct onebit *onebit,
		     u32 levels, struct units *least)
{
	const struct pool *pool = onebit_pool(onebit);
	size_t nodes = count_nodes(onebit);

	*solver = (struct solver){
		.pool = pool,
		.levels = levels,
		.sums = calloc(KEY_BITS * KEY_BITS * levels, sizeof(*least)),
		.choice_at = calloc(nodes ?: 1, sizeof(size_t)),
		.nodes = nodes,
	};
	if (!solver->sums || !solver->choice_at ||
	    (pool->root && solve(solver, pool->root, 0, 0) < 0))
		return -ENOMEM;
	memcpy(least + 1, sums(solver, 0, 0), levels * sizeof(*least));
	return 0;
}

static void solver_free(struct solver *solver)
{
	free(solver->sums);
	free(solver->choice);
	free(solver->choice_at);
}

static int lay_out_solved(struct strides *strides, const struct onebit *onebit,
			  const struct solver *solver, u32 levels)
{
	return lay_out(strides, onebit, KEY_BITS,
		       &(struct layout){ next_solved, solver, .count = levels });
}

int strides_cheapest_variable(struct strides *best, const struct onebit *onebit,
			      u32 levels, struct units *least)
{
	struct solver solver;
	int err = solve_all(&solver, onebit, levels, least) ?:
			  lay_out_solved(best, onebit, &solver,
					 fewest_levels(least, levels));

	solver_free(&solver);
	return err;
}

int strides_survey_variable(const struct onebit *onebit, u32 levels,
			    void (*each)(struct strides *strides, void *data),
			    void *data)
{
	struct units least[KEY_BITS + 1];
	struct strides strides;
	struct solver solver;
	int err = solve_all(&solver, onebit, levels, least);
	u32 k;

	for (k = 1; !err && k <= levels; k++) {
		if (fewest_levels(least, k) < k)
			continue;
		err = lay_out_solved(&strides, onebit, &solver, k);
		if (!err)
			each(&strides, data);
	}
	solver_free(&solver);
	return err;
}
