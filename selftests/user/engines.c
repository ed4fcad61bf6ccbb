// SPDX-License-Identifier: GPL-2.0
/* Every engine against brute force, through seeded random changes. */

#include <uapi/linux/stridefib_structs.h>

#include "engine/batch.h"
#include "env.h"
#include "harness.h"
#include "improve.h"
#include "plan/plan.h"
#include "refit.h"
#include "walk.h"
#include "workload.h"

#define SECONDS 300

FIXTURE(engine)
{
	struct trie trie;
	struct model model;
	struct workload load;
	enum stridefib_engine engine;
	u32 width, reads;
};

EVERY_ENGINE_AND_FAMILY(engine);

#define SUBJECT struct __test_metadata *_metadata, FIXTURE_DATA(engine) *self

FIXTURE_SETUP(engine)
{
	self->engine = variant->engine;
	self->width = variant->width;
}

FIXTURE_TEARDOWN(engine)
{
}

static void build(SUBJECT)
{
	bool multibit = self->engine == STRIDEFIB_ENGINE_FIXED ||
			self->engine == STRIDEFIB_ENGINE_VARIABLE;
	struct plan_request request = { self->engine,
					multibit ? self->width / 4 : 0,
					.reads = self->reads };
	struct error error;

	OR_SAY(ASSERT_EQ(0, plan_build(&self->trie, &request, &error)), "%s",
	       error.text);
}

static int try_change(FIXTURE_DATA(engine) *self, struct model_route change,
		      u32 *old)
{
	struct address prefix = net_address(&change.net, self->width);

	*old = change.nh;
	return trie_exchange(&self->trie, &prefix.prefix, old);
}

static void apply(SUBJECT, struct model_route change)
{
	u32 old;

	ASSERT_EQ(0, try_change(self, change, &old));
	ASSERT_EQ(model_set(&self->model, &change.net, change.nh), old);
}

/* A table of @routes random routes, planned and built. */
static void begin(SUBJECT, enum shape shape, u32 nexthops, u32 routes)
{
	workload_init(&self->load, shape, self->width, nexthops);
	model_init(&self->model, self->width);
	ASSERT_EQ(0, trie_init(&self->trie, self->width));
	while (routes--)
		apply(_metadata, self, workload_route(&self->load));
	build(_metadata, self);
}

static void end(SUBJECT)
{
	trie_destroy(&self->trie);
	model_free(&self->model);
	env_grace_period();
	ASSERT_EQ(0, env_blocks);
}

/* Returns the most cache lines that one of the lookups read. */
static u32 check_around(SUBJECT, const struct net *net)
{
	struct net probe[NET_EDGES + 1];
	char text[PREFIX_TEXT_SIZE];
	u32 reads = 0, nh, i;

	net_edges(net, self->width, probe);
	probe[NET_EDGES] = workload_inside(&self->load, net);
	for (i = 0; i < ARRAY_SIZE(probe); i++) {
		struct address address = net_address(&probe[i], self->width);

		reads = max(reads, env_count_reads(&self->trie,
						   address.prefix.key, &nh));
		OR_SAY(ASSERT_EQ(model_lookup(&self->model, &probe[i]), nh),
		       "shape %d, address %s", self->load.shape,
		       address_format(&address, text));
	}
	return reads;
}

/* Each path that this CPU has. Any count, so that some are left over. */
static void check_batches(SUBJECT)
{
	u32 count = min(self->model.count, 600U) * NET_EDGES, path, i;
	struct in6_addr *v6 = calloc(count + 1, sizeof(*v6));
	struct in_addr *v4 = calloc(count + 1, sizeof(*v4));
	u32 *want = calloc(2 * count + 1, sizeof(*want)), *got = want + count;
	struct net edge[NET_EDGES];

	for (i = 0; i < count; i++) {
		if (i % NET_EDGES == 0)
			net_edges(&self->model
					   .route[workload_below(&self->load,
								 self->model.count)]
					   .net,
				  self->width, edge);
		memcpy(&v6[i], edge[i % NET_EDGES].byte, sizeof(*v6));
		v4[i].s_addr = v6[i].s6_addr32[0];
		want[i] = model_lookup(&self->model, &edge[i % NET_EDGES]);
	}
	for (path = 0; path < BATCH_PATHS && batch_select(path); path++) {
		memset(got, 0xff, count * sizeof(*got));
		if (self->width == 32)
			batch_lookup32(&self->trie, v4, got, count);
		else
			batch_lookup128(&self->trie, v6, got, count);
		OR_SAY(ASSERT_EQ(0, memcmp(want, got, count * sizeof(*got))),
		       "path %s", batch_path_name(path));
	}
	free(v6);
	free(v4);
	free(want);
}

