// SPDX-License-Identifier: GPL-2.0

#include <ctype.h>

#include "row.h"

static bool is_padding(char c, char separator)
{
	return c == ' ' || (c == '\t' && separator != '\t');
}

/* Takes the quotes off in place. Returns what follows them, or NULL. */
static char *unquote(char *cell)
{
	char quote = *cell, *from = cell + 1;

	for (; *from && (*from != quote || from[1] == quote); from++) {
		from += *from == quote;
		*cell++ = *from;
	}
	*cell = '\0';
	return *from ? from + 1 : NULL;
}

static char *trim(char *cell)
{
	char *end = cell + strlen(cell);

	while (end > cell && isblank((u8)end[-1]))
		*--end = '\0';
	return cell + strspn(cell, " \t");
}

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

/* Splits in place. With @at_spaces, a space ends a cell too. A comment ends the row. */
int row_split(struct row *row, char *text, char separator, bool at_spaces,
	      struct error *error)
{
	const char ends[] = { separator, at_spaces ? ' ' : '\0', '\t', '\0' };
	bool more = true;

	for (row->count = 0; more;) {
		char *cell, *end;

		while (is_padding(*text, separator))
			text++;
		if (row_is_comment(text))
			break;
		cell = text;
		if (*text == '"' || (*text == '\'' && strchr(text + 1, '\'')))
			text = unquote(text);
		if (!text)
			return fail(error, "a quote is not closed on its line");
		end = text + strcspn(text, ends);
		for (text = end; is_padding(*text, separator);)
			text++;
		more = *text;
		text += *text == separator;
		*end = '\0';
		if (row->count == CELLS_MAX)
			return fail(error, "the row has more than %d cells",
				    CELLS_MAX);
		row->cell[row->count++] = trim(cell);
	}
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
