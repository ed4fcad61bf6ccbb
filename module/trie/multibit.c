// SPDX-License-Identifier: GPL-2.0
/*
 * Fixed- and variable-stride tries, with controlled prefix expansion.
 *
 * A node of stride s at depth d is 2^s units, and holds the routes of d + 1 to
 * d + s bits, each expanded to all the units that it covers. The two kinds
 * differ only in where a new node's stride comes from.
 */

#include "engine.h"
#include "walk.h"

#define UNITS_PER_BREAK 65536

/* @child is an entry whose tag is the stride, or 0. */
struct unit {
	u32 child;
	u32 nh;
};

/* Where a descent stands: at @link, to the node that begins at @depth. */
struct descent {
	u32 *link;
	u32 depth;
};

static u32 node_units(u32 entry)
{
	return 1U << entry_tag(entry);
}

static struct unit *unit_of(const struct arena *arena, u32 entry,
			    struct trie_key key, u32 depth)
{
	struct unit *node = entry_node(arena, entry);

	return node + key_bits(key, depth, entry_tag(entry));
}

static u32 lookup_once(const struct arena *arena, struct trie_key key)
{
	u32 best = READ_ONCE(arena->default_nh), depth = 0;
	u32 entry = READ_ONCE(arena->top);

	while (entry) {
		const struct unit *unit = unit_of(arena, entry, key, depth);

		depth += entry_tag(entry);
		best = trie_read(unit->nh) ?: best;
		entry = trie_read(unit->child);
	}
	return best;
}

static u32 multibit_lookup(const struct trie *trie, const struct arena *arena,
			   struct trie_key key)
{
	u32 changes, nh;

	do {
		changes = onebit_read_begin(&trie->onebit);
		nh = lookup_once(arena, key);
	} while (onebit_read_retry(&trie->onebit, changes));
	return nh;
}

static void step_down(const struct arena *arena, struct descent *at,
		      struct trie_key key)
{
	u32 entry = *at->link;

	at->link = &unit_of(arena, entry, key, at->depth)->child;
	at->depth += entry_tag(entry);
}

/* Go on to the node that holds @prefix, or to the first link missing. */
static void descend(const struct arena *arena, struct descent *at,
		    const struct trie_prefix *prefix)
{
	while (*at->link && at->depth + entry_tag(*at->link) < prefix->len)
		step_down(arena, at, prefix->key);
}

/* The stride of the node that begins at @place, or 0 if none does. */
u32 multibit_stride(const struct trie *trie, const struct trie_prefix *place)
{
	struct arena *arena = trie_arena(trie);
	struct descent at = { &arena->top };

	while (*at.link && at.depth < place->len)
		step_down(arena, &at, place->key);
	return at.depth == place->len ? entry_tag(*at.link) : 0;
}

static u32 take_node(struct arena *arena, u32 stride)
{
	u32 entry = entry_make(arena->used, stride);

	arena->used += sizeof(struct unit) << stride;
	return entry;
}

static u32 new_node(struct arena *arena, u32 stride)
{
	u32 entry = take_node(arena, stride);

	memset(entry_node(arena, entry), 0, sizeof(struct unit) << stride);
	return entry;
}

static void expand(const struct arena *arena, const struct descent *at,
		   const struct trie_prefix *prefix, u32 nh)
{
	struct unit *unit = unit_of(arena, *at->link, prefix->key, at->depth);
	u32 count = 1U << (at->depth + entry_tag(*at->link) - prefix->len);

	while (count--)
		WRITE_ONCE(unit++->nh, nh);
}

/* Count the units of a plan by level, and spread its strides by depth. */
static s64 check_levels(const struct trie *trie, const struct trie_plan *plan,
			u8 *stride_at)
{
	u32 nodes[KEY_BITS] = {}, depth = 0, i;
	u32 height = walk_count_nodes(&trie->onebit, nodes);
	s64 units = 0;

	for (i = 0; i < plan->count; i++) {
		if (depth + plan->strides[i] > trie->width)
			return -EINVAL;
		stride_at[depth] = plan->strides[i];
		units += (s64)nodes[depth] << plan->strides[i];
		depth += plan->strides[i];
	}
	return depth < height ? -EINVAL : units;
}

