// SPDX-License-Identifier: GPL-2.0
/*
 * Builds fixed- and variable-stride tries, and changes them in place. The two kinds
 * differ only in where a new node's stride comes from.
 *
 * A node of stride s at depth d is there for the routes of d + 1 to d + s bits, each
 * expanded to all the units that it covers. A unit does not say which route it is of:
 * a change finds that in the 1-bit trie.
 */

#include "multibit.h"
#include "multibit_copy.h"
#include "walk.h"

/* Where the writer stands: at @link, to the node that begins at @depth. */
struct descent {
	u32 *link;
	u32 depth;
};

static u32 end_of(const struct descent *at)
{
	return at->depth + link_stride(*at->link);
}

/* The node must be wide. */
static void step_down(const struct arena *arena, struct descent *at,
		      struct trie_key key)
{
	u32 link = *at->link;

	at->link = wide_units(arena, link) +
		   key_bits(key, at->depth, link_stride(link));
	at->depth += link_stride(link);
}

/* Go on to the node that holds @prefix. False if it is missing. */
static bool descend(const struct arena *arena, struct descent *at,
		    const struct trie_prefix *prefix)
{
	while (is_wide(*at->link) && end_of(at) < prefix->len)
		step_down(arena, at, prefix->key);
	return is_link(*at->link) && end_of(at) >= prefix->len;
}

/* The stride of the node that begins at @place, or 0 if none does. */
u32 multibit_stride(const struct trie *trie, const struct trie_prefix *place)
{
	struct arena *arena = trie_arena(trie);
	struct descent at = { &arena->top };

	while (is_wide(*at.link) && at.depth < place->len)
		step_down(arena, &at, place->key);
	return at.depth == place->len && is_link(*at.link) ?
		       link_stride(*at.link) :
		       0;
}

/* Put a node in place of the nexthop at @link, with that one in every unit. */
static void push_down(struct arena *arena, u32 *link, u32 stride)
{
	u32 node = take_wide(arena, stride), i;

	for (i = 0; i < 1U << stride; i++)
		wide_units(arena, node)[i] = *link;
	*link = node;
}

static void expand(const struct arena *arena, const struct descent *at,
		   const struct trie_prefix *prefix, u32 nh)
{
	u32 link = *at->link;
	u32 i = key_bits(prefix->key, at->depth, link_stride(link));
	u32 end = i + (1U << (end_of(at) - prefix->len));

	for (; is_wide(link) && i < end; i++)
		WRITE_ONCE(wide_units(arena, link)[i], nh);
	for (; i < end; i++)
		WRITE_ONCE(narrow_units(arena, link)[i], nh);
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

	arena->leaf_size = sizeof(u8);
	arena->top = trie_engine_default(trie);
	walk_for_each_route(&walk, &trie->onebit) {
		struct descent at = { &arena->top };

		if (walk.nh > U8_MAX)
			arena->leaf_size = sizeof(u32);
		if (!walk.at.len)
			continue;
		while (!descend(arena, &at, &walk.at)) {
			u32 stride = stride_at[at.depth];

			if (!stride && next < plan->count)
				stride = plan->strides[next++];
			if (!stride || at.depth + stride > trie->width)
				return -EINVAL;
			push_down(arena, at.link, stride);
		}
		if (!trie_omits(trie, walk.at.len))
			expand(arena, &at, &walk.at, walk.nh);
	}
	return arena_room(arena) ? -EINVAL : 0;
}

