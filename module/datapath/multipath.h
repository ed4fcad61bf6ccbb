/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_DATAPATH_MULTIPATH_H
#define _STRIDEFIB_DATAPATH_MULTIPATH_H

#include "result.h"

/* A lookup's one complaint about its caller: ECMP needs the skb that a frame lacks. */
#define SFIB_REASON_HASH STRIDEFIB_REASON_CALLER

void __sfib_result_uncount(struct sfib_result *res);
enum stridefib_reason sfib_complete_result(const struct sfib_flow *flow,
					   struct sfib_result *res);
bool sfib_select_only_path(struct sfib_result *res, enum sfib_family family);

/*
 * Take back the packet that a nexthop group has counted, as the slow path will count
 * it again.
 */
static inline void sfib_result_uncount(struct sfib_result *res)
{
	if (unlikely(res->group))
		__sfib_result_uncount(res);
}

#endif
