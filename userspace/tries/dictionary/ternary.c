// SPDX-License-Identifier: GPL-2.0
/*
 * Ternary search tries: each level of a trie is a binary search tree of its digits.
 *
 * An existence trie has a level for every digit, KEY_END included. Otherwise keys
 * are in leaves, and with STYLE_NUMBERS a level that would have one digit is skipped. Any may
 * begin with a table that takes the first digit or two.
 */

#include "dictionary.h"

enum {
	LOWER,
	HIGHER,
	MIDDLE
};

/* Only the middle link may lead to an element. @position is the same in a whole level. */
struct ternary {
	struct node node;
	u32 position, digit;
	struct node *link[3];
};

/* Its slots are by first and second digit. @row_count is by the first, and lies after them. */
struct root_table {
	u32 *row_count;
	struct node *slot[];
};

static struct ternary *as_ternary(const struct node *node)
{
	return node && !node->is_element ? (struct ternary *)node : NULL;
}

static u32 row_size(const struct tries *tries)
{
	return tries->root_digits > 1 ? tries->last_digit + 1 : 1;
}

static u32 slot_count(const struct tries *tries)
{
	return (tries->last_digit + 1) * row_size(tries);
}

static size_t table_size(const struct tries *tries)
{
	return sizeof(struct root_table) +
	       slot_count(tries) * sizeof(struct node *) +
	       (tries->last_digit + 1) * sizeof(u32);
}

static int make_table(struct tries *tries)
{
	struct root_table *table = heap_take_clear(&tries->heap,
						   table_size(tries));

	if (!table)
		return -ENOMEM;
	table->row_count = (u32 *)&table->slot[slot_count(tries)];
	tries->extra = table;
	return 0;
}

static inline u32 slot_for(const struct tries *tries, const struct key *key)
{
	return key_digit(tries, key, 0) * row_size(tries) +
	       (tries->root_digits > 1 ? key_digit(tries, key, 1) : 0);
}

/* With a table, the trie must have one by now. */
static inline struct node **top_for(const struct tries *tries,
				    const struct key *key)
{
	struct root_table *table = tries->extra;

	return table ? &table->slot[slot_for(tries, key)] :
		       (struct node **)&tries->root;
}

static inline int side_for(const struct tries *tries,
			   const struct ternary *node, const struct key *key)
{
	u32 digit = key_digit(tries, key, node->position);

	return digit == node->digit ? MIDDLE : digit > node->digit;
}

/* The node of a level that has this digit, or NULL. */
static inline const struct ternary *seek(const struct ternary *node, u32 digit)
{
	while (node && node->digit != digit)
		node = (const struct ternary *)node->link[digit > node->digit];
	return node;
}

static void **ternary_find(const struct tries *tries, const u8 *bytes, u32 size)
{
	struct key key = key_of(tries, bytes, size);
	const struct ternary *at;
	const struct node *node;

	for (node = *top_for(tries, &key); (at = as_ternary(node));
	     node = at->link[MIDDLE]) {
		at = seek(at, key_digit(tries, &key, at->position));
		if (!at)
			return NULL;
	}
	if (node && tries->style == STYLE_EXISTENCE)
		return &as_element(node)->value;
	return synonyms_find(as_element(node), bytes, size);
}

/* Rotations turn the trie into a list, so that no stack is needed. */
static void free_all(struct tries *tries, struct node *top)
{
	struct ternary *node;

	while ((node = as_ternary(top))) {
		struct ternary *lower = as_ternary(node->link[LOWER]);

		if (lower) {
			node->link[LOWER] = lower->link[HIGHER];
			lower->link[HIGHER] = top;
			top = &lower->node;
		} else if (as_ternary(node->link[MIDDLE])) {
			node->link[LOWER] = node->link[MIDDLE];
			node->link[MIDDLE] = NULL;
		} else {
			top = node->link[HIGHER];
			element_free(tries, as_element(node->link[MIDDLE]));
			node_give(tries, node, sizeof(*node));
		}
	}
	element_free(tries, as_element(top));
}

