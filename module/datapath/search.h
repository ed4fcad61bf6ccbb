/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_DATAPATH_SEARCH_H
#define _STRIDEFIB_DATAPATH_SEARCH_H

#include "result.h"

/* What some routes have for an address, and the changes to it that were pending before. */
struct sfib_match {
	const struct sfib_routes *routes;
	u32 index, pending;
};

/* In place of a match that is yet to be made. */
#define SFIB_UNMATCHED ((struct sfib_match){})

struct sfib_match sfib_match(const struct sfib_routes *routes,
			     enum sfib_family family, struct trie_key dst);
enum stridefib_reason sfib_search(const struct sfib_flow *flow,
				  u32 kernel_table, struct sfib_match match,
				  bool needs_length, struct sfib_result *res);

static inline struct sfib_kernel_match sfib_flow_kernel_match(
	const struct sfib_flow *flow, u32 kernel_table)
{
	return sfib_kernel_match(&flow->sn->overlap, flow->sn->net,
				 flow->family, kernel_table, &flow->fl, 0);
}

#endif
