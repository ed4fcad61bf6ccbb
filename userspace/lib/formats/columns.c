// SPDX-License-Identifier: GPL-2.0
/* Splits a line into cells, and tells a header, a row and a title apart. */

#include <ctype.h>
#include <strings.h>

#include "formats.h"
#include "common/paste.h"
#include "common/unread.h"

/* The first comma, semicolon or bar outside quotes, or else a tab, or else a space. */
static char find_separator(const char *text)
{
	bool quoted = false, tab = false;

	for (; *text; text++) {
		quoted ^= *text == '"';
		if (!quoted && (*text == ',' || *text == ';' || *text == '|'))
			return *text;
		tab |= !quoted && *text == '\t';
	}
	return tab ? '\t' : ' ';
}

/* A row that may be meant as a route is no title, however broken it is. */
static bool resembles_route(const struct row *row)
{
	int addresses = 0, i;
	bool is_vague;

	for (i = 0; i < row->count; i++) {
		if (!resembles_address(row->cell[i]) ||
		    (i && !isdigit((u8) * *row->cell) &&
		     !strcasecmp(row->cell[i], "default")))
			continue;
		if (i < 2 || addresses++ ||
		    word_is_among(row->cell[i - 1], "via gw"))
			return true;
	}
	return row->count > 1 && word_is_among(row->cell[1], "via dev") &&
	       !field_named(*row->cell, "", &is_vague);
}

/* A spreadsheet may hold a line of ip(8). Under a header, it has to begin with the prefix. */
static bool holds_line(const struct row *row, const struct header *header)
{
	int i;

	if (header->count)
		return row->count > 2 && resembles_address(row->cell[0]) &&
		       word_is_among(row->cell[1], "via dev");
	for (i = 0; i < row->count; i++)
		if (resembles_address(row->cell[i]))
			return iproute_is_line(row->cell, row->count);
	return false;
}

/* In some lists, '!' before an address excepts it. */
static bool is_comment(const char *text)
{
	const char *rest;

	text += strspn(text, " \t\",");
	rest = text + strspn(text, "! ");
	return !strncmp(text, "//", 2) ||
	       (*text == '!' && (find_address(rest) != rest ||
				 (rest > text + 1 && strpbrk(rest, " \t,;")))) ||
	       (*text == '#' && row_is_comment(text));
}

/* Block lists have "PREFIX ; remark" and "PREFIX // remark". */
static void cut_remark(char *text)
{
	char *end = text + strspn(text, " \t"), *mark, *next;

	end += strcspn(end, " \t;,");
	mark = end + strspn(end, " \t");
	if (mark == end || (*mark != ';' && strncmp(mark, "//", 2)) ||
	    find_address(text) != text + strspn(text, " \t"))
		return;
	next = mark + 1 + strspn(mark + 1, " \t");
	next = strndupa(next, strcspn(next, " \t;"));
	if (*mark != ';' || (*next && !resembles_address(next) &&
			     !refusal_named(next) && !is_prefix_length(next) &&
			     !cell_is(next, NO_GATEWAY " " SAYS_EXEMPT)))
		*end = '\0';
}

/* "10.0.0.0 / 8" is one word. */
static void close_up_lengths(char *text)
{
	char *slash, *end, *start, *length;

	for (slash = text; (slash = strchr(slash, '/')); slash++) {
		for (end = slash; end > text && end[-1] == ' ';)
			end--;
		length = slash + 1 + strspn(slash + 1, " ");
		if (length == end + 1 || !isdigit((u8)*length))
			continue;
		for (start = end; start > text && (isxdigit((u8)start[-1]) ||
						   strchr(".:", start[-1]));)
			start--;
		if (find_address(start) != start)
			continue;
		*end = '/';
		slash = end;
		memmove(end + 1, length, strlen(length) + 1);
	}
}

/* Of the words in each cell. An empty cell stays. */
static void split_cells(struct row *words, const struct row *row)
{
	int i;

	for (words->count = 0, i = 0; i < row->count; i++) {
		char *rest = row->cell[i],
		     *word = *rest ? strtok_r(rest, " \t", &rest) : rest;

		for (; word && words->count < CELLS_MAX;
		     word = strtok_r(rest, " \t", &rest))
			words->cell[words->count++] = word;
	}
}

static enum line_kind route_unless(int err)
{
	return err ? LINE_BAD : LINE_ROUTE;
}

/* netstat(8) shortens a network to its first octets, and "default" may be in any column. */
static bool has_destination(const struct header *header, const struct row *row)
{
	int prefix = header_find(header, FIELD_PREFIX), i;

	for (i = 0; i < row->count; i++)
		if (!strcasecmp(row->cell[i], "default") ||
		    find_address(row->cell[i]) ||
		    (i == prefix && row->count > 2 && *row->cell[i] &&
		     !row->cell[i][strspn(row->cell[i], "0123456789./")]))
			return true;
	return false;
}

/* With a header, or for one. @words has the cells of @text too, split at blanks. */
static enum line_kind take_cells(struct reader *reader, struct header *header,
				 char *text, const struct row *words,
				 char separator, u32 line, struct error *error)
{
	bool has_address = find_address(text);
	struct row row;

	if (row_split(&row, text, separator, error))
		return LINE_BAD;
	if (header->count &&
	    (resembles_route(words) || has_destination(header, &row))) {
		header->separator = header->separator	  ?:
					    row.count > 1 ? separator :
							    0;
		return route_unless(header_take_row(reader, header, &row, text,
						    line, error));
	}
	if (!has_address && !reader->options->columns &&
	    header_parse(header, &row, text, separator,
			 !needs_no_nexthop(reader->options)))
		return LINE_HEADER;
	fail(error, "'%.80s' is not an IP address", *words->cell);
	return LINE_OTHER;
}

/**
 * columns_take() - take a line that is not spelled as for ip(8)
 * @reader: where its route goes
 * @columns: what the lines above have settled
 * @text: the line
 * @line: its number
 * @error: the cause of a failure
 *
 * Return: what the line was.
 */
enum line_kind columns_take(struct reader *reader, struct columns *columns,
			    const char *text, u32 line, struct error *error)
{
	struct header *header = &columns->header;
	bool struck = *text == ';' &&
		      (!header->count || reader->options->columns);
	char *clean = strdupa(text), separator;
	struct row cells, row, words;

	if (is_comment(text))
		return LINE_COMMENT;
	if (paste_is_rule(text))
		return LINE_RULE;
	if (header_find(header, FIELD_NETMASK) < 0)
		close_up_lengths(clean);
	if (!header->count)
		cut_remark(clean);
	separator = find_separator(clean);
	if (header->count && header->separator && strchr(text, header->separator) &&
	    (header->separator != ' ' || header->count > 3))
		separator = header->separator;
	if (row_split(&cells, strdupa(clean), separator, error))
		return error->no_memory || find_address(text) ? LINE_BAD :
		       struck				      ? LINE_COMMENT :
								LINE_OTHER;
	split_cells(&row, &cells);
	words = row;
	row_drop_empty(&words);
	if (!words.count)
		return LINE_RULE;

	if (struck && !resembles_route(&words))
		return LINE_COMMENT;
	if (struck)
		return fail(error,
			    "is this route commented out? Begin the line with '#', or with the prefix");
	if (holds_line(&words, header))
		return route_unless(iproute_take(reader, words.cell,
						 words.count, line, error));
	if (!header->count && resembles_route(&words))
		return route_unless(plain_row_take(reader, &columns->numbers,
						   &row, line, error));
	return take_cells(reader, header, clean, &words, separator, line, error);
}
