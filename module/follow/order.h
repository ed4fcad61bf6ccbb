/* SPDX-License-Identifier: GPL-2.0 */
/* The order in which a batch of FIB events is applied. */
#ifndef _STRIDEFIB_FOLLOW_ORDER_H
#define _STRIDEFIB_FOLLOW_ORDER_H

#include "backlog.h"
#include "trie/trie.h"

/**
 * struct sfib_order - a batch's events, handed out a few at a time
 * @batch: the batch
 * @sorted: all of them, by address; or NULL, and they go as they came
 * @done: how many have been handed out
 * @next: without @sorted, the first that has not
 */
struct sfib_order {
	const struct sfib_batch *batch;
	const struct sfib_fib_event **sorted;
	u32 done;
	const struct list_head *next;
};

void sfib_order_begin(struct sfib_order *order, const struct sfib_batch *batch);
u32 sfib_order_next(struct sfib_order *order,
		    const struct sfib_fib_event *event[TRIE_PREFETCH_MAX]);
void sfib_order_end(struct sfib_order *order);

#endif
