// SPDX-License-Identifier: GPL-2.0
/*
 * The LC-trie: a compressed binary trie in which each full subtree is one node.
 *
 * Keys are padded with zero bits, and those that then agree share a bucket.
 * Inserts keep every node as wide as its levels are full. A node that deletes
 * have thinned stays until half of it is empty, or the two would take turns.
 */

#include "dictionary.h"

/**
 * struct lc - a node of 2^@stride children
 * @node: see there
 * @parent: or NULL
 * @position: the first bit that it tests
 * @stride: how many
 * @ways: children that are there
 * @full: those of them that test the very next bit
 * @child: by those bits
 */
struct lc {
	struct node node;
	struct lc *parent;
	u32 position, stride, ways, full;
	struct node *child[];
};

static struct lc *as_lc(const struct node *node)
{
	return node && !node->is_element ? (struct lc *)node : NULL;
}

static u32 bits_at(const struct tries *tries, const struct key *key, u32 from,
		   u32 count)
{
	u64 bits = 0;
	u32 i;

	if (tries->symbols > U8_MAX) {
		for (i = from / CHAR_BIT; i * CHAR_BIT < from + count; i++)
			bits = bits << CHAR_BIT |
			       (i < key->size ? key->bytes[i] : 0);
		return bits >> (i * CHAR_BIT - from - count) &
		       ((1ULL << count) - 1);
	}
	for (i = from; i < from + count; i++)
		bits = bits << 1 | (key_digit(tries, key, i) == 2);
	return bits;
}

static u32 way_for(const struct tries *tries, const struct lc *lc,
		   const struct key *key)
{
	return bits_at(tries, key, lc->position, lc->stride);
}

static const struct element *any_element(const struct node *node)
{
	while (as_lc(node)) {
		struct node *const *child = as_lc(node)->child;

		while (!*child)
			child++;
		node = *child;
	}
	return as_element(node);
}

static size_t size_for(u32 stride)
{
	return sizeof(struct lc) + (sizeof(struct node *) << stride);
}

static struct lc *lc_new(struct tries *tries, u32 position, u32 stride)
{
	struct lc *lc = heap_take_clear(&tries->heap, size_for(stride));

	if (lc) {
		lc->position = position;
		lc->stride = stride;
	}
	return lc;
}

static void lc_free(struct tries *tries, struct lc *lc)
{
	heap_give(&tries->heap, lc, size_for(lc->stride));
}

static bool is_full(const struct lc *parent, const struct node *child)
{
	return as_lc(child) &&
	       as_lc(child)->position == parent->position + parent->stride;
}

/* Without a @parent, of the root. The old child must not have been freed. */
static void set_child(struct tries *tries, struct lc *parent, u32 way,
		      struct node *child)
{
	if (as_lc(child))
		as_lc(child)->parent = parent;
	if (!parent) {
		tries->root = child;
		return;
	}
	parent->ways += !!child - !!parent->child[way];
	parent->full += is_full(parent, child) -
			is_full(parent, parent->child[way]);
	parent->child[way] = child;
}

static u32 way_to(const struct tries *tries, const struct lc *lc)
{
	struct key key = element_key(tries, any_element(&lc->node));

	return lc->parent ? way_for(tries, lc->parent, &key) : 0;
}

/* A node over @count children, or the only one of them, or none. New nodes go on *@made. */
static int gather(struct tries *tries, struct node **child, u32 stride,
		  u32 position, struct lc **made, struct node **result)
{
	u32 first = 0, last = (1U << stride) - 1, i;
	struct lc *lc;

	while (first < last && !child[first])
		first++;
	while (last > first && !child[last])
		last--;
	*result = child[first];
	if (first == last)
		return 0;
	/* Bits in which they all agree are skipped. */
	i = fls(first ^ last);
	lc = lc_new(tries, position + stride - i, i);
	if (!lc)
		return -ENOMEM;
	memcpy(lc->child, child + (first >> i << i), sizeof(*child) << i);
	lc->parent = *made;
	*made = lc;
	*result = &lc->node;
	return 0;
}

/* Count the children that were put there, and become their parent. */
static void adopt_all(struct tries *tries, struct lc *lc)
{
	u32 way;

	for (way = 0; !(way >> lc->stride); way++) {
		struct node *child = lc->child[way];

		lc->child[way] = NULL;
		set_child(tries, lc, way, child);
		lc->node.count += count_of(child);
	}
}

/* Make a node one bit wider or narrower. Returns the new one, or NULL for lack of memory. */
static struct lc *resize(struct tries *tries, struct lc *old, bool wider)
{
	struct lc *resized = lc_new(tries, old->position,
				    wider ? old->stride + 1 : old->stride - 1);
	struct lc *made = NULL, *next;
	int err = resized ? 0 : -ENOMEM;
	u32 way;

