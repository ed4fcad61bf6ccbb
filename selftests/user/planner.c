// SPDX-License-Identifier: GPL-2.0
/* The dynamic programs against the textbook's figures and against trying all. */

#include "env.h"
#include "harness.h"
#include "plan/plan.h"
#include "workload.h"

#define FIXED STRIDEFIB_ENGINE_FIXED
#define VARIABLE STRIDEFIB_ENGINE_VARIABLE
#define SMALL_BITS 9
#define STRIDES(...) (const u8[]){ __VA_ARGS__ }, sizeof((u8[]){ __VA_ARGS__ })

struct cost {
	u64 units;
	u32 levels;
};

/* Prefixes as strings of '0' and '1', with NULL after the last. */
static const char *const eight[] = { "10",   "111",    "11001",	  "1", "0",
				     "1000", "100000", "1000000", NULL };

static void fill(struct trie *trie, u32 width, const char *const *bits)
{
	trie_init(trie, width);
	for (; *bits; bits++) {
		struct trie_prefix prefix = {};
		u32 nh = 1;

		for (; (*bits)[prefix.len]; prefix.len++)
			if ((*bits)[prefix.len] == '1')
				prefix.key = key_xor(prefix.key, prefix.len,
						     1U << 31);
		trie_exchange(trie, &prefix, &nh);
	}
}

/* What the plan says, which the trie built from it must say too. */
static struct cost planned(struct __test_metadata *_metadata,
			   const char *const *bits, struct plan_request request)
{
	struct trie_stats stats;
	struct error error;
	struct trie trie;
	struct plan plan;

	fill(&trie, 32, bits);
	ASSERT_EQ(0, plan_make(&plan, &trie, &request, &error));
	ASSERT_EQ(0, plan_build(&trie, &request, &error));
	trie_measure(&trie, &stats);
	ASSERT_EQ(2 * plan.strides.units.lo, stats.units);
	ASSERT_EQ(plan.strides.levels, stats.levels);
	ASSERT_EQ(plan.bytes, stats.bytes);
	plan_free(&plan);
	trie_destroy(&trie);
	return (struct cost){ stats.units, stats.levels };
}

#define PLANNED(bits, ...) \
	planned(_metadata, bits, (struct plan_request){ __VA_ARGS__ })

TEST(eight_prefixes)
{
	static const u32 fixed[] = { 128, 32, 20, 18, 18, 18, 18, 18 };
	static const u32 variable[] = { 128, 26, 20, 18, 18, 18, 18, 18 };
	u32 k;

	EXPECT_EQ(20, PLANNED(eight, STRIDEFIB_ENGINE_ONEBIT).units);
	for (k = 1; k <= ARRAY_SIZE(fixed); k++) {
		EXPECT_EQ(fixed[k - 1], PLANNED(eight, FIXED, k).units);
		EXPECT_EQ(variable[k - 1], PLANNED(eight, VARIABLE, k).units);
	}
	EXPECT_EQ(24, PLANNED(eight, FIXED, 0, STRIDES(2, 3, 2)).units);
	EXPECT_EQ(24, PLANNED(eight, VARIABLE, 0, STRIDES(2, 3, 2)).units);
	EXPECT_EQ(44, PLANNED(eight, VARIABLE, 0, STRIDES(2, 5, 3)).units);
}

TEST(fewer_levels_win_a_tie)
{
	static const char *const four[] = { "00", "01", "10", "11", NULL };
	static const char *const one[] = { "00", NULL }; /* 4 units either way */

	EXPECT_EQ(4, PLANNED(four, FIXED, 2).units);
	EXPECT_EQ(1, PLANNED(four, FIXED, 2).levels);
	EXPECT_EQ(4, PLANNED(four, VARIABLE, 2).units);
	EXPECT_EQ(1, PLANNED(four, VARIABLE, 2).levels);
	EXPECT_EQ(1, PLANNED(one, FIXED, 2).levels);
	EXPECT_EQ(1, PLANNED(one, VARIABLE, 2).levels);
}

/* Is there a prefix longer than @len that begins with these bits? */
static bool goes_on(const char *const *bits, u32 path, u32 len)
{
	u32 i;

	for (; *bits; bits++) {
		if (strlen(*bits) <= len)
			continue;
		for (i = 0; i < len && (*bits)[i] - '0' ==
					       (int)(path >> (len - 1 - i) & 1);
		     i++)
			;
		if (i == len)
			return true;
	}
	return false;
}

