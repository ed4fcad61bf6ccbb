// SPDX-License-Identifier: GPL-2.0

#include <arpa/inet.h>
#include <fcntl.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "jobs.h"

#define SETTLE_MICROSECONDS 500000

double free_memory(void)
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
			     routes->route[i].hop);
	router_flush(router);
}

/* Routed addresses that a router would forward, in network order. */
struct addresses routable_addresses(const struct routes *routes)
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

/* Millions of packets a second through each of @count routers, taken in turn. */
void race_packets(struct router **router, int count,
		  const struct addresses *addresses, double *rate)
{
	double time[3][MOST_PASSES];
	int pass, i;

	for (pass = 0; pass < passes(); pass++)
		for (i = 0; i < count; i++)
			time[i][pass] = run_job(router[i], BENCH_FORWARD,
						addresses,
						(struct bench_request){});
	for (i = 0; i < count; i++)
		rate[i] = 1e3 / median(time[i], pass);
}

/* A random route is withdrawn, given another next hop, or announced again. */
struct bench_route *make_changes(struct routes *routes, u32 count)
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
