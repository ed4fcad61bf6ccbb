/* SPDX-License-Identifier: GPL-2.0 */
/* What the text indexes share. Each of them keeps the suffixes in order. */
#ifndef _TRIES_TEXT_H
#define _TRIES_TEXT_H

#include <endian.h>

#include "base.h"

#define TEXT_END (-1)
/* How far ahead a pass asks for what it will read at random. */
#define AHEAD 32
#define SUFFIXES_PER_PROGRESS 65536

/**
 * struct tries_text - an index
 * @ops: its kind
 * @heap: its memory
 * @setup: the caller's, while it is built
 * @bytes: the one text, or @copy
 * @copy: of several texts, with a gap of one zero between each two; or in lower case
 * @size: of that. A position is an offset in it
 * @texts: how many
 * @start: each one's position, and then @size + 1
 * @gaps: with several texts, a bit for each position
 * @words: only suffixes that begin a word are indexed
 * @ignores_case: @bytes are in lower case, and so patterns must be
 * @both_strands: a reverse complement is an occurrence too
 * @is_rna: then U pairs with A
 * @suffixes: how many are indexed
 * @order: their positions, sorted; NULL where a tree has them instead
 * @block: what @order lies in
 * @block_size: of that
 * @is_mapped: it is a file's, not the heap's
 * @own: the kind's own
 * @own_count: likewise
 */
struct tries_text {
	const struct text_ops *ops;
	struct heap heap;
	const struct tries_text_setup *setup;
	const u8 *bytes;
	u8 *copy;
	u32 size, texts;
	u32 *start;
	u8 *gaps;
	bool words, ignores_case, both_strands, is_rna;
	u32 suffixes;
	const u32 *order;
	void *block;
	size_t block_size;
	bool is_mapped;
	void *own;
	u32 own_count;
};

struct ranks {
	u32 first, count;
};

/**
 * struct text_ops - a kind of index
 * @about: its name
 * @build: returns 0, -ENOMEM, or another error with a text in *@why
 * @clear: free @own, which may be half built; or NULL
 * @search: the suffixes that begin with a pattern
 * @positions: of those suffixes, where there is no @order
 * @draw: the nodes and edges; or NULL
 */
struct text_ops {
	struct tries_structure about;
	int (*build)(struct tries_text *index, const char **why);
	void (*clear)(struct tries_text *index);
	struct ranks (*search)(const struct tries_text *index,
			       const u8 *pattern, size_t size);
	int (*positions)(const struct tries_text *index, struct ranks ranks,
			 u32 *position);
	int (*draw)(const struct tries_text *index, FILE *out);
};

extern const struct text_ops suffix_array_ops, suffix_tree_ops,
	text_patricia_ops, text_ternary_ops, text_bst_ops;

/* Suffixes in order, and what each shares with the one before. @lcp has a 0 after the last. */
struct sorted {
	struct heap heap;
	const u32 *order;
	u32 *lcp, *own_order;
};

/* text.c */
const struct tries_structure *text_structure(size_t index);
int text_begin(struct tries_text **index, const struct text_ops *ops,
	       const struct tries_span *text, size_t texts,
	       const struct tries_text_setup *setup, const char **why);
u32 text_at(const struct tries_text *index, u32 position);
struct tries_substring text_substring(const struct tries_text *index,
				      u32 position, u32 length);
int text_compare(const struct tries_text *index, u32 position,
		 const u8 *pattern, size_t size);
int text_refuse_several(const struct tries_text *index, const char **why);
int text_refuse_slow(const char **why);

/* search.c */
bool text_has_at(const struct tries_text *index, u32 position,
		 const u8 *pattern, size_t size, bool reversed);

/* suffix_sort.c */
int suffix_sort(const struct tries_text *index, struct heap *heap, u32 *order);

/* suffix_array.c */
int suffix_array_build(struct tries_text *index, const char **why);
void suffix_array_drop(struct tries_text *index);

/* array_search.c */
int array_sample(struct tries_text *index);
void array_drop_sample(struct tries_text *index);
struct ranks array_search(const struct tries_text *index, const u8 *pattern,
			  size_t size);

/* strands.c */
int strands_index(struct tries_text **both, const struct tries_text *index);

/* lcp.c */
int sorted_make(struct sorted *sorted, const struct tries_text *index);
void sorted_free(struct sorted *sorted, const struct tries_text *index);

/* An index that is not built in linear time may take this many steps for @suffixes. */
static inline u64 text_budget(u32 suffixes)
{
	return (1 << 26) + 256ULL * suffixes;
}

static inline void text_progress(const struct tries_text *index,
				 unsigned int percent)
{
	if (index->setup && index->setup->progress)
		index->setup->progress(index->setup->context, percent);
}

/* Eight bytes, as a number that sorts as they do. */
static inline u64 load_be64(const u8 *bytes)
{
	u64 word;

	memcpy(&word, bytes, sizeof(word));
	return be64toh(word);
}

/* A byte, or TEXT_END. */
static inline int text_symbol(const struct tries_text *index, u32 position)
{
	if (position >= index->size)
		return TEXT_END;
	if (index->bytes[position] || !index->gaps)
		return index->bytes[position];
	return index->gaps[position / CHAR_BIT] >> position % CHAR_BIT & 1 ?
		       TEXT_END :
		       0;
}

/* In any locale; and so that a word of UTF-8 stays whole. */
static inline bool is_word_byte(int c)
{
	return c >= 0x80 || (c >= '0' && c <= '9') ||
	       ((c | 0x20) >= 'a' && (c | 0x20) <= 'z');
}

static inline bool text_is_indexed(const struct tries_text *index, u32 position)
{
	if (!index->words)
		return text_symbol(index, position) != TEXT_END;
	return is_word_byte(index->bytes[position]) &&
	       (!position || !is_word_byte(index->bytes[position - 1]));
}

/* Room for @count positions; NULL too if that is past the address space. */
static inline u32 *take_positions(struct heap *heap, size_t count)
{
	return count <= SIZE_MAX / sizeof(u32) ?
		       heap_take(heap, count * sizeof(u32)) :
		       NULL;
}

static inline void give_positions(struct heap *heap, const u32 *positions,
				  size_t count)
{
	heap_give(heap, positions, count * sizeof(u32));
}

#endif
