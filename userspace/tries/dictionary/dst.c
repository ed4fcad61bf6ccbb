// SPDX-License-Identifier: GPL-2.0
/*
 * Digital search trees of any radix. Every node has a key, which lies somewhere
 * on the path that its digits spell: so the children are in order, but a node's
 * own key may belong anywhere among them.
 */

#include "branch.h"

static struct branch *child_for(const struct tries *tries,
				const struct branch *branch, const struct key *key)
{
	return as_branch(branch_child(tries, branch,
				      key_digit(tries, key, branch->number)));
}

/* The key's node, or else NULL and the one that it would hang from. */
static struct branch *search(const struct tries *tries, const struct key *key,
			     struct branch **last)
{
	struct branch *branch = tries->root;

	for (*last = NULL;
	     branch && !element_is(branch->element, key->bytes, key->size);
	     branch = child_for(tries, branch, key))
		*last = branch;
	return branch;
}

static void **dst_find(const struct tries *tries, const u8 *bytes, u32 size)
{
	struct key key = key_of(tries, bytes, size);
	struct branch *last, *branch = search(tries, &key, &last);

	return branch ? &branch->element->value : NULL;
}

static int dst_add(struct tries *tries, const struct key *key, void *value)
{
	struct branch *parent, *branch;

	search(tries, key, &parent);
	branch = branch_new(tries, parent ? parent->number + 1 : 0);
	if (!branch)
		return -ENOMEM;
	branch->element = element_new(tries, key, value);
	if (!branch->element ||
	    (parent &&
	     branch_add(tries, parent, key_digit(tries, key, parent->number),
			&branch->node))) {
		branch_free_all(tries, &branch->node, NULL);
		return -ENOMEM;
	}
	if (!parent)
		tries->root = branch;
	branch_count_up(branch, 1);
	return 0;
}

/* Any leaf below has a key that may stand in its place. */
static void dst_remove(struct tries *tries, const struct key *key)
{
	struct branch *leaf, *branch = search(tries, key, &leaf);
	struct element *gone = branch->element;

	for (leaf = branch; leaf->ways;)
		leaf = as_branch(branch_first(tries, leaf));
	branch->element = leaf->element;
	leaf->element = gone;
	branch_count_up(leaf, -1);
	branch_remove(tries, leaf->parent, leaf->digit);
	branch_free_all(tries, &leaf->node, NULL);
}

static void dst_clear(struct tries *tries)
{
	branch_free_all(tries, tries->root, NULL);
}

static size_t dst_rank(const struct tries *tries, const struct key *given,
		       bool or_prefixed)
{
	const struct key bound = key_for_rank(given, or_prefixed), *key = &bound;
	const struct branch *branch;
	size_t rank = 0;

	for (branch = tries->root; branch;
	     branch = child_for(tries, branch, key)) {
		if (or_prefixed && branch->number == key->digits)
			return rank + branch->node.count;
		rank += is_before(branch->element->bytes, branch->element->size,
				  key, or_prefixed) +
			branch_count_before(tries, branch,
					    key_digit(tries, key, branch->number));
	}
	return rank;
}

static const struct element *element_at(const struct tries *tries, size_t rank)
{
	const struct branch *branch = tries->root;
	size_t below = rank;

	for (;;) {
		struct key own = element_key(tries, branch->element);
		size_t own_rank = dst_rank(tries, &own, false);
		const struct node *child;
		u32 digit = KEY_END;

		if (own_rank == rank)
			return branch->element;
		below -= own_rank < rank;
		for (; (child = branch_next(tries, branch, &digit))->count <= below;
		     digit++)
			below -= child->count;
		branch = as_branch(child);
	}
}

static const struct element *lesser(const struct element *a,
				    const struct element *b)
{
	return a && compare_bytes(a->bytes, a->size, b->bytes, b->size) < 0 ? a :
									      b;
}

/* It is on the key's path, or on the leftmost one of the last subtree to its right. */
static const struct element *successor(const struct tries *tries,
				       const struct element *element)
{
	struct key key = element_key(tries, element);
	const struct branch *branch, *right = NULL;
	const struct element *best = NULL;

	for (branch = tries->root; branch;
	     branch = child_for(tries, branch, &key)) {
		u32 digit = key_digit(tries, &key, branch->number) + 1;

		if (branch->element != element &&
		    lesser(element, branch->element) == element)
			best = lesser(best, branch->element);
		right = as_branch(branch_next(tries, branch, &digit)) ?: right;
	}
	for (; right; right = as_branch(branch_first(tries, right)))
		best = lesser(best, right->element);
	return best;
}

static int dst_select(const struct tries *tries, size_t rank, size_t count,
		      tries_visit_fn visit, void *context)
{
	const struct element *element = element_at(tries, rank);

	for (;; element = successor(tries, element)) {
		int result = visit(&(struct tries_entry){ element->bytes,
							  element->size,
							  element->value },
				   context);

		if (result || !--count)
			return result;
	}
}

static bool dst_child(const struct tries *tries, const struct spot *parent,
		      uintptr_t *cursor, struct spot *child)
{
	u32 digit = *cursor;
	const struct branch *branch =
		parent ? as_branch(branch_next(tries, parent->node, &digit)) :
			 tries->root;

	if (!branch)
		return false;
	*cursor = digit + 1;
	spot_init(child, branch, branch->node.count);
	if (parent)
		spot_set_way(tries, child, 0, branch->number - 1, digit);
	child->links = tries->form->count_links(tries, branch);
	child->holds = true;
	child->element = branch->element;
	child->value = branch->element->value;
	return true;
}

static bool dst_is_sound(const struct tries *tries, const struct spot *spot)
{
	const struct branch *branch = spot->node;

	return branch_is_sound(tries, branch) &&
	       branch->number ==
		       (branch->parent ? branch->parent->number + 1 : 0);
}

const struct dictionary_ops dst_ops = {
	.find = dst_find,
	.add = dst_add,
	.remove = dst_remove,
	.clear = dst_clear,
	.rank = dst_rank,
	.child = dst_child,
	.select = dst_select,
	.is_sound = dst_is_sound,
};
