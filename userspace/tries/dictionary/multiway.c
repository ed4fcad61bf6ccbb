// SPDX-License-Identifier: GPL-2.0
/*
 * Tries of any radix, the binary ones among them: with no keys, with keys in
 * leaves, and compressed in three ways. Each way out of a branch is a digit or
 * KEY_END, so one key may be the prefix of another.
 */

#include "branch.h"

/* Where a descent stands: at @node, which @parent reaches by @digit, with @level digits behind. */
struct descent {
	struct branch *parent;
	struct node *node;
	u32 digit, level;
};

static bool is_compressed(const struct tries *tries)
{
	return tries->style >= STYLE_NUMBERS;
}

static bool counts_skips(const struct tries *tries)
{
	return tries->style >= STYLE_SKIPS;
}

static bool is_branch(const struct node *node)
{
	return node && !node->is_element;
}

/* The digit that a branch tests, when @level come before it. */
static u32 position_of(const struct tries *tries, const struct branch *branch,
		       u32 level)
{
	return tries->style == STYLE_NUMBERS ? branch->number :
					       level + branch->number;
}

static inline void step(const struct tries *tries, struct descent *at,
			const struct key *key)
{
	u32 position = position_of(tries, as_branch(at->node), at->level);

	at->parent = as_branch(at->node);
	at->digit = key_digit(tries, key, position);
	at->node = branch_child(tries, at->parent, at->digit);
	at->level = position + 1;
}

/* Through the branches that test a digit before @limit. */
static struct descent descend(const struct tries *tries, const struct key *key,
			      u32 limit)
{
	struct descent at = { .node = tries->root };

	while (is_branch(at.node) &&
	       position_of(tries, as_branch(at.node), at.level) < limit)
		step(tries, &at, key);
	return at;
}

static struct element *any_element(const struct tries *tries,
				   const struct node *node)
{
	if (tries->style == STYLE_LABELS && !node->is_element)
		return as_branch(node)->element;
	while (!node->is_element)
		node = branch_first(tries, as_branch(node));
	return as_element(node);
}

static bool label_differs(const struct tries *tries, const struct descent *at,
			  const struct key *key)
{
	const struct branch *branch = as_branch(at->node);
	struct key label = element_key(tries, branch->element);
	u32 level;

	for (level = at->level; level < at->level + branch->number; level++)
		if (key_digit(tries, key, level) !=
		    key_digit(tries, &label, level))
			return true;
	return false;
}

static void **multiway_find(const struct tries *tries, const u8 *bytes, u32 size)
{
	struct key key = key_of(tries, bytes, size);
	struct descent at = { .node = tries->root };

	if (branches_on_bits(tries) && !is_compressed(tries)) {
		while (is_branch(at.node)) {
			u32 digit = key_bit(bytes, size, at.level++);

			at.node = inline_links(as_branch(at.node))[digit];
		}
	}
	while (is_branch(at.node)) {
		if (tries->style == STYLE_LABELS && as_branch(at.node)->number &&
		    label_differs(tries, &at, &key))
			return NULL;
		step(tries, &at, &key);
	}
	if (at.node && tries->style == STYLE_EXISTENCE)
		return &as_element(at.node)->value;
	return synonyms_find(as_element(at.node), bytes, size);
}

/* The first digit at which @key leaves a compressed trie that is not empty. */
static u32 departure(const struct tries *tries, const struct key *key,
		     struct key *nearest)
{
	struct descent at = descend(tries, key, NO_DIGIT_INDEX);

	*nearest = element_key(tries,
			       any_element(tries, at.node ?: &at.parent->node));
	return key_mismatch(tries, key, nearest, 0);
}

/* A new branch above *@top, which it becomes. After a failure *@top is as it was. */
static int stack(struct tries *tries, struct node **top, u32 digit)
{
	struct branch *branch = branch_new(tries, 0);

	if (!branch || branch_add(tries, branch, digit, *top)) {
		branch_free(tries, branch);
		return -ENOMEM;
	}
	branch->node.count = (*top)->count;
	*top = &branch->node;
	return 0;
}

/* One-way branches for @key's digits from @from up to @end. */
static int stack_all(struct tries *tries, struct node **top,
		     const struct key *key, u32 from, u32 end)
{
	while (end > from)
		if (stack(tries, top, key_digit(tries, key, --end)))
			return -ENOMEM;
	return 0;
}

