/* SPDX-License-Identifier: GPL-2.0 */
/* A line of a spreadsheet's export, as cells without their quotes and padding. */
#ifndef _STRIDEFIB_ROW_H
#define _STRIDEFIB_ROW_H

#include "error.h"

#define CELLS_MAX 128
#define OPEN_QUOTE "a quote is not closed"

struct row {
	char *cell[CELLS_MAX];
	int count;
};

int row_split(struct row *row, char *text, char separator, struct error *error);
bool row_is_comment(const char *cell);
void row_drop_empty(struct row *row);

#endif
