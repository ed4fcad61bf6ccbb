// SPDX-License-Identifier: GPL-2.0

#include <assert.h>
#include <stdlib.h>

#include "env.h"

size_t env_blocks, env_most_blocks, env_refusals;
long env_fail_in;
__thread env_hook *env_before_read;

/* The first line is the arena's header: the same for all, and always cached. */
static __thread uintptr_t line[2 * KEY_BITS + 1];
static __thread u32 lines;

/* Of exactly the size asked for, so that ASan sees any read past an arena. */
void *trie_alloc_lines(size_t bytes)
{
	void *block;

	if (env_most_blocks && env_blocks >= env_most_blocks) {
		env_refusals++;
		return NULL;
	}
	if ((env_fail_in > 0 && !--env_fail_in) ||
	    posix_memalign(&block, ARENA_LINE, bytes))
		return NULL;
	__atomic_add_fetch(&env_blocks, 1, __ATOMIC_RELAXED);
	return block;
}

void *trie_alloc(size_t bytes)
{
	return trie_alloc_lines(bytes);
}

void trie_free(void *block)
{
	__atomic_sub_fetch(&env_blocks, !!block, __ATOMIC_RELAXED);
	free(block);
}

void trie_free_lines(void *block, size_t bytes)
{
	trie_free(block);
}

static void count_line(uintptr_t seen)
{
	u32 i;

	for (i = 0; i < lines; i++)
		if (line[i] == seen)
			return;
	assert(lines < ARRAY_SIZE(line));
	line[lines++] = seen;
}

void trie_count_read(const void *at, size_t size)
{
	if (env_before_read)
		env_before_read();
	if (!lines)
		return;
	count_line((uintptr_t)at / ARENA_LINE);
	count_line(((uintptr_t)at + size - 1) / ARENA_LINE);
}

/* Distinct lines, which is never fewer than the chain of dependent ones. */
u32 env_count_reads(const struct trie *trie, struct trie_key key, u32 *nh)
{
	u32 count;

	line[0] = (uintptr_t)trie->arena / ARENA_LINE;
	lines = 1;
	*nh = trie_lookup(trie, key);
	count = lines - 1;
	lines = 0;
	return count;
}
