// SPDX-License-Identifier: GPL-2.0
/* Points in a box, and points near another. */

#include <stdlib.h>

#include "points.h"

#define LINE_COORDINATES 8

/* The square of any finite double must fit. Where long double is no wider, see libtries(3). */
typedef long double square_t;

static bool overlaps(const struct tries_points *points, const double *low,
		     const double *high, const double *other_low,
		     const double *other_high)
{
	u32 axis;

	for (axis = 0; axis < points->dimensions; axis++)
		if (!(low[axis] <= other_high[axis] &&
		      other_low[axis] <= high[axis]))
			return false;
	return true;
}

/**
 * tries_points_range() - visit the points in a box, its sides included
 * @points: the tree
 * @low: the box's least coordinates, which may be infinite
 * @high: its greatest
 * @visit: must not change the tree; anything but 0 stops it
 * @context: for @visit
 *
 * Return: 0, or what @visit stopped with.
 */
int tries_points_range(const struct tries_points *points, const double *low,
		       const double *high, tries_point_fn visit, void *context)
{
	const struct cell *cell = points->root;
	int result = 0;
	u32 i;

	while (!result && cell) {
		bool descend = overlaps(points, low, high, low_of(cell),
					high_of(points, cell));

		for (i = 0; descend && !result && i < cell->count; i++) {
			struct tries_point point = { point_in(points, cell, i),
						     values_in(points, cell)[i] };

			if (overlaps(points, low, high, point.coordinates,
				     point.coordinates))
				result = visit(&point, context);
		}
		cell = next_cell(cell, descend);
	}
	return result;
}

struct neighbour {
	square_t square;
	const struct cell *bucket;
	u32 index;
};

/*
 * The nearest so far are a heap, with the furthest on top. None is as far as @limit.
 * A square in plain doubles, which is quicker, is surely further if it is over @rough_limit.
 */
struct search {
	const struct tries_points *points;
	const double *target;
	struct neighbour *heap;
	size_t found, wanted;
	square_t limit;
	double rough_limit;
};

static inline square_t square_to_box(const struct search *search,
				     const double *low, const double *high)
{
	square_t sum = 0;
	u32 axis;

	for (axis = 0; axis < search->points->dimensions; axis++) {
		double target = search->target[axis];
		square_t gap = (square_t)min(max(target, low[axis]), high[axis]) -
			       target;

		sum += gap * gap;
	}
	return sum;
}

static inline square_t square_to_cell(const struct search *search,
				      const struct cell *cell)
{
	return square_to_box(search, low_of(cell), high_of(search->points, cell));
}

/* In place of the top. */
static void sift_down(struct neighbour *heap, size_t count, struct neighbour entry)
{
	size_t at = 0, child;

	for (; (child = 2 * at + 1) < count; at = child) {
		child += child + 1 < count &&
			 heap[child + 1].square > heap[child].square;
		if (heap[child].square <= entry.square)
			break;
		heap[at] = heap[child];
	}
	heap[at] = entry;
}

static void offer(struct search *search, struct neighbour entry)
{
	size_t at = search->found;

	__builtin_prefetch(&values_in(search->points, entry.bucket)[entry.index]);
	if (at == search->wanted) {
		sift_down(search->heap, at, entry);
	} else {
		for (search->found++;
		     at && search->heap[(at - 1) / 2].square < entry.square;
		     at = (at - 1) / 2)
			search->heap[at] = search->heap[(at - 1) / 2];
		search->heap[at] = entry;
	}
	if (search->found < search->wanted)
		return;
	search->limit = search->heap->square;
	search->rough_limit = search->limit * (1 + 0x1p-40) + DBL_MIN;
}

static __always_inline void search_bucket(struct search *search,
					  const struct cell *bucket,
					  u32 dimensions)
{
	const double *point = point_in(search->points, bucket, 0),
		     *target = search->target;
	u32 count = bucket->count, i, axis;

	/* Of one point repeated, any will do. */
	if (count > search->points->bucket_size)
		count = min((size_t)count, search->wanted);
	for (i = 0; i < count; i++, point += dimensions) {
		double rough = 0;
		square_t square;

		for (axis = 0; axis < dimensions; axis++)
			rough += (point[axis] - target[axis]) *
				 (point[axis] - target[axis]);
		if (likely(rough > search->rough_limit))
			continue;
		square = square_to_box(search, point, point);
		if (square < search->limit || search->found < search->wanted)
			offer(search, (struct neighbour){ square, bucket, i });
	}
}

/* A bucket is seldom in the cache, so wait for its bounds and its points at once. */
static inline const struct cell *enter(const struct search *search,
				       const struct cell *branch, bool side)
{
	const struct tries_points *points = search->points;
	const double *line = (const double *)branch->side[side];
	const double *end = point_in(points, branch->side[side],
				     points->bucket_size * 3 / 4);

	if (branch->has_bucket[side])
		for (; line < end; line += LINE_COORDINATES)
			__builtin_prefetch(line, 0, 0);
	return branch->side[side];
}

