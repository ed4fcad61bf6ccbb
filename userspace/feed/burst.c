// SPDX-License-Identifier: GPL-2.0

#include <stdlib.h>

#include "burst.h"
#include "usable.h"

#define MOST_CHANGES (1U << 17)
/* A burst is sent only after the read that fills it. */
#define ROOM (2 * MOST_CHANGES)
#define MOST_NEXTHOPS 4096
#define CHANGES_PER_ARRAY 256
#define ARRAY_ROOM           \
	(CHANGES_PER_ARRAY * \
	 (sizeof(struct stridefib_feed_change) + CLIENT_ROUTE_SIZE))

/* Fewer have too little in common. */
#define FEWEST_TO_SORT 256
#define BUCKETS (1U << 16)
/* Real IPv6 routes differ little in their first bits. */
#define BUCKET_DEPTH(family) ((family) == AF_INET ? 16U : 28U)

/* With @nexthop 0 the prefix is withdrawn. */
int burst_add(struct burst *burst, const struct address *dst, u32 nexthop,
	      struct error *error)
{
	struct stridefib_feed_change *change;

	if (burst->count == burst->room) {
		change = reallocarray(burst->change, burst->room + ROOM,
				      sizeof(*change));
		if (!change)
			return fail_memory(error);
		burst->change = change;
		burst->room += ROOM;
	}
	change = &burst->change[burst->count++];
	*change = (struct stridefib_feed_change){ .length = dst->prefix.len,
						  .nexthop = nexthop };
	address_to_bytes(dst, change->address);
	return 0;
}

bool burst_is_full(const struct burst *burst)
{
	return burst->count >= MOST_CHANGES ||
	       burst->nexthops.nexthops >= MOST_NEXTHOPS;
}

/*
 * A prefix that spans buckets goes after them all and, if it is announced, before them
 * too. So no address is left without a route which it had all along.
 */
static void place(const struct burst *burst, u32 index, u32 *next, u32 *order)
{
	const struct stridefib_feed_change *change = &burst->change[index];
	u32 depth = BUCKET_DEPTH(burst->nexthops.family), bucket[2], buckets = 0;
	u32 first;

	memcpy(&first, change->address, sizeof(first));
	if (change->length < depth && change->nexthop)
		bucket[buckets++] = 0;
	bucket[buckets++] = change->length < depth ?
				    BUCKETS + 1 :
				    1 + (be32toh(first) >> (32 - depth)) % BUCKETS;
	while (buckets--) {
		if (order)
			order[next[bucket[buckets]]] = index;
		next[bucket[buckets]]++;
	}
}

/*
 * A change costs the module little but its cache misses, and neighbours share most of
 * those. The sort is stable. Returns how many places of @order it has filled.
 */
static u32 sort_by_address(const struct burst *burst, u32 *order)
{
	static u32 next[BUCKETS + 3];
	u32 i;

	if (burst->count < FEWEST_TO_SORT) {
		for (i = 0; i < burst->count; i++)
			order[i] = i;
		return i;
	}
	memset(next, 0, sizeof(next));
	for (i = 0; i < burst->count; i++)
		place(burst, i, next + 1, NULL);
	for (i = 1; i < ARRAY_SIZE(next); i++)
		next[i] += next[i - 1];
	for (i = 0; i < burst->count; i++)
		place(burst, i, next, order);
	return next[BUCKETS + 2];
}

/**
 * struct sender - a burst on its way, in as few requests as may be
 * @burst: the changes
 * @nl: the conversation
 * @is_usable: by each next hop's index; the others' routes are withdrawn
 * @number: likewise: what the request calls it, or 0 if that does not have it yet
 * @nexthops: how many the request has
 */
struct sender {
	const struct burst *burst;
	struct netlink *nl;
	bool *is_usable;
	u16 *number, nexthops;
};

static u16 number_in_request(struct sender *sender, u32 index)
{
	const struct table_part *part = &sender->burst->nexthops;

	if (sender->is_usable[index] && !sender->number[index]) {
		sender->number[index] = ++sender->nexthops;
		client_put_route(sender->nl->request, STRIDEFIB_ROUTE_OP_ADD,
				 &(struct address){ part->family },
				 &part->nh[index]->nh, 0);
	}
	return sender->number[index];
}

static void put_changes(struct sender *sender, const u32 *order, u32 count)
{
	struct stridefib_feed_change change[CHANGES_PER_ARRAY];
	u32 i;

	for (i = 0; i < count; i++)
		change[i] = sender->burst->change[order[i]];
	for (i = 0; i < count; i++)
		change[i].nexthop = number_in_request(sender, change[i].nexthop);
	mnl_attr_put(sender->nl->request, STRIDEFIB_A_FEED_CHANGES,
		     count * sizeof(*change), change);
}

static int send_in_order(struct sender *sender, u32 *order, size_t request_size,
			 const char *table, struct error *error)
{
	const struct table_part *part = &sender->burst->nexthops;
	u32 left = sort_by_address(sender->burst, order);

	while (left) {
		struct nlmsghdr *request =
			netlink_begin(sender->nl, STRIDEFIB_CMD_FEED, table);

		mnl_attr_put_u8(request, STRIDEFIB_A_FAMILY, part->family);
		memset(sender->number, 0,
		       (part->nexthops + 1) * sizeof(*sender->number));
		sender->nexthops = 0;
		do {
			u32 count = min_t(u32, left, CHANGES_PER_ARRAY);

			put_changes(sender, order, count);
			order += count;
			left -= count;
		} while (left && request->nlmsg_len + ARRAY_ROOM < request_size);
		if (netlink_send(sender->nl, NULL, NULL, error))
			return -1;
	}
	return 0;
}

/* After a failure, some of the changes may have been made. */
int burst_send(const struct burst *burst, struct netlink *nl,
	       size_t request_size, const char *table, struct error *error)
{
	u32 *order = calloc(2 * burst->count + 1, sizeof(*order));
	struct sender sender = {
		burst,
		nl,
		calloc(burst->nexthops.nexthops + 1, sizeof(*sender.is_usable)),
		calloc(burst->nexthops.nexthops + 1, sizeof(*sender.number)),
	};
	int err;

	if (!order || !sender.is_usable || !sender.number)
		err = fail_memory(error);
	else
		err = find_usable(&burst->nexthops, sender.is_usable, error) ?:
			      send_in_order(&sender, order, request_size, table,
					    error);
	free(order);
	free(sender.is_usable);
	free(sender.number);
	return err;
}

/* Its memory stays, since fresh pages cost more than the changes that fill them. */
void burst_clear(struct burst *burst, int family)
{
	table_free_nexthops(&burst->nexthops);
	burst->nexthops = (struct table_part){ family };
	burst->count = 0;
}

void burst_free(struct burst *burst)
{
	table_free_nexthops(&burst->nexthops);
	free(burst->change);
}
