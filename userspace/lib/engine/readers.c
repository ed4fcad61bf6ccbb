// SPDX-License-Identifier: GPL-2.0
/*
 * On the flavour of liburcu that needs no thread to register. Its rcu_head is laid out as
 * that of trie_env.h.
 */

#include <stdlib.h>
#include <urcu/urcu-bp.h>

#include "readers.h"

static bool has_readers;

/* A grace period that has ended serves all that were asked for before it. */
static unsigned long polls_begun, polls_ended;

struct grace_poll {
	struct rcu_head head;
	unsigned long cookie;
};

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

/* One thread runs all callbacks. */
static void end_poll(struct rcu_head *head)
{
	struct grace_poll *poll = (struct grace_poll *)head;

	if (!readers_have_left(poll->cookie))
		__atomic_store_n(&polls_ended, poll->cookie, __ATOMIC_RELEASE);
	free(poll);
}

unsigned long readers_start_poll(void)
{
	struct grace_poll *poll;
	unsigned long cookie;

	if (!are_expected())
		return 0;
	poll = malloc(sizeof(*poll));
	if (!poll) {
		urcu_bp_synchronize_rcu();
		return 0;
	}
	cookie = __atomic_add_fetch(&polls_begun, 1, __ATOMIC_SEQ_CST);
	poll->cookie = cookie;
	urcu_bp_call_rcu(&poll->head, end_poll);
	return cookie;
}

bool readers_have_left(unsigned long cookie)
{
	return __atomic_load_n(&polls_ended, __ATOMIC_ACQUIRE) >= cookie;
}
