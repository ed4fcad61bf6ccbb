// SPDX-License-Identifier: GPL-2.0

#include "branch.h"

static size_t branch_size(const struct tries *tries)
{
	return offsetof(struct branch, links) +
	       (tries->form == &inline_form ? INLINE_LINKS : 1) * sizeof(void *);
}

struct branch *branch_new(struct tries *tries, u32 number)
{
	struct branch *branch = node_take(tries, branch_size(tries));

	if (branch) {
		branch->number = number;
		branch->low = U32_MAX;
	}
	return branch;
}

/* It has no children, and may be NULL. */
void branch_free(struct tries *tries, struct branch *branch)
{
	node_give(tries, branch, branch_size(tries));
}

static void adopt(struct branch *branch, u32 digit, struct node *child)
{
	if (!child || child->is_element)
		return;
	as_branch(child)->parent = branch;
	as_branch(child)->digit = digit;
}

/* None of these three touches a count. */
int branch_add(struct tries *tries, struct branch *branch, u32 digit,
	       struct node *child)
{
	if (tries->form->add(tries, branch, digit, child))
		return -ENOMEM;
	branch->ways++;
	branch->low = min(branch->low, digit);
	branch->high = max(branch->high, digit);
	adopt(branch, digit, child);
	return 0;
}

/* In place of a child or, without a @branch, of the root. */
void branch_set(struct tries *tries, struct branch *branch, u32 digit,
		struct node *child)
{
	if (branch)
		*tries->form->slot(tries, branch, digit) = child;
	else
		tries->root = child;
	adopt(branch, digit, child);
}

void branch_remove(struct tries *tries, struct branch *branch, u32 digit)
{
	if (!branch) {
		tries->root = NULL;
		return;
	}
	tries->form->remove(tries, branch, digit);
	branch->ways--;
	branch->low += digit == branch->low;
}

struct node *branch_next(const struct tries *tries, const struct branch *branch,
			 u32 *digit)
{
	struct node *child;

	if (!branch->ways || *digit > branch->high)
		return NULL;
	if (tries->form->next)
		return tries->form->next(tries, branch, digit);
	for (*digit = max(*digit, branch->low); *digit <= branch->high; ++*digit) {
		child = branch_child(tries, branch, *digit);
		if (child)
			return child;
	}
	return NULL;
}

/* The keys under lower digits. */
size_t branch_count_before(const struct tries *tries,
			   const struct branch *branch, u32 digit)
{
	const struct node *child;
	size_t count = 0;
	u32 each;

	for (each = KEY_END;
	     (child = branch_next(tries, branch, &each)) && each < digit; each++)
		count += child->count;
	return count;
}

void branch_count_up(struct branch *branch, int change)
{
	for (; branch; branch = branch->parent)
		branch->node.count += change;
}

/* @top and all below it, but for @spared and what is below that. */
void branch_free_all(struct tries *tries, struct node *top,
		     const struct node *spared)
{
	struct branch *branch = as_branch(top);

	if (!top || top == spared)
		return;
	if (top->is_element) {
		synonyms_free(tries, as_element(top));
		return;
	}
	for (branch->parent = NULL; branch;) {
		struct branch *parent = branch->parent;
		u32 digit = KEY_END;
		struct node *child = branch_next(tries, branch, &digit);

		if (!child) {
			if (tries->style != STYLE_LABELS)
				element_free(tries, branch->element);
			branch_free(tries, branch);
			branch = parent;
			continue;
		}
		branch->low = digit;
		branch_remove(tries, branch, digit);
		if (child != spared && child->is_element)
			synonyms_free(tries, as_element(child));
		else if (child != spared)
			branch = as_branch(child);
	}
}

bool branch_is_sound(const struct tries *tries, const struct branch *branch)
{
	const struct node *child;
	u32 ways = 0, digit;

	for (digit = KEY_END; (child = branch_next(tries, branch, &digit));
	     digit++, ways++)
		if (child != branch_child(tries, branch, digit) ||
		    (!child->is_element && (as_branch(child)->parent != branch ||
					    as_branch(child)->digit != digit)))
			return false;
	return ways == branch->ways &&
	       (!tries->form->is_sound || tries->form->is_sound(branch));
}
