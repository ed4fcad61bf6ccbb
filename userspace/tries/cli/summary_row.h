/* SPDX-License-Identifier: GPL-2.0 */
/* A spreadsheet's "Total" rows, which look like points. */
#ifndef _TRIES_SUMMARY_ROW_H
#define _TRIES_SUMMARY_ROW_H

#include "row.h"

/* Of some rows' coordinates, and of their magnitudes. */
struct sums {
	double sum[CELLS_MAX], magnitude[CELLS_MAX];
	size_t rows;
};

/* Of all points so far, and of those since the last summary. All zero is none. */
struct totals {
	struct sums all, group;
};

const char *summary_name(const struct row *row, bool *is_whole_cell);
void totals_add(struct totals *totals, const double *point, int dimensions);
bool totals_agree(const struct totals *totals, const double *point,
		  int dimensions);

#endif
