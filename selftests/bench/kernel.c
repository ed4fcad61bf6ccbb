// SPDX-License-Identifier: GPL-2.0
/*
 * kernel TABLE [PART...]
 *
 * The benchmarks inside a guest, beside its kernel's own FIB. See run-kernel.
 */

#include <arpa/inet.h>
#include <fcntl.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "kernel/request.h"
#include "peers.h"

#define STOCK "the kernel's FIB"
#define MOST_PASSES 8
#define FEW_ROUTES 10
#define CHANGES (quick ? 1000 : 200000)
#define TIMED_CHANGES (quick ? 100 : 50000)
#define SETTLE_MICROSECONDS 500000

enum side {
	OURS,
	THEIRS,
	SIDES
};

static int timers;

static double free_memory(void)
{
	double pages = 0;
	char line[256], *at;
	FILE *zones;

	usleep(SETTLE_MICROSECONDS); /* for RCU to free what it will */
	zones = fopen("/proc/zoneinfo", "r");
	if (!zones)
		err(EXIT_FAILURE, "/proc/zoneinfo");
	/* MemFree would leave out the pages on each processor's own list. */
	while (fgets(line, sizeof(line), zones)) {
		at = strstr(line, "pages free") ?: strstr(line, " count:");
		if (at)
			pages += atof(at + strcspn(at, "0123456789"));
	}
	fclose(zones);
	return pages * sysconf(_SC_PAGESIZE);
}

static void add_routes(struct router *router, const struct routes *routes)
{
	u32 i;

	for (i = 0; i < routes->count; i++)
		router_queue(router, routes->width, &routes->route[i].prefix,
			     routes->route[i].hop);
	router_flush(router);
}

/* Both begin with the routes parsed and in order. */
static void load(struct router *router, struct table *table,
		 const struct routes *family)
{
	struct plan plans[TABLE_PARTS] = {};
	struct error error;

	if (router->stock) {
		add_routes(router, &family[0]);
		add_routes(router, &family[1]);
	} else if (client_load(&router->nl, "default", table, plans, &error)) {
		errx(EXIT_FAILURE, "%s", error.text);
	}
}

/* Into new namespaces each time. The last two stay in @full. */
static void bench_load(struct router **full, struct table *table,
		       const struct routes *family, int times)
{
	double seconds[SIDES][MOST_PASSES], bytes[SIDES][MOST_PASSES];
	int pass, side;

	for (pass = 0; pass < times; pass++) {
		for (side = 0; side < SIDES; side++) {
			double before, start;

			full[side] = router_new(side == THEIRS);
			before = free_memory();
			start = now();
			load(full[side], table, family);
			seconds[side][pass] = now() - start;
			bytes[side][pass] = max(before - free_memory(), 1.0);
		}
	}
	report("s", LOWER, median(seconds[OURS], pass),
	       median(seconds[THEIRS], pass), STOCK, "kernel/load");
	report("MiB", LOWER, median(bytes[OURS], pass) / MIB,
	       median(bytes[THEIRS], pass) / MIB, STOCK, "kernel/memory");
	router_attach(full[OURS]);
}

/* Routed addresses that a router would forward, in network order. */
static struct addresses routable_addresses(const struct routes *routes)
{
	struct addresses made = make_addresses(routes, true);
	size_t i, good = 0;

	for (i = 0; i < made.count; i++) {
		u8 first = made.v4 ? made.v4[i] >> 24 : made.v6[i].s6_addr[0];

		if (!first || first >= 224 || (made.v4 && first == 127))
			continue;
		if (made.v4)
			made.v4[good++] = htonl(made.v4[i]);
		else
			made.v6[good++] = made.v6[i];
	}
	if (!good)
		errx(EXIT_FAILURE, "the table has no routable %s address",
		     routes->family);
	for (i = good; i < made.count; i++) {
		if (made.v4)
			made.v4[i] = made.v4[i - good];
		else
			made.v6[i] = made.v6[i - good];
	}
	return made;
}

