/* SPDX-License-Identifier: GPL-2.0 */
/* Memory for a dictionary's nodes, which all have one size. */
#ifndef _TRIES_POOL_H
#define _TRIES_POOL_H

#include "base.h"

/* @chunks begin with the latest. Those before @open are full. All zero is an empty pool. */
struct pool {
	struct pool_chunk *chunks, *open;
	size_t nodes;
};

void *pool_take(struct pool *pool, struct heap *heap, size_t size);
void pool_give(struct pool *pool, struct heap *heap, void *node, size_t size);

#endif
