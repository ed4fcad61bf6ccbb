/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An adjacency keeps the link header of its gateway, so that XDP need not find the
 * neighbour for each frame. The first frame makes it. An event of the neighbour, or of any
 * device in the namespace, ends it by starting a new generation.
 */
#ifndef _STRIDEFIB_DATAPATH_LINK_HEADER_H
#define _STRIDEFIB_DATAPATH_LINK_HEADER_H

#include "result.h"

/* A neighbour, and whether one that is stale will do. */
struct sfib_neighbour_wanted {
	struct net_device *dev;
	const void *address;
	u8 family;
	bool may_be_stale;
};

bool sfib_make_link_header(struct sfib_net *sn, struct sfib_adjacency *adjacency,
			   const struct sfib_neighbour_wanted *wanted,
			   struct sfib_link_header *link);
void sfib_link_headers_note_device(const struct net_device *dev);
void sfib_link_headers_note_neighbour(const struct neighbour *neighbour);

/* Odd, so that it is never that of an adjacency which has had no header. */
static inline u32 sfib_link_generation(const struct sfib_net *sn,
				       const struct sfib_adjacency *adjacency)
{
	return 2 * atomic_read(&sn->link_generation[adjacency->slot]) + 1;
}

/*
 * True if @adjacency's header is current. A frame that races with a change may get parts of
 * two addresses, as it may from bpf_fib_lookup().
 */
static inline bool sfib_keeps_link_header(const struct sfib_net *sn,
					  const struct sfib_adjacency *adjacency)
{
	/* Pairs with the barrier in keep(). */
	return likely(adjacency && smp_load_acquire(&adjacency->generation) ==
					   sfib_link_generation(sn, adjacency));
}

#endif
