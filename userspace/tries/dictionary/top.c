// SPDX-License-Identifier: GPL-2.0
/* The heaviest keys under a prefix. Keys are known by their ranks until they are visited. */

#include <math.h>

#include "dictionary.h"

/* A binary heap of @count, from among the ranks from @first up to @end. */
struct queue {
	struct pile pile;
	size_t count, first, end;
	bool worst_first;
};

static bool precedes(const struct queue *queue, const struct candidate *a,
		     const struct candidate *b)
{
	bool is_better = a->weight == b->weight ? a->rank < b->rank :
						  a->weight > b->weight;

	return is_better != queue->worst_first;
}

static int push(const struct candidate *candidate, void *context)
{
	struct queue *queue = context;
	struct candidate *item;
	size_t at;

	if (isnan(candidate->weight) || candidate->rank >= queue->end ||
	    candidate->rank + candidate->count <= queue->first)
		return 0;
	if (!pile_reserve(&queue->pile, (queue->count + 1) * sizeof(*item)))
		return -ENOMEM;
	item = queue->pile.bytes;
	for (at = queue->count++;
	     at && precedes(queue, candidate, &item[(at - 1) / 2]);
	     at = (at - 1) / 2)
		item[at] = item[(at - 1) / 2];
	item[at] = *candidate;
	return 0;
}

/* The first goes to the place after the last, where it lasts until the next push. */
static struct candidate pop(struct queue *queue)
{
	struct candidate *item = queue->pile.bytes, first = item[0];
	struct candidate last = item[--queue->count];
	size_t at = 0, child;

	for (; (child = 2 * at + 1) < queue->count; at = child) {
		child += child + 1 < queue->count &&
			 precedes(queue, &item[child + 1], &item[child]);
		if (!precedes(queue, &item[child], &last))
			break;
		item[at] = item[child];
	}
	item[at] = last;
	item[queue->count] = first;
	return first;
}

/* Whatever may hold the heaviest key is opened next, and the rest never is. */
static int best_first(const struct tries *tries, struct queue *queue,
		      size_t count, tries_visit_fn visit, void *context)
{
	struct candidate best = { INFINITY, 0, tries->count, tries->root };
	int result = push(&best, queue);

	while (!result && count && queue->count) {
		best = pop(queue);
		result = best.node ?
				 tries->ops->offer(tries, &best, push, queue) :
				 tries_select(tries, best.rank, 1, visit, context);
		count -= !best.node;
	}
	return result;
}

/* The queue has the best @wanted of the keys before @rank. */
struct sieve {
	const struct tries *tries;
	struct queue *queue;
	size_t wanted, rank;
};

static int sift(const struct tries_entry *entry, void *context)
{
	struct sieve *sieve = context;
	const struct tries *tries = sieve->tries;
	const struct candidate *worst = sieve->queue->pile.bytes;
	struct candidate key = { tries->weight(entry->value, tries->weight_context),
				 sieve->rank++, 1 };

	if (sieve->queue->count < sieve->wanted)
		return push(&key, sieve->queue);
	if (!isgreater(key.weight, worst->weight))
		return 0;
	pop(sieve->queue);
	return push(&key, sieve->queue);
}

static int by_scan(const struct tries *tries, struct queue *queue, size_t count,
		   tries_visit_fn visit, void *context)
{
	struct sieve sieve = { tries, queue, count, queue->first };
	const struct candidate *sorted;
	size_t i;
	int result;

	queue->worst_first = true;
	result = tries_select(tries, queue->first, queue->end - queue->first,
			      sift, &sieve);
	for (count = queue->count; queue->count;)
		pop(queue);
	sorted = queue->pile.bytes;
	for (i = 0; !result && i < count; i++)
		result = tries_select(tries, sorted[i].rank, 1, visit, context);
	return result;
}

static double integer_weight(void *value, void *context)
{
	return (intptr_t)value;
}

/**
 * tries_weigh() - say what values weigh, for tries_top()
 * @tries: the dictionary
 * @weight: gives the same for a value as long as that is stored, or NaN if it has
 *	none. If it is NULL, values are integers: intptr_t, cast to pointers
 * @context: for @weight
 *
 * It may read every value, now and as they come and go. It cannot fail.
 */
void tries_weigh(struct tries *tries, tries_weight_fn weight, void *context)
{
	tries->weight = weight ?: integer_weight;
	tries->weight_context = context;
	if (tries->ops->weigh)
		tries->ops->weigh(tries);
}

/**
 * tries_top() - visit the heaviest keys with a prefix, the heaviest first
 * @tries: the dictionary, after tries_weigh()
 * @prefix: any bytes; none for all keys
 * @size: how many
 * @count: how many keys at most. Those of one weight come in order, and those of none never
 * @visit: must not change it
 * @context: for @visit
 *
 * Return: as tries_select(), or -EINVAL without tries_weigh().
 */
int tries_top(const struct tries *tries, const void *prefix, size_t size,
	      size_t count, tries_visit_fn visit, void *context)
{
	struct candidate own[128];
	struct queue queue = { PILE_IN(own, &tries->heap) };
	size_t keys;
	int result = dictionary_range(tries, prefix, size, &queue.first, &keys);

	if (!result && !tries->weight)
		result = -EINVAL;
	if (result || !keys || !count)
		return result;
	queue.end = queue.first + keys;
	result = (tries->ops->offer ? best_first : by_scan)(tries, &queue, count,
							    visit, context);
	pile_free(&queue.pile);
	return result;
}
