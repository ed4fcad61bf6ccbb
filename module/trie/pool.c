// SPDX-License-Identifier: GPL-2.0
/* Storage for the 1-bit trie, in chunks, so that growing copies no node. */

#include "pool.h"

#define CHUNK_BYTES (POOL_CHUNK_NODES * sizeof(struct pool_node))

static struct pool_directory *directory(const struct pool *pool)
{
	return rcu_dereference_protected(pool->directory,
					 trie_lock_is_held(&pool->lock));
}

static size_t directory_bytes(u32 capacity)
{
	return sizeof(struct pool_directory) + capacity * sizeof(void *);
}

static u32 chunks(const struct pool *pool)
{
	return DIV_ROUND_UP(pool->fresh, POOL_CHUNK_NODES);
}

struct pool *pool_new(void)
{
	struct pool *pool = trie_alloc(sizeof(*pool));

	if (pool)
		memset(pool, 0, sizeof(*pool));
	return pool;
}

static void pool_free(struct pool *pool, bool may_sleep)
{
	u32 i;

	pool->lock = (struct trie_lock){}; /* nobody else can reach it now */
	for (i = 0; i < chunks(pool); i++) {
		trie_free_lines(directory(pool)->chunk[i], CHUNK_BYTES);
		if (may_sleep)
			cond_resched();
	}
	trie_free(directory(pool));
	trie_free(pool);
}

void pool_destroy(struct pool *pool)
{
	pool_free(pool, true);
}

static void pool_free_rcu(struct rcu_head *rcu)
{
	pool_free(container_of(rcu, struct pool, rcu), false);
}

void pool_retire(struct pool *pool)
{
	call_rcu(&pool->rcu, pool_free_rcu);
}

static void directory_free_rcu(struct rcu_head *rcu)
{
	trie_free(container_of(rcu, struct pool_directory, rcu));
}

static int grow_directory(struct pool *pool)
{
	struct pool_directory *old = directory(pool), *larger;
	u32 capacity = old ? old->capacity * 2 : 4;

	larger = trie_alloc(directory_bytes(capacity));
	if (!larger)
		return -ENOMEM;
	if (old)
		memcpy(larger, old, directory_bytes(old->capacity));
	larger->capacity = capacity;
	rcu_assign_pointer(pool->directory, larger);
	if (old)
		call_rcu(&old->rcu, directory_free_rcu);
	return 0;
}

static int add_chunk(struct pool *pool)
{
	u32 count = chunks(pool);
	struct pool_node *chunk;

	if (pool->fresh == POOL_MAX_NODES)
		return -E2BIG;
	if ((!directory(pool) || count == directory(pool)->capacity) &&
	    grow_directory(pool))
		return -ENOMEM;
	chunk = trie_alloc_lines(CHUNK_BYTES);
	if (!chunk)
		return -ENOMEM;
	directory(pool)->chunk[count] = chunk;
	pool->shrink_at = 0;
	if (!count)
		pool->fresh = 1; /* index 0 means no node */
	return 0;
}

static void recycle(struct pool *pool)
{
	if (pool->waiting && poll_state_synchronize_rcu(pool->cookie)) {
		pool->free = pool->waiting;
		pool->waiting = 0;
	}
	if (!pool->waiting && pool->retired) {
		pool->waiting = pool->retired;
		pool->retired = 0;
		pool->cookie = start_poll_synchronize_rcu();
	}
}

/* Returns the index of an empty node, or a negative error. */
s32 pool_get(struct pool *pool)
{
	s32 index;

	if (!pool->free)
		recycle(pool);
	if (pool->free) {
		index = pool->free;
		pool->free = -pool_node(pool, index)->child[0];
	} else {
		int err = pool->fresh % POOL_CHUNK_NODES ? 0 : add_chunk(pool);

		if (err)
			return err;
		index = pool->fresh++;
	}
	*pool_node(pool, index) = (struct pool_node){};
	pool->live++;
	return index;
}

/* The node must be unlinked, and hold no route. */
void pool_put(struct pool *pool, s32 link)
{
	WRITE_ONCE(pool_node(pool, link)->child[0], -pool->retired);
	pool->retired = link & ~POOL_RUN;
	pool->live--;
}

size_t pool_memory(const struct pool *pool)
{
	const struct pool_directory *dir = directory(pool);

	return sizeof(*pool) + chunks(pool) * CHUNK_BYTES +
	       (dir ? directory_bytes(dir->capacity) : 0);
}
