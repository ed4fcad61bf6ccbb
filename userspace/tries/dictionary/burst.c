// SPDX-License-Identifier: GPL-2.0
/* Lookups and changes in a burst trie. */

#include "burst.h"

/* Returns the bucket that would have the key, or NULL. */
static __always_inline struct bucket *descend(struct place *place, u32 lines)
{
	while (place_step(place))
		continue;
	if (is_fork(*place->link))
		return NULL;
	prefetch_lines(*place->link, lines);
	return *place->link;
}

static void **burst_find(const struct tries *tries, const u8 *bytes, u32 size)
{
	struct place place = place_at_root(tries, bytes, size);
	const struct bucket *bucket = descend(&place, BUCKET_INDEX_LINES);
	int index = bucket ? bucket_find(bucket, place.rest) : -1;

	return index < 0 ? NULL : &bucket_values(bucket)[index];
}

/*
 * Two children in the place of one. They part after @label: @right has the bytes
 * from @boundary on, and if that is 0, @left is the key that ends there.
 */
struct split {
	struct suffix label;
	void *left, *right;
	u32 boundary;
};

/* The fork that is there takes both if they part at once. Otherwise they get their own. */
static bool link_both(struct tries *tries, struct place *place,
		      const struct split *split)
{
	struct fork *old = split->label.size ? NULL : place->fork;
	struct fork *fork = old ? fork_copy(&tries->heap, old, 1,
					    (struct suffix){}, 0) :
				  fork_new(&tries->heap, 2 + !!split->boundary,
					   split->label);

	if (!fork)
		return false;
	if (split->boundary) {
		fork_split_slot(fork, old ? place->link - old->child : 1,
				split->boundary, split->left, split->right);
	} else {
		fork->child[0] = split->left;
		fork->child[1] = split->right;
	}
	fork_adopt(fork);
	if (old) {
		fork_free(&tries->heap, old);
		place->fork = fork;
	} else {
		fork->parent = place->fork;
		fork->count = child_count(split->left) + child_count(split->right);
	}
	*fork_link(tries, fork) = as_child(fork);
	burst_weigh_child(tries, split->left);
	burst_weigh_child(tries, split->right);
	burst_weigh_child(tries, as_child(fork));
	return true;
}

/* The index nearest the middle at which the byte after @shared changes. */
static u32 middle_of(const struct bucket *bucket, u32 shared)
{
	u32 half = bucket->count / 2, before, after;
	struct suffix run = { bucket_suffix(bucket, half).bytes, shared + 1 };

	if (bucket_suffix(bucket, 0).size == shared)
		return 1;
	before = bucket_rank(bucket, run);
	after = bucket_rank_past(bucket, run);
	return before > bucket->count - after ? before : after;
}

static bool split_bucket(struct tries *tries, struct place *place)
{
	struct bucket *bucket = *place->link;
	struct suffix first = bucket_suffix(bucket, 0);
	struct suffix last = bucket_suffix(bucket, bucket->count - 1);
	u32 shared = shared_bytes(first.bytes, first.size, last.bytes, last.size);
	u32 middle = middle_of(bucket, shared);
	struct split split = { { first.bytes, shared } };

	if (first.size > shared)
		split.boundary = bucket_suffix(bucket, middle).bytes[shared];
	split.left = bucket_part(&tries->heap, bucket, 0, middle, shared);
	split.right = bucket_part(&tries->heap, bucket, middle, bucket->count,
				  shared);
	if (split.left && split.right && link_both(tries, place, &split)) {
		bucket_free(&tries->heap, bucket);
		return true;
	}
	bucket_free(&tries->heap, split.left);
	bucket_free(&tries->heap, split.right);
	return false;
}

static bool is_overfull(const struct bucket *bucket)
{
	return bucket->count == BUCKET_KEYS ||
	       (bucket->count > 1 && bucket_bytes(bucket) > BUCKET_BYTES);
}

static bool add_to_bucket(struct tries *tries, struct place *place, u32 index,
			  void *value)
{
	struct bucket *bucket = bucket_insert(&tries->heap, *place->link, index,
					      place->rest, value);

	if (!bucket)
		return false;
	*place->link = bucket;
	if (likely(!is_overfull(bucket)))
		return true;
	if (!split_bucket(tries, place)) {
		bucket_remove(bucket, index);
		return false;
	}
	place->link = NULL;
	return true;
}

