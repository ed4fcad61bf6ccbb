// SPDX-License-Identifier: GPL-2.0
/* Errors that several formats give in the same words. */

#include "reader.h"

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
