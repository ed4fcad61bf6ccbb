// SPDX-License-Identifier: GPL-2.0
/* Rows of PREFIX [NETMASK] GATEWAY [DEVICE], lists of prefixes, and headers. */

#include <ctype.h>
#include <strings.h>

#include "formats.h"
#include "common/paste.h"
#include "common/unread.h"

#define PLAIN_ROW \
	"a row is PREFIX GATEWAY [DEVICE], unless a header names its columns"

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

static bool is_address(const char *cell)
{
	struct address address;
	struct error ignored;

	return !prefix_parse(&address, cell, &ignored);
}

/* Could it be meant as a route? Then it is no title, however broken. */
static bool resembles_route(const struct row *row)
{
	int addresses = 0, i;
	bool is_vague;

	for (i = 0; i < row->count; i++) {
		if (!resembles_address(row->cell[i]) ||
		    (i && !strcasecmp(row->cell[i], "default")))
			continue;
		if (i < 2 || addresses++ ||
		    word_is_among(row->cell[i - 1], "via gw"))
			return true;
	}
	return row->count > 1 && word_is_among(row->cell[1], "via dev") &&
	       !field_named(*row->cell, "", &is_vague);
}

/*
 * Tells "FIRST LAST" from "HOST GATEWAY": a gateway is hardly ever just above
 * its host, or the last address of a block that the host begins.
 */
static bool is_range(const struct row *row)
{
	bool has_dash = row->count > 2 && word_is_among(row->cell[1], "- to");
	struct address first, last;
	struct error ignored;
	u8 from[16], to[16];
	size_t size;

	if (row->count < 2 || strchr(row->cell[0], '/') ||
	    address_parse(&first, row->cell[0], &ignored))
		return false;
	if (address_parse(&last, row->cell[1 + has_dash], &ignored))
		return has_dash && isdigit((u8)*row->cell[2]);
	if (first.family != last.family || address_compare(&first, &last) > 0)
		return false;
	size = address_to_bytes(&first, from);
	address_to_bytes(&last, to);
	if (has_dash || (!from[size - 1] && to[size - 1] % 64 == 63 &&
			 !is_prefix_length(row->cell[1])))
		return true;
	return !memcmp(from, to, size - 1) && !is_prefix_length(row->cell[1]) &&
	       (row->count == 2 || !islower((u8)*row->cell[2]));
}

/* 64500, AS64500, or several: 64500_64501, {64500 64501}. */
static bool is_origin(const char *cell)
{
	cell += strspn(cell, "{");
	cell += strncasecmp(cell, "AS", 2) ? 0 : 2;
	return isdigit((u8)*cell) && !cell[strspn(cell, "0123456789_,}")];
}

static bool may_be_gateway(const char *cell)
{
	return resembles_address(cell) || find_address(cell) ||
	       route_is_type(cell) || refusal_named(cell) ||
	       word_is_among(cell, NO_GATEWAY " via dev");
}

/* Skips the remarks that a list has after a prefix, from the cell @next on. */
static int pass_annotation(struct reader *reader, char **value,
			   const struct row *row, int next, u32 line,
			   struct error *error)
{
	bool is_host = next == 1 && !strchr(*row->cell, '/');
	int i;

	if (is_host && cell_is(*row->cell, "0.0.0.0 127.0.0.1 ::1"))
		return fail(error,
			    "this is a hosts file, which lists names and not addresses");
	if (is_host && row->count > 3 && islower((u8)*row->cell[1]) &&
	    islower((u8)*row->cell[2]))
		return fail(error,
			    "this is a sentence about '%.80s'; put '#' before a remark",
			    *row->cell);
	for (i = next; i < row->count; i++)
		if (unread_value("column", "", row->cell[i],
				 is_host && i == 1 ? *row->cell : NULL, error))
			return fail(error, "unexpected '%.80s'; " PLAIN_ROW,
				    row->cell[i]);
	/* After a host, a small number may be a mistaken length. */
	if (!is_origin(row->cell[next]) ||
	    (is_host && is_prefix_length(row->cell[1])))
		table_note(reader->table, NOTE_ANNOTATION, line);
	else
		value[FIELD_ORIGIN] = row->cell[next];
	return 0;
}

