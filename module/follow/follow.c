// SPDX-License-Identifier: GPL-2.0
/*
 * The life of a follower. All that changes one holds sn->following.lock, which
 * is taken outside RTNL and the namespace's lock.
 */

#include <linux/memcontrol.h>
#include <linux/sched/mm.h>

#include "fib/notify.h"
#include "follow.h"
#include "notifier.h"
#include "trie/refit.h"

#define WATCH_PERIOD (HZ / 4)
/* Work that may be in vain is followed by a rest this many times as long. */
#define REBUILD_REST 4
#define WATCH_REST 50

static void wake(struct sfib_net *sn)
{
	queue_work(system_unbound_wq, &sn->following.catch_up);
}

void sfib_followers_tell(struct sfib_net *sn, u32 kernel_table,
			 const struct sfib_fib_event *event)
{
	struct sfib_follower *follower;

	rcu_read_lock();
	list_for_each_entry_rcu(follower, &sn->following.list, list) {
		if (follower->kernel_table == kernel_table) {
			struct mem_cgroup *old = set_active_memcg(follower->memcg);

			sfib_backlog_add(&follower->backlog, event);
			set_active_memcg(old);
			wake(sn);
		}
	}
	rcu_read_unlock();
}

static void tell_all(struct sfib_net *sn, void (*tell)(struct sfib_backlog *))
{
	struct sfib_follower *follower;

	rcu_read_lock();
	list_for_each_entry_rcu(follower, &sn->following.list, list) {
		tell(&follower->backlog);
		wake(sn);
	}
	rcu_read_unlock();
}

void sfib_followers_tell_links(struct sfib_net *sn)
{
	tell_all(sn, sfib_backlog_add_links);
}

void sfib_followers_tell_loss(struct sfib_net *sn)
{
	tell_all(sn, sfib_backlog_lose);
}

/* Wait until the changes made so far are in the tables. Hold no lock. */
void sfib_followers_settle(struct sfib_net *sn)
{
	flush_work(&sn->following.catch_up);
}

static void drop_backlog(struct sfib_follower *follower)
{
	struct sfib_batch batch;

	sfib_backlog_lose(&follower->backlog);
	sfib_backlog_take(&follower->backlog, &batch);
	sfib_backlog_done(&follower->backlog, &batch);
}

/* This needs no memory. The routes go at once, as they hold on to devices. */
static void give_up(struct sfib_net *sn, struct sfib_follower *follower)
{
	struct sfib_routes *routes;
	int family;

	drop_backlog(follower);
	mutex_lock(&sn->lock);
	routes = sfib_table_routes(sn, follower->table);
	if (sfib_follower_is_whole(routes)) {
		for (family = 0; family < SFIB_FAMILIES; family++)
			follower->plan[family] =
				trie_outline(&routes->fib[family].trie,
					     follower->strides[family]);
		sfib_table_replace(sn, follower->table, follower->empty);
		sfib_notify(sn, follower->table->name, STRIDEFIB_EVENT_FLUSH);
	}
	mutex_unlock(&sn->lock);
}

/* Read the kernel's table whole, and put that in the table @name. */
static int rebuild(struct sfib_net *sn, struct sfib_follower *follower,
		   const char *name, struct netlink_ext_ack *extack)
{
	int err = sfib_follower_read_all(sn, follower);

	mutex_lock(&sn->lock);
	if (!err)
		err = sfib_table_install(sn, name, follower->building, extack);
	if (err)
		sfib_routes_free(follower->building);
	else if (follower->table)
		follower->rebuilds++;
	else
		follower->table = sfib_table_find(sn, name);
	if (!err)
		sfib_notify(sn, name, STRIDEFIB_EVENT_LOAD);
	follower->building = NULL;
	follower->error = err;
	mutex_unlock(&sn->lock);

	if (err)
		drop_backlog(follower);
	else
		sfib_exceptions_find(sn, follower);
	return err;
}

static void recover(struct sfib_net *sn, struct sfib_follower *follower)
{
	unsigned long start = jiffies;

	give_up(sn, follower);
	if (time_before(start, follower->retry_at))
		return;
	rebuild(sn, follower, follower->table->name, NULL);
	follower->retry_at = jiffies + REBUILD_REST * (jiffies - start) + 1;
}

static void catch_up_with(struct sfib_net *sn, struct sfib_follower *follower)
{
	struct sfib_backlog *backlog = &follower->backlog;
	struct sfib_batch batch;

	if (!sfib_backlog_is_lost(backlog)) {
		sfib_backlog_take(backlog, &batch);
		if (sfib_follower_apply(sn, follower, &batch))
			sfib_backlog_lose(backlog);
		sfib_backlog_done(backlog, &batch);
	}
	if (sfib_backlog_is_lost(backlog))
		recover(sn, follower);
}

