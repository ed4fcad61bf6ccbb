// SPDX-License-Identifier: GPL-2.0

#include <ctype.h>
#include <strings.h>

#include "header.h"
#include "unread.h"

static int find_column(const struct header *header, enum field field)
{
	int i;

	for (i = 0; i < header->count; i++)
		if (header->column[i].field == field)
			return i;
	return -1;
}

static bool has(const struct header *header, enum field field)
{
	return find_column(header, field) >= 0;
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

/* A vague name yields to a clear one: beside "Next hop", "Router" is no gateway. */
static void settle_vague_names(struct header *header, const bool *is_vague)
{
	bool is_named[FIELDS] = {};
	int i;

	for (i = 0; i < header->count; i++)
		is_named[header->column[i].field] |= !is_vague[i];
	for (i = 0; i < header->count; i++) {
		enum field *field = &header->column[i].field;

		if (is_vague[i] && is_named[*field] && *field != FIELD_PREFIX)
			*field = *field == FIELD_GATEWAY ? FIELD_PEER :
							   FIELD_UNKNOWN;
		else if (*field == FIELD_DEVICE)
			is_named[*field] = true;
	}
	/* With no gateway, a peer's address might be meant as one. */
	for (i = 0; !has(header, FIELD_GATEWAY) && i < header->count; i++)
		if (header->column[i].field == FIELD_PEER)
			header->column[i].field = FIELD_UNKNOWN;
}

/* One known name is not enough, as a title may contain one too. */
static bool is_header(struct header *header, bool needs_nexthop)
{
	int next = find_column(header, FIELD_PREFIX) + 1;

	if (has(header, FIELD_RANGE) && header->count > 1)
		return header->separator != ' ';
	if (!next && has(header, FIELD_GATEWAY) && has(header, FIELD_UNKNOWN) &&
	    (header->separator != ' ' || has(header, FIELD_NETMASK))) {
		header->column[find_column(header, FIELD_UNKNOWN)].field =
			FIELD_PREFIX;
		return true;
	}
	if (!next || has(header, FIELD_GATEWAY) || has(header, FIELD_DEVICE))
		return next;
	if (needs_nexthop && !has(header, FIELD_TYPE) &&
	    (next == 1 || header->separator == ' '))
		return false;
	if (header->separator == ' ')
		return header->count > 1 && !has(header, FIELD_UNKNOWN);
	/* An unknown name in the gateway's place leaves the columns in their order. */
	next += next < header->count &&
		header->column[next].field == FIELD_NETMASK;
	return header->count > 1 &&
	       (next == header->count || header->column[next].field ||
		header->column[0].field != FIELD_PREFIX);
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
	settle_vague_names(&found, is_vague);
	if (!is_header(&found, needs_nexthop))
		return false;
	i = find_column(&found, FIELD_GATEWAY) + 1;
	if (i && i < found.count && !found.column[i].field &&
	    !has(&found, FIELD_DEVICE))
		found.column[i].may_be_device = separator != ' ' ||
						i + 1 == found.count;
	*header = found;
	return true;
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

/* The cells of a row by field, and the column of each. */
struct placed {
	char *value[FIELDS];
	const struct column *column[FIELDS];
};

static int refuse_rivals(const struct placed *placed, const struct column *second,
			 const char *cell, struct error *error)
{
	return fail(error,
		    "the columns '%s' and '%s' are for the same thing, but hold '%.80s' and '%.80s'; name one of them 'comment'",
		    placed->column[second->field]->name, second->name,
		    placed->value[second->field], cell);
}

/* Is @longer the address @shorter with a length? */
static bool adds_length(const char *shorter, const char *longer)
{
	size_t size = strlen(shorter);

	return !strncmp(shorter, longer, size) && longer[size] == '/';
}

static bool is_netmask(const char *cell)
{
	return is_prefix_length(cell) &&
	       (!strchr(cell, '.') || !strncmp(cell, "255.", 4));
}

/* "Network", "Subnet", "Prefix" and "CIDR" may each be the address, its length or a name. */
static int place_second_prefix(struct placed *placed, const struct column *column,
			       char *cell, struct error *error)
{
	char **prefix = &placed->value[FIELD_PREFIX], *other = cell;

	if (!resembles_address(*prefix) || adds_length(*prefix, cell)) {
		other = *prefix;
		*prefix = cell;
	}
	if (adds_length(other, *prefix))
		return 0;
	if (is_netmask(other) ||
	    (!strcmp(other, "0.0.0.0") && !strcmp(*prefix, other))) {
		if (!strchr(*prefix, '/') && !placed->value[FIELD_NETMASK])
			placed->value[FIELD_NETMASK] = other;
		return 0;
	}
	return find_address(other) && other == cell && strcmp(*prefix, cell) ?
		       refuse_rivals(placed, column, cell, error) :
		       0;
}

static int place(struct placed *placed, const struct column *column, char *cell,
		 struct error *error)
{
	enum field field = column->field;
	char **value = &placed->value[field];

	if (*value && field == FIELD_PREFIX)
		return place_second_prefix(placed, column, cell, error);
	/* A gateway may have a name as well as an address. */
	if (!*value || word_is_among(*value, EMPTY_CELLS) ||
	    (field == FIELD_GATEWAY && !find_address(*value) &&
	     find_address(cell))) {
		*value = cell;
		placed->column[field] = column;
		return 0;
	}
	if (!strcmp(*value, cell) || word_is_among(cell, EMPTY_CELLS) ||
	    field == FIELD_METRIC || field == FIELD_NETMASK)
		return 0;
	if (field == FIELD_DEVICE || field == FIELD_TABLE || find_address(cell))
		return refuse_rivals(placed, column, cell, error);
	return unread_value("column", column->name, cell, NULL, error);
}

static bool may_be_device(const char *cell)
{
	return isalpha((u8)*cell) && strlen(cell) < IF_NAMESIZE &&
	       !strpbrk(cell, " /:");
}

/* In a column of unknown name, only a netmask can be recognised by its value. */
static int place_unknown(struct reader *reader, char **value,
			 const struct column *column, char *cell, u32 line,
			 struct error *error)
{
	bool lacks_length = !value[FIELD_NETMASK] &&
			    !strchr(value[FIELD_PREFIX], '/');

	if (lacks_length && is_netmask(cell) && strpbrk(cell, "./")) {
		value[FIELD_NETMASK] = cell;
		return 0;
	}
	if (unread_value("column", column->name, cell,
			 lacks_length ? value[FIELD_PREFIX] : NULL, error))
		return -1;
	if (!column->may_be_device || !may_be_device(cell) ||
	    cell_is(cell, SAYS_YES " " SAYS_NO))
		return 0;
	if (!islower((u8)*cell) ||
	    !(strpbrk(cell, "0123456789") || word_is_among(cell, "lo wan lan")))
		return fail(error,
			    "is the column '%s', with '%s', the device? Name it 'device' or 'comment'",
			    column->name, cell);
	table_note(reader->table, NOTE_DEVICE_COLUMN, line);
	value[FIELD_DEVICE] = cell;
	return 0;
}

static int place_unread(struct reader *reader, char **value,
			const struct column *column, char *cell, u32 line,
			struct error *error)
{
	switch (column->field) {
	case FIELD_UNKNOWN:
		return place_unknown(reader, value, column, cell, line, error);
	case FIELD_RANGE:
		return find_address(cell) ?
			       fields_refuse_range(column->name, error) :
			       0;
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

static bool is_read(enum field field)
{
	return field && field < FIELD_REMARK;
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
			return fail(error,
				    "the header names no column for '%.80s'",
				    row->cell[i]);
	return 0;
}

/* Blanks each '#' of @text that is in a remark's cell, with more cells after it. */
void header_disarm_hashes(const struct header *header, char *text)
{
	int column = 0;
	char *c;

	for (c = text;
	     *c && header->separator != ' ' && column + 1 < header->count; c++) {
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
int header_take_row(struct reader *reader, const struct header *header,
		    struct row *row, const char *text, u32 line,
		    struct error *error)
{
	struct placed placed = {};
	int count, i;

	/* Tabs may line the columns up. */
	if (header->separator == '\t' && row->count > header->count)
		row_drop_empty(row);
	if (header->separator == ' ' && row->count < header->count)
		line_up(row, header, text);
	count = min(row->count, header->count);
	for (i = 0; i < count; i++)
		if (*row->cell[i] && is_read(header->column[i].field) &&
		    place(&placed, &header->column[i], row->cell[i], error))
			return -1;
	if (!placed.value[FIELD_PREFIX] && has(header, FIELD_RANGE))
		return fields_refuse_range(header->column[find_column(header, FIELD_RANGE)]
						   .name,
					   error);
	if (!placed.value[FIELD_PREFIX])
		return fail(error, "the row has no prefix");
	for (i = 0; i < count; i++)
		if (*row->cell[i] && !word_is_among(row->cell[i], "- *") &&
		    place_unread(reader, placed.value, &header->column[i],
				 row->cell[i], line, error))
			return -1;
	/* In a block list, "port" is TCP's. */
	if (reader->options->vias && reader->options->via->type)
		placed.value[FIELD_DEVICE] = NULL;
	return place_excess(placed.value, header, row, error) ?:
		       fields_take(reader, placed.value, line, error);
}
