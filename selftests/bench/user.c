// SPDX-License-Identifier: GPL-2.0
/*
 * user STRIDEFIB TABLE [PART...]
 *
 * The benchmarks in user mode: all parts, or those named. "packed" is "lookups"
 * without the other engines, and "quick" cuts every part down to a check.
 */

#include "bench.h"

#define MANY_NEXTHOPS 1000

/*
 * Routes that share a next hop and their first 16 or 32 bits, as a network's do, still
 * share one.
 */
static void bench_many_nexthops(struct routes routes)
{
	size_t size = routes.count * sizeof(*routes.route);
	struct bench_route *route;

	routes.route = memcpy(allocate(size, 1), routes.route, size);
	routes.nexthops = MANY_NEXTHOPS;
	for (route = routes.route; route < routes.route + routes.count; route++) {
		u64 network = route->prefix.key.hi >>
			      (routes.width == 32 ? 48 : 32);

		route->nh = 1 + ((network << 32 | route->nh) *
					 0x9e3779b97f4a7c15ULL >>
				 32) % MANY_NEXTHOPS;
	}
	bench_lookups(&routes, false, "/1000-hops");
	free(routes.route);
}

int main(int argc, char **argv)
{
	struct routes family[TABLE_PARTS], *routes;
	struct table table;

	if (argc < 3)
		errx(EXIT_FAILURE,
		     "usage: user STRIDEFIB TABLE [quick] [lookups|packed] [churn] [growth] [1000-hops] [random-hops] [tagging] [reading]");
	choose_parts(argv + 3);
	read_table(&table, family, argv[2]);
	table_free(&table);

	if (part_wanted("reading"))
		bench_reading(argv[1], argv[2]);
	for (routes = family; routes < family + TABLE_PARTS; routes++) {
		if (!routes->count)
			continue;
		if (part_wanted("lookups") || part_named("packed"))
			bench_lookups(routes, !part_named("packed"), "");
		if (part_wanted("tagging") && routes->width == 32)
			bench_tagging(*routes);
		if (part_wanted("churn"))
			bench_churn(routes);
		if (part_wanted("growth"))
			bench_growth(routes);
		if (part_wanted("1000-hops"))
			bench_many_nexthops(*routes);
		deal_nexthops(routes, routes->nexthops);
		if (part_wanted("random-hops"))
			bench_lookups(routes, false, "/random-hops");
	}
	return 0;
}
