// SPDX-License-Identifier: GPL-2.0
/*
 * Lookups against changes, on a real RCU. Brute force works out beforehand what
 * each probe's answer is after each step. A lookup must give one of those that
 * held between its beginning and its end.
 *
 * One reader runs freely. The other stops inside its lookups while a few steps
 * are made, as a CPU may when it is preempted.
 */

#include <pthread.h>
#include <semaphore.h>

#include "env.h"
#include "harness.h"
#include "plan/plan.h"
#include "urcu_env.h"
#include "workload.h"

#define SECONDS 600
#define STEPS 20000
#define PROBES 6
#define STEPS_PER_REBUILD 1000
/* A budget with which the packed engine takes other nodes than by default. */
#define COMPACT_READS 7
#define MOST_STEPS_IN_A_LOOKUP 6
#define LOOKUPS_PER_REST 500
#define REST_MICROSECONDS 1000

/* The writer makes a step for each that is @wanted, while @begun is past @done. */
static struct {
	struct trie trie;
	struct trie_key probe[PROBES];
	struct model_route step[STEPS];
	u32 answer[STEPS + 1][PROBES];
	sem_t wanted, made;
	u32 begun, done;
	u32 overlaps, wrong;
} race;

struct reader {
	pthread_t thread;
	bool stops;
	struct workload dice;
	u32 reads_left;
};

static __thread struct reader *reader;

static u32 steps_done(void)
{
	/* A lookup that follows sees what those steps did. */
	return smp_load_acquire(&race.done);
}

static void stop_for_a_while(void)
{
	u32 steps = 1 + workload_below(&reader->dice, MOST_STEPS_IN_A_LOOKUP);

	if (reader->reads_left--)
		return;
	while (steps-- && steps_done() < STEPS) {
		sem_post(&race.wanted);
		sem_wait(&race.made);
	}
}

static void look_up(u32 probe)
{
	u32 first = steps_done(), step = first, last, nh;

	urcu_memb_read_lock();
	nh = trie_lookup(&race.trie, race.probe[probe]);
	urcu_memb_read_unlock();
	__atomic_thread_fence(__ATOMIC_ACQUIRE);
	last = READ_ONCE(race.begun);
	while (step <= last && race.answer[step][probe] != nh)
		step++;
	__atomic_add_fetch(&race.overlaps, last > first + 1, __ATOMIC_RELAXED);
	if (step > last && !__atomic_fetch_add(&race.wrong, 1, __ATOMIC_RELAXED))
		printf("# probe %u got %u, which it had at none of steps %u to %u\n",
		       probe, nh, first, last);
}

static void *read_on(void *arg)
{
	u32 lookups = 0, step = 0;

	reader = arg;
	env_before_read = reader->stops ? stop_for_a_while : NULL;
	urcu_memb_register_thread();
	while (steps_done() < STEPS) {
		reader->reads_left = workload_below(&reader->dice,
						    2 + lookups++ % 32);
		look_up(workload_below(&reader->dice, PROBES));
		if (lookups % LOOKUPS_PER_REST)
			continue;
		/* A long step is mostly planning, which no lookup sees. */
		if (step == steps_done())
			usleep(REST_MICROSECONDS);
		step = steps_done();
	}
	urcu_memb_unregister_thread();
	return NULL;
}

static int change(struct model_route route)
{
	struct address prefix = net_address(&route.net, race.trie.width);

	return trie_exchange(&race.trie, &prefix.prefix, &route.nh);
}

/* Most steps are on a few prefixes of the probes. The last probe's own route stays. */
static void plan_steps(struct __test_metadata *_metadata, u32 width)
{
	struct net probe[PROBES];
	struct workload load;
	struct model model;
	u32 step, i;

	workload_init(&load, SHAPE_INTERNET, width, 250);
	model_init(&model, width);
	for (i = 0; i < PROBES; i++) {
		probe[i] = load.centre[2 + i % 2];
		probe[i].byte[0] ^= i % 2 ? 0 : 0x55;
		probe[i].byte[width / 8 - 1] = i * 40;
		race.probe[i] = net_address(&probe[i], width).prefix.key;
	}
	for (i = 0; i < 500; i++) {
		struct model_route route = workload_route(&load);

		if (!i)
			route.net = probe[PROBES - 1];
		model_set(&model, &route.net, route.nh);
		ASSERT_EQ(0, change(route));
	}
	for (step = 0;; step++) {
		struct model_route *route = &race.step[step];

		for (i = 0; i < PROBES; i++)
			race.answer[step][i] = model_lookup(&model, &probe[i]);
		if (step == STEPS)
			break;
		*route = workload_change(&load, &model, 50);
		if (workload_below(&load, 4) || route->net.len == width)
			route->net =
				net_cut(probe[workload_below(&load, PROBES - 1)],
					workload_below(&load, 6) * width / 5);
		model_set(&model, &route->net, route->nh);
	}
	model_free(&model);
}

