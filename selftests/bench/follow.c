// SPDX-License-Identifier: GPL-2.0
/* Two routers with their routes in the kernel; ours has a table that follows. */

#include <sched.h>

#include "jobs.h"

#define HELPER "bpf_fib_lookup"
#define BURST 4096
#define BURSTS (quick ? 2 : 25)

/* A lookup, even of no address, waits for the changes that have been made. */
static void catch_up(struct router *router)
{
	router_command(router, STRIDEFIB_CMD_LOOKUP);
}

/* run-kernel finds the helper, which the kernel does not export. */
static double ask(const struct router *router, enum bench_job job,
		  const struct addresses *addresses, u32 *answers, bool chained)
{
	return run_job(router, job, addresses,
		       (struct bench_request){
			       .answers = (uintptr_t)answers,
			       .helper = strtoull(getenv("FIB_HELPER") ?: "",
						  NULL, 16),
			       .chained = chained,
		       });
}

/* Counts the kfunc's answers that are not the kernel's, and those that it leaves. */
static void compare(const struct router *router,
		    const struct addresses *addresses, size_t *wrong, size_t *left)
{
	u32 *ours = allocate(addresses->count, sizeof(*ours));
	u32 *theirs = allocate(addresses->count, sizeof(*theirs));
	size_t i;

	ask(router, BENCH_KFUNC, addresses, ours, false);
	ask(router, BENCH_HELPER, addresses, theirs, false);
	for (i = 0; i < addresses->count; i++) {
		*wrong += ours[i] && ours[i] != theirs[i];
		*left += !ours[i];
	}
	free(ours);
	free(theirs);
}

static void race_helper(const struct router *router, const struct routes *routes,
			const struct addresses *addresses)
{
	double time[SIDES][MOST_PASSES];
	size_t wrong = 0, left = 0;
	int pass, chained;

	compare(router, addresses, &wrong, &left);
	if (wrong || left > addresses->count / 100)
		errx(EXIT_FAILURE, "the kfunc gets %zu wrong, and leaves %zu",
		     wrong, left);
	for (chained = 0; chained < 2; chained++) {
		for (pass = 0; pass < min(passes(), 3); pass++) {
			time[OURS][pass] = ask(router, BENCH_KFUNC, addresses,
					       NULL, chained);
			time[THEIRS][pass] = ask(router, BENCH_HELPER,
						 addresses, NULL, chained);
		}
		report("ns", LOWER, median(time[OURS], pass),
		       median(time[THEIRS], pass), HELPER, "kernel/%s/kfunc/%s",
		       routes->family, chained ? "chained" : "single");
	}
}

static void check_changed(const struct router *router, const struct routes *changes)
{
	struct addresses changed = make_some_addresses(changes, ROUTED, 4 * BURST);
	size_t wrong = 0, left = 0;

	compare(router, &changed, &wrong, &left);
	/* Up to half of the changes withdraw a route, and so may leave no answer. */
	if (wrong || left > changed.count * 3 / 4)
		errx(EXIT_FAILURE,
		     "after changes, the kfunc gets %zu wrong, and leaves %zu",
		     wrong, left);
	free_addresses(&changed);
}

/* Ours has the kernel's work to do, and then its own. */
static void race_changes(struct router **router, struct routes *routes)
{
	struct routes changes = { .width = routes->width, .count = CHANGES };
	double rate[SIDES][MOST_PASSES];
	int pass, side;

	for (pass = 0; pass < passes(); pass++) {
		changes.route = make_changes(routes, changes.count);
		for (side = 0; side < SIDES; side++) {
			double start = now();

			add_routes(router[side], &changes);
			if (side == OURS)
				catch_up(router[side]);
			rate[side][pass] = changes.count / (now() - start) / 1e3;
		}
		check_changed(router[OURS], &changes);
		free(changes.route);
	}
	report("k/s", HIGHER, median(rate[OURS], pass),
	       median(rate[THEIRS], pass), STOCK, "kernel/%s/follow/changes",
	       routes->family);
}

