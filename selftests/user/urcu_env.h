/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _SELFTESTS_URCU_ENV_H
#define _SELFTESTS_URCU_ENV_H

/* A fault on purpose: no grace period is waited for. */
extern bool urcu_env_frees_early;

/* liburcu's own header would define rcu_head and READ_ONCE() again. */
void urcu_memb_register_thread(void);
void urcu_memb_unregister_thread(void);
void urcu_memb_read_lock(void);
void urcu_memb_read_unlock(void);
void urcu_memb_barrier(void);

/* As in trie_env.h, which cannot stand beside liburcu's header either. */
void call_rcu(struct rcu_head *head, void (*func)(struct rcu_head *head));
unsigned long start_poll_synchronize_rcu(void);
bool poll_state_synchronize_rcu(unsigned long cookie);

#endif
