// SPDX-License-Identifier: GPL-2.0

#include <stdlib.h>

#include "harness.h"

#define BYTE_ORDER_MARK "\xef\xbb\xbf"

static int reserve(struct buffer *buffer, size_t more, struct error *error)
{
	size_t room = max(buffer->size + more + 1,
			  buffer->room + buffer->room / 2);
	char *bytes;

	if (buffer->size + more < buffer->room)
		return 0;
	bytes = memory_has_room(room - buffer->room) ?
			realloc(buffer->bytes, room) :
			NULL;
	if (!bytes)
		return fail_memory(error);
	buffer->bytes = bytes;
	buffer->room = room;
	return 0;
}

/* Without @bytes, only make room for them. */
int buffer_add(struct buffer *buffer, const void *bytes, size_t size,
	       struct error *error)
{
	if (reserve(buffer, size, error))
		return -1;
	if (bytes) {
		memcpy(buffer->bytes + buffer->size, bytes, size);
		buffer->size += size;
	}
	buffer->bytes[buffer->size] = '\0';
	return 0;
}

struct lines *lines_open(const char *path, struct error *error)
{
	struct lines *lines = calloc(1, sizeof(*lines));
	struct source *source = lines ? source_open(path, error) : NULL;

	if (!lines)
		fail_memory(error);
	if (!source) {
		free(lines);
		return NULL;
	}
	textfile_init(&lines->file, source);
	return lines;
}

void lines_close(struct lines *lines)
{
	source_close(lines->file.source);
	free(lines->line.bytes);
	free(lines);
}

static int check_end(const struct textfile *file, struct error *error)
{
	if (!file->source->problem && !file->odd_length)
		return 0;
	fail(error, "%s",
	     file->source->problem ?: "the file ends inside a UTF-16 character");
	return fail_at(error, file->source->name, file->number);
}

/* Returns 1 with the next in @lines->line, less any byte-order mark; 0 at the end; or -1. */
int lines_next(struct lines *lines, struct error *error)
{
	size_t mark = strlen(BYTE_ORDER_MARK);
	struct textfile *file = &lines->file;
	struct buffer *line = &lines->line;
	char *at, *end;

	file->number++;
	for (line->size = 0;;) {
		if (reserve(line, UTF8_MAX_BYTES, error))
			return -1;
		at = line->bytes + line->size;
		end = textfile_get(file, at);
		if (end && *at == '\n' && file->after_cr) {
			file->after_cr = false;
			continue;
		}
		file->after_cr = end && *at == '\r';
		if (!end || *at == '\n' || *at == '\r')
			break;
		line->size = end - line->bytes;
		if (line->size == mark &&
		    !memcmp(line->bytes, BYTE_ORDER_MARK, mark))
			line->size = 0;
	}
	*at = '\0';
	if (!end && check_end(file, error))
		return -1;
	return end || line->size;
}

/*
 * Each line of standard input that is not blank or a comment. One that fails is
 * answered by "error", with the cause on standard error, and the rest go on.
 */
int lines_obey(int (*obey)(char *line, size_t size, void *context,
			   struct error *error),
	       void *context, struct error *error)
{
	struct lines *lines = lines_open("-", error);
	bool failed = false;
	int found;

	if (!lines)
		return -1;
	while ((found = lines_next(lines, error)) > 0) {
		size_t blank = strspn(lines->line.bytes, " \t");
		char *line = lines->line.bytes + blank;

		if (blank < lines->line.size && *line != '#' &&
		    obey(line, lines->line.size - blank, context, error)) {
			failed = true;
			puts("error");
			fflush(stdout);
			fprintf(stderr, "%s:%lu: %s\n", source_name("-"),
				lines->file.number, error->text);
		}
		/* Whoever writes the commands may be waiting for the answers. */
		if (textfile_is_drained(&lines->file))
			fflush(stdout);
	}
	lines_close(lines);
	if (!found)
		*error->text = '\0';
	return found || failed ? -1 : 0;
}
