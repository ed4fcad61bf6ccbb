// SPDX-License-Identifier: GPL-2.0
/* The suffixes' positions in order, and nothing else. */

#include <sys/mman.h>

#include "text.h"

int suffix_array_build(struct tries_text *index, const char **why)
{
	u32 *all = take_positions(&index->heap, index->size), *some, kept = 0, i;

	index->block = all;
	index->block_size = index->size * sizeof(*all);
	if (!all || suffix_sort(index, &index->heap, all))
		return -ENOMEM;
	/* The gaps come first. */
	index->order = all + index->texts - 1;
	if (!index->words)
		return 0;

	some = take_positions(&index->heap, index->suffixes);
	if (!some)
		return -ENOMEM;
	for (i = 0; i < index->size; i++)
		if (text_is_indexed(index, all[i]))
			some[kept++] = all[i];
	suffix_array_drop(index);
	index->order = some;
	index->block = some;
	index->block_size = kept * sizeof(*some);
	return 0;
}

void suffix_array_drop(struct tries_text *index)
{
	if (index->is_mapped)
		munmap(index->block, index->block_size);
	else
		heap_give(&index->heap, index->block, index->block_size);
	index->is_mapped = false;
	index->block = NULL;
	index->order = NULL;
}

static int array_build(struct tries_text *index, const char **why)
{
	return suffix_array_build(index, why) ?: array_sample(index);
}

const struct text_ops suffix_array_ops = {
	.about = { "suffix-array", "text",
		   "sorted suffixes: the smallest, and it can be saved" },
	.build = array_build,
	.clear = array_drop_sample,
	.search = array_search,
};