/* A new node whose middle is *@top, which it becomes. */
static int stack(struct tries *tries, struct node **top, const struct key *key,
		 u32 position)
{
	struct ternary *node = node_take(tries, sizeof(*node));

	if (!node)
		return -ENOMEM;
	*node = (struct ternary){ { (*top)->count },
				  position,
				  key_digit(tries, key, position),
				  { [MIDDLE] = *top } };
	*top = &node->node;
	return 0;
}

/* The first digit at which @key leaves what is below @node, where keys are in leaves. */
static u32 departure(const struct tries *tries, const struct node *node,
		     const struct key *key, struct key *nearest)
{
	const struct ternary *at;

	while ((at = as_ternary(node)))
		node = (seek(at, key_digit(tries, key, at->position)) ?: at)
			       ->link[MIDDLE];
	*nearest = element_key(tries, as_element(node));
	return key_mismatch(tries, key, nearest, 0);
}

/* Through the levels up to @limit, adding @change to the counts. *@position is the next digit's. */
static struct node **descend(const struct tries *tries, const struct key *key,
			     u32 limit, u32 change, u32 *position)
{
	struct node **link = top_for(tries, key);
	struct ternary *node;

	*position = tries->root_digits;
	while ((node = as_ternary(*link)) && node->position <= limit) {
		u32 digit = key_digit(tries, key, node->position);

		*position = node->position;
		while (node->digit != digit) {
			node->node.count += change;
			link = &node->link[digit > node->digit];
			node = (struct ternary *)*link;
			if (!node)
				return link;
		}
		node->node.count += change;
		link = &node->link[MIDDLE];
		++*position;
	}
	return link;
}

/* Make *@top a level at @position with @key's digit, and with that of @old if there is one. */
static int fork_off(struct tries *tries, struct node **top, const struct key *key,
		    u32 position, struct node *old, const struct key *old_key)
{
	if (stack(tries, top, key, position))
		return -ENOMEM;
	if (!old)
		return 0;
	if (stack(tries, &old, old_key, position))
		return -ENOMEM;
	as_ternary(old)->link[side_for(tries, as_ternary(old), key)] = *top;
	old->count++;
	*top = old;
	return 0;
}

/* Put the levels from @position on, of one digit each, above the fork that has an old leaf. */
static int stack_shared(struct tries *tries, struct node **top,
			const struct key *key, u32 position)
{
	struct ternary *fork = as_ternary(*top);
	u32 end = fork->position;

	while (end > position) {
		if (stack(tries, top, key, --end)) {
			fork->link[MIDDLE] = NULL; /* the trie keeps that leaf */
			return -ENOMEM;
		}
	}
	return 0;
}

/* What is new is made apart, at *@top, and then takes the place of one link. */
static int graft(struct tries *tries, const struct key *key, struct node **top)
{
	const struct node *first = *top_for(tries, key);
	u32 limit = NO_DIGIT_INDEX, position, end;
	struct node **link;
	struct key nearest;
	int err = 0;

	if (tries->style != STYLE_EXISTENCE && first)
		limit = departure(tries, first, key, &nearest);
	link = descend(tries, key, limit, 1, &position);
	if (tries->style == STYLE_EXISTENCE) {
		for (end = key->digits + 1; !err && end > position;)
			err = stack(tries, top, key, --end);
	} else if (first) {
		err = fork_off(tries, top, key, limit, *link, &nearest);
		if (!err && tries->style == STYLE_LEAVES)
			err = stack_shared(tries, top, key, position);
	}
	if (err)
		descend(tries, key, limit, -1, &position);
	else
		*link = *top;
	return err;
}

static void count_in_table(struct tries *tries, const struct key *key, u32 change)
{
	struct root_table *table = tries->extra;

	if (table)
		table->row_count[key_digit(tries, key, 0)] += change;
}

