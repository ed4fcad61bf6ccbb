// SPDX-License-Identifier: GPL-2.0
/*
 * Prose and genomes have few LMS substrings that differ: one for each hundred bytes
 * of a book. So one pass in the text's order finds those with a hash table, and only
 * they are sorted. Inducing would take three passes that read the text at random.
 */

#include <stdlib.h>

#include "lms_names.h"
#include "text.h"

#define BATCH 1024U
/* With these, a table and its arrays fit in the half of the order that the names leave free. */
#define BYTES_PER_SLOT 16
#define FULL(slots) ((slots) / 4 * 3)
#define SLOTS_LEAST 16
#define GOLDEN_RATIO 0x9e3779b97f4a7c15ULL

/**
 * struct substring - a distinct LMS substring
 * @key: its head; but in the table, a hash of one that is longer than a head
 * @length: with the LMS byte at each end; 0 in an empty slot
 * @id: in the order of discovery. The text's last substring, which is like no other, is 0
 */
struct substring {
	u64 key;
	u32 length, id;
};

/**
 * struct table - the distinct substrings
 * @text: the bytes
 * @size: how many
 * @slot: open addressing, with linear probing
 * @slots: how many
 * @distinct: ids that are given out
 * @position: of each id
 * @probes_left: before hashing is given up, so that no text takes quadratic time
 */
struct table {
	const u8 *text;
	u32 size;
	struct substring *slot;
	u32 slots, distinct;
	u32 *position;
	s64 probes_left;
};

/*
 * The first eight bytes, as a number that sorts as the substring does. One that
 * another begins with is the greater, so it is filled up with 0xff; which no LMS
 * byte is, so equal heads of short substrings mean equal lengths too.
 */
static inline u64 head_of(const struct table *table, u32 position, u32 length)
{
	u8 last[sizeof(u64)] = {};
	const u8 *bytes = table->text + position;

	if (unlikely(position + sizeof(u64) > table->size))
		bytes = memcpy(last, bytes, table->size - position);
	return load_be64(bytes) |
	       U64_MAX >> 1 >> (CHAR_BIT * min(length, 8U) - 1);
}

static inline u64 key_of(const struct table *table, u32 position, u32 length)
{
	const u8 *bytes = table->text + position, *last;
	u64 hash = length;

	if (likely(length <= sizeof(u64)))
		return head_of(table, position, length);
	for (last = bytes + length - sizeof(u64); bytes < last;
	     bytes += sizeof(u64)) {
		hash = (hash ^ load_be64(bytes)) * GOLDEN_RATIO;
		hash ^= hash >> 32;
	}
	return hash ^ load_be64(last);
}

static inline u32 home_of(const struct table *table, u64 key)
{
	return ((key ^ key >> 32) * GOLDEN_RATIO >> 32) * table->slots >> 32;
}

/* Returns its id, or 0 to give up. */
static inline u32 find_or_add(struct table *table, u64 key, u32 at,
			      u32 position, u32 length)
{
	for (;; at = at + 1 < table->slots ? at + 1 : 0) {
		struct substring *slot = &table->slot[at];

		if (likely(slot->key == key && slot->length == length)) {
			if (likely(length <= sizeof(u64)) ||
			    !memcmp(table->text + position,
				    table->text + table->position[slot->id],
				    length))
				return slot->id;
			table->probes_left -= length;
		}
		if (!slot->length)
			break;
		if (--table->probes_left < 0)
			return 0;
	}
	if (table->distinct == FULL(table->slots))
		return 0;
	table->slot[at] = (struct substring){ key, length, table->distinct };
	table->position[table->distinct] = position;
	return table->distinct++;
}

/* @lms falls, and has one more before it. The ids are written downwards from @end. */
static bool identify_batch(struct table *table, const u32 *lms, u32 count, s32 *end)
{
	u64 key[BATCH];
	u32 home[BATCH], i, id;

	for (i = 0; i < count; i++) {
		key[i] = key_of(table, lms[i], (lms - 1)[i] - lms[i] + 1);
		home[i] = home_of(table, key[i]);
		__builtin_prefetch(&table->slot[home[i]]);
	}
	for (i = 0; i < count; i++) {
		id = find_or_add(table, key[i], home[i], lms[i],
				 (lms - 1)[i] - lms[i] + 1);
		if (!id)
			return false;
		*--end = id;
	}
	return true;
}

