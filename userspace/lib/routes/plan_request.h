/* SPDX-License-Identifier: GPL-2.0 */
/* A choice of engine. A table keeps the one that its file names, for the planner. */
#ifndef _STRIDEFIB_PLAN_REQUEST_H
#define _STRIDEFIB_PLAN_REQUEST_H

#include <uapi/linux/stridefib.h>

#include "types.h"

/**
 * struct plan_request - what the user asks for
 * @engine: the engine
 * @levels: at most this many, or 0 to let the planner choose
 * @stride: given strides instead, or NULL
 * @count: entries of @stride
 * @reads: packed, in place of @levels: a budget that need not be met
 * @open_ended: @stride is by level, and need not reach the longest prefix
 * @is_plan: @stride was planned for these very routes
 * @as_is: do not work out what would fit, if the plan is too large
 */
struct plan_request {
	enum stridefib_engine engine;
	u32 levels;
	const u8 *stride;
	u32 count;
	u32 reads;
	bool open_ended, is_plan, as_is;
};

#endif