/* Which nodes can be narrow is known only afterwards, so fill a draft and copy that. */
static int multibit_build(struct trie *trie, const struct trie_plan *plan)
{
	u8 stride_at[KEY_BITS] = {};
	struct arena *draft, *arena;
	s64 units;
	int err;

	units = check_plan(trie, plan, stride_at);
	if (units < 0)
		return units;
	if (units > MULTIBIT_MAX_UNITS)
		return -E2BIG;
	err = arena_new(&draft, &multibit_engine, units * TRIE_UNIT_BYTES);
	if (err)
		return err;
	err = fill(trie, draft, plan, stride_at) ?:
		      multibit_copy(draft, units * TRIE_UNIT_BYTES,
				    draft->leaf_size, &arena);
	arena_free(draft);
	if (err)
		return err;
	trie->units = units;
	trie->reads = plan->reads;
	memcpy(trie->stride_at, stride_at, sizeof(stride_at));
	trie_publish(trie, arena);
	return 0;
}

static int move_to_new_arena(struct trie *trie, u32 needed, u32 leaf_size)
{
	u32 live = trie->units * TRIE_UNIT_BYTES;
	u32 most = MULTIBIT_MAX_UNITS * TRIE_UNIT_BYTES - live;
	u32 spare = max(needed, min(arena_spare(live, 0), most));
	struct arena *arena;
	int err;

	err = multibit_copy(trie_arena(trie), (u64)live + spare, leaf_size,
			    &arena);
	if (!err)
		trie_publish(trie, arena);
	return err;
}

static u32 local_stride(const struct trie *trie, u32 depth, u32 len)
{
	if (trie->engine == STRIDEFIB_ENGINE_VARIABLE)
		return min(TRIE_LOCAL_STRIDE, len - depth);
	return trie->stride_at[depth] ?:
		       min(TRIE_LOCAL_STRIDE, trie->width - depth);
}

/* The units of the nodes that @prefix lacks, where a descent to it has ended @at. */
static u32 missing_units(const struct trie *trie, const struct descent *at,
			 const struct trie_prefix *prefix)
{
	u32 depth = is_link(*at->link) ? end_of(at) : at->depth, units = 0;

	while (depth < prefix->len) {
		u32 stride = local_stride(trie, depth, prefix->len);

		units += 1U << stride;
		depth += stride;
	}
	return units;
}

/* The nodes that a lookup reads to reach @prefix, which it has. */
static u32 levels_to(const struct arena *arena, const struct trie_prefix *prefix)
{
	u32 unit = arena->top, depth = 0, levels = 0;

	for (; depth < prefix->len; levels++) {
		u32 stride = link_stride(unit);

		unit = unit_read(arena, unit,
				 key_bits(prefix->key, depth, stride));
		depth += stride;
	}
	return levels;
}

/* Hang the nodes that @prefix lacks in with one store. A narrow parent is replaced. */
static int grow(struct trie *trie, const struct trie_prefix *prefix, u32 nh)
{
	struct descent end, at;
	struct arena *arena;
	u32 units, first;

	for (;;) {
		u32 bytes;
		int err;

		arena = trie_arena(trie);
		end = (struct descent){ &arena->top };
		descend(arena, &end, prefix);
		first = *end.link;
		units = missing_units(trie, &end, prefix);
		if (units > MULTIBIT_MAX_UNITS - trie->units)
			return -E2BIG;
		bytes = units * TRIE_UNIT_BYTES +
			(is_link(first) ? wide_bytes(link_stride(first)) : 0);
		if (bytes <= arena_room(arena))
			break;
		err = move_to_new_arena(trie, bytes, arena->leaf_size);
		if (err)
			return err;
	}

	if (is_link(first))
		first = copy_as_wide(arena, arena, first);
	at = (struct descent){ &first, end.depth };
	while (!descend(arena, &at, prefix))
		push_down(arena, at.link,
			  local_stride(trie, at.depth, prefix->len));
	expand(arena, &at, prefix, nh);
	trie->units += units;
	/* Pairs with the lookups' address dependency. */
	smp_store_release(end.link, first);
	trie->is_outdated |= trie->reads && levels_to(arena, prefix) > trie->reads;
	return 0;
}

