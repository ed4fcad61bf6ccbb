// SPDX-License-Identifier: GPL-2.0

#include <ctype.h>
#include <math.h>
#include <strings.h>

#include "summary_row.h"

/* Cells are saved as they are shown, so a sum is that of numbers with more digits. */
#define ROUNDING 1e-4

#define NAME(text)                     \
	{                              \
		text, sizeof(text) - 1 \
	}

static const struct {
	const char *text;
	size_t size;
} names[] = {
	NAME("total"),	  NAME("totals"),    NAME("grand total"),
	NAME("subtotal"), NAME("sub-total"), NAME("sum"),
	NAME("average"),  NAME("mean"),	     NAME("summe"),
	NAME("gesamt"),	  NAME("totale"),    NAME("totaal"),
	NAME("somme"),	  NAME("suma"),
};

static bool is_name(const char *word, size_t size)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(names); i++)
		if (size == names[i].size &&
		    !strncasecmp(word, names[i].text, size))
			return true;
	return false;
}

/* The cell that is such a name, or begins or ends with one, as "North Total" does; or NULL. */
const char *summary_name(const struct row *row, bool *is_whole_cell)
{
	int i;

	for (i = 0; i < row->count; i++) {
		const char *cell = row->cell[i], *last;
		size_t size;

		if (!isalpha((u8)*cell))
			continue;
		for (size = strlen(cell); strchr(": ", cell[size - 1]);)
			size--;
		*is_whole_cell = is_name(cell, size);
		last = memrchr(cell, ' ', size);
		if (*is_whole_cell ||
		    (last && (is_name(cell, strcspn(cell, ": ")) ||
			      is_name(last + 1, cell + size - last - 1))))
			return cell;
	}
	return NULL;
}

static void add(struct sums *sums, const double *point, int dimensions)
{
	int i;

	for (i = 0; i < dimensions; i++) {
		sums->sum[i] += point[i];
		sums->magnitude[i] += fabs(point[i]);
	}
	sums->rows++;
}

void totals_add(struct totals *totals, const double *point, int dimensions)
{
	add(&totals->all, point, dimensions);
	add(&totals->group, point, dimensions);
}

static bool agrees(const struct sums *sums, const double *point, int dimensions,
		   double divisor)
{
	int i;

	for (i = 0; i < dimensions; i++)
		if (!(fabs(point[i] * divisor - sums->sum[i]) <=
		      ROUNDING * sums->magnitude[i]))
			return false;
	return sums->rows;
}

/* Whether it is the sum or the mean of all points, or of the last group. */
bool totals_agree(const struct totals *totals, const double *point, int dimensions)
{
	return agrees(&totals->all, point, dimensions, 1) ||
	       agrees(&totals->all, point, dimensions, totals->all.rows) ||
	       agrees(&totals->group, point, dimensions, 1) ||
	       agrees(&totals->group, point, dimensions, totals->group.rows);
}
