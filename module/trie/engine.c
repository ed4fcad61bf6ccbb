// SPDX-License-Identifier: GPL-2.0
/* Puts an engine in use. The simplest is the 1-bit trie itself. */

#include "engine.h"
#include "walk.h"

void trie_publish(struct trie *trie, struct arena *arena)
{
	struct arena *old = trie_arena(trie);

	if (has_nodes(arena)) {
		arena->default_nh = trie_engine_default(trie);
		arena->omits_short = trie->omits_short;
		arena->routes = trie->onebit.routes;
	}
	rcu_assign_pointer(trie->arena, arena);
	if (has_nodes(old))
		arena_retire(old);
}

static int onebit_build(struct trie *trie, const struct trie_plan *plan)
{
	int err = plan->count ? -EINVAL :
				onebit_set_expanded(&trie->onebit, true);

	if (!err)
		trie_publish(trie, &onebit_arena);
	return err;
}

static u32 onebit_lookup(const struct trie *trie, const struct arena *arena,
			 struct trie_key key)
{
	struct trie_prefix host = { key, trie->width };

	return onebit_match(&trie->onebit, &host);
}

static void onebit_measure(const struct trie *trie, struct trie_stats *stats)
{
	stats->units = 2 * onebit_pool(&trie->onebit)->live;
	stats->bytes = stats->units * ONEBIT_UNIT_BYTES;
	stats->levels = walk_count_nodes(&trie->onebit, NULL);
}

const struct trie_engine onebit_engine = {
	.build = onebit_build,
	.lookup = onebit_lookup,
	.measure = onebit_measure,
};

/* It has no nodes, so all tries share it, and turning to it takes no memory. */
struct arena onebit_arena = { .engine = &onebit_engine,
			      .size = sizeof(struct arena) };