static s64 check_plan(const struct trie *trie, const struct trie_plan *plan,
		      u8 *stride_at)
{
	s64 units = 0;
	u32 i;

	for (i = 0; i < plan->count; i++) {
		if (!plan->strides[i])
			return -EINVAL;
		if (plan->strides[i] > TRIE_MAX_STRIDE)
			return -E2BIG;
		units += 1U << plan->strides[i];
	}
	if (plan->engine == STRIDEFIB_ENGINE_FIXED)
		return check_levels(trie, plan, stride_at);
	return units;
}

/* Routes in preorder ask for nodes in preorder, and overwrite shorter ones. */
static noinline int fill(const struct trie *trie, struct arena *arena,
			 const struct trie_plan *plan, const u8 *stride_at)
{
	struct walk walk;
	u32 next = 0;

	walk_for_each_route(&walk, &trie->onebit) {
		struct descent at = { &arena->top };

		if (!walk.at.len)
			continue;
		for (descend(arena, &at, &walk.at); !*at.link;
		     descend(arena, &at, &walk.at)) {
			u32 stride = stride_at[at.depth];

			if (!stride && next < plan->count)
				stride = plan->strides[next++];
			if (!stride || at.depth + stride > trie->width)
				return -EINVAL;
			*at.link = new_node(arena, stride);
		}
		expand(arena, &at, &walk.at, walk.nh);
	}
	return arena_room(arena) ? -EINVAL : 0;
}

static int multibit_build(struct trie *trie, const struct trie_plan *plan)
{
	u8 stride_at[KEY_BITS] = {};
	struct arena *arena;
	s64 units;
	int err;

	units = check_plan(trie, plan, stride_at);
	if (units < 0)
		return units;
	err = arena_new(&arena, &multibit_engine, units * sizeof(struct unit));
	if (err)
		return err;
	err = fill(trie, arena, plan, stride_at);
	if (err) {
		arena_free(arena);
		return err;
	}
	trie->units = units;
	memcpy(trie->stride_at, stride_at, sizeof(stride_at));
	trie_publish(trie, arena);
	return 0;
}

static u32 copy_node(struct arena *to, const struct arena *from, u32 entry)
{
	u32 copy = take_node(to, entry_tag(entry));

	memcpy(entry_node(to, copy), entry_node(from, entry),
	       node_units(entry) * sizeof(struct unit));
	return copy;
}

/* Breadth first: the copies not yet scanned are the queue. */
static int compact(struct trie *trie, u32 needed)
{
	u32 live = trie->units * sizeof(struct unit), scan;
	const struct arena *old = trie_arena(trie);
	struct arena *new;
	int err;

	err = arena_new(&new, &multibit_engine,
			(u64)live + arena_spare(live, needed));
	if (err)
		return err;

	scan = new->used;
	if (old->top)
		new->top = copy_node(new, old, old->top);
	for (; scan < new->used; scan += sizeof(struct unit)) {
		struct unit *unit = entry_node(new, entry_make(scan, 0));

		if (unit->child)
			unit->child = copy_node(new, old, unit->child);
		if (scan % (UNITS_PER_BREAK * sizeof(*unit)) == 0)
			cond_resched();
	}
	trie_publish(trie, new);
	return 0;
}

static u32 local_stride(const struct trie *trie, u32 depth, u32 len)
{
	if (trie->engine == STRIDEFIB_ENGINE_VARIABLE)
		return min(TRIE_LOCAL_STRIDE, len - depth);
	return trie->stride_at[depth] ?:
		       min(TRIE_LOCAL_STRIDE, trie->width - depth);
}

