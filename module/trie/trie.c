// SPDX-License-Identifier: GPL-2.0
/* Keeps the 1-bit trie and the engine in step. */

#include "engine.h"

/* So many changes are worth a copy of the packed engine, or a build. */
#define MANY_CHANGES(routes) (4096 + (routes) / 16)
/* In a smaller table, a short route changes as quickly as any. */
#define FEWEST_TO_OMIT_SHORT 256

static const struct trie_engine *const engines[] = {
	[STRIDEFIB_ENGINE_PACKED] = &packed_engine,
	[STRIDEFIB_ENGINE_VARIABLE] = &multibit_engine,
	[STRIDEFIB_ENGINE_FIXED] = &multibit_engine,
	[STRIDEFIB_ENGINE_ONEBIT] = &onebit_engine,
};

/**
 * trie_init() - make an empty trie, which takes routes but no lookups yet
 * @trie: the trie
 * @width: 32 or 128
 *
 * Return: 0 or -ENOMEM.
 */
int trie_init(struct trie *trie, u32 width)
{
	*trie = (struct trie){ .width = width };
	return onebit_init(&trie->onebit);
}

/**
 * trie_set_lock() - name the lock that guards a trie, before others can reach it
 * @trie: the trie, which needed none until now
 * @lock: held by the caller. Lockdep checks that each later writer holds it too,
 *	and that each reader holds either it or RCU's
 */
void trie_set_lock(struct trie *trie, struct trie_lock lock)
{
	onebit_set_lock(&trie->onebit, lock);
}

/**
 * trie_destroy() - free a trie that nobody else can reach, so with no lock
 * @trie: the trie
 */
void trie_destroy(struct trie *trie)
{
	trie_set_lock(trie, (struct trie_lock){});
	if (has_nodes(trie_arena(trie)))
		arena_free(trie_arena(trie));
	onebit_destroy(&trie->onebit);
}

static bool exceeds_levels(const struct trie *trie)
{
	struct trie_stats stats = {};

	if (trie_arena(trie)->engine == &multibit_engine && trie->reads)
		trie_measure(trie, &stats);
	return stats.levels > trie->reads;
}

/**
 * trie_build() - derive an engine from the routes, in place of any other
 * @trie: the trie
 * @plan: need not be trusted, and is not kept
 *
 * Return: 0, -ENOMEM, -EINVAL if the plan does not fit the routes, or -E2BIG
 * if it takes more than ARENA_MAX_BYTES.
 */
int trie_build(struct trie *trie, const struct trie_plan *plan)
{
	int err;

	if (plan->engine >= ARRAY_SIZE(engines))
		return -EINVAL;
	err = engines[plan->engine]->build(trie, plan);
	if (err)
		return err;
	trie->engine = plan->engine;
	trie->is_outdated = exceeds_levels(trie);
	/* Only to give memory back. */
	if (plan->engine != STRIDEFIB_ENGINE_ONEBIT && !trie->is_draft)
		onebit_set_expanded(&trie->onebit, false);
	return 0;
}

/**
 * trie_build_like() - give an empty trie the engine and levels of another
 * @trie: the empty trie
 * @model: a built trie of the same width
 *
 * Return: 0 or -ENOMEM.
 */
int trie_build_like(struct trie *trie, const struct trie *model)
{
	struct trie_plan plan = { model->engine, model->reads };
	int err = trie_build(trie, &plan);

	if (!err)
		memcpy(trie->stride_at, model->stride_at, sizeof(trie->stride_at));
	return err;
}

/* Without memory the engine stays as it is, which only costs time. */
static void omit_short(struct trie *trie)
{
	const struct arena *arena = trie_arena(trie);

	if (trie->omits_short || !has_nodes(arena) ||
	    trie->onebit.routes < FEWEST_TO_OMIT_SHORT)
		return;
	trie->omits_short = true;
	if (arena->engine->omit_short(trie))
		trie->omits_short = false;
}

static void update_short(struct trie *trie, const struct trie_prefix *prefix)
{
	u32 slot = key_bits(prefix->key, 0, TRIE_SHORT_BITS);
	u32 end = slot + (1U << (TRIE_SHORT_BITS - prefix->len));

	for (; slot < end; slot++) {
		struct trie_prefix covered = {
			key_from_u32(slot << (32 - TRIE_SHORT_BITS)), TRIE_SHORT_BITS
		};

		/* Whoever sees the index must see what the caller made it stand for. */
		smp_store_release(&trie->short_nh[slot],
				  onebit_match(&trie->onebit, &covered));
	}
}

/* Leaves grow at once for a nexthop that needs it, but shrink only in a new engine. */
static void count_wide(struct trie *trie, u32 old, u32 nh)
{
	const struct arena *arena = trie_arena(trie);
	u32 i;

	for (i = 0; i < ARRAY_SIZE(trie->wide_routes); i++) {
		u32 narrow = sizeof(u8) << i;

		trie->wide_routes[i] += (leaf_size_of(nh) > narrow) -
					(leaf_size_of(old) > narrow);
		if (leaf_size_of(old) > narrow && !trie->wide_routes[i] &&
		    has_nodes(arena) && arena->leaf_size > narrow)
			trie->is_outdated = true;
	}
}

