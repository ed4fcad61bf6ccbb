/* SPDX-License-Identifier: GPL-2.0 */
/* The order in which a batch of FIB events is applied. */
#ifndef _STRIDEFIB_FOLLOW_ORDER_H
#define _STRIDEFIB_FOLLOW_ORDER_H

#include "backlog.h"

/**
 * struct sfib_order - a batch's events, handed out one at a time
 * @batch: the batch
 * @sorted: all of them, by address; or NULL, and they go as they came
 * @done: how many have been handed out
 * @last: without @sorted, the last of those
 */
struct sfib_order {
	const struct sfib_batch *batch;
	const struct sfib_fib_event **sorted;
	u32 done;
	const struct list_head *last;
};

void sfib_order_begin(struct sfib_order *order, const struct sfib_batch *batch);
const struct sfib_fib_event *sfib_order_next(struct sfib_order *order);
void sfib_order_end(struct sfib_order *order);

#endif
