// SPDX-License-Identifier: GPL-2.0

#include "sheaf.h"

/* Empty, with room for just so much. */
struct sheaf *sheaf_new(struct tries *tries, u32 keys, size_t bytes)
{
	size_t size = sizeof(struct sheaf) + round_up(keys, sizeof(u64)) +
		      keys * sizeof(void *) + (keys + 1) * sizeof(u32) + bytes;
	struct sheaf *sheaf = size <= U32_MAX ? heap_take(&tries->heap, size) :
						NULL;

	if (!sheaf)
		return NULL;
	*sheaf = (struct sheaf){ { 0, true }, keys, size };
	sheaf_starts(sheaf)[0] = 0;
	return sheaf;
}

void sheaf_free(struct tries *tries, struct sheaf *sheaf)
{
	if (sheaf)
		heap_give(&tries->heap, sheaf, sheaf->size);
}

void sheaf_append(struct sheaf *sheaf, const u8 *ending, u32 size, void *value)
{
	u32 index = sheaf->node.count++;

	sheaf->tag[index] = sheaf_tag(ending, size);
	sheaf_values(sheaf)[index] = value;
	sheaf_starts(sheaf)[index + 1] = sheaf_starts(sheaf)[index] + size;
	memcpy(sheaf_ending(sheaf, index), ending, size);
}

/* Append @from's keys from @first up to @end. The two may be one, with a gap between. */
static void append_run(struct sheaf *to, const struct sheaf *from, u32 first,
		       u32 end)
{
	const u32 *start = sheaf_starts(from);
	u32 at = to->node.count, shift = sheaf_starts(to)[at] - start[first], i;

	memmove(sheaf_ending(to, at), sheaf_ending(from, first),
		start[end] - start[first]);
	memmove(to->tag + at, from->tag + first, end - first);
	memmove(sheaf_values(to) + at, sheaf_values(from) + first,
		(end - first) * sizeof(void *));
	for (i = first; i < end; i++)
		sheaf_starts(to)[++at] = start[i + 1] + shift;
	to->node.count = at;
}

/* A copy of @old, which may be NULL, with one more. */
struct sheaf *sheaf_with(struct tries *tries, const struct sheaf *old,
			 const u8 *ending, u32 size, void *value)
{
	u32 count = old ? old->node.count : 0,
	    place = old ? sheaf_rank(old, ending, size, false) : 0;
	struct sheaf *new =
		sheaf_new(tries, count + 1,
			  (size_t)size + (old ? sheaf_starts(old)[count] : 0));

	if (!new)
		return NULL;
	if (old)
		append_run(new, old, 0, place);
	sheaf_append(new, ending, size, value);
	if (old)
		append_run(new, old, place, count);
	return new;
}

void sheaf_remove(struct sheaf *sheaf, u32 index)
{
	u32 count = sheaf->node.count;

	sheaf->node.count = index;
	append_run(sheaf, sheaf, index + 1, count);
}

u32 sheaf_rank(const struct sheaf *sheaf, const u8 *ending, u32 size,
	       bool or_prefixed)
{
	u32 low = 0, high = sheaf->node.count;
	struct key key = { ending, size };

	while (low < high) {
		u32 middle = (low + high) / 2;

		if (is_before(sheaf_ending(sheaf, middle),
			      sheaf_ending_size(sheaf, middle), &key, or_prefixed))
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}
