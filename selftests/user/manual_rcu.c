// SPDX-License-Identifier: GPL-2.0
/* The tries' RCU, with grace periods that end when a test says so. */

#include "env.h"

static struct rcu_head *deferred;
static unsigned long grace_periods;

void call_rcu(struct rcu_head *head, void (*func)(struct rcu_head *head))
{
	*head = (struct rcu_head){ deferred, func };
	deferred = head;
}

unsigned long start_poll_synchronize_rcu(void)
{
	return grace_periods;
}

bool poll_state_synchronize_rcu(unsigned long cookie)
{
	return cookie < grace_periods;
}

void env_grace_period(void)
{
	grace_periods++;
	while (deferred) {
		struct rcu_head *head = deferred;

		deferred = head->next;
		head->func(head);
	}
}
