// SPDX-License-Identifier: GPL-2.0
/*
 * What separates the cells, and which columns are coordinates, is decided by most
 * of the first rows. So one broken row is an error, and changes no decision.
 */

#include <ctype.h>
#include <math.h>
#include <stdlib.h>

#include "row.h"
#include "point_file.h"
#include "summary_row.h"
#include "words.h"

#define SAMPLED 200
#define QUOTED_MAX 32768
#define AXIS_NAMES "x y z lon lng long longitude lat latitude"
#define SERIAL_NAMES "id no nr number index row #"

/**
 * struct table - a file of points
 * @name: the file's
 * @lines: all of them, each with a zero after it; a quoted cell's are joined
 * @copy: of one, to be split
 * @label: of one
 * @separator: between cells
 * @decimal_mark: the one that numbers have had, or 0
 * @first: the line of the first point
 * @number: that line's
 * @header: the last line above it that has any cells, or NULL
 * @column: of each coordinate
 * @dimensions: how many
 * @totals: of the points so far
 * @footer: the line from which on each row is blank or has a summary's name
 */
struct table {
	const char *name;
	struct buffer lines, copy, label;
	char separator, decimal_mark;
	const char *first, *header, *footer;
	unsigned long number;
	int column[CELLS_MAX], dimensions;
	struct totals totals;
};

#define for_each_line(line, table, from)                                     \
	for (line = from; line < (table)->lines.bytes + (table)->lines.size; \
	     line += strlen(line) + 1)

/* With a point or a comma. It may be infinite, but is no NaN. */
bool parse_coordinate(const char *text, double *number)
{
	static const char minus[] = "−";
	char plain[400], *end, *comma;
	bool has_minus = !strncmp(text, minus, strlen(minus));

	text += has_minus * strlen(minus);
	if (has_minus + strlen(text) >= sizeof(plain))
		return false;
	*plain = '-';
	memcpy(plain + has_minus, text, strlen(text) + 1);
	comma = strchr(plain, ',');
	if (comma)
		*comma = '.';
	*number = strtod(plain, &end);
	return end > plain && !*end && !isnan(*number) && !strpbrk(plain, "xX");
}

static bool is_number(const struct row *row, int column)
{
	double number;

	return column < row->count &&
	       parse_coordinate(row->cell[column], &number);
}

static unsigned long lines_in(const char *row)
{
	unsigned long count = 1;

	while (*row)
		count += *row++ == '\n';
	return count;
}

static int read_lines(struct table *table, const char *path, struct error *error)
{
	struct lines *lines = lines_open(path, error);
	int found;

	if (!lines)
		return -1;
	while ((found = lines_next(lines, error)) > 0) {
		char *line = lines->line.bytes, *space;

		if (strlen(line) < lines->line.size) {
			fail(error, "%s: " NOT_TEXT "; save it as CSV",
			     table->name);
			break;
		}
		while ((space = strstr(line, "\xc2\xa0")))
			memset(space, ' ', 2);
		if (buffer_add(&table->lines, line, lines->line.size + 1, error))
			break;
	}
	lines_close(lines);
	return found ? -1 : buffer_add(&table->lines, NULL, 0, error);
}

static bool has_unquoted(const char *line, char c)
{
	bool quoted = false;

	for (; *line && (quoted || *line != c); line++)
		quoted ^= *line == '"' && (quoted || strchr(line + 1, '"'));
	return *line;
}

/* Commas come last, as they may be decimal. */
static char find_separator(const struct table *table)
{
	const char *separator, *line;

	for (separator = ";\t,"; *separator; separator++) {
		int lines = 0, with = 0;

		for_each_line(line, table, table->lines.bytes) {
			if (!strpbrk(line, "0123456789") || *line == '#')
				continue;
			with += has_unquoted(line, *separator);
			if (++lines == SAMPLED)
				break;
		}
		if (with && 2 * with >= lines)
			return *separator;
	}
	return ' ';
}

static int split(struct table *table, const char *line, struct row *row,
		 struct error *error)
{
	table->copy.size = 0;
	row->count = 0;
	return buffer_add(&table->copy, line, strlen(line), error) ?:
		       row_split(row, table->copy.bytes, table->separator, error);
}

