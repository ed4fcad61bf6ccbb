// SPDX-License-Identifier: GPL-2.0
/*
 * Lines, from a file however it was saved: UTF-8 or UTF-16, with any line end.
 * '#' starts a comment, which may hold any bytes. Every odd space becomes ' '.
 */

#include "row.h"
#include "textfile.h"

#define DOS_END_OF_FILE 0x1a

/* Joined files have byte-order marks in the middle. */
static const char *const odd_spaces[] = {
	"\xef\xbb\xbf", /* byte-order mark */
	"\xc2\xa0", /* no-break */
	"\xe2\x80\x8b", /* zero-width */
	"\xe2\x80\xaf", /* narrow no-break */
	"\v",		"\f",
};

/* A line begins with ASCII, so UTF-16 shows even without its mark. */
void textfile_init(struct textfile *file, struct source *source)
{
	int first, second;

	memset(file, 0, offsetof(struct textfile, text));
	file->source = source;
	if (source_peek(source, 2) < 2)
		return;
	first = source->next[0];
	second = source->next[1];
	if ((first == 0xff && second == 0xfe) || (first && !second))
		file->encoding = UTF16_LE;
	else if ((first == 0xfe && second == 0xff) || (!first && second))
		file->encoding = UTF16_BE;
}

/* Might the next line have to wait for whoever writes the file? */
bool textfile_is_drained(const struct textfile *file)
{
	return file->source->end - file->source->next <= file->after_cr;
}

/* The byte, or the unit of UTF-16, that comes @index after the next; or EOF. */
int textfile_peek(struct textfile *file, size_t index)
{
	size_t size = file->encoding == UTF8 ? 1 : 2;
	const u8 *unit;

	if (source_peek(file->source, (index + 1) * size) < (index + 1) * size)
		return EOF;
	unit = file->source->next + index * size;
	if (file->encoding == UTF8)
		return *unit;
	return file->encoding == UTF16_LE ? unit[1] << 8 | unit[0] :
					    unit[0] << 8 | unit[1];
}

/* The next byte, or the next unit of UTF-16. */
static inline int next_unit(struct textfile *file)
{
	int first = source_get(file->source), second;

	if (file->encoding == UTF8 || first == EOF)
		return first;
	second = source_get(file->source);
	file->odd_length = second == EOF;
	if (second == EOF)
		return EOF;
	return file->encoding == UTF16_LE ? second << 8 | first :
					    first << 8 | second;
}

static inline char *put_unit(struct textfile *file, char *to, u32 c)
{
	int tail;

	if (c < 0x80 || file->encoding == UTF8) {
		*to++ = c;
		return to;
	}
	if ((c & 0xfc00) == 0xd800)
		c = 0x10000 + ((c & 0x3ff) << 10 | (next_unit(file) & 0x3ff));
	tail = c < 0x800 ? 1 : c < 0x10000 ? 2 : 3;
	*to++ = (0xff80 >> tail) | c >> 6 * tail;
	while (tail--)
		*to++ = 0x80 | (c >> 6 * tail & 0x3f);
	return to;
}

/* Reads one character to @to, in at most UTF8_MAX_BYTES. Returns its end, or NULL. */
char *textfile_get(struct textfile *file, char *to)
{
	int c = next_unit(file);

	return c == EOF ? NULL : put_unit(file, to, c);
}

/* If the text ends in an odd space, make it a plain one. Returns the new end. */
static char *plain_space(const char *text, char *end)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(odd_spaces); i++) {
		size_t size = strlen(odd_spaces[i]);

		if ((size_t)(end - text) >= size &&
		    !memcmp(end - size, odd_spaces[i], size)) {
			end -= size;
			if (end > text)
				*end++ = ' ';
			break;
		}
	}
	return end;
}

/* A '#' begins no comment inside quotes, or inside a word such as a device's name. */
static bool begins_comment(const char *text, const char *end)
{
	bool quoted = false;
	const char *c;

	for (c = text; c < end; c++) {
		if (quoted && c + 1 < end && c[0] == '"' && c[1] == '"')
			c++;
		else if (*c == '"')
			quoted = !quoted && (c == text || strchr(" \t,;", c[-1]));
	}
	return !quoted && (end == text || end[-1] == ' ' || end[-1] == '\t');
}

/* Most of a line is ASCII that needs no care. Returns the new end. */
static char *copy_plain(struct textfile *file, char *to)
{
	const u8 *from = file->source->next;
	ptrdiff_t most = min(file->source->end - from,
			     file->text + TEXTFILE_LINE_MAX - to),
		  size = 0;

	while (size < most && (signed char)from[size] >= ' ' && from[size] != '#')
		size++;
	file->source->next = from + size;
	return mempcpy(to, from, size);
}

static int check_end(struct textfile *file, struct error *error)
{
	if (file->source->problem)
		return fail(error, "%s", file->source->problem);
	if (file->odd_length)
		return fail(error, "the file ends inside a UTF-16 character");
	return 0;
}

/* Returns 1 with the next line in @file->text, 0 at the end, or -1. */
int textfile_line(struct textfile *file, struct error *error)
{
	size_t directive = strlen(TEXTFILE_DIRECTIVE);
	char *to = file->text, *comment = NULL;
	int c = next_unit(file);

	if (c == '\n' && file->after_cr)
		c = next_unit(file);
	file->number++;
	for (; c != EOF && c != '\n' && c != '\r'; c = next_unit(file)) {
		if (!c)
			return fail(error, "this is not a text file");
		if (c == '#' && !comment && begins_comment(file->text, to))
			comment = to;
		if (to >= file->text + TEXTFILE_LINE_MAX && !comment)
			return fail(error, "the line is longer than %d bytes",
				    TEXTFILE_LINE_MAX);
		if (to >= file->text + TEXTFILE_LINE_MAX || c == DOS_END_OF_FILE)
			continue;
		to = put_unit(file, to, c);
		if (unlikely(c < ' ' || c >= 0x80))
			to = plain_space(file->text, to);
		if (file->encoding == UTF8)
			to = copy_plain(file, to);
	}
	*to = '\0';
	file->after_cr = c == '\r';
	file->unended = c == EOF;
	if (c == EOF && check_end(file, error))
		return -1;
	if (comment && !row_is_comment(comment) &&
	    strchr(",;\t", comment[strcspn(comment, ",;\t ")]))
		comment = NULL;
	if (comment == file->text &&
	    !strncmp(comment, TEXTFILE_DIRECTIVE, directive))
		comment = NULL;
	if (comment)
		*comment = '\0';
	file->comment = comment;
	return c != EOF || to != file->text;
}

/* Splits @text in place, at spaces and tabs. */
int textfile_split(char *text, struct line *line, struct error *error)
{
	line->count = 0;
	while (*text) {
		if (*text == ' ' || *text == '\t') {
			*text++ = '\0';
			continue;
		}
		if (line->count == TEXTFILE_WORDS_MAX)
			return fail(error, "the line has more than %d words",
				    TEXTFILE_WORDS_MAX);
		line->word[line->count++] = text;
		while (*text && *text != ' ' && *text != '\t')
			text++;
	}
	return 0;
}

/* Returns 1 with the next line that has any words, 0 at the end, or -1. */
int textfile_words(struct textfile *file, struct line *line, struct error *error)
{
	do {
		int found = textfile_line(file, error);

		if (!found)
			return 0;
		if (found < 0 || textfile_split(file->text, line, error))
			return fail_at(error, file->source->name, file->number);
	} while (!line->count || *file->text == '#');
	line->number = file->number;
	return 1;
}