/* Give @nh to all of @prefix that has no route of over @len bits. Each unit is written once. */
static noinline void repaint(const struct trie *trie, const struct descent *from,
			     const struct trie_prefix *prefix, u32 len, u32 nh)
{
	const struct arena *arena = trie_arena(trie);
	struct walk walk;
	bool is_covered;

	walk_start(&walk, &trie->onebit, prefix);
	/* Whoever sees a nexthop's index must see what the caller made it mean. */
	smp_wmb();
	do {
		struct descent at = *from;

		is_covered = walk.nh && walk.at.len > len;
		if (is_covered || walk.child)
			continue;
		if (descend(arena, &at, &walk.at))
			expand(arena, &at, &walk.at, nh);
		else
			WRITE_ONCE(*at.link, nh); /* the default route, alone */
	} while (walk_step(&walk, !is_covered));
}

/* Drop the nodes on @prefix's path that lead to no route any more, and have only @nh. */
static void prune(struct trie *trie, const struct trie_prefix *prefix, u32 nh)
{
	u32 needed = onebit_needed_depth(&trie->onebit, prefix), live;
	struct arena *arena = trie_arena(trie);
	struct descent at = { &arena->top };
	u32 *cut;

	while (is_wide(*at.link) && at.depth < needed)
		step_down(arena, &at, prefix->key);
	if (at.depth < needed || at.depth >= prefix->len)
		return;

	for (cut = at.link; is_link(*at.link);
	     step_down(arena, &at, prefix->key)) {
		trie->units -= 1U << link_stride(*at.link);
		if (!is_wide(*at.link))
			break;
	}
	WRITE_ONCE(*cut, nh);

	/* Only to give memory back, so a failure can wait. */
	live = trie->units * TRIE_UNIT_BYTES;
	if (arena->size > live + 2 * arena_spare(live, 0) &&
	    (!arena->shrink_at || live <= arena->shrink_at) &&
	    move_to_new_arena(trie, 0, arena->leaf_size))
		arena->shrink_at = live / 2;
}

static int multibit_update(struct trie *trie, const struct trie_prefix *prefix,
			   u32 old, u32 nh)
{
	bool is_omitted = trie_omits(trie, prefix->len);
	struct trie_prefix covering = *prefix;
	struct descent at = {};
	u32 answer;

	/* Now, even if it is no address's answer, so that no delete needs memory. */
	if (nh > U8_MAX && trie_arena(trie)->leaf_size == sizeof(u8)) {
		int err = move_to_new_arena(trie, 0, sizeof(u32));

		if (err)
			return err;
	}
	at.link = &trie_arena(trie)->top;
	if (!descend(trie_arena(trie), &at, prefix) && prefix->len)
		return grow(trie, prefix, is_omitted ? 0 : nh);
	answer = nh ?: onebit_match(&trie->onebit, &covering);
	if (trie_omits(trie, covering.len))
		answer = 0;
	if (!is_omitted)
		repaint(trie, &at, prefix, prefix->len, answer);
	if (!nh)
		prune(trie, prefix, answer);
	return 0;
}

/* The new arena says so first, and until they are gone the old answers are as good. */
static int multibit_omit_short(struct trie *trie)
{
	int err = move_to_new_arena(trie, 0, trie_arena(trie)->leaf_size);

	if (!err)
		repaint(trie, &(struct descent){ &trie_arena(trie)->top },
			&(struct trie_prefix){}, TRIE_SHORT_BITS, 0);
	return err;
}

static void multibit_measure(const struct trie *trie, struct trie_stats *stats)
{
	const struct arena *arena = trie_arena(trie);
	struct walk walk;

	stats->units = trie->units;
	walk_for_each_route(&walk, &trie->onebit)
		stats->levels = max(stats->levels, levels_to(arena, &walk.at));
}

const struct trie_engine multibit_engine = {
	.build = multibit_build,
	.update = multibit_update,
	.omit_short = multibit_omit_short,
	.lookup = multibit_lookup,
	.measure = multibit_measure,
};