static void set_policy(int policy)
{
	if (sched_setscheduler(0, policy,
			       &(struct sched_param){ policy == SCHED_FIFO }))
		err(EXIT_FAILURE, "sched_setscheduler");
}

/*
 * The worst case for stale routes: at real-time priority, on the one CPU,
 * the follower cannot run between a burst of changes and the lookups after it.
 */
static void bench_staleness(struct router *router, struct routes *routes)
{
	struct routes burst = { routes->family, routes->width, BURST };
	double worst[SIDES] = {}, start;
	size_t stale = 0, left = 0;
	int i;

	for (i = 0; i < BURSTS; i++) {
		struct addresses changed;

		burst.route = make_changes(routes, BURST);
		changed = make_some_addresses(&burst, ROUTED, BURST);
		set_policy(SCHED_FIFO);
		start = now();
		add_routes(router, &burst);
		worst[THEIRS] = max(worst[THEIRS], now() - start);
		compare(router, &changed, &stale, &left);
		start = now();
		catch_up(router);
		worst[OURS] = max(worst[OURS], now() - start);
		set_policy(SCHED_OTHER);
		free_addresses(&changed);
		free(burst.route);
	}
	report("%", HIGHER, 100 - 100.0 * stale / BURST / BURSTS, 100, STOCK,
	       "kernel/%s/follow/not-stale", routes->family);
	report("ms", LOWER, worst[OURS] * 1e3, worst[THEIRS] * 1e3,
	       "the kernel making the changes", "kernel/%s/follow/catch-up",
	       routes->family);
	if (stale || left < (size_t)BURST * BURSTS / 2)
		errx(EXIT_FAILURE,
		     "%zu answers were stale, and %zu came too early to be had",
		     stale, left);
}

/* The lookups need the neighbours, which only packets create. */
static void create_neighbours(const struct router *router,
			      const struct routes *routes)
{
	struct addresses addresses = make_addresses(routes, ROUTED);

	run_job(router, BENCH_FORWARD, &addresses, (struct bench_request){});
	free_addresses(&addresses);
}

static void bench_kfunc(const struct router *router, const struct routes *routes)
{
	struct addresses addresses = make_addresses(routes, ROUTED);

	create_neighbours(router, routes);
	race_helper(router, routes, &addresses);
	free_addresses(&addresses);
}

static void bench_changes(struct router **router, struct routes routes)
{
	size_t size = routes.count * sizeof(*routes.route);

	create_neighbours(router[OURS], &routes);
	routes.route = memcpy(allocate(size, 1), routes.route, size);
	race_changes(router, &routes);
	bench_staleness(router[OURS], &routes);
	free(routes.route);
}

/* @other_stock has the same routes, or is NULL. */
void bench_following(struct router *other_stock, const struct routes *family)
{
	struct router *router[SIDES];
	double start, loading = 0;
	int side, i;

	for (side = 0; side < SIDES; side++) {
		router[side] = router_new(true);
		start = now();
		add_families(router[side], family);
		loading = now() - start;
	}
	start = now();
	router_follow(router[OURS], true);
	report("s", LOWER, now() - start, loading,
	       "the kernel loading the routes", "kernel/follow/start");
	router_attach(router[OURS]);
	for (i = 0; part_wanted("kfunc") && i < TABLE_PARTS; i++)
		if (family[i].count)
			bench_kfunc(router[OURS], &family[i]);
	if (part_wanted("follow") && other_stock)
		race_forwarding((struct router *[]){ router[THEIRS], other_stock },
				family, ROUTED, "another stock router",
				"forward/stock");
	if (part_wanted("follow") || part_named("ceilings"))
		bench_ceilings(router[OURS], family);
	if (part_wanted("follow"))
		bench_traffic(router, family);
	if (part_wanted("engines"))
		bench_engines(router, family);
	for (i = 0; part_wanted("follow-changes") && i < TABLE_PARTS; i++)
		if (family[i].count)
			bench_changes(router, family[i]);
}
