// SPDX-License-Identifier: GPL-2.0
/* Tells a file's format by its content. */

#include <stdlib.h>

#include "progress.h"
#include "reader.h"

#define SNIFFED 4096
#define ZIP_MAGIC "PK\3\4"

/* The file ends at @where, a line or a byte, in the middle of something. */
int reader_cut_off(struct reader *reader, u64 where, struct error *error)
{
	const struct source *source = reader->source;

	if (source->problem && !source->cut_off)
		return fail(error, "%s", source->problem);
	if (!reader->options->partial)
		return fail(error, CUT_OFF PARTIAL_HINT);
	table_note(reader->table, NOTE_CUT_OFF, where);
	return 0;
}

int reader_refuse_table(const char *table, const char *above, struct error *error)
{
	return fail(error,
		    "this route is in table %.80s, and those above are in %s; give each table a file of its own",
		    table, above);
}

int reader_refuse_peer(const struct reader *reader, struct error *error)
{
	fail(error, "%s: --peer is for MRT and 'bgpdump -m', which this is not",
	     reader->source->name);
	error->located = true;
	return -1;
}

static int read_format(struct reader *reader, struct error *error)
{
	struct source *source = reader->source;
	size_t size = source_peek(source, SNIFFED);

	if (is_mrt(source->next, size))
		return read_mrt(reader, error);
	if (size >= strlen(ZIP_MAGIC) &&
	    !memcmp(source->next, ZIP_MAGIC, strlen(ZIP_MAGIC)))
		return fail(error,
			    "%s: this is a zip archive or a spreadsheet; unpack it, or save it as CSV",
			    source->name);
	if (!is_table_file(source->next, size))
		return read_text(reader, error);
	return reader->options->peer.family ? reader_refuse_peer(reader, error) :
					      read_table_file(reader, error);
}

/* With @changes, commands go there, and @table gets only the routes listed. */
int reader_read(struct table *table, struct changes *changes, const char *path,
		const struct read_options *options, struct error *error)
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
		table->lacks_routes = !reader.has_route && !table->saved &&
				      (reader.has_content ||
				       table->note[NOTE_CUT_OFF].count);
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
	return reader_read(table, NULL, path,
			   options ?: &(struct read_options){}, error);
}