static void check_all(SUBJECT)
{
	struct trie_stats stats;
	u32 reads = 0, i;

	for (i = 0; i < self->model.count; i++)
		reads = max(reads, check_around(_metadata, self,
						&self->model.route[i].net));
	trie_measure(&self->trie, &stats);
	ASSERT_EQ(self->model.live, stats.routes);
	ASSERT_LE(reads, stats.levels);
	check_batches(_metadata, self);
}

static void churn(SUBJECT, u32 changes, u32 percent_deletes)
{
	while (changes--) {
		struct model_route change = workload_change(&self->load,
							    &self->model,
							    percent_deletes);

		apply(_metadata, self, change);
		check_around(_metadata, self, &change.net);
		if (changes % 64 == 0)
			env_grace_period();
	}
	check_all(_metadata, self);
}

static void delete_all(SUBJECT)
{
	u32 i;

	for (i = 0; i < self->model.count; i++) {
		struct net net = self->model.route[i].net;

		apply(_metadata, self, (struct model_route){ net, 0 });
		check_around(_metadata, self, &net);
		env_grace_period();
	}
}

TEST_F_TIMEOUT(engine, random_changes, SECONDS)
{
	/* So few that ranges merge, and enough for each size of leaf. */
	static const u32 nexthops[] = { 2, 200, 3000, TRIE_MAX_NH };
	u32 shape, i;

	for (shape = 0; shape < SHAPES; shape++) {
		for (i = 0; i < ARRAY_SIZE(nexthops); i++) {
			begin(_metadata, self, shape, nexthops[i],
			      (shape + i) % 2 * 1500);
			check_all(_metadata, self);
			churn(_metadata, self, 1500, 10);
			churn(_metadata, self, 700, 70);
			end(_metadata, self);
		}
	}
}

TEST_F_TIMEOUT(engine, small_tables, SECONDS)
{
	u32 routes;

	for (routes = 0; routes < 150; routes++) {
		begin(_metadata, self, routes % SHAPES, routes + 1, routes);
		check_all(_metadata, self);
		churn(_metadata, self, 20, 40);
		end(_metadata, self);
	}
}

TEST_F_TIMEOUT(engine, delete_restores_the_covering_route, SECONDS)
{
	u32 routes, len;

	for (routes = 0; routes <= 1000; routes += 1000) {
		struct net host;

		begin(_metadata, self, SHAPE_DENSE, 9, routes);
		host = workload_inside(&self->load, &(struct net){});
		for (len = 0; len <= self->width; len++)
			apply(_metadata, self,
			      (struct model_route){ net_cut(host, len), 10 + len });
		check_all(_metadata, self);

		for (len = self->width + 1; len--;) {
			struct trie_key key =
				net_address(&host, self->width).prefix.key;

			ASSERT_EQ(10 + len, trie_lookup(&self->trie, key));
			apply(_metadata, self,
			      (struct model_route){ net_cut(host, len), 0 });
		}
		check_all(_metadata, self);
		end(_metadata, self);
	}
}

/* After the first, not a byte of the engine is written or moved. */
TEST_F_TIMEOUT(engine, short_routes_change_beside_the_engine, SECONDS)
{
	const struct arena *arena;
	void *before;
	u32 step;

	begin(_metadata, self, SHAPE_SCATTERED, 200, 2000);
	apply(_metadata, self, (struct model_route){ {}, 201 });
	arena = self->trie.arena;
	before = memcpy(malloc(arena->size), arena, arena->size);
	for (step = 0; step < 200; step++) {
		struct net net = net_cut(workload_inside(&self->load,
							 &(struct net){}),
					 step % (TRIE_SHORT_BITS + 1));

		apply(_metadata, self,
		      (struct model_route){ net, step % 3 * 100 });
		check_around(_metadata, self, &net);
		ASSERT_EQ(arena, self->trie.arena);
	}
	ASSERT_EQ(0, memcmp(before, arena, arena->size));
	free(before);
	check_all(_metadata, self);
	churn(_metadata, self, 1000, 50);
	end(_metadata, self);
}

