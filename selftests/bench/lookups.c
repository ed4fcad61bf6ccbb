// SPDX-License-Identifier: GPL-2.0
/* Lookups, ours and DPDK's in turn, on the same table and addresses. */

#include <pthread.h>

#include "engine/batch.h"
#include "bench.h"
#include "stridefib.h"

#define ENGINES (STRIDEFIB_ENGINE_ONEBIT + 1)
#define MOST_PASSES 8
#define THREAD_SECONDS 0.2

static const char *const mode_names[] = { "chained", "single", "batch" };
static const char *const traffic_names[] = { "uniform", "routed", "zipf" };

struct race {
	const struct routes *routes;
	const char *suffix;
	int engines;
	struct trie trie[ENGINES];
	struct stridefib *table[ENGINES];
	struct dpdk *dpdk;
};

static inline u32 one32(void *trie, const struct addresses *addresses,
			size_t at, u32 nudge)
{
	return trie_lookup32(trie, ntohl(addresses->v4[at + nudge].s_addr));
}

static inline u32 one128(void *trie, const struct addresses *addresses,
			 size_t at, u32 nudge)
{
	return trie_lookup128(trie, key_from_in6(&addresses->v6[at + nudge]));
}

static inline void batch32(void *trie, const struct addresses *addresses, size_t at)
{
	u32 nh[BATCH_SIZE] __aligned(64);

	batch_lookup32(trie, &addresses->v4[at], nh, BATCH_SIZE);
}

static inline void batch128(void *trie, const struct addresses *addresses,
			    size_t at)
{
	u32 nh[BATCH_SIZE] __aligned(64);

	batch_lookup128(trie, &addresses->v6[at], nh, BATCH_SIZE);
}

double time_ours(const struct trie *trie, const struct addresses *addresses,
		 enum mode mode)
{
	if (addresses->v4)
		return time_lookups((struct contender){ one32, batch32 },
				    (void *)trie, *addresses, mode);
	return time_lookups((struct contender){ one128, batch128 },
			    (void *)trie, *addresses, mode);
}

static void compare_answers(struct race *race,
			    const struct addresses *addresses, enum mode mode)
{
	u64 *theirs = allocate(addresses->count, sizeof(*theirs));
	u32 *ours = allocate(addresses->count, sizeof(*ours));
	int engine;
	size_t i;

	dpdk_answers(race->dpdk, addresses, theirs);
	for (engine = 0; engine < race->engines; engine++) {
		library_answers(race->table[engine], addresses, mode, ours);
		for (i = 0; i < addresses->count; i++) {
			if (ours[i] != theirs[i])
				errx(EXIT_FAILURE,
				     "%s: %s answers %u for address %zu, and DPDK %llu",
				     race->routes->family, engine_name(engine),
				     ours[i], i, theirs[i]);
		}
	}
	free(theirs);
	free(ours);
}

/* Each side's best pass counts, as the nearest to a quiet machine. */
static void run_race(struct race *race, const struct addresses *addresses,
		     const char *kind, enum mode mode)
{
	double ours[ENGINES][MOST_PASSES], theirs[MOST_PASSES];
	int engine, pass;

	dpdk_tune(race->dpdk, addresses, mode);
	compare_answers(race, addresses, mode);
	for (pass = 0; pass < passes(); pass++) {
		theirs[pass] = time_dpdk(race->dpdk, addresses, mode);
		for (engine = 0; engine < race->engines; engine++)
			ours[engine][pass] = time_library(race->table[engine],
							  addresses, mode);
	}
	for (engine = 0; engine < race->engines; engine++)
		report("ns", LOWER, least(ours[engine], pass),
		       least(theirs, pass),
		       addresses->v4 ? "DPDK rte_fib" : "DPDK rte_fib6",
		       "%s/%s/%s%s%s%s", race->routes->family, kind,
		       mode_names[mode], race->suffix, engine ? "/" : "",
		       engine ? engine_name(engine) : "");
}

