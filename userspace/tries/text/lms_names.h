/* SPDX-License-Identifier: GPL-2.0 */
/* The first step of induced sorting, by hashing. suffix_sort.c explains the terms. */
#ifndef _TRIES_LMS_NAMES_H
#define _TRIES_LMS_NAMES_H

#include "base.h"

/* A name for each LMS substring, in the text's order. @distinct of them differ. */
struct lms_names {
	s32 count, distinct;
};

bool lms_name_by_hashing(const u8 *text, s32 size, s32 *order,
			 struct lms_names *names);

/* 1 or 0. Each suffix's type waits for the next one's, so that comes in last. */
static inline u32 is_s_type(s32 c, s32 next, u32 next_is_s)
{
	return (c < next) | ((c == next) & next_is_s);
}

#endif
