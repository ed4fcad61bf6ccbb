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
	bytes = realloc(buffer->bytes, room);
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

static ssize_t read_stream(void *data, char *to, size_t room)
{
	struct lines *lines = data;
	struct source *source = lines->source;
	size_t size = 0;

	/* Whoever writes the lines may be waiting for the answers. */
	fflush(stdout);
	while (!size && source_peek(source, 1)) {
		for (; size < room && source->next < source->end; source->next++) {
			char c = *source->next;

			if (c != '\n' || !lines->after_cr)
				to[size++] = c == '\r' ? '\n' : c;
			lines->after_cr = c == '\r';
		}
	}
	return size;
}

struct lines *lines_open(const char *path, struct error *error)
{
	struct source *source = source_open(path, error);
	struct lines *lines = source ? calloc(1, sizeof(*lines)) : NULL;

	if (lines) {
		lines->source = source;
		lines->stream = fopencookie(lines, "r",
					    (cookie_io_functions_t){
						    .read = read_stream });
		if (lines->stream)
			return lines;
	}
	if (source) {
		fail_memory(error);
		source_close(source);
	}
	free(lines);
	return NULL;
}

void lines_close(struct lines *lines)
{
	fclose(lines->stream);
	source_close(lines->source);
	free(lines->line.bytes);
	free(lines);
}

/* Returns 1 with the next in @lines->line, less any byte-order mark; 0 at the end; or -1. */
int lines_next(struct lines *lines, struct error *error)
{
	struct buffer *line = &lines->line;
	ssize_t size = getline(&line->bytes, &line->room, lines->stream);
	size_t mark = strlen(BYTE_ORDER_MARK);

	lines->number++;
	if (feof(lines->stream) && lines->source->problem) {
		fail(error, "%s", lines->source->problem);
		return fail_at(error, lines->source->name, lines->number);
	}
	if (size < 0)
		return feof(lines->stream) ? 0 : fail_memory(error);
	line->size = size - (line->bytes[size - 1] == '\n');
	line->bytes[line->size] = '\0';
	if (!strncmp(line->bytes, BYTE_ORDER_MARK, mark)) {
		line->size -= mark;
		memmove(line->bytes, line->bytes + mark, line->size + 1);
	}
	return 1;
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
				lines->number, error->text);
		}
	}
	lines_close(lines);
	if (!found)
		*error->text = '\0';
	return found || failed ? -1 : 0;
}
