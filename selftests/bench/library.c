// SPDX-License-Identifier: GPL-2.0
/* Our side of a race with DPDK: the shared library, as a program calls it. */

#include "bench.h"
#include "stridefib.h"

static int family_of(const struct routes *routes)
{
	return routes->width == 32 ? AF_INET : AF_INET6;
}

/* Route by route, on the packed engine. */
struct stridefib *library_fill(const struct routes *routes)
{
	struct stridefib *table = stridefib_new();
	const struct bench_route *route;
	struct in6_addr address;

	for (route = routes->route; route < routes->route + routes->count;
	     route++) {
		address_to_bytes(&(struct address){ AF_INET6, route->prefix },
				 &address);
		if (!table || stridefib_set(table, family_of(routes), &address,
					    route->prefix.len, route->nh))
			errx(EXIT_FAILURE, "the library refuses a route");
	}
	return table;
}

struct stridefib *library_build(const struct routes *routes,
				enum stridefib_engine engine)
{
	struct stridefib *table = library_fill(routes);

	if (stridefib_build(table, family_of(routes), engine, 0))
		errx(EXIT_FAILURE, "the library cannot build the %s engine",
		     engine_name(engine));
	return table;
}

static inline u32 one32(void *table, const struct addresses *addresses,
			size_t at, u32 nudge)
{
	return stridefib_lookup4(table, addresses->v4[at + nudge]);
}

static inline u32 one128(void *table, const struct addresses *addresses,
			 size_t at, u32 nudge)
{
	return stridefib_lookup6(table, &addresses->v6[at + nudge]);
}

static inline void batch32(void *table, const struct addresses *addresses,
			   size_t at)
{
	u32 nh[BATCH_SIZE] __aligned(64);

	stridefib_batch4(table, &addresses->v4[at], nh, BATCH_SIZE);
}

static inline void batch128(void *table, const struct addresses *addresses,
			    size_t at)
{
	u32 nh[BATCH_SIZE] __aligned(64);

	stridefib_batch6(table, &addresses->v6[at], nh, BATCH_SIZE);
}

double time_library(struct stridefib *table, const struct addresses *addresses,
		    enum mode mode)
{
	if (addresses->v4)
		return time_lookups((struct contender){ one32, batch32 }, table,
				    *addresses, mode);
	return time_lookups((struct contender){ one128, batch128 }, table,
			    *addresses, mode);
}

void library_answers(struct stridefib *table, const struct addresses *addresses,
		     enum mode mode, u32 *nh)
{
	size_t i;

	if (mode == BATCH && addresses->v4)
		stridefib_batch4(table, addresses->v4, nh, addresses->count);
	else if (mode == BATCH)
		stridefib_batch6(table, addresses->v6, nh, addresses->count);
	for (i = 0; mode != BATCH && i < addresses->count; i++)
		nh[i] = (addresses->v4 ? one32 : one128)(table, addresses, i, 0);
}
