// SPDX-License-Identifier: GPL-2.0
/*
 * A change costs the module little but its cache misses, and neighbours share most of
 * those. So each request is sorted by address, with one stable pass of a counting sort.
 */

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "burst.h"
#include "usable.h"

#define MOST_NEXTHOPS 4096
#define ROOM_STEP (1 << 20)
/* An attribute has less than 64 KiB. */
#define CHANGES_PER_ARRAY 2048
/* For a change that is made twice, with its nexthop and a new attribute. */
#define ROOM_FOR_ONE (CLIENT_ROUTE_SIZE + 64)

/* Fewer have too little in common. */
#define FEWEST_TO_SORT 256
#define BUCKETS (1U << 16)
/* Real IPv6 routes differ little in their first bits. */
#define BUCKET_DEPTH(family) ((family) == AF_INET ? 16U : 28U)

/* One call is far quicker than a fault for each page. It is only a hint. */
static void populate(void *start, size_t size)
{
	size_t before = (uintptr_t)start % getpagesize();

	madvise((u8 *)start - before, before + size, MADV_POPULATE_WRITE);
}

/* With @nexthop 0 the prefix is withdrawn. */
int burst_add(struct burst *burst, const struct address *dst, u32 nexthop,
	      struct error *error)
{
	struct stridefib_feed_change *change;

	if ((burst->count + 1) * burst_change_size(burst) > burst->room) {
		u8 *larger = realloc(burst->changes, burst->room + ROOM_STEP);

		if (!larger)
			return fail_memory(error);
		populate(larger + burst->room, ROOM_STEP);
		burst->changes = larger;
		burst->room += ROOM_STEP;
	}
	change = burst_change(burst, burst->count++);
	change->length = dst->prefix.len;
	change->nexthop = nexthop;
	address_to_bytes(dst, change->address);
	return 0;
}

bool burst_is_full(const struct burst *burst)
{
	return burst->count * burst_change_size(burst) >= BURST_BYTES ||
	       burst->nexthops.nexthops >= MOST_NEXTHOPS;
}

/**
 * struct sender - a burst on its way, in as few requests as may be
 * @burst: the changes
 * @request: the one being made
 * @is_usable: by each next hop's index; the others' routes are withdrawn
 * @number: likewise: what @request calls it, or 0 if that does not have it yet
 * @nexthops: how many @request has
 * @buckets: BUCKETS, or 0 if the burst is not sorted
 * @place: for each bucket, and one before and after: its size, and then its next place
 */
struct sender {
	const struct burst *burst;
	struct nlmsghdr *request;
	bool *is_usable;
	u16 *number, nexthops;
	u32 buckets, *place;
};

/*
 * A prefix that spans buckets goes after them all and, if it is announced, before them
 * too. So no address is left without a route which it had all along.
 */
static u32 bucket_of(const struct sender *sender,
		     const struct stridefib_feed_change *change)
{
	u32 depth = BUCKET_DEPTH(sender->burst->nexthops.family), first;

	if (!sender->buckets || change->length < depth)
		return sender->buckets + 1;
	memcpy(&first, change->address, sizeof(first));
	return 1 + (be32toh(first) >> (32 - depth)) % BUCKETS;
}

static bool goes_first_too(const struct sender *sender,
			   const struct stridefib_feed_change *change)
{
	return sender->buckets && change->nexthop &&
	       change->length < BUCKET_DEPTH(sender->burst->nexthops.family);
}

static void put_nexthop(struct sender *sender, u32 index)
{
	const struct table_part *part = &sender->burst->nexthops;

	if (!sender->is_usable[index] || sender->number[index])
		return;
	sender->number[index] = ++sender->nexthops;
	client_put_route(sender->request, STRIDEFIB_ROUTE_OP_ADD,
			 &(struct address){ part->family },
			 &part->nh[index]->nh, 0);
}

static size_t offset_of_place(const struct sender *sender, u32 place)
{
	return place * burst_change_size(sender->burst) +
	       (place / CHANGES_PER_ARRAY + 1) * NLA_HDRLEN;
}

