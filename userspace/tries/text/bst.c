// SPDX-License-Identifier: GPL-2.0
/* Suffixes in a plain binary search tree, in the order of the text. */

#include "text.h"

/* The root is node 0, so a link of 0 is none. @lower counts the nodes on that side. */
struct bst {
	u32 side[2];
	u32 position, lower;
};

/* Returns the steps that it took. */
static u64 insert(const struct tries_text *index, u32 added)
{
	struct bst *all = index->own;
	u32 position = all[added].position, at = 0;
	u64 steps = 0;

	for (;;) {
		u32 other = all[at].position;
		u32 same = shared_bytes(index->bytes + position,
					index->size - position,
					index->bytes + other,
					index->size - other);
		bool side = text_symbol(index, position + same) >
			    text_symbol(index, other + same);

		steps += 1 + same / sizeof(u64);
		all[at].lower += !side;
		if (!all[at].side[side]) {
			all[at].side[side] = added;
			return steps;
		}
		at = all[at].side[side];
	}
}

static size_t nodes_size(const struct tries_text *index)
{
	return index->suffixes * sizeof(struct bst);
}

static int bst_build(struct tries_text *index, const char **why)
{
	u32 count = 0, i;
	struct bst *all;
	u64 steps = 0;

	if (text_refuse_several(index, why))
		return -EINVAL;
	if (nodes_size(index) / sizeof(*all) == index->suffixes)
		index->own = heap_take(&index->heap, nodes_size(index));
	all = index->own;
	if (!all)
		return -ENOMEM;
	for (i = 0; i < index->size; i++) {
		if (i % SUFFIXES_PER_PROGRESS == 0)
			text_progress(index, 100ULL * i / index->size);
		if (!text_is_indexed(index, i))
			continue;
		all[count] = (struct bst){ .position = i };
		steps += count ? insert(index, count) : 0;
		if (steps > text_budget(++count))
			return text_refuse_slow(why);
	}
	return 0;
}

static void bst_clear(struct tries_text *index)
{
	heap_give(&index->heap, index->own, nodes_size(index));
}

/* How many suffixes compare as less than @least. */
static u32 count_below(const struct tries_text *index, const u8 *pattern,
		       size_t size, int least)
{
	const struct bst *all = index->own;
	u32 rank = 0, at = 0;

	if (!index->suffixes)
		return 0;
	do {
		bool side = text_compare(index, all[at].position, pattern,
					 size) < least;

		rank += side ? all[at].lower + 1 : 0;
		at = all[at].side[side];
	} while (at);
	return rank;
}

static struct ranks bst_search(const struct tries_text *index,
			       const u8 *pattern, size_t size)
{
	u32 first = count_below(index, pattern, size, 0);

	return (struct ranks){ first,
			       count_below(index, pattern, size, 1) - first };
}

static int bst_positions(const struct tries_text *index, struct ranks ranks,
			 u32 *position)
{
	for (; ranks.count--; ranks.first++) {
		const struct bst *all = index->own, *at = all;
		u32 rank = ranks.first;

		while (rank != at->lower) {
			bool side = rank > at->lower;

			rank -= side ? at->lower + 1 : 0;
			at = &all[at->side[side]];
		}
		*position++ = at->position;
	}
	return 0;
}

static int bst_draw(const struct tries_text *index, FILE *out)
{
	const struct bst *all = index->own;
	u32 i, side;

	dot_begin(out);
	for (i = 0; i < index->suffixes; i++) {
		fprintf(out, "\tn%u [shape=box, label=\"", i);
		dot_print_bytes(out, index->bytes + all[i].position,
				index->size - all[i].position);
		fputs("\"];\n", out);
		for (side = 0; side < 2; side++)
			if (all[i].side[side])
				fprintf(out, "\tn%u -> n%u [label=\"%c\"];\n",
					i, all[i].side[side], "<>"[side]);
	}
	return dot_end(out);
}

const struct text_ops text_bst_ops = {
	{ "text-bst", "text", "suffixes in a plain binary search tree" },
	bst_build,
	bst_clear,
	bst_search,
	bst_positions,
	bst_draw,
};
