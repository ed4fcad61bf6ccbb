// SPDX-License-Identifier: GPL-2.0
/* An address's prefix and origin, from the library and from DPDK's rte_rib. */

#include <float.h>

#include "bench.h"
#include "stridefib.h"

#define MOST_TAGGED 1000000
#define ORIGINS 75000

/* From a file, as a program gets its origins. */
static struct stridefib *read_origins(const struct routes *routes)
{
	char text[PREFIX_TEXT_SIZE], path[32], message[200];
	struct stridefib *table;
	FILE *file = tmpfile();
	u32 i;

	if (!file)
		err(EXIT_FAILURE, "tmpfile");
	for (i = 0; i < routes->count; i++)
		fprintf(file, "%s AS%u\n",
			prefix_format(&(struct address){ AF_INET,
							 routes->route[i].prefix },
				      text),
			routes->route[i].nh);
	fflush(file);
	snprintf(path, sizeof(path), "/proc/self/fd/%d", fileno(file));
	table = stridefib_read(path, message, sizeof(message));
	if (!table)
		errx(EXIT_FAILURE, "%s", message);
	fclose(file);
	return table;
}

static void tag(const struct stridefib *table, const struct in_addr *address,
		struct tag *tags, size_t count)
{
	struct stridefib_route route;

	for (; count--; address++, tags++) {
		*tags = (struct tag){};
		if (stridefib_match(table, AF_INET, address, 32, &route))
			continue;
		memcpy(&tags->prefix, route.address, sizeof(tags->prefix));
		tags->length = route.length;
		tags->origin = stridefib_origin(table, AF_INET, route.hop);
	}
}

/* Runs of a dozen routes have one origin, about as in a real table. */
void bench_tagging(struct routes routes)
{
	struct addresses addresses = make_addresses(&routes, ROUTED);
	size_t count = min_t(size_t, addresses.count, MOST_TAGGED);
	struct tag *ours = allocate(count, sizeof(*ours)),
		   *theirs = allocate(count, sizeof(*theirs));
	double best[] = { DBL_MAX, DBL_MAX }, start;
	const struct bench_route *from = routes.route;
	struct stridefib *table;
	struct rte_rib *rib;
	int pass;
	u32 i;

	routes.route = allocate(routes.count, sizeof(*from));
	for (i = 0; i < routes.count; i++)
		routes.route[i] = (struct bench_route){ from[i].prefix,
							1 + i / 12 % ORIGINS };
	table = read_origins(&routes);
	rib = dpdk_build_rib(&routes);
	for (pass = 0; pass < passes(); pass++) {
		start = now();
		tag(table, addresses.v4, ours, count);
		best[0] = min(best[0], now() - start);
		start = now();
		dpdk_tag(rib, addresses.v4, theirs, count);
		best[1] = min(best[1], now() - start);
	}
	if (memcmp(ours, theirs, count * sizeof(*ours)))
		errx(EXIT_FAILURE, "rte_rib gives other tags");
	report("ns", LOWER, best[0] * 1e9 / count, best[1] * 1e9 / count,
	       "DPDK rte_rib", "ipv4/tagging");
	dpdk_free_rib(rib);
	stridefib_free(table);
	free_addresses(&addresses);
	free(routes.route);
	free(ours);
	free(theirs);
}
