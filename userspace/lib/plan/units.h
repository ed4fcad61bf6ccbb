/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_UNITS_H
#define _STRIDEFIB_UNITS_H

#include "types.h"

/* Enough for the digits of 2^160. */
#define UNITS_TEXT_SIZE 50

/*
 * A number of trie units, counted in pairs: a node has an even number, and
 * the dearest trie, one level for IPv6, has 2^128.
 */
struct units {
	u64 hi, lo;
};

/* What @nodes nodes of @stride cost. */
static inline struct units units_of(u32 nodes, u32 stride)
{
	u32 shift = stride - 1;

	if (shift >= 64)
		return (struct units){ (u64)nodes << (shift - 64), 0 };
	return (struct units){ (u64)nodes >> 1 >> (63 - shift),
			       (u64)nodes << shift };
}

static inline struct units units_add(struct units a, struct units b)
{
	u64 lo = a.lo + b.lo;

	return (struct units){ a.hi + b.hi + (lo < a.lo), lo };
}

static inline bool units_less(struct units a, struct units b)
{
	return a.hi != b.hi ? a.hi < b.hi : a.lo < b.lo;
}

const char *units_format(struct units units, u32 each, char *text);

#endif
