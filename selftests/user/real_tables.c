// SPDX-License-Identifier: GPL-2.0
/* Every engine on whole Internet tables, at the edges of every prefix. */

#include "engine/batch.h"
#include "env.h"
#include "harness.h"
#include "real_table.h"
#include "plan/survey.h"
#include "workload.h"

#define SECONDS 300
#define NO_FULL_TABLE "the full table is absent; STRIDEFIB_FULL_TABLE names it"

static struct real_table full, location;

static u32 read_budget(u32 width)
{
	return width == 32 ? 4 : 6;
}

/* With @nexthops, the trie's nexthops are indexes into it. Returns the most reads. */
static u32 check_edges(struct __test_metadata *_metadata,
		       const struct real_table *real, const struct trie *trie,
		       struct table_nexthop *const *nexthops)
{
	int part = trie->width == 128;
	char text[PREFIX_TEXT_SIZE];
	u32 reads = 0, nh, i;

	ASSERT_GT(real->edges[part], 100000);
	for (i = 0; i < real->edges[part]; i++) {
		const struct edge *edge = &real->edge[part][i];

		reads = max(reads,
			    env_count_reads(trie, edge->address.prefix.key, &nh));
		OR_SAY(ASSERT_EQ(edge->nh,
				 nh && nexthops ? real_nexthop(&nexthops[nh]->nh) :
						  nh),
		       "at %s", address_format(&edge->address, text));
	}
	return reads;
}

static u64 byte_budget(u32 width, u32 leaf_size)
{
	return (width == 32 ? 5 * leaf_size : 3) << 20;
}

static void check_packed(struct __test_metadata *_metadata,
			 const struct trie *trie, u32 reads, u64 max_bytes)
{
	struct trie_stats stats;

	trie_measure(trie, &stats);
	TH_LOG("%llu bytes, at most %u cache lines", stats.bytes, reads);
	EXPECT_LE(stats.bytes, max_bytes);
	EXPECT_LE(stats.levels, read_budget(trie->width));
	EXPECT_LE(reads, stats.levels);
	EXPECT_GE(reads, trie->width == 32 ? 2 : 4);
}

static void check_engine(struct __test_metadata *_metadata,
			 struct real_table *real, enum stridefib_engine engine,
			 u32 width)
{
	struct table_part *part = &real->table.part[width == 128];
	struct error error;
	u32 reads;

	ASSERT_EQ(real->model[width == 128].live, part->trie.onebit.routes);
	ASSERT_EQ(0, plan_build(&part->trie, &(struct plan_request){ engine },
				&error));
	reads = check_edges(_metadata, real, &part->trie, part->nh);
	if (engine == STRIDEFIB_ENGINE_PACKED)
		check_packed(_metadata, &part->trie, reads,
			     byte_budget(width, sizeof(u8)));
}

FIXTURE(edges){};

EVERY_ENGINE_AND_FAMILY(edges);

FIXTURE_SETUP(edges)
{
}

FIXTURE_TEARDOWN(edges)
{
}

TEST_F_TIMEOUT(edges, of_the_full_table, SECONDS)
{
	if (!full.path)
		SKIP(return, NO_FULL_TABLE);
	check_engine(_metadata, &full, variant->engine, variant->width);
}

TEST_F_TIMEOUT(edges, of_the_location_table, SECONDS)
{
	if (!location.path)
		SKIP(return, "STRIDEFIB_LOCATION_TABLE names no file");
	check_engine(_metadata, &location, variant->engine, variant->width);
}

static u64 built_bytes(struct __test_metadata *_metadata, struct trie *trie)
{
	struct trie_stats stats;

	ASSERT_EQ(0, trie_build(trie, &(struct trie_plan){}));
	trie_measure(trie, &stats);
	return stats.bytes;
}

/*
 * As a routing daemon would fill it: from nothing, in no order. The table's indexes take
 * one byte, and the model's nexthops two. IPv6's strides lag behind a table that grows, so
 * its size is held to that of a fresh build, whose own budget is checked above.
 */