static void catch_up(struct work_struct *work)
{
	struct sfib_net *sn = container_of(work, typeof(*sn), following.catch_up);
	struct sfib_follower *follower;

	mutex_lock(&sn->following.lock);
	list_for_each_entry(follower, &sn->following.list, list) {
		struct mem_cgroup *old = set_active_memcg(follower->memcg);

		catch_up_with(sn, follower);
		set_active_memcg(old);
	}
	mutex_unlock(&sn->following.lock);
}

/* For what no event brings: exceptions, and the time to try a rebuild again. */
static void watch(struct work_struct *work)
{
	struct sfib_net *sn = container_of(work, typeof(*sn),
					   following.watch.work);
	struct sfib_follower *follower;
	unsigned long start;

	mutex_lock(&sn->following.lock);
	start = jiffies;
	list_for_each_entry(follower, &sn->following.list, list) {
		if (sfib_backlog_is_lost(&follower->backlog))
			wake(sn);
		else
			sfib_exceptions_find(sn, follower);
	}
	if (!list_empty(&sn->following.list))
		queue_delayed_work(system_unbound_wq, &sn->following.watch,
				   max_t(long, WATCH_PERIOD,
					 WATCH_REST *(jiffies - start)));
	mutex_unlock(&sn->following.lock);
}

static struct sfib_follower *new_follower(u32 kernel_table)
{
	struct sfib_follower *follower = kvzalloc(sizeof(*follower), SFIB_GFP);

	if (!follower)
		return NULL;
	follower->empty = sfib_routes_new_like(NULL);
	if (!follower->empty) {
		kvfree(follower);
		return NULL;
	}
	follower->empty->follower = follower;
	follower->kernel_table = kernel_table;
	follower->memcg = get_mem_cgroup_from_mm(current->mm);
	follower->retry_at = jiffies;
	sfib_backlog_init(&follower->backlog);
	return follower;
}

/* Its table has other routes now, or is gone. @follower may be NULL. */
void sfib_follower_stop(struct sfib_net *sn, struct sfib_follower *follower)
{
	lockdep_assert_held(&sn->following.lock);
	if (!follower)
		return;
	mutex_lock(&sn->lock);
	list_del_rcu(&follower->list);
	mutex_unlock(&sn->lock);
	if (list_empty(&sn->following.list))
		sfib_rtnl_listener_stop(sn);
	synchronize_rcu();

	drop_backlog(follower);
	sfib_routes_free(follower->empty);
	mem_cgroup_put(follower->memcg);
	kvfree(follower);
}

static int start(struct sfib_net *sn, const char *name, u32 kernel_table,
		 struct netlink_ext_ack *extack)
{
	struct sfib_follower *follower = new_follower(kernel_table), *old;
	int err;

	if (!follower)
		return -ENOMEM;
	mutex_lock(&sn->lock);
	old = sfib_table_follower(sn, sfib_table_find(sn, name));
	list_add_tail_rcu(&follower->list, &sn->following.list);
	mutex_unlock(&sn->lock);

	err = sfib_rtnl_listener_start(sn) ?: rebuild(sn, follower, name, extack);
	sfib_follower_stop(sn, err ? follower : old);
	queue_delayed_work(system_unbound_wq, &sn->following.watch, WATCH_PERIOD);
	return err;
}

/* Create the table @name or replace it, whole. After a failure it is as it was. */
int sfib_follow(struct sfib_net *sn, const char *name, u32 kernel_table,
		struct netlink_ext_ack *extack)
{
	int err = sfib_notifier_start(sn, extack);

	if (err)
		return err;
	mutex_lock(&sn->following.lock);
	err = start(sn, name, kernel_table, extack);
	mutex_unlock(&sn->following.lock);
	return err;
}

void sfib_following_init(struct sfib_net *sn)
{
	mutex_init(&sn->following.lock);
	INIT_LIST_HEAD(&sn->following.list);
	INIT_WORK(&sn->following.catch_up, catch_up);
	INIT_DELAYED_WORK(&sn->following.watch, watch);
}

/* Destroys all tables, since those that follow must go under this lock. */
void sfib_following_exit(struct sfib_net *sn)
{
	struct sfib_follower *follower, *next;

	mutex_lock(&sn->following.lock);
	mutex_lock(&sn->lock);
	sfib_table_destroy_all(sn);
	mutex_unlock(&sn->lock);
	list_for_each_entry_safe(follower, next, &sn->following.list, list)
		sfib_follower_stop(sn, follower);
	mutex_unlock(&sn->following.lock);

	cancel_delayed_work_sync(&sn->following.watch);
	cancel_work_sync(&sn->following.catch_up);
}