/* Returns nanoseconds for each address. */
static double run(const struct router *router, enum bench_job job,
		  const struct addresses *addresses, struct bench_request request)
{
	request.addresses = (uintptr_t)addresses->v4 ?: (uintptr_t)addresses->v6;
	request.count = addresses->count;
	request.size = addresses->width / CHAR_BIT;
	router_enter(router);
	if (ioctl(timers, job, &request))
		err(EXIT_FAILURE,
		    job == BENCH_FORWARD ? "forwarding" : "looking up");
	return (double)request.nanoseconds / request.count;
}

static void compare_answers(struct router **full, enum bench_job peer,
			    const struct addresses *addresses, int map)
{
	u32 *ours = allocate(addresses->count, sizeof(*ours));
	u32 *theirs = allocate(addresses->count, sizeof(*theirs));

	run(full[OURS], BENCH_STRIDEFIB, addresses,
	    (struct bench_request){ .answers = (uintptr_t)ours });
	run(full[THEIRS], peer, addresses,
	    (struct bench_request){ .answers = (uintptr_t)theirs, .map = map });
	if (memcmp(ours, theirs, addresses->count * sizeof(*ours)))
		errx(EXIT_FAILURE, "the module and %s disagree",
		     peer == BENCH_BPF ? "the BPF map" : STOCK);
	free(ours);
	free(theirs);
}

static void race_lookups(struct router **full, const struct routes *routes,
			 const struct addresses *addresses, enum bench_job peer,
			 struct bench_request how)
{
	const char *fib = routes->width == 32 ? "fib_table_lookup" :
						"fib6_table_lookup";
	double time[SIDES][MOST_PASSES];
	int pass;

	if (!how.chained)
		compare_answers(full, peer, addresses, how.map);
	for (pass = 0; pass < min(passes(), 3); pass++) {
		time[OURS][pass] = run(full[OURS], BENCH_STRIDEFIB, addresses,
				       how);
		time[THEIRS][pass] = run(full[THEIRS], peer, addresses, how);
	}
	report("ns", LOWER, median(time[OURS], pass), median(time[THEIRS], pass),
	       peer == BENCH_BPF ? "BPF LPM trie" : fib, "kernel/%s/routed/%s%s",
	       routes->family, how.chained ? "chained" : "single",
	       peer == BENCH_BPF ? "/bpf" : "");
}

static struct router *router_with(bool stock, const struct routes *routes)
{
	struct router *router = router_new(stock);

	add_routes(router, routes);
	if (!stock)
		router_attach(router);
	return router;
}

/* Millions of packets a second through each of @count routers, taken in turn. */
static void race_packets(struct router **router, int count,
			 const struct addresses *addresses, double *rate)
{
	double time[3][MOST_PASSES];
	int pass, i;

	for (pass = 0; pass < passes(); pass++)
		for (i = 0; i < count; i++)
			time[i][pass] = run(router[i], BENCH_FORWARD, addresses,
					    (struct bench_request){});
	for (i = 0; i < count; i++)
		rate[i] = 1e3 / median(time[i], pass);
}

static void bench_forwarding(struct router **full, const struct routes *routes,
			     const struct addresses *addresses)
{
	struct bench_route picked[FEW_ROUTES] = { { .hop = 1 } };
	struct routes few = { routes->family, routes->width, 1, routes->hops,
			      picked };
	struct router *router[] = { full[OURS], full[THEIRS],
				    router_with(true, &few) };
	struct addresses to_few;
	double rate[3];

	race_packets(router, 3, addresses, rate);
	report("Mpps", HIGHER, rate[0], rate[2], "one default route",
	       "kernel/%s/forward/ceiling", routes->family);
	report("Mpps", HIGHER, rate[0], rate[1], STOCK, "kernel/%s/forward",
	       routes->family);

	for (few.count = 0; few.count < FEW_ROUTES; few.count++)
		picked[few.count] =
			routes->route[(u64)routes->count * few.count / FEW_ROUTES];
	to_few = routable_addresses(&few);
	router[OURS] = router_with(false, &few);
	router[THEIRS] = router_with(true, &few);
	race_packets(router, 2, &to_few, rate);
	report("Mpps", HIGHER, rate[OURS], rate[THEIRS], STOCK,
	       "kernel/%s/forward/ten-routes", routes->family);
	free_addresses(&to_few);
}

