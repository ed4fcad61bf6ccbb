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

	*order = (struct sfib_order){ batch, .next = batch->queue.next };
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

static const struct sfib_fib_event *peek(const struct sfib_order *order)
{
	if (order->done == order->batch->count)
		return NULL;
	if (!order->sorted)
		return &list_entry(order->next, struct sfib_queued, list)->event;
	if (order->done + TRIE_PREFETCH_MAX < order->batch->count)
		prefetch(order->sorted[order->done + TRIE_PREFETCH_MAX]);
	return order->sorted[order->done];
}

/* Fills @event with the next ones, all of one family. Returns how many, or 0 at the end. */
u32 sfib_order_next(struct sfib_order *order,
		    const struct sfib_fib_event *event[TRIE_PREFETCH_MAX])
{
	u32 count;

	for (count = 0; count < TRIE_PREFETCH_MAX; count++, order->done++) {
		event[count] = peek(order);
		if (!event[count] || event[count]->family != event[0]->family)
			break;
		if (!order->sorted)
			order->next = order->next->next;
	}
	return count;
}

void sfib_order_end(struct sfib_order *order)
{
	kvfree(order->sorted);
}