/* Make *@top a branch at @position, between @key's element and @old. */
static int fork_off(struct tries *tries, struct node **top, const struct key *key,
		    u32 position, struct node *old, const struct key *old_key)
{
	if (stack(tries, top, key_digit(tries, key, position)) ||
	    branch_add(tries, as_branch(*top),
		       key_digit(tries, old_key, position), old))
		return -ENOMEM;
	(*top)->count += old->count;
	return 0;
}

static int add_compressed(struct tries *tries, struct node **top,
			  const struct key *key, struct descent *at)
{
	struct element *element = as_element(*top);
	struct key nearest;
	u32 position = departure(tries, key, &nearest);

	*at = descend(tries, key, position + 1);
	if (!at->node)
		return 0;
	if (fork_off(tries, top, key, position, at->node, &nearest))
		return -ENOMEM;
	as_branch(*top)->number = position - (counts_skips(tries) ? at->level : 0);
	if (counts_skips(tries) && is_branch(at->node))
		as_branch(at->node)->number -= as_branch(*top)->number + 1;
	if (tries->style == STYLE_LABELS)
		as_branch(*top)->element = element;
	return 0;
}

/* The descent has ended at other keys. Those alike on all levels allowed share a bucket. */
static int add_beside(struct tries *tries, struct node **top,
		      const struct key *key, const struct descent *at)
{
	struct key other = element_key(tries, as_element(at->node));
	u32 position = key_mismatch(tries, key, &other, at->level);
	struct element *element = as_element(*top),
		       *bucket = as_element(at->node);
	struct branch *last;

	if (!tries->levels || position < tries->levels - 1)
		return fork_off(tries, top, key, position, at->node, &other) ?:
			       stack_all(tries, top, key, at->level, position);

	*top = at->node;
	if (stack_all(tries, top, key, at->level, tries->levels - 1)) {
		element_free(tries, element);
		return -ENOMEM;
	}
	synonyms_add(&bucket, element);
	if ((*top)->is_element) {
		*top = &bucket->node;
		return 0;
	}
	for (last = as_branch(*top); is_branch(branch_first(tries, last));)
		last = as_branch(branch_first(tries, last));
	branch_set(tries, last, last->high, &bucket->node);
	branch_count_up(last, 1);
	return 0;
}

/* All that is new is made apart, and then takes the place of one link. */
static int multiway_add(struct tries *tries, const struct key *key, void *value)
{
	struct node *top = (struct node *)element_new(tries, key, value);
	struct descent at = {};
	int err = 0;

	if (!top)
		return -ENOMEM;
	if (!is_compressed(tries))
		at = descend(tries, key, NO_DIGIT_INDEX);
	if (tries->style == STYLE_EXISTENCE)
		err = stack_all(tries, &top, key, at.level, key->digits + 1);
	else if (is_compressed(tries) && tries->root)
		err = add_compressed(tries, &top, key, &at);
	else if (at.node)
		err = add_beside(tries, &top, key, &at);

	if (!err && at.parent && !at.node)
		err = branch_add(tries, at.parent, at.digit, top);
	if (err) {
		branch_free_all(tries, top, at.node);
		return err;
	}
	branch_set(tries, at.parent, at.digit, top);
	branch_count_up(at.parent, 1);
	return 0;
}

static bool is_needless(const struct tries *tries, const struct branch *branch)
{
	if (tries->style == STYLE_EXISTENCE)
		return !branch->ways;
	return is_compressed(tries) ? branch->ways == 1 : branch->node.count == 1;
}

/* Its child, if it has one, takes its place. */
static void dissolve(struct tries *tries, struct branch *branch)
{
	struct node *child = branch_first(tries, branch);
	struct branch *parent = branch->parent;
	u32 digit = branch->digit;

	if (counts_skips(tries) && is_branch(child))
		as_branch(child)->number += branch->number + 1;
	branch_free_all(tries, &branch->node, child);
	if (child)
		branch_set(tries, parent, digit, child);
	else
		branch_remove(tries, parent, digit);
}

