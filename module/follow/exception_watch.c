// SPDX-License-Identifier: GPL-2.0
/*
 * Schedules the scans for PMTU and redirect exceptions. One table is scanned as soon
 * as a packet asks, and all tables at intervals, which is called a survey. That also
 * accounts for every IPv6 exception of the namespace, since the routes of a shared
 * nexthop must have none.
 */

#include <linux/sched/mm.h>
#include <linux/sort.h>

#include "follow.h"
#include "kernel_fib.h"
#include "trie/walk.h"

#define SURVEY_PERIOD (HZ / 4)
/* After a scan comes a rest this many times as long as the CPU time that it took. */
#define SCAN_REST 10
#define SURVEY_REST 50

/* Of a namespace's IPv6 exceptions, those that the scans have found. */
struct found6 {
	u32 all, in_tunnels;
};

static u32 gather_paths6(struct sfib_following *following,
			 struct sfib_scanned_path *path)
{
	const struct sfib_exception_scan *scan;
	const struct sfib_follower *follower;
	u32 count = 0, i;

	list_for_each_entry(follower, &following->list, list) {
		scan = rcu_dereference_protected(follower->exceptions.scan,
						 lockdep_is_held(&following->lock));
		for (i = 0; scan && i < scan->paths; i++) {
			if (path && scan->path[i].exceptions)
				path[count] = scan->path[i];
			count += !!scan->path[i].exceptions;
		}
	}
	return count;
}

/* Tables may have a path in common. Without memory, it finds none. */
static struct found6 count_found6(struct sfib_following *following)
{
	u32 count = gather_paths6(following, NULL), i;
	struct sfib_scanned_path *path;
	struct found6 found = {};

	path = sfib_kvmalloc(array_size(count, sizeof(*path)));
	if (!path)
		return found;
	gather_paths6(following, path);
	sort(path, count, sizeof(*path), sfib_scanned_path_order, NULL);
	for (i = 0; i < count; i++) {
		if (i && path[i].buckets == path[i - 1].buckets)
			continue;
		found.all += path[i].exceptions;
		found.in_tunnels += path[i].is_tunnel ? path[i].exceptions : 0;
	}
	kvfree(path);
	return found;
}

static bool has_exceptions6(struct fib6_table *table,
			    const struct trie_prefix *prefix)
{
	const struct fib6_node *node;
	const struct fib6_info *route;

	rcu_read_lock();
	node = sfib_find_node6(table, prefix);
	route = node ? rcu_dereference(node->leaf) : NULL;
	while (route && (route->nh ||
			 !sfib_exception_buckets6(&route->fib6_nh->nh_common)))
		route = rcu_dereference(route->fib6_next);
	rcu_read_unlock();
	return route;
}

static bool may_be_shared(const struct sfib_nexthop *nh)
{
	return sfib_nh_forwards(nh) && nh->key.kind < SFIB_NH_INFO &&
	       !nh->key.route6;
}

/* A route that has exceptions gets a nexthop of its own when it is read again. */
static noinline int unshare_routes6(struct sfib_net *sn, struct sfib_routes *routes)
{
	struct fib6_table *table =
		sfib_get_table6(sn->net, routes->follower->kernel_table);
	struct sfib_fib_event event = { .family = SFIB_INET6 };
	const struct sfib_fib *fib = &routes->fib[SFIB_INET6];
	struct walk walk;
	size_t done = 0;
	int err = 0;
	bool more;

	for (more = table && walk_first_route(&walk, &fib->trie.onebit);
	     more && !err;) {
		bool reread = may_be_shared(sfib_nh_at(&fib->nexthops, walk.nh)) &&
			      has_exceptions6(table, &walk.at);

		event.prefix = walk.at;
		if (reread) {
			err = sfib_mirror(sn, routes, &event);
			sfib_routes_changed(sn, routes);
		}
		if (sfib_take_break(sn, ++done) || reread)
			more = walk_route_after(&walk, &fib->trie.onebit,
						&event.prefix);
		else
			more = walk_next_route(&walk);
	}
	return err;
}

static bool unshare(struct sfib_net *sn, struct sfib_follower *follower)
{
	struct mem_cgroup *old = set_active_memcg(follower->memcg);
	int err;

	mutex_lock(&sn->lock);
	err = unshare_routes6(sn, sfib_table_routes(sn, follower->table));
	mutex_unlock(&sn->lock);
	set_active_memcg(old);
	return !err;
}

