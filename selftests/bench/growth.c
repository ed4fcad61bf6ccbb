// SPDX-License-Identifier: GPL-2.0
/* The packed engine beside itself: worn by changes, larger, and on hard input. */

#include <malloc.h>

#include "bench.h"

#define CHANGES (quick ? 20000 : 10000000)
#define MOST_PASSES 8
#define TIMES 10

/* A route that differs from the table's, until it is put back. */
struct detour {
	struct trie_prefix prefix;
	u32 nexthop_before;
};

static struct detour make_detour(struct trie *trie, const struct routes *routes)
{
	struct detour detour = { routes->route[random_below(routes->count)].prefix };
	u32 kind = random_below(3);

	/* A withdrawal, another next hop, or a more specific route. */
	detour.nexthop_before = kind ? 1 + random_below(routes->nexthops) : 0;
	if (kind == 2) {
		detour.prefix.key = random_inside(&detour.prefix, routes->width);
		detour.prefix.len = min(detour.prefix.len + 1 + random_below(4),
					routes->width);
		detour.prefix.key = key_first(detour.prefix.key,
					      detour.prefix.len);
	}
	if (trie_exchange(trie, &detour.prefix, &detour.nexthop_before))
		errx(EXIT_FAILURE, "a change failed");
	return detour;
}

/* In waves, each of which upsets a tenth of the table and then restores it. */
static void churn(struct trie *trie, const struct routes *routes)
{
	u32 wave = routes->count / 10 + 1, done, i;
	struct detour *detour = allocate(wave, sizeof(*detour));

	for (done = 0; done < CHANGES; done += 2 * wave) {
		for (i = 0; i < wave; i++)
			detour[i] = make_detour(trie, routes);
		while (i--)
			set_route(trie, &detour[i].prefix,
				  detour[i].nexthop_before);
	}
	free(detour);
}

void bench_churn(const struct routes *routes)
{
	struct addresses addresses = make_addresses(routes, ROUTED);
	double worn_time[MOST_PASSES], fresh_time[MOST_PASSES];
	struct trie_stats worn_stats, fresh_stats;
	struct trie worn, fresh;
	int mode, pass;
	size_t i;

	build_trie(&worn, routes, STRIDEFIB_ENGINE_PACKED);
	build_trie(&fresh, routes, STRIDEFIB_ENGINE_PACKED);
	churn(&worn, routes);
	for (i = 0; i < addresses.count; i++) {
		struct trie_key key = addresses.v4 ?
					      key_from_u32(addresses.host4[i]) :
					      key_from_in6(&addresses.v6[i]);

		if (trie_lookup(&worn, key) != trie_lookup(&fresh, key))
			errx(EXIT_FAILURE,
			     "%s: the changes did not end on the same routes",
			     routes->family);
	}

	trie_measure(&worn, &worn_stats);
	trie_measure(&fresh, &fresh_stats);
	report("MiB", LOWER, worn_stats.bytes / MIB, fresh_stats.bytes / MIB,
	       "a fresh build", "%s/worn/size", routes->family);
	report("MiB", LOWER, worn_stats.memory / MIB, fresh_stats.memory / MIB,
	       "a fresh build", "%s/worn/memory", routes->family);
	for (mode = CHAINED; mode <= SINGLE; mode++) {
		for (pass = 0; pass < passes(); pass++) {
			worn_time[pass] = time_ours(&worn, &addresses, mode);
			fresh_time[pass] = time_ours(&fresh, &addresses, mode);
		}
		report("ns", LOWER, median(worn_time, pass),
		       median(fresh_time, pass), "a fresh build", "%s/worn/%s",
		       routes->family, mode == CHAINED ? "chained" : "single");
	}
	trie_destroy(&worn);
	trie_destroy(&fresh);
	free_addresses(&addresses);
}

static double time_shell(const char *command)
{
	double start = now();

	if (system(command))
		errx(EXIT_FAILURE, "failed: %s", command);
	return now() - start;
}

/* A lookup in each family builds both. The C locale is sort's fastest. */
void bench_reading(const char *command, const char *path)
{
	double ours[MOST_PASSES], theirs[MOST_PASSES];
	int pass;

	setenv("COMMAND", command, 1);
	setenv("TABLE", path, 1);
	for (pass = 0; pass < passes(); pass++) {
		ours[pass] = time_shell(
			"\"$COMMAND\" lookup --file - 0.0.0.0 :: <\"$TABLE\" >/dev/null");
		theirs[pass] = time_shell(
			"zcat -f <\"$TABLE\" | LC_ALL=C sort >/dev/null");
	}
	report("s", LOWER, median(ours, pass), median(theirs, pass),
	       "zcat | sort", "table/read-plan-build");
}

