/* SPDX-License-Identifier: GPL-2.0 */
/* What all of the library shares: memory, options, and text for Graphviz. */
#ifndef _TRIES_BASE_H
#define _TRIES_BASE_H

#pragma GCC visibility push(default)
#include "tries.h"
#pragma GCC visibility pop

#include "types.h"

#define CACHE_LINE 64

struct heap {
	struct tries_allocator allocator;
	size_t bytes;
};

void advise_huge_pages(void *block, size_t size);
struct heap heap_of(const struct tries_allocator *allocator);
void *heap_take(struct heap *heap, size_t size);
void *heap_take_clear(struct heap *heap, size_t size);
void heap_give(struct heap *heap, const void *block, size_t size);

/* An array that grows. It may begin in @own, room of the caller's. */
struct pile {
	struct heap heap;
	void *bytes, *own;
	size_t room;
};

#define PILE_IN(array, from) \
	((struct pile){ { (from)->allocator }, array, array, sizeof(array) })

bool pile_grow(struct pile *pile, size_t size);
void pile_free(struct pile *pile);

static inline bool pile_reserve(struct pile *pile, size_t size)
{
	return size <= pile->room || pile_grow(pile, size);
}

const char *option_value(const char *option, const char *name);
bool option_number(const char *value, u64 least, u64 most, u64 *number);
bool option_flag(const char *value, bool *flag);
int option_choice(const char *value, const char *const *choices);

/* A longer label would only make the picture wide. */
#define DRAWN_BYTES 40U
#define DOT_KEY_COLOUR "#dbe7f5"
#define DOT_END_MARK "∎"

void dot_begin(FILE *out);
void dot_print_bytes(FILE *out, const u8 *bytes, size_t size);
int dot_end(FILE *out);

static inline int refuse(int err, const char *text, const char **why)
{
	if (why)
		*why = text;
	return err;
}

static inline size_t shared_bytes(const u8 *a, size_t a_size, const u8 *b,
				  size_t b_size)
{
	size_t most = min(a_size, b_size), same = 0;

	while (same + sizeof(u64) <= most &&
	       !memcmp(a + same, b + same, sizeof(u64)))
		same += sizeof(u64);
	while (same < most && a[same] == b[same])
		same++;
	return same;
}

static inline int compare_bytes(const u8 *a, size_t a_size, const u8 *b,
				size_t b_size)
{
	return memcmp(a, b, min(a_size, b_size)) ?:
		       (a_size > b_size) - (a_size < b_size);
}

static inline bool begins_with(const u8 *key, size_t size, const u8 *prefix,
			       size_t prefix_size)
{
	return size >= prefix_size && !memcmp(key, prefix, prefix_size);
}

#endif
