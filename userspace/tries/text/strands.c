// SPDX-License-Identifier: GPL-2.0
/*
 * An index has one strand, and a pattern is looked up as it is and as its reverse
 * complement. A question about the whole text needs both strands in one order.
 */

#include "letters.h"
#include "text.h"

/*
 * A suffix array of the texts and then of their reverse complements. Whatever the
 * result, it is for tries_text_free(). Returns 0, -E2BIG or -ENOMEM.
 */
int strands_index(struct tries_text **both, const struct tries_text *index)
{
	struct tries_text_setup setup = { .allocator = &index->heap.allocator };
	struct heap heap = { index->heap.allocator };
	size_t texts = 2 * (size_t)index->texts;
	struct tries_span *text = NULL;
	int err;
	u32 i;

	*both = NULL;
	if (texts <= SIZE_MAX / sizeof(*text))
		text = heap_take(&heap, texts * sizeof(*text));
	if (!text)
		return -ENOMEM;
	for (i = 0; i < index->texts; i++) {
		text[i].bytes = index->bytes + index->start[i];
		text[i].size = index->start[i + 1] - 1 - index->start[i];
		text[index->texts + i] = text[i];
	}
	err = text_begin(both, &suffix_array_ops, text, texts, &setup, NULL);
	for (i = index->texts; !err && i < texts; i++)
		reverse_complement((*both)->copy + (*both)->start[i],
				   text[i].size, index->is_rna);
	heap_give(&heap, text, texts * sizeof(*text));
	if (err)
		return err;
	(*both)->setup = NULL;
	return suffix_array_build(*both, NULL);
}
