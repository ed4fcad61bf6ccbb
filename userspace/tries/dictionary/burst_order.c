// SPDX-License-Identifier: GPL-2.0
/* A burst trie's keys in order. */

#include "burst.h"

size_t burst_rank(const struct tries *tries, const struct key *key,
		  bool or_prefixed)
{
	struct place place = place_at_root(tries, key->bytes, key->size);
	struct suffix label;
	size_t rank = 0;
	void **link;

	while (place_step(&place)) {
		if (!place.rest.size)
			return rank + (or_prefixed ? place.fork->count : 0);
		for (link = place.fork->child; link < place.link; link++)
			rank += child_count(*link);
	}
	if (!*place.link)
		return rank;
	if (!is_fork(*place.link))
		return rank + (or_prefixed ?
				       bucket_rank_past :
				       bucket_rank)(*place.link, place.rest);
	label = fork_label(as_fork(*place.link));
	if (is_before(label.bytes, label.size,
		      &(struct key){ place.rest.bytes, place.rest.size },
		      or_prefixed))
		rank += child_count(*place.link);
	return rank;
}

/*
 * At @slot of @fork, or at the root. The first @depth bytes of @key lead there,
 * and keys that go on with a byte below @least are ruled out.
 */
struct cursor {
	const struct fork *fork;
	u32 slot, depth, least;
	struct pile key;
};

/* To the bucket below @child that has the key of *@rank, which becomes its index; or NULL. */
static const struct bucket *go_down(struct cursor *at, const void *child,
				    size_t *rank)
{
	for (; is_fork(child); child = at->fork->child[at->slot]) {
		struct suffix label = fork_label(as_fork(child));

		if (!pile_reserve(&at->key, at->depth + label.size))
			return NULL;
		memcpy((u8 *)at->key.bytes + at->depth, label.bytes, label.size);
		at->depth += label.size;
		at->fork = as_fork(child);
		at->least = 0;
		for (at->slot = 0;
		     *rank >= child_count(at->fork->child[at->slot]);)
			*rank -= child_count(at->fork->child[at->slot++]);
	}
	return pile_reserve(&at->key, (size_t)at->depth + bucket_bytes(child)) ?
		       child :
		       NULL;
}

static void go_up(struct cursor *at)
{
	const struct fork *fork = at->fork;

	at->depth -= fork->label_size;
	at->fork = fork->parent;
	at->least = 0;
	if (at->fork)
		at->slot = fork_slot(at->fork, fork->first);
}

/* The next child that @skip does not rule out whole, or NULL. */
static const void *go_on(struct cursor *at, const struct skip *skip)
{
	while (at->fork && at->depth > skip->shared)
		go_up(at);
	if (at->fork && at->depth == skip->shared) {
		u32 slot = skip->byte > U8_MAX ? at->fork->slots :
						 fork_slot(at->fork, skip->byte);

		/* A fork has only one byte of its range. */
		if (slot < at->fork->slots && is_fork(at->fork->child[slot]))
			slot += as_fork(at->fork->child[slot])->first < skip->byte;
		at->slot = max(at->slot, slot - 1);
		at->least = skip->byte;
	}
	while (at->fork) {
		if (++at->slot == at->fork->slots)
			go_up(at);
		else if (at->fork->child[at->slot])
			return at->fork->child[at->slot];
	}
	return NULL;
}

/* Whether or not the walk then skips it, which it seldom does. */
static void prefetch_next(const struct cursor *at)
{
	const void *next = at->fork && at->slot + 1 < at->fork->slots ?
				   at->fork->child[at->slot + 1] :
				   NULL;

	if (next)
		prefetch_lines(next, is_fork(next) ? FORK_LINES : BUCKET_LINES);
}

/* The first key from @index on whose head is not below @head. It is seldom far. */
static inline u32 first_from(const struct bucket *bucket, u32 index, u64 head)
{
	while (index < bucket->count && bucket_head(bucket, index) < head)
		index++;
	return index;
}