static void check_route_by_route(struct __test_metadata *_metadata, u32 width,
				 u32 leaf_size)
{
	struct real_table *real = full.path ? &full : &location;
	struct table_part *part = &real->table.part[width == 128];
	const struct model *model = &real->model[width == 128];
	struct workload load;
	struct trie trie;
	u32 left;

	if (!real->path)
		SKIP(return, NO_FULL_TABLE);
	workload_init(&load, 0, width, 1);
	ASSERT_EQ(0, trie_init(&trie, width));
	ASSERT_EQ(0, trie_build(&trie, &(struct trie_plan){}));
	for (left = model->count; left; left--) {
		struct model_route *pick =
			&model->route[workload_below(&load, left)];
		struct address dst = net_address(&pick->net, width);
		u32 nh = leaf_size == sizeof(u8) ?
				 onebit_get(&part->trie.onebit, &dst.prefix) :
				 pick->nh;

		ASSERT_EQ(0, trie_exchange(&trie, &dst.prefix, &nh));
		*pick = model->route[left - 1];
		env_grace_period();
	}
	check_packed(_metadata, &trie,
		     check_edges(_metadata, real, &trie,
				 leaf_size == sizeof(u8) ? part->nh : NULL),
		     width == 32 ? byte_budget(width, leaf_size) :
				   built_bytes(_metadata, &part->trie) * 3 / 2);
	trie_destroy(&trie);
}

FIXTURE(whole){};

FIXTURE_SETUP(whole)
{
}

FIXTURE_TEARDOWN(whole)
{
}

TEST_F_TIMEOUT(whole, packed_ipv4_filled_route_by_route, SECONDS)
{
	check_route_by_route(_metadata, 32, sizeof(u8));
}

TEST_F_TIMEOUT(whole, packed_ipv4_filled_with_many_nexthops, SECONDS)
{
	check_route_by_route(_metadata, 32, sizeof(u16));
}

TEST_F_TIMEOUT(whole, packed_ipv6_filled_route_by_route, SECONDS)
{
	check_route_by_route(_metadata, 128, sizeof(u16));
}

/* Against single lookups, which the tests above hold to brute force. */
static void check_batch_path(struct __test_metadata *_metadata,
			     enum batch_path path)
{
	static const struct plan_request requests[] = {
		{ STRIDEFIB_ENGINE_PACKED },
		{ STRIDEFIB_ENGINE_PACKED, .reads = 7 },
		{ STRIDEFIB_ENGINE_VARIABLE },
	};
	struct real_table *real = full.path ? &full : &location;
	struct in6_addr v6[1000];
	struct in_addr v4[ARRAY_SIZE(v6)];
	u32 nh[ARRAY_SIZE(v6)];
	u32 build, first, i;
	struct error error;

	if (!real->path)
		SKIP(return, NO_FULL_TABLE);
	if (!batch_select(path))
		SKIP(return, "this CPU lacks the instructions");
	for (build = 0; build < TABLE_PARTS * ARRAY_SIZE(requests); build++) {
		u32 part = build % TABLE_PARTS;
		struct trie *trie = &real->table.part[part].trie;

		ASSERT_EQ(0, plan_build(trie, &requests[build / TABLE_PARTS],
					&error));
		for (first = 0; first + ARRAY_SIZE(nh) <= real->edges[part];
		     first += ARRAY_SIZE(nh)) {
			const struct edge *edge = &real->edge[part][first];

			for (i = 0; i < ARRAY_SIZE(nh); i++) {
				address_to_bytes(&edge[i].address, &v6[i]);
				v4[i].s_addr = htonl(
					edge[i].address.prefix.key.hi >> 32);
			}
			if (part)
				batch_lookup128(trie, v6, nh, i);
			else
				batch_lookup32(trie, v4, nh, i);
			for (i = 0; i < ARRAY_SIZE(nh); i++)
				ASSERT_EQ(trie_lookup(trie,
						      edge[i].address.prefix.key),
					  nh[i]);
		}
	}
}

TEST_F_TIMEOUT(whole, portable_batches, SECONDS)
{
	check_batch_path(_metadata, BATCH_PORTABLE);
}

TEST_F_TIMEOUT(whole, avx2_batches, SECONDS)
{
	check_batch_path(_metadata, BATCH_AVX2);
}

TEST_F_TIMEOUT(whole, avx512_batches, SECONDS)
{
	check_batch_path(_metadata, BATCH_AVX512);
}

