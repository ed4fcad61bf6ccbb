// SPDX-License-Identifier: GPL-2.0

#include "shelf.h"

#define PLANK_MAX ((size_t)16 << 20)

struct plank {
	struct plank *older;
	size_t size;
	double blocks[];
};

/* Each is twice the last, up to a limit. */
static bool add_plank(struct shelf *shelf, struct heap *heap)
{
	size_t least = sizeof(struct plank) + shelf->block_size;
	size_t size = shelf->planks ?
			      max(min(2 * shelf->planks->size, PLANK_MAX), least) :
			      least;
	struct plank *plank = heap_take(heap, size);

	if (!plank)
		return false;
	*plank = (struct plank){ shelf->planks, size };
	shelf->planks = plank;
	shelf->next = (u8 *)plank->blocks;
	shelf->end = (u8 *)plank + size;
	return true;
}

void *shelf_take(struct shelf *shelf, struct heap *heap)
{
	void *block = shelf->unused;

	if (block) {
		shelf->unused = *(void **)block;
		return block;
	}
	if ((size_t)(shelf->end - shelf->next) < shelf->block_size &&
	    !add_plank(shelf, heap))
		return NULL;
	shelf->next += shelf->block_size;
	return shelf->next - shelf->block_size;
}

void shelf_give(struct shelf *shelf, void *block)
{
	*(void **)block = shelf->unused;
	shelf->unused = block;
}

void shelf_free(struct shelf *shelf, struct heap *heap)
{
	while (shelf->planks) {
		struct plank *plank = shelf->planks;

		shelf->planks = plank->older;
		heap_give(heap, plank, plank->size);
	}
}
