// SPDX-License-Identifier: GPL-2.0
/* A file is refused with a reason, or else its routes survive each form that we write. */

#include "formats/table_file.h"
#include "fuzz.h"
#include "walk.h"

static char *as_text(const struct table *table)
{
	const struct table_part *part;
	struct walk walk;
	size_t size;
	char *text;
	FILE *out = open_memstream(&text, &size);

	table_for_each_part(part, table) {
		walk_for_each_route(&walk, &part->trie.onebit)
			route_print(out,
				    &(struct route){ { part->family, walk.at },
						     part->nh[walk.nh]->nh });
	}
	fclose(out);
	return text;
}

static void expect_routes(const char *wanted, const void *file, size_t size)
{
	struct error error = {};
	struct table table;
	char *got = table_read(&table, as_file(file, size), NULL, &error) ?
			    NULL :
			    as_text(&table);

	if (!got || strcmp(wanted, got)) {
		fprintf(stderr, "wrote:\n%s\nread:\n%s\n", wanted,
			got ?: error.text);
		abort();
	}
	free(got);
	table_free(&table);
}

static void check_table(struct table *table)
{
	struct plan plans[TABLE_PARTS] = {};
	char *text = as_text(table), *file;
	struct table_part *part;
	struct error error;
	size_t size;

	expect_routes(text, text, strlen(text));
	assert(!table_file_make(table, plans, &file, &size, &error));
	expect_routes(text, file, size);
	table_for_each_part(part, table)
		if (part->engine.is_plan || part->engine.stride)
			plan_build(&part->trie, &part->engine, &error);
	free(file);
	free(text);
}

void fuzz_routes(const u8 *data, size_t size, const struct read_options *options)
{
	struct error error = {};
	struct changes changes;
	struct table table;

	if (!changes_read(&changes, as_file(data, size), options, &error))
		changes_free(&changes);
	*error.text = '\0';
	if (table_read(&table, as_file(data, size), options, &error)) {
		assert(*error.text);
		return;
	}
	check_table(&table);
	table_free(&table);
}