static void rebuild(struct __test_metadata *_metadata,
		    enum stridefib_engine engine, u32 reads)
{
	bool multibit = engine == STRIDEFIB_ENGINE_FIXED ||
			engine == STRIDEFIB_ENGINE_VARIABLE;
	struct plan_request request = { engine, multibit ? race.trie.width / 4 : 0,
					.reads = reads };
	struct error error;

	OR_SAY(ASSERT_EQ(0, plan_build(&race.trie, &request, &error)), "%s",
	       error.text);
}

/* Now and then there is no memory for a delete, or another engine for a while. */
static void make_step(struct __test_metadata *_metadata, u32 step,
		      enum stridefib_engine engine)
{
	if (step % STEPS_PER_REBUILD == 900)
		rebuild(_metadata, step / STEPS_PER_REBUILD % 4, 0);
	if (step % STEPS_PER_REBUILD == 0)
		rebuild(_metadata, engine,
			step / STEPS_PER_REBUILD % 3 ? 0 : COMPACT_READS);
	env_fail_in = !race.step[step].nh && step % STEPS_PER_REBUILD / 100 == 8;
	WRITE_ONCE(race.begun, step + 1);
	smp_wmb(); /* whoever sees the change sees that it has begun */
	ASSERT_EQ(0, change(race.step[step]));
	/* Pairs with the acquire in look_up(). */
	smp_store_release(&race.done, step + 1);
	env_fail_in = 0;
}

static void run(struct __test_metadata *_metadata, enum stridefib_engine engine,
		u32 width)
{
	struct reader readers[] = { { .stops = true }, {} };
	u32 i;

	urcu_memb_register_thread();
	sem_init(&race.wanted, 0, 0);
	sem_init(&race.made, 0, 0);
	ASSERT_EQ(0, trie_init(&race.trie, width));
	plan_steps(_metadata, width);
	rebuild(_metadata, engine, 0);
	for (i = 0; i < ARRAY_SIZE(readers); i++) {
		workload_init(&readers[i].dice, 0, width, i);
		ASSERT_EQ(0, pthread_create(&readers[i].thread, NULL, read_on,
					    &readers[i]));
	}
	for (i = 0; i < STEPS; i++) {
		sem_wait(&race.wanted);
		make_step(_metadata, i, engine);
		sem_post(&race.made);
	}
	for (i = 0; i < ARRAY_SIZE(readers); i++)
		pthread_join(readers[i].thread, NULL);
	trie_destroy(&race.trie);
	urcu_memb_barrier();
	urcu_memb_unregister_thread();
}

FIXTURE(engine){};

EVERY_ENGINE_AND_FAMILY(engine);

FIXTURE_SETUP(engine)
{
}

FIXTURE_TEARDOWN(engine)
{
}

TEST_F_TIMEOUT(engine, each_answer_was_right_at_some_moment, SECONDS)
{
	run(_metadata, variant->engine, variant->width);
	EXPECT_EQ(0, race.wrong);
	EXPECT_GT(race.overlaps, STEPS / 10);
	EXPECT_EQ(0, env_blocks);
}

FIXTURE(fault){};

FIXTURE_SETUP(fault)
{
}

FIXTURE_TEARDOWN(fault)
{
}

TEST_F_TIMEOUT(fault, freeing_early_is_noticed, SECONDS)
{
	char report[4096] = {};
	FILE *said;

#ifndef __SANITIZE_ADDRESS__
	SKIP(return, "it takes ASan to notice");
#endif
	said = tmpfile();
	if (!fork()) {
		dup2(fileno(said), STDERR_FILENO);
		urcu_env_frees_early = true;
		run(_metadata, STRIDEFIB_ENGINE_PACKED, 32);
		_exit(0);
	}
	wait(NULL);
	ASSERT_GT(pread(fileno(said), report, sizeof(report) - 1, 0), 0);
	EXPECT_NE(NULL, strstr(report, "heap-use-after-free"));
	fclose(said);
}

TEST_HARNESS_MAIN
