// SPDX-License-Identifier: GPL-2.0

#include "iterator.h"

void iterator_begin(struct iterator *iter, const struct tries *tries)
{
	iter->tries = tries;
	iter->frames = PILE_IN(iter->own_frames, &tries->heap);
	iter->key = PILE_IN(iter->own_key, &tries->heap);
	iter->depth = 0;
	iter->begun = false;
	iter->err = 0;
}

static bool spell(struct iterator *iter, struct frame *frame)
{
	const struct tries *tries = iter->tries;
	struct position *position = &frame->position;
	u8 *key;

	if (!pile_reserve(&iter->key,
			  frame->key_size + RADIX_BITS + position->tail_size))
		return false;
	key = iter->key.bytes;
	if (position->byte >= 0)
		key[frame->key_size++] = position->byte;
	else if (tries->span > 1 && tries->style == STYLE_EXISTENCE &&
		 position->digit_index != NO_DIGIT_INDEX && !position->is_aside)
		frame->key_size += digit_bytes(tries, position->low,
					       position->digit_index,
					       &position->partial,
					       key + frame->key_size);
	if (position->tail_size)
		memcpy(key + frame->key_size, position->tail, position->tail_size);
	frame->key_size += position->tail_size;
	return true;
}

static struct frame *out_of_memory(struct iterator *iter)
{
	iter->err = -ENOMEM;
	return NULL;
}

/* Unless @descend, past what is below the current frame. Returns NULL at the end. */
struct frame *iterator_next(struct iterator *iter, bool descend)
{
	const struct tries *tries = iter->tries;
	struct frame *parent, *frame;

	if (!pile_reserve(&iter->frames, (iter->depth + 1) * sizeof(*frame)))
		return out_of_memory(iter);
	if (iter->depth) {
		const struct position *position =
			&iterator_frame(iter, iter->depth - 1)->position;

		iter->depth -= !descend || position->kind == POSITION_LEAF ||
			       position->kind == POSITION_LINK_UP;
	}
	for (;; iter->depth--) {
		if (!iter->depth && iter->begun)
			return NULL;
		iter->begun = true;
		frame = iterator_frame(iter, iter->depth);
		parent = iter->depth ? frame - 1 : NULL;
		if (tries->ops->child(tries, parent ? &parent->position : NULL,
				      parent ? &parent->cursor : &(uintptr_t){ 0 },
				      &frame->position))
			break;
		if (!parent)
			return NULL;
	}
	iter->depth++;
	frame->cursor = 0;
	frame->key_size = parent ? parent->key_size : 0;
	frame->mark = parent ? parent->mark : 0;
	return spell(iter, frame) ? frame : out_of_memory(iter);
}

int iterator_end(struct iterator *iter)
{
	pile_free(&iter->frames);
	pile_free(&iter->key);
	return iter->err;
}
