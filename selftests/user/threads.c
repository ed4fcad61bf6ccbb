// SPDX-License-Identifier: GPL-2.0
/* A shared table of libstridefib, looked up while it changes. It also runs under TSan. */

#include <pthread.h>
#include <stridefib.h>

#include "engine/trie_env.h"
#include "harness.h"

#define BLOCKS 512
#define READERS 2
#define CHANGES 8000
#define FEWEST_LOOKUPS 2000
#define BATCH 4
#define SHORTEST 16
/* A hop names its block and its length, so that an answer shows which route gave it. */
#define HOP(block, length) (1 + (block) % 60 * 17 + (length)-SHORTEST)

#ifdef __SANITIZE_THREAD__
#include <sanitizer/tsan_interface.h>

/* liburcu is not instrumented, so say what it promises: readers and callers come before a callback. */
struct deferred {
	void *room[2], *head;
	void (*func)(void *head);
};

static char grace;

#define WRAP(name, parameters)         \
	void __real_##name parameters; \
	void __wrap_##name parameters

WRAP(urcu_bp_read_unlock, (void))
{
	__tsan_release(&grace);
	__real_urcu_bp_read_unlock();
}

static void run_deferred(void *head)
{
	struct deferred *deferred = head;

	__tsan_acquire(&grace);
	deferred->func(deferred->head);
	free(deferred);
}

WRAP(urcu_bp_call_rcu, (void *head, void (*func)(void *head)))
{
	struct deferred *deferred = malloc(sizeof(*deferred));

	*deferred = (struct deferred){ .head = head, .func = func };
	__tsan_release(&grace);
	__real_urcu_bp_call_rcu(deferred, run_deferred);
}
#endif

/* Each block's route of SHORTEST bits stays, and longer ones come and go inside it. */
struct race {
	struct stridefib *table;
	int family;
	bool has_ended;
	unsigned long lookups, wrong;
};

static struct in6_addr address_in(u32 block, u32 length, unsigned int *seed)
{
	u32 bits = (0x2000 + block) << 16 | (rand_r(seed) & 0xe1c3);

	return (struct in6_addr){ .s6_addr32 = { htonl(
					  bits & U32_MAX << (32 - length)) } };
}

static bool is_possible(u32 hop, u32 block)
{
	return hop >= HOP(block, SHORTEST) && hop <= HOP(block, 32);
}

static bool answers_well(const struct race *race, unsigned int *seed)
{
	u32 block = rand_r(seed) % BLOCKS, hop[BATCH + 1], i;
	struct stridefib_route route;
	struct in6_addr six[BATCH];
	struct in_addr four[BATCH];

	for (i = 0; i < BATCH; i++) {
		six[i] = address_in(block, 32, seed);
		four[i].s_addr = six[i].s6_addr32[0];
	}
	if (race->family == AF_INET) {
		stridefib_batch4(race->table, four, hop, BATCH);
		hop[BATCH] = stridefib_lookup4(race->table, *four);
	} else {
		stridefib_batch6(race->table, six, hop, BATCH);
		hop[BATCH] = stridefib_lookup6(race->table, six);
	}
	for (i = 0; i <= BATCH; i++)
		if (!is_possible(hop[i], block))
			return false;
	return !stridefib_match(race->table, race->family, six, 32, &route) &&
	       route.hop == HOP(block, route.length);
}

static void *look_up(void *data)
{
	unsigned int seed = gettid();
	struct race *race = data;

	while (!__atomic_load_n(&race->has_ended, __ATOMIC_RELAXED)) {
		if (!answers_well(race, &seed))
			__atomic_add_fetch(&race->wrong, 1, __ATOMIC_RELAXED);
		__atomic_add_fetch(&race->lookups, 1, __ATOMIC_RELAXED);
	}
	return NULL;
}

static int set(struct race *race, u32 block, u32 length, bool is_there,
	       unsigned int *seed)
{
	struct in6_addr address = address_in(block, length, seed);

	return stridefib_set(race->table, race->family, &address, length,
			     is_there ? HOP(block, length) : 0);
}

static void run_race(struct __test_metadata *_metadata, int family)
{
	struct race race = { stridefib_new(), family };
	pthread_t reader[READERS];
	unsigned int seed = 1, i;
	int engine;

	for (i = 0; i < BLOCKS; i++)
		ASSERT_EQ(0, set(&race, i, SHORTEST, true, &seed));
	stridefib_share(race.table);
	for (i = 0; i < READERS; i++)
		ASSERT_EQ(0, pthread_create(&reader[i], NULL, look_up, &race));
	for (engine = STRIDEFIB_ENGINE_ONEBIT; engine >= 0; engine--) {
		unsigned long enough = __atomic_load_n(&race.lookups,
						       __ATOMIC_RELAXED) +
				       FEWEST_LOOKUPS;

		EXPECT_EQ(0, stridefib_build(race.table, family, engine, 0));
		for (i = 0;
		     i < CHANGES ||
		     __atomic_load_n(&race.lookups, __ATOMIC_RELAXED) < enough;
		     i++) {
			u32 block = rand_r(&seed) % BLOCKS,
			    length = 32 - rand_r(&seed) % (32 - SHORTEST);

			ASSERT_EQ(0, set(&race, block, length,
					 i % CHANGES < CHANGES / 2, &seed));
		}
	}
	__atomic_store_n(&race.has_ended, true, __ATOMIC_RELAXED);
	for (i = 0; i < READERS; i++)
		pthread_join(reader[i], NULL);
	EXPECT_EQ(0, race.wrong);
	stridefib_free(race.table);
}

TEST(ipv4_while_it_changes)
{
	run_race(_metadata, AF_INET);
}

TEST(ipv6_while_it_changes)
{
	run_race(_metadata, AF_INET6);
}

TEST_HARNESS_MAIN