static bool has_netmask(const struct row *row)
{
	char text[2 * PREFIX_TEXT_SIZE];

	if (row->count < 2 || strchr(row->cell[0], '/') ||
	    !is_prefix_length(row->cell[1]))
		return false;
	if (!strcmp(row->cell[1], "0.0.0.0"))
		return !strcmp(row->cell[0], "0.0.0.0") ||
		       (row->count > 2 && is_address(row->cell[2]));
	/* Lists of hosts may count the sightings of each. */
	snprintf(text, sizeof(text), "%.46s/%.46s", row->cell[0], row->cell[1]);
	return row->count > 2 || !is_origin(row->cell[1]) || is_address(text);
}

/* Some lists have the origin first, and some "FIRST LAST LENGTH". */
static void drop_repeats(char **value, struct row *row)
{
	char text[2 * PREFIX_TEXT_SIZE];
	struct address block, last;
	struct error ignored;

	if (row->count > 1 && is_origin(*row->cell) && strchr(row->cell[1], '/')) {
		value[FIELD_ORIGIN] = *row->cell;
		*row->cell = "";
	} else if (row->count > 2 && is_origin(row->cell[2])) {
		snprintf(text, sizeof(text), "%.46s/%.46s", row->cell[0],
			 row->cell[2]);
		if (!prefix_parse(&block, text, &ignored) &&
		    !address_parse(&last, row->cell[1], &ignored) &&
		    key_equal(key_first(key_last(block.prefix.key, block.prefix.len),
					last.prefix.len),
			      last.prefix.key))
			row->cell[1] = "";
	}
	row_drop_empty(row);
}

static int place_by_order(struct reader *reader, char **value, struct row *row,
			  u32 line, struct error *error)
{
	const struct read_options *options = reader->options;
	bool has_gap = false, lacks_gateway;
	int i, next = 0;

	for (i = 1; i + 1 < row->count; i++)
		has_gap |= !*row->cell[i] && *row->cell[i - 1];
	row_drop_empty(row);
	if (needs_no_nexthop(options))
		drop_repeats(value, row);
	if (is_range(row))
		return fields_refuse_range(*row->cell, error);
	value[FIELD_PREFIX] = row->cell[next++];
	if (has_netmask(row))
		value[FIELD_NETMASK] = row->cell[next++];
	if (next == row->count)
		return 0;

	/* A block list has no gateways or devices, and a number is no device. */
	if (needs_no_nexthop(options) && next + 1 < row->count &&
	    cell_is(row->cell[next], "-") &&
	    ((options->vias && options->via->type) ||
	     is_origin(row->cell[next + 1])))
		return pass_annotation(reader, value, row, next + 1, line, error);
	if (options->vias && options->via->type && find_address(*row->cell) &&
	    !refusal_named(row->cell[next]))
		return pass_annotation(reader, value, row, next, line, error);

	lacks_gateway = !may_be_gateway(row->cell[next]);
	if (lacks_gateway && has_gap && next + 1 == row->count &&
	    isalpha((u8)*row->cell[next])) {
		value[FIELD_DEVICE] = row->cell[next];
		return 0;
	}
	if (lacks_gateway && find_address(*row->cell) == *row->cell) {
		if (needs_no_nexthop(options))
			return pass_annotation(reader, value, row, next, line,
					       error);
		return fail(error, "'%.80s' is not an IP address" VIA_HINT,
			    row->cell[next]);
	}
	value[FIELD_GATEWAY] = row->cell[next++];
	if (next < row->count)
		value[FIELD_DEVICE] = row->cell[next++];
	if (next < row->count)
		return fail(error, "unexpected '%.80s'; " PLAIN_ROW,
			    row->cell[next]);
	if (value[FIELD_DEVICE] && is_address(value[FIELD_GATEWAY]) &&
	    !value[FIELD_DEVICE][strspn(value[FIELD_DEVICE], "0123456789.")])
		return fail(error, "'%.80s' is taken for no device; " PLAIN_ROW,
			    value[FIELD_DEVICE]);
	return 0;
}