	for (way = 0; !err && !(way >> resized->stride); way++) {
		struct lc *whole = wider ? as_lc(old->child[way / 2]) : NULL;

		if (whole)
			err = gather(tries,
				     whole->child +
					     ((way % 2) << (whole->stride - 1)),
				     whole->stride - 1, whole->position + 1,
				     &made, &resized->child[way]);
		else
			err = gather(tries, old->child + 2 * way, 1,
				     old->position + resized->stride, &made,
				     &resized->child[way]);
	}
	for (; made; made = next) {
		next = made->parent;
		if (err)
			lc_free(tries, made);
		else
			adopt_all(tries, made);
	}
	if (err) {
		if (resized)
			lc_free(tries, resized);
		return NULL;
	}

	adopt_all(tries, resized);
	resized->parent = old->parent;
	set_child(tries, old->parent, way_to(tries, resized), &resized->node);
	for (way = 0; wider && !(way >> old->stride); way++)
		lc_free(tries, as_lc(old->child[way]));
	lc_free(tries, old);
	return resized;
}

/*
 * The halves of a child may be full further down than the whole was. They are
 * narrower than it, so the recursion is no deeper than a node is wide. This only
 * shortens paths: without the memory for it, the trie is as right as before.
 */
static struct lc *widen(struct tries *tries, struct lc *lc, u32 depth)
{
	bool changed = false;
	struct lc *wider;
	u32 way;

	while (lc->full >> lc->stride && (wider = resize(tries, lc, true))) {
		lc = wider;
		changed = true;
	}
	for (way = 0; changed && depth && !(way >> lc->stride); way++)
		if (as_lc(lc->child[way]))
			widen(tries, as_lc(lc->child[way]), depth - 1);
	return lc;
}

static struct node *descend(const struct tries *tries, const struct key *key,
			    u32 limit, struct lc **parent)
{
	struct node *node = tries->root;

	for (*parent = NULL; as_lc(node) && as_lc(node)->position <= limit;
	     node = (*parent)->child[way_for(tries, *parent, key)])
		*parent = as_lc(node);
	return node;
}

static void **lc_find(const struct tries *tries, const u8 *bytes, u32 size)
{
	struct key key = key_of(tries, bytes, size);
	struct lc *parent;

	return synonyms_find(as_element(descend(tries, &key, NO_DIGIT_INDEX,
						&parent)),
			     bytes, size);
}

/* The first bit at which the padded key leaves a trie that is not empty, or NO_DIGIT_INDEX. */
static u32 departure(const struct tries *tries, const struct key *key,
		     struct key *nearest)
{
	struct lc *parent;
	const struct node *end = descend(tries, key, NO_DIGIT_INDEX, &parent);
	u32 bit;

	*nearest = element_key(tries, any_element(end ?: &parent->node));
	for (bit = key_mismatch(tries, key, nearest, 0);
	     bit < max(key->digits, nearest->digits); bit++)
		if (bits_at(tries, key, bit, 1) != bits_at(tries, nearest, bit, 1))
			return bit;
	return NO_DIGIT_INDEX;
}

static int lc_add(struct tries *tries, const struct key *key, void *value)
{
	struct element *element = element_new(tries, key, value), *bucket;
	struct key nearest;
	u32 bit = tries->root ? departure(tries, key, &nearest) : 0;
	struct lc *parent, *fork;
	struct node *old = descend(tries, key, bit, &parent),
		    *top = (struct node *)element;

	if (!element)
		return -ENOMEM;
	if (bit == NO_DIGIT_INDEX) {
		bucket = as_element(old);
		synonyms_add(&bucket, element);
		top = &bucket->node;
	} else if (old) {
		fork = lc_new(tries, bit, 1);
		if (!fork) {
			element_free(tries, element);
			return -ENOMEM;
		}
		fork->child[way_for(tries, fork, key)] = top;
		fork->child[way_for(tries, fork, &nearest)] = old;
		adopt_all(tries, fork);
		top = &fork->node;
	}
	set_child(tries, parent, parent ? way_for(tries, parent, key) : 0, top);
	for (fork = parent; fork; fork = fork->parent)
		fork->node.count++;
	if (parent)
		widen(tries, parent, 32);
	return 0;
}

