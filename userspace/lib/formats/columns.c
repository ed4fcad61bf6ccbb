// SPDX-License-Identifier: GPL-2.0
/*
 * Rows of PREFIX [NETMASK] GATEWAY [DEVICE], or of what a header says. Each
 * becomes the words of a route, so that one parser judges them all.
 */

#include <ctype.h>
#include <strings.h>

#include "reader.h"

#define EMPTY_CELLS "- * 0.0.0.0 :: [::] on-link"
#define PLAIN_ROW \
	"a row is PREFIX GATEWAY [DEVICE], unless a header names its columns"

enum kind {
	UNKNOWN,
	PREFIX,
	NETMASK,
	TYPE,
	GATEWAY,
	DEVICE,
	METRIC,
	MTU,
	TABLE,
	TOS,
	REMARK,
	KINDS
};

#define PREFIX_NAMES \
	"prefix destination dest dst network net subnet cidr route address target ip"
#define LONG_PREFIX_NAMES \
	"ipprefix ipaddress networkdestination destinationprefix destinationnetwork"
#define REMARK_NAMES "comment comments description note notes remark name"

/* Names are compared by their letters alone. */
static const struct {
	const char *names;
	char *keyword;
} kinds[KINDS] = {
	[PREFIX] = { PREFIX_NAMES " " LONG_PREFIX_NAMES },
	[NETMASK] = { "netmask mask genmask subnetmask length len prefixlen prefixlength" },
	[TYPE] = { "type" },
	[GATEWAY] = { "gateway gw via nexthop nh router", "via" },
	[DEVICE] = { "device dev interface iface if ifname oif port", "dev" },
	[METRIC] = { "metric met priority cost distance", "metric" },
	[MTU] = { "mtu", "mtu" },
	[TABLE] = { "table vrf", "table" },
	[TOS] = { "tos", "tos" },
	[REMARK] = { REMARK_NAMES
		     " flags flag protocol proto origin as asn aspath id" },
};

/* The first comma or semicolon outside quotes, or else a tab, or else a space. */
static char find_separator(const char *text)
{
	bool quoted = false, tab = false;

	for (; *text; text++) {
		quoted ^= *text == '"';
		if (!quoted && (*text == ',' || *text == ';'))
			return *text;
		tab |= !quoted && *text == '\t';
	}
	return tab ? '\t' : ' ';
}

static enum kind kind_of(const char *first, const char *second)
{
	char letters[32], *to = letters;
	enum kind kind;

	for (; *first || *second; *first ? first++ : second++) {
		u8 c = *first ?: *second;

		if (isdigit(c) && to == letters)
			return UNKNOWN;
		if (isalpha(c) && to < letters + sizeof(letters) - 1)
			*to++ = c;
	}
	*to = '\0';
	for (kind = PREFIX; kind < KINDS; kind++)
		if (word_is_among(letters, kinds[kind].names))
			return kind;
	return UNKNOWN;
}

/* Returns false, and leaves @header alone, unless @row is one. */
static bool take_header(struct columns *header, struct row *row, char separator)
{
	struct columns new = { .separator = separator };
	bool has[KINDS] = {};
	int i;

	if (separator == '\t')
		row_drop_empty(row);
	for (i = 0; i < row->count; i++) {
		enum kind kind = UNKNOWN;

		if (separator == ' ' && i + 1 < row->count)
			kind = kind_of(row->cell[i], row->cell[i + 1]);
		if (kind)
			i++;
		else
			kind = kind_of(row->cell[i], "");
		/* "network, prefix" */
		if (kind == PREFIX && has[PREFIX] &&
		    !strcasecmp(row->cell[i], "prefix"))
			kind = NETMASK;
		new.kind[new.count++] = has[kind] && kind ? REMARK : kind;
		has[kind] = true;
	}
	if (!has[PREFIX] || !(has[GATEWAY] || has[DEVICE]))
		return false;
	/* By whatever name, a column in the device's place must not be lost. */
	for (i = 1; !has[DEVICE] && i < new.count; i++)
		if (new.kind[i - 1] == GATEWAY && !new.kind[i] &&
		    (separator != ' ' || i + 1 == new.count))
			new.kind[i] = DEVICE;
	*header = new;
	return true;
}