static int ternary_add(struct tries *tries, const struct key *key, void *value)
{
	struct node *top;

	if (tries->root_digits && !tries->extra && make_table(tries))
		return -ENOMEM;
	top = (struct node *)element_new(tries, key, value);
	if (!top || graft(tries, key, &top)) {
		free_all(tries, top);
		return -ENOMEM;
	}
	count_in_table(tries, key, 1);
	return 0;
}

/* Take a node out of its level. Its next higher one takes its place. */
static void unlink_node(struct node **link)
{
	struct ternary *node = as_ternary(*link), *heir;
	struct node **to_heir = &node->link[HIGHER];
	u32 moved;

	if (!node->link[LOWER] || !node->link[HIGHER]) {
		*link = node->link[LOWER] ?: node->link[HIGHER];
		return;
	}
	for (heir = as_ternary(*to_heir); heir->link[LOWER];)
		heir = as_ternary(heir->link[LOWER]);
	for (moved = heir->link[MIDDLE]->count; *to_heir != &heir->node;
	     to_heir = &as_ternary(*to_heir)->link[LOWER])
		(*to_heir)->count -= moved;
	*to_heir = heir->link[HIGHER];
	heir->link[LOWER] = node->link[LOWER];
	heir->link[HIGHER] = node->link[HIGHER];
	heir->node.count = node->node.count;
	*link = &heir->node;
}

/* True if the style leaves out the level that begins with @node. */
static bool is_needless(const struct tries *tries, const struct ternary *node)
{
	if (tries->style == STYLE_NUMBERS)
		return !node->link[LOWER] && !node->link[HIGHER];
	return tries->style == STYLE_LEAVES && node->node.count == 1;
}

static void ternary_remove(struct tries *tries, const struct key *key)
{
	struct node **link = top_for(tries, key), **level = link, *gone;
	struct ternary *node;

	count_in_table(tries, key, -1);
	/* To the first node whose middle has only this key. */
	while ((node = as_ternary(*link))) {
		int side = side_for(tries, node, key);

		node->node.count--;
		if (side == MIDDLE && node->link[MIDDLE]->count == 1)
			break;
		link = &node->link[side];
		if (side == MIDDLE && (*level)->count > 1)
			level = link;
	}
	gone = *link;
	if (node) {
		unlink_node(link);
		node->link[LOWER] = NULL;
		node->link[HIGHER] = NULL;
	} else {
		*link = NULL;
	}
	free_all(tries, gone);

	while ((node = as_ternary(*level)) && is_needless(tries, node)) {
		*level = node->link[MIDDLE];
		node_give(tries, node, sizeof(*node));
	}
}

static void ternary_clear(struct tries *tries)
{
	struct root_table *table = tries->extra;
	u32 i;

	free_all(tries, tries->root);
	for (i = 0; table && i < slot_count(tries); i++)
		free_all(tries, table->slot[i]);
	heap_give(&tries->heap, table, table_size(tries));
}

static size_t count_before_slot(const struct tries *tries, u32 slot)
{
	const struct root_table *table = tries->extra;
	u32 row = slot / row_size(tries), i;
	size_t count = 0;

	for (i = 0; i < row; i++)
		count += table->row_count[i];
	for (i = row * row_size(tries); i < slot; i++)
		count += count_of(table->slot[i]);
	return count;
}

static size_t ternary_rank(const struct tries *tries, const struct key *given,
			   bool or_prefixed)
{
	const struct key bound = key_for_rank(given, or_prefixed), *key = &bound;
	u32 limit = or_prefixed ? key->digits : NO_DIGIT_INDEX;
	const struct node *node = *top_for(tries, key);
	struct key nearest = *key;
	const struct ternary *at;
	size_t rank = 0;

	if (or_prefixed && !key->size)
		return tries->count;
	if (tries->extra && limit < tries->root_digits)
		return count_before_slot(tries,
					 slot_for(tries, key) + row_size(tries));
	if (tries->extra)
		rank = count_before_slot(tries, slot_for(tries, key));
	if (node && tries->style != STYLE_EXISTENCE)
		limit = min(limit, departure(tries, node, key, &nearest) + 1);
	while ((at = as_ternary(node)) && at->position < limit) {
		int side = side_for(tries, at, key);

		if (side != LOWER)
			rank += count_of(at->link[LOWER]);
		if (side == HIGHER)
			rank += at->link[MIDDLE]->count;
		node = at->link[side];
	}
	return rank + (is_before(nearest.bytes, nearest.size, key, or_prefixed) ?
			       count_of(node) :
			       0);
}

