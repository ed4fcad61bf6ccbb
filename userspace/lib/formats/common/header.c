// SPDX-License-Identifier: GPL-2.0

#include <ctype.h>
#include <strings.h>

#include "header.h"
#include "unread.h"

int header_find(const struct header *header, enum field field)
{
	int i;

	for (i = 0; i < header->count; i++)
		if (header->column[i].field == field)
			return i;
	return -1;
}

static bool has(const struct header *header, enum field field)
{
	return header_find(header, field) >= 0;
}

/* With spaces as separators, a name may have two words. Returns how many it takes. */
static int name_column(struct column *column, char *const *cell, bool may_pair,
		       bool *is_vague)
{
	bool is_pair = may_pair && field_named(cell[0], cell[1], is_vague);

	column->field = field_named(cell[0], is_pair ? cell[1] : "", is_vague);
	snprintf(column->name, sizeof(column->name), "%.20s%s%.19s", cell[0],
		 is_pair ? " " : "", is_pair ? cell[1] : "");
	if (!is_pair)
		snprintf(column->name, sizeof(column->name), "%s", cell[0]);
	return 1 + is_pair;
}

static bool is_read(enum field field)
{
	return field && field < FIELD_REMARK;
}

/*
 * A vague name yields to a clear one: beside "Next hop", "Router" is no gateway. But
 * "Network", "Subnet" and "CIDR" may each be the address, its length or a name.
 */
static void settle_names(struct header *header, const bool *is_vague)
{
	int clear[FIELDS] = {}, all[FIELDS] = {}, before[FIELDS] = {}, i;

	for (i = 0; i < header->count; i++) {
		clear[header->column[i].field] += !is_vague[i];
		all[header->column[i].field]++;
	}
	for (i = 0; i < header->count; i++) {
		struct column *column = &header->column[i];
		enum field field = column->field;

		if (is_vague[i] && field != FIELD_PREFIX &&
		    (clear[field] || (field == FIELD_DEVICE && before[field])))
			column->field = field == FIELD_GATEWAY ? FIELD_PEER :
								 FIELD_UNKNOWN;
		/* With no gateway, a peer's address might be meant as one. */
		else if (field == FIELD_PEER && !all[FIELD_GATEWAY])
			column->field = FIELD_UNKNOWN;
		else if ((field == FIELD_METRIC || field == FIELD_NETMASK) &&
			 before[field])
			column->field = FIELD_REMARK;
		before[field]++;
		column->is_open = !column->field || field == FIELD_FIRST ||
				  field == FIELD_LAST ||
				  (field == FIELD_PREFIX &&
				   all[field] + all[FIELD_FIRST] > 1) ||
				  (column->field == FIELD_GATEWAY &&
				   clear[field] > 1);
	}
}

/* One known name is not enough, as a title may contain one too. */
static bool is_header(struct header *header, bool needs_nexthop)
{
	int next = header_find(header, FIELD_PREFIX) + 1;

	if (has(header, FIELD_FIRST) && has(header, FIELD_LAST))
		return true;
	if (!next && has(header, FIELD_GATEWAY) && has(header, FIELD_UNKNOWN) &&
	    (header->separator != ' ' || has(header, FIELD_NETMASK))) {
		struct column *column =
			&header->column[header_find(header, FIELD_UNKNOWN)];

		column->field = FIELD_PREFIX;
		column->is_open = false;
		return true;
	}
	if (!next || has(header, FIELD_GATEWAY) || has(header, FIELD_DEVICE))
		return next;
	if (header->count < 2 ||
	    (header->separator == ' ' && has(header, FIELD_UNKNOWN)))
		return false;
	/* A gateway under an unknown name is found by the order of the columns. */
	return !needs_nexthop || has(header, FIELD_TYPE) ||
	       (next > 1 && header->separator != ' ');
}

