// SPDX-License-Identifier: GPL-2.0
/* The array form of radix 2. Its links lie in the branch, so a level is one cache miss. */

#include "branch.h"

static struct node **inline_slot(const struct tries *tries,
				 const struct branch *branch, u32 digit)
{
	return &inline_links(branch)[digit];
}

static int inline_add(struct tries *tries, struct branch *branch, u32 digit,
		      struct node *child)
{
	inline_links(branch)[digit] = child;
	return 0;
}

static void inline_remove(struct tries *tries, struct branch *branch, u32 digit)
{
	inline_links(branch)[digit] = NULL;
}

static u32 inline_count_links(const struct tries *tries,
			      const struct branch *branch)
{
	return 2;
}

const struct form inline_form = {
	.slot = inline_slot,
	.add = inline_add,
	.remove = inline_remove,
	.count_links = inline_count_links,
};
