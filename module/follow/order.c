// SPDX-License-Identifier: GPL-2.0
/*
 * A change costs little but its cache misses, and neighbours share most of those. So
 * a large batch is put in rough order of address, by one counting sort. That is
 * stable, so the events of one prefix stay in order.
 */

#include <linux/prefetch.h>

#include "order.h"

/* Fewer have too little in common. */
#define FEWEST_TO_SORT 256
#define MOST_BUCKET_BITS 16
/* Real IPv6 routes differ little in their first bits. */
#define IPV6_BUCKET_DEPTH 28
#define EVENTS_PER_BREAK 4096
#define PREFETCH_DISTANCE 8

static u32 bucket_of(const struct sfib_fib_event *event, u32 bits)
{
	u32 depth = event->family == SFIB_INET ? bits : IPV6_BUCKET_DEPTH;

	return event->family << bits |
	       key_bits(event->prefix.key, depth - bits, bits);
}

static void sort_by_bucket(struct sfib_order *order, u32 *start, u32 bits)
{
	const struct sfib_queued *queued;
	u32 seen = 0, before = 0, bucket;

	list_for_each_entry(queued, &order->batch->queue, list) {
		start[bucket_of(&queued->event, bits)]++;
		if (++seen % EVENTS_PER_BREAK == 0)
			cond_resched();
	}
	for (bucket = 0; bucket < SFIB_FAMILIES << bits; bucket++) {
		u32 count = start[bucket];

		start[bucket] = before;
		before += count;
	}
	list_for_each_entry(queued, &order->batch->queue, list) {
		order->sorted[start[bucket_of(&queued->event, bits)]++] =
			&queued->event;
		if (++seen % EVENTS_PER_BREAK == 0)
			cond_resched();
	}
}

/* Cannot fail: without memory the events are only not sorted. */
void sfib_order_begin(struct sfib_order *order, const struct sfib_batch *batch)
{
	u32 bits = min(fls(batch->count), MOST_BUCKET_BITS), *start;

	*order = (struct sfib_order){ batch, .last = &batch->queue };
	if (batch->count < FEWEST_TO_SORT)
		return;
	start = sfib_kvzalloc(array_size(SFIB_FAMILIES << bits, sizeof(*start)));
	if (start)
		order->sorted = sfib_kvmalloc(
			array_size(batch->count, sizeof(*order->sorted)));
	if (order->sorted)
		sort_by_bucket(order, start, bits);
	kvfree(start);
}

/* Returns NULL at the end. */
const struct sfib_fib_event *sfib_order_next(struct sfib_order *order)
{
	if (order->done == order->batch->count)
		return NULL;
	if (order->done + PREFETCH_DISTANCE < order->batch->count && order->sorted)
		prefetch(order->sorted[order->done + PREFETCH_DISTANCE]);
	order->done++;
	if (order->sorted)
		return order->sorted[order->done - 1];
	order->last = order->last->next;
	return &list_entry(order->last, struct sfib_queued, list)->event;
}

void sfib_order_end(struct sfib_order *order)
{
	kvfree(order->sorted);
}