/* A cell in quotes may go on over several lines. */
static int join_quoted(struct table *table, struct error *error)
{
	const char *end = table->lines.bytes + table->lines.size;
	unsigned long number = 1;
	struct row row;
	char *line;

	for_each_line(line, table, table->lines.bytes) {
		while (strchr(line, '"') && split(table, line, &row, error)) {
			char *next = strchr(line, '\0');

			if (strcmp(error->text, OPEN_QUOTE) ||
			    next + 1 == end || next - line > QUOTED_MAX)
				return fail_at(error, table->name, number);
			*next = '\n';
		}
		number += lines_in(line);
	}
	return 0;
}

static void find_numeric_columns(struct table *table)
{
	int numbers[CELLS_MAX] = {}, rows = 0, i;
	struct error ignored;
	const char *line;
	struct row row;

	for_each_line(line, table, table->lines.bytes) {
		bool any = false;

		split(table, line, &row, &ignored);
		for (i = 0; i < row.count; i++) {
			numbers[i] += is_number(&row, i);
			any |= is_number(&row, i);
		}
		rows += any;
		if (rows == SAMPLED)
			break;
	}
	for (i = 0; i < CELLS_MAX; i++)
		if (numbers[i] && 2 * numbers[i] >= rows)
			table->column[table->dimensions++] = i;
}

/* Above the first row with a number where numbers belong, all is title and header. */
static void find_first(struct table *table)
{
	struct error ignored;
	struct row row;
	int i;

	table->number = 1;
	for_each_line(table->first, table, table->lines.bytes) {
		split(table, table->first, &row, &ignored);
		for (i = 0; i < table->dimensions; i++)
			if (is_number(&row, table->column[i]))
				return;
		if (row.count)
			table->header = table->first;
		table->number += lines_in(table->first);
	}
}

/* Keep the columns whose names are among @names, or are not; if two or more are left. */
static void narrow(struct table *table, const struct row *header,
		   const char *names, bool among)
{
	int kept[CELLS_MAX], count = 0, i;

	for (i = 0; i < table->dimensions; i++) {
		int column = table->column[i];

		if (among == (column < header->count &&
			      word_is_among(header->cell[column], names)))
			kept[count++] = column;
	}
	if (count < 2)
		return;
	memcpy(table->column, kept, count * sizeof(*kept));
	table->dimensions = count;
}

static int pick(struct table *table, const struct row *header,
		const char *columns, struct error *error)
{
	char *rest = strdupa(columns), *name;
	size_t number;
	int i;

	for (table->dimensions = 0;
	     (name = strsep(&rest, ",")) && table->dimensions < CELLS_MAX;) {
		for (i = 0;
		     i < header->count && strcasecmp(name, header->cell[i]);)
			i++;
		if (i < header->count)
			number = i + 1;
		else if (parse_count(name, &number, error) || !number ||
			 number > CELLS_MAX)
			return fail(error, "%s has no column '%.80s'",
				    table->name, name);
		table->column[table->dimensions++] = number - 1;
	}
	return 0;
}

/* x comes before y wherever it stands, so that the order of the columns changes nothing. */
static void sort_axes(struct table *table, const struct row *header)
{
	char *rest = strdupa(AXIS_NAMES), *name;
	int sorted[CELLS_MAX], count = 0, i;

	while ((name = strsep(&rest, " ")) && !name[1])
		for (i = 0; i < table->dimensions; i++)
			if (table->column[i] < header->count &&
			    !strcasecmp(name, header->cell[table->column[i]]))
				sorted[count++] = table->column[i];
	if (count == table->dimensions)
		memcpy(table->column, sorted, count * sizeof(*sorted));
}

static int choose_columns(struct table *table, const char *columns,
			  struct error *error)
{
	struct error ignored;
	struct row header;

	table->separator = find_separator(table);
	if (join_quoted(table, error))
		return -1;
	find_numeric_columns(table);
	find_first(table);
	split(table, table->header ?: "", &header, &ignored);
	if (!table->dimensions && table->header && header.count < 2)
		return fail(error, "%s: no column has numbers", table->name);
	if (columns)
		return pick(table, &header, columns, error);
	narrow(table, &header, SERIAL_NAMES, false);
	narrow(table, &header, AXIS_NAMES, true);
	sort_axes(table, &header);
	return 0;
}

static int take_coordinate(struct table *table, const char *cell, int column,
			   double *number, struct error *error)
{
	const char *mark = strpbrk(cell, ".,");

	if (!parse_coordinate(cell, number) || !isfinite(*number))
		return fail(error,
			    "column %d has '%.80s', which is no finite number",
			    column + 1, cell);
	if (mark && table->decimal_mark && *mark != table->decimal_mark)
		return fail(error,
			    "'%.80s' has another decimal mark than the numbers before it; write no thousands separators",
			    cell);
	if (mark && *mark == ',' && table->separator == ',' &&
	    strlen(mark) == 4 && *cell != '0')
		return fail(error,
			    "is the comma of '%.80s' decimal? Write a point, or no comma",
			    cell);
	table->decimal_mark = mark ? *mark : table->decimal_mark;
	return 0;
}