/* Hang the nodes that @prefix lacks, from @depth on, in with one store. */
static int grow(struct trie *trie, u32 depth, const struct trie_prefix *prefix,
		u32 nh)
{
	struct descent end, at;
	u32 units = 0, first = 0;
	struct arena *arena;

	while (depth < prefix->len) {
		u32 stride = local_stride(trie, depth, prefix->len);

		units += 1U << stride;
		depth += stride;
	}
	if (units > ARENA_MAX_BYTES / sizeof(struct unit))
		return -E2BIG;
	if (units * sizeof(struct unit) > arena_room(trie_arena(trie))) {
		int err = compact(trie, units * sizeof(struct unit));

		if (err)
			return err;
	}

	arena = trie_arena(trie);
	end = (struct descent){ &arena->top };
	descend(arena, &end, prefix);
	at = (struct descent){ &first, end.depth };
	while (!*at.link) {
		*at.link = new_node(arena,
				    local_stride(trie, at.depth, prefix->len));
		descend(arena, &at, prefix);
	}
	expand(arena, &at, prefix, nh);
	trie->units += units;
	/* Pairs with the address dependency in lookup_once(). */
	smp_store_release(end.link, first);
	return 0;
}

/* Each unit is written once, with its final answer. */
static noinline void repaint(const struct trie *trie, const struct descent *at,
			     const struct trie_prefix *prefix)
{
	struct tiling tiling;

	tiling_start(&tiling, &trie->onebit, prefix, at->depth + 1,
		     at->depth + entry_tag(*at->link));
	/* Whoever sees a nexthop's index must see what the caller made it mean. */
	smp_wmb();
	do
		expand(trie_arena(trie), at, &tiling.walk.at, tiling_nh(&tiling));
	while (tiling_next(&tiling));
}

/* Drop the nodes on @prefix's path that lead to no route any more. */
static void prune(struct trie *trie, const struct trie_prefix *prefix)
{
	u32 needed = onebit_needed_depth(&trie->onebit, prefix), live;
	struct arena *arena = trie_arena(trie);
	struct descent at = { &arena->top };
	u32 *cut;

	while (*at.link && at.depth < needed)
		step_down(arena, &at, prefix->key);
	if (at.depth >= prefix->len)
		return;

	for (cut = at.link; *at.link; step_down(arena, &at, prefix->key))
		trie->units -= node_units(*at.link);
	WRITE_ONCE(*cut, 0);

	/* Only to give memory back, so a failure can wait for the next time. */
	live = trie->units * sizeof(struct unit);
	if (arena->size > live + 2 * arena_spare(live, 0))
		compact(trie, 0);
}

static int multibit_update(struct trie *trie, const struct trie_prefix *prefix,
			   u32 old, u32 nh)
{
	struct arena *arena = trie_arena(trie);
	struct descent at = { &arena->top };

	if (!prefix->len) {
		/* Ordered as in repaint(). */
		smp_store_release(&arena->default_nh, nh);
		return 0;
	}
	descend(arena, &at, prefix);
	if (!*at.link)
		return grow(trie, at.depth, prefix, nh);
	repaint(trie, &at, prefix);
	if (!nh)
		prune(trie, prefix);
	return 0;
}

static void multibit_measure(const struct trie *trie, struct trie_stats *stats)
{
	const struct arena *arena = trie_arena(trie);
	struct walk walk;

	stats->units = trie->units;
	walk_for_each_route(&walk, &trie->onebit) {
		u32 entry = arena->top, depth = 0, levels = 0;

		for (; depth < walk.at.len; levels++) {
			u32 stride = entry_tag(entry);

			entry = unit_of(arena, entry, walk.at.key, depth)->child;
			depth += stride;
		}
		stats->levels = max(stats->levels, levels);
	}
}

const struct trie_engine multibit_engine = {
	.build = multibit_build,
	.update = multibit_update,
	.lookup = multibit_lookup,
	.measure = multibit_measure,
};
