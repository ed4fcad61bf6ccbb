/* SPDX-License-Identifier: GPL-2.0 */
/* A compressed binary trie of points' interleaved bits, with buckets for leaves. */
#ifndef _TRIES_POINTS_H
#define _TRIES_POINTS_H

#include <math.h>

#include "interleave.h"
#include "slab.h"

/**
 * struct cell - a branch or a bucket
 * @side: a branch's children; NULL in a bucket
 * @split: the least coordinate on @side[1]
 * @cut: the bit that a branch tests
 * @has_bucket: on each side, so that a search can ask for all of one at once
 * @parent: or NULL
 * @count: points in a bucket
 * @room: for them
 * @bounds: the lowest and then the highest coordinates of its points. In a
 *	bucket the points come after, and then their values
 */
struct cell {
	struct cell *side[2];
	double split;
	struct cut cut;
	bool has_bucket[2];
	struct cell *parent;
	u32 count, room;
	double bounds[];
};

/* Only a bucket of one point, repeated, grows past @bucket_size. */
struct tries_points {
	struct cell *root;
	size_t count;
	u32 dimensions, bucket_size;
	struct heap heap;
	struct slab branches, buckets;
};

/* points.c */
struct cell *cell_new(struct tries_points *points, size_t room);
void cell_free(struct tries_points *points, struct cell *cell);
void cell_set_side(struct cell *branch, bool side, struct cell *child);
void cells_free(struct tries_points *points);

/* shape.c */
bool points_are_sound(const struct tries_points *points);

static inline bool are_finite(const double *coordinates, size_t count)
{
	while (count--)
		if (!isfinite(*coordinates++))
			return false;
	return true;
}

static inline bool is_bucket(const struct cell *cell)
{
	return !cell->side[0];
}

static inline bool side_of(const struct cell *branch, const double *point)
{
	return point[branch->cut.axis] >= branch->split;
}

static inline double *low_of(const struct cell *cell)
{
	return (double *)cell->bounds;
}

static inline double *high_of(const struct tries_points *points,
			      const struct cell *cell)
{
	return low_of(cell) + points->dimensions;
}

static inline double *point_in(const struct tries_points *points,
			       const struct cell *bucket, size_t index)
{
	return low_of(bucket) + (2 + index) * points->dimensions;
}

static inline void **values_in(const struct tries_points *points,
			       const struct cell *bucket)
{
	return (void **)point_in(points, bucket, bucket->room);
}

/* In preorder; unless @descend, past what is below. No stack is needed. */
static inline struct cell *next_cell(const struct cell *cell, bool descend)
{
	if (descend && !is_bucket(cell))
		return cell->side[0];
	while (cell->parent && cell == cell->parent->side[1])
		cell = cell->parent;
	return cell->parent ? cell->parent->side[1] : NULL;
}

#endif
