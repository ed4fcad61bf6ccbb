// SPDX-License-Identifier: GPL-2.0

#include <math.h>

#include "bucket.h"

/* A full block grows by a quarter, so that most inserts are in place. */
#define SPARE_PART 4

static u64 block_size(u32 room, u64 bytes)
{
	return max_t(u64,
		     bucket_values_at(room) + room * sizeof(void *) + bytes +
			     sizeof(u64),
		     sizeof(struct bucket) + BUCKET_KEYS);
}

/* Empty, with room for so much. */
struct bucket *bucket_new(struct heap *heap, u32 keys, u64 bytes)
{
	u32 room = round_up(keys, 4);
	u64 size = block_size(room, bytes);
	struct bucket *bucket = size <= U32_MAX ? heap_take(heap, size) : NULL;

	if (!bucket)
		return NULL;
	*bucket = (struct bucket){ NAN, size, 0, room };
	bucket_starts(bucket)[0] = 0;
	return bucket;
}

void bucket_free(struct heap *heap, struct bucket *bucket)
{
	if (bucket)
		heap_give(heap, bucket, bucket->size);
}

static void append_unchanged(struct bucket *to, const struct bucket *from,
			     u32 first, u32 end)
{
	const u32 *start = bucket_starts(from) + first;
	u32 *next = bucket_starts(to) + to->count, count = end - first, i;
	u32 shift = *next - *start;

	memcpy(bucket_text(to) + *next, bucket_text(from) + *start,
	       start[count] - *start);
	memcpy(to->tag + to->count, from->tag + first, count);
	memcpy(bucket_values(to) + to->count, bucket_values(from) + first,
	       count * sizeof(void *));
	for (i = 1; i <= count; i++)
		next[i] = start[i] + shift;
	to->count += count;
}

static void set_tag(struct bucket *bucket, u32 index)
{
	bucket->tag[index] = suffix_tag(bucket_suffix(bucket, index),
					bucket_head(bucket, index));
}

/* The keys from @first up to @end, with @prefix in place of their first @cut bytes. */
void bucket_append(struct bucket *to, struct suffix prefix,
		   const struct bucket *from, u32 first, u32 end, u32 cut)
{
	u32 *start = bucket_starts(to), had = to->count;

	if (!prefix.size && !cut) {
		append_unchanged(to, from, first, end);
		return;
	}
	for (; first < end; first++) {
		struct suffix suffix = bucket_suffix(from, first);
		u8 *text = bucket_text(to) + start[to->count];

		if (prefix.size)
			text = mempcpy(text, prefix.bytes, prefix.size);
		text = mempcpy(text, suffix.bytes + cut, suffix.size - cut);
		bucket_values(to)[to->count] = bucket_values(from)[first];
		start[++to->count] = text - bucket_text(to);
	}
	while (had < to->count)
		set_tag(to, had++);
}

/* A copy of the keys from @first up to @end, less their first @cut bytes. */
struct bucket *bucket_part(struct heap *heap, const struct bucket *from,
			   u32 first, u32 end, u32 cut)
{
	const u32 *start = bucket_starts(from);
	struct bucket *part = bucket_new(heap, end - first,
					 start[end] - start[first] -
						 (end - first) * cut);

	if (part)
		bucket_append(part, (struct suffix){}, from, first, end, cut);
	return part;
}

static bool has_room(const struct bucket *bucket, u32 size)
{
	return bucket->count < bucket->room &&
	       block_size(bucket->room, (u64)bucket_bytes(bucket) + size) <=
		       bucket->size;
}

static struct bucket *grow(struct heap *heap, struct bucket *old, u32 size)
{
	u32 keys = old->count + 1;
	u32 room = min(round_up(keys + old->count / SPARE_PART, 4), BUCKET_KEYS);
	u64 bytes = (u64)bucket_bytes(old) + size;
	u64 spare = min_t(u64, bytes, BUCKET_BYTES) * (room - keys + 1) / keys;
	struct bucket *bucket = bucket_new(heap, room,
					   bytes + min(spare, bytes / 3));

