// SPDX-License-Identifier: GPL-2.0
/* The tries' RCU, on liburcu. Its rcu_head is laid out as that of trie_env.h. */

#include <stdbool.h>
#include <stdlib.h>
#include <urcu/urcu-memb.h>

#include "urcu_env.h"

bool urcu_env_frees_early;

/* One thread runs the callbacks, in order. */
static unsigned long polls_begun, polls_ended;

void call_rcu(struct rcu_head *head, void (*func)(struct rcu_head *head))
{
	if (urcu_env_frees_early)
		func(head);
	else
		urcu_memb_call_rcu(head, func);
}

static void end_poll(struct rcu_head *head)
{
	__atomic_add_fetch(&polls_ended, 1, __ATOMIC_RELEASE);
	free(head);
}

unsigned long start_poll_synchronize_rcu(void)
{
	call_rcu(malloc(sizeof(struct rcu_head)), end_poll);
	return ++polls_begun;
}

bool poll_state_synchronize_rcu(unsigned long cookie)
{
	return __atomic_load_n(&polls_ended, __ATOMIC_ACQUIRE) >= cookie;
}
