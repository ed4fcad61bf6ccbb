// SPDX-License-Identifier: GPL-2.0

#include <math.h>

#include "interleave.h"

#define FRACTION_BITS (DBL_MANT_DIG - 1)

static u64 magnitude_bits(double x)
{
	u64 bits;

	x = fabs(x);
	memcpy(&bits, &x, sizeof(bits));
	return bits;
}

/* The weight of the first bit in which they differ. */
static int weight_between(double a, double b)
{
	u64 x = magnitude_bits(a), y = magnitude_bits(b);
	int top = (int)max(max(x, y) >> FRACTION_BITS, 1ULL) - (DBL_MAX_EXP - 1);

	if ((a < 0) != (b < 0))
		return SIGN_WEIGHT;
	if (x == y)
		return NO_WEIGHT;
	return top - FRACTION_BITS + min((int)fls64(x ^ y) - 1, FRACTION_BITS);
}

/* The first bit in which two points differ; its weight is NO_WEIGHT if none does. */
struct cut cut_between(const double *a, const double *b, u32 dimensions)
{
	struct cut first = { NO_WEIGHT };
	u32 axis;

	for (axis = 0; axis < dimensions; axis++) {
		int weight = weight_between(a[axis], b[axis]);

		if (weight > first.weight)
			first = (struct cut){ weight, axis };
	}
	return first;
}

/* What a magnitude has from this bit down. */
static double from_bit(struct cut cut, const double *point)
{
	return fmod(fabs(point[cut.axis]), ldexp(2, cut.weight));
}

bool cut_bit(struct cut cut, const double *point)
{
	bool is_negative = point[cut.axis] < 0;

	if (cut.weight == SIGN_WEIGHT)
		return !is_negative;
	return (from_bit(cut, point) >= ldexp(1, cut.weight)) != is_negative;
}

/* In the point's cell, the least coordinate that has a 1 there. Two points there must differ in it. */
double cut_value(struct cut cut, const double *point)
{
	double middle;

	if (cut.weight == SIGN_WEIGHT)
		return 0;
	middle = fabs(point[cut.axis]) - from_bit(cut, point) +
		 ldexp(1, cut.weight);
	return point[cut.axis] < 0 ? nextafter(-middle, 0) : middle;
}
