// SPDX-License-Identifier: GPL-2.0
/* A binary trie of the digits' bits, each digit in a leaf as high up as it can be. */

#include "branch.h"

#define MOST_BITS (RADIX_BITS + 1)

/* A leaf has a @child. */
struct fork {
	struct fork *side[2];
	struct node *child;
	u32 digit;
};

static u32 bit_at(const struct tries *tries, u32 digit, u32 depth)
{
	return digit >> (fls(tries->last_digit) - 1 - depth) & 1;
}

/* The links that @digit takes. Returns the depth of the last: to a leaf, or to none. */
static u32 trace(const struct tries *tries, const struct branch *branch,
		 u32 digit, struct fork ***link)
{
	u32 depth;

	link[0] = (struct fork **)&branch->links;
	for (depth = 0; *link[depth] && !(*link[depth])->child; depth++)
		link[depth + 1] =
			&(*link[depth])->side[bit_at(tries, digit, depth)];
	return depth;
}

static struct node **bits_slot(const struct tries *tries,
			       const struct branch *branch, u32 digit)
{
	struct fork **link[MOST_BITS + 1];
	struct fork *leaf = *link[trace(tries, branch, digit, link)];

	return leaf && leaf->digit == digit ? &leaf->child : NULL;
}

static int bits_add(struct tries *tries, struct branch *branch, u32 digit,
		    struct node *child)
{
	struct fork **link[MOST_BITS + 1], *made[MOST_BITS + 1];
	u32 depth = trace(tries, branch, digit, link), forks = 0, i;
	struct fork **at = link[depth], *other = *at;

	if (other)
		forks = fls(tries->last_digit) - depth -
			fls(digit ^ other->digit) + 1;
	for (i = 0; i <= forks; i++) {
		made[i] = heap_take_clear(&tries->heap, sizeof(*other));
		if (made[i])
			continue;
		while (i--)
			heap_give(&tries->heap, made[i], sizeof(*other));
		return -ENOMEM;
	}
	for (i = 0; i < forks; i++, depth++) {
		*at = made[i];
		made[i]->side[bit_at(tries, other->digit, depth)] = other;
		at = &made[i]->side[bit_at(tries, digit, depth)];
	}
	*made[forks] = (struct fork){ .child = child, .digit = digit };
	*at = made[forks];
	return 0;
}

static void bits_remove(struct tries *tries, struct branch *branch, u32 digit)
{
	struct fork **link[MOST_BITS + 1];
	u32 depth = trace(tries, branch, digit, link);

	heap_give(&tries->heap, *link[depth], sizeof(struct fork));
	*link[depth] = NULL;
	while (depth--) {
		struct fork *fork = *link[depth],
			    *only = fork->side[0] ?: fork->side[1];

		if ((fork->side[0] && fork->side[1]) || !only->child)
			break;
		*link[depth] = only;
		heap_give(&tries->heap, fork, sizeof(*fork));
	}
}

/* The leaf with the least digit from @digit on. */
static const struct fork *ceiling(const struct tries *tries,
				  const struct fork *fork, u32 digit, u32 depth)
{
	if (!fork || fork->child)
		return fork && fork->digit >= digit ? fork : NULL;
	if (bit_at(tries, digit, depth))
		return ceiling(tries, fork->side[1], digit, depth + 1);
	return ceiling(tries, fork->side[0], digit, depth + 1) ?:
		       ceiling(tries, fork->side[1], KEY_END, depth + 1);
}

static struct node *bits_next(const struct tries *tries,
			      const struct branch *branch, u32 *digit)
{
	const struct fork *leaf = ceiling(tries, branch->links, *digit, 0);

	if (!leaf)
		return NULL;
	*digit = leaf->digit;
	return leaf->child;
}

static u32 links_below(const struct fork *fork)
{
	return fork ? 1 + !fork->child + links_below(fork->side[0]) +
			       links_below(fork->side[1]) :
		      0;
}

static u32 bits_count_links(const struct tries *tries, const struct branch *branch)
{
	return links_below(branch->links);
}

const struct form bits_form = {
	.slot = bits_slot,
	.add = bits_add,
	.remove = bits_remove,
	.next = bits_next,
	.count_links = bits_count_links,
};