/* Returns false, and leaves @header alone, unless @row, split from @text, is a header. */
bool header_parse(struct header *header, struct row *row, const char *text,
		  char separator, bool needs_nexthop)
{
	struct header found = { .separator = separator };
	bool is_vague[CELLS_MAX];
	int i;

	if (separator == '\t')
		row_drop_empty(row);
	for (i = 0; i < row->count; found.count++) {
		struct column *column = &found.column[found.count];

		column->offset = row->cell[i] - text;
		/* Two spaces or more are between columns. */
		i += name_column(column, row->cell + i,
				 separator == ' ' && i + 1 < row->count &&
					 row->cell[i + 1] ==
						 strchr(row->cell[i], '\0') + 1,
				 &is_vague[found.count]);
	}
	settle_names(&found, is_vague);
	if (!is_header(&found, needs_nexthop))
		return false;
	*header = found;
	return true;
}

/* For --columns. */
int header_from_names(struct header *header, const char *names, struct error *error)
{
	char *rest = strdupa(names), *name;
	bool is_vague;

	for (*header = (struct header){}; (name = strsep(&rest, ","));
	     header->count++) {
		struct column *column = &header->column[header->count];

		if (header->count == CELLS_MAX)
			return fail(error, "--columns takes at most %d names",
				    CELLS_MAX);
		name_column(column, &name, false, &is_vague);
		if (!strcmp(name, "-"))
			column->field = FIELD_REMARK;
		if (!column->field ||
		    (is_read(column->field) && has(header, column->field)))
			return fail(error,
				    "--columns takes each of prefix, length, start, end, gateway, device, type, metric, mtu, table and origin once, and '-'; not '%.80s'",
				    name);
	}
	if (has(header, FIELD_PREFIX) ||
	    (has(header, FIELD_FIRST) && has(header, FIELD_LAST)))
		return 0;
	return fail(error, "--columns needs 'prefix', or 'start' and 'end'");
}

/* With spaces as separators, finds empty cells by where the others begin. */
static void line_up(struct row *row, const struct header *header, const char *text)
{
	struct row lined = {};
	int i = 0;

	for (; i < row->count && lined.count < header->count; lined.count++) {
		bool is_here = (size_t)(row->cell[i] - text) ==
			       header->column[lined.count].offset;

		lined.cell[lined.count] = is_here ? row->cell[i++] : "";
	}
	if (i == row->count)
		*row = lined;
}

static bool is_netmask(const char *cell)
{
	return is_prefix_length(cell) &&
	       (!strchr(cell, '.') || !strncmp(cell, "255.", 4));
}

static bool is_empty(const char *cell)
{
	return !*cell || word_is_among(cell, "- *");
}

/* @cell is the column's first value, and @prefix that of an earlier column, or NULL. */
static enum field field_by_value(const struct column *column, const char *cell,
				 const char *prefix)
{
	switch (column->field) {
	case FIELD_UNKNOWN:
		return is_netmask(cell) && strpbrk(cell, "./") ? FIELD_NETMASK :
								 FIELD_UNKNOWN;
	case FIELD_PREFIX:
		if (is_netmask(cell) ||
		    (cell_is(prefix, "0.0.0.0") && cell_is(cell, "0.0.0.0")))
			return FIELD_NETMASK;
		return resembles_address(cell) ? FIELD_PREFIX : FIELD_UNKNOWN;
	default:
		return find_address(cell) || refusal_named(cell) ||
				       cell_is(cell, NO_GATEWAY) ?
			       column->field :
			       FIELD_UNKNOWN;
	}
}

/* True if @longer is the address @shorter with a length. */
static bool adds_length(const char *shorter, const char *longer)
{
	size_t size = strlen(shorter);

	return !strncmp(shorter, longer, size) && longer[size] == '/';
}

/* Several columns may be for one field, as long as they agree. */
static int place(char **value, const struct header *header,
		 const struct column *column, char *cell, struct error *error)
{
	char **had = &value[column->field];

	if (!*had || adds_length(*had, cell) ||
	    (column->field != FIELD_PREFIX && cell_is(*had, EMPTY_CELLS)))
		*had = cell;
	if (!strcmp(*had, cell) || adds_length(cell, *had) ||
	    cell_is(cell, EMPTY_CELLS) ||
	    (column->field == FIELD_NETMASK &&
	     prefix_length_of(*had) == prefix_length_of(cell)))
		return 0;
	return fail(error,
		    "the columns '%s' and '%s' are for the same thing, but hold '%.80s' and '%.80s'" COLUMNS_HINT,
		    header->column[header_find(header, column->field)].name,
		    column->name, *had, cell);
}

