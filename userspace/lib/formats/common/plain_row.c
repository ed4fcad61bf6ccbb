// SPDX-License-Identifier: GPL-2.0
/*
 * A row with no header:
 *
 *	[AS] PREFIX [LENGTH] { GATEWAY [DEVICE] | AS... }
 *
 * Only a list, which needs no next hops, may have AS numbers.
 */

#include <ctype.h>
#include <strings.h>

#include "plain_row.h"
#include "unread.h"

#define PLAIN_ROW \
	"a row is PREFIX GATEWAY [DEVICE], unless a header or --columns names its columns"

static bool is_address(const char *cell)
{
	struct address address;
	struct error ignored;

	return !prefix_parse(&address, cell, &ignored);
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

/* DShield's rows are "FIRST LAST LENGTH", and then remarks. */
static bool repeats_length(const struct row *row)
{
	char text[2 * PREFIX_TEXT_SIZE];
	struct address block, last;
	struct error ignored;

	if (row->count < 3 || !is_origin(row->cell[2]))
		return false;
	snprintf(text, sizeof(text), "%.46s/%.46s", row->cell[0], row->cell[2]);
	return !prefix_parse(&block, text, &ignored) &&
	       !address_parse(&last, row->cell[1], &ignored) &&
	       key_equal(key_first(key_last(block.prefix.key, block.prefix.len),
				   last.prefix.len),
			 last.prefix.key);
}

/* Returns whether the second cell is the length of the first, or -1. */
static int has_length(const struct row *row, enum numbers *numbers,
		      struct error *error)
{
	bool is_bare = !strchr(*row->cell, '/') &&
		       strcasecmp(*row->cell, "default");
	const char *cell = row->cell[1];
	char text[2 * PREFIX_TEXT_SIZE];

	if (!strcmp(cell, "0.0.0.0"))
		return !strcmp(*row->cell, cell) ||
		       (is_bare && row->count > 2 && is_address(row->cell[2]));
	if (cell[strspn(cell, "0123456789")])
		return !strchr(*row->cell, '/') && is_prefix_length(cell);
	*numbers = *numbers	   ?:
			   is_bare ? NUMBERS_ARE_LENGTHS :
				     NUMBERS_ARE_ORIGINS;
	if (*numbers == NUMBERS_ARE_ORIGINS)
		return false;
	snprintf(text, sizeof(text), "%.46s/%.46s", *row->cell, cell);
	if (is_bare && is_address(text))
		return true;
	if (is_bare && address_parse(&(struct address){}, *row->cell, error))
		return -1;
	return fail(error,
		    "in this file a number after an address is its length, but %.46s cannot be that of %.46s; if the column is something else, give --columns prefix,-",
		    cell, *row->cell);
}

static int place_origins(const struct read_options *options, char **value,
			 const struct row *row, int next, struct error *error)
{
	if (!resembles_address(*row->cell))
		return fail(error, "'%.80s' is not an IP address" COLUMNS_HINT,
			    *row->cell);
	if (next == 1 && cell_is(*row->cell, "0.0.0.0 127.0.0.1 ::1"))
		return fail(error,
			    "this is a hosts file, which lists names and not addresses");
	for (; next < row->count; next++) {
		char *cell = row->cell[next];

		if (is_origin(cell))
			value[FIELD_ORIGIN] = value[FIELD_ORIGIN] ?: cell;
		else if (strcmp(cell, "-") &&
			 !(is_block_list(options) && cell_is(cell, SAYS_BLOCK)))
			return fail(error,
				    "unexpected '%.80s'; if all that follows the prefix is a remark, give --columns %s,-",
				    cell,
				    value[FIELD_NETMASK] ? "prefix,length" :
							   "prefix");
	}
	return 0;
}

/* With @has_gap, an empty cell has been dropped from the row. */
static int place_path(char **value, const struct row *row, int next,
		      bool has_gap, struct error *error)
{
	char *cell = row->cell[next];

	if (may_be_gateway(cell) || find_address(*row->cell) != *row->cell)
		value[FIELD_GATEWAY] = row->cell[next++];
	else if (!has_gap || next + 1 < row->count || !isalpha((u8)*cell))
		return fail(error, "'%.80s' is not an IP address" VIA_HINT, cell);
	if (next < row->count)
		value[FIELD_DEVICE] = row->cell[next++];
	if (next < row->count)
		return fail(error, "unexpected '%.80s'; " PLAIN_ROW,
			    row->cell[next]);
	if (value[FIELD_DEVICE] &&
	    !value[FIELD_DEVICE][strspn(value[FIELD_DEVICE], "0123456789.")])
		return fail(error, "'%.80s' is taken for no device; " PLAIN_ROW,
			    value[FIELD_DEVICE]);
	return 0;
}

/* A block list has no gateways or devices, and a number is no device. */
static bool has_path(const struct read_options *options, const struct row *row,
		     int next, bool has_gap)
{
	const char *cell = row->cell[next], *last = row->cell[row->count - 1];

	if (!needs_no_nexthop(options) || refusal_named(cell))
		return true;
	return !is_block_list(options) &&
	       !(cell_is(cell, "-") && is_origin(last)) &&
	       (may_be_gateway(cell) || (has_gap && !is_origin(cell)));
}

/* "ip -N" gives a route's type as a number. */
static bool has_numeric_type(const struct read_options *options,
			     const struct row *row)
{
	return row->count > 1 && !row->cell[0][1] && isdigit((u8) * *row->cell) &&
	       (!needs_no_nexthop(options) ||
		route_has_keywords(row->cell + 1, row->count - 1));
}

int plain_row_take(struct reader *reader, enum numbers *numbers,
		   struct row *row, u32 line, struct error *error)
{
	const struct read_options *options = reader->options;
	char *value[FIELDS] = {};
	bool has_gap = false;
	int i, next;

	for (i = 1; i + 1 < row->count; i++)
		has_gap |= !*row->cell[i] && *row->cell[i - 1];
	row_drop_empty(row);
	if (needs_no_nexthop(options) && unread_check_exemptions(row, error))
		return -1;
	if (has_numeric_type(options, row))
		return fail(error,
			    "'%s' stands where a prefix or a type should" NUMERIC_HINT,
			    *row->cell);
	if (needs_no_nexthop(options) && row->count > 1 &&
	    is_origin(*row->cell) && strchr(row->cell[1], '/')) {
		value[FIELD_ORIGIN] = *row->cell;
		*row->cell = "";
	} else if (needs_no_nexthop(options) && repeats_length(row)) {
		row->cell[1] = "";
		row->count = 3;
	} else if (row->count > 2 && !strcmp(row->cell[1], "/")) {
		row->cell[1] = "";
	}
	row_drop_empty(row);
	if (is_range(row))
		return fail(error,
			    "'%.80s' looks like the start of a range; give --columns start,end,- if it is, and else write the host with its /32 or /128",
			    *row->cell);

	next = row->count > 1 ? 1 + has_length(row, numbers, error) : 1;
	if (!next)
		return -1;
	value[FIELD_PREFIX] = *row->cell;
	value[FIELD_NETMASK] = next > 1 ? row->cell[1] : NULL;
	if (next < row->count &&
	    (has_path(options, row, next, has_gap) ?
		     place_path(value, row, next, has_gap, error) :
		     place_origins(options, value, row, next, error)))
		return -1;
	return fields_take(reader, value, line, error);
}
