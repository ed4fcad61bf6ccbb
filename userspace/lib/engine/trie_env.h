/* SPDX-License-Identifier: GPL-2.0 */
/* As much of the kernel's API as module/trie/ uses, for user mode. */
#ifndef _STRIDEFIB_TRIE_ENV_H
#define _STRIDEFIB_TRIE_ENV_H

#include <wchar.h>

#include "types.h"

#define memset32(words, value, count) wmemset((wchar_t *)(words), value, count)

#define READ_ONCE(x) __atomic_load_n(&(x), __ATOMIC_RELAXED)
#define WRITE_ONCE(x, value) __atomic_store_n(&(x), value, __ATOMIC_RELAXED)
/* No later access moves before this one. */
#define smp_load_acquire(ptr) __atomic_load_n(ptr, __ATOMIC_ACQUIRE)
/* No earlier access moves after this one. */
#define smp_store_release(ptr, value) \
	__atomic_store_n(ptr, value, __ATOMIC_RELEASE)
/* Orders earlier loads too, which does no harm. */
#define smp_wmb() __atomic_thread_fence(__ATOMIC_RELEASE)
/* Likewise later stores. */
#define smp_rmb() __atomic_thread_fence(__ATOMIC_ACQUIRE)

#define __rcu
#define rcu_dereference_raw(ptr) __atomic_load_n(&(ptr), __ATOMIC_CONSUME)
#define rcu_dereference_check(ptr, held) rcu_dereference_raw(ptr)
#define rcu_dereference_protected(ptr, held) (ptr)
#define rcu_assign_pointer(ptr, value) \
	__atomic_store_n(&(ptr), value, __ATOMIC_RELEASE)
#define RCU_INIT_POINTER(ptr, value) ((ptr) = (value))

/* There is no lockdep here, so the conditions above are not checked. */
struct trie_lock {
};

/* Every read of a node by a lookup, so that a test build can count them. */
#ifdef TRIE_COUNT_READS
void trie_count_read(const void *at, size_t size);
#else
#define trie_count_read(at, size) ((void)0)
#endif
#define trie_read(x) (trie_count_read(&(x), sizeof(x)), READ_ONCE(x))
#define trie_read_fixed(x) (trie_count_read(&(x), sizeof(x)), (x))

static inline void cond_resched(void)
{
}

/* The rest is chosen at link time, so that tests can bring their own. */

struct rcu_head {
	struct rcu_head *next;
	void (*func)(struct rcu_head *head);
};

void call_rcu(struct rcu_head *head, void (*func)(struct rcu_head *head));
unsigned long start_poll_synchronize_rcu(void);
bool poll_state_synchronize_rcu(unsigned long cookie);

void *trie_alloc(size_t bytes);
void trie_free(void *block);
void *trie_alloc_lines(size_t bytes);
void trie_free_lines(void *block, size_t bytes);

#endif
