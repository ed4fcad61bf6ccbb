/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The one lookup, for own routes and followed ones, for packets and for BPF
 * programs. Functions that return a reason return 0 if the table answers, and else
 * why the flow takes the slow path, through the kernel's lookup.
 */
#ifndef _STRIDEFIB_DATAPATH_LOOKUP_H
#define _STRIDEFIB_DATAPATH_LOOKUP_H

#include "multipath.h"
#include "search.h"
#include "table/attach.h"
#include "trace.h"

enum stridefib_reason sfib_find_route(struct sfib_flow *flow,
				      struct sfib_match match,
				      struct sfib_result *res);
enum stridefib_reason sfib_lookup(struct sfib_flow *flow, struct sfib_match match,
				  struct sfib_result *res);
bool sfib_lookup_by_address(struct sfib_net *sn, enum sfib_family family,
			    struct trie_key dst, struct sfib_match *match,
			    struct sfib_result *res);

/* The table of a device whose packets may be looked up by address, or NULL. */
static inline const struct sfib_table *sfib_plain_table(struct sfib_net *sn,
							const struct net_device *dev)
{
	const struct sfib_attachment *attachment = sfib_attached(&sn->routing,
								 dev->ifindex);

	if (unlikely(!attachment || READ_ONCE(attachment->shadow) ||
		     sfib_is_in_vrf(dev) || trace_stridefib_lookup_enabled()))
		return NULL;
	return attachment->table;
}

#endif