TEST_F_TIMEOUT(whole, both_families_fit_in_3_mib, SECONDS)
{
	struct real_table *real = full.path ? &full : &location;
	struct plan_request requests[TABLE_PARTS];
	struct trie_stats stats;
	struct error error;
	u64 bytes = 0;
	int i;

	if (!real->path)
		SKIP(return, NO_FULL_TABLE);
	ASSERT_EQ(0, survey_fit(&real->table, STRIDEFIB_ENGINE_PACKED, 3 << 20,
				requests, &error));
	for (i = 0; i < TABLE_PARTS; i++) {
		struct table_part *part = &real->table.part[i];

		ASSERT_EQ(0, plan_build(&part->trie, &requests[i], &error));
		check_edges(_metadata, real, &part->trie, part->nh);
		trie_measure(&part->trie, &stats);
		bytes += stats.bytes;
	}
	EXPECT_LE(bytes, 3 << 20);
}

/* These were computed by another program, from the same table. */
TEST_F_TIMEOUT(whole, plans_of_the_full_table, SECONDS)
{
	static const struct {
		int part;
		u32 levels;
		const char *fixed, *variable;
	} figures[] = {
		{ 0, 2, "16892672", "4100616" },
		{ 0, 3, "3414272", "1967212" },
		{ 0, 4, "2410944", "1717856" },
		{ 0, 6, "2034496", "1647394" },
		{ 1, 6, "4463886336", "220165492" },
		{ 1, 8, "127688704", "9460532" },
		{ 1, 12, "6780608", "1246464" },
	};
	char text[UNITS_TEXT_SIZE];
	struct trie_stats stats;
	struct error error;
	struct plan plan;
	size_t i;

	if (!full.path)
		SKIP(return, NO_FULL_TABLE);
	for (i = 0; i < TABLE_PARTS; i++) {
		struct trie *trie = &full.table.part[i].trie;

		ASSERT_EQ(0, trie_build(trie, &(struct trie_plan){
						      STRIDEFIB_ENGINE_ONEBIT }));
		trie_measure(trie, &stats);
		EXPECT_EQ(i ? 1044512 : 2389252, stats.units);
		ASSERT_EQ(0, trie_build(trie, &(struct trie_plan){}));
	}

	for (i = 0; i < 2 * ARRAY_SIZE(figures); i++) {
		struct trie *trie = &full.table.part[figures[i / 2].part].trie;
		const char *want = i % 2 ? figures[i / 2].fixed :
					   figures[i / 2].variable;
		struct plan_request request = {
			.engine = i % 2 ? STRIDEFIB_ENGINE_FIXED :
					  STRIDEFIB_ENGINE_VARIABLE,
			.levels = figures[i / 2].levels,
		};

		ASSERT_EQ(0, plan_make(&plan, trie, &request, &error));
		EXPECT_STREQ(want, units_format(plan.strides.units, 1, text));
		if (plan.bytes < 32 << 20) {
			ASSERT_EQ(0, trie_build(trie,
						&(struct trie_plan){
							plan.engine, 0,
							plan.strides.count,
							plan.strides.stride }));
			trie_measure(trie, &stats);
			EXPECT_EQ(strtoull(want, NULL, 10) * TRIE_UNIT_BYTES,
				  stats.bytes);
			env_grace_period();
		}
		plan_free(&plan);
	}
}

/* By default IPv6 has the fewest levels from 9 that take at most four times the units of 12. */
TEST_F_TIMEOUT(whole, default_levels_of_variable_strides, SECONDS)
{
	struct real_table *real = full.path ? &full : &location;
	struct plan_request request = { STRIDEFIB_ENGINE_VARIABLE, 12 };
	struct trie *trie = &real->table.part[1].trie;
	struct plan twelve, usual, fewer;
	struct error error;

	if (!real->path)
		SKIP(return, NO_FULL_TABLE);
	ASSERT_EQ(0, plan_make(&twelve, trie, &request, &error));
	request.levels = 0;
	ASSERT_EQ(0, plan_make(&usual, trie, &request, &error));
	request.levels = usual.strides.levels - 1;
	ASSERT_EQ(0, plan_make(&fewer, trie, &request, &error));
	EXPECT_GE(usual.strides.levels, 9);
	EXPECT_LE(usual.bytes, 4 * twelve.bytes);
	EXPECT_TRUE(usual.strides.levels == 9 || fewer.bytes > 4 * twelve.bytes);
	plan_free(&twelve);
	plan_free(&usual);
	plan_free(&fewer);
}

int main(int argc, char **argv)
{
	real_table_read(&full, "STRIDEFIB_FULL_TABLE");
	real_table_read(&location, "STRIDEFIB_LOCATION_TABLE");
	return test_harness_run(argc, argv);
}