TEST_F_TIMEOUT(engine, delete_uncovers_a_nexthop_that_was_never_an_answer, SECONDS)
{
	struct net whole = { { 100, 1, 2 }, 23 }, low = { { 100, 1, 2 }, 24 },
		   high = { { 100, 1, 3 }, 24 };

	begin(_metadata, self, SHAPE_DENSE, 9, 1000);
	apply(_metadata, self, (struct model_route){ low, 1 });
	apply(_metadata, self, (struct model_route){ high, 2 });
	apply(_metadata, self, (struct model_route){ whole, 0x10203 });
	build(_metadata, self);
	apply(_metadata, self, (struct model_route){ low, 0 });
	check_all(_metadata, self);
	end(_metadata, self);
}

TEST_F_TIMEOUT(engine, more_than_65535_nexthops, SECONDS)
{
	u32 nh;

	begin(_metadata, self, SHAPE_INTERNET, 1, 0);
	for (nh = 1; nh <= 66000; nh++) {
		struct net net = { { 64 + (nh >> 16), nh >> 8, nh }, 24 };

		apply(_metadata, self, (struct model_route){ net, nh });
		env_grace_period();
	}
	check_all(_metadata, self);
	end(_metadata, self);
}

TEST_F_TIMEOUT(engine, gives_memory_back, SECONDS)
{
	struct trie_stats full, empty;
	u32 shape;

	for (shape = 0; shape < SHAPES; shape++) {
		begin(_metadata, self, shape, 200, 3000);
		churn(_metadata, self, 1000, 20);
		trie_measure(&self->trie, &full);
		delete_all(_metadata, self);
		trie_measure(&self->trie, &empty);
		ASSERT_EQ(0, empty.routes);
		ASSERT_EQ(0, empty.units);
		ASSERT_LT(empty.memory, 16384);
		ASSERT_LT(empty.memory, full.memory);
		end(_metadata, self);
	}
}

static u32 stored_nodes(const struct trie *trie)
{
	return onebit_pool(&trie->onebit)->live;
}

/* Each neighbour splits a host's chain at another depth, and must leave no trace. */
TEST(one_way_branches_are_not_stored)
{
	enum {
		HOSTS = 2000
	};
	struct trie_prefix host[HOSTS], near;
	u32 nodes, nh, depth, i;
	struct trie_stats stats;
	struct trie trie;

	ASSERT_EQ(0, trie_init(&trie, KEY_BITS));
	for (i = 0; i < HOSTS; i++) {
		host[i] = (struct trie_prefix){ { (i + 1) * 0x9e3779b97f4a7c15,
						  i * 0xbf58476d1ce4e5b9 },
						KEY_BITS };
		nh = 1;
		ASSERT_EQ(0, trie_exchange(&trie, &host[i], &nh));
	}
	nodes = stored_nodes(&trie);
	for (depth = 32; depth < KEY_BITS; depth += 5) {
		for (i = 0; i < 2 * HOSTS; i++) {
			near = host[i % HOSTS];
			near.key = key_xor(near.key, depth, 1U << 31);
			nh = i < HOSTS;
			ASSERT_EQ(0, trie_exchange(&trie, &near, &nh));
		}
		env_grace_period();
	}
	EXPECT_EQ(nodes, stored_nodes(&trie));
	ASSERT_EQ(0, trie_build(&trie, &(struct trie_plan){}));
	trie_measure(&trie, &stats);
	EXPECT_LT(stats.bytes + nodes * sizeof(struct pool_node), 300 * HOSTS);

	/* No two hosts share 32 bits, so each has a node for every later one. */
	ASSERT_EQ(0, trie_build(&trie,
				&(struct trie_plan){ STRIDEFIB_ENGINE_ONEBIT }));
	EXPECT_GT(stored_nodes(&trie), (KEY_BITS - 32) * HOSTS);
	ASSERT_EQ(0, trie_build(&trie, &(struct trie_plan){}));
	EXPECT_EQ(nodes, stored_nodes(&trie));
	trie_destroy(&trie);
}

