/* SPDX-License-Identifier: GPL-2.0 */
/* Blocks of one size, side by side, so that a search crosses few pages. */
#ifndef _TRIES_SLAB_H
#define _TRIES_SLAB_H

#include "base.h"

/* Blocks that are given back are used again, and freed only with the slab. */
struct slab {
	size_t block_size;
	struct chunk *chunks;
	u8 *next, *end;
	void *unused;
};

void *slab_take(struct slab *slab, struct heap *heap);
void slab_give(struct slab *slab, void *block);
void slab_free(struct slab *slab, struct heap *heap);

#endif
