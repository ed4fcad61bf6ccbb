// SPDX-License-Identifier: GPL-2.0
/*
 * On the flavour of liburcu that needs no thread to register. Its rcu_head is laid out as
 * that of trie_env.h.
 */

#include <stdlib.h>
#include <urcu/urcu-bp.h>

#include "readers.h"

static bool has_readers;

/* One thread runs the callbacks, in order. The lock keeps the cookies of several writers so. */
static pthread_mutex_t poll_lock = PTHREAD_MUTEX_INITIALIZER;
static unsigned long polls_begun, polls_ended;

void readers_expect(void)
{
	__atomic_store_n(&has_readers, true, __ATOMIC_RELAXED);
}

static bool are_expected(void)
{
	return __atomic_load_n(&has_readers, __ATOMIC_RELAXED);
}

void readers_enter(void)
{
	urcu_bp_read_lock();
}

void readers_leave(void)
{
	urcu_bp_read_unlock();
}

void readers_call_after(struct rcu_head *head, void (*func)(struct rcu_head *head))
{
	if (are_expected())
		urcu_bp_call_rcu(head, func);
	else
		func(head);
}

static void end_poll(struct rcu_head *head)
{
	__atomic_add_fetch(&polls_ended, 1, __ATOMIC_RELEASE);
	free(head);
}

unsigned long readers_start_poll(void)
{
	struct rcu_head *head;
	unsigned long cookie;

	if (!are_expected())
		return 0;
	head = malloc(sizeof(*head));
	if (!head) {
		urcu_bp_synchronize_rcu();
		return 0;
	}
	pthread_mutex_lock(&poll_lock);
	urcu_bp_call_rcu(head, end_poll);
	cookie = ++polls_begun;
	pthread_mutex_unlock(&poll_lock);
	return cookie;
}

bool readers_have_left(unsigned long cookie)
{
	return __atomic_load_n(&polls_ended, __ATOMIC_ACQUIRE) >= cookie;
}
