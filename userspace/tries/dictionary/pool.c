// SPDX-License-Identifier: GPL-2.0
/*
 * A search waits mostly for cache and TLB misses, and has fewer if nodes lie close,
 * without keys and malloc's headers between them. A chunk goes back when it is empty.
 */

#include "pool.h"

/* So few fit the cache anyway, and each is a block of its own. */
#define SINGLE_NODES 1024
/* A new chunk adds this part to the pool. */
#define GROWTH_DIVISOR 4

/* Nodes before @fresh are in use, or on the list @freed. */
struct pool_chunk {
	struct pool_chunk *next;
	void *freed;
	size_t used, fresh, room;
	u8 *nodes;
};

static size_t chunk_size(size_t room, size_t size)
{
	return sizeof(struct pool_chunk) + CACHE_LINE + room * size;
}

static struct pool_chunk *add_chunk(struct pool *pool, struct heap *heap,
				    size_t size)
{
	size_t room = pool->nodes / GROWTH_DIVISOR;
	struct pool_chunk *chunk = heap_take(heap, chunk_size(room, size));

	if (chunk) {
		*chunk = (struct pool_chunk){ pool->chunks, .room = room };
		chunk->nodes = (u8 *)round_up((uintptr_t)(chunk + 1), CACHE_LINE);
		pool->chunks = chunk;
		pool->open = chunk;
	}
	return chunk;
}

static void *chunk_take(struct pool_chunk *chunk, size_t size)
{
	void **node = chunk->freed;

	chunk->used++;
	if (!node)
		return chunk->nodes + chunk->fresh++ * size;
	chunk->freed = *node;
	return node;
}

/* Returns a node of zeros, or NULL. */
void *pool_take(struct pool *pool, struct heap *heap, size_t size)
{
	void *node = NULL;

	while (pool->open && pool->open->used == pool->open->room)
		pool->open = pool->open->next;
	if (!pool->open && pool->nodes < SINGLE_NODES)
		node = heap_take(heap, size);
	else if (pool->open || add_chunk(pool, heap, size))
		node = chunk_take(pool->open, size);
	if (!node)
		return NULL;
	pool->nodes++;
	return memset(node, 0, size);
}

/* @node may be NULL. Chunks grow geometrically, so there are few to look through. */
void pool_give(struct pool *pool, struct heap *heap, void *node, size_t size)
{
	struct pool_chunk **link = &pool->chunks, *chunk;

	if (!node)
		return;
	pool->nodes--;
	while ((chunk = *link) &&
	       (uintptr_t)node - (uintptr_t)chunk->nodes >= chunk->room * size)
		link = &chunk->next;
	if (!chunk) {
		heap_give(heap, node, size);
	} else if (--chunk->used) {
		*(void **)node = chunk->freed;
		chunk->freed = node;
	} else {
		*link = chunk->next;
		heap_give(heap, chunk, chunk_size(chunk->room, size));
	}
	pool->open = pool->chunks;
}
