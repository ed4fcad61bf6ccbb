/* SPDX-License-Identifier: GPL-2.0 */
/* Changes of one family that have been received, and are yet to go to the module. */
#ifndef _STRIDEFIB_FEED_BURST_H
#define _STRIDEFIB_FEED_BURST_H

#include "client/client.h"

/* For a burst that is full. */
#define BURST_REQUEST_SIZE (4 << 20)

/* The changes name the next hops of @nexthops by their indexes. */
struct burst {
	struct table_part nexthops;
	struct stridefib_feed_change *change;
	u32 count, room;
};

int burst_add(struct burst *burst, const struct address *dst, u32 nexthop,
	      struct error *error);
bool burst_is_full(const struct burst *burst);
int burst_send(const struct burst *burst, struct netlink *nl,
	       size_t request_size, const char *table, struct error *error);
void burst_clear(struct burst *burst, int family);
void burst_free(struct burst *burst);

#endif
