// SPDX-License-Identifier: GPL-2.0

#include <ctype.h>

#include "patterns.h"
#include "text/letters.h"

int pattern_check(const struct tries_span *pattern, enum pattern_kind kind,
		  struct error *error)
{
	const char *bytes = pattern->bytes;
	size_t i;

	for (i = 0; kind == NUCLEOTIDES && i < pattern->size; i++)
		if (!is_nucleotide(bytes[i]))
			return fail(error,
				    "--both-strands is for DNA or RNA, and byte %zu of '%.*s' is no base",
				    i + 1, (int)min_t(size_t, pattern->size, 80),
				    bytes);
	return 0;
}

/* Without a record's name above it, each line is a pattern. */
static int take_sequence(struct texts *patterns, struct buffer *line,
			 enum pattern_kind kind, struct error *error)
{
	bool in_record = patterns->count && *patterns->name[patterns->count - 1];
	struct tries_span bases;
	int found = fasta_take_line(patterns, line, &bases, error);

	if (found <= 0)
		return found;
	return pattern_check(&bases, kind, error)			     ?:
		       (in_record ? 0 : texts_begin(patterns, "", 0, error)) ?:
		       texts_extend(patterns, bases.bytes, bases.size, error);
}

static int take_line(struct texts *patterns, struct buffer *line,
		     enum pattern_kind kind, struct error *error)
{
	if (kind != ANY_BYTES)
		return take_sequence(patterns, line, kind, error);
	if (!line->size)
		return 0;
	return texts_begin(patterns, "", 0, error) ?:
		       texts_extend(patterns, line->bytes, line->size, error);
}

static bool is_padded(const struct buffer *line)
{
	return line->size && (isblank((u8)*line->bytes) ||
			      isblank((u8)line->bytes[line->size - 1]));
}

/* A pattern that has no name of its own gets an empty one. */
int patterns_read(struct texts *patterns, const char *path,
		  enum pattern_kind kind, struct error *error)
{
	struct lines *lines = lines_open(path, error);
	char head[FASTA_HEAD_SIZE];
	size_t i, head_size = 0;
	unsigned long padded = 0;
	int found;

	if (!lines)
		return -1;
	do {
		found = lines_next(lines, error);
		if (found > 0 && !padded && is_padded(&lines->line))
			padded = lines->number;
		if (found > 0 && head_size + lines->line.size + 1 < sizeof(head))
			head_size += sprintf(head + head_size, "%s\n",
					     lines->line.bytes);
		if (found > 0 && take_line(patterns, &lines->line, kind, error))
			found = fail_at(error, source_name(path), lines->number);
	} while (found > 0);
	lines_close(lines);
	texts_finish(patterns);
	/* In prose they may be meant, so they stay. */
	if (!found && kind == ANY_BYTES && padded)
		fprintf(stderr,
			"%s:%lu: warning: blanks at either end of a line are part of its pattern\n",
			source_name(path), padded);
	if (!found && kind == ANY_BYTES)
		fasta_warn(path, head, head_size);
	for (i = 0; !found && i < patterns->count; i++)
		if (!patterns->span[i].size)
			return fail(error,
				    "%s: the record '%.80s' has no sequence",
				    source_name(path), patterns->name[i]);
	return found;
}
