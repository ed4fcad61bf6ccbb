// SPDX-License-Identifier: GPL-2.0
/* Scans the exceptions that packets have found out of date; see nexthop/exceptions.h. */

#include <linux/sched/mm.h>

#include "nexthop/exception_scan.h"
#include "scans.h"
#include "table.h"

/* After a scan comes a rest this many times as long as the CPU time that it took. */
#define SCAN_REST 10

static void scan_if_wanted(struct sfib_nexthops *nexthops, struct mem_cgroup *memcg)
{
	struct mem_cgroup *old = set_active_memcg(memcg);

	if (atomic_read(&nexthops->exceptions.scan_wanted))
		sfib_exceptions_scan(nexthops);
	set_active_memcg(old);
}

static void scan_family(struct sfib_net *sn, enum sfib_family family)
{
	struct sfib_table *table;

	scan_if_wanted(&sn->own[family].mirrors, NULL);
	list_for_each_entry(table, &sn->tables, list) {
		struct sfib_routes *routes = sfib_table_followed(sn, table);

		if (routes)
			scan_if_wanted(&routes->fib[family].nexthops,
				       routes->memcg);
	}
}

static void scan_worker(struct work_struct *work)
{
	struct sfib_net *sn = container_of(work, struct sfib_net, scans.work.work);
	/* The scheduler's count leaves out waits for the lock, and for a CPU. */
	u64 cpu_time = READ_ONCE(current->se.sum_exec_runtime);
	s64 rest = sn->scans.rested_at - get_jiffies_64();

	if (rest > 0) {
		queue_delayed_work(sfib_unbound_wq, &sn->scans.work, rest);
		return;
	}
	mutex_lock(&sn->lock);
	scan_family(sn, SFIB_INET);
	scan_family(sn, SFIB_INET6);
	mutex_unlock(&sn->lock);
	cpu_time = READ_ONCE(current->se.sum_exec_runtime) - cpu_time;
	sn->scans.rested_at = get_jiffies_64() +
			      nsecs_to_jiffies(SCAN_REST * cpu_time) + 1;
}

void sfib_scans_init(struct sfib_net *sn)
{
	INIT_DELAYED_WORK(&sn->scans.work, scan_worker);
}
