// SPDX-License-Identifier: GPL-2.0
/*
 * Patricia, with a header: one node for each key, and links up in place of leaves.
 *
 * So that one key may be the prefix of another, each symbol's bits come after
 * one that says that the symbol is there. A node's @bit is 1 + 16 * symbol for
 * that one, and the numbers after it for the others. The header's is 0.
 */

#include "dictionary.h"

#define BITS_APART 16
#define WINDOW_BITS 64

/* @count: the links up, from it and below it. */
struct patricia {
	struct patricia *side[2];
	u32 bit, count;
	struct element *element;
};

/* The BITS_APART bits of one symbol, the first of them highest. */
static inline u32 symbol_bits(const struct tries *tries, const u8 *bytes,
			      u32 size, u32 at)
{
	if (at >= size)
		return 0;
	return (1U << tries->width | tries->symbol[bytes[at]])
	       << (BITS_APART - 1 - tries->width);
}

static inline u32 bit_of(const struct tries *tries, const u8 *bytes, u32 size,
			 u32 bit)
{
	u32 bits = symbol_bits(tries, bytes, size, (bit - 1) / BITS_APART);

	return bits >> (-bit % BITS_APART) & 1;
}

static inline struct patricia **link_for(const struct tries *tries,
					 struct patricia *node, const u8 *bytes,
					 u32 size)
{
	return &node->side[node->bit && bit_of(tries, bytes, size, node->bit)];
}

static u32 count_via(const struct patricia *from, const struct patricia *to)
{
	return to->bit > from->bit ? to->count : 1;
}

/*
 * Returns the node that the link up leads to. The bits up to @end are at hand in
 * @window, so that a step waits only for its node, and not then for the key.
 */
static inline struct patricia *search(const struct tries *tries,
				      const u8 *bytes, u32 size)
{
	struct patricia *from = tries->root, *to = from->side[0];
	u64 window = 0;
	u32 end = 0;

	while (to->bit > from->bit) {
		if (to->bit > end) {
			u32 at = (to->bit - 1) / BITS_APART;

			for (end = at * BITS_APART + WINDOW_BITS;
			     at < end / BITS_APART; at++)
				window = window << BITS_APART |
					 symbol_bits(tries, bytes, size, at);
		}
		from = to;
		to = to->side[window >> (end - to->bit) & 1];
	}
	return to;
}

/* Where the key leaves the trie, or U32_MAX if it is there. */
static u32 departure(const struct tries *tries, const struct key *key,
		     const struct element *nearest)
{
	u32 bit = 1 + BITS_APART * shared_bytes(key->bytes, key->size,
						nearest->bytes, nearest->size);

	if (bit == 1 + BITS_APART * max(key->size, nearest->size))
		return U32_MAX;
	while (bit_of(tries, key->bytes, key->size, bit) ==
	       bit_of(tries, nearest->bytes, nearest->size, bit))
		bit++;
	return bit;
}

static void **patricia_find(const struct tries *tries, const u8 *bytes, u32 size)
{
	return tries->root ? synonyms_find(search(tries, bytes, size)->element,
					   bytes, size) :
			     NULL;
}

static int patricia_add(struct tries *tries, const struct key *key, void *value)
{
	struct patricia *node = node_take(tries, sizeof(*node)),
			*from = tries->root, **link;
	u32 side;

	if (node)
		node->element = element_new(tries, key, value);
	if (!node || !node->element) {
		node_give(tries, node, sizeof(*node));
		return -ENOMEM;
	}
	if (!from) {
		node->side[0] = node;
		node->count = 1;
		tries->root = node;
		return 0;
	}

	node->bit = departure(tries, key,
			      search(tries, key->bytes, key->size)->element);
	for (;; from = *link) {
		from->count++;
		link = link_for(tries, from, key->bytes, key->size);
		if ((*link)->bit <= from->bit || (*link)->bit > node->bit)
			break;
	}
	side = bit_of(tries, key->bytes, key->size, node->bit);
	node->side[side] = node;
	node->side[!side] = *link;
	node->count = 1 + count_via(from, *link);
	*link = node;
	return 0;
}

static void free_node(struct tries *tries, struct patricia *node)
{
	element_free(tries, node->element);
	node_give(tries, node, sizeof(*node));
}