static bool is_address(const char *cell)
{
	struct address address;
	struct error ignored;

	return !prefix_parse(&address, cell, &ignored);
}

/* A broken address too, but no date or time. */
static bool resembles_address(const char *cell)
{
	int dots = 0, colons = 0, slashes = 0;
	const char *c;

	for (c = cell; *c; c++) {
		dots += *c == '.';
		colons += *c == ':';
		slashes += *c == '/';
	}
	if (!strcasecmp(cell, "default") || strstr(cell, "::") || colons > 2)
		return true;
	return isdigit((u8)*cell) && (slashes == 1 || dots > 2);
}

/* Could it be meant as a route? Then it is no title, however broken. */
static bool resembles_route(const struct row *row)
{
	int addresses = 0, i;

	for (i = 0; i < row->count; i++) {
		if (!resembles_address(row->cell[i]) ||
		    (i && !strcasecmp(row->cell[i], "default")))
			continue;
		if (i < 2 || addresses++ ||
		    word_is_among(row->cell[i - 1], "via gw"))
			return true;
	}
	return row->count > 1 && word_is_among(row->cell[1], "via dev") &&
	       !kind_of(*row->cell, "");
}

static bool is_length(const char *cell)
{
	struct address mask;
	struct error ignored;

	cell += *cell == '/';
	if (strspn(cell, "0123456789") == strlen(cell))
		return true;
	return !address_parse(&mask, cell, &ignored) &&
	       netmask_length(&mask) >= 0 &&
	       (mask.family == AF_INET || netmask_length(&mask));
}

static int place_by_order(char **value, struct row *row, struct error *error)
{
	bool has_gap = false;
	int i, next = 0;

	for (i = 1; i + 1 < row->count; i++)
		has_gap |= !*row->cell[i] && *row->cell[i - 1];
	row_drop_empty(row);
	value[PREFIX] = row->cell[next++];
	if (row->count > 2 && !strchr(value[PREFIX], '/') &&
	    is_length(row->cell[next]) &&
	    (strcmp(row->cell[next], "0.0.0.0") ||
	     !strcmp(value[PREFIX], "0.0.0.0") || is_address(row->cell[next + 1])))
		value[NETMASK] = row->cell[next++];
	if (next < row->count &&
	    !(has_gap && next + 1 == row->count && isalpha((u8)*row->cell[next]) &&
	      !strchr(row->cell[next], ':') && !route_is_type(row->cell[next])))
		value[GATEWAY] = row->cell[next++];
	if (next < row->count)
		value[DEVICE] = row->cell[next++];

	if (next < row->count)
		return fail(error, "unexpected '%.80s'; " PLAIN_ROW,
			    row->cell[next]);
	if (row->count == 2 && value[GATEWAY] &&
	    !strncmp(value[GATEWAY], "255.", 4))
		return fail(error, "the row has a netmask, but no gateway");
	if (value[DEVICE] && value[GATEWAY] && is_address(value[GATEWAY]) &&
	    !value[DEVICE][strspn(value[DEVICE], "0123456789.")])
		return fail(error, "'%.80s' is taken for no device; " PLAIN_ROW,
			    value[DEVICE]);
	return 0;
}

static int place_by_header(char **value, struct row *row,
			   const struct columns *header, struct error *error)
{
	int i;

	/* Tabs may line the columns up. */
	if (header->separator == '\t' && row->count > header->count)
		row_drop_empty(row);
	for (i = 0; i < min(row->count, header->count); i++)
		value[header->kind[i]] = *row->cell[i] ? row->cell[i] : NULL;
	if (i < row->count && header->kind[i - 1] == GATEWAY && !value[DEVICE])
		value[DEVICE] = row->cell[i++];
	if (i < row->count && header->kind[header->count - 1] != REMARK &&
	    header->kind[header->count - 1] != UNKNOWN)
		return fail(error, "the header names no column for '%.80s'",
			    row->cell[i]);
	return value[PREFIX] ? 0 : fail(error, "the row has no prefix");
}

