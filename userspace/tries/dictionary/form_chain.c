// SPDX-License-Identifier: GPL-2.0
/* De la Briandais's form: a sorted list of digits. */

#include "branch.h"

struct link {
	struct link *next;
	struct node *child;
	u32 digit;
};

static struct link **seek(const struct branch *branch, u32 digit)
{
	struct link **at = (struct link **)&branch->links;

	while (*at && (*at)->digit < digit)
		at = &(*at)->next;
	return at;
}

static struct node **chain_slot(const struct tries *tries,
				const struct branch *branch, u32 digit)
{
	struct link *link = *seek(branch, digit);

	return link && link->digit == digit ? &link->child : NULL;
}

static int chain_add(struct tries *tries, struct branch *branch, u32 digit,
		     struct node *child)
{
	struct link **at = seek(branch, digit),
		    *link = heap_take(&tries->heap, sizeof(*link));

	if (!link)
		return -ENOMEM;
	*link = (struct link){ *at, child, digit };
	*at = link;
	return 0;
}

static void chain_remove(struct tries *tries, struct branch *branch, u32 digit)
{
	struct link **at = seek(branch, digit), *link = *at;

	*at = link->next;
	heap_give(&tries->heap, link, sizeof(*link));
}

static struct node *chain_next(const struct tries *tries,
			       const struct branch *branch, u32 *digit)
{
	const struct link *link = *seek(branch, *digit);

	if (!link)
		return NULL;
	*digit = link->digit;
	return link->child;
}

static u32 chain_count_links(const struct tries *tries, const struct branch *branch)
{
	return 2 * branch->ways;
}

const struct form chain_form = {
	.slot = chain_slot,
	.add = chain_add,
	.remove = chain_remove,
	.next = chain_next,
	.count_links = chain_count_links,
};
