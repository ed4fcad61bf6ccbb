// SPDX-License-Identifier: GPL-2.0
/* Wildcards and near neighbours. A branch is left as soon as its digits cost too much. */

#include "iterator.h"

struct pattern {
	const u8 *bytes;
	size_t size, distance;
	int wildcard;
};

static bool differs_at(const struct pattern *pattern, size_t at, u8 byte)
{
	return byte != pattern->bytes[at] &&
	       pattern->bytes[at] != pattern->wildcard;
}

static bool matches(const struct pattern *pattern, const struct tries_entry *entry)
{
	const u8 *key = entry->key;
	size_t differ = 0, i;

	if (entry->size != pattern->size)
		return false;
	for (i = 0; i < entry->size; i++)
		differ += differs_at(pattern, i, key[i]);
	return differ <= pattern->distance;
}

/* A branch beside its parent has a range of digits, and has not yet taken one. */
static bool range_may_match(const struct tries *tries,
			    const struct pattern *pattern,
			    const struct frame *frame)
{
	const struct position *position = &frame->position;
	u32 wanted;

	if (!digits_are_bytes(tries))
		return true;
	if (position->digit_index >= pattern->size)
		return position->low == KEY_END;
	if (position->high == KEY_END)
		return false;
	wanted = tries->symbol[pattern->bytes[position->digit_index]] + 1;
	return pattern->bytes[position->digit_index] == pattern->wildcard ||
	       (wanted >= position->low && wanted <= position->high) ||
	       frame->mark < pattern->distance;
}

/* @frame->mark counts the bytes that differ on the way there. */
static bool may_match(const struct tries *tries, const struct pattern *pattern,
		      struct frame *frame)
{
	const struct position *position = &frame->position;
	u8 bytes[RADIX_BITS];
	size_t at, size, left, i;

	if (position->digit_index == NO_DIGIT_INDEX || tries->width > 1 ||
	    tries->sampling != SAMPLE_LEFT)
		return true;
	if (position->is_aside)
		return range_may_match(tries, pattern, frame);
	at = keys_whole_bytes(tries, position->digit_index);
	size = digit_bytes(tries, position->low, position->digit_index,
			   &(u32){ 0 }, bytes);
	left = pattern->size - min(at, pattern->size);
	if (size != min_t(size_t, left, tries->span))
		return false;
	for (i = 0; i < size; i++)
		frame->mark += differs_at(pattern, at + i, bytes[i]);
	return frame->mark <= pattern->distance;
}

/**
 * tries_match() - visit the keys that are as long as a pattern, and nearly equal to it
 * @tries: the dictionary
 * @pattern: any bytes
 * @size: how many
 * @wildcard: a byte that in @pattern stands for any, or -1
 * @distance: in how many other places a key may differ
 * @visit: must not change it
 * @context: for @visit
 *
 * Return: as tries_scan(), whose order it has.
 */
int tries_match(const struct tries *tries, const void *pattern, size_t size,
		int wildcard, size_t distance, tries_visit_fn visit, void *context)
{
	struct pattern wanted = { pattern, size, distance, wildcard };
	bool descend = true;
	struct frame *frame;
	struct iterator iter;
	int result = 0;

	iterator_begin(&iter, tries);
	while (!result && (frame = iterator_next(&iter, descend))) {
		struct tries_entry entry = iterator_entry(&iter, frame);

		descend = may_match(tries, &wanted, frame);
		if (descend && frame->position.holds && matches(&wanted, &entry))
			result = visit(&entry, context);
	}
	return iterator_end(&iter) ?: result;
}