static int compare_routes(const void *a, const void *b)
{
	const struct trie_prefix *x = a, *y = b;

	if (key_equal(x->key, y->key))
		return (int)x->len - (int)y->len;
	return key_less(x->key, y->key) ? -1 : 1;
}

/* Copies of the table, each moved along. IPv4 lacks the room, so they get longer too. */
static struct bench_route copied(const struct routes *table, u32 nth)
{
	struct bench_route route = table->route[nth % table->count];
	u64 copy = nth / table->count;

	route.prefix.key.hi += copy * 0x1745ULL << 48;
	if (table->width == 32 && copy)
		route.prefix.len = min(route.prefix.len + (u32)copy % 3, 32U);
	route.prefix.key = key_first(route.prefix.key, route.prefix.len);
	return route;
}

static struct bench_route dense(const struct routes *table, u32 nth)
{
	struct trie_key key = key_xor((struct trie_key){ 1ULL << 61 },
				      table->width - 32, nth);

	return (struct bench_route){ { key, table->width },
				     1 + random_below(200) };
}

static struct bench_route scattered(const struct routes *table, u32 nth)
{
	struct trie_key key = random_inside(&(struct trie_prefix){}, table->width);

	return (struct bench_route){ { key, table->width },
				     1 + random_below(200) };
}

static struct bench_route many_nexthops(const struct routes *table, u32 nth)
{
	return (struct bench_route){ copied(table, nth).prefix,
				     1 + random_below(65535) };
}

static const struct {
	const char *name;
	struct bench_route (*route)(const struct routes *table, u32 nth);
	u32 smaller; /* routes, or 0 for the table's */
} inputs[] = {
	{ "copies", copied },
	{ "65535-hops", many_nexthops },
	{ "dense-hosts", dense, 500000 },
	{ "scattered-hosts", scattered, 50000 },
};

/* For each route: nanoseconds to build, and bytes with the 1-bit trie. */
static void measure_build(const struct routes *routes, double *time, double *bytes)
{
	double start = now();
	struct trie_stats stats;
	struct trie trie;

	build_trie(&trie, routes, STRIDEFIB_ENGINE_PACKED);
	*time = now() - start;
	trie_measure(&trie, &stats);
	trie_destroy(&trie);
	*time *= 1e9 / stats.routes;
	*bytes = (double)stats.memory / stats.routes;
}

/* The smaller table is a slice of the larger, so that both have one shape. */
static void race_sizes(const struct routes *table, size_t input)
{
	u32 count = inputs[input].smaller && !quick ? inputs[input].smaller :
						      table->count,
	    i;
	struct routes small = { .width = table->width, .count = count },
		      large = small;
	double time[2][MOST_PASSES], bytes[2];
	int pass;

	large.count *= TIMES;
	large.route = allocate(large.count, sizeof(*large.route));
	for (i = 0; i < large.count; i++)
		large.route[i] = inputs[input].route(table, i);
	qsort(large.route, large.count, sizeof(*large.route), compare_routes);
	small.route = large.route + (large.count - count) / 2;

	for (pass = 0; pass < min(passes(), 3); pass++) {
		measure_build(&large, &time[0][pass], &bytes[0]);
		measure_build(&small, &time[1][pass], &bytes[1]);
	}
	report("ns/route", LOWER, median(time[0], pass), median(time[1], pass),
	       "a tenth as many", "%s/tenfold/%s/time", table->family,
	       inputs[input].name);
	report("B/route", LOWER, bytes[0], bytes[1], "a tenth as many",
	       "%s/tenfold/%s/memory", table->family, inputs[input].name);
	free(large.route);
}

void bench_growth(const struct routes *routes)
{
	size_t i;

	/* Or only the larger table would pay for fresh pages in every pass. */
	mallopt(M_MMAP_MAX, 0);
	mallopt(M_TRIM_THRESHOLD, -1);
	for (i = 0; i < ARRAY_SIZE(inputs); i++)
		race_sizes(routes, i);
}
