// SPDX-License-Identifier: GPL-2.0
/* Forwarding on one CPU, while the other changes the routes of both routers alike. */

#include <sched.h>
#include <signal.h>
#include <sys/wait.h>

#include "jobs.h"

/* About 1,000 changes a second, as when a BGP peer's link flaps. */
#define CHANGES_PER_STEP 10
#define BUSY_PAUSE_MICROSECONDS 10000

static void move_to(int cpu)
{
	cpu_set_t cpus;

	CPU_ZERO(&cpus);
	CPU_SET(cpu, &cpus);
	if (sched_setaffinity(0, sizeof(cpus), &cpus))
		err(EXIT_FAILURE, "moving to CPU %d", cpu);
}

/* No route is withdrawn, since every packet has to be forwarded. */
static void keep_changing(struct router **router, const struct routes *routes,
			  useconds_t pause)
{
	int i, side;

	for (move_to(1);; usleep(pause)) {
		for (i = 0; i < CHANGES_PER_STEP; i++) {
			u32 route = random_below(routes->count);
			u32 nh = 1 + random_below(routes->nexthops);

			for (side = 0; side < SIDES; side++)
				router_queue(router[side], routes->width,
					     &routes->route[route].prefix, nh);
		}
		for (side = 0; side < SIDES; side++)
			router_flush(router[side]);
	}
}

static void race_under_changes(struct router **router, const struct routes *routes,
			       const struct addresses *addresses,
			       useconds_t pause, const char *name)
{
	pid_t changer = fork();
	int status;

	if (changer < 0)
		err(EXIT_FAILURE, "fork");
	if (!changer)
		keep_changing(router, routes, pause);
	race_addresses(router, routes, addresses, STOCK, name);
	kill(changer, SIGTERM);
	if (waitpid(changer, &status, 0) < 0 || !WIFSIGNALED(status))
		errx(EXIT_FAILURE, "the changes ended early");
}

void bench_two_cpus(const struct routes *family)
{
	const struct routes *routes;
	struct router *router[SIDES];
	int side;

	for (side = 0; side < SIDES; side++) {
		router[side] = router_new(true);
		add_families(router[side], family);
	}
	router_follow(router[OURS], true);
	router_attach(router[OURS]);
	move_to(0);
	for (routes = family; routes < family + TABLE_PARTS; routes++) {
		struct addresses addresses;

		if (!routes->count)
			continue;
		addresses = make_addresses(routes, ZIPF);
		race_addresses(router, routes, &addresses, STOCK,
			       "two-cpus/quiet");
		race_under_changes(router, routes, &addresses,
				   BUSY_PAUSE_MICROSECONDS, "two-cpus/busy");
		race_under_changes(router, routes, &addresses, 0,
				   "two-cpus/storm");
		free_addresses(&addresses);
	}
}