/* Counts the changes from @first that fit, and puts their nexthops. Returns their end. */
static u32 count_changes(struct sender *sender, u32 first, size_t request_size)
{
	u32 places = 0, i = first;

	do {
		const struct stridefib_feed_change *change =
			burst_change(sender->burst, i);

		put_nexthop(sender, change->nexthop);
		sender->place[bucket_of(sender, change)]++;
		sender->place[0] += goes_first_too(sender, change);
		places += 1 + goes_first_too(sender, change);
	} while (++i < sender->burst->count &&
		 sender->request->nlmsg_len + offset_of_place(sender, places) +
				 ROOM_FOR_ONE <=
			 request_size);
	return i;
}

/* Appends the attributes for the changes that were counted, and leaves them to be filled. */
static void put_arrays(struct sender *sender)
{
	u32 places = 0, i;

	for (i = 0; i < sender->buckets + 2; i++) {
		places += sender->place[i];
		sender->place[i] = places - sender->place[i];
	}
	populate(mnl_nlmsg_get_payload_tail(sender->request),
		 offset_of_place(sender, places - 1));
	for (i = 0; i < places; i += CHANGES_PER_ARRAY) {
		struct nlattr *array = mnl_nlmsg_get_payload_tail(sender->request);

		array->nla_type = STRIDEFIB_A_FEED_CHANGES;
		array->nla_len = NLA_HDRLEN +
				 min_t(u32, places - i, CHANGES_PER_ARRAY) *
					 burst_change_size(sender->burst);
		sender->request->nlmsg_len += array->nla_len;
	}
}

static void put_change(struct sender *sender, u8 *arrays, u32 bucket,
		       const struct stridefib_feed_change *change)
{
	struct stridefib_feed_change *copy =
		(void *)(arrays +
			 offset_of_place(sender, sender->place[bucket]++));

	memcpy(copy, change, burst_change_size(sender->burst));
	copy->nexthop = sender->number[change->nexthop];
}

/* Returns the first change that did not fit. */
static u32 fill_request(struct sender *sender, u32 first, size_t request_size)
{
	const struct table_part *part = &sender->burst->nexthops;
	u8 *arrays;
	u32 end;

	mnl_attr_put_u8(sender->request, STRIDEFIB_A_FAMILY, part->family);
	memset(sender->number, 0, (part->nexthops + 1) * sizeof(*sender->number));
	memset(sender->place, 0, (sender->buckets + 2) * sizeof(*sender->place));
	sender->nexthops = 0;
	end = count_changes(sender, first, request_size);
	arrays = mnl_nlmsg_get_payload_tail(sender->request);
	put_arrays(sender);
	for (; first < end; first++) {
		const struct stridefib_feed_change *change =
			burst_change(sender->burst, first);

		if (goes_first_too(sender, change))
			put_change(sender, arrays, 0, change);
		put_change(sender, arrays, bucket_of(sender, change), change);
	}
	return end;
}

/* After a failure, some of the changes may have been made. */
int burst_send(const struct burst *burst, struct netlink *nl,
	       size_t request_size, const char *table, struct error *error)
{
	static u32 place[BUCKETS + 2];
	struct sender sender = {
		.burst = burst,
		.is_usable = calloc(burst->nexthops.nexthops + 1,
				    sizeof(*sender.is_usable)),
		.number = calloc(burst->nexthops.nexthops + 1,
				 sizeof(*sender.number)),
		.buckets = burst->count < FEWEST_TO_SORT ? 0 : BUCKETS,
		.place = place,
	};
	int err = sender.is_usable && sender.number ?
			  find_usable(&burst->nexthops, sender.is_usable, error) :
			  fail_memory(error);
	u32 next = 0;

	while (!err && next < burst->count) {
		sender.request = netlink_begin(nl, STRIDEFIB_CMD_FEED, table);
		next = fill_request(&sender, next, request_size);
		err = netlink_send(nl, NULL, NULL, error);
	}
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
	burst->serial++;
}

void burst_free(struct burst *burst)
{
	table_free_nexthops(&burst->nexthops);
	free(burst->changes);
}
