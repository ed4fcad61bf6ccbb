/* SPDX-License-Identifier: GPL-2.0 */
/* Changes of one family that have been received, and are yet to go to the module. */
#ifndef _STRIDEFIB_FEED_BURST_H
#define _STRIDEFIB_FEED_BURST_H

#include <uapi/linux/stridefib_structs.h>

#include "client/client.h"

/* A full table fits, since the module then builds its engine only once. */
#define BURST_BYTES (10 << 20)
/* For a burst that is full. */
#define BURST_REQUEST_SIZE (BURST_BYTES + (2 << 20))

/**
 * struct burst - changes in the order of their coming
 * @nexthops: which the changes name by their indexes
 * @changes: as the module takes them; see burst_change()
 * @count: of those
 * @room: in bytes
 * @serial: differs after each burst_clear()
 */
struct burst {
	struct table_part nexthops;
	u8 *changes;
	u32 count, room, serial;
};

int burst_add(struct burst *burst, const struct address *dst, u32 nexthop,
	      struct error *error);
bool burst_is_full(const struct burst *burst);
int burst_send(const struct burst *burst, struct netlink *nl,
	       size_t request_size, const char *table, struct error *error);
void burst_clear(struct burst *burst, int family);
void burst_free(struct burst *burst);

static inline u32 burst_change_size(const struct burst *burst)
{
	return sizeof(struct stridefib_feed_change) +
	       family_width(burst->nexthops.family) / CHAR_BIT;
}

static inline struct stridefib_feed_change *burst_change(const struct burst *burst,
							 u32 index)
{
	return (void *)(burst->changes + index * burst_change_size(burst));
}

#endif
