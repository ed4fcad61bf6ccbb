// SPDX-License-Identifier: GPL-2.0
/* Text: joins the lines of a route, and tells ip(8)'s spelling from columns. */

#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

#include "reader.h"
#include "saved.h"

#define BLANKS " \t"

/**
 * struct text - the state of reading
 * @reader: where routes go
 * @header: of the columns
 * @begun: the titles are past
 * @title: the first one's line, or 0
 * @ended: a saved table's last line has been seen
 * @number: the line on which @route begins, or 0 if there is none
 * @length: of @route
 * @route: lines that the next may yet continue
 * @copy: of @route, to be split
 * @line: the words of that
 * @file: the lines
 */
struct text {
	struct reader *reader;
	struct columns header;
	bool begun, ended;
	u32 title, number;
	size_t length;
	char route[TEXTFILE_LINE_MAX + UTF8_MAX_BYTES];
	char copy[TEXTFILE_LINE_MAX + UTF8_MAX_BYTES];
	struct line line;
	struct textfile file;
};

static bool begins_with_word(const char *text, const char *word)
{
	size_t size = strlen(word);

	return tolower((u8)*text) == *word && !strncasecmp(text, word, size) &&
	       isblank((u8)text[size]);
}

static bool is_continued(const struct text *text)
{
	const char *end = text->route + text->length;

	while (end > text->route && isblank((u8)end[-1]))
		end--;
	return end - text->route > 1 && end[-1] == '\\' && isblank((u8)end[-2]);
}

/* "nexthop add", though, is a command of its own. */
static bool is_path(const char *line)
{
	if (!begins_with_word(line, "nexthop"))
		return false;
	line += strlen("nexthop");
	line += strspn(line, BLANKS);
	return begins_with_word(line, "via") || begins_with_word(line, "dev") ||
	       begins_with_word(line, "encap") ||
	       begins_with_word(line, "weight");
}

/* A title may begin with a word of ours: "Local routes", "Route table". */
static bool has_figure(const struct line *line)
{
	int i;

	for (i = 0; i < line->count; i++)
		if (strpbrk(line->word[i], "./:") ||
		    word_is_among(line->word[i], "default via dev flush set add"))
			return true;
	return false;
}

static int take_route(struct text *text, struct error *error)
{
	struct line *line = &text->line;
	bool title = !text->begun;

	memcpy(text->copy, text->route, text->length + 1);
	if (textfile_split(text->copy, line, error))
		return -1;
	if (iproute_is_line(line->word, line->count) && !text->header.count &&
	    (text->begun || has_figure(line))) {
		text->begun = true;
		return iproute_take(text->reader, line->word, line->count,
				    text->number, error);
	}
	if (columns_take(text->reader, &text->header, text->route, text->number,
			 &title, error))
		return -1;
	if (title && !text->title)
		text->title = text->number;
	text->begun |= text->header.count || *text->reader->kernel_table;
	return 0;
}

static int finish_route(struct text *text, struct error *error)
{
	u32 number = text->number;
	int err = number ? take_route(text, error) : 0;

	text->number = 0;
	text->length = 0;
	return err ? fail_at(error, text->reader->table->name, number) : 0;
}

static int take_directive(struct text *text, struct error *error)
{
	struct table *table = text->reader->table;
	struct line *line = &text->line;

	if (textfile_split(text->file.text, line, error))
		return -1;
	if (table->saved)
		return saved_take(table, line->word + 1, line->count - 1,
				  &text->ended, error);
	if (text->begun || text->number ||
	    !saved_begins(line->word + 1, line->count - 1))
		return 0;
	text->begun = true;
	return saved_begin(table, line->word[2], error);
}

static int append(struct text *text, const char *line, struct error *error)
{
	size_t size = strlen(line);

	if (!text->number)
		text->number = text->file.number;
	else
		text->route[text->length++] = ' ';
	if (text->length + size >= sizeof(text->route) - 1)
		return fail(error, "the route is longer than %d bytes",
			    TEXTFILE_LINE_MAX);
	memcpy(text->route + text->length, line, size + 1);
	text->length += size;
	return 0;
}

static int take_line(struct text *text, struct error *error)
{
	const char *line = text->file.text, *start = line + strspn(line, BLANKS);

	/* "ip -d" spells out a nexthop object that the route has shown. */
	if (!*start || begins_with_word(start, "nh_info"))
		return 0;
	if (*line == '#')
		return take_directive(text, error);
	if (!is_continued(text) && !is_path(start) && finish_route(text, error))
		return -1;
	return append(text, line, error);
}

/* The last line may lack a digit, and the route above it a path. */
static int cut_off(struct text *text, struct error *error)
{
	struct error ignored;

	if (reader_cut_off(text->reader, text->file.number, error))
		return -1;
	if (!strcasestr(text->route, "nexthop") && !is_continued(text))
		finish_route(text, &ignored);
	return 0;
}

static int check_end(struct text *text, struct error *error)
{
	struct table *table = text->reader->table;

	if (table->saved && !text->ended)
		return cut_off(text, error);
	if (finish_route(text, error))
		return -1;
	if (text->begun || !text->title)
		return 0;
	fail(error,
	     "no line from here on is a route; one is PREFIX via GATEWAY, or PREFIX GATEWAY [DEVICE]");
	return fail_at(error, table->name, text->title);
}

static int take_lines(struct text *text, struct error *error)
{
	const struct reader *reader = text->reader;
	struct textfile *file = &text->file;
	int found;

	while ((found = textfile_line(file, error)) > 0) {
		bool may_be_cut = reader->options->partial ||
				  (reader->table->saved && !text->ended);

		if (file->unended && may_be_cut && *file->text &&
		    *file->text != '#')
			return cut_off(text, error);
		if (take_line(text, error))
			return -1;
	}
	if (!found)
		return check_end(text, error);
	return reader->source->cut_off || file->odd_length ?
		       cut_off(text, error) :
		       -1;
}

int read_text(struct reader *reader, struct error *error)
{
	struct text *text = calloc(1, sizeof(*text));
	int err;

	if (!text)
		return fail_memory(error);
	text->reader = reader;
	textfile_init(&text->file, reader->source);
	err = take_lines(text, error);
	if (err && !error->located)
		fail_at(error, reader->table->name, text->file.number);
	free(text);
	return err;
}
