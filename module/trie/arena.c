// SPDX-License-Identifier: GPL-2.0

#include "arena.h"

#define MIN_SPARE 4096U

/* Returns -E2BIG if entries could not address @bytes of nodes. */
int arena_new(struct arena **arena, const struct trie_engine *engine, u64 bytes)
{
	if (bytes > ARENA_MAX_BYTES - sizeof(**arena))
		return -E2BIG;
	bytes += sizeof(**arena);

	*arena = trie_alloc_lines(round_up(bytes, ARENA_LINE));
	if (!*arena)
		return -ENOMEM;
	**arena = (struct arena){
		.engine = engine,
		.size = bytes,
		.used = sizeof(**arena),
		.end = bytes,
	};
	return 0;
}

void arena_free(struct arena *arena)
{
	trie_free_lines(arena, round_up(arena->size, ARENA_LINE));
}

static void arena_free_rcu(struct rcu_head *rcu)
{
	arena_free(container_of(rcu, struct arena, rcu));
}

void arena_retire(struct arena *arena)
{
	call_rcu(&arena->rcu, arena_free_rcu);
}

/*
 * The room to leave after @live bytes of nodes. In proportion to them, so
 * that copying costs each change a constant; small, since size is speed.
 */
u32 arena_spare(u32 live, u32 needed)
{
	u32 limit = ARENA_MAX_BYTES - sizeof(struct arena) - live;

	return max(needed, min(max(live / 8, MIN_SPARE), limit));
}
