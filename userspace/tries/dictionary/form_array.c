// SPDX-License-Identifier: GPL-2.0
/*
 * A link for every digit. Until a branch has had two, it keeps its child where
 * the array would be, or one long key would take kilobytes for each byte.
 */

#include "branch.h"

static bool has_array(const struct branch *branch)
{
	return branch->ways > 1 || (branch->ways && (uintptr_t)branch->links & 1);
}

static struct node **array_of(const struct branch *branch)
{
	return (struct node **)((u8 *)branch->links - 1);
}

static size_t array_size(const struct tries *tries)
{
	return (tries->last_digit + 1) * sizeof(struct node *);
}

/* The sole child's digit is the branch's @high, as the callers keep to the bounds. */
static struct node **array_slot(const struct tries *tries,
				const struct branch *branch, u32 digit)
{
	return has_array(branch) ? &array_of(branch)[digit] :
				   (struct node **)&branch->links;
}

static int array_add(struct tries *tries, struct branch *branch, u32 digit,
		     struct node *child)
{
	if (branch->ways && !has_array(branch)) {
		struct node **array = heap_take_clear(&tries->heap,
						      array_size(tries));

		if (!array)
			return -ENOMEM;
		array[branch->high] = branch->links;
		branch->links = (u8 *)array + 1;
	}
	*array_slot(tries, branch, digit) = child;
	return 0;
}

static void array_remove(struct tries *tries, struct branch *branch, u32 digit)
{
	if (branch->ways > 1) {
		array_of(branch)[digit] = NULL;
		return;
	}
	if (has_array(branch))
		heap_give(&tries->heap, array_of(branch), array_size(tries));
	branch->links = NULL;
	branch->low = U32_MAX;
	branch->high = 0;
}

static struct node *array_next(const struct tries *tries,
			       const struct branch *branch, u32 *digit)
{
	struct node *const *array;

	if (!has_array(branch)) {
		*digit = branch->high;
		return branch->links;
	}
	array = array_of(branch);
	for (*digit = max(*digit, branch->low);
	     *digit < branch->high && !array[*digit];)
		++*digit;
	return array[*digit];
}

static u32 array_count_links(const struct tries *tries, const struct branch *branch)
{
	return tries->radix;
}

const struct form array_form = {
	.slot = array_slot,
	.add = array_add,
	.remove = array_remove,
	.next = array_next,
	.count_links = array_count_links,
};