/* The next key that @skip does not rule out, as far as heads can tell. */
static inline u32 next_index(const struct bucket *bucket, u32 index, u32 depth,
			     const struct skip *skip)
{
	u32 shared = skip->shared - depth;
	u64 head;

	if (skip->shared < depth)
		return bucket->count;
	if (shared >= sizeof(head))
		return index + 1;
	head = first_bytes(bucket_head(bucket, index), shared) +
	       ((u64)skip->byte << (sizeof(head) - 1 - shared) * CHAR_BIT);
	return head ? first_from(bucket, index + 1, head) : bucket->count;
}

static int walk(const struct tries *tries, size_t rank, size_t count,
		const struct skip *skip, tries_visit_fn visit, void *context)
{
	u8 own_key[256 + BUCKET_BYTES];
	struct cursor at = { .key = PILE_IN(own_key, &tries->heap) };
	const void *child = tries->root;
	int result = 0;

	for (; child && count && !result; child = go_on(&at, skip), rank = 0) {
		const struct bucket *bucket = go_down(&at, child, &rank);

		if (!bucket) {
			result = -ENOMEM;
			break;
		}
		prefetch_lines(bucket, BUCKET_LINES);
		if (count > bucket->count)
			prefetch_next(&at);
		rank = first_from(bucket, rank, (u64)at.least << 56);
		for (; rank < bucket->count && count && !result; count--) {
			struct suffix suffix = bucket_suffix(bucket, rank);
			struct tries_entry entry = { at.key.bytes,
						     at.depth + suffix.size,
						     bucket_values(bucket)[rank] };

			memcpy((u8 *)at.key.bytes + at.depth, suffix.bytes,
			       suffix.size);
			result = visit(&entry, context);
			rank = next_index(bucket, rank, at.depth, skip);
		}
	}
	pile_free(&at.key);
	return result;
}

int burst_select(const struct tries *tries, size_t rank, size_t count,
		 tries_visit_fn visit, void *context)
{
	return walk(tries, rank, count, &NO_SKIP, visit, context);
}

int burst_walk(const struct tries *tries, const struct skip *skip,
	       tries_visit_fn visit, void *context)
{
	return walk(tries, 0, tries->count, skip, visit, context);
}

static bool bucket_child(const struct tries *tries, const struct position *parent,
			 uintptr_t *cursor, struct position *child)
{
	const struct bucket *bucket = parent->node;
	struct suffix suffix;

	if (*cursor == bucket->count)
		return false;
	suffix = bucket_suffix(bucket, *cursor);
	position_init(child, NULL, 1);
	child->kind = POSITION_LEAF;
	child->holds = true;
	child->value = bucket_values(bucket)[(*cursor)++];
	child->tail = suffix.bytes;
	child->tail_size = suffix.size;
	return true;
}

static u32 first_digit(struct suffix suffix)
{
	return suffix.size ? 1U + *suffix.bytes : KEY_END;
}

/* A fork's position has as its @own how many bytes lead to it and through its label. */
bool burst_child(const struct tries *tries, const struct position *parent,
		 uintptr_t *cursor, struct position *child)
{
	const struct fork *fork = parent ? parent->node : NULL;
	const void *node = fork ? NULL : tries->root;
	struct suffix label;

	if (parent && parent->kind == POSITION_GROUP)
		return bucket_child(tries, parent, cursor, child);
	while (fork && !node && *cursor < fork->slots)
		node = fork->child[(*cursor)++];
	if (!node)
		return false;
	position_init(child, is_fork(node) ? as_fork(node) : node,
		      child_count(node));
	if (parent)
		child->digit_index = parent->own;
	if (!is_fork(node)) {
		child->kind = POSITION_GROUP;
		child->is_aside = parent;
		child->low = first_digit(bucket_suffix(node, 0));
		child->high = first_digit(bucket_suffix(node, child->count - 1));
		return true;
	}
	label = fork_label(as_fork(node));
	child->low = first_digit(label);
	child->high = child->low;
	child->tail = label.bytes;
	child->tail_size = label.size;
	child->own = (parent ? parent->own : 0) + label.size;
	child->links = as_fork(node)->slots;
	return true;
}
