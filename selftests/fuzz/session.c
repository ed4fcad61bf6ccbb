// SPDX-License-Identifier: GPL-2.0
/*
 * The feed's session. The input is messages, each a type, a length and a body, and gets
 * their headers here. Those of type 0 go in as they are.
 */

#include <assert.h>

#include "feed/session.h"
#include "fuzz.h"

#define HEADER_SIZE 19

/* The module would refuse the whole burst for one bad change. */
static void check(const struct burst *burst)
{
	struct address dst;
	u32 i;

	for (i = 0; i < burst->count; i++) {
		const struct stridefib_feed_change *change = burst_change(burst,
									  i);

		address_from_bytes(&dst, change->address,
				   burst_change_size(burst) - sizeof(*change));
		assert(change->length <= family_width(burst->nexthops.family));
		assert(key_reach(dst.prefix.key) <= change->length);
		assert(change->nexthop <= burst->nexthops.nexthops);
		assert(!change->nexthop || burst->nexthops.family == AF_INET ||
		       burst->nexthops.nh[change->nexthop]->nh.gateway.family !=
			       AF_INET);
	}
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	struct burst burst[] = { { { AF_INET } }, { { AF_INET6 } } };
	struct bytes from = { data, size };
	struct session session;
	struct error error;
	int err = 0, i;

	session_begin(&session, -1, 1, burst);
	while (!err && from.left) {
		u8 type = take_number(&from, 1);
		struct bytes body = take_bytes(&from, take_number(&from, 1));
		size_t whole = HEADER_SIZE + body.left;
		u8 *message = memset(malloc(whole), 0xff, whole);

		memcpy(message + 16, (u8[]){ whole >> 8, whole, type }, 3);
		memcpy(message + HEADER_SIZE, body.next, body.left);
		err = session_take(&session,
				   type ? &(struct bytes){ message, whole } : &body,
				   &error);
		free(message);
	}
	for (i = 0; i < TABLE_PARTS; i++) {
		check(&burst[i]);
		burst_free(&burst[i]);
	}
	return 0;
}
