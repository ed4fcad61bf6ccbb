// SPDX-License-Identifier: GPL-2.0
/* Opens a file of routes, tells its format by its content, and calls that reader. */

#include <stdlib.h>

#include "formats.h"
#include "progress.h"
#include "read.h"

#define SNIFFED 4096
#define ROUTE_SAVE \
	"this is from 'ip route save'; give what 'ip route showdump' prints of it"

/* Files that are not read, by their first bytes. */
static const struct {
	const char *magic, *complaint;
} unread[] = {
	{ "PK\3\4",
	  "this is a zip archive or a spreadsheet; unpack it, or save it as CSV" },
	{ "\x24\x12\x31\x45", ROUTE_SAVE },
	{ "\x45\x31\x12\x24", ROUTE_SAVE },
};

static int read_format(struct reader *reader, struct error *error)
{
	struct source *source = reader->source;
	size_t size = source_peek(source, SNIFFED), i;

	if (is_mrt(source->next, size))
		return read_mrt(reader, error);
	for (i = 0; i < ARRAY_SIZE(unread); i++)
		if (source_begins_with(source, unread[i].magic))
			return fail(error, "%s: %s", source->name,
				    unread[i].complaint);
	if (!is_table_file(source->next, size))
		return read_text(reader, error);
	return reader->options->peer.family ? reader_refuse_peer(reader, error) :
					      read_table_file(reader, error);
}

/* With @changes, commands go there, and @table gets only the routes listed. */
static int read_file(struct table *table, struct changes *changes,
		     const char *path, const struct read_options *options,
		     struct error *error)
{
	struct reader reader = { table, options, .changes = changes };
	int err = -1;

	if (table_init(table, source_name(path), options->family, error))
		return -1;
	progress_begin("reading");
	reader.source = source_open(path, error);
	if (reader.source) {
		err = read_format(&reader, error) ?:
						    reader_settle(&reader, error);
		source_close(reader.source);
		table->is_saved_empty = table->saved && !reader.has_route &&
					!table->note[NOTE_CUT_OFF].count;
	}
	progress_end();
	free(reader.candidate);
	free(reader.session_is_down);
	if (err)
		table_free(table);
	return err;
}

/**
 * table_read() - read a file of routes
 * @table: the result; on success, for table_free()
 * @path: the file, or "-"; must outlive @table
 * @options: or NULL for none
 * @error: the cause of a failure, with the line or the byte
 *
 * Return: 0 or -1.
 */
int table_read(struct table *table, const char *path,
	       const struct read_options *options, struct error *error)
{
	return read_file(table, NULL, path, options ?: &(struct read_options){},
			 error);
}

/**
 * changes_read() - read a batch
 * @changes: the result; on success, for changes_free()
 * @path: the file, or "-"; must outlive @changes
 * @options: as for table_read()
 * @error: the cause of a failure, with the line or the byte
 *
 * Return: 0 or -1.
 */
int changes_read(struct changes *changes, const char *path,
		 const struct read_options *options, struct error *error)
{
	struct table listed;
	int err;

	*changes = (struct changes){};
	if (table_init(&changes->nexthops, source_name(path), AF_UNSPEC, error))
		return -1;
	err = read_file(&listed, changes, path, options, error);
	if (!err) {
		err = changes_settle(changes, &listed, error);
		table_free(&listed);
	}
	if (err)
		changes_free(changes);
	return err;
}
