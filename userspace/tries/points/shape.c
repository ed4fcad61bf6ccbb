// SPDX-License-Identifier: GPL-2.0
/* The tree's picture, and its rules. */

#include "points.h"

static void draw_cell(const struct tries_points *points,
		      const struct cell *cell, size_t id, FILE *out)
{
	u32 i, axis;

	fprintf(out, "\tn%zu [shape=box, label=\"", id);
	if (!is_bucket(cell)) {
		fprintf(out, "x%u at %g\", style=rounded];\n",
			cell->cut.axis + 1, cell->split);
		return;
	}
	for (i = 0; i < cell->count; i++)
		for (axis = 0; axis < points->dimensions; axis++)
			fprintf(out, "%g%s", point_in(points, cell, i)[axis],
				axis + 1 < points->dimensions ? ", " : "\\n");
	fputs("\", style=filled, fillcolor=\"" DOT_KEY_COLOUR "\"];\n", out);
}

/**
 * tries_points_draw() - print a tree for Graphviz
 * @points: the tree
 * @out: where
 *
 * Return: 0, -ENOMEM or -EIO.
 */
int tries_points_draw(const struct tries_points *points, FILE *out)
{
	size_t own[64], open = 0, id = 0;
	struct pile branches = PILE_IN(own, &points->heap);
	const struct cell *cell;

	dot_begin(out);
	/* The branches whose second child is still to come. */
	for (cell = points->root;
	     cell && pile_reserve(&branches, (open + 1) * sizeof(id));
	     cell = next_cell(cell, true), id++) {
		size_t *branch = branches.bytes;

		draw_cell(points, cell, id, out);
		if (cell->parent) {
			bool side = cell == cell->parent->side[1];

			fprintf(out, "\tn%zu -> n%zu [label=\"%d\"];\n",
				branch[open - 1], id, side);
			open -= side;
		}
		if (!is_bucket(cell))
			branch[open++] = id;
	}
	pile_free(&branches);
	return cell ? -ENOMEM : dot_end(out);
}

static bool is_where_it_belongs(const struct tries_points *points,
				const struct cell *cell, const double *point)
{
	u32 axis;

	for (; cell; cell = cell->parent) {
		const struct cell *above = cell->parent;

		for (axis = 0; axis < points->dimensions; axis++)
			if (point[axis] < low_of(cell)[axis] ||
			    point[axis] > high_of(points, cell)[axis])
				return false;
		if (above && (above->side[cut_bit(above->cut, point)] != cell ||
			      above->side[side_of(above, point)] != cell))
			return false;
	}
	return true;
}

/* For tests. Each branch must test the very first bit in which its points differ. */
bool points_are_sound(const struct tries_points *points)
{
	const struct cell *cell;
	size_t count = 0;
	u32 i;

	for (cell = points->root; cell;
	     count += cell->count, cell = next_cell(cell, true)) {
		struct cut first = cut_between(low_of(cell),
					       high_of(points, cell),
					       points->dimensions);

		if (!is_bucket(cell) && (first.weight != cell->cut.weight ||
					 first.axis != cell->cut.axis))
			return false;
		if (is_bucket(cell) != !!cell->count ||
		    (cell->count > points->bucket_size &&
		     first.weight != NO_WEIGHT))
			return false;
		for (i = 0; i < cell->count; i++)
			if (!is_where_it_belongs(points, cell,
						 point_in(points, cell, i)))
				return false;
	}
	return count == points->count;
}
