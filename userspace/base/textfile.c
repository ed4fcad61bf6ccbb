// SPDX-License-Identifier: GPL-2.0
/*
 * Lines, from a file however it was saved: with any line end.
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

void textfile_init(struct textfile *file, struct source *source)
{
	memset(file, 0, offsetof(struct textfile, text));
	file->source = source;
}

/* True if the next line may have to wait for whoever writes the file. */
bool textfile_is_drained(const struct textfile *file)
{
	return file->source->end - file->source->next <= file->after_cr;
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

/* Returns 1 with the next line in @file->text, 0 at the end, or -1. */
int textfile_line(struct textfile *file, struct error *error)
{
	size_t directive = strlen(TEXTFILE_DIRECTIVE);
	char *to = file->text, *comment = NULL;
	int c = source_get(file->source);

	if (c == '\n' && file->after_cr)
		c = source_get(file->source);
	file->number++;
	for (; c != EOF && c != '\n' && c != '\r'; c = source_get(file->source)) {
		if (!c)
			return fail(error,
				    file->number == 1 ?
					    NOT_TEXT :
					    "this is not a text file, since it has a NUL");
		if (c == '#' && !comment && begins_comment(file->text, to))
			comment = to;
		if (to >= file->text + TEXTFILE_LINE_MAX && !comment)
			return fail(error, "the line is longer than %d bytes",
				    TEXTFILE_LINE_MAX);
		if (to >= file->text + TEXTFILE_LINE_MAX || c == DOS_END_OF_FILE)
			continue;
		*to++ = c;
		if (unlikely(c < ' ' || c >= 0x80))
			to = plain_space(file->text, to);
		to = copy_plain(file, to);
	}
	*to = '\0';
	file->after_cr = c == '\r';
	file->unended = c == EOF;
	if (c == EOF && file->source->problem)
		return fail(error, "%s", file->source->problem);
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