/* The ids end just before @end. Returns how many there are, or -1. */
static s32 identify(struct table *table, s32 *end)
{
	const u8 *text = table->text;
	u32 lms[BATCH + 1], i = table->size - 1, next = text[i], found = 0;
	u32 next_is_s = 0;
	s32 count = 0;

	while (i) {
		u32 stop = i - min(i, BATCH);

		for (; i > stop; i--) {
			u32 is_s = is_s_type(text[i - 1], next, next_is_s);

			lms[found] = i;
			found += next_is_s & ~is_s;
			next_is_s = is_s;
			next = text[i - 1];
		}
		if (!found)
			continue;
		if (!count) {
			table->position[0] = *lms;
			end[-++count] = 0;
		}
		if (!identify_batch(table, lms + 1, found - 1, end - count))
			return -1;
		count += found - 1;
		*lms = lms[found - 1];
		found = 1;
	}
	return count;
}

/* Move them to the table's start, each with its head. */
static void gather(struct table *table)
{
	struct substring *to = table->slot, *from;
	u32 last = table->position[0], length = table->size - last;
	u64 head = head_of(table, last, length);

	for (from = to; from < table->slot + table->slots; from++) {
		*to = *from;
		to += !!from->length;
	}
	for (from = table->slot; from < to; from++)
		if (from->length > sizeof(u64))
			from->key = head_of(table, table->position[from->id],
					    from->length);
	/* The text's end is below every byte. */
	if (length < sizeof(u64))
		head &= ~(U64_MAX >> CHAR_BIT * length);
	*to = (struct substring){ head, length, 0 };
}

/* A byte at a time, from the last. After the eight passes they are in @from again. */
static void sort_heads(struct substring *from, struct substring *to, u32 count)
{
	u32 edge[U8_MAX + 1], shift, sum, i;

	for (shift = 0; shift < 64; shift += CHAR_BIT) {
		struct substring *sorted = to;

		memset(edge, 0, sizeof(edge));
		for (i = 0; i < count; i++)
			edge[(u8)(from[i].key >> shift)]++;
		for (sum = 0, i = 0; i <= U8_MAX; i++) {
			sum += edge[i];
			edge[i] = sum - edge[i];
		}
		for (i = 0; i < count; i++)
			sorted[edge[(u8)(from[i].key >> shift)]++] = from[i];
		to = from;
		from = sorted;
	}
}

static int compare_whole(const void *first, const void *second, void *context)
{
	const struct substring *a = first, *b = second;
	const struct table *table = context;
	int order = memcmp(table->text + table->position[a->id],
			   table->text + table->position[b->id],
			   min(a->length, b->length));

	if (order || !a->id || !b->id)
		return order ?: !b->id - !a->id;
	return (a->length < b->length) - (a->length > b->length);
}

static void sort_distinct(struct table *table)
{
	struct substring *all = table->slot;
	u32 first, end;

	gather(table);
	sort_heads(all, all + table->slots, table->distinct);
	for (first = 0; first < table->distinct; first = end) {
		for (end = first + 1;
		     end < table->distinct && all[end].key == all[first].key;)
			end++;
		if (end - first > 1)
			qsort_r(all + first, end - first, sizeof(*all),
				compare_whole, table);
	}
}

/* Leaves the names at the end of @order, which has @size words. Returns false if too many differ. */
bool lms_name_by_hashing(const u8 *text, s32 size, s32 *order,
			 struct lms_names *names)
{
	struct table table = { text,
			       size,
			       (struct substring *)order,
			       size / BYTES_PER_SLOT,
			       1,
			       .probes_left = size };
	u32 *name, i;

	if (table.slots < SLOTS_LEAST)
		return false;
	table.position = (u32 *)(table.slot + table.slots + FULL(table.slots));
	memset(table.slot, 0, table.slots * sizeof(*table.slot));
	names->count = identify(&table, order + size);
	names->distinct = names->count ? table.distinct : 0;
	if (names->count <= 0)
		return !names->count;

	sort_distinct(&table);
	for (name = table.position, i = 0; i < table.distinct; i++)
		name[table.slot[i].id] = i;
	for (i = size - names->count; i < table.size; i++)
		order[i] = name[order[i]];
	return true;
}
