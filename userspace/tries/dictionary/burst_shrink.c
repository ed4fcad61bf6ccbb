// SPDX-License-Identifier: GPL-2.0
/*
 * A burst trie gives memory back after a delete. That takes new blocks, and a
 * delete cannot fail: so a step that gets no memory is left out.
 */

#include "burst.h"

/* Short of full, or one key that came and went would split and join them each time. */
#define COLLAPSE_KEYS (BUCKET_KEYS - 4)
#define MERGE_KEYS (BUCKET_KEYS * 3 / 4)

/* Its bucket is empty, as is any fork that had nothing else. Returns the first that is not. */
static struct fork *unlink_empty(struct tries *tries, struct fork *fork,
				 void **link)
{
	for (; fork && !fork->count; fork = fork->parent)
		link = fork_link(tries, fork);
	fork_free_all(&tries->heap, *link);
	*link = NULL;
	if (fork)
		fork_remove_slot(fork, link - fork->child);
	return fork;
}

/* The keys of @count children in one bucket, after @label; or NULL, if they are over @most. */
static struct bucket *join(struct tries *tries, void *const *child, u32 count,
			   struct suffix label, u32 most)
{
	struct bucket *joined;
	u32 keys = 0, i;
	u64 bytes = 0;

	for (i = 0; i < count; i++) {
		if (is_fork(child[i]))
			return NULL;
		keys += child_count(child[i]);
		bytes += child[i] ? bucket_bytes(child[i]) : 0;
	}
	bytes += (u64)keys * label.size;
	if (keys > most || (keys > 1 && bytes * BUCKET_KEYS > most * BUCKET_BYTES))
		return NULL;
	joined = bucket_new(&tries->heap, keys, bytes);
	for (i = 0; joined && i < count; i++) {
		struct bucket *part = child[i];

		if (!part)
			continue;
		bucket_append(joined, label, part, 0, part->count, 0);
		joined->heaviest = heavier(joined->heaviest, part->heaviest);
	}
	return joined;
}

/* The slot and the next. */
static bool merge(struct tries *tries, struct fork *fork, u32 slot)
{
	struct bucket *joined;

	if (!slot || slot + 1 >= fork->slots)
		return false;
	joined = join(tries, fork->child + slot, 2, (struct suffix){}, MERGE_KEYS);
	if (!joined)
		return false;
	bucket_free(&tries->heap, fork->child[slot]);
	bucket_free(&tries->heap, fork->child[slot + 1]);
	fork->child[slot] = joined;
	fork_remove_slot(fork, slot + 1);
	return true;
}

static void refit_bucket(struct tries *tries, struct fork *fork, void **link)
{
	struct bucket *old = *link, *bucket;
	u32 slot = fork ? link - fork->child : 0;

	if (slot && (merge(tries, fork, slot) || merge(tries, fork, slot - 1)))
		return;
	bucket = bucket_part(&tries->heap, old, 0, old->count, 0);
	if (!bucket)
		return;
	bucket->heaviest = old->heaviest;
	bucket_free(&tries->heap, old);
	*link = bucket;
}

static bool collapse(struct tries *tries, struct fork *fork)
{
	struct bucket *joined = join(tries, fork->child, fork->slots,
				     fork_label(fork), COLLAPSE_KEYS);

	if (!joined)
		return false;
	*fork_link(tries, fork) = joined;
	fork_free_all(&tries->heap, as_child(fork));
	return true;
}

/* A fork that leads only to another becomes part of that one's label. */
static void refit_fork(struct tries *tries, struct fork *old)
{
	struct fork *below = NULL, *fork;

	if (old->slots == 2 && !old->child[0] && is_fork(old->child[1]))
		below = as_fork(old->child[1]);
	else if (old->room <= 2 * old->slots + 2)
		return;
	fork = fork_copy(&tries->heap, below ?: old, 0,
			 below ? fork_label(old) : (struct suffix){}, 0);
	if (!fork)
		return;
	fork->parent = old->parent;
	fork_adopt(fork);
	*fork_link(tries, old) = as_child(fork);
	fork_free(&tries->heap, below);
	fork_free(&tries->heap, old);
}

/* The bucket at *@link, which is in @fork or is the root, has lost a key. */
void burst_shrink(struct tries *tries, struct fork *fork, void **link)
{
	struct fork *parent;

	if (!child_count(*link))
		fork = unlink_empty(tries, fork, link);
	else if (bucket_is_sparse(*link))
		refit_bucket(tries, fork, link);
	else if (!fork || fork->count > COLLAPSE_KEYS)
		return;
	for (; fork; fork = parent) {
		parent = fork->parent;
		if (fork->count > COLLAPSE_KEYS || !collapse(tries, fork)) {
			refit_fork(tries, fork);
			return;
		}
	}
}
