// SPDX-License-Identifier: GPL-2.0
/* What the tries command reads: dictionaries, FASTA and points. */

#include <math.h>

#include "cli/point_file.h"
#include "cli/texts.h"
#include "cli/weights.h"
#include "input.h"

static int take_point(const double *point, size_t dimensions, const char *label,
		      void *context, struct error *error)
{
	while (dimensions--)
		assert(isfinite(point[dimensions]));
	*(size_t *)context += strlen(label);
	return 0;
}

static void load_dictionary(const char *path, const char *format)
{
	struct call call = { .format = format };
	struct tries *tries;
	struct error error;
	struct weights weights = {};
	void *values;

	assert(!tries_new(&tries, "burst-trie", NULL, NULL, NULL));
	if (dictionary_file_load(tries, path, &call, &values, &weights, &error))
		assert(!tries_count(tries));
	tries_free(tries);
	free(values);
	weights_free(&weights);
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
	load_dictionary(path, NULL);
	load_dictionary(path, "list");
	if (!texts_add_fasta(&texts, path, &error))
		texts_finish(&texts);
	texts_free(&texts);
	point_file_read(path, size % 4 ? NULL : "2,x", take_point, &labels,
			&error);
	return 0;
}
