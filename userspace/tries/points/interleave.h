/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A point as one string of bits: first each coordinate's sign, and then for each
 * power of two, from 2^1023 down, each coordinate's bit of that weight. A negative
 * number's bits are inverted, so the strings' cells are the squares of a PR kd-tree.
 */
#ifndef _TRIES_INTERLEAVE_H
#define _TRIES_INTERLEAVE_H

#include <float.h>

#include "base.h"

#define SIGN_WEIGHT DBL_MAX_EXP
#define NO_WEIGHT SHRT_MIN

/* The bit of weight 2^@weight in coordinate @axis. */
struct cut {
	short weight;
	u16 axis;
};

struct cut cut_between(const double *a, const double *b, u32 dimensions);
double cut_value(struct cut cut, const double *point);
bool cut_bit(struct cut cut, const double *point);

static inline bool cut_is_before(struct cut a, struct cut b)
{
	return a.weight != b.weight ? a.weight > b.weight : a.axis < b.axis;
}

#endif
