// SPDX-License-Identifier: GPL-2.0
/*
 * user STRIDEFIB TABLE [PART...]
 *
 * The benchmarks in user mode: all parts, or those named. "packed" is "lookups"
 * without the other engines, and "quick" cuts every part down to a check.
 */

#include "bench.h"

int main(int argc, char **argv)
{
	struct routes family[TABLE_PARTS], *routes;
	struct table table;

	if (argc < 3)
		errx(EXIT_FAILURE,
		     "usage: user STRIDEFIB TABLE [quick] [lookups|packed] [churn] [growth] [random-hops] [reading]");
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
		if (part_wanted("churn"))
			bench_churn(routes);
		if (part_wanted("growth"))
			bench_growth(routes);
		deal_nexthops(routes, routes->nexthops);
		if (part_wanted("random-hops"))
			bench_lookups(routes, false, "/random-hops");
	}
	return 0;
}
