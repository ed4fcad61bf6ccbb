// SPDX-License-Identifier: GPL-2.0
/*
 * Lines of words, from a file however it was saved: plain or gzipped, UTF-8 or
 * UTF-16, with any line end. '#' starts a comment, which may hold any bytes.
 */

#include <stdlib.h>

#include "source.h"
#include "textfile.h"

#define BYTE_ORDER_MARK "\xef\xbb\xbf"
#define NO_BREAK_SPACE "\xc2\xa0"
#define UTF8_MAX_BYTES 4
#define DOS_END_OF_FILE 0x1a

enum encoding {
	UTF8,
	UTF16_LE,
	UTF16_BE
};

struct textfile {
	const char *name;
	enum encoding encoding;
	bool after_cr, odd_length;
	unsigned long number;
	char text[TEXTFILE_LINE_MAX + UTF8_MAX_BYTES];
	struct source source;
};

const char *textfile_name(const char *path)
{
	return strcmp(path, "-") ? path : "<stdin>";
}

/* A line begins with ASCII, so UTF-16 shows even without its mark. */
static enum encoding sniff(const struct source *source)
{
	int first, second;

	if (source->end - source->next < 2)
		return UTF8;
	first = source->next[0];
	second = source->next[1];
	if ((first == 0xff && second == 0xfe) || (first && !second))
		return UTF16_LE;
	if ((first == 0xfe && second == 0xff) || (!first && second))
		return UTF16_BE;
	return UTF8;
}

/* "-" is standard input. @path must outlive the file. */
struct textfile *textfile_open(const char *path, struct error *error)
{
	struct textfile *file = calloc(1, sizeof(*file));

	if (!file) {
		fail_memory(error);
		return NULL;
	}
	if (source_open(&file->source, path, error)) {
		free(file);
		return NULL;
	}
	file->name = textfile_name(path);
	file->encoding = sniff(&file->source);
	return file;
}

void textfile_close(struct textfile *file)
{
	source_close(&file->source);
	free(file);
}

/* Might the next line have to wait for whoever writes the file? */
bool textfile_is_drained(const struct textfile *file)
{
	return file->source.end - file->source.next <= file->after_cr;
}

/* The next byte, or the next unit of UTF-16. */
static inline int next_unit(struct textfile *file)
{
	int first = source_get(&file->source), second;

	if (file->encoding == UTF8 || first == EOF)
		return first;
	second = source_get(&file->source);
	file->odd_length = second == EOF;
	if (second == EOF)
		return EOF;
	return file->encoding == UTF16_LE ? second << 8 | first :
					    first << 8 | second;
}

static char *put_utf8(struct textfile *file, char *to, u32 c)
{
	int tail;

	if ((c & 0xfc00) == 0xd800)
		c = 0x10000 + ((c & 0x3ff) << 10 | (next_unit(file) & 0x3ff));
	tail = c < 0x800 ? 1 : c < 0x10000 ? 2 : 3;
	*to++ = (0xff80 >> tail) | c >> 6 * tail;
	while (tail--)
		*to++ = 0x80 | (c >> 6 * tail & 0x3f);
	return to;
}

static int check_end(struct textfile *file, struct error *error)
{
	if (file->source.problem)
		return fail(error, "%s", file->source.problem);
	if (file->odd_length)
		return fail(error, "the file ends inside a UTF-16 character");
	return 0;
}

/* The length of the space at @text. Joined files have marks in the middle. */
static inline size_t space_at(const char *text)
{
	if ((u8)*text > ' ' && (u8)*text < 0x80)
		return 0;
	if (*text == ' ' || (*text >= '\t' && *text <= '\f'))
		return 1;
	if (!strncmp(text, BYTE_ORDER_MARK, strlen(BYTE_ORDER_MARK)))
		return strlen(BYTE_ORDER_MARK);
	if (!strncmp(text, NO_BREAK_SPACE, strlen(NO_BREAK_SPACE)))
		return strlen(NO_BREAK_SPACE);
	return 0;
}

static bool ends_in_space(const char *text, char *end)
{
	size_t back;

	*end = '\0';
	for (back = 1; back <= strlen(BYTE_ORDER_MARK); back++)
		if ((size_t)(end - text) >= back && space_at(end - back) == back)
			return true;
	return end == text;
}

/* Returns 1 with a line, less its comment, in file->text; 0 at the end. */
static int read_line(struct textfile *file, struct error *error)
{
	char *to = file->text;
	bool comment = false;
	int c = next_unit(file);

	if (c == '\n' && file->after_cr)
		c = next_unit(file);
	file->number++;
	for (; c != EOF && c != '\n' && c != '\r'; c = next_unit(file)) {
		if (!c)
			return fail(error, "this is not a text file");
		/* Not inside a word: it could be part of a device's name. */
		if (c == '#' && ends_in_space(file->text, to))
			comment = true;
		if (comment || c == DOS_END_OF_FILE)
			continue;
		if (to >= file->text + TEXTFILE_LINE_MAX)
			return fail(error, "the line is longer than %d bytes",
				    TEXTFILE_LINE_MAX);
		if (c < 0x80 || file->encoding == UTF8)
			*to++ = c;
		else
			to = put_utf8(file, to, c);
	}
	*to = '\0';
	file->after_cr = c == '\r';
	if (c == EOF && check_end(file, error))
		return -1;
	return c != EOF || to != file->text;
}

static int split(char *text, struct line *line, struct error *error)
{
	line->count = 0;
	while (*text) {
		size_t space = space_at(text);

		if (space) {
			*text = '\0';
			text += space;
			continue;
		}
		if (line->count == TEXTFILE_WORDS_MAX)
			return fail(error, "the line has more than %d words",
				    TEXTFILE_WORDS_MAX);
		line->word[line->count++] = text;
		while (*text && !space_at(text))
			text++;
	}
	return 0;
}

/* Returns 1 with the next line that has any words, 0 at the end, or -1. */
int textfile_read(struct textfile *file, struct line *line, struct error *error)
{
	do {
		int found = read_line(file, error);

		if (!found)
			return 0;
		if (found < 0 || split(file->text, line, error))
			return fail_at(error, file->name, file->number);
	} while (!line->count);
	line->number = file->number;
	return 1;
}