/* Returns false if some are not done, for want of memory. */
static bool scan_all(struct sfib_following *following, bool unshare_first)
{
	struct sfib_follower *follower;
	bool done = true;

	list_for_each_entry(follower, &following->list, list) {
		if (unshare_first)
			done &= unshare(following->sn, follower);
		done &= sfib_exceptions_scan(following->sn, follower);
	}
	return done;
}

static void survey(struct sfib_following *following)
{
	struct sfib_scans *scans = &following->scans;
	const struct net *net = following->sn->net;
	u32 total = ipv6_mod_enabled() ? sfib_exceptions_total6(net) : 0;
	unsigned long errors = total ? sfib_exception_errors6(net) : 0;
	struct found6 found = {};
	bool done;

	atomic_set(&scans->survey_wanted, false);
	/* Read the counts first, so that any exception that we miss changes them. */
	smp_mb();
	done = scan_all(following, false);
	if (total)
		found = count_found6(following);
	/* As a rule the scans account for all, and no full table need be walked. */
	if (total && (found.all != total || sfib_exceptions_total6(net) != total)) {
		done = scan_all(following, true);
		found = count_found6(following);
	}
	WRITE_ONCE(scans->errors6, errors);
	WRITE_ONCE(scans->tunnels6, found.all - found.in_tunnels < total);
	/* Whoever sees the count sees the scans. */
	smp_store_release(&scans->total6, done ? total : 0);
}

static void scan_wanted(struct sfib_following *following)
{
	struct sfib_follower *follower;

	list_for_each_entry(follower, &following->list, list)
		if (atomic_read(&follower->exceptions.scan_wanted))
			sfib_exceptions_scan(following->sn, follower);
}

/* In jiffies. The scheduler's count leaves out waits for locks, and for a CPU. */
static unsigned long rest_after(u64 cpu_time_before, u32 times)
{
	return nsecs_to_jiffies(times * (READ_ONCE(current->se.sum_exec_runtime) -
					 cpu_time_before));
}

/* Returns when there is more to do. */
static unsigned long scan_if_rested(struct sfib_following *following)
{
	u64 cpu_time = READ_ONCE(current->se.sum_exec_runtime);
	struct sfib_scans *scans = &following->scans;

	if (time_before(jiffies, scans->rested_at))
		return scans->rested_at;
	if (atomic_read(&scans->survey_wanted) ||
	    time_after_eq(jiffies, scans->due_at)) {
		survey(following);
		scans->due_at = jiffies + max_t(long, SURVEY_PERIOD,
						rest_after(cpu_time, SURVEY_REST));
		WRITE_ONCE(scans->valid_until, scans->due_at + SURVEY_PERIOD);
	} else {
		scan_wanted(following);
	}
	WRITE_ONCE(scans->rested_at,
		   jiffies + rest_after(cpu_time, SCAN_REST) + 1);
	return scans->due_at;
}

static long delay_until(unsigned long when)
{
	return max_t(long, when - jiffies, 0);
}

static void scan_worker(struct work_struct *work)
{
	struct sfib_following *following = container_of(work, typeof(*following),
							scans.work.work);

	mutex_lock(&following->lock);
	if (!list_empty(&following->list))
		queue_delayed_work(sfib_unbound_wq, &following->scans.work,
				   delay_until(scan_if_rested(following)));
	mutex_unlock(&following->lock);
}

/*
 * Ask for the scan that @wanted stands for. Until it is done, packets take the slow
 * path. In any context.
 */
void sfib_exceptions_ask(const struct sfib_net *sn, atomic_t *wanted)
{
	struct sfib_scans *scans = &sfib_following(sn)->scans;

	if (!atomic_read(wanted) && !atomic_xchg(wanted, true))
		mod_delayed_work(sfib_unbound_wq, &scans->work,
				 delay_until(READ_ONCE(scans->rested_at)));
}

/* Start the scans for a new follower. They go on while there are any followers. */
void sfib_exceptions_watch(struct sfib_net *sn)
{
	struct sfib_scans *scans = &sfib_following(sn)->scans;

	lockdep_assert_held(&sfib_following(sn)->lock);
	WRITE_ONCE(scans->rested_at, jiffies);
	scans->due_at = jiffies;
	mod_delayed_work(sfib_unbound_wq, &scans->work, 0);
}

void sfib_scans_init(struct sfib_scans *scans)
{
	INIT_DELAYED_WORK(&scans->work, scan_worker);
}