static void lc_remove(struct tries *tries, const struct key *key)
{
	struct lc *parent, *above;
	struct element *bucket = as_element(
		descend(tries, key, NO_DIGIT_INDEX, &parent));
	u32 way = parent ? way_for(tries, parent, key) : 0;

	set_child(tries, parent, way, NULL);
	synonyms_remove(tries, &bucket, key);
	set_child(tries, parent, way, (struct node *)bucket);
	for (above = parent; above; above = above->parent)
		above->node.count--;

	if (parent && parent->ways == 1) {
		for (way = 0; !parent->child[way];)
			way++;
		set_child(tries, parent->parent, way_to(tries, parent),
			  parent->child[way]);
		lc_free(tries, parent);
	} else if (parent && parent->ways < 1U << (parent->stride - 1)) {
		resize(tries, parent, false);
	}
}

/* A node's @ways serves to say where its children are still to be freed. */
static void lc_clear(struct tries *tries)
{
	struct lc *lc = as_lc(tries->root), *parent;

	if (lc)
		lc->ways = 0;
	else
		synonyms_free(tries, tries->root);
	while (lc) {
		struct node *child = lc->ways >> lc->stride ?
					     NULL :
					     lc->child[lc->ways];

		if (lc->ways++ >> lc->stride) {
			parent = lc->parent;
			lc_free(tries, lc);
			lc = parent;
		} else if (as_lc(child)) {
			lc = as_lc(child);
			lc->ways = 0;
		} else {
			synonyms_free(tries, as_element(child));
		}
	}
}

static size_t count_ways(const struct lc *lc, u32 end)
{
	size_t count = 0;

	if (end <= 1U << (lc->stride - 1)) {
		while (end--)
			count += count_of(lc->child[end]);
		return count;
	}
	for (count = lc->node.count; !(end >> lc->stride); end++)
		count -= count_of(lc->child[end]);
	return count;
}

/* A prefix is padded with ones, so that all its keys come before it. */
static size_t lc_rank(const struct tries *tries, const struct key *key,
		      bool or_prefixed)
{
	const struct node *node = tries->root;
	struct key nearest = *key;
	u32 bit = node ? departure(tries, key, &nearest) : 0;
	size_t rank = 0;

	for (; as_lc(node) && as_lc(node)->position <= bit;) {
		const struct lc *lc = as_lc(node);
		u32 way = way_for(tries, lc, key),
		    end = lc->position + lc->stride;

		if (or_prefixed && lc->position >= key->digits)
			return rank + node->count;
		if (or_prefixed && end > key->digits)
			return rank +
			       count_ways(lc, way + (1U << (end - key->digits)));
		rank += count_ways(lc, way);
		node = lc->child[way];
	}
	if (!as_lc(node))
		return rank + synonyms_rank(as_element(node), key, or_prefixed);
	if (or_prefixed && bit >= key->digits)
		return rank + node->count;
	return rank + (bits_at(tries, key, bit, 1) ? node->count : 0);
}

static bool lc_child(const struct tries *tries, const struct position *parent,
		     uintptr_t *cursor, struct position *child)
{
	const struct lc *lc = parent ? parent->node : NULL;
	const struct node *node = lc ? NULL : tries->root;

	if (parent && parent->kind == POSITION_GROUP)
		return position_next_in_bucket(tries, parent, cursor, child);
	while (lc && !node && !(*cursor >> lc->stride))
		node = lc->child[(*cursor)++];
	if (!node)
		return false;
	position_init(child, node, node->count);
	child->low = *cursor;
	child->high = *cursor;
	child->bits = lc ? lc->stride : 0;
	if (node->is_element)
		position_set_bucket(tries, child, as_element(node));
	else
		child->links = 1U << as_lc(node)->stride;
	return true;
}

static void lc_caption(const struct tries *tries,
		       const struct position *position, FILE *out)
{
	const struct lc *lc = position->node;

	fprintf(out, "%u", lc->position + 1);
	if (lc->stride > 1)
		fprintf(out, "-%u", lc->position + lc->stride);
}

static bool lc_is_sound(const struct tries *tries, const struct position *position)
{
	const struct lc *lc = as_lc(position->node);
	u32 ways = 0, full = 0, way;

	for (way = 0; lc && !(way >> lc->stride); way++) {
		const struct lc *below = as_lc(lc->child[way]);

		ways += !!lc->child[way];
		full += is_full(lc, lc->child[way]);
		if (below && (below->parent != lc ||
			      below->position < lc->position + lc->stride))
			return false;
	}
	return !lc || (ways == lc->ways && full == lc->full && ways > 1);
}

const struct dictionary_ops lc_ops = {
	.find = lc_find,
	.add = lc_add,
	.remove = lc_remove,
	.clear = lc_clear,
	.rank = lc_rank,
	.child = lc_child,
	.caption = lc_caption,
	.is_sound = lc_is_sound,
};
