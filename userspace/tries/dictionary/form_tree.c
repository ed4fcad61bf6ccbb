// SPDX-License-Identifier: GPL-2.0
/* An AVL tree of digits. With 2^21 at most, its recursion is 30 calls deep. */

#include <stdlib.h>

#include "branch.h"

struct twig {
	struct twig *side[2];
	struct node *child;
	u32 digit;
	int height;
};

static int height(const struct twig *twig)
{
	return twig ? twig->height : 0;
}

static struct twig *measured(struct twig *twig)
{
	twig->height = 1 + max(height(twig->side[0]), height(twig->side[1]));
	return twig;
}

static struct twig *lift(struct twig *twig, int side)
{
	struct twig *top = twig->side[side];

	twig->side[side] = top->side[!side];
	top->side[!side] = measured(twig);
	return measured(top);
}

static struct twig *balanced(struct twig *twig)
{
	int side = height(twig->side[1]) > height(twig->side[0]);
	struct twig *tall = twig->side[side];

	if (height(tall) - height(twig->side[!side]) < 2)
		return measured(twig);
	if (height(tall->side[!side]) > height(tall->side[side]))
		twig->side[side] = lift(tall, !side);
	return lift(twig, side);
}

static struct twig *with(struct twig *twig, struct twig *leaf)
{
	int side;

	if (!twig)
		return leaf;
	side = leaf->digit > twig->digit;
	twig->side[side] = with(twig->side[side], leaf);
	return balanced(twig);
}

/* The twig with the least digit from @digit on. */
static struct twig *ceiling(struct twig *twig, u32 digit)
{
	struct twig *best = NULL;

	for (; twig && twig->digit != digit;
	     twig = twig->side[digit > twig->digit])
		if (twig->digit > digit)
			best = twig;
	return twig ?: best;
}

static struct twig *without(struct twig *twig, u32 digit)
{
	int side = digit > twig->digit;
	struct twig *heir;

	if (twig->digit != digit) {
		twig->side[side] = without(twig->side[side], digit);
		return balanced(twig);
	}
	if (!twig->side[1])
		return twig->side[0];
	heir = ceiling(twig->side[1], digit);
	heir->side[1] = without(twig->side[1], heir->digit);
	heir->side[0] = twig->side[0];
	return balanced(heir);
}

static struct node **tree_slot(const struct tries *tries,
			       const struct branch *branch, u32 digit)
{
	struct twig *twig = ceiling(branch->links, digit);

	return twig && twig->digit == digit ? &twig->child : NULL;
}

static int tree_add(struct tries *tries, struct branch *branch, u32 digit,
		    struct node *child)
{
	struct twig *twig = heap_take(&tries->heap, sizeof(*twig));

	if (!twig)
		return -ENOMEM;
	*twig = (struct twig){ .child = child, .digit = digit, .height = 1 };
	branch->links = with(branch->links, twig);
	return 0;
}

static void tree_remove(struct tries *tries, struct branch *branch, u32 digit)
{
	struct twig *twig = ceiling(branch->links, digit);

	branch->links = without(branch->links, digit);
	heap_give(&tries->heap, twig, sizeof(*twig));
}

static struct node *tree_next(const struct tries *tries,
			      const struct branch *branch, u32 *digit)
{
	const struct twig *twig = ceiling(branch->links, *digit);

	if (!twig)
		return NULL;
	*digit = twig->digit;
	return twig->child;
}

static u32 tree_count_links(const struct tries *tries, const struct branch *branch)
{
	return 3 * branch->ways;
}

static bool is_avl(const struct twig *twig)
{
	return !twig || (abs(height(twig->side[0]) - height(twig->side[1])) < 2 &&
			 twig->height == 1 + max(height(twig->side[0]),
						 height(twig->side[1])) &&
			 is_avl(twig->side[0]) && is_avl(twig->side[1]));
}

static bool tree_is_sound(const struct branch *branch)
{
	return is_avl(branch->links);
}

const struct form tree_form = {
	.slot = tree_slot,
	.add = tree_add,
	.remove = tree_remove,
	.next = tree_next,
	.count_links = tree_count_links,
	.is_sound = tree_is_sound,
};
