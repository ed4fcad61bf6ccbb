// SPDX-License-Identifier: GPL-2.0
/* A program's table, from a file and to one. */

#include <stdlib.h>

#include "formats/read.h"
#include "formats/table_file.h"
#include "handle.h"
#include "plan/plan.h"
#include "walk.h"

static int take_option(struct read_options *read, const char *option,
		       struct error *error)
{
	const char *value = strchrnul(option, '=');

	value += !!*value;
	if (!strncmp(option, "via=", 4))
		return read_options_parse_via(read, value, error);
	if (!strncmp(option, "peer=", 5))
		return address_parse(&read->peer, value, error);
	if (!strcmp(option, "family=4") || !strcmp(option, "family=6"))
		read->family = *value == '4' ? AF_INET : AF_INET6;
	else if (!strcmp(option, "origins"))
		read->bgp_origins = true;
	else if (!strcmp(option, "partial"))
		read->partial = true;
	else if (!strcmp(option, "skip-bad"))
		read->skip_bad = true;
	else
		return fail(error,
			    "no option '%.80s'; there are via=, peer=, family=4, family=6, origins, partial and skip-bad",
			    option);
	return 0;
}

static int read_table(struct table *table, const char *path,
		      const char *const *options, struct error *error)
{
	struct read_options read = { .takes_lists = true };
	enum table_note note;
	int err = 0;

	for (; !err && options && *options; options++)
		err = take_option(&read, *options, error);
	err = err ?: table_read(table, path, &read, error);
	free(read.via);
	if (!err)
		*error->text = '\0';
	for (note = 0; !err && note < TABLE_NOTES; note++)
		table_explain(table, note, error);
	return err;
}

/**
 * stridefib_read_with() - make a table from any file that the command reads
 * @path: the file, or "-"
 * @options: strings and then NULL; or NULL
 * @message: gets the cause of a failure; else a warning of what was passed over, or ""
 * @size: room in @message, which may be 0
 *
 * Return: the table, or NULL.
 */
struct stridefib *stridefib_read_with(const char *path, const char *const *options,
				      char *message, size_t size)
{
	struct stridefib *table = calloc(1, sizeof(*table));
	struct error error = {};

	if (!table) {
		fail_memory(&error);
	} else if (read_table(&table->table, path, options, &error)) {
		free(table);
		table = NULL;
	} else {
		table = handle_build(table, &error);
	}
	if (size)
		snprintf(message, size, "%s", error.text);
	return table;
}

struct stridefib *stridefib_read(const char *path, char *message, size_t size)
{
	return stridefib_read_with(path, NULL, message, size);
}

/* A hop that is only a number is written as an origin, and so is read back as one. */
static void write_text(FILE *out, const struct table_part *part)
{
	const struct table_nexthop *each;
	char text[PREFIX_TEXT_SIZE];
	struct walk walk;

	walk_for_each_route(&walk, &part->trie.onebit) {
		struct address dst = { part->family, walk.at };

		if (!nexthop_of(part, walk.nh)) {
			fprintf(out, "%s AS%u\n", prefix_format(&dst, text),
				walk.nh);
			continue;
		}
		table_for_each_route_of(each, part, walk.nh)
			route_print(out, &(struct route){ dst, each->nh });
	}
}

/* A table file numbers its next hops in the order of its routes, and has no origins. */
static int copy_routes(struct table *copy, const struct table_part *part)
{
	const struct table_nexthop *each;
	struct error error;
	struct walk walk;

	walk_for_each_route(&walk, &part->trie.onebit) {
		if (!nexthop_of(part, walk.nh) ||
		    nexthop_is_blank(nexthop_of(part, walk.nh)))
			return -EINVAL;
		table_for_each_route_of(each, part, walk.nh) {
			struct route route = { { part->family, walk.at },
					       each->nh };

			route.nh.origin = 0;
			if (table_add(copy, &route, &error))
				return -ENOMEM;
		}
	}
	return 0;
}

static int write_table_file(FILE *out, const struct table *table)
{
	struct plan plans[TABLE_PARTS] = {};
	struct error error = {};
	char *bytes = NULL;
	struct table copy;
	int err = 0, i;
	size_t size;

	if (table_init(&copy, NULL, AF_UNSPEC, &error))
		return -ENOMEM;
	for (i = 0; !err && i < TABLE_PARTS; i++) {
		err = copy_routes(&copy, &table->part[i]);
		if (!err && plan_for_module(&plans[i], &copy.part[i].trie,
					    &(struct plan_request){
						    table->part[i].trie.engine },
					    &error))
			err = error.no_memory ? -ENOMEM : -E2BIG;
	}
	if (!err && table_file_make(&copy, plans, &bytes, &size, &error))
		err = -ENOMEM;
	if (!err) {
		fwrite(bytes, 1, size, out);
		free(bytes);
	}
	plan_free_both(plans);
	table_free(&copy);
	return err;
}

/* Returns 0, -EIO, -ENOMEM, -E2BIG, or -EINVAL if the format cannot hold the table. */
int stridefib_write(const struct stridefib *table, FILE *out,
		    enum stridefib_format format)
{
	int err = 0;

	if (format == STRIDEFIB_FORMAT_TEXT) {
		write_text(out, part_of(table, AF_INET));
		write_text(out, part_of(table, AF_INET6));
	} else {
		err = format == STRIDEFIB_FORMAT_TABLE_FILE ?
			      write_table_file(out, &table->table) :
			      -EINVAL;
	}
	return !err && (fflush(out) || ferror(out)) ? -EIO : err;
}
