// SPDX-License-Identifier: GPL-2.0
/* Building in bulk, beside one insert at a time; and the nearest neighbour, beside a scan. */

#include <math.h>
#include <stdlib.h>

#include "bench.h"

#define POINTS 1000000
#define QUICK_POINTS 5000
#define QUERIES 200000
#define SCANS 40
#define CLUSTERS 1000

/* Queries are drawn as the points are. */
struct cloud {
	size_t count, queries, dimensions;
	double *point, *query;
};

static double random_unit(u64 *random)
{
	return (bench_random(random) >> 11) / 0x1p53;
}

static void scatter(double *point, size_t count, size_t dimensions,
		    bool clustered, u64 *random)
{
	size_t axis;

	while (count--) {
		u64 centre = (bench_random(random) % CLUSTERS) << 32;

		for (axis = 0; axis < dimensions; axis++)
			*point++ = clustered ? random_unit(&centre) +
						       (random_unit(random) -
							random_unit(random)) /
							       1000 :
					       random_unit(random);
	}
}

/* In doubles, over a plain array, and with the dimensions known to the compiler. */
static __always_inline double scan_in(const struct cloud *cloud,
				      const double *query, size_t dimensions)
{
	double best = INFINITY;
	size_t i, axis;

	for (i = 0; i < cloud->count; i++) {
		const double *point = cloud->point + i * dimensions;
		double sum = 0;

#pragma GCC unroll 3
		for (axis = 0; axis < dimensions; axis++)
			sum += (point[axis] - query[axis]) *
			       (point[axis] - query[axis]);
		if (unlikely(sum < best)) {
			best = sum;
			OPTIMIZER_HIDE_VAR(
				i); /* a branch, so that no point waits for the last */
		}
	}
	return sqrt(best);
}

static int note_distance(const struct tries_point *point, void *distance)
{
	*(double *)distance = point->distance;
	return 0;
}

static double nearest(const struct tries_points *tree,
		      const struct cloud *cloud, size_t query)
{
	double distance = -1;

	tries_points_nearest(tree, cloud->query + query * cloud->dimensions, 1,
			     note_distance, &distance);
	return distance;
}

static int race(const struct tries_points *tree, const struct cloud *cloud,
		int passes, struct error *error)
{
	double ours[PASSES], theirs[PASSES], wanted[SCANS], start;
	size_t i;
	int pass;

	for (pass = 0; pass < passes; pass++) {
		start = bench_now();
		for (i = 0; i < SCANS; i++)
			wanted[i] =
				cloud->dimensions == 2 ?
					scan_in(cloud, cloud->query + 2 * i, 2) :
					scan_in(cloud, cloud->query + 3 * i, 3);
		theirs[pass] = (bench_now() - start) * 1e9 / SCANS;
		for (i = 0; i < SCANS; i++)
			if (fabs(nearest(tree, cloud, i) - wanted[i]) >
			    wanted[i] / 1e12)
				return fail(error,
					    "the tree and the scan disagree");
		start = bench_now();
		for (i = 0; i < cloud->queries; i++)
			nearest(tree, cloud, i);
		ours[pass] = (bench_now() - start) * 1e9 / cloud->queries;
	}
	printf(" %8.0f %9.0f %7.0f\n", bench_median(ours, passes),
	       bench_median(theirs, passes),
	       bench_median(theirs, passes) / bench_median(ours, passes));
	return 0;
}

/* In place of *@tree. Returns the seconds that it took, or a negative errno. */
static double build(struct tries_points **tree, const struct cloud *cloud,
		    bool in_bulk)
{
	double start;
	size_t i;
	int err;

	tries_points_free(*tree);
	start = bench_now();
	err = tries_points_new(tree, cloud->dimensions, NULL, NULL, NULL);
	if (!err && in_bulk)
		err = tries_points_insert_all(*tree, cloud->point, NULL,
					      cloud->count);
	for (i = 0; !err && !in_bulk && i < cloud->count; i++)
		err = tries_points_insert(*tree,
					  cloud->point + i * cloud->dimensions,
					  NULL);
	return err ?: bench_now() - start;
}

/* Leaves the tree that was built in bulk. */
static int race_builds(struct tries_points **tree, const struct cloud *cloud,
		       int passes, struct error *error)
{
	double single[PASSES], bulk[PASSES], each = 1e9 / cloud->count;
	int pass;

	for (pass = 0; pass < passes; pass++) {
		single[pass] = build(tree, cloud, false);
		bulk[pass] = build(tree, cloud, true);
		if (single[pass] < 0 || bulk[pass] < 0)
			return fail_with(min(single[pass], bulk[pass]), NULL,
					 error);
	}
	printf(" %8.0f %8.0f %6.1f", bench_median(single, passes) * each,
	       bench_median(bulk, passes) * each,
	       bench_median(single, passes) / bench_median(bulk, passes));
	return 0;
}

static int try_cloud(const struct bench_call *call, size_t dimensions,
		     bool clustered, struct error *error)
{
	struct cloud cloud = { call->quick ? QUICK_POINTS : POINTS,
			       call->quick ? SCANS : QUERIES, dimensions };
	int passes = call->quick ? 1 : PASSES, err;
	struct tries_points *tree = NULL;
	u64 random = 1;

	cloud.point = bench_malloc((cloud.count + cloud.queries) * dimensions *
				   sizeof(double));
	if (!cloud.point)
		return fail_memory(error);
	scatter(cloud.point, cloud.count + cloud.queries, dimensions, clustered,
		&random);
	cloud.query = cloud.point + cloud.count * dimensions;
	printf("%-10s %10zu %8zu", clustered ? "clustered" : "uniform",
	       dimensions, cloud.count);
	err = race_builds(&tree, &cloud, passes, error) ?:
		      race(tree, &cloud, passes, error);
	tries_points_free(tree);
	free(cloud.point);
	return err;
}

int bench_points(const struct bench_call *call, struct error *error)
{
	printf("Times are in ns.\n\n%-10s %10s %8s %8s %8s %6s %8s %9s %7s\n",
	       "", "dimensions", "points", "insert", "in bulk", "ratio",
	       "nearest", "scan", "ratio");
	return try_cloud(call, 2, false, error)	       ?:
		       try_cloud(call, 2, true, error) ?:
		       try_cloud(call, 3, false, error);
}
