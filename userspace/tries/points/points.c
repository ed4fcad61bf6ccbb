// SPDX-License-Identifier: GPL-2.0
/* Making the tree, and changing it. */

#include "points.h"

#define BUCKET_SIZE 48
#define BUCKET_SIZE_MAX 4096

static size_t cell_size(const struct tries_points *points, size_t room)
{
	return round_up(sizeof(struct cell) +
				(2 + room) * points->dimensions * sizeof(double) +
				room * sizeof(void *),
			sizeof(double));
}

/* A branch has no @room. */
struct cell *cell_new(struct tries_points *points, size_t room)
{
	struct cell *cell = NULL;

	if (room <= points->bucket_size)
		cell = slab_take(room ? &points->buckets : &points->branches,
				 &points->heap);
	else if (room <= U32_MAX / 2 && room < SIZE_MAX / cell_size(points, 1))
		cell = heap_take(&points->heap, cell_size(points, room));
	if (cell)
		*cell = (struct cell){ .room = room };
	return cell;
}

void cell_free(struct tries_points *points, struct cell *cell)
{
	if (cell && cell->room <= points->bucket_size)
		slab_give(cell->room ? &points->buckets : &points->branches, cell);
	else if (cell)
		heap_give(&points->heap, cell, cell_size(points, cell->room));
}

static void include(const struct tries_points *points, struct cell *cell,
		    const double *point)
{
	u32 axis;

	for (axis = 0; axis < points->dimensions; axis++) {
		low_of(cell)[axis] = min(low_of(cell)[axis], point[axis]);
		high_of(points, cell)[axis] = max(high_of(points, cell)[axis],
						  point[axis]);
	}
}

static void fit_bounds(const struct tries_points *points, struct cell *cell)
{
	u32 i;

	for (i = 0; i < points->dimensions; i++) {
		low_of(cell)[i] = INFINITY;
		high_of(points, cell)[i] = -INFINITY;
	}
	for (i = 0; i < cell->count; i++)
		include(points, cell, point_in(points, cell, i));
	for (i = 0; !is_bucket(cell) && i < 2; i++) {
		include(points, cell, low_of(cell->side[i]));
		include(points, cell, high_of(points, cell->side[i]));
	}
}

static void put(const struct tries_points *points, struct cell *bucket,
		u32 index, const double *point, void *value)
{
	memmove(point_in(points, bucket, index), point,
		points->dimensions * sizeof(*point));
	values_in(points, bucket)[index] = value;
}

void cell_set_side(struct cell *branch, bool side, struct cell *child)
{
	branch->side[side] = child;
	branch->has_bucket[side] = child->room;
	child->parent = branch;
}

static void replace(struct tries_points *points, const struct cell *old,
		    struct cell *cell)
{
	if (old->parent) {
		cell_set_side(old->parent, old == old->parent->side[1], cell);
	} else {
		points->root = cell;
		cell->parent = NULL;
	}
}

/* Move a bucket's points that are on this side of a branch to another bucket. */
static void move_side(const struct tries_points *points, struct cell *from,
		      const struct cell *branch, bool side)
{
	struct cell *to = branch->side[side];
	u32 count = from->count, i;

	for (from->count = 0, i = 0; i < count; i++) {
		const double *point = point_in(points, from, i);
		struct cell *home = side_of(branch, point) == side ? to : from;

		put(points, home, home->count++, point,
		    values_in(points, from)[i]);
	}
	fit_bounds(points, from);
}

/* A branch takes @old's place. Returns the new bucket beside @old, on the point's side; or NULL. */
static struct cell *fork_off(struct tries_points *points, struct cell *old,
			     struct cut cut, const double *point, bool shares)
{
	struct cell *branch = cell_new(points, 0),
		    *bucket = branch ? cell_new(points, points->bucket_size) :
				       NULL;
	bool side;

	if (!bucket) {
		cell_free(points, branch);
		return NULL;
	}
	branch->cut = cut;
	branch->split = cut_value(cut, point);
	side = side_of(branch, point);
	replace(points, old, branch);
	cell_set_side(branch, side, bucket);
	cell_set_side(branch, !side, old);
	memcpy(low_of(branch), low_of(old),
	       2 * points->dimensions * sizeof(double));
	if (shares)
		move_side(points, old, branch, side);
	fit_bounds(points, bucket);
	return bucket;
}

static struct cell *enlarge(struct tries_points *points, struct cell *old)
{
	struct cell *larger = cell_new(points, 2 * (size_t)old->room);

	if (!larger)
		return NULL;
	for (; larger->count < old->count; larger->count++)
		put(points, larger, larger->count,
		    point_in(points, old, larger->count),
		    values_in(points, old)[larger->count]);
	fit_bounds(points, larger);
	replace(points, old, larger);
	cell_free(points, old);
	return larger;
}

/* A bucket that has room for the point, or NULL. */
static struct cell *make_room(struct tries_points *points, const double *point)
{
	struct cell *cell = points->root;
	struct cut apart, inside;

