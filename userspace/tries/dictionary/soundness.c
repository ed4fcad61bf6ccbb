// SPDX-License-Identifier: GPL-2.0
/* For tests: whether a structure keeps the rules that all have, and its own. */

#include "iterator.h"

static bool counts_add_up(const struct tries *tries,
			  const struct position *position)
{
	size_t count = position->holds;
	uintptr_t cursor = 0;
	struct position child;

	if (position->kind != POSITION_LEAF && position->kind != POSITION_LINK_UP)
		while (tries->ops->child(tries, position, &cursor, &child))
			count += child.count;
	return count && count == position->count;
}

static bool is_where_it_belongs(const struct iterator *iter,
				const struct frame *frame)
{
	struct tries_entry entry = iterator_entry(iter, frame);
	struct key key = key_of(iter->tries, entry.key, entry.size);
	size_t level;
	void *value;

	for (level = 0; level < iter->depth; level++) {
		const struct position *above = &iterator_frame(iter, level)->position;
		u32 digit = key_digit(iter->tries, &key, above->digit_index);

		if (above->digit_index != NO_DIGIT_INDEX &&
		    (digit < above->low || digit > above->high))
			return false;
	}
	return tries_find(iter->tries, entry.key, entry.size, &value) &&
	       value == entry.value;
}

bool dictionary_is_sound(const struct tries *tries)
{
	const struct frame *frame;
	struct iterator iter;
	bool sound = true;
	size_t keys = 0;

	iterator_begin(&iter, tries);
	while (sound && (frame = iterator_next(&iter, true))) {
		sound = counts_add_up(tries, &frame->position) &&
			tries->ops->is_sound(tries, &frame->position) &&
			(!frame->position.holds ||
			 is_where_it_belongs(&iter, frame));
		keys += frame->position.holds;
	}
	return !iterator_end(&iter) && sound && keys == tries->count;
}