/* The node that goes is the one whose link leads up to the key. Its own key moves there. */
static void patricia_remove(struct tries *tries, const struct key *key)
{
	struct patricia *last = tries->root,
			**to_last = (struct patricia **)&tries->root;
	struct patricia **up, **link, *holder, *from;
	struct element *moved;

	for (;; to_last = up, last = *up) {
		last->count--;
		up = link_for(tries, last, key->bytes, key->size);
		if ((*up)->bit <= last->bit)
			break;
	}
	holder = *up;
	if (holder != last) {
		moved = last->element;
		for (from = last; *(link = link_for(tries, from, moved->bytes,
						    moved->size)) != last;)
			from = *link;
		*link = holder;
		last->element = holder->element;
		holder->element = moved;
	}
	*to_last = last->side[up == &last->side[0]];
	free_node(tries, last);
}

/* Links up need their nodes until the end, so first list all, through their elements. */
static void patricia_clear(struct tries *tries)
{
	struct patricia *node, *last = tries->root, *next;
	int side;

	for (node = last; node;
	     node = node == last ? NULL : node->element->value) {
		for (side = 0; side < 2; side++) {
			if (node->side[side] && node->side[side]->bit > node->bit) {
				last->element->value = node->side[side];
				last = node->side[side];
			}
		}
	}
	for (node = tries->root; node; node = next) {
		next = node == last ? NULL : node->element->value;
		free_node(tries, node);
	}
}

static size_t patricia_rank(const struct tries *tries, const struct key *key,
			    bool or_prefixed)
{
	struct patricia *from = tries->root, *to;
	const struct element *nearest;
	size_t rank = 0;
	u32 limit;

	if (!from)
		return 0;
	nearest = search(tries, key->bytes, key->size)->element;
	limit = departure(tries, key, nearest);
	if (or_prefixed)
		limit = min(limit, 1 + BITS_APART * key->size);
	for (to = from->side[0]; to->bit > from->bit && to->bit < limit;) {
		u32 side = bit_of(tries, key->bytes, key->size, to->bit);

		rank += side ? count_via(to, to->side[0]) : 0;
		from = to;
		to = to->side[side];
	}
	return rank + (is_before(nearest->bytes, nearest->size, key, or_prefixed) ?
			       count_via(from, to) :
			       0);
}

static bool patricia_child(const struct tries *tries,
			   const struct position *parent, uintptr_t *cursor,
			   struct position *child)
{
	const struct patricia *from = parent ? parent->node : NULL;
	const struct patricia *to = !from	? tries->root :
				    *cursor < 2 ? from->side[*cursor] :
						  NULL;

	if (!to)
		return false;
	position_init(child, to, from ? count_via(from, to) : to->count);
	child->element = to->element;
	child->low = ++*cursor;
	child->high = child->low;
	child->bits = from && from->bit;
	if (from && to->bit <= from->bit) {
		child->kind = POSITION_LINK_UP;
		child->holds = true;
		child->value = to->element->value;
	} else {
		child->kind = to->bit ? POSITION_BRANCH : POSITION_HEADER;
		child->links = to->bit ? 2 : 1;
	}
	return true;
}

/* Bits count from 1. A test for the end says how many come before it. */
static void patricia_caption(const struct tries *tries,
			     const struct position *position, FILE *out)
{
	const struct patricia *node = position->node;
	u32 within = (node->bit - 1) % BITS_APART;

	if (node->bit)
		fprintf(out, "%u%s",
			(node->bit - 1) / BITS_APART * tries->width + within,
			within ? "" : DOT_END_MARK);
	else
		putc('0', out);
}

static bool patricia_is_sound(const struct tries *tries,
			      const struct position *position)
{
	const struct patricia *node = position->node;

	return search(tries, node->element->bytes, node->element->size) == node &&
	       !node->bit == (node == tries->root) &&
	       !node->bit == !node->side[1];
}

const struct dictionary_ops patricia_ops = {
	.find = patricia_find,
	.add = patricia_add,
	.remove = patricia_remove,
	.clear = patricia_clear,
	.rank = patricia_rank,
	.child = patricia_child,
	.caption = patricia_caption,
	.is_sound = patricia_is_sound,
};