/* A random route is withdrawn, given another next hop, or announced again. */
static struct bench_route *make_changes(struct routes *routes, u32 count)
{
	struct bench_route *change = allocate(count, sizeof(*change));
	u32 i;

	for (i = 0; i < count; i++) {
		struct bench_route *route =
			&routes->route[random_below(routes->count)];

		route->hop = route->hop && random_below(2) ?
				     0 :
				     1 + random_below(routes->hops);
		change[i] = *route;
	}
	return change;
}

/* Each in a system call of its own, which the time includes. */
static double worst_change(struct router *router, const struct routes *changes)
{
	double worst = 0;
	u32 i;

	for (i = 0; i < changes->count; i++) {
		double start = now();

		router_queue(router, changes->width, &changes->route[i].prefix,
			     changes->route[i].hop);
		router_flush(router);
		worst = max(worst, now() - start);
	}
	return worst;
}

static void bench_changes(struct router **full, struct routes *routes)
{
	struct routes changes = { .width = routes->width, .count = CHANGES };
	double rate[SIDES][MOST_PASSES], worst[SIDES];
	int pass, side;

	for (pass = 0; pass < passes(); pass++) {
		changes.route = make_changes(routes, changes.count);
		for (side = 0; side < SIDES; side++) {
			double start = now();

			add_routes(full[side], &changes);
			rate[side][pass] = changes.count / (now() - start) / 1e3;
		}
		free(changes.route);
	}
	report("k/s", HIGHER, median(rate[OURS], pass),
	       median(rate[THEIRS], pass), STOCK, "kernel/%s/changes",
	       routes->family);

	changes.count = TIMED_CHANGES;
	changes.route = make_changes(routes, changes.count);
	for (side = 0; side < SIDES; side++)
		worst[side] = worst_change(full[side], &changes) * 1e3;
	report("ms", LOWER, worst[OURS], worst[THEIRS], STOCK,
	       "kernel/%s/changes/worst", routes->family);
	free(changes.route);
}

static void renumber_gateways(struct table *table)
{
	struct table_part *part;
	u32 hop;

	table_for_each_part(part, table)
		for (hop = 1; hop <= part->hops; hop++)
			part->hop[hop]->hop = (struct nexthop){
				.gateway = gateway_of(part->trie.width, hop),
				.device = "out"
			};
}

int main(int argc, char **argv)
{
	struct routes family[TABLE_PARTS], *routes;
	struct router *full[SIDES];
	struct table table;

	if (argc < 2)
		errx(EXIT_FAILURE,
		     "usage: kernel TABLE [quick] [load] [lookups] [bpf] [forwarding] [changes]");
	choose_parts(argv + 2);
	timers = open("/proc/stridefib_bench", O_RDONLY);
	if (timers < 0)
		err(EXIT_FAILURE, "/proc/stridefib_bench");
	read_table(&table, family, argv[1]);
	renumber_gateways(&table);
	bench_load(full, &table, family,
		   part_wanted("load") ? min(passes(), 3) : 1);

	for (routes = family; routes < family + TABLE_PARTS; routes++) {
		struct addresses addresses;

		if (!routes->count)
			continue;
		addresses = routable_addresses(routes);
		if (part_wanted("lookups")) {
			race_lookups(full, routes, &addresses, BENCH_FIB,
				     (struct bench_request){});
			race_lookups(full, routes, &addresses, BENCH_FIB,
				     (struct bench_request){ .chained = 1 });
		}
		if (part_wanted("bpf"))
			race_lookups(full, routes, &addresses, BENCH_BPF,
				     (struct bench_request){
					     .map = lpm_map_new(routes) });
		if (part_wanted("forwarding"))
			bench_forwarding(full, routes, &addresses);
		if (part_wanted("changes")) {
			bench_changes(full, routes);
			compare_answers(full, BENCH_FIB, &addresses, 0);
		}
		free_addresses(&addresses);
	}
	return 0;
}
