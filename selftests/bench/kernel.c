// SPDX-License-Identifier: GPL-2.0
/*
 * kernel TABLE [PART...]
 *
 * The benchmarks inside a guest, beside its kernel's own FIB. See run-kernel.
 */

#include "jobs.h"

#define FEW_ROUTES 10
#define TIMED_CHANGES (quick ? 100 : 50000)

/* Both begin with the routes parsed and in order. */
static void load(struct router *router, struct table *table,
		 const struct routes *family)
{
	struct plan plans[TABLE_PARTS] = {};
	struct error error;

	if (router->stock)
		add_families(router, family);
	else if (client_load(&router->nl, "default", table, plans, &error))
		errx(EXIT_FAILURE, "%s", error.text);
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
	router_attach(full[OURS]);
	if (!part_wanted("load"))
		return;
	report("s", LOWER, median(seconds[OURS], pass),
	       median(seconds[THEIRS], pass), STOCK, "kernel/load");
	report("MiB", LOWER, median(bytes[OURS], pass) / MIB,
	       median(bytes[THEIRS], pass) / MIB, STOCK, "kernel/memory");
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
		time[OURS][pass] = run_job(full[OURS], BENCH_STRIDEFIB,
					   addresses, how);
		time[THEIRS][pass] = run_job(full[THEIRS], peer, addresses, how);
	}
	report("ns", LOWER, median(time[OURS], pass), median(time[THEIRS], pass),
	       peer == BENCH_BPF ? "BPF LPM trie" : fib, "kernel/%s/routed/%s%s",
	       routes->family, how.chained ? "chained" : "single",
	       peer == BENCH_BPF ? "/bpf" : "");
}

static struct router *router_with(bool stock, const struct routes *family)
{
	struct router *router = router_new(stock);

	add_families(router, family);
	if (!stock)
		router_attach(router);
	return router;
}

static void bench_forwarding(struct router **full, const struct routes *family)
{
	struct bench_route picked[TABLE_PARTS][FEW_ROUTES];
	struct router *ceiling[] = { full[OURS], router_with_one_route(family) };
	struct routes few[TABLE_PARTS];
	int i;

	for (i = 0; i < TABLE_PARTS; i++) {
		few[i] = family[i];
		few[i].route = picked[i];
		for (few[i].count = 0;
		     family[i].count && few[i].count < FEW_ROUTES; few[i].count++)
			picked[i][few[i].count] =
				family[i].route[(u64)family[i].count *
						few[i].count / FEW_ROUTES];
	}
	race_forwarding(full, family, ROUTED, STOCK, "forward");
	race_forwarding(ceiling, family, ROUTED, CEILING, "forward/ceiling");
	race_forwarding(ceiling, family, ZIPF, CEILING,
			"own/forward/zipf/ceiling");
	race_forwarding((struct router *[]){ router_with(false, few),
					     router_with(true, few) },
			few, ROUTED, STOCK, "forward/ten-routes");
}

/* Each in a system call of its own, which the time includes. */
static double worst_change(struct router *router, const struct routes *changes)
{
	double worst = 0;
	u32 i;

	for (i = 0; i < changes->count; i++) {
		double start = now();

		router_queue(router, changes->width, &changes->route[i].prefix,
			     changes->route[i].nh);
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
	u32 nh;

	table_for_each_part(part, table)
		for (nh = 1; nh <= part->nexthops; nh++)
			part->nh[nh]->nh = (struct nexthop){
				.gateway = gateway_of(part->trie.width, nh),
				.device = "out"
			};
}

static bool needs_loaded_table(void)
{
	return part_wanted("load") || part_wanted("slow-path") ||
	       part_wanted("layouts") || part_wanted("forwarding") ||
	       part_wanted("lookups") || part_wanted("bpf") ||
	       part_wanted("changes");
}

int main(int argc, char **argv)
{
	struct routes family[TABLE_PARTS], *routes;
	struct router *full[SIDES] = {};
	struct table table;

	if (argc < 2)
		errx(EXIT_FAILURE,
		     "usage: kernel TABLE [quick] [load] [lookups] [bpf] [forwarding] [changes] [follow|vrf|ceilings] [engines] [kfunc] [follow-changes] [routers] [storms] [slow-path] [layouts] [block] [feed] [two-cpus]");
	choose_parts(argv + 2);
	read_table(&table, family, argv[1]);
	renumber_gateways(&table);
	if (needs_loaded_table())
		bench_load(full, &table, family,
			   part_wanted("load") ? min(passes(), 3) : 1);
	if (part_wanted("follow") || part_wanted("kfunc") ||
	    part_named("ceilings") || part_wanted("engines") ||
	    part_wanted("follow-changes"))
		bench_following(full[THEIRS], family);
	if (part_wanted("follow") || part_named("vrf"))
		bench_vrf(family);
	if (part_wanted("routers"))
		bench_routers(family);
	if (part_wanted("block"))
		bench_block_lists(family);
	if (part_wanted("storms"))
		bench_storms(family);
	if (part_wanted("feed"))
		bench_feed(family);
	if (part_named("two-cpus"))
		bench_two_cpus(family);
	if (part_wanted("slow-path"))
		bench_slow_path(full[THEIRS], family);
	if (part_wanted("layouts"))
		bench_layouts(full[THEIRS], family);
	if (part_wanted("forwarding"))
		bench_forwarding(full, family);

	for (routes = family; routes < family + TABLE_PARTS; routes++) {
		struct addresses addresses;

		if (!routes->count)
			continue;
		addresses = make_addresses(routes, ROUTED);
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
		if (part_wanted("changes")) {
			bench_changes(full, routes);
			compare_answers(full, BENCH_FIB, &addresses, 0);
		}
		free_addresses(&addresses);
	}
	return 0;
}
