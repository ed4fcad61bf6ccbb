// SPDX-License-Identifier: GPL-2.0
/*
 * Digital search trees of any radix. Every node has a key, which lies somewhere
 * on the path that its digits spell: so the children are in order, but a node's
 * own key may belong anywhere among them.
 */

#include "branch.h"

#define GOLDEN_RATIO_32 0x9e3779b1U

/*
 * It begins as a branch does, and is one unless the tree is binary. A search passes
 * lg N of those, and is as fast as they are small: so they have only @link, for 0
 * and 1. The rare link for KEY_END is the element's @next, as it has no synonyms.
 */
struct dst {
	struct node node;
	struct element *element;
	struct dst *link[2];
};

_Static_assert(offsetof(struct dst, element) == offsetof(struct branch, element),
	       "a branch must serve as a node");

static bool is_binary(const struct tries *tries)
{
	return tries->form == &inline_form;
}

static inline struct dst **binary_link(const struct dst *dst, u32 digit)
{
	if (unlikely(digit == KEY_END))
		return (struct dst **)&dst->element->next;
	return (struct dst **)&dst->link[digit - 1];
}

static inline struct dst *child_of(const struct tries *tries,
				   const struct dst *dst, u32 digit)
{
	if (is_binary(tries))
		return *binary_link(dst, digit);
	return (struct dst *)branch_child(tries, as_branch(&dst->node), digit);
}

/* The child with the least digit from *@digit on, or NULL. */
static struct dst *next_child(const struct tries *tries, const struct dst *dst,
			      u32 *digit)
{
	if (!is_binary(tries))
		return (struct dst *)branch_next(tries, as_branch(&dst->node),
						 digit);
	for (; *digit < INLINE_LINKS; ++*digit)
		if (*binary_link(dst, *digit))
			return *binary_link(dst, *digit);
	return NULL;
}

static struct dst *leaf_new(struct tries *tries)
{
	return is_binary(tries) ? node_take(tries, sizeof(struct dst)) :
				  (void *)branch_new(tries, 0);
}

/* With its key. */
static void node_free(struct tries *tries, struct dst *dst)
{
	element_free(tries, dst->element);
	if (is_binary(tries))
		node_give(tries, dst, sizeof(*dst));
	else
		branch_free(tries, as_branch(&dst->node));
}

/* Without a @parent, as the root. Returns 0 or -ENOMEM. */
static int attach(struct tries *tries, struct dst *parent, u32 digit,
		  struct dst *leaf)
{
	if (!parent)
		tries->root = leaf;
	else if (is_binary(tries))
		*binary_link(parent, digit) = leaf;
	else
		return branch_add(tries, as_branch(&parent->node), digit,
				  &leaf->node);
	return 0;
}

static void detach(struct tries *tries, struct dst *parent, u32 digit)
{
	if (parent && is_binary(tries))
		*binary_link(parent, digit) = NULL;
	else
		branch_remove(tries, (struct branch *)parent, digit);
}

/* So that a search reads hardly any key but the one that it finds. */
static inline u16 fingerprint_of(const struct key *key)
{
	u32 hash = key->size, at, word;

	for (at = 0; at + sizeof(word) <= key->size; at += sizeof(word)) {
		memcpy(&word, key->bytes + at, sizeof(word));
		hash = (hash ^ word) * GOLDEN_RATIO_32;
	}
	while (at < key->size)
		hash = (hash ^ key->bytes[at++]) * GOLDEN_RATIO_32;
	return hash >> 16;
}

static inline bool holds(const struct dst *dst, u16 fingerprint,
			 const u8 *bytes, u32 size)
{
	return unlikely(dst->node.fingerprint == fingerprint) &&
	       element_is(dst->element, bytes, size);
}

/* At @dst, which may be NULL, and which @parent reaches by @digit. */
struct descent {
	struct dst *parent, *dst;
	u32 digit;
};

/* To the key's node or place, adding @change to the counts above it. */
static __always_inline struct descent search(const struct tries *tries,
					     const struct key *key, int change)
{
	struct descent at = { .dst = tries->root };
	u16 fingerprint = fingerprint_of(key);
	u32 level = 0;

	while (at.dst && !holds(at.dst, fingerprint, key->bytes, key->size)) {
		if (change)
			at.dst->node.count += change;
		at.parent = at.dst;
		at.digit = key_digit(tries, key, level++);
		at.dst = child_of(tries, at.parent, at.digit);
	}
	return at;
}

