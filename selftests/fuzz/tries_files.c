// SPDX-License-Identifier: GPL-2.0
/* What the tries command reads: word lists, FASTA and points. */

#include <math.h>

#include "cli/point_file.h"
#include "cli/texts.h"
#include "fuzz.h"

static int take_point(const double *point, size_t dimensions, const char *label,
		      void *context, struct error *error)
{
	while (dimensions--)
		assert(isfinite(point[dimensions]));
	*(size_t *)context += strlen(label);
	return 0;
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	const char *path = as_file(data, size);
	struct texts texts = {};
	struct word_list list;
	size_t labels = 0, i;
	struct error error;

	if (!word_list_read(&list, path, &error))
		for (i = 0; i < list.count; i++)
			assert(strlen(list.entry[i].key) == list.entry[i].size);
	word_list_free(&list);
	if (!texts_add_fasta(&texts, path, &error))
		texts_finish(&texts);
	texts_free(&texts);
	point_file_read(path, size % 4 ? NULL : "2,x", take_point, &labels,
			&error);
	return 0;
}
