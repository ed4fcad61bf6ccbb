/* SPDX-License-Identifier: GPL-2.0 */
/* A walk over any structure's positions, parents first and children in order. */
#ifndef _TRIES_ITERATOR_H
#define _TRIES_ITERATOR_H

#include "dictionary.h"

/* @key_size bytes lead to it. @mark is for the walker, and begins as the parent's. */
struct frame {
	struct position position;
	uintptr_t cursor;
	size_t key_size;
	u64 mark;
};

/* @err is -ENOMEM if the iterator ended early. Most need no more than their own room. */
struct iterator {
	const struct tries *tries;
	struct pile frames, key;
	size_t depth;
	bool begun;
	int err;
	struct frame own_frames[32];
	u8 own_key[256];
};

void iterator_begin(struct iterator *iter, const struct tries *tries);
struct frame *iterator_next(struct iterator *iter, bool descend);
int iterator_end(struct iterator *iter);

/* The root is at level 0, and the current frame at @iter->depth - 1. */
static inline struct frame *iterator_frame(const struct iterator *iter,
					   size_t level)
{
	return (struct frame *)iter->frames.bytes + level;
}

/* Of the current frame, which holds a key. */
static inline struct tries_entry iterator_entry(const struct iterator *iter,
						const struct frame *frame)
{
	const struct element *element = frame->position.element;

	return (struct tries_entry){ element ? element->bytes : iter->key.bytes,
				     element ? element->size : frame->key_size,
				     frame->position.value };
}

#endif
