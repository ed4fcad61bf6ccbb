// SPDX-License-Identifier: GPL-2.0
/* Suffixes as the borrowed keys of a Patricia trie or a ternary one. */

#include "dictionary/dictionary.h"
#include "text.h"

/*
 * An insert takes time in what its suffix shares with another. The sum of that
 * is found in linear time, so that a hopeless build is not even begun.
 */
static int check_effort(struct tries_text *index, const char **why)
{
	const struct tries_text_setup *setup = index->setup;
	struct sorted sorted = { { index->heap.allocator } };
	u64 shared = 0;
	int err;
	u32 i;

	index->setup = NULL;
	err = suffix_array_build(index, why) ?: sorted_make(&sorted, index);
	index->setup = setup;
	for (i = 0; !err && i < index->suffixes; i++)
		shared += sorted.lcp[i];
	sorted_free(&sorted, index);
	suffix_array_drop(index);
	return err ?:
		       shared > text_budget(index->suffixes) ?
		       text_refuse_slow(why) :
		       0;
}

static int build_in(const char *name, struct tries_text *index, const char **why)
{
	static const char *const options[] = { "borrow=yes", NULL };
	struct tries *tries = NULL;
	int err;
	u32 i;

	if (index->size > TRIES_KEY_MAX)
		return refuse(-E2BIG,
			      "this index holds at most 128 MiB; use suffix-array or suffix-tree",
			      why);
	err = text_refuse_several(index, why)  ?:
		      check_effort(index, why) ?:
		      tries_new(&tries, name, options, &index->heap.allocator,
				why);
	index->own = tries;
	for (i = 0; !err && i < index->size; i++) {
		if (i % SUFFIXES_PER_PROGRESS == 0)
			text_progress(index, 100ULL * i / index->size);
		if (text_is_indexed(index, i))
			err = tries_insert(tries, index->bytes + i,
					   index->size - i, NULL, NULL);
	}
	return err;
}

static int patricia_build(struct tries_text *index, const char **why)
{
	return build_in("patricia", index, why);
}

static int ternary_build(struct tries_text *index, const char **why)
{
	return build_in("tst-leaves", index, why);
}

static void clear(struct tries_text *index)
{
	tries_free(index->own);
}

static struct ranks search(const struct tries_text *index, const u8 *pattern,
			   size_t size)
{
	size_t first, count;

	dictionary_range(index->own, pattern, size, &first, &count);
	return (struct ranks){ first, count };
}

struct listing {
	u32 *next;
	u32 text_size;
};

static int note_position(const struct tries_entry *entry, void *context)
{
	struct listing *listing = context;

	*listing->next++ = listing->text_size - entry->size;
	return 0;
}

static int positions(const struct tries_text *index, struct ranks ranks,
		     u32 *position)
{
	return tries_select(index->own, ranks.first, ranks.count, note_position,
			    &(struct listing){ position, index->size });
}

static int draw(const struct tries_text *index, FILE *out)
{
	return tries_draw(index->own, out);
}

const struct text_ops text_patricia_ops = {
	{ "text-patricia", "text", "suffixes in a Patricia trie" },
	patricia_build,
	clear,
	search,
	positions,
	draw,
};

const struct text_ops text_ternary_ops = {
	{ "text-tst", "text", "suffixes in a ternary search trie" },
	ternary_build,
	clear,
	search,
	positions,
	draw,
};
