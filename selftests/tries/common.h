/* SPDX-License-Identifier: GPL-2.0 */
/* For the tests of libtries: seeded numbers, and memory that can be made to fail. */
#ifndef _SELFTESTS_TRIES_COMMON_H
#define _SELFTESTS_TRIES_COMMON_H

#include <stdlib.h>

#include "base.h"
#include "harness.h"

#define SECONDS 600
#define METADATA struct __test_metadata *_metadata

/* The allocation that @countdown reaches 0 with fails. */
static struct {
	long countdown;
	bool has_failed;
	size_t bytes;
} memory;

static inline void *failing_allocate(void *context, size_t size)
{
	if (memory.countdown && !--memory.countdown) {
		memory.has_failed = true;
		return NULL;
	}
	memory.bytes += size;
	return malloc(size);
}

static inline void failing_release(void *context, void *block, size_t size)
{
	memory.bytes -= size;
	free(block);
}

static const struct tries_allocator failing
	__attribute__((unused)) = { failing_allocate, failing_release };

/* 0 for none. */
static inline void fail_allocation(long which)
{
	memory.countdown = which;
	memory.has_failed = false;
}

/* Fail each of a call's allocations in turn, and do @after_failure each time, until it needs no more. */
#define UNTIL_IT_WORKS(call, after_failure)             \
	({                                              \
		int outcome;                            \
		for (long which = 1;; which++) {        \
			fail_allocation(which);         \
			outcome = (call);               \
			memory.countdown = 0;           \
			if (outcome != -ENOMEM)         \
				break;                  \
			ASSERT_TRUE(memory.has_failed); \
			after_failure;                  \
		}                                       \
		outcome;                                \
	})

static inline u32 below(u32 bound)
{
	static u64 state;

	if (!state)
		state = 1 + strtoull(getenv("STRIDEFIB_SEED") ?: "0", NULL, 10);
	state = state * 6364136223846793005 + 1442695040888963407;
	return (state >> 32) * bound >> 32;
}

static inline bool is_kind(size_t index, const char *kind)
{
	return !strcmp(tries_structure(index)->kind, kind);
}

#define for_each_structure(index, kind)                  \
	for (index = 0; tries_structure(index); index++) \
		if (is_kind(index, kind))

#endif
