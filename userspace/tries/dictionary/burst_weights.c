// SPDX-License-Identifier: GPL-2.0
/* For tries_top(), each fork and bucket of a burst trie knows the greatest weight below it. */

#include "burst.h"

static double weight_of(const struct tries *tries, void *value)
{
	return tries->weight(value, tries->weight_context);
}

static double *heaviest_in(const void *child)
{
	return is_fork(child) ? &as_fork(child)->heaviest :
				&((struct bucket *)child)->heaviest;
}

/* It stops at @enough, so that keys of one weight are not all read at each delete. */
static double weigh_values(const struct tries *tries,
			   const struct bucket *bucket, double enough)
{
	double heaviest = NAN;
	u32 i;

	for (i = 0; i < bucket->count && heaviest != enough; i++)
		heaviest = heavier(heaviest,
				   weight_of(tries, bucket_values(bucket)[i]));
	return heaviest;
}

static double weigh_children(const struct fork *fork)
{
	double heaviest = NAN;
	u32 i;

	for (i = 0; i < fork->slots; i++)
		if (fork->child[i])
			heaviest = heavier(heaviest, *heaviest_in(fork->child[i]));
	return heaviest;
}

void burst_weigh_child(const struct tries *tries, void *child)
{
	if (tries->weight && child)
		*heaviest_in(child) = is_fork(child) ?
					      weigh_children(as_fork(child)) :
					      weigh_values(tries, child, INFINITY);
}

/* @place has no link if its children are new, and so have just been weighed. */
void burst_add_weight(const struct tries *tries, const struct place *place,
		      void *value)
{
	struct bucket *bucket = place->link ? *place->link : NULL;
	double weight = weight_of(tries, value);
	struct fork *fork;

	if (bucket)
		bucket->heaviest = heavier(bucket->heaviest, weight);
	for (fork = place->fork; fork; fork = fork->parent)
		fork->heaviest = heavier(fork->heaviest, weight);
}

/* @value is no longer in the bucket. */
void burst_drop_weight(const struct tries *tries, const struct place *place,
		       void *value)
{
	double weight = weight_of(tries, value);
	struct bucket *bucket = *place->link;
	struct fork *fork;

	if (weight != bucket->heaviest)
		return;
	bucket->heaviest = weigh_values(tries, bucket, weight);
	if (weight == bucket->heaviest)
		return;
	for (fork = place->fork; fork && weight == fork->heaviest;
	     fork = fork->parent)
		burst_weigh_child(tries, as_child(fork));
}

/* All of it, children before their parents. */
void burst_weigh(struct tries *tries)
{
	struct fork *fork = is_fork(tries->root) ? as_fork(tries->root) : NULL;
	u32 slot = 0;

	if (!fork)
		burst_weigh_child(tries, tries->root);
	while (fork) {
		if (slot == fork->slots) {
			burst_weigh_child(tries, as_child(fork));
			if (fork->parent)
				slot = fork_slot(fork->parent, fork->first) + 1;
			fork = fork->parent;
		} else if (is_fork(fork->child[slot])) {
			fork = as_fork(fork->child[slot]);
			slot = 0;
		} else {
			burst_weigh_child(tries, fork->child[slot++]);
		}
	}
}

int burst_offer(const struct tries *tries, const struct candidate *parent,
		offer_fn offer, void *context)
{
	const void *node = parent->node;
	const struct fork *fork = is_fork(node) ? as_fork(node) : NULL;
	struct candidate each = { .rank = parent->rank };
	u32 children = fork ? fork->slots : parent->count, i;
	int err = 0;

	for (i = 0; !err && i < children; i++, each.rank += each.count) {
		each.node = fork ? fork->child[i] : NULL;
		each.count = fork ? child_count(each.node) : 1;
		if (!each.count)
			continue;
		each.weight = fork ? *heaviest_in(each.node) :
				     weight_of(tries, bucket_values(node)[i]);
		err = offer(&each, context);
	}
	return err;
}