/* Each path of a batch that this CPU has, beside the portable one. */
static void race_paths(struct race *race, int engine,
		       const struct addresses *addresses)
{
	double time[BATCH_PATHS][MOST_PASSES];
	int path = 1, pass;

	for (pass = 0; pass < passes(); pass++)
		for (path = 0; path < BATCH_PATHS && batch_select(path); path++)
			time[path][pass] = time_ours(&race->trie[engine],
						     addresses, BATCH);
	while (--path)
		report("ns", LOWER, least(time[path], pass), least(time[0], pass),
		       "our portable path", "%s/routed/batch/%s%s%s",
		       race->routes->family, batch_path_name(path),
		       engine ? "/" : "", engine ? engine_name(engine) : "");
}

struct worker {
	const struct trie *trie;
	const struct addresses *addresses;
	enum mode mode;
	double millions_a_second;
};

static void *work(void *arg)
{
	struct worker *worker = arg;
	double start = now(), lookups = 0;

	do {
		time_ours(worker->trie, worker->addresses, worker->mode);
		lookups += worker->addresses->count;
	} while (!quick && now() - start < THREAD_SECONDS);
	worker->millions_a_second = lookups / (now() - start) / 1e6;
	return NULL;
}

/* The second thread has addresses of its own, or it would ride on the first. */
static void race_threads(struct race *race, const struct addresses *addresses,
			 enum mode mode)
{
	struct addresses others = make_addresses(race->routes, ROUTED);
	struct worker first = { race->trie, addresses, mode },
		      second = { race->trie, &others, mode };
	double one[MOST_PASSES], two[MOST_PASSES];
	pthread_t thread;
	int pass;

	for (pass = 0; pass < passes(); pass++) {
		work(&first);
		one[pass] = first.millions_a_second;
		if (pthread_create(&thread, NULL, work, &second))
			errx(EXIT_FAILURE, "cannot start a thread");
		work(&first);
		pthread_join(thread, NULL);
		two[pass] = first.millions_a_second + second.millions_a_second;
	}
	report("M/s", HIGHER, median(two, pass), median(one, pass),
	       "one thread", "%s/routed/%s/two-threads", race->routes->family,
	       mode_names[mode]);
	free_addresses(&others);
}

static void race_filling(const struct race *race)
{
	const struct routes *routes = race->routes;
	double start = now();
	struct stridefib *table = library_fill(routes);

	report("ns/route", LOWER, (now() - start) * 1e9 / routes->count,
	       dpdk_filling_seconds(race->dpdk) * 1e9 / routes->count,
	       routes->width == 32 ? "DPDK rte_fib" : "DPDK rte_fib6",
	       "%s/fill%s", routes->family, race->suffix);
	stridefib_free(table);
}

void bench_lookups(const struct routes *routes, bool every_engine,
		   const char *suffix)
{
	struct race race = { routes, suffix, every_engine ? ENGINES : 1 };
	struct trie_stats stats;
	int engine, traffic, mode;

	for (engine = 0; engine < race.engines; engine++) {
		build_trie(&race.trie[engine], routes, engine);
		race.table[engine] = library_build(routes, engine);
	}
	race.dpdk = dpdk_build(routes, race.trie);
	race_filling(&race);
	for (engine = 0; engine < race.engines; engine++) {
		trie_measure(&race.trie[engine], &stats);
		report("MiB", LOWER, max(stats.bytes, 1ULL) / MIB,
		       dpdk_bytes(race.dpdk) / MIB,
		       routes->width == 32 ? "DPDK rte_fib" : "DPDK rte_fib6",
		       "%s/size%s%s%s", routes->family, suffix,
		       engine ? "/" : "", engine ? engine_name(engine) : "");
	}

	/* Uniform IPv6 addresses would nearly all miss at the root. */
	for (traffic = routes->width == 32 ? UNIFORM : ROUTED; traffic <= ZIPF;
	     traffic++) {
		struct addresses addresses = make_addresses(routes, traffic);

		for (mode = 0; mode < MODES; mode++)
			run_race(&race, &addresses, traffic_names[traffic], mode);
		if (traffic == ROUTED && !*suffix) {
			for (engine = 0; engine < min_t(int, race.engines,
							STRIDEFIB_ENGINE_ONEBIT);
			     engine++)
				race_paths(&race, engine, &addresses);
			race_threads(&race, &addresses, CHAINED);
			race_threads(&race, &addresses, SINGLE);
		}
		free_addresses(&addresses);
	}

	dpdk_free(race.dpdk);
	for (engine = 0; engine < race.engines; engine++) {
		trie_destroy(&race.trie[engine]);
		stridefib_free(race.table[engine]);
	}
}