static int take_row(struct table *table, struct row *row, double *point,
		    struct error *error)
{
	int i;

	for (i = 0; i < table->dimensions; i++) {
		int column = table->column[i];

		if (take_coordinate(table,
				    column < row->count ? row->cell[column] : "",
				    column, &point[i], error))
			return -1;
	}
	for (i = 0; i < table->dimensions; i++)
		*row->cell[table->column[i]] = '\0';
	row_drop_empty(row);

	table->label.size = 0;
	for (i = 0; i < row->count; i++) {
		const char *cell = row->cell[i];

		if (!table->header && !cell[strspn(cell, "0123456789., ")] &&
		    strchr(cell, ' '))
			return fail(error,
				    "'%.80s' is neither a number nor a name; split the cells by semicolons",
				    cell);
		if (buffer_add(&table->label, " ", !!i, error) ||
		    buffer_add(&table->label, cell, strlen(cell), error))
			return -1;
	}
	return buffer_add(&table->label, NULL, 0, error);
}

/* Whether a row has a number for each coordinate. */
static bool has_point(const struct table *table, const struct row *row,
		      double *point)
{
	int i;

	for (i = 0; i < table->dimensions; i++)
		if (table->column[i] >= row->count ||
		    !parse_coordinate(row->cell[table->column[i]], &point[i]))
			return false;
	return true;
}

/* From the end back, past all rows that are blank or have a summary's name. */
static void find_footer(struct table *table)
{
	struct error ignored;
	const char *line;
	bool is_whole_cell;
	struct row row;

	for (table->footer = table->lines.bytes + table->lines.size;
	     table->footer > table->first; table->footer = line) {
		for (line = table->footer - 1; line > table->first && line[-1];)
			line--;
		if (split(table, line, &row, &ignored) ||
		    (row.count && !summary_name(&row, &is_whole_cell)))
			return;
	}
}

/*
 * A place may be called Total too. So the name decides only above the points or
 * below them, and among them the numbers must add up or be missing.
 */
static bool skip_summary(struct table *table, const char *line,
			 const struct row *row)
{
	double point[CELLS_MAX];
	bool is_whole_cell,
		is_outside = line >= table->footer || !table->totals.all.rows;
	const char *name = summary_name(row, &is_whole_cell);

	/* A name that every row has sets none apart. */
	if (!name || table->footer == table->first)
		return false;
	if (has_point(table, row, point) ?
		    !(is_whole_cell && is_outside) &&
			    !totals_agree(&table->totals, point,
					  table->dimensions) :
		    !is_whole_cell && !is_outside)
		return false;
	fprintf(stderr,
		"%s:%lu: warning: the row '%.80s' is taken for a summary and left out; rename it if it is a point\n",
		table->name, table->number, name);
	table->totals.group = (struct sums){};
	return true;
}

static int take_line(struct table *table, const char *line, point_fn each,
		     void *context, struct error *error)
{
	double point[CELLS_MAX];
	struct row row;

	if (split(table, line, &row, error))
		return -1;
	if (!row.count || (table->header && !strcmp(line, table->header)) ||
	    skip_summary(table, line, &row))
		return 0;
	if (take_row(table, &row, point, error))
		return -1;
	totals_add(&table->totals, point, table->dimensions);
	return each(point, table->dimensions, table->label.bytes, context, error);
}

static int take_points(struct table *table, point_fn each, void *context,
		       struct error *error)
{
	const char *line;

	find_footer(table);
	for_each_line(line, table, table->first) {
		if (take_line(table, line, each, context, error))
			return fail_at(error, table->name, table->number);
		table->number += lines_in(line);
	}
	return 0;
}

/* @columns names the coordinates, by header or from 1; or is NULL. */
int point_file_read(const char *path, const char *columns, point_fn each,
		    void *context, struct error *error)
{
	struct table table = { source_name(path) };
	int err = read_lines(&table, path, error)		 ?:
			  choose_columns(&table, columns, error) ?:
			  take_points(&table, each, context, error);

	free(table.lines.bytes);
	free(table.copy.bytes);
	free(table.label.bytes);
	return err;
}