static bool may_be_device(const char *cell)
{
	return isalpha((u8)*cell) && strlen(cell) < IF_NAMESIZE &&
	       !strpbrk(cell, " /:") && !cell_is(cell, SAYS_YES " " SAYS_NO);
}

static int pass_over(char **value, const struct header *header,
		     const struct column *column, char *cell, struct error *error)
{
	const char *prefix = value[FIELD_NETMASK] ? NULL : value[FIELD_PREFIX];

	switch (column->field) {
	case FIELD_UNKNOWN:
		if (column > header->column && column[-1].field == FIELD_GATEWAY &&
		    may_be_device(cell) && !has(header, FIELD_DEVICE) &&
		    (header->separator != ' ' ||
		     column == &header->column[header->count - 1]))
			return fail(error,
				    "is the column '%s', with '%s', the device? Name it 'device' or 'comment'",
				    column->name, cell);
		return unread_value("column", column->name, cell, prefix, error);
	case FIELD_SOURCE:
		if (!strchr(cell, '/') || word_is_among(cell, "0.0.0.0/0 ::/0"))
			return 0;
		return fail(error,
			    "a table cannot keep a route for some sources, as '%.80s' in the column '%s'",
			    cell, column->name);
	case FIELD_ORIGIN:
		if (origin_parse(cell))
			value[FIELD_ORIGIN] = cell;
		return unread_value("column", column->name, cell, NULL, error);
	case FIELD_FIGURE:
		return unread_value("column", column->name, cell, NULL, error);
	default:
		return 0;
	}
}

/* The last column's text may have had the separator in it. */
static int place_excess(char **value, const struct header *header,
			const struct row *row, struct error *error)
{
	const struct column *last = &header->column[header->count - 1];
	int i = header->count;

	if (i < row->count && last->field == FIELD_GATEWAY && !value[FIELD_DEVICE])
		value[FIELD_DEVICE] = row->cell[i++];
	for (; i < row->count && last->field != FIELD_REMARK; i++)
		if (is_read(last->field) ||
		    unread_value("column", last->name, row->cell[i], NULL, error))
			return fail(error, "there is no column for '%.80s'",
				    row->cell[i]);
	return 0;
}

/* Blanks each '#' of @text that is in a remark's cell, with more cells after it. */
void header_disarm_hashes(const struct header *header, char *text)
{
	int column = 0;
	char *c;

	for (c = text; *c && header->separator && header->separator != ' ' &&
		       column + 1 < header->count;
	     c++) {
		column += *c == header->separator;
		if (*c != '#')
			continue;
		if (is_read(header->column[column].field) ||
		    !strchr(c, header->separator) ||
		    (c == text && (!isdigit((u8)c[1]) || find_address(c) == c + 1)))
			break;
		*c = ' ';
	}
}

/* @row has the cells of @text. */
int header_take_row(struct reader *reader, struct header *header, struct row *row,
		    const char *text, u32 line, struct error *error)
{
	char *value[FIELDS] = {};
	int count, i;

	if (is_block_list(reader->options) && unread_check_exemptions(row, error))
		return -1;
	/* Tabs may line the columns up. */
	if (header->separator == '\t' && row->count > header->count)
		row_drop_empty(row);
	if (header->separator == ' ' && row->count < header->count)
		line_up(row, header, text);
	count = min(row->count, header->count);
	for (i = 0; i < count; i++) {
		struct column *column = &header->column[i];
		char *cell = row->cell[i];

		if (column->is_open && !is_empty(cell)) {
			column->field = field_by_value(column, cell,
						       value[FIELD_PREFIX]);
			column->is_open = false;
		}
		if (*cell && !column->is_open && is_read(column->field) &&
		    place(value, header, column, cell, error))
			return -1;
	}
	for (i = 0; i < count; i++)
		if (!is_empty(row->cell[i]) &&
		    pass_over(value, header, &header->column[i], row->cell[i],
			      error))
			return -1;
	/* In a block list, "port" is TCP's. */
	if (is_block_list(reader->options))
		value[FIELD_DEVICE] = NULL;
	return place_excess(value, header, row, error) ?:
		       fields_take(reader, value, line, error);
}
