// SPDX-License-Identifier: GPL-2.0

#include <arpa/inet.h>
#include <fcntl.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "jobs.h"

#define SETTLE_MICROSECONDS 500000
#define TURNS 64

double free_memory(void)
{
	double pages = 0;
	char line[256], *at;
	FILE *zones;

	usleep(SETTLE_MICROSECONDS); /* for RCU to free what it will */
	zones = fopen("/proc/zoneinfo", "r");
	if (!zones)
		err(EXIT_FAILURE, "/proc/zoneinfo");
	/* MemFree would leave out the pages on each CPU's own list. */
	while (fgets(line, sizeof(line), zones)) {
		at = strstr(line, "pages free") ?: strstr(line, " count:");
		if (at)
			pages += atof(at + strcspn(at, "0123456789"));
	}
	fclose(zones);
	return pages * sysconf(_SC_PAGESIZE);
}

static int call_guest(const struct router *router, enum bench_job job,
		      void *argument)
{
	static int timers;

	if (!timers)
		timers = open("/proc/stridefib_bench", O_RDONLY);
	if (timers < 0)
		err(EXIT_FAILURE, "/proc/stridefib_bench");
	router_enter(router);
	return ioctl(timers, job, argument);
}

struct bench_holds watch_locks(const struct router *router, enum bench_job job)
{
	struct bench_holds holds = {};

	if (call_guest(router, job, &holds))
		err(EXIT_FAILURE, "watching the locks");
	return holds;
}

void add_routes(struct router *router, const struct routes *routes)
{
	u32 i;

	for (i = 0; i < routes->count; i++)
		router_queue(router, routes->width, &routes->route[i].prefix,
			     routes->route[i].nh);
	router_flush(router);
}

void add_families(struct router *router, const struct routes *family)
{
	int i;

	for (i = 0; i < TABLE_PARTS; i++)
		add_routes(router, &family[i]);
}

/* Returns nanoseconds for each address. */
double run_job(const struct router *router, enum bench_job job,
	       const struct addresses *addresses, struct bench_request request)
{
	request.addresses = (uintptr_t)addresses->v4 ?: (uintptr_t)addresses->v6;
	request.count = addresses->count;
	request.size = addresses->width / CHAR_BIT;
	if (call_guest(router, job, &request))
		err(EXIT_FAILURE,
		    job == BENCH_FORWARD ? "forwarding" : "looking up");
	return (double)request.nanoseconds / request.count;
}

void compare_answers(struct router **full, enum bench_job peer,
		     const struct addresses *addresses, int map)
{
	u32 *ours = allocate(addresses->count, sizeof(*ours));
	u32 *theirs = allocate(addresses->count, sizeof(*theirs));

	run_job(full[OURS], BENCH_STRIDEFIB, addresses,
		(struct bench_request){ .answers = (uintptr_t)ours });
	run_job(full[THEIRS], peer, addresses,
		(struct bench_request){ .answers = (uintptr_t)theirs, .map = map });
	if (memcmp(ours, theirs, addresses->count * sizeof(*ours)))
		errx(EXIT_FAILURE, "the module and %s disagree",
		     peer == BENCH_BPF ? "the BPF map" : STOCK);
	free(ours);
	free(theirs);
}

/* Shell commands for both routers, which get @verb as $verb. */
void configure(struct router **router, const char *verb, const char *commands)
{
	int side;

	for (side = 0; side < SIDES; side++)
		router_run(router[side], "verb=%s\n%s", verb, commands);
}

/*
 * Two routers with the same routes differ by some percent. So one may play both sides,
 * with a table for each, or with a table for ours alone.
 */
static double take_turn(struct router **router, enum side side,
			const struct addresses *addresses)
{
	bool attaches = router[OURS]->namespace == router[THEIRS]->namespace &&
			(side == OURS || router[OURS] != router[THEIRS]);
	double time;

	if (attaches)
		router_attach(router[side]);
	time = run_job(router[side], BENCH_FORWARD, addresses,
		       (struct bench_request){
			       .source_by_address = router[side]->tracks_flows });
	if (attaches)
		router_detach(router[side]);
	return time;
}

/* In many short turns, since the host's speed drifts by more than some of these differ. */
static void race_in_turns(struct router **router,
			  const struct addresses *addresses, double *rate)
{
	struct addresses part = *addresses;
	double time[TURNS], ratio[TURNS];
	int turns = quick ? 1 : TURNS, turn;

	part.count /= turns;
	for (turn = 0; turn < turns; turn++) {
		double taken[SIDES];
		int first = turn % SIDES;

		part.v4 = addresses->v4 ? addresses->v4 + turn * part.count :
					  NULL;
		part.v6 = addresses->v6 ? addresses->v6 + turn * part.count :
					  NULL;
		taken[first] = take_turn(router, first, &part);
		taken[!first] = take_turn(router, !first, &part);
		time[turn] = taken[THEIRS];
		ratio[turn] = taken[THEIRS] / taken[OURS];
	}
	rate[THEIRS] = 1e3 / median(time, turns);
	rate[OURS] = rate[THEIRS] * median(ratio, turns);
}

void race_addresses(struct router **router, const struct routes *routes,
		    const struct addresses *addresses, const char *peer,
		    const char *name)
{
	double rate[SIDES];

	race_in_turns(router, addresses, rate);
	report("Mpps", HIGHER, rate[OURS], rate[THEIRS], peer, "kernel/%s/%s",
	       routes->family, name);
}

void race_forwarding(struct router **router, const struct routes *family,
		     enum traffic traffic, const char *peer, const char *name)
{
	const struct routes *routes;

	for (routes = family; routes < family + TABLE_PARTS; routes++) {
		struct addresses addresses;

		if (!routes->count)
			continue;
		addresses = make_addresses(routes, traffic);
		race_addresses(router, routes, &addresses, peer, name);
		free_addresses(&addresses);
	}
}

/* The peer of a "ceiling" row: no lookup could cost a stock router less. */
struct router *router_with_one_route(const struct routes *family)
{
	struct router *router = router_new(true);
	struct bench_route whole = { .nh = 1 };
	int i;

	for (i = 0; i < TABLE_PARTS; i++)
		add_routes(router, &(struct routes){ NULL, family[i].width, 1,
						     1, &whole });
	return router;
}

/* A random route is withdrawn, given another next hop, or announced again. */
struct bench_route *make_changes(struct routes *routes, u32 count)
{
	struct bench_route *change = allocate(count, sizeof(*change));
	u32 i;

	for (i = 0; i < count; i++) {
		struct bench_route *route =
			&routes->route[random_below(routes->count)];

		route->nh = route->nh && random_below(2) ?
				    0 :
				    1 + random_below(routes->nexthops);
		change[i] = *route;
	}
	return change;
}