	if (!bucket)
		return NULL;
	append_unchanged(bucket, old, 0, old->count);
	bucket->heaviest = old->heaviest;
	bucket_free(heap, old);
	return bucket;
}

/* Move the keys from @from on to begin at index @to, and their bytes by @shift. */
static void move_tail(struct bucket *bucket, u32 from, u32 to, int shift)
{
	u32 *start = bucket_starts(bucket), count = bucket->count - from, i;
	u8 *text = bucket_text(bucket) + start[from];

	memmove(text + shift, text, bucket_bytes(bucket) - start[from]);
	memmove(bucket->tag + to, bucket->tag + from, count);
	memmove(bucket_values(bucket) + to, bucket_values(bucket) + from,
		count * sizeof(void *));
	if (to < from)
		for (i = 0; i <= count; i++)
			start[to + i] = start[from + i] + shift;
	else
		for (i = count + 1; i--;)
			start[to + i] = start[from + i] + shift;
	bucket->count = to + count;
}

/* @bucket may be NULL. Returns where it is now; or NULL, and it is as it was. */
struct bucket *bucket_insert(struct heap *heap, struct bucket *bucket,
			     u32 index, struct suffix suffix, void *value)
{
	u32 start;

	if (!bucket)
		bucket = bucket_new(heap, 1, suffix.size);
	else if (!has_room(bucket, suffix.size))
		bucket = grow(heap, bucket, suffix.size);
	if (!bucket)
		return NULL;
	start = bucket_starts(bucket)[index];
	move_tail(bucket, index, index + 1, suffix.size);
	bucket_starts(bucket)[index] = start;
	memcpy(bucket_text(bucket) + start, suffix.bytes, suffix.size);
	bucket_values(bucket)[index] = value;
	bucket->tag[index] = suffix_tag(suffix, suffix_head(suffix));
	return bucket;
}

void bucket_remove(struct bucket *bucket, u32 index)
{
	move_tail(bucket, index + 1, index,
		  -(int)bucket_suffix(bucket, index).size);
}

/* Whether it takes half as much again as it needs. */
bool bucket_is_sparse(const struct bucket *bucket)
{
	u64 needed = block_size(round_up(bucket->count, 4), bucket_bytes(bucket));

	return bucket->size > needed + needed / 2;
}

/*
 * Whether it is there, and how many are smaller. Heads nearly always decide, and
 * take no branch to compare.
 */
bool bucket_search(const struct bucket *bucket, struct suffix suffix, u32 *rank)
{
	u32 low = 0, left = bucket->count;
	u64 head = suffix_head(suffix);
	int order = -1;

	for (; left > 1; left -= left / 2)
		low += bucket_head(bucket, low + left / 2) < head ? left / 2 : 0;
	low += bucket_head(bucket, low) < head;
	for (; low < bucket->count && bucket_head(bucket, low) == head; low++) {
		struct suffix here = bucket_suffix(bucket, low);

		order = compare_bytes(here.bytes, here.size, suffix.bytes,
				      suffix.size);
		if (order >= 0)
			break;
	}
	*rank = low;
	return !order;
}

u32 bucket_rank(const struct bucket *bucket, struct suffix suffix)
{
	u32 rank;

	bucket_search(bucket, suffix, &rank);
	return rank;
}

/* How many are smaller, or begin with @prefix. */
u32 bucket_rank_past(const struct bucket *bucket, struct suffix prefix)
{
	u32 index = bucket_rank(bucket, prefix);

	for (; index < bucket->count; index++) {
		struct suffix here = bucket_suffix(bucket, index);

		if (!begins_with(here.bytes, here.size, prefix.bytes, prefix.size))
			break;
	}
	return index;
}
