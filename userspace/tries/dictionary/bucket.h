/* SPDX-License-Identifier: GPL-2.0 */
/* The buckets of a burst trie: up to some dozens of suffixes, sorted, in one block. */
#ifndef _TRIES_BUCKET_H
#define _TRIES_BUCKET_H

#include <endian.h>
#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include "base.h"

/* A bucket is split when it reaches the first, or its suffixes pass the second. */
#define BUCKET_KEYS 64U
#define BUCKET_BYTES 4096U

/* What a usual bucket takes: for its tags, with its starts, and in all. */
#define BUCKET_TAG_LINES 2
#define BUCKET_INDEX_LINES 5
#define BUCKET_LINES 20

/**
 * struct bucket - the keys of a small subtrie, less the bytes that lead to it
 * @heaviest: no key weighs more; kept only after tries_weigh()
 * @size: of the block
 * @count: keys
 * @room: for keys, a multiple of 4
 * @tag: a byte of each suffix's hash. After @room of them come where each suffix
 *	starts, and where the last ends; the values; the suffixes; and a spare word
 */
struct bucket {
	double heaviest;
	u32 size;
	u16 count, room;
	u8 tag[];
};

/* What of a key is still to be looked at. */
struct suffix {
	const u8 *bytes;
	u32 size;
};

struct bucket *bucket_new(struct heap *heap, u32 keys, u64 bytes);
void bucket_free(struct heap *heap, struct bucket *bucket);
void bucket_append(struct bucket *to, struct suffix prefix,
		   const struct bucket *from, u32 first, u32 end, u32 cut);
struct bucket *bucket_part(struct heap *heap, const struct bucket *from,
			   u32 first, u32 end, u32 cut);
struct bucket *bucket_insert(struct heap *heap, struct bucket *bucket,
			     u32 index, struct suffix suffix, void *value);
void bucket_remove(struct bucket *bucket, u32 index);
bool bucket_is_sparse(const struct bucket *bucket);
bool bucket_search(const struct bucket *bucket, struct suffix suffix, u32 *rank);
u32 bucket_rank(const struct bucket *bucket, struct suffix suffix);
u32 bucket_rank_past(const struct bucket *bucket, struct suffix prefix);

static inline u32 *bucket_starts(const struct bucket *bucket)
{
	return (u32 *)(bucket->tag + bucket->room);
}

static inline size_t bucket_values_at(u32 room)
{
	return round_up(sizeof(struct bucket) + room + (room + 1) * sizeof(u32),
			sizeof(void *));
}

static inline void **bucket_values(const struct bucket *bucket)
{
	return (void **)((u8 *)bucket + bucket_values_at(bucket->room));
}

static inline u8 *bucket_text(const struct bucket *bucket)
{
	return (u8 *)(bucket_values(bucket) + bucket->room);
}

/* Of all its suffixes. */
static inline u32 bucket_bytes(const struct bucket *bucket)
{
	return bucket_starts(bucket)[bucket->count];
}

static inline struct suffix bucket_suffix(const struct bucket *bucket, u32 index)
{
	const u32 *start = bucket_starts(bucket) + index;

	return (struct suffix){ bucket_text(bucket) + start[0],
				start[1] - start[0] };
}

static inline u64 first_bytes(u64 word, u32 count)
{
	u32 half = min_t(u32, count, sizeof(word)) * CHAR_BIT / 2;

	return word & ~(U64_MAX >> half >> half);
}

/* A suffix's head is its first 8 bytes, padded with zeros, as a number that sorts as they do. */
static inline u64 bucket_head(const struct bucket *bucket, u32 index)
{
	struct suffix suffix = bucket_suffix(bucket, index);
	u64 word;

	memcpy(&word, suffix.bytes, sizeof(word));
	return first_bytes(be64toh(word), suffix.size);
}

/* The caller's key has no spare word, and a branch on its size would often be mispredicted. */
static inline u64 suffix_head(struct suffix suffix)
{
	u64 word = 0;
	u32 i;

	if (!suffix.size)
		return 0;
#pragma GCC unroll 8
	for (i = 0; i < sizeof(word); i++)
		word = word << CHAR_BIT | suffix.bytes[min(i, suffix.size - 1)];
	return first_bytes(word, suffix.size);
}

/* A long key costs no more than a short one. */
static inline u8 suffix_tag(struct suffix suffix, u64 head)
{
	u32 last = suffix.size ? suffix.bytes[suffix.size - 1] : 0;

	return (head ^ head >> 32 ^ last << CHAR_BIT ^ suffix.size) *
		       0x9e3779b97f4a7c15ULL >>
	       56;
}

/* A bit for each key with this tag. Every block is long enough to be read so. */
static inline u64 bucket_tagged(const struct bucket *bucket, u8 tag)
{
	u64 mask = 0;
	u32 i;

#ifdef __SSE2__
#pragma GCC unroll 4
	for (i = 0; i < BUCKET_KEYS; i += sizeof(__m128i)) {
		__m128i tags = _mm_loadu_si128((const void *)(bucket->tag + i));

		tags = _mm_cmpeq_epi8(tags, _mm_set1_epi8(tag));
		mask |= (u64)_mm_movemask_epi8(tags) << i;
	}
#else
	for (i = 0; i < bucket->count; i += sizeof(u64)) {
		const u64 low = 0x7f7f7f7f7f7f7f7fULL;
		u64 tags;

		/* Set the top bit of each byte that is equal, and gather those. */
		memcpy(&tags, bucket->tag + i, sizeof(tags));
		tags = le64toh(tags) ^ tag * 0x0101010101010101ULL;
		tags = ~(((tags & low) + low) | tags | low);
		mask |= tags * 0x0002040810204081ULL >> 56 << i;
	}
#endif
	return mask & (U64_MAX >> (BUCKET_KEYS - bucket->count));
}

/* So that the lines arrive together, and not each after the one that points to it. */
static inline void prefetch_lines(const void *block, u32 lines)
{
	u32 i;

#pragma GCC unroll 32
	for (i = 0; i < lines; i++)
		__builtin_prefetch((void *)((uintptr_t)block + i * CACHE_LINE));
}

/* Returns the suffix's index, or -1. */
static __always_inline int bucket_find(const struct bucket *bucket,
				       struct suffix suffix)
{
	u64 head = suffix_head(suffix);
	u64 tagged = bucket_tagged(bucket, suffix_tag(suffix, head));

	for (; tagged; tagged &= tagged - 1) {
		u32 index = __ffs64(tagged);
		struct suffix here = bucket_suffix(bucket, index);

		if (here.size == suffix.size &&
		    bucket_head(bucket, index) == head &&
		    (suffix.size <= sizeof(head) ||
		     !memcmp(here.bytes, suffix.bytes, suffix.size)))
			return index;
	}
	return -1;
}

#endif