/* Up to the next branch whose far side is still to be searched, and may be near enough. */
static const struct cell *next_far_side(const struct search *search,
					const struct cell *cell)
{
	const struct cell *branch;

	for (; (branch = cell->parent); cell = branch) {
		double gap = search->target[branch->cut.axis] - branch->split;

		if (gap * gap <= search->rough_limit &&
		    branch->side[gap < 0] != cell)
			return enter(search, branch, gap < 0);
	}
	return NULL;
}

static void search_tree(struct search *search)
{
	const struct cell *cell = search->points->root;

	while (cell) {
		if (search->found == search->wanted &&
		    square_to_cell(search, cell) >= search->limit) {
			cell = next_far_side(search, cell);
		} else if (!is_bucket(cell)) {
			__builtin_prefetch(cell->side[0]);
			__builtin_prefetch(cell->side[1]);
			cell = enter(search, cell, side_of(cell, search->target));
		} else {
			if (search->points->dimensions == 2)
				search_bucket(search, cell, 2);
			else
				search_bucket(search, cell,
					      search->points->dimensions);
			cell = next_far_side(search, cell);
		}
	}
}

static int visit_neighbours(const struct tries_points *points,
			    const struct neighbour *near, size_t count,
			    tries_point_fn visit, void *context)
{
	int result = 0;

	for (; !result && count--; near++) {
		struct tries_point point = {
			point_in(points, near->bucket, near->index),
			values_in(points, near->bucket)[near->index],
			sqrtl(near->square),
		};

		result = visit(&point, context);
	}
	return result;
}

/**
 * tries_points_nearest() - visit the nearest points, the nearest first
 * @points: the tree
 * @coordinates: finite
 * @count: how many at most. Among points equally far, any may be taken
 * @visit: must not change the tree; anything but 0 stops it
 * @context: for @visit
 *
 * Return: 0, what @visit stopped with, -EDOM or -ENOMEM.
 */
int tries_points_nearest(const struct tries_points *points,
			 const double *coordinates, size_t count,
			 tries_point_fn visit, void *context)
{
	struct search search = { points, coordinates,
				 .wanted = min(count, points->count),
				 .limit = INFINITY, .rough_limit = INFINITY };
	struct neighbour own[16];
	struct pile room = PILE_IN(own, &points->heap);
	int result;
	size_t i;

	if (!are_finite(coordinates, points->dimensions))
		return -EDOM;
	if (!search.wanted)
		return 0;
	if (!pile_reserve(&room, search.wanted * sizeof(*own)))
		return -ENOMEM;
	search.heap = room.bytes;
	search_tree(&search);

	for (i = search.found; --i;) {
		struct neighbour furthest = *search.heap;

		sift_down(search.heap, i, search.heap[i]);
		search.heap[i] = furthest;
	}
	result = visit_neighbours(points, search.heap, search.found, visit,
				  context);
	pile_free(&room);
	return result;
}

/* A point is within @distance if the distance that it is reported with is. Returns 0 or -ENOMEM. */
static int gather(struct search *search, double distance, struct pile *found)
{
	const struct tries_points *points = search->points;
	const struct cell *cell;
	bool descend;
	u32 i;

	for (cell = points->root; cell; cell = next_cell(cell, descend)) {
		descend = square_to_cell(search, cell) <= search->limit;
		for (i = 0; descend && i < cell->count; i++) {
			const double *point = point_in(points, cell, i);
			struct neighbour near = {
				square_to_box(search, point, point), cell, i
			};

			if (near.square > search->limit ||
			    (double)sqrtl(near.square) > distance)
				continue;
			if (!pile_reserve(found,
					  (search->found + 1) * sizeof(near)))
				return -ENOMEM;
			((struct neighbour *)found->bytes)[search->found++] = near;
		}
	}
	return 0;
}

static int by_distance(const void *a, const void *b)
{
	const struct neighbour *x = a, *y = b;

	return (x->square > y->square) - (x->square < y->square);
}

/**
 * tries_points_within() - visit the points within a distance, the nearest first
 * @points: the tree
 * @coordinates: finite
 * @distance: Euclidean, from 0 to infinity. A point just so far is within it
 * @visit: must not change the tree; anything but 0 stops it
 * @context: for @visit
 *
 * Return: 0, what @visit stopped with, -EDOM or -ENOMEM.
 */
int tries_points_within(const struct tries_points *points,
			const double *coordinates, double distance,
			tries_point_fn visit, void *context)
{
	square_t beyond = nextafter(distance, INFINITY);
	struct search search = { points, coordinates, .limit = beyond * beyond };
	struct neighbour own[16];
	struct pile found = PILE_IN(own, &points->heap);
	int result;

	if (!are_finite(coordinates, points->dimensions) || !(distance >= 0))
		return -EDOM;
	result = gather(&search, distance, &found);
	if (!result) {
		qsort(found.bytes, search.found, sizeof(*own), by_distance);
		result = visit_neighbours(points, found.bytes, search.found,
					  visit, context);
	}
	pile_free(&found);
	return result;
}
