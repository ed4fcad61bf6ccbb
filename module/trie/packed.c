// SPDX-License-Identifier: GPL-2.0
/*
 * Builds the packed engine, and keeps it up to date.
 *
 * IPv4 gets the layout of flat.h where that suits. In the others,
 * a change stores one leaf if that is all it takes. Otherwise it makes new
 * subtries for one run of slots, and then stores their entries.
 */

#include "flat.h"
#include "packed.h"
#include "packed_decode.h"
#include "packed_encode.h"
#include "packed_place.h"
#include "packed_shape.h"
#include "packed_span.h"

#define DEFAULT_READS_32 4
#define DEFAULT_READS_128 6

/* So few routes cannot need the root. Far below that, to avoid flapping. */
#define FEW_ROUTES 32
/* A flat table is copied when it has lost this share of its routes. */
#define SHRINK_SHARE 8
/* One that is too large for the flat layout is tried again after this share has changed. */
#define RETRY_SHARE 4
/* A direct node's stride is chosen anew when it has doubled, or lost this share. */
#define DELETE_COST 4
#define GUESSED_RANGE_BYTES(width) ((width) == 32 ? 8 : 32)

/**
 * struct target - the 2^@stride slots that a change replaces
 * @slots: the first of them
 * @depth: the length of the prefix that they make up
 * @stride: see above
 * @reads: cache lines left to a lookup after it has read one of them
 * @owner: the depth of the nearest direct node above that may find a better
 *	stride if the change takes more than @reads, or 0
 */
struct target {
	u32 *slots;
	u32 depth, stride;
	int reads;
	u32 owner;
};

/* The default route is never among the ranges. */
static void add_routes(struct ranges *ranges, const struct trie *trie,
		       const struct trie_prefix *prefix)
{
	ranges_add_routes(ranges, &trie->onebit, prefix,
			  trie->omits_short ? TRIE_SHORT_BITS + 1 : 1);
}

static u32 leaf_size_for(const struct ranges *ranges)
{
	u32 nhs = 0, i;

	for (i = 0; i < ranges->count; i++)
		nhs |= ranges->range[i].nh;
	return leaf_size_of(nhs);
}

/* Sizes are known only afterwards, so encode into a draft and copy that. */
static int encode_all(const struct trie *trie, const struct ranges *ranges,
		      struct arena **arena)
{
	u64 bytes = (u64)ranges->count * GUESSED_RANGE_BYTES(trie->width) + 1024;
	u64 limit = ARENA_MAX_BYTES - sizeof(struct arena);
	struct arena *draft;
	struct packed_rules rules;
	struct span all;
	int err;

	all = span_of(ranges->range, ranges->count, 0);
	if (all.count > TERMINAL_RANGES)
		bytes += sizeof(u32) << ROOT_STRIDE;
	rules = packed_rules_for(trie, leaf_size_for(ranges),
				 all.count > TERMINAL_RANGES);

	for (;; bytes *= 2) {
		struct encoder encoder = { .rules = rules };

		err = arena_new(&draft, &packed_engine, min(bytes, limit));
		if (err)
			return err;
		draft->leaf_size = rules.leaf_size;
		draft->steps = packed_usual_steps(trie->reads);
		encoder.arena = draft;
		err = packed_encode(&encoder, &all, trie->reads, &draft->top);
		encoder_end(&encoder);
		if (!err)
			break;
		arena_free(draft);
		if (err != -ENOSPC)
			return err;
		if (bytes >= limit)
			return -E2BIG;
	}

	err = packed_compact(draft, 0, 0, arena);
	arena_free(draft);
	return err;
}

/* A larger budget than the default asks for a smaller trie. */
static bool may_be_flat(const struct trie *trie, const struct ranges *ranges)
{
	return trie->width == 32 && trie->reads >= FLAT_READS &&
	       trie->reads <= DEFAULT_READS_32 && ranges->count > TERMINAL_RANGES;
}

static int build_ranges(struct trie *trie, const struct ranges *ranges)
{
	bool wants_flat = may_be_flat(trie, ranges);
	struct arena *arena;
	int err = -ERANGE;

	if (ranges->err)
		return ranges->err;
	if (wants_flat)
		err = flat_build(&packed_engine, ranges,
				 trie_engine_default(trie), &arena);
	if (err == -ERANGE)
		err = encode_all(trie, ranges, &arena);
	if (err)
		return err;
	trie->retry_flat_in = wants_flat && !arena->flat ?
				      1 + trie->onebit.routes / RETRY_SHARE :
				      0;
	trie_publish(trie, arena);
	return 0;
}

