// SPDX-License-Identifier: GPL-2.0
/* The PR kd-tree against a scan, with each allocation failed in turn. */

#include <math.h>

#include "common.h"
#include "points/points.h"

#define STEPS 1200
#define DIMENSIONS_MOST 5

enum {
	UNIFORM,
	GRID,
	LAST_BIT,
	ANY_DOUBLE,
	EXTREME,
	SPREADS
};

/* A point's value is its index, and @seen counts its visits. */
static struct {
	int spread;
	size_t dimensions, count, visited;
	double point[STEPS][DIMENSIONS_MOST], distance[STEPS];
	bool is_there[STEPS];
	int seen[STEPS];
	size_t order[STEPS];
	struct tries_points *tree;
} trial;

static double random_coordinate(void)
{
	static const double extremes[] = {
		0, DBL_TRUE_MIN, 3 * DBL_TRUE_MIN, DBL_MIN,
		1, DBL_MAX,	 DBL_MAX / 2
	};
	double sign = below(2) ? 1 : -1, x = 1;
	int steps = below(6);

	switch (trial.spread) {
	case UNIFORM:
		return sign * below(1 << 30) / 1e6;
	case GRID:
		return sign * below(3);
	case LAST_BIT:
		while (steps--)
			x = nextafter(x, steps % 3 ? 2 : 0);
		return sign * x;
	case ANY_DOUBLE:
		return sign * ldexp(1 + below(1 << 30) / 0x1p30,
				    (int)below(2098) - 1074);
	default:
		return sign * extremes[below(ARRAY_SIZE(extremes))];
	}
}

static void random_point(double *point)
{
	size_t axis;

	for (axis = 0; axis < trial.dimensions; axis++)
		point[axis] = random_coordinate();
}

static int note(const struct tries_point *point, void *context)
{
	size_t index = (uintptr_t)point->value;

	trial.seen[index]++;
	trial.distance[trial.visited] = point->distance;
	trial.order[trial.visited++] = index;
	return memcmp(point->coordinates, trial.point[index],
		      trial.dimensions * sizeof(double));
}

static void forget(void)
{
	memset(trial.seen, 0, sizeof(trial.seen));
	trial.visited = 0;
}

static void check_range(METADATA)
{
	double low[DIMENSIONS_MOST], high[DIMENSIONS_MOST];
	size_t axis, i;

	random_point(low);
	random_point(high);
	for (axis = 0; axis < trial.dimensions; axis++)
		if (low[axis] > high[axis] && below(8))
			low[axis] = -INFINITY;
	forget();
	ASSERT_EQ(0, tries_points_range(trial.tree, low, high, note, NULL));
	for (i = 0; i < trial.count; i++) {
		bool inside = trial.is_there[i];

		for (axis = 0; axis < trial.dimensions; axis++)
			inside &= trial.point[i][axis] >= low[axis] &&
				  trial.point[i][axis] <= high[axis];
		ASSERT_EQ(inside, trial.seen[i]);
	}
}

static long double square_to(const double *target, size_t index)
{
	long double sum = 0;
	size_t axis;

	for (axis = 0; axis < trial.dimensions; axis++) {
		long double gap = (long double)trial.point[index][axis] -
				  target[axis];

		sum += gap * gap;
	}
	return sum;
}

static void check_nearest(METADATA)
{
	long double furthest = 0;
	double target[DIMENSIONS_MOST];
	size_t wanted = below(4) ? below(4) : below(60), i;

	random_point(target);
	ASSERT_EQ(0, UNTIL_IT_WORKS((forget(),
				     tries_points_nearest(trial.tree, target,
							  wanted, note, NULL)),
				    (void)0));
	ASSERT_EQ(min(wanted, tries_points_count(trial.tree)), trial.visited);
	for (i = 0; i < trial.visited; i++) {
		ASSERT_TRUE(square_to(target, trial.order[i]) >= furthest);
		furthest = square_to(target, trial.order[i]);
		ASSERT_TRUE(trial.distance[i] == (double)sqrtl(furthest));
	}
	for (i = 0; i < trial.count; i++) {
		ASSERT_LE(trial.seen[i], trial.is_there[i]);
		ASSERT_TRUE(trial.seen[i] || !trial.is_there[i] ||
			    square_to(target, i) >= furthest);
	}
}

/* Often just the distance of some point, which must then be within it. */
static void check_within(METADATA)
{
	double target[DIMENSIONS_MOST], distance = fabs(random_coordinate());
	size_t i;

	random_point(target);
	if (trial.count && below(4))
		distance = sqrtl(square_to(target, below(trial.count)));
	if (!below(4))
		distance = nextafter(distance, 0);
	ASSERT_EQ(0, UNTIL_IT_WORKS((forget(),
				     tries_points_within(trial.tree, target,
							 distance, note, NULL)),
				    ASSERT_EQ(0, trial.visited)));
	for (i = 0; i < trial.count; i++)
		ASSERT_EQ(trial.is_there[i] &&
				  (double)sqrtl(square_to(target, i)) <= distance,
			  trial.seen[i]);
	for (i = 0; i < trial.visited; i++) {
		ASSERT_TRUE(trial.distance[i] ==
			    (double)sqrtl(square_to(target, trial.order[i])));
		ASSERT_TRUE(!i || trial.distance[i - 1] <= trial.distance[i]);
	}
}