static void note_routed(struct trie *trie, const struct trie_prefix *prefix)
{
	u32 first = prefix->key.hi >> 56;
	u32 last = key_last(prefix->key, prefix->len).hi >> 56;

	for (; first <= last; first++)
		if (!trie->was_routed[first])
			WRITE_ONCE(trie->was_routed[first], true);
}

/**
 * trie_exchange() - insert, replace or delete a route
 * @trie: the trie
 * @prefix: the route's prefix
 * @nh: its nexthop, or 0 to delete; on success, the one that it had before
 *
 * A delete cannot fail. If the engine has no room for one, lookups turn to the
 * 1-bit trie until trie_restore().
 *
 * Return: 0, -ENOMEM, or -E2BIG if the trie is as large as it can be.
 */
int trie_exchange(struct trie *trie, const struct trie_prefix *prefix, u32 *nh)
{
	bool is_short = prefix->len <= TRIE_SHORT_BITS;
	const struct arena *arena;
	u32 wanted = *nh;
	int err;

	if (wanted)
		note_routed(trie, prefix);
	if (is_short && onebit_get(&trie->onebit, prefix) != wanted)
		omit_short(trie);
	arena = trie_arena(trie);
	err = onebit_exchange(&trie->onebit, prefix, nh);
	if (!err && *nh != wanted && arena && arena->engine->update) {
		err = arena->engine->update(trie, prefix, *nh, wanted);
		if (err && wanted) {
			onebit_end_change(&trie->onebit);
			onebit_exchange(&trie->onebit, prefix, nh);
		} else if (err) {
			trie_publish(trie, &onebit_arena);
			err = 0;
		}
	}
	if (!err && (*nh | wanted) > U8_MAX)
		count_wide(trie, *nh, wanted);
	if (is_short)
		update_short(trie, prefix);
	onebit_end_change(&trie->onebit);
	if (err || !wanted)
		onebit_prune(&trie->onebit, prefix);
	if ((err || !wanted) && !trie->has_many_changes)
		onebit_shrink(&trie->onebit);
	return err;
}

bool trie_is_degraded(const struct trie *trie)
{
	return trie_arena(trie) == &onebit_arena &&
	       trie->engine != STRIDEFIB_ENGINE_ONEBIT;
}

/**
 * trie_suspend() - give up a packed engine until trie_restore()
 * @trie: the trie
 *
 * Building it anew is quicker than deleting most of its routes.
 */
void trie_suspend(struct trie *trie)
{
	if (trie->engine == STRIDEFIB_ENGINE_PACKED)
		trie_publish(trie, &onebit_arena);
}

/**
 * trie_restore() - build the engine again, if it has been given up
 * @trie: the trie
 *
 * Only the packed engine needs memory to delete, and it needs no strides.
 *
 * Return: 0, -ENOMEM or -E2BIG.
 */
int trie_restore(struct trie *trie)
{
	if (!trie_is_degraded(trie))
		return 0;
	return trie_build(trie, &(struct trie_plan){ trie->engine, trie->reads });
}

/**
 * trie_begin_changes() - get ready for some changes, until trie_end_changes()
 * @trie: a built trie
 * @count: about how many
 *
 * For many, a packed engine is given up, since building it is quicker than changing
 * it. IPv4's is quicker to change, above all when it is flat, and so is kept for
 * longer. It then takes more room, so that it is copied less often.
 */
void trie_begin_changes(struct trie *trie, u32 count)
{
	u32 size = trie_arena(trie)->size;

	if (trie->engine != STRIDEFIB_ENGINE_PACKED ||
	    count < MANY_CHANGES(trie->onebit.routes))
		return;
	trie->has_many_changes = true;
	trie->extra_room = min(size, ARENA_MAX_BYTES - size) / 2;
	if (trie->width > 32 ||
	    count > trie->onebit.routes / (trie_arena(trie)->flat ? 2 : 8))
		trie_suspend(trie);
}

/**
 * trie_end_changes() - give the trie its engine and its usual size again
 * @trie: the trie
 *
 * Without the memory for that, it stays as it is.
 */
void trie_end_changes(struct trie *trie)
{
	if (!trie->has_many_changes)
		return;
	trie->has_many_changes = false;
	trie->extra_room = 0;
	onebit_shrink(&trie->onebit);
	if (trie_is_degraded(trie))
		trie_restore(trie);
	else if (trie->engine == STRIDEFIB_ENGINE_PACKED)
		packed_move(trie, ARENA_GRAIN);
}

/**
 * trie_measure() - report what a built trie costs, in time linear in its size
 * @trie: the trie
 * @stats: filled in
 */
void trie_measure(const struct trie *trie, struct trie_stats *stats)
{
	const struct arena *arena = trie_arena(trie);

	*stats = (struct trie_stats){
		.routes = trie->onebit.routes,
		.bytes = arena->size - sizeof(*arena),
		.memory = arena->size + pool_memory(onebit_pool(&trie->onebit)),
	};
	arena->engine->measure(trie, stats);
}