static void show(const struct tries *tries, const struct node *node,
		 struct position *position)
{
	position_init(position, node, node->count);
	if (node->is_element)
		position_set_bucket(tries, position, as_element(node));
	else
		position->links = 3;
}

/* The table is a branch. If it takes two digits, each row is a group. */
static bool table_child(const struct tries *tries, const struct position *parent,
			uintptr_t *cursor, struct position *child)
{
	const struct root_table *table = tries->extra;
	bool in_row = parent->kind == POSITION_GROUP;
	struct node *const *slot = table->slot +
				   (in_row ? parent->low * row_size(tries) : 0);

	while (*cursor <= tries->last_digit &&
	       !(in_row ? !!slot[*cursor] : table->row_count[*cursor]))
		++*cursor;
	if (*cursor > tries->last_digit)
		return false;
	if (in_row || tries->root_digits == 1) {
		show(tries, slot[*cursor], child);
	} else {
		position_init(child, table, table->row_count[*cursor]);
		child->kind = POSITION_GROUP;
	}
	position_set_edge(tries, child, parent->partial, in_row, (*cursor)++);
	return true;
}

static bool ternary_child(const struct tries *tries, const struct position *parent,
			  uintptr_t *cursor, struct position *child)
{
	static const int in_order[] = { LOWER, MIDDLE, HIGHER };
	const struct ternary *node = parent ? parent->node : NULL;
	int side;

	if (!parent && tries->count && tries->extra) {
		position_init(child, tries->extra, tries->count);
		child->links = tries->radix *
			       (tries->root_digits > 1 ? tries->radix : 1);
	} else if (!parent && tries->count) {
		show(tries, tries->root, child);
	}
	if (!parent)
		return tries->count;
	if (parent->node == tries->extra)
		return table_child(tries, parent, cursor, child);

	while (*cursor < ARRAY_SIZE(in_order) && !node->link[in_order[*cursor]])
		++*cursor;
	if (*cursor == ARRAY_SIZE(in_order))
		return false;
	side = in_order[(*cursor)++];
	show(tries, node->link[side], child);
	if (side == MIDDLE) {
		position_set_edge(tries, child, parent->partial, node->position,
				  node->digit);
		return true;
	}
	child->partial = parent->partial;
	child->digit_index = node->position;
	child->low = side == LOWER ? KEY_END : node->digit + 1;
	child->high = side == LOWER ? node->digit - 1 : tries->last_digit;
	child->is_aside = true;
	return true;
}

static void ternary_caption(const struct tries *tries,
			    const struct position *position, FILE *out)
{
	const struct ternary *node = position->node;

	if (position->node == tries->extra)
		return;
	if (tries->style == STYLE_NUMBERS)
		fprintf(out, "%u: ", node->position + 1);
	key_print_digit(tries, node->digit, out);
}

static bool ternary_is_sound(const struct tries *tries,
			     const struct position *position)
{
	const struct ternary *node = position->node == tries->extra ?
					     NULL :
					     as_ternary(position->node);

	if (!node)
		return true;
	if (position->is_aside)
		return node->link[MIDDLE] &&
		       node->position == position->digit_index;
	return node->link[MIDDLE] &&
	       node->position + 1 > position->digit_index + 1 &&
	       !is_needless(tries, node) &&
	       (tries->style == STYLE_NUMBERS ||
		node->position == position->digit_index + 1);
}

const struct dictionary_ops ternary_ops = {
	.find = ternary_find,
	.add = ternary_add,
	.remove = ternary_remove,
	.clear = ternary_clear,
	.rank = ternary_rank,
	.child = ternary_child,
	.caption = ternary_caption,
	.is_sound = ternary_is_sound,
};
