// SPDX-License-Identifier: GPL-2.0

#include <csv.h>
#include <ctype.h>

#include "row.h"

/* Cells are written back over the text, which is never shorter. */
struct splitter {
	struct row *row;
	char *to, separator;
	bool has_too_many;
};

/* What a formula that failed leaves in its cell is no comment: #N/A, #REF!, #NAME?. */
bool row_is_comment(const char *cell)
{
	size_t length;

	if (*cell++ != '#')
		return false;
	length = strspn(cell, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
	return strncmp(cell, "N/A", 3) &&
	       !(length && (cell[length] == '!' || cell[length] == '?'));
}

static void cut_comment(char *text, char separator)
{
	bool quoted = false, at_start = true;

	for (; *text && (quoted || !at_start || !row_is_comment(text)); text++) {
		quoted ^= *text == '"';
		at_start = *text == separator || (at_start && isblank((u8)*text));
	}
	*text = '\0';
}

/* SQL and Python put text in single quotes. */
static void add_cell(struct splitter *splitter, char *cell)
{
	char *end = strchr(cell, '\0');

	while (end > cell && isblank((u8)end[-1]))
		*--end = '\0';
	cell += strspn(cell, " \t");
	if (*cell == '\'' && end > cell + 1 && end[-1] == '\'') {
		end[-1] = '\0';
		cell++;
	}
	splitter->has_too_many = splitter->row->count == CELLS_MAX;
	if (!splitter->has_too_many)
		splitter->row->cell[splitter->row->count++] = cell;
}

static void take_field(void *field, size_t size, void *data)
{
	struct splitter *splitter = data;
	char *cell = splitter->to;

	if (!field && splitter->separator == ' ')
		return;
	splitter->to = mempcpy(cell, field ?: "", size);
	*splitter->to++ = '\0';
	add_cell(splitter, cell);
}

static int split_csv(struct splitter *splitter, struct error *error)
{
	size_t size = strlen(splitter->to);
	struct csv_parser parser;
	int err = 0;

	csv_init(&parser, CSV_EMPTY_IS_NULL);
	csv_set_delim(&parser, splitter->separator);
	if (csv_parse(&parser, splitter->to, size, take_field, NULL, splitter) !=
	    size)
		err = fail_memory(error);
	/* A stray quote is text, but one that is left open is not. */
	csv_set_opts(&parser, CSV_EMPTY_IS_NULL | CSV_STRICT | CSV_STRICT_FINI);
	if (!err && csv_fini(&parser, take_field, NULL, splitter))
		err = fail(error, OPEN_QUOTE);
	csv_free(&parser);
	return err;
}

/*
 * Splits in place. A comment ends the row. With ' ' for @separator any blanks are one,
 * and cells with no quotes stay where they are.
 */
int row_split(struct row *row, char *text, char separator, struct error *error)
{
	struct splitter splitter = { row, text, separator };
	char *c;

	row->count = 0;
	for (c = text; separator == ' ' && (c = strchr(c, '\t'));)
		*c = ' ';
	if (strchr(text, '#'))
		cut_comment(text, separator);
	if (separator == ' ' && !strchr(text, '"')) {
		while ((c = strtok_r(text, " ", &text)))
			add_cell(&splitter, c);
	} else if (split_csv(&splitter, error)) {
		return -1;
	}
	if (splitter.has_too_many)
		return fail(error, "the row has more than %d cells", CELLS_MAX);
	while (row->count && !*row->cell[row->count - 1])
		row->count--;
	return 0;
}

void row_drop_empty(struct row *row)
{
	int count = row->count, i;

	for (row->count = 0, i = 0; i < count; i++)
		if (*row->cell[i])
			row->cell[row->count++] = row->cell[i];
}
