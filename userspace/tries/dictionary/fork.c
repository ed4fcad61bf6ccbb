// SPDX-License-Identifier: GPL-2.0
/* The branches of a burst trie. */

#include "burst.h"

static size_t fork_size(u32 room, u32 label_size)
{
	return sizeof(struct fork) + room * sizeof(void *) + label_size;
}

static struct fork *allocate(struct heap *heap, u32 room, struct suffix front,
			     struct suffix back)
{
	u32 label_size = front.size + back.size;
	struct fork *fork = heap_take(heap, fork_size(room, label_size));
	u8 *label;

	if (!fork)
		return NULL;
	*fork = (struct fork){ .label_size = label_size, .slots = 2, .room = room };
	label = (u8 *)fork_label(fork).bytes;
	if (front.size)
		memcpy(label, front.bytes, front.size);
	memcpy(label + front.size, back.bytes, back.size);
	fork->first = label_size ? *label : 0;
	return fork;
}

/* With one empty slot for all bytes. */
struct fork *fork_new(struct heap *heap, u32 room, struct suffix label)
{
	struct fork *fork = allocate(heap, room, (struct suffix){}, label);

	if (fork)
		memset(fork->child, 0, fork->slots * sizeof(*fork->child));
	return fork;
}

/*
 * With room for @more children, and @prefix in place of its label's first @cut
 * bytes. The children stay @old's until fork_adopt().
 */
struct fork *fork_copy(struct heap *heap, const struct fork *old, u32 more,
		       struct suffix prefix, u32 cut)
{
	struct fork *fork = allocate(heap, old->slots + more, prefix,
				     suffix_after(fork_label(old), cut));

	if (!fork)
		return NULL;
	fork->parent = old->parent;
	fork->heaviest = old->heaviest;
	fork->count = old->count;
	fork->slots = old->slots;
	memcpy(fork->range, old->range, sizeof(old->range));
	memcpy(fork->child, old->child, old->slots * sizeof(*old->child));
	return fork;
}

void fork_free(struct heap *heap, struct fork *fork)
{
	if (fork)
		heap_give(heap, fork, fork_size(fork->room, fork->label_size));
}

/* @child, and all below it. */
void fork_free_all(struct heap *heap, void *child)
{
	struct fork *top = is_fork(child) ? as_fork(child)->parent : NULL;
	struct fork *fork = top, *done;

	for (;; child = fork->child[--fork->slots]) {
		if (is_fork(child))
			fork = as_fork(child);
		else
			bucket_free(heap, child);
		while (fork != top && !fork->slots) {
			done = fork;
			fork = fork->parent;
			fork_free(heap, done);
		}
		if (fork == top)
			return;
	}
}

void fork_adopt(struct fork *fork)
{
	u32 slot;

	for (slot = 1; slot < fork->slots; slot++)
		if (is_fork(fork->child[slot]))
			as_fork(fork->child[slot])->parent = fork;
}

/* @right gets the slot's bytes from @boundary on. There is room. */
void fork_split_slot(struct fork *fork, u32 slot, u32 boundary, void *left,
		     void *right)
{
	u32 byte;

	memmove(fork->child + slot + 1, fork->child + slot,
		(fork->slots++ - slot) * sizeof(*fork->child));
	fork->child[slot] = left;
	fork->child[slot + 1] = right;
	for (byte = 0; byte <= U8_MAX; byte++)
		fork->range[byte] += byte >= boundary;
}

/* Its bytes go to the slot before, or from the first to the next; if there is such a slot. */
void fork_remove_slot(struct fork *fork, u32 slot)
{
	u32 byte;
	u8 moved;

	fork->child[slot] = NULL;
	if (!slot || fork->slots == 2)
		return;
	memmove(fork->child + slot, fork->child + slot + 1,
		(--fork->slots - slot) * sizeof(*fork->child));
	moved = max(slot - 1, 1U);
	for (byte = 0; byte <= U8_MAX; byte++)
		fork->range[byte] -= fork->range[byte] >= moved;
}