static int take_values(struct reader *reader, char **value, u32 line,
		       struct error *error)
{
	char *word[2 * KINDS], prefix[4 * PREFIX_TEXT_SIZE];
	char *zone = value[GATEWAY] ? strchr(value[GATEWAY], '%') : NULL;
	const char *mask = value[NETMASK];
	enum kind kind;
	int count = 0;

	if (zone && (!value[DEVICE] || !strcmp(value[DEVICE], zone + 1))) {
		*zone = '\0';
		value[DEVICE] = zone + 1;
	}
	if (value[GATEWAY] && route_is_type(value[GATEWAY])) {
		value[TYPE] = value[GATEWAY];
		value[GATEWAY] = NULL;
	}
	if (value[TYPE] && route_is_type(value[TYPE]))
		word[count++] = value[TYPE];

	if (mask && !strcasecmp(value[PREFIX], "default"))
		value[PREFIX] = strchr(mask, '.') ? "0.0.0.0" : value[PREFIX];
	snprintf(prefix, sizeof(prefix), "%.80s%s%.80s", value[PREFIX],
		 mask && *mask != '/' ? "/" : "", mask ?: "");
	word[count++] = strcasecmp(prefix, "default/0") ? prefix : "default";
	for (kind = GATEWAY; kind < REMARK; kind++) {
		if (value[kind] && !word_is_among(value[kind], EMPTY_CELLS)) {
			word[count++] = kinds[kind].keyword;
			word[count++] = value[kind];
		}
	}
	return iproute_take(reader, word, count, line, error);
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

static bool is_remark(const char *cell)
{
	return *cell == '#' || *cell == '!' || !strncmp(cell, "//", 2) ||
	       !cell[strspn(cell, "-=+|_` ")];
}

/* Under a header a row may begin with any word, so only a prefix counts there. */
static bool holds_line(const struct row *row, const struct columns *header)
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

/**
 * columns_take() - take a line that is not spelled as for ip(8)
 * @reader: where its route goes
 * @header: the last one seen, or all zero
 * @text: the line, which is overwritten
 * @line: its number
 * @title: whether it may be a title; afterwards, whether it was
 * @error: the cause of a failure
 *
 * Return: 0 or -1.
 */
int columns_take(struct reader *reader, struct columns *header, char *text,
		 u32 line, bool *title, struct error *error)
{
	char separator = find_separator(text), *value[KINDS] = {};
	bool may_be_title = *title, struck = *text == ';' && !header->count;
	struct row row, filled;
	char *copy = strdupa(text);

	*title = false;
	if (header->count && strchr(text, header->separator) &&
	    (header->separator != ' ' || header->count > 3))
		separator = header->separator;
	if (is_remark(text + strspn(text, " \t")))
		return 0;
	if (row_split(&row, text, separator, true, error)) {
		*title = may_be_title && !resembles_route(&row) &&
			 isalpha((u8)*copy);
		return *title ? 0 : -1;
	}
	filled = row;
	row_drop_empty(&filled);
	if (!filled.count || is_remark(*filled.cell))
		return 0;

	if (!resembles_route(&filled) && !header->count && struck)
		return 0;
	if (struck && resembles_route(&filled))
		return fail(error,
			    "is this route commented out? Begin the line with '#', or with the prefix");
	if (holds_line(&filled, header))
		return take_as_line(reader, &filled, line, error);
	if (!header->count && resembles_route(&filled))
		return place_by_order(value, &row, error) ?:
			       take_values(reader, value, line, error);

	if (row_split(&row, copy, separator, separator == ' ', error))
		return -1;
	if (!resembles_route(&filled) && take_header(header, &row, separator))
		return 0;
	*title = may_be_title && !header->count;
	if (*title)
		return 0;
	if (header->count ? place_by_header(value, &row, header, error) :
			    place_by_order(value, &row, error))
		return -1;
	return take_values(reader, value, line, error);
}