/* The key leaves the label of the fork at @place. */
static bool add_beside_fork(struct tries *tries, struct place *place, void *value)
{
	struct fork *old = as_fork(*place->link);
	struct suffix label = fork_label(old), rest = place->rest;
	u32 shared = shared_bytes(rest.bytes, rest.size, label.bytes, label.size);
	struct bucket *bucket = bucket_insert(&tries->heap, NULL, 0,
					      suffix_after(rest, shared), value);
	struct fork *copy = fork_copy(&tries->heap, old, 0, (struct suffix){},
				      shared);
	struct split split = { { rest.bytes, shared } };

	if (bucket && copy) {
		bool ends = rest.size == shared;
		bool is_after = !ends && rest.bytes[shared] > copy->first;

		split.left = is_after ? as_child(copy) : bucket;
		split.right = is_after ? bucket : as_child(copy);
		split.boundary = ends ? 0 : copy->first + is_after;
	}
	if (!split.left || !link_both(tries, place, &split)) {
		bucket_free(&tries->heap, bucket);
		fork_free(&tries->heap, copy);
		return false;
	}
	fork_adopt(copy);
	fork_free(&tries->heap, old);
	place->link = NULL;
	return true;
}

/* Sets @place->link to NULL if the key's bucket is not there. */
static __always_inline int add_key(struct tries *tries, struct place *place,
				   u32 index, void *value)
{
	struct fork *fork;

	if (tries->count == U32_MAX)
		return -E2BIG;
	if (is_fork(*place->link) ? !add_beside_fork(tries, place, value) :
				    !add_to_bucket(tries, place, index, value))
		return -ENOMEM;
	for (fork = place->fork; fork; fork = fork->parent)
		fork->count++;
	return 0;
}

static int burst_insert(struct tries *tries, const u8 *bytes, u32 size,
			void *value, void **old)
{
	struct place place = place_at_root(tries, bytes, size);
	struct bucket *bucket = descend(&place, BUCKET_LINES);
	u32 index = 0;
	int result = bucket && bucket_search(bucket, place.rest, &index);

	if (result) {
		*old = bucket_values(bucket)[index];
		bucket_values(bucket)[index] = value;
		if (tries->weight && *old != value)
			burst_drop_weight(tries, &place, *old);
	} else {
		result = add_key(tries, &place, index, value);
	}
	if (result >= 0 && tries->weight)
		burst_add_weight(tries, &place, value);
	return result;
}

static int burst_find_or_insert(struct tries *tries, const u8 *bytes, u32 size,
				void ***value)
{
	struct place place = place_at_root(tries, bytes, size);
	struct bucket *bucket = descend(&place, BUCKET_LINES);
	int found = bucket ? bucket_find(bucket, place.rest) : -1;
	tries_weight_fn weight = tries->weight;
	u32 index = 0;
	int err;

	if (found >= 0) {
		*value = &bucket_values(bucket)[found];
		return 1;
	}
	if (bucket)
		bucket_search(bucket, place.rest, &index);
	/* The caller's function need not be able to weigh NULL. */
	tries->weight = NULL;
	err = add_key(tries, &place, index, NULL);
	tries->weight = weight;
	*value = !err && place.link ? &bucket_values(*place.link)[index] : NULL;
	return err;
}

static bool burst_erase(struct tries *tries, const u8 *bytes, u32 size,
			void **value)
{
	struct place place = place_at_root(tries, bytes, size);
	struct bucket *bucket = descend(&place, BUCKET_LINES);
	int index = bucket ? bucket_find(bucket, place.rest) : -1;
	struct fork *fork;

	if (index < 0)
		return false;
	*value = bucket_values(bucket)[index];
	bucket_remove(bucket, index);
	for (fork = place.fork; fork; fork = fork->parent)
		fork->count--;
	if (tries->weight)
		burst_drop_weight(tries, &place, *value);
	burst_shrink(tries, place.fork, place.link);
	return true;
}

static void burst_clear(struct tries *tries)
{
	fork_free_all(&tries->heap, tries->root);
}

static bool burst_is_sound(const struct tries *tries,
			   const struct position *position)
{
	const struct bucket *bucket = position->node;
	const struct fork *fork = position->node;
	u32 byte;

	if (position->kind == POSITION_GROUP)
		return bucket->count <= bucket->room &&
		       bucket->count < BUCKET_KEYS;
	if (position->kind == POSITION_LEAF)
		return true;
	for (byte = 0; byte < U8_MAX; byte++)
		if ((u32)(fork->range[byte + 1] - fork->range[byte]) > 1)
			return false;
	return fork_slot(fork, 0) == 1 &&
	       fork_slot(fork, U8_MAX) + 1 == fork->slots &&
	       fork->slots <= fork->room &&
	       *fork_link((struct tries *)tries, fork) == as_child(fork);
}

const struct dictionary_ops burst_ops = {
	.find = burst_find,
	.insert = burst_insert,
	.find_or_insert = burst_find_or_insert,
	.erase = burst_erase,
	.clear = burst_clear,
	.rank = burst_rank,
	.child = burst_child,
	.select = burst_select,
	.walk = burst_walk,
	.filter = burst_filter,
	.weigh = burst_weigh,
	.offer = burst_offer,
	.is_sound = burst_is_sound,
};
