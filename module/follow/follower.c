// SPDX-License-Identifier: GPL-2.0

#include <linux/memcontrol.h>

#include "follower.h"

/*
 * VPNs suppress the default route as they start, which must not cost a rebuild. And any
 * other route beats an own default.
 */
#define LEAST_LENGTHS_KEPT 1

struct sfib_follower *sfib_follower_new(struct sfib_net *sn, u32 kernel_table)
{
	struct sfib_follower *follower = kzalloc(sizeof(*follower), SFIB_GFP);

	if (!follower)
		return NULL;
	follower->empty = sfib_routes_new_like(sn, NULL);
	if (!follower->empty) {
		kfree(follower);
		return NULL;
	}
	follower->empty->follower = follower;
	follower->empty->placeholder = true;
	follower->empty->fib[SFIB_INET].is_missing = true;
	follower->empty->fib[SFIB_INET6].is_missing = true;
	follower->kernel_table = kernel_table;
	follower->lengths_needed = LEAST_LENGTHS_KEPT;
	/* A worker has no mm, and gets the one that it has set active. */
	follower->memcg = get_mem_cgroup_from_mm(current->mm);
	sfib_backlog_init(&follower->backlog);
	return follower;
}

/* No packet or notifier may be able to reach it. */
void sfib_follower_free(struct sfib_follower *follower)
{
	sfib_backlog_drop(&follower->backlog);
	sfib_routes_free(follower->empty);
	mem_cgroup_put(follower->memcg);
	kfree(follower);
}