/* The 1-bit trie and the engine each try a copy again only when they have halved. */
TEST_F_TIMEOUT(engine, deletes_without_memory_do_not_keep_copying, SECONDS)
{
	begin(_metadata, self, SHAPE_SCATTERED, 200, 3000);
	env_refusals = 0;
	env_most_blocks = 1;
	delete_all(_metadata, self);
	env_most_blocks = 0;
	ASSERT_GT(env_refusals, 0);
	ASSERT_LT(env_refusals, 2 * 32);
	end(_metadata, self);
}

TEST_F_TIMEOUT(engine, a_failed_allocation_changes_nothing_and_stops_no_delete,
	       SECONDS)
{
	u32 shape, step, failures = 0, degraded = 0, old;

	for (shape = 0; shape < SHAPES; shape++) {
		begin(_metadata, self, shape, 300, shape % 2 * 500);
		for (step = 0; step < 700; step++) {
			struct model_route change =
				workload_change(&self->load, &self->model,
						step < 500 ? 10 : 90);
			long nth = 1;
			int err;

			for (env_fail_in = nth;
			     (err = try_change(self, change, &old));
			     env_fail_in = ++nth) {
				ASSERT_EQ(-ENOMEM, err);
				ASSERT_NE(0, change.nh);
				ASSERT_EQ(self->model.live,
					  self->trie.onebit.routes);
				check_around(_metadata, self, &change.net);
				failures++;
			}
			env_fail_in = 0;
			ASSERT_EQ(model_set(&self->model, &change.net, change.nh),
				  old);
			check_around(_metadata, self, &change.net);
			if (trie_is_degraded(&self->trie) && ++degraded % 50 == 1)
				check_all(_metadata, self);
			for (env_fail_in = nth = 1; trie_restore(&self->trie);
			     env_fail_in = ++nth)
				check_around(_metadata, self, &change.net);
			env_fail_in = 0;
			ASSERT_FALSE(trie_is_degraded(&self->trie));
			env_grace_period();
		}
		check_all(_metadata, self);
		end(_metadata, self);
	}
	ASSERT_GT(failures, 20);
	ASSERT_EQ(self->engine == STRIDEFIB_ENGINE_PACKED, degraded > 0);
}

/* As "optimize" has it: the routes have changed since the plan was made. */
TEST_F_TIMEOUT(engine, an_old_plan_is_fitted_to_new_routes, SECONDS)
{
	struct stridefib_plan_node node[] = { { {}, 0, 9 },
					      { { 100, 128 }, 9, 7 },
					      { { 7 }, 200, 200 } };
	bool variable = self->engine == STRIDEFIB_ENGINE_VARIABLE;
	u8 strides[KEY_BITS];
	u32 shape;

	for (shape = 0; shape < SHAPES; shape++) {
		struct trie_sketch sketch = { .node = node,
					      .nodes = variable ? shape % 4 : 0 };
		long nth = 1;

		begin(_metadata, self, shape, 200, 50);
		sketch.plan = trie_outline(&self->trie, strides);
		churn(_metadata, self, 500, 20);
		for (env_fail_in = nth;
		     trie_refit(&self->trie, &sketch) == -ENOMEM;
		     env_fail_in = ++nth)
			ASSERT_LT(nth, 1000);
		env_fail_in = 0;
		ASSERT_GT(nth, 1 - (self->engine == STRIDEFIB_ENGINE_ONEBIT));
		ASSERT_EQ(0, trie_refit(&self->trie, &sketch));
		ASSERT_EQ(self->engine, self->trie.engine);
		check_all(_metadata, self);
		churn(_metadata, self, 100, 50);
		end(_metadata, self);
	}
}

TEST_F_TIMEOUT(engine, walks_in_order_and_resumes, SECONDS)
{
	struct trie_prefix last = {};
	u32 seen = 0, routes;
	struct walk walk;
	bool more;

	begin(_metadata, self, SHAPE_NESTED, 50, 1000);
	routes = self->model.live;
	for (more = walk_first_route(&walk, &self->trie.onebit); more;
	     more = walk_route_after(&walk, &self->trie.onebit, &last)) {
		u32 nh = seen % 2 ? walk.nh : 0;

		ASSERT_TRUE(!seen++ || key_less(last.key, walk.at.key) ||
			    (key_equal(last.key, walk.at.key) &&
			     last.len < walk.at.len));
		last = walk.at;
		ASSERT_EQ(0, trie_exchange(&self->trie, &last, &nh));
	}
	ASSERT_EQ(routes, seen);
	end(_metadata, self);
}