static int build_from_onebit(struct trie *trie)
{
	struct ranges ranges = { .expected = min(trie->ranges + trie->ranges / 4,
						 2 * trie->onebit.routes) };
	int err;

	add_routes(&ranges, trie, &(struct trie_prefix){});
	trie->ranges = ranges.count;
	err = build_ranges(trie, &ranges);
	ranges_free(&ranges);
	return err;
}

static int packed_build(struct trie *trie, const struct trie_plan *plan)
{
	u32 old_reads = trie->reads;
	int err;

	if (plan->count || plan->reads > TRIE_MAX_READS)
		return -EINVAL;
	trie->reads = plan->reads;
	if (!trie->reads)
		trie->reads = trie->width == 32 ? DEFAULT_READS_32 :
						  DEFAULT_READS_128;
	err = build_from_onebit(trie);
	if (err)
		trie->reads = old_reads;
	return err;
}

/* Copy the live nodes to a new arena, with at least @needed bytes free. */
int packed_move(struct trie *trie, u32 needed)
{
	struct arena *arena;
	int err;

	err = (trie_arena(trie)->flat ? flat_compact :
					packed_compact)(trie_arena(trie), needed,
							trie->extra_room, &arena);
	if (!err)
		trie_publish(trie, arena);
	return err;
}

/* A skip lives and dies with the direct node inside it, so pass both or none. */
static struct target past_skip(const struct arena *arena, struct target target,
			       const struct trie_prefix *prefix)
{
	struct packed_skip *skip;

	if (packed_kind(*target.slots) != PACKED_SKIP)
		return target;
	skip = entry_node(arena, *target.slots);
	if (prefix_covers(&(struct trie_prefix){ skip->key, skip->len }, prefix)) {
		target.slots = &skip->entry[SKIP_INSIDE];
		target.depth = skip->len;
		target.reads--;
	}
	return target;
}

/* Descend through the direct nodes that begin above @limit and can pay @cost. */
static struct target find_target(const struct trie *trie,
				 const struct trie_prefix *prefix, u32 limit,
				 u32 cost)
{
	struct arena *arena = trie_arena(trie);
	struct target target = { .slots = &arena->top, .reads = trie->reads };

	while (target.depth < prefix->len) {
		struct target at = past_skip(arena, target, prefix);
		u32 entry = *at.slots, end = at.depth + direct_stride(entry);
		struct packed_upkeep *upkeep;
		u32 *slots;

		if (packed_kind(entry) != PACKED_DIRECT ||
		    at.depth >= min(limit, prefix->len))
			break;
		upkeep = direct_upkeep(arena, entry);
		if (at.depth) {
			if (upkeep->credit < cost)
				break;
			upkeep->credit -= cost;
		}

		slots = entry_node(arena, entry);
		target.slots = slots + key_bits(prefix->key, at.depth,
						direct_stride(entry));
		target.depth = min(end, prefix->len);
		target.stride = end - target.depth;
		target.reads = at.reads - 1;
		target.owner = upkeep->strained ? 0 : at.depth;
	}
	return target;
}

/* Returns -ERANGE to have the target's owner made anew instead. */
static int replace_slots(const struct trie *trie, const struct target *target,
			 const struct span *span)
{
	u32 bytes = round_up(sizeof(u32) << target->stride, ARENA_GRAIN), i;
	struct arena *arena = trie_arena(trie);
	struct encoder encoder = { arena, packed_rules_for(trie, arena->leaf_size,
							   true) };
	u32 *entries;
	int err;

	/*
	 * The new entries wait in the arena itself. So every change uses some
	 * of it up, and a shrinking table soon moves to a smaller one.
	 */
	if (bytes > arena_room(arena))
		return -ENOSPC;
	entries = entry_node(arena, entry_make(arena->used, 0));
	arena->used += bytes;
	err = packed_encode_slots(&encoder, span, target->stride, target->reads,
				  entries);
	encoder_end(&encoder);
	if (err)
		return err;
	if (encoder.over_budget && target->owner)
		return -ERANGE;

	/* Nodes before entries; pairs with the lookups' address dependency. */
	smp_wmb();
	for (i = 0; i < 1U << target->stride; i++)
		WRITE_ONCE(target->slots[i], entries[i]);
	return 0;
}

