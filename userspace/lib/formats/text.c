// SPDX-License-Identifier: GPL-2.0
/* Text: tells which format each line is of, and joins the lines of a route. */

#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

#include "formats.h"
#include "common/cut.h"
#include "common/paste.h"
#include "saved.h"
#include "common/titles.h"
#include "common/unread.h"

#define BLANKS " \t"

/**
 * struct text - the state of reading
 * @reader: where routes go
 * @columns: what they mean
 * @titles: the lines that are no routes
 * @peers: those of bgpdump's lines, once there has been one
 * @is_list: the header was an item of a list, and so are its rows
 * @ended: a saved table's last line has been seen
 * @unended: the number of the last line, if it has more than a comment and no line end
 * @last_word: of that line
 * @number: the line on which @route begins, or 0 if there is none
 * @length: of @route
 * @route: lines that the next may yet continue
 * @copy: of @route, to be split
 * @line: the words of that
 * @listed: likewise a route of BIRD's or FRR's
 * @file: the lines
 */
struct text {
	struct reader *reader;
	struct columns columns;
	struct titles titles;
	struct peers peers;
	bool is_list, ended;
	u32 unended;
	char last_word[2 * PREFIX_TEXT_SIZE];
	u32 number;
	size_t length;
	char route[TEXTFILE_LINE_MAX + 2];
	char copy[TEXTFILE_LINE_MAX + 2];
	struct line line;
	struct daemon_route listed;
	struct textfile file;
};

static bool begins_with_word(const char *text, const char *word)
{
	size_t size = strlen(word);

	return tolower((u8)*text) == *word && !strncasecmp(text, word, size) &&
	       (!text[size] || isblank((u8)text[size]));
}

static bool is_continued(const struct text *text)
{
	const char *end = text->route + text->length;

	while (end > text->route && isblank((u8)end[-1]))
		end--;
	return end - text->route > 1 && end[-1] == '\\' && isblank((u8)end[-2]);
}

/* A line that begins with "nexthop" continues a route, unless it is a command. */
static bool continues_route(const struct text *text, const char *line)
{
	if (text->number && (begins_with_word(line, "cache") ||
			     begins_with_word(line, "nh_info")))
		return true;
	if (!begins_with_word(line, "nexthop"))
		return false;
	line += strlen("nexthop");
	line += strspn(line, BLANKS);
	return begins_with_word(line, "via") || begins_with_word(line, "dev") ||
	       begins_with_word(line, "encap") ||
	       begins_with_word(line, "weight");
}

/* A title may begin with a keyword, as "Local routes" does, but has no address. */
static bool has_figure(const struct line *line)
{
	int i;

	for (i = 0; i < line->count; i++)
		if (strpbrk(line->word[i], "./:") ||
		    word_is_among(line->word[i], "default via dev flush set add"))
			return true;
	return false;
}

static int take_row(struct text *text, const char *row, struct error *error)
{
	enum line_kind kind = columns_take(text->reader, &text->columns, row,
					   text->number, error);

	switch (kind) {
	case LINE_BAD:
		return -1;
	case LINE_OTHER:
		return titles_take(&text->titles, row, text->number, error);
	case LINE_HEADER:
		text->is_list = row != text->route;
		return titles_end_at_header(&text->titles, row, text->number,
					    error);
	case LINE_ROUTE:
		return titles_end_at_route(&text->titles, error);
	default:
		return 0;
	}
}

static int take_route(struct text *text, struct error *error)
{
	struct line *line = &text->line;
	char *route = text->route;

	if (!text->columns.header.count || text->is_list)
		route = paste_skip_list_mark(route);
	memcpy(text->copy, route, text->route + text->length + 1 - route);
	if (textfile_split(text->copy, line, error))
		return -1;
	if (text->columns.header.count ||
	    !iproute_is_line(line->word, line->count) ||
	    (text->titles.are_expected && !has_figure(line)))
		return take_row(text, route, error);
	return iproute_take(text->reader, line->word, line->count, text->number, error) ?:
		       titles_end_at_route(&text->titles, error);
}