FIXTURE(packed)
{
	FIXTURE_DATA(engine) subject;
};

FIXTURE_SETUP(packed)
{
	self->subject = (FIXTURE_DATA(engine)){ .engine = STRIDEFIB_ENGINE_PACKED };
}

FIXTURE_TEARDOWN(packed)
{
}

/* Each budget gives the packed engine other nodes. */
TEST_F_TIMEOUT(packed, meets_every_read_budget_rightly, SECONDS)
{
	FIXTURE_DATA(engine) *subject = &self->subject;
	u32 turn;

	for (turn = 0; turn < 2 * TRIE_MAX_READS * SHAPES; turn++) {
		subject->width = turn % 2 ? 128 : 32;
		subject->reads = 1 + turn / 2 % TRIE_MAX_READS;
		begin(_metadata, subject, turn / 2 / TRIE_MAX_READS,
		      turn % 5 ? 200 : 300, 400);
		churn(_metadata, subject, 100, 30);
		end(_metadata, subject);
	}
}

/* Scattered hosts until it has no room, under a default route that changes. */
TEST_F_TIMEOUT(packed, outgrows_the_flat_layout, SECONDS)
{
	FIXTURE_DATA(engine) *subject = &self->subject;
	u32 i;

	subject->width = 32;
	begin(_metadata, subject, SHAPE_SCATTERED, 200, 3000);
	for (i = 0; i < 4; i++) {
		ASSERT_TRUE(subject->trie.arena->flat);
		apply(_metadata, subject,
		      (struct model_route){ {}, i * 80 % 240 });
		churn(_metadata, subject, 100, 0);
	}
	churn(_metadata, subject, 2500, 0);
	ASSERT_FALSE(subject->trie.arena->flat);

	for (i = 0; i < subject->model.count - 1000; i++)
		apply(_metadata, subject,
		      (struct model_route){ subject->model.route[i].net, 0 });
	ASSERT_TRUE(subject->trie.is_outdated);
	ASSERT_EQ(0, trie_improve(&subject->trie));
	ASSERT_EQ(sizeof(u8), subject->trie.arena->flat);
	check_all(_metadata, subject);
	end(_metadata, subject);
}

/* Each nexthop is the first that the leaves before cannot hold. */
TEST_F_TIMEOUT(packed, leaves_grow_and_shrink_again, SECONDS)
{
	static const struct {
		u32 nh, leaf_size;
		bool is_flat;
	} step[] = {
		{ 256, 2, true }, { 1024, 2, true }, { 4096, 2 }, { 65536, 4 }
	};
	FIXTURE_DATA(engine) *subject = &self->subject;
	struct trie *trie = &subject->trie;
	struct net net;
	u32 i;

	for (subject->width = 32; subject->width <= 128; subject->width *= 4) {
		begin(_metadata, subject, SHAPE_INTERNET, 200, 3000);
		net = workload_inside(&subject->load, &(struct net){});
		for (i = 0; i < ARRAY_SIZE(step); i++) {
			apply(_metadata, subject,
			      (struct model_route){ net, step[i].nh });
			ASSERT_EQ(step[i].leaf_size, trie->arena->leaf_size);
			ASSERT_EQ(subject->width == 32 && step[i].is_flat,
				  !!trie->arena->flat);
			check_all(_metadata, subject);
		}
		ASSERT_FALSE(trie->is_outdated);
		apply(_metadata, subject, (struct model_route){ net, 1 });
		ASSERT_TRUE(trie->is_outdated);
		ASSERT_EQ(0, trie_improve(trie));
		ASSERT_EQ(sizeof(u8), trie->arena->leaf_size);
		ASSERT_EQ(subject->width == 32, !!trie->arena->flat);
		ASSERT_FALSE(trie->is_outdated);
		churn(_metadata, subject, 100, 30);
		end(_metadata, subject);
	}
}

