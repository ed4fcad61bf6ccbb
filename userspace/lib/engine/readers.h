/* SPDX-License-Identifier: GPL-2.0 */
/* Grace periods for readers on other threads. Until readers_expect() they take no time. */
#ifndef _STRIDEFIB_READERS_H
#define _STRIDEFIB_READERS_H

#include <stdbool.h>

struct rcu_head;

void readers_expect(void);
void readers_enter(void);
void readers_leave(void);
void readers_call_after(struct rcu_head *head,
			void (*func)(struct rcu_head *head));
unsigned long readers_start_poll(void);
bool readers_have_left(unsigned long cookie);

#endif