static int finish_route(struct text *text, struct error *error)
{
	u32 number = text->number;
	int err = number ? take_route(text, error) : 0;

	text->number = 0;
	text->length = 0;
	return err ? titles_blame(&text->titles, text->route, number, error) : 0;
}

static int finish_routes(struct text *text, struct error *error)
{
	return finish_route(text, error) ?:
					   daemon_route_end(&text->listed, error);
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
	if (!text->titles.are_expected || text->reader->has_route ||
	    text->number || !saved_begins(line->word + 1, line->count - 1))
		return 0;
	text->titles.are_expected = false;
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

/* What follows a prompt or a fence is read as if the file began there. */
static int begin_listing(struct text *text, bool at_prompt, struct error *error)
{
	if (finish_routes(text, error))
		return -1;
	if (!text->reader->options->columns)
		text->columns.header.count = 0;
	text->listed.daemon = NO_DAEMON;
	return titles_begin(&text->titles, at_prompt, error);
}

static int take_prompt(struct text *text, const char *command, struct error *error)
{
	struct line *line = &text->line;

	if (begin_listing(text, true, error) ||
	    textfile_split(strdupa(command), line, error))
		return -1;
	if (iproute_is_command(line->word, line->count))
		return append(text, command, error);
	return titles_take_command(&text->titles, command, line,
				   text->file.number, error);
}

static int take_bgpdump(struct text *text, char *line, struct error *error)
{
	if (!text->peers.reader && peers_init(&text->peers, text->reader, error))
		return -1;
	return bgpdump_take(&text->peers, line, text->file.number, error) ?: 1;
}

/* Returns 1 if the line is of a daemon's listing, or of bgpdump's; 0 if not; or -1. */
static int take_listed(struct text *text, char *line, struct error *error)
{
	u32 number = text->file.number;
	int taken;

	if (is_bgpdump_line(line))
		taken = take_bgpdump(text, line, error);
	else
		taken = bird_take(&text->listed, line, number, error) ?:
				frr_take(&text->listed, line, number, error);
	if (taken < 0)
		return titles_blame(&text->titles, text->listed.daemon ? "" : line,
				    number, error);
	if (!taken)
		return daemon_route_end(&text->listed, error);
	if (text->listed.line || text->peers.reader)
		return titles_end_at_route(&text->titles, error) ?: 1;
	return 1;
}

/* In a spreadsheet, '#' may be a heading or a part of a remark. */
static int keep_cells(struct text *text, struct error *error)
{
	char *line = text->file.text, *comment = text->file.comment;

	/* The pending line may be the header. */
	if (text->number && strpbrk(text->route, ",;|\t") &&
	    !strpbrk(text->route, "/.:\\") &&
	    !strcasestr(text->route, "default") && finish_route(text, error))
		return -1;
	if (comment)
		*comment = '#';
	if (text->columns.header.count)
		header_disarm_hashes(&text->columns.header, line);
	else if (comment == line && strchr(",;", line[1]) &&
		 text->titles.are_expected && !find_address(line))
		*comment = '_';
	if (comment && *comment != '#')
		comment = strstr(comment, " #");
	if (comment)
		*comment = '\0';
	return 0;
}

static int take_line(struct text *text, struct error *error)
{
	bool is_saved = text->reader->table->saved;
	char *line = is_saved ? text->file.text : paste_clean(text->file.text);
	const char *start = line + strspn(line, BLANKS), *command;
	int taken;

	/*
	 * Fast path for nearly all lines of a large table. Only BIRD's can look
	 * so and be no route.
	 */
	if (isdigit((u8)*start) && !text->listed.daemon && !strchr(start, '['))
		return (is_continued(text) ? 0 : finish_route(text, error)) ?:
			       append(text, line, error);
	if (!strncmp(text->file.text, TEXTFILE_DIRECTIVE,
		     strlen(TEXTFILE_DIRECTIVE)))
		return take_directive(text, error);
	if (!*start)
		return 0;
	if (is_continued(text) || continues_route(text, start))
		return append(text, line, error);
	if (finish_route(text, error))
		return -1;
	if (is_saved)
		return append(text, line, error);

	if (paste_is_fence(start))
		return begin_listing(text, false, error);
	taken = take_listed(text, line, error);
	if (taken)
		return min(taken, 0);
	command = paste_skip_prompt(start);
	return command ? take_prompt(text, command, error) :
			 append(text, line, error);
}

static int take_json(struct text *text, struct error *error)
{
	return finish_routes(text, error)			 ?:
		       titles_end_at_route(&text->titles, error) ?:
		       json_take(&text->listed, &text->file, error);
}

/* The last line may be cut mid-number, and the route above it may lack a path. */
static int cut_off(struct text *text, struct error *error)
{
	struct error ignored;

	if (reader_cut_off(text->reader, text->file.number, error))
		return -1;
	if (!strcasestr(text->route, "nexthop") && !is_continued(text))
		finish_route(text, &ignored);
	return 0;
}

static void note_unended(struct text *text)
{
	text->unended = text->file.number;
	snprintf(text->last_word, sizeof(text->last_word), "%s",
		 cut_last_word(text->file.text));
}

static int finish_unended(struct text *text, struct error *error)
{
	const char *name = text->reader->table->name;

	/* What is left of a daemon's line may pass for a row of columns. */
	if (text->listed.daemon && text->number) {
		fail(error, CUT_HINT CUT_REMEDY);
		return fail_at(error, name, text->unended);
	}
	if (finish_routes(text, error)) {
		bool located = error->located;

		fail(error, "%s; " CUT_HINT, error->text);
		error->located = located;
		return -1;
	}
	if (cut_check(text->reader, text->last_word, error))
		return fail_at(error, name, text->unended);
	return 0;
}

static int check_end(struct text *text, struct error *error)
{
	struct table *table = text->reader->table;

	if (table->saved && !text->ended)
		return cut_off(text, error);
	if (text->unended ? finish_unended(text, error) :
			    finish_routes(text, error))
		return -1;
	return titles_end(&text->titles, error);
}

/* Returns 1 with the next line, 0 at the end, or -1. JSON's may be of any length. */
static int next_line(struct text *text, struct error *error)
{
	const struct source *source = text->reader->source;

	while ((source->next == source->end || !isdigit(*source->next)) &&
	       json_is_next(&text->file))
		if (take_json(text, error))
			return -1;
	return textfile_line(&text->file, error);
}

static int take_lines(struct text *text, struct error *error)
{
	const struct reader *reader = text->reader;
	struct textfile *file = &text->file;
	int found;

	while ((found = next_line(text, error)) > 0) {
		bool may_be_cut = reader->options->partial ||
				  (reader->table->saved && !text->ended);

		if (file->unended && may_be_cut && *file->text &&
		    *file->text != '#')
			return cut_off(text, error);
		if ((file->comment || strchr(file->text, '#')) &&
		    keep_cells(text, error))
			return -1;
		if (file->unended && *file->text)
			note_unended(text);
		if (take_line(text, error))
			return -1;
	}
	if (!found)
		return check_end(text, error);
	return !error->located && reader->source->cut_off ? cut_off(text, error) :
							    -1;
}

static int check_peer(struct text *text, struct error *error)
{
	const struct reader *reader = text->reader;

	if (text->peers.reader)
		return peers_check_wanted(&text->peers, error);
	/* bzip2 gives nothing of a block that is cut off. */
	return reader->options->peer.family && !reader->source->problem ?
		       reader_refuse_peer(reader, error) :
		       0;
}

int read_text(struct reader *reader, struct error *error)
{
	struct text *text = calloc(1, sizeof(*text));
	int err;

	if (!text)
		return fail_memory(error);
	text->reader = reader;
	text->listed.reader = reader;
	text->titles = (struct titles){ reader, .are_expected = true };
	textfile_init(&text->file, reader->source);
	err = reader->options->columns ?
		      header_from_names(&text->columns.header,
					reader->options->columns, error) :
		      0;
	err = err ?: take_lines(text, error);
	if (err && !error->located)
		fail_at(error, reader->table->name, text->file.number);
	err = err ?: check_peer(text, error);
	peers_free(&text->peers);
	free(text);
	return err;
}
