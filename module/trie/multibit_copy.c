// SPDX-License-Identifier: GPL-2.0
/* Moves the live nodes of a fixed- or variable-stride trie to a new arena. */

#include "multibit_copy.h"

#define UNITS_PER_BREAK 65536
#define MOST_STEPS 16U
/* Lookups that go on past the branch-free steps should be about this rare. */
#define DEEP_SHARE 64

/* @needing[n] counts the nodes that are reached, and if wide passed, by n + 1 steps. */
struct copy {
	const struct arena *from;
	struct arena *to;
	u32 nodes, needing[MOST_STEPS];
};

static bool has_children(const struct arena *arena, u32 link)
{
	u32 i;

	for (i = 0; is_wide(link) && i < 1U << link_stride(link); i++)
		if (is_link(wide_units(arena, link)[i]))
			return true;
	return false;
}

static u32 copy_node(struct copy *copy, u32 link, u32 level)
{
	u32 stride = link_stride(link), narrow, i;
	struct arena *to = copy->to;

	copy->nodes++;
	if (to->leaf_size != sizeof(u8) || has_children(copy->from, link)) {
		copy->needing[min(level, MOST_STEPS - 1)]++;
		return copy_as_wide(to, copy->from, link);
	}
	if (level)
		copy->needing[min(level, MOST_STEPS) - 1]++;
	to->end -= round_up(1U << stride, ARENA_GRAIN);
	narrow = link_make(to->end, stride, LINK_NARROW);
	for (i = 0; i < 1U << stride; i++)
		narrow_units(to, narrow)[i] = unit_read(copy->from, link, i);
	return narrow;
}

static u32 usual_steps(const struct copy *copy)
{
	u32 steps = MOST_STEPS, deeper = 0;

	for (; steps; steps--) {
		deeper += copy->needing[steps - 1];
		if (deeper > copy->nodes / DEEP_SHARE)
			break;
	}
	return steps;
}

/**
 * multibit_copy() - copy the live nodes of an arena to a new one
 * @from: the arena
 * @bytes: room for all of them as wide ones, and for changes
 * @leaf_size: 1 if every route's nexthop fits a narrow node
 * @to: the new arena
 *
 * Breadth first: the wide copies not yet scanned are the queue. So narrow ones are
 * taken from the arena's other end.
 *
 * Return: 0, -ENOMEM or -E2BIG.
 */
int multibit_copy(const struct arena *from, u64 bytes, u32 leaf_size,
		  struct arena **to)
{
	u32 scan = sizeof(*from), level_end = scan, level = 0;
	struct copy copy = { from };
	int err;

	if (bytes > MULTIBIT_MAX_BYTES - sizeof(*from))
		return -E2BIG;
	err = arena_new(to, from->engine, round_up(bytes, ARENA_GRAIN));
	if (err)
		return err;
	copy.to = *to;
	/* A link to a narrow node has a bit less for its offset. */
	copy.to->leaf_size = copy.to->size <= MULTIBIT_MAX_BYTES / 2 ?
				     leaf_size :
				     sizeof(u32);
	copy.to->top = is_link(from->top) ? copy_node(&copy, from->top, 0) :
					    from->top;
	for (; scan < copy.to->used; scan += sizeof(u32)) {
		u32 *unit = (u32 *)((u8 *)copy.to + scan);

		if (scan == level_end) {
			level++;
			level_end = copy.to->used;
		}
		if (is_link(*unit))
			*unit = copy_node(&copy, *unit, level);
		if (scan % (UNITS_PER_BREAK * sizeof(*unit)) == 0)
			cond_resched();
	}
	copy.to->steps = usual_steps(&copy);
	return 0;
}