/* The planner's strides, which are the cheapest, are the measure of the module's. */
TEST_F_TIMEOUT(engine, regains_its_levels, SECONDS)
{
	struct trie_stats grown, improved, planned;

	begin(_metadata, self, SHAPE_INTERNET, 200, 0);
	churn(_metadata, self, 3000, 0);
	trie_measure(&self->trie, &grown);
	if (self->trie.is_outdated)
		ASSERT_EQ(0, trie_improve(&self->trie));
	ASSERT_FALSE(self->trie.is_outdated);
	check_all(_metadata, self);
	trie_measure(&self->trie, &improved);
	build(_metadata, self);
	trie_measure(&self->trie, &planned);
	ASSERT_LE(improved.levels, grown.levels);
	ASSERT_LE(improved.units, 2 * planned.units);
	if (self->engine != STRIDEFIB_ENGINE_PACKED)
		ASSERT_LE(improved.levels, planned.levels);
	end(_metadata, self);
}

/* The engine may be given up meanwhile, or take more room. */
TEST_F_TIMEOUT(engine, many_changes_together, SECONDS)
{
	struct trie_stats changed, fresh;
	u32 nexthops;

	for (nexthops = 200; nexthops <= 300; nexthops += 100) {
		begin(_metadata, self, SHAPE_INTERNET, nexthops, 3000);
		trie_begin_changes(&self->trie, 10000);
		churn(_metadata, self, 1000, 30);
		trie_end_changes(&self->trie);
		ASSERT_FALSE(trie_is_degraded(&self->trie));
		check_all(_metadata, self);

		trie_measure(&self->trie, &changed);
		build(_metadata, self);
		trie_measure(&self->trie, &fresh);
		if (self->engine == STRIDEFIB_ENGINE_PACKED)
			ASSERT_LE(changed.bytes, fresh.bytes + fresh.bytes / 4);
		end(_metadata, self);
	}
}

TEST_F_TIMEOUT(packed, many_changes_that_outgrow_a_flat_table, SECONDS)
{
	FIXTURE_DATA(engine) *subject = &self->subject;
	u32 i;

	subject->width = 32;
	begin(_metadata, subject, SHAPE_INTERNET, 200, 20000);
	trie_begin_changes(&subject->trie, 6000);
	ASSERT_TRUE(subject->trie.arena->flat);
	for (i = 0; i < 6000; i++)
		apply(_metadata, subject,
		      (struct model_route){ subject->model.route[i].net,
					    i % 2 ? 1 + i : 0 });
	ASSERT_TRUE(trie_is_degraded(&subject->trie));
	check_all(_metadata, subject);
	trie_end_changes(&subject->trie);
	ASSERT_FALSE(trie_is_degraded(&subject->trie));
	check_all(_metadata, subject);
	end(_metadata, subject);
}

TEST_F_TIMEOUT(packed, a_flat_table_shrinks_with_its_routes, SECONDS)
{
	FIXTURE_DATA(engine) *subject = &self->subject;
	struct trie_stats full, half;
	u32 i;

	subject->width = 32;
	begin(_metadata, subject, SHAPE_SCATTERED, 200, 3000);
	trie_measure(&subject->trie, &full);
	for (i = 0; i < subject->model.count; i += 2)
		apply(_metadata, subject,
		      (struct model_route){ subject->model.route[i].net, 0 });
	ASSERT_TRUE(subject->trie.arena->flat);
	trie_measure(&subject->trie, &half);
	ASSERT_LT(half.bytes, full.bytes - full.bytes / 8);
	check_all(_metadata, subject);
	end(_metadata, subject);
}

/* The model looks routes up in a hash table. Hold that to the definition. */
TEST(model_equals_a_scan_of_all_routes)
{
	struct workload load;
	struct model model;
	u32 step, i;

	workload_init(&load, SHAPE_NESTED, 128, 1000);
	model_init(&model, 128);
	for (step = 0; step < 1000; step++) {
		struct model_route change = workload_change(&load, &model, 30),
				   best = {};
		struct net address = workload_inside(&load, &change.net);

		model_set(&model, &change.net, change.nh);
		for (i = 0; i < model.count; i++)
			if (model.route[i].nh &&
			    model.route[i].net.len >= best.net.len &&
			    net_covers(&model.route[i].net, &address))
				best = model.route[i];
		ASSERT_EQ(best.nh, model_lookup(&model, &address));
	}
	model_free(&model);
}

TEST_HARNESS_MAIN
