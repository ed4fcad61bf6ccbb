// SPDX-License-Identifier: GPL-2.0

#include "slab.h"

#define CHUNK_MAX ((size_t)16 << 20)

struct chunk {
	struct chunk *older;
	size_t size;
	double blocks[];
};

/* Each is twice the last, up to a limit. */
static bool add_chunk(struct slab *slab, struct heap *heap)
{
	size_t least = sizeof(struct chunk) + slab->block_size;
	size_t size = slab->chunks ?
			      max(min(2 * slab->chunks->size, CHUNK_MAX), least) :
			      least;
	struct chunk *chunk = heap_take(heap, size);

	if (!chunk)
		return false;
	*chunk = (struct chunk){ slab->chunks, size };
	slab->chunks = chunk;
	slab->next = (u8 *)chunk->blocks;
	slab->end = (u8 *)chunk + size;
	return true;
}

void *slab_take(struct slab *slab, struct heap *heap)
{
	void *block = slab->unused;

	if (block) {
		slab->unused = *(void **)block;
		return block;
	}
	if ((size_t)(slab->end - slab->next) < slab->block_size &&
	    !add_chunk(slab, heap))
		return NULL;
	slab->next += slab->block_size;
	return slab->next - slab->block_size;
}

void slab_give(struct slab *slab, void *block)
{
	*(void **)block = slab->unused;
	slab->unused = block;
}

void slab_free(struct slab *slab, struct heap *heap)
{
	while (slab->chunks) {
		struct chunk *chunk = slab->chunks;

		slab->chunks = chunk->older;
		heap_give(heap, chunk, chunk->size);
	}
}