static int rewrite(struct trie *trie, const struct target *target,
		   const struct ranges *ranges)
{
	struct span span;

	if (ranges->err || !target->depth)
		return build_ranges(trie, ranges);
	span = span_of(ranges->range, ranges->count, target->depth);
	return replace_slots(trie, target, &span);
}

static int update_target(struct trie *trie, const struct target *target,
			 const struct trie_prefix *prefix)
{
	struct arena *arena = trie_arena(trie);
	struct ranges patch = {}, all = {};
	int err = 0;

	add_routes(&patch, trie, prefix);
	/* Not only a new route brings a new nexthop: a delete may uncover one. */
	if (leaf_size_for(&patch) > arena->leaf_size) {
		err = build_from_onebit(trie);
	} else if (patch.err || prefix->len == target->depth) {
		err = rewrite(trie, target, &patch);
	} else if (patch.count > 1 ||
		   !packed_repaint(arena, *target->slots, target->depth, prefix,
				   patch.range->nh)) {
		packed_decode(arena, *target->slots,
			      key_first(prefix->key, target->depth),
			      target->depth, &all);
		if (!all.err)
			ranges_splice(&all, target->depth, prefix, &patch);
		err = rewrite(trie, target, &all);
	}
	ranges_free(&patch);
	ranges_free(&all);
	return err;
}

/* Returns -ERANGE if the trie is to be built anew. */
static int update_flat(struct trie *trie, const struct trie_prefix *prefix)
{
	u32 last = key_last(prefix->key, prefix->len).hi >> 32;
	u32 routes = trie->onebit.routes, needed = ARENA_LINE;
	struct arena *arena = trie_arena(trie);
	struct ranges patch = {};
	int err;

	add_routes(&patch, trie, prefix);
	for (err = patch.err; !err; needed = 2 * arena_room(arena)) {
		err = flat_paint(arena, &patch, last);
		if (err != -ENOSPC)
			break;
		err = packed_move(trie, needed);
		arena = trie_arena(trie);
	}
	ranges_free(&patch);

	/* Only to give memory back, so a failure can wait for the next time. */
	if (!err && !trie->has_many_changes &&
	    routes < arena->routes - arena->routes / SHRINK_SHARE) {
		arena->routes = routes;
		packed_move(trie, ARENA_LINE);
	}
	return err;
}

static int packed_update(struct trie *trie, const struct trie_prefix *prefix,
			 u32 old, u32 nh)
{
	u32 cost = nh ? !old : DELETE_COST;
	const struct arena *arena = trie_arena(trie);
	u32 limit = arena->rooted ? KEY_BITS : 0, needed = ARENA_GRAIN;

	if (trie_omits(trie, prefix->len))
		return 0;
	if (!prefix->len || trie->onebit.routes < FEW_ROUTES)
		return build_from_onebit(trie);
	if (trie->retry_flat_in && !--trie->retry_flat_in && !trie->wide_routes[1])
		trie->is_outdated = true;
	if (arena->flat) {
		int err = update_flat(trie, prefix);

		if (err != -ERANGE)
			return err;
		if (!trie->has_many_changes)
			return build_from_onebit(trie);
		/* One build at their end makes the rest of them too. */
		trie_publish(trie, &onebit_arena);
		return 0;
	}

	for (;;) {
		struct target target = find_target(trie, prefix, limit, cost);
		int err = update_target(trie, &target, prefix);

		if (err == -ERANGE) {
			limit = target.owner;
			continue;
		}
		if (err != -ENOSPC)
			return err;
		err = packed_move(trie, needed);
		if (err)
			return err;
		needed = 2 * arena_room(trie_arena(trie)) + ARENA_GRAIN;
	}
}

static void packed_measure(const struct trie *trie, struct trie_stats *stats)
{
	const struct arena *arena = trie_arena(trie);

	stats->levels = arena->flat ? flat_worst_reads(arena) :
				      packed_worst_reads(arena);
}

const struct trie_engine packed_engine = {
	.build = packed_build,
	.update = packed_update,
	.omit_short = build_from_onebit,
	.lookup = packed_lookup,
	.measure = packed_measure,
};