	/* A cell's lowest corner has the bits that all its points share. */
	for (;; cell = cell->side[side_of(cell, point)]) {
		apart = cut_between(point, low_of(cell), points->dimensions);
		if (is_bucket(cell))
			break;
		if (cut_is_before(apart, cell->cut))
			return fork_off(points, cell, apart, point, false);
	}
	if (cell->count < points->bucket_size)
		return cell;
	inside = cut_between(low_of(cell), high_of(points, cell),
			     points->dimensions);
	if (cut_is_before(apart, inside))
		return fork_off(points, cell, apart, point, false);
	if (inside.weight != NO_WEIGHT)
		return fork_off(points, cell, inside, point, true);
	return cell->count < cell->room ? cell : enlarge(points, cell);
}

/**
 * tries_points_insert() - add a point, also where there is one already
 * @points: the tree
 * @coordinates: finite
 * @value: is kept, and never looked at
 *
 * Return: 0, -EDOM or -ENOMEM.
 */
int tries_points_insert(struct tries_points *points, const double *coordinates,
			void *value)
{
	struct cell *cell;

	if (!are_finite(coordinates, points->dimensions))
		return -EDOM;
	cell = points->root ? make_room(points, coordinates) :
			      cell_new(points, points->bucket_size);
	if (!cell)
		return -ENOMEM;
	if (!points->root) {
		points->root = cell;
		fit_bounds(points, cell);
	}
	put(points, cell, cell->count++, coordinates, value);
	for (; cell; cell = cell->parent)
		include(points, cell, coordinates);
	points->count++;
	return 0;
}

static bool is_at(const struct tries_points *points, const double *a,
		  const double *b)
{
	return cut_between(a, b, points->dimensions).weight == NO_WEIGHT;
}

/* An empty bucket goes, and its parent with it. Returns the lowest cell left above, or NULL. */
static struct cell *dissolve(struct tries_points *points, struct cell *bucket)
{
	struct cell *parent = bucket->parent,
		    *above = parent ? parent->parent : NULL;

	if (parent)
		replace(points, parent, parent->side[bucket == parent->side[0]]);
	else
		points->root = NULL;
	cell_free(points, bucket);
	cell_free(points, parent);
	return above;
}

void cells_free(struct tries_points *points)
{
	struct cell *cell;

	for (cell = points->root; cell;
	     cell = dissolve(points, cell) ?: points->root)
		while (!is_bucket(cell))
			cell = cell->side[0];
}

/**
 * tries_points_delete() - take one point out, which cannot fail
 * @points: the tree
 * @coordinates: the point's
 * @value: what its value must be, or NULL for any
 *
 * Return: 1, or 0 if there is no such point.
 */
int tries_points_delete(struct tries_points *points, const double *coordinates,
			void *const *value)
{
	struct cell *cell = points->root;
	u32 index;

	if (!cell)
		return 0;
	while (!is_bucket(cell))
		cell = cell->side[side_of(cell, coordinates)];
	for (index = cell->count; index--;)
		if (is_at(points, point_in(points, cell, index), coordinates) &&
		    (!value || *value == values_in(points, cell)[index]))
			break;
	if (index == U32_MAX)
		return 0;

	points->count--;
	cell->count--;
	put(points, cell, index, point_in(points, cell, cell->count),
	    values_in(points, cell)[cell->count]);
	if (cell->count >= points->bucket_size)
		return 1;
	for (cell = cell->count ? cell : dissolve(points, cell); cell;
	     cell = cell->parent)
		fit_bounds(points, cell);
	return 1;
}

/**
 * tries_points_count() - how many points there are
 * @points: the tree
 *
 * Return: that.
 */
size_t tries_points_count(const struct tries_points *points)
{
	return points->count;
}

/**
 * tries_points_new() - make an empty tree
 * @points: the result
 * @dimensions: from 1 to TRIES_DIMENSIONS_MAX
 * @options: "bucket=N", and then NULL; or NULL
 * @allocator: or NULL for malloc()
 * @why: gets a lasting text for -EINVAL, unless it is NULL
 *
 * Return: 0, -EINVAL or -ENOMEM.
 */
int tries_points_new(struct tries_points **points, size_t dimensions,
		     const char *const *options,
		     const struct tries_allocator *allocator, const char **why)
{
	struct heap heap = heap_of(allocator);
	u64 bucket_size = BUCKET_SIZE;

	*points = NULL;
	if (!dimensions || dimensions > TRIES_DIMENSIONS_MAX)
		return refuse(-EINVAL, "a point has from 1 to 64 coordinates",
			      why);
	for (; options && *options; options++)
		if (!option_number(option_value(*options, "bucket") ?: "", 1,
				   BUCKET_SIZE_MAX, &bucket_size))
			return refuse(-EINVAL,
				      "points have one option, a bucket of 1 to 4096",
				      why);
	*points = heap_take(&heap, sizeof(**points));
	if (!*points)
		return -ENOMEM;
	**points = (struct tries_points){ NULL, 0, dimensions, bucket_size, heap };
	(*points)->branches.block_size = cell_size(*points, 0);
	(*points)->buckets.block_size = cell_size(*points, bucket_size);
	return 0;
}

/**
 * tries_points_free() - free a tree, but not its values
 * @points: or NULL
 */
void tries_points_free(struct tries_points *points)
{
	if (!points)
		return;
	cells_free(points);
	slab_free(&points->branches, &points->heap);
	slab_free(&points->buckets, &points->heap);
	heap_give(&points->heap, points, sizeof(*points));
}
