/* SPDX-License-Identifier: GPL-2.0 */
/* The buckets of a burst trie: up to some dozens of key endings, sorted, in one block. */
#ifndef _TRIES_SHEAF_H
#define _TRIES_SHEAF_H

#include "dictionary.h"

#define SHEAF_KEYS 64
#define SHEAF_BYTES 4096

/*
 * After it come, for @room keys: a byte of each one's hash, in whole words; the
 * values; where each ending starts, and where the last one ends; and the endings.
 */
struct sheaf {
	struct node node;
	u32 room, size;
	u8 tag[];
};

struct sheaf *sheaf_new(struct tries *tries, u32 keys, size_t bytes);
void sheaf_free(struct tries *tries, struct sheaf *sheaf);
void sheaf_append(struct sheaf *sheaf, const u8 *ending, u32 size, void *value);
struct sheaf *sheaf_with(struct tries *tries, const struct sheaf *old,
			 const u8 *ending, u32 size, void *value);
void sheaf_remove(struct sheaf *sheaf, u32 index);
u32 sheaf_rank(const struct sheaf *sheaf, const u8 *ending, u32 size,
	       bool or_prefixed);

static inline void **sheaf_values(const struct sheaf *sheaf)
{
	return (void **)(sheaf->tag + round_up(sheaf->room, sizeof(u64)));
}

static inline u32 *sheaf_starts(const struct sheaf *sheaf)
{
	return (u32 *)(sheaf_values(sheaf) + sheaf->room);
}

static inline u8 *sheaf_ending(const struct sheaf *sheaf, u32 index)
{
	return (u8 *)(sheaf_starts(sheaf) + sheaf->room + 1) +
	       sheaf_starts(sheaf)[index];
}

static inline u32 sheaf_ending_size(const struct sheaf *sheaf, u32 index)
{
	return sheaf_starts(sheaf)[index + 1] - sheaf_starts(sheaf)[index];
}

/* From a few bytes and the size: a long key costs no more than a short one. */
static inline u8 sheaf_tag(const u8 *ending, u32 size)
{
	u32 sample;

	if (!size)
		return 0;
	sample = ending[0] | ending[size / 2] << 8 | ending[size - 1] << 16 |
		 (u32)ending[size - 1 - (size > 1)] << 24;
	return (sample + size * 0x2f0b4c47U) * 0x9e3779b1U >> 24;
}

/* Returns the ending's index, or -1. */
static inline int sheaf_find(const struct sheaf *sheaf, const u8 *ending, u32 size)
{
	const u8 *at = sheaf->tag, *end = at + sheaf->node.count;
	u8 tag = sheaf_tag(ending, size);

	for (; (at = memchr(at, tag, end - at)); at++) {
		u32 index = at - sheaf->tag;

		if (sheaf_ending_size(sheaf, index) == size &&
		    !memcmp(sheaf_ending(sheaf, index), ending, size))
			return index;
	}
	return -1;
}

#endif
