/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A family that did not fit is left to the kernel. Trying takes time and memory, so it
 * is tried again only when it may fit, and less often after each failure.
 */
#ifndef _STRIDEFIB_FOLLOW_SHORTAGE_H
#define _STRIDEFIB_FOLLOW_SHORTAGE_H

#include "table/routes.h"

/**
 * struct sfib_shortage - what a family's last failure has shown; zeros if it had none
 * @routes: that the kernel had then, less those that it has deleted since
 * @bytes_per_route: that they seem to need
 * @too_many: so many routes would reach a limit of the tries; or 0
 * @failed_at: in jiffies
 * @rest: to be taken from then on
 */
struct sfib_shortage {
	u32 routes, bytes_per_route, too_many;
	u64 failed_at, rest;
};

void sfib_shortage_note(struct sfib_shortage *shortage, const struct sfib_fib *fib,
			u32 routes, int err, u64 began_at);
bool sfib_shortage_may_fit(const struct sfib_shortage *shortage,
			   struct mem_cgroup *memcg);
bool sfib_shortage_is_rested(const struct sfib_shortage *shortage);

#endif
