// SPDX-License-Identifier: GPL-2.0
/*
 * Many points at once. An insert waits for memory at each level of the tree. Here
 * the points are partitioned from the root down, in passes over one array.
 */

#include "points.h"

/* A record is a point's coordinates, and then one of these for its value. */
union field {
	double coordinate;
	void *value;
};

struct records {
	union field *first;
	size_t count;
};

static __always_inline void find_bounds(struct records records, double *bounds,
					u32 dimensions)
{
	double low[TRIES_DIMENSIONS_MAX], high[TRIES_DIMENSIONS_MAX];
	const union field *record = records.first;
	u32 axis;

#pragma GCC unroll 3
	for (axis = 0; axis < dimensions; axis++) {
		low[axis] = INFINITY;
		high[axis] = -INFINITY;
	}
	for (; records.count--; record += dimensions + 1) {
#pragma GCC unroll 3
		for (axis = 0; axis < dimensions; axis++) {
			low[axis] = min(low[axis], record[axis].coordinate);
			high[axis] = max(high[axis], record[axis].coordinate);
		}
	}
#pragma GCC unroll 3
	for (axis = 0; axis < dimensions; axis++) {
		bounds[axis] = low[axis];
		bounds[dimensions + axis] = high[axis];
	}
}

/* Returns how many are on side 0, which come first. Swapping every record saves a branch that would be guessed wrong. */
static __always_inline size_t partition(struct records records, u32 axis,
					double split, u32 dimensions)
{
	union field *record = records.first, *boundary = record;
	size_t fields = dimensions + 1, i;

	for (; records.count--; record += fields) {
		bool is_lower = record[axis].coordinate < split;

#pragma GCC unroll 4
		for (i = 0; i < fields; i++) {
			union field other = boundary[i];

			boundary[i] = record[i];
			record[i] = other;
		}
		boundary += is_lower * fields;
	}
	return (boundary - records.first) / fields;
}

/* The usual dimensions get loops of their own. */
#define IN_DIMENSIONS(points, function, ...)                    \
	((points)->dimensions == 2 ? function(__VA_ARGS__, 2) : \
	 (points)->dimensions == 3 ? function(__VA_ARGS__, 3) : \
				     function(__VA_ARGS__, (points)->dimensions))

static __always_inline void fill_bucket(const struct tries_points *points,
					struct cell *bucket,
					struct records records, u32 dimensions)
{
	double *to = point_in(points, bucket, 0);
	void **value = values_in(points, bucket);
	const union field *from = records.first;
	u32 axis;

	bucket->count = records.count;
	while (records.count--) {
#pragma GCC unroll 3
		for (axis = 0; axis < dimensions; axis++)
			*to++ = from++->coordinate;
		*value++ = from++->value;
	}
}

/* A bucket of the records; or, if they need one, a branch that has no sides yet; or NULL. */
static struct cell *cell_for(struct tries_points *points, struct records records)
{
	double bounds[2 * TRIES_DIMENSIONS_MAX];
	struct cut cut = { NO_WEIGHT };
	u32 dimensions = points->dimensions;
	struct cell *cell;

	IN_DIMENSIONS(points, find_bounds, records, bounds);
	if (records.count > points->bucket_size)
		cut = cut_between(bounds, bounds + dimensions, dimensions);
	cell = cell_new(points, cut.weight == NO_WEIGHT ?
					max_t(size_t, records.count,
					      points->bucket_size) :
					0);
	if (!cell)
		return NULL;
	memcpy(low_of(cell), bounds, 2 * dimensions * sizeof(*bounds));
	if (cell->room) {
		IN_DIMENSIONS(points, fill_bucket, points, cell, records);
	} else {
		cell->cut = cut;
		cell->split = cut_value(cut, bounds);
	}
	return cell;
}

/* Only the smaller side recurses, as the tree may be thousands deep. Returns 0 or -ENOMEM. */
static int grow(struct tries_points *points, struct cell *cell,
		struct records records)
{
	while (!cell->room) {
		size_t lower = IN_DIMENSIONS(points, partition, records,
					     cell->cut.axis, cell->split);
		struct records part[2] = {
			{ records.first, lower },
			{ records.first + lower * (points->dimensions + 1),
			  records.count - lower },
		};
		bool larger = part[1].count > part[0].count;
		struct cell *first = cell_for(points, part[0]);
		struct cell *second = first ? cell_for(points, part[1]) : NULL;

		if (!second) {
			cell_free(points, first);
			return -ENOMEM;
		}
		cell_set_side(cell, 0, first);
		cell_set_side(cell, 1, second);
		if (grow(points, cell->side[!larger], part[!larger]))
			return -ENOMEM;
		cell = cell->side[larger];
		records = part[larger];
	}
	return 0;
}

static int fill_empty(struct tries_points *points, const double *coordinates,
		      void *const *value, size_t count)
{
	size_t record_size = (points->dimensions + 1) * sizeof(union field), i;
	struct records records = { NULL, count };
	union field *to;
	int err;
	u32 axis;

	if (count <= SIZE_MAX / record_size)
		records.first = heap_take(&points->heap, count * record_size);
	if (!records.first)
		return -ENOMEM;
	for (to = records.first, i = 0; i < count; i++) {
		for (axis = 0; axis < points->dimensions; axis++)
			to++->coordinate = *coordinates++;
		to++->value = value ? value[i] : NULL;
	}
	points->root = cell_for(points, records);
	err = points->root ? grow(points, points->root, records) : -ENOMEM;
	if (err)
		cells_free(points);
	else
		points->count = count;
	heap_give(&points->heap, records.first, count * record_size);
	return err;
}

static int insert_each(struct tries_points *points, const double *coordinates,
		       void *const *value, size_t count)
{
	size_t done = 0;

	while (done < count &&
	       !tries_points_insert(points, coordinates + done * points->dimensions,
				    value ? value[done] : NULL))
		done++;
	if (done == count)
		return 0;
	while (done--)
		tries_points_delete(points,
				    coordinates + done * points->dimensions,
				    &(void *){ value ? value[done] : NULL });
	return -ENOMEM;
}

/**
 * tries_points_insert_all() - add many points: all, or none
 * @points: the tree. An empty one is built in bulk, which is several times as fast
 * @coordinates: each point's in turn, all finite
 * @value: each one's; or NULL, for values of NULL
 * @count: how many points
 *
 * Return: 0, -EDOM or -ENOMEM.
 */
int tries_points_insert_all(struct tries_points *points, const double *coordinates,
			    void *const *value, size_t count)
{
	if (!are_finite(coordinates, count * points->dimensions))
		return -EDOM;
	if (points->root || !count)
		return insert_each(points, coordinates, value, count);
	return fill_empty(points, coordinates, value, count);
}