static int take_by_order(struct reader *reader, struct row *row, u32 line,
			 struct error *error)
{
	char *value[FIELDS] = {};

	return place_by_order(reader, value, row, line, error) ?:
		       fields_take(reader, value, line, error);
}

/* A spreadsheet may hold a whole line of ip(8) in a cell, or a word in each. */
static int take_as_line(struct reader *reader, struct row *row, u32 line,
			struct error *error)
{
	struct line words;

	if (row->count > 1)
		return iproute_take(reader, row->cell, row->count, line, error);
	return textfile_split(*row->cell, &words, error) ?:
		       iproute_take(reader, words.word, words.count, line, error);
}

/* Is the row a line of ip(8)? Under a header, only if it has a prefix. */
static bool holds_line(const struct row *row, const struct header *header)
{
	int i;

	if (row->count == 1)
		return strchr(*row->cell, ' ') &&
		       (strchr(*row->cell, '/') || strstr(*row->cell, " via "));
	if (header->count)
		return resembles_address(row->cell[0]) &&
		       word_is_among(row->cell[1], "via dev") && row->count > 2;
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
	if (*mark != ';' ||
	    (*next && !may_be_gateway(next) && !is_prefix_length(next)))
		*end = '\0';
}

static enum line_kind route_unless(int err)
{
	return err ? LINE_BAD : LINE_ROUTE;
}

/* @words has the row's cells too, split at spaces. */
static enum line_kind take_cells(struct reader *reader, struct header *header,
				 char *text, const struct row *words,
				 char separator, u32 line, struct error *error)
{
	bool has_address = find_address(text);
	bool may_be_route = resembles_route(words) ||
			    (header->count && has_address);
	struct row row;
	int i;

	if (row_split(&row, text, separator, separator == ' ', error))
		return may_be_route ? LINE_BAD : LINE_OTHER;
	if (may_be_route)
		return route_unless(header_take_row(reader, header, &row, text,
						    line, error));
	if (!has_address && header_parse(header, &row, text, separator,
					 !needs_no_nexthop(reader->options)))
		return LINE_HEADER;
	/* The destination may be in any column. */
	for (i = 0; header->count && i < row.count; i++)
		if (!strcasecmp(row.cell[i], "default"))
			return route_unless(header_take_row(reader, header, &row,
							    text, line, error));
	fail(error, "'%.80s' is not an IP address", *words->cell);
	return LINE_OTHER;
}

/**
 * columns_take() - take a line that is not spelled as for ip(8)
 * @reader: where its route goes
 * @header: the last one seen
 * @text: the line
 * @line: its number
 * @error: the cause of a failure
 *
 * Return: what the line was.
 */
enum line_kind columns_take(struct reader *reader, struct header *header,
			    const char *text, u32 line, struct error *error)
{
	bool struck = *text == ';' && !header->count;
	char *copy = strdupa(text), separator;
	struct row row, words;

	if (is_comment(text))
		return LINE_COMMENT;
	if (paste_is_rule(text))
		return LINE_RULE;
	if (!header->count)
		cut_remark(copy);
	separator = find_separator(copy);
	if (header->count && strchr(text, header->separator) &&
	    (header->separator != ' ' || header->count > 3))
		separator = header->separator;
	if (row_split(&row, copy, separator, true, error)) {
		if (resembles_route(&row) && header->count)
			return take_cells(reader, header, strdupa(text), &row,
					  separator, line, error);
		return resembles_route(&row) ? LINE_BAD :
		       struck		     ? LINE_COMMENT :
					       LINE_OTHER;
	}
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
		return route_unless(take_as_line(reader, &words, line, error));
	if (!header->count && resembles_route(&words))
		return route_unless(take_by_order(reader, &row, line, error));
	return take_cells(reader, header, strdupa(text), &words, separator,
			  line, error);
}