static void multiway_remove(struct tries *tries, const struct key *key)
{
	struct descent at = descend(tries, key, NO_DIGIT_INDEX);
	struct element *bucket = as_element(at.node);
	struct branch *branch, *parent;

	if (bucket->next) {
		synonyms_remove(tries, &bucket, key);
		branch_set(tries, at.parent, at.digit, &bucket->node);
		bucket = NULL;
	} else {
		branch_remove(tries, at.parent, at.digit);
	}
	for (branch = at.parent; branch; branch = parent) {
		parent = branch->parent;
		branch->node.count--;
		if (is_needless(tries, branch))
			dissolve(tries, branch);
		else if (bucket && branch->element == bucket)
			branch->element =
				any_element(tries, branch_first(tries, branch));
	}
	element_free(tries, bucket);
}

static void multiway_clear(struct tries *tries)
{
	branch_free_all(tries, tries->root, NULL);
}

static size_t multiway_rank(const struct tries *tries, const struct key *given,
			    bool or_prefixed)
{
	const struct key bound = key_for_rank(given, or_prefixed), *key = &bound;
	u32 limit = or_prefixed ? key->digits : NO_DIGIT_INDEX;
	struct descent at = { .node = tries->root };
	struct key nearest = *key;
	size_t rank = 0;

	if (at.node && is_compressed(tries))
		limit = min(limit, departure(tries, key, &nearest) + 1);
	while (is_branch(at.node) &&
	       position_of(tries, as_branch(at.node), at.level) < limit) {
		step(tries, &at, key);
		rank += branch_count_before(tries, at.parent, at.digit);
	}
	if (at.node && at.node->is_element && tries->style != STYLE_EXISTENCE)
		return rank + synonyms_rank(as_element(at.node), key, or_prefixed);
	/* What is left lies all on one side of the key. */
	return rank + (is_before(nearest.bytes, nearest.size, key, or_prefixed) ?
			       count_of(at.node) :
			       0);
}

static bool multiway_child(const struct tries *tries,
			   const struct position *parent, uintptr_t *cursor,
			   struct position *child)
{
	u32 digit = *cursor, level = parent ? parent->own + 1 : 0;
	const struct node *node;

	if (parent && parent->kind == POSITION_GROUP)
		return position_next_in_bucket(tries, parent, cursor, child);
	node = parent ? branch_next(tries, parent->node, &digit) : tries->root;
	if (!node)
		return false;
	*cursor = digit + 1;
	position_init(child, node, node->count);
	if (parent)
		position_set_edge(tries, child, parent->partial, parent->own,
				  digit);
	if (node->is_element) {
		position_set_bucket(tries, child, as_element(node));
		return true;
	}
	child->own = position_of(tries, as_branch(node), level);
	child->links = tries->form->count_links(tries, as_branch(node));
	if (is_compressed(tries))
		child->number = counts_skips(tries) ? as_branch(node)->number :
						      child->own + 1;
	return true;
}

static void multiway_caption(const struct tries *tries,
			     const struct position *position, FILE *out)
{
	const struct branch *branch = position->node;
	struct key label;
	u32 level;

	if (tries->style == STYLE_NUMBERS || tries->style == STYLE_SKIPS)
		fprintf(out, "%s%u", counts_skips(tries) ? "skip " : "",
			position->number);
	if (tries->style != STYLE_LABELS)
		return;
	label = element_key(tries, branch->element);
	for (level = 0; level < min(branch->number, DRAWN_BYTES); level++)
		key_print_digit(tries,
				key_digit(tries, &label,
					  position->own - branch->number + level),
				out);
	if (level < branch->number)
		fputs("…", out);
}

static bool multiway_is_sound(const struct tries *tries,
			      const struct position *position)
{
	const struct branch *branch = position->node, *above;
	struct key label;

	if (position->kind == POSITION_GROUP)
		return tries->levels && position->digit_index + 2 == tries->levels;
	if (position->kind != POSITION_BRANCH)
		return true;
	if (!branch_is_sound(tries, branch) || is_needless(tries, branch) ||
	    (tries->levels && position->own + 1 >= tries->levels))
		return false;
	if (tries->style != STYLE_LABELS)
		return true;
	label = element_key(tries, branch->element);
	for (above = descend(tries, &label, NO_DIGIT_INDEX).parent;
	     above && above != branch;)
		above = above->parent;
	return above;
}

const struct dictionary_ops multiway_ops = {
	.find = multiway_find,
	.add = multiway_add,
	.remove = multiway_remove,
	.clear = multiway_clear,
	.rank = multiway_rank,
	.child = multiway_child,
	.caption = multiway_caption,
	.is_sound = multiway_is_sound,
};
