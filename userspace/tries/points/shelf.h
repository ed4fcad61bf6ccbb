/* SPDX-License-Identifier: GPL-2.0 */
/* Blocks of one size, side by side, so that a search crosses few pages. */
#ifndef _TRIES_SHELF_H
#define _TRIES_SHELF_H

#include "base.h"

/* Blocks that are given back are used again, and freed only with the shelf. */
struct shelf {
	size_t block_size;
	struct plank *planks;
	u8 *next, *end;
	void *unused;
};

void *shelf_take(struct shelf *shelf, struct heap *heap);
void shelf_give(struct shelf *shelf, void *block);
void shelf_free(struct shelf *shelf, struct heap *heap);

#endif
