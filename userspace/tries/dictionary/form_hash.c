// SPDX-License-Identifier: GPL-2.0
/* One table for all links of the trie, by branch and digit, with linear probing. */

#include "branch.h"

#define FIRST_BITS 4

struct link {
	const struct branch *branch;
	struct node *child;
	u32 digit;
};

struct links {
	size_t used;
	u32 bits;
	struct link link[];
};

static size_t table_size(u32 bits)
{
	return sizeof(struct links) + (sizeof(struct link) << bits);
}

static size_t home(const struct links *table, const struct branch *branch,
		   u32 digit)
{
	u64 mixed = ((u64)(uintptr_t)branch * (2 * RADIX_MAX + 1) + digit) *
		    0x9e3779b97f4a7c15ULL;

	return (mixed ^ mixed >> 32) * 0x9e3779b97f4a7c15ULL >>
	       (64 - table->bits);
}

static size_t wrapped(const struct links *table, size_t index)
{
	return index & (((size_t)1 << table->bits) - 1);
}

/* The link, or the free place for it. */
static struct link *probe(struct links *table, const struct branch *branch,
			  u32 digit)
{
	size_t at = home(table, branch, digit);

	while (table->link[at].branch && (table->link[at].branch != branch ||
					  table->link[at].digit != digit))
		at = wrapped(table, at + 1);
	return &table->link[at];
}

static struct node **hash_slot(const struct tries *tries,
			       const struct branch *branch, u32 digit)
{
	return &probe(tries->extra, branch, digit)->child;
}

static int make_room(struct tries *tries)
{
	struct links *old = tries->extra, *larger;
	u32 bits = old ? old->bits + 1 : FIRST_BITS;
	size_t i;

	if (old && old->used < (size_t)5 << (old->bits - 3))
		return 0;
	larger = heap_take_clear(&tries->heap, table_size(bits));
	if (!larger)
		return -ENOMEM;
	larger->bits = bits;
	tries->extra = larger;
	if (!old)
		return 0;
	larger->used = old->used;
	for (i = 0; !(i >> old->bits); i++)
		if (old->link[i].branch)
			*probe(larger, old->link[i].branch,
			       old->link[i].digit) = old->link[i];
	heap_give(&tries->heap, old, table_size(old->bits));
	return 0;
}

static int hash_add(struct tries *tries, struct branch *branch, u32 digit,
		    struct node *child)
{
	struct links *table;

	if (make_room(tries))
		return -ENOMEM;
	table = tries->extra;
	*probe(table, branch, digit) = (struct link){ branch, child, digit };
	table->used++;
	return 0;
}

/* Later links of the run move up, so that no probe ends early. */
static void hash_remove(struct tries *tries, struct branch *branch, u32 digit)
{
	struct links *table = tries->extra;
	size_t hole = probe(table, branch, digit) - table->link, at;

	for (at = wrapped(table, hole + 1); table->link[at].branch;
	     at = wrapped(table, at + 1)) {
		const struct link *link = &table->link[at];

		if (wrapped(table, at - home(table, link->branch, link->digit)) >=
		    wrapped(table, at - hole)) {
			table->link[hole] = *link;
			hole = at;
		}
	}
	table->link[hole] = (struct link){};
	if (--table->used)
		return;
	heap_give(&tries->heap, table, table_size(table->bits));
	tries->extra = NULL;
}

static u32 hash_count_links(const struct tries *tries, const struct branch *branch)
{
	return branch->ways;
}

const struct form hash_form = {
	.slot = hash_slot,
	.add = hash_add,
	.remove = hash_remove,
	.count_links = hash_count_links,
};
