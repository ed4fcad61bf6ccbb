// SPDX-License-Identifier: GPL-2.0

#include <linux/sizes.h>

#include "shortage.h"

/* The first routes share no nodes, and so say little of the rest. */
#define FIRST_ROUTES_BYTES SZ_256K
/* What reading a route and building the engine take, for a moment. */
#define SCRATCH_BYTES_PER_ROUTE 64
#define REST_PER_TRY 4
#define LONGEST_REST (600 * HZ)

/**
 * sfib_shortage_note() - learn from a failure
 * @shortage: the family's
 * @fib: the routes that did fit, or NULL
 * @routes: how many the kernel has
 * @err: -ENOMEM, or -E2BIG for a limit of the tries
 * @began_at: in jiffies, when the try began
 */
void sfib_shortage_note(struct sfib_shortage *shortage, const struct sfib_fib *fib,
			u32 routes, int err, u64 began_at)
{
	u32 held = fib ? fib->trie.onebit.routes : 0;
	size_t bytes = 0;

	if (held)
		bytes = pool_memory(onebit_pool(&fib->trie.onebit)) +
			sfib_nexthops_memory(&fib->nexthops);
	shortage->routes = routes;
	shortage->bytes_per_route = SCRATCH_BYTES_PER_ROUTE;
	if (bytes > FIRST_ROUTES_BYTES)
		shortage->bytes_per_route += (bytes - FIRST_ROUTES_BYTES) / held;
	shortage->too_many = err == -E2BIG ? held - held / 8 : 0;
	shortage->failed_at = get_jiffies_64();
	shortage->rest = min_t(u64, LONGEST_REST,
			       2 * shortage->rest +
				       REST_PER_TRY *
					       (shortage->failed_at - began_at) +
				       1);
}

bool sfib_shortage_may_fit(const struct sfib_shortage *shortage,
			   struct mem_cgroup *memcg)
{
	u64 bytes = (u64)shortage->routes * shortage->bytes_per_route;

	if (shortage->too_many && shortage->routes >= shortage->too_many)
		return false;
	return !bytes || bytes + bytes / 8 <= sfib_memory_room_in(memcg);
}

bool sfib_shortage_is_rested(const struct sfib_shortage *shortage)
{
	return get_jiffies_64() - shortage->failed_at >= shortage->rest;
}
