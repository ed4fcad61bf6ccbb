/* SPDX-License-Identifier: GPL-2.0 */
/* The tries' surroundings, under a test's control. */
#ifndef _SELFTESTS_ENV_H
#define _SELFTESTS_ENV_H

#include "trie.h"

/* Allocations that have not been freed. */
extern size_t env_blocks;
/* If positive, the allocation this far ahead fails. */
extern long env_fail_in;
/* Unless 0, allocations fail while this many have not been freed, and are counted. */
extern size_t env_most_blocks, env_refusals;

typedef void env_hook(void);

/* Unless NULL, this thread's lookups call it before each read of a node. */
extern __thread env_hook *env_before_read;

/* With manual_rcu.c, deferred frees happen only here. */
void env_grace_period(void);

/* Look up, and say how many cache lines of nodes that read. */
u32 env_count_reads(const struct trie *trie, struct trie_key key, u32 *nh);

#endif