/* Try every stride for the nodes at @len: for all of them, or for just @path's. */
static u64 try_all(const char *const *bits, bool fixed, u32 path, u32 len,
		   u32 levels)
{
	u64 best = U32_MAX, nodes = 0;
	u32 stride, i;

	for (i = 0; i < 1U << len; i++)
		nodes += (fixed || i == path) && goes_on(bits, i, len);
	if (!nodes)
		return 0;
	for (stride = 1; levels && len + stride <= SMALL_BITS; stride++) {
		u64 cost = nodes << stride;

		for (i = 0; i < (fixed ? 1 : 1U << stride) && cost < best; i++)
			cost += try_all(bits, fixed, path << stride | i,
					len + stride, levels - 1);
		best = min(best, cost);
	}
	return best;
}

TEST(random_tables_against_trying_every_plan)
{
	char text[12][SMALL_BITS + 1];
	struct workload load;
	u32 round, i, k;

	workload_init(&load, 0, 32, 1);
	for (round = 0; round < 60; round++) {
		const char *bits[ARRAY_SIZE(text) + 1] = {};
		bool fixed = round % 2;

		memset(text, 0, sizeof(text));
		for (i = 0; i <= round % ARRAY_SIZE(text); i++) {
			for (k = 1 + workload_below(&load, SMALL_BITS); k--;)
				text[i][k] = workload_below(&load, 3) ? '0' : '1';
			bits[i] = text[i];
		}
		for (k = 1; k <= 5; k++) {
			struct cost cost = PLANNED(bits,
						   fixed ? FIXED : VARIABLE, k);

			ASSERT_EQ(try_all(bits, fixed, 0, 0, k), cost.units);
			ASSERT_LE(cost.levels, k);
			ASSERT_GT(try_all(bits, fixed, 0, 0, cost.levels - 1),
				  cost.units);
		}
	}
}

TEST(too_large_a_plan_is_refused_with_advice)
{
	char host[129] = {}, text[UNITS_TEXT_SIZE];
	const char *const bits[2] = { memset(host, '1', 128), NULL };
	enum stridefib_engine engine;
	struct error error;
	struct trie trie;
	struct plan plan;

	fill(&trie, 128, bits);
	for (engine = VARIABLE; engine <= FIXED; engine++) {
		ASSERT_EQ(0, plan_make(&plan, &trie,
				       &(struct plan_request){ engine, 1 },
				       &error));
		EXPECT_STREQ("340282366920938463463374607431768211456",
			     units_format(plan.strides.units, 1, text));
		/* Five levels take 3 * 2^26 + 2 * 2^25 units, which is 2 GiB. */
		EXPECT_EQ(-1, plan_check(&plan, &trie, &error));
		EXPECT_STREQ("the IPv6 plan needs 1361129467683753853853498429727072845824 bytes, and the limit is 536870912; --levels 6 would fit",
			     error.text);
		plan_free(&plan);
	}
	trie_destroy(&trie);
}

/* The kernel gets its plans from user space. */
TEST(engines_refuse_plans_that_do_not_fit)
{
	const struct trie_plan bad[] = {
		{ FIXED, 0, 2, (const u8[]){ 2, 3 } },
		{ FIXED, 0, 3, (const u8[]){ 2, 0, 5 } },
		{ FIXED, 0, 3, (const u8[]){ 7, 13, 13 } },
		{ FIXED },
		{ VARIABLE, 0, 2, (const u8[]){ 2, 5 } },
		{ VARIABLE, 0, 4, (const u8[]){ 2, 5, 3, 1 } },
		{ VARIABLE, 0, 1, (const u8[]){ 0 } },
		{ VARIABLE },
		{ STRIDEFIB_ENGINE_PACKED, 0, 1, (const u8[]){ 7 } },
		{ STRIDEFIB_ENGINE_PACKED, TRIE_MAX_READS + 1 },
		{ STRIDEFIB_ENGINE_ONEBIT, 0, 1, (const u8[]){ 7 } },
		{ STRIDEFIB_ENGINE_ONEBIT + 1 },
	};
	struct trie trie;
	size_t i;

	fill(&trie, 32, eight);
	for (i = 0; i < ARRAY_SIZE(bad); i++)
		OR_SAY(EXPECT_EQ(-EINVAL, trie_build(&trie, &bad[i])),
		       "plan %zu", i);
	EXPECT_EQ(-E2BIG,
		  trie_build(&trie, &(struct trie_plan){ FIXED, 0, 1,
							 (const u8[]){ 32 } }));
	EXPECT_EQ(-E2BIG,
		  trie_build(&trie,
			     &(struct trie_plan){ VARIABLE, 0, 3,
						  (const u8[]){ 2, 26, 26 } }));
	trie_destroy(&trie);
	EXPECT_EQ(0, env_blocks);
}

TEST_HARNESS_MAIN