static void **dst_find(const struct tries *tries, const u8 *bytes, u32 size)
{
	struct key key = key_of(tries, bytes, size);
	struct dst *dst = tries->root;
	u16 fingerprint = fingerprint_of(&key);
	u32 level = 0;

	if (!branches_on_bits(tries))
		dst = search(tries, &key, 0).dst;
	else
		while (dst && !holds(dst, fingerprint, bytes, size))
			dst = *binary_link(dst, key_bit(bytes, size, level++));
	return dst ? &dst->element->value : NULL;
}

static int dst_add(struct tries *tries, const struct key *key, void *value)
{
	struct dst *leaf = leaf_new(tries);
	struct descent at;

	if (!leaf)
		return -ENOMEM;
	leaf->node = (struct node){ 1, .fingerprint = fingerprint_of(key) };
	leaf->element = element_new(tries, key, value);
	at = search(tries, key, 1);
	if (leaf->element && !attach(tries, at.parent, at.digit, leaf))
		return 0;
	search(tries, key, -1);
	node_free(tries, leaf);
	return -ENOMEM;
}

/* Any leaf below has a key that may stand in its place. */
static void dst_remove(struct tries *tries, const struct key *key)
{
	struct descent at = search(tries, key, -1);
	struct dst *holder = at.dst;
	struct element *gone = holder->element;

	while (--at.dst->node.count) {
		at.parent = at.dst;
		at.digit = KEY_END;
		at.dst = next_child(tries, at.parent, &at.digit);
	}
	detach(tries, at.parent, at.digit);
	at.dst->element->next = gone->next;
	holder->element = at.dst->element;
	holder->node.fingerprint = at.dst->node.fingerprint;
	at.dst->element = gone;
	node_free(tries, at.dst);
}

/* The nodes that are still to be freed are listed through their values. */
static void dst_clear(struct tries *tries)
{
	struct dst *dst = tries->root, *rest = NULL, *child;
	u32 digit;

	if (!is_binary(tries)) {
		branch_free_all(tries, tries->root, NULL);
		return;
	}
	while (dst) {
		for (digit = KEY_END; (child = next_child(tries, dst, &digit));
		     digit++) {
			child->element->value = rest;
			rest = child;
		}
		node_free(tries, dst);
		dst = rest;
		rest = dst ? dst->element->value : NULL;
	}
}

static size_t dst_rank(const struct tries *tries, const struct key *given,
		       bool or_prefixed)
{
	const struct key key = key_for_rank(given, or_prefixed);
	const struct dst *dst = tries->root, *child;
	u32 level, digit, each;
	size_t rank = 0;

	for (level = 0; dst; dst = child_of(tries, dst, digit)) {
		if (or_prefixed && level == key.digits)
			return rank + dst->node.count;
		rank += is_before(dst->element->bytes, dst->element->size, &key,
				  or_prefixed);
		digit = key_digit(tries, &key, level++);
		for (each = KEY_END;
		     (child = next_child(tries, dst, &each)) && each < digit;
		     each++)
			rank += child->node.count;
	}
	return rank;
}

static const struct element *element_at(const struct tries *tries, size_t rank)
{
	const struct dst *dst = tries->root, *child;
	size_t below = rank;

	for (;; dst = child) {
		struct key own = element_key(tries, dst->element);
		size_t own_rank = dst_rank(tries, &own, false);
		u32 digit = KEY_END;

		if (own_rank == rank)
			return dst->element;
		below -= own_rank < rank;
		for (; (child = next_child(tries, dst, &digit))->node.count <=
		       below;
		     digit++)
			below -= child->node.count;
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
	const struct dst *dst = tries->root, *right = NULL;
	const struct element *best = NULL;
	u32 level, digit;

	for (level = 0; dst; dst = child_of(tries, dst, digit)) {
		digit = key_digit(tries, &key, level++);
		if (dst->element != element &&
		    lesser(element, dst->element) == element)
			best = lesser(best, dst->element);
		right = next_child(tries, dst, &(u32){ digit + 1 }) ?: right;
	}
	for (; right; right = next_child(tries, right, &(u32){ KEY_END }))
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

static bool dst_child(const struct tries *tries, const struct position *parent,
		      uintptr_t *cursor, struct position *child)
{
	u32 digit = *cursor;
	const struct dst *dst = parent ? next_child(tries, parent->node, &digit) :
					 tries->root;

	if (!dst)
		return false;
	*cursor = digit + 1;
	position_init(child, dst, dst->node.count);
	if (parent) {
		position_set_edge(tries, child, 0, parent->own, digit);
		child->own = parent->own + 1;
	}
	child->links = tries->form->count_links(tries, as_branch(&dst->node));
	child->holds = true;
	child->element = dst->element;
	child->value = dst->element->value;
	return true;
}

static bool dst_is_sound(const struct tries *tries, const struct position *position)
{
	return is_binary(tries) || branch_is_sound(tries, position->node);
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
