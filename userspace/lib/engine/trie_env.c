// SPDX-License-Identifier: GPL-2.0
/* Memory and RCU for the tries in user mode. */

#include <stdlib.h>
#include <sys/mman.h>

#include "arena.h"
#include "readers.h"

#define HUGE_PAGE (2UL << 20)
#define WORTH_A_HUGE_PAGE (HUGE_PAGE / 4)

void call_rcu(struct rcu_head *head, void (*func)(struct rcu_head *head))
{
	readers_call_after(head, func);
}

unsigned long start_poll_synchronize_rcu(void)
{
	return readers_start_poll();
}

bool poll_state_synchronize_rcu(unsigned long cookie)
{
	return readers_have_left(cookie);
}

void *trie_alloc(size_t bytes)
{
	return malloc(bytes);
}

void trie_free(void *block)
{
	free(block);
}

/* In the kernel, arenas lie in the direct map, which has huge pages too. */
void *trie_alloc_lines(size_t bytes)
{
	size_t align = bytes < WORTH_A_HUGE_PAGE ? ARENA_LINE : HUGE_PAGE;
	void *block = aligned_alloc(align, round_up(bytes, align));

	if (block && align == HUGE_PAGE)
		madvise(block, round_up(bytes, align), MADV_HUGEPAGE);
	return block;
}

void trie_free_lines(void *block, size_t bytes)
{
	free(block);
}

#ifdef TRIE_COUNT_READS
void trie_count_read(const void *at, size_t size)
{
}
#endif