static void insert_all(METADATA, size_t count)
{
	static double coordinates[STEPS * DIMENSIONS_MOST];
	size_t before = tries_points_count(trial.tree), i;
	static void *value[STEPS];

	for (i = 0; i < count; i++) {
		random_point(trial.point[trial.count + i]);
		memcpy(coordinates + i * trial.dimensions,
		       trial.point[trial.count + i],
		       trial.dimensions * sizeof(double));
		value[i] = (void *)(trial.count + i);
	}
	ASSERT_EQ(0, UNTIL_IT_WORKS(tries_points_insert_all(trial.tree, coordinates,
							    value, count),
				    ASSERT_TRUE(before == tries_points_count(
								  trial.tree) &&
						points_are_sound(trial.tree))));
	ASSERT_EQ(before + count, tries_points_count(trial.tree));
	ASSERT_TRUE(points_are_sound(trial.tree));
	while (count--)
		trial.is_there[trial.count++] = true;
}

static void change(METADATA, u32 percent_deletes)
{
	size_t before = tries_points_count(trial.tree),
	       index = below(trial.count);
	void *value = (void *)index;

	if (trial.count && below(100) < percent_deletes) {
		ASSERT_EQ(trial.is_there[index],
			  tries_points_delete(trial.tree, trial.point[index],
					      &value));
		ASSERT_EQ(before - trial.is_there[index],
			  tries_points_count(trial.tree));
		trial.is_there[index] = false;
		return;
	}
	index = trial.count++;
	random_point(trial.point[index]);
	trial.is_there[index] = true;
	ASSERT_EQ(0, UNTIL_IT_WORKS(tries_points_insert(trial.tree,
							trial.point[index],
							(void *)index),
				    ASSERT_TRUE(before == tries_points_count(
								  trial.tree) &&
						points_are_sound(trial.tree))));
}

static void run_trial(METADATA, const char *option, size_t in_bulk)
{
	int step;

	trial.count = 0;
	ASSERT_EQ(0, tries_points_new(&trial.tree, trial.dimensions,
				      (const char *[]){ option, NULL },
				      &failing, NULL));
	insert_all(_metadata, in_bulk);
	for (step = 0; step < STEPS / 2; step++) {
		if (in_bulk && step == STEPS / 8)
			insert_all(_metadata, STEPS / 8);
		change(_metadata, step < STEPS / 4 ? 15 : 90);
		check_range(_metadata);
		check_nearest(_metadata);
		if (step % 4 == 0)
			check_within(_metadata);
		ASSERT_TRUE(step % 20 || points_are_sound(trial.tree));
	}
	tries_points_free(trial.tree);
	ASSERT_EQ(0, memory.bytes);
}

FIXTURE(points){};

FIXTURE_SETUP(points)
{
}

FIXTURE_TEARDOWN(points)
{
}

TEST_F_TIMEOUT(points, of_every_spread_and_dimension, SECONDS)
{
	for (trial.spread = 0; trial.spread < SPREADS; trial.spread++) {
		for (trial.dimensions = 1; trial.dimensions <= DIMENSIONS_MOST;
		     trial.dimensions += 1 + trial.dimensions / 3) {
			const char *small = trial.dimensions % 2 ? "bucket=3" :
								   "bucket=1";

			run_trial(_metadata, NULL, 0);
			run_trial(_metadata, small, 0);
			run_trial(_metadata, NULL, STEPS / 4);
			run_trial(_metadata, small, 1 + below(STEPS / 4));
		}
	}
}

TEST_F(points, that_are_not_finite_are_refused)
{
	struct tries_points *tree;

	EXPECT_EQ(-EINVAL, tries_points_new(&tree, 0, NULL, NULL, NULL));
	ASSERT_EQ(0, tries_points_new(&tree, 2, NULL, NULL, NULL));
	EXPECT_EQ(-EDOM, tries_points_insert(tree, (double[]){ 0, NAN }, NULL));
	EXPECT_EQ(-EDOM,
		  tries_points_insert(tree, (double[]){ INFINITY, 0 }, NULL));
	EXPECT_EQ(0, tries_points_insert(tree, (double[]){ -0.0, 1 }, NULL));
	EXPECT_EQ(-EDOM, tries_points_nearest(tree, (double[]){ NAN, 0 }, 1,
					      note, NULL));
	EXPECT_EQ(-EDOM, tries_points_insert_all(tree, (double[]){ 1, 2, 3, NAN },
						 NULL, 2));
	EXPECT_EQ(-EDOM, tries_points_within(tree, (double[]){ NAN, 0 }, 1,
					     note, NULL));
	EXPECT_EQ(-EDOM,
		  tries_points_within(tree, (double[]){ 0, 0 }, -1, note, NULL));
	EXPECT_EQ(-EDOM, tries_points_within(tree, (double[]){ 0, 0 }, NAN,
					     note, NULL));
	EXPECT_EQ(0, tries_points_delete(tree, (double[]){ NAN, 1 }, NULL));
	EXPECT_EQ(1, tries_points_delete(tree, (double[]){ 0, 1 }, NULL));
	EXPECT_EQ(0, tries_points_count(tree));
	tries_points_free(tree);
}

TEST_HARNESS_MAIN
