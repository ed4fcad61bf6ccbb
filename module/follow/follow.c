// SPDX-License-Identifier: GPL-2.0
/*
 * The life of a follower. All that changes one holds the followers' lock, which
 * is taken outside RTNL and the namespace's lock.
 */

#include <linux/memcontrol.h>
#include <linux/sched/mm.h>
#include <net/netns/generic.h>

#include "fib/notify.h"
#include "follow.h"
#include "notifier.h"
#include "trie/refit.h"

#define WATCH_PERIOD (HZ / 4)
/* Work that may be in vain is followed by a rest this many times as long. */
#define REBUILD_REST 4
#define SCAN_REST 4
#define WATCH_REST 50

static unsigned int following_id __read_mostly;

struct sfib_following *sfib_following(const struct sfib_net *sn)
{
	return net_generic(sn->net, following_id);
}

static void wake(struct sfib_net *sn)
{
	queue_work(sfib_unbound_wq, &sfib_following(sn)->catch_up);
}

void sfib_followers_tell(struct sfib_net *sn, u32 kernel_table,
			 const struct sfib_fib_event *event)
{
	struct sfib_follower *follower;

	rcu_read_lock();
	list_for_each_entry_rcu(follower, &sfib_following(sn)->list, list) {
		if (follower->kernel_table == kernel_table) {
			struct mem_cgroup *old = set_active_memcg(follower->memcg);

			sfib_backlog_add(&follower->backlog, event);
			set_active_memcg(old);
			/*
			 * The kernel ends the dsts of a route that goes only if its
			 * own lookup has used that route. A flowtable may have one.
			 */
			if (event->family == SFIB_INET)
				rt_genid_bump_ipv4(sn->net);
			wake(sn);
		}
	}
	rcu_read_unlock();
}

static void tell_all(struct sfib_net *sn, void (*tell)(struct sfib_backlog *))
{
	struct sfib_follower *follower;

	rcu_read_lock();
	list_for_each_entry_rcu(follower, &sfib_following(sn)->list, list) {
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

/* Packets are going to the kernel until exceptions are looked for. In any context. */
void sfib_followers_scan_soon(const struct sfib_net *sn)
{
	struct sfib_following *following = sfib_following(sn);
	long rest = READ_ONCE(following->rested_at) - jiffies;

	mod_delayed_work(sfib_unbound_wq, &following->watch, max(rest, 0L));
}

/* Wait until the changes made so far are in the tables. Hold no lock. */
void sfib_followers_settle(struct sfib_net *sn)
{
	flush_work(&sfib_following(sn)->catch_up);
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
	if (!routes->placeholder) {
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
	struct sfib_following *following = container_of(work, typeof(*following),
							catch_up);
	struct sfib_net *sn = following->sn;
	struct sfib_follower *follower;

	mutex_lock(&following->lock);
	list_for_each_entry(follower, &following->list, list) {
		struct mem_cgroup *old = set_active_memcg(follower->memcg);

		catch_up_with(sn, follower);
		set_active_memcg(old);
	}
	mutex_unlock(&following->lock);
}

/* For what no event brings: exceptions, and the time to try a rebuild again. */
static void watch(struct work_struct *work)
{
	struct sfib_following *following = container_of(work, typeof(*following),
							watch.work);
	struct sfib_net *sn = following->sn;
	struct sfib_follower *follower;
	unsigned long start, took;

	mutex_lock(&following->lock);
	start = jiffies;
	list_for_each_entry(follower, &following->list, list) {
		if (sfib_backlog_is_lost(&follower->backlog))
			wake(sn);
		else
			sfib_exceptions_find(sn, follower);
	}
	took = jiffies - start;
	WRITE_ONCE(following->rested_at, jiffies + SCAN_REST * took + 1);
	if (!list_empty(&following->list))
		queue_delayed_work(sfib_unbound_wq, &following->watch,
				   max_t(long, WATCH_PERIOD, took *WATCH_REST));
	mutex_unlock(&following->lock);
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
	follower->empty->placeholder = true;
	follower->kernel_table = kernel_table;
	follower->memcg = get_mem_cgroup_from_mm(current->mm);
	follower->retry_at = jiffies;
	sfib_backlog_init(&follower->backlog);
	return follower;
}

/* Its table has other routes now, or is gone. @follower may be NULL. */
void sfib_follower_stop(struct sfib_net *sn, struct sfib_follower *follower)
{
	lockdep_assert_held(&sfib_following(sn)->lock);
	if (!follower)
		return;
	mutex_lock(&sn->lock);
	list_del_rcu(&follower->list);
	mutex_unlock(&sn->lock);
	if (list_empty(&sfib_following(sn)->list))
		sfib_rtnl_listener_stop(sn);
	synchronize_rcu();

	drop_backlog(follower);
	sfib_exceptions_forget(&follower->exceptions);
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
	list_add_tail_rcu(&follower->list, &sfib_following(sn)->list);
	mutex_unlock(&sn->lock);

	err = sfib_rtnl_listener_start(sn) ?: rebuild(sn, follower, name, extack);
	sfib_follower_stop(sn, err ? follower : old);
	queue_delayed_work(sfib_unbound_wq, &sfib_following(sn)->watch,
			   WATCH_PERIOD);
	return err;
}

/* Create the table @name or replace it, whole. After a failure it is as it was. */
int sfib_follow(struct sfib_net *sn, const char *name, u32 kernel_table,
		struct netlink_ext_ack *extack)
{
	int err = sfib_notifier_start(sn, extack);

	if (err)
		return err;
	mutex_lock(&sfib_following(sn)->lock);
	err = start(sn, name, kernel_table, extack);
	mutex_unlock(&sfib_following(sn)->lock);
	return err;
}

static int __net_init following_init(struct net *net)
{
	struct sfib_following *following = net_generic(net, following_id);

	following->sn = sfib_net(net);
	following->rested_at = jiffies;
	mutex_init(&following->lock);
	INIT_LIST_HEAD(&following->list);
	INIT_WORK(&following->catch_up, catch_up);
	INIT_DELAYED_WORK(&following->watch, watch);
	return 0;
}

/* Destroys all tables, since those that follow must go under this lock. */
static void __net_exit following_exit(struct net *net)
{
	struct sfib_following *following = net_generic(net, following_id);
	struct sfib_follower *follower, *next;
	struct sfib_net *sn = following->sn;

	mutex_lock(&following->lock);
	mutex_lock(&sn->lock);
	sfib_table_destroy_all(sn);
	mutex_unlock(&sn->lock);
	list_for_each_entry_safe(follower, next, &following->list, list)
		sfib_follower_stop(sn, follower);
	mutex_unlock(&following->lock);

	cancel_delayed_work_sync(&following->watch);
	cancel_work_sync(&following->catch_up);
	sfib_notifier_stop(sn);
}

static struct pernet_operations following_ops = {
	.init = following_init,
	.exit = following_exit,
	.id = &following_id,
	.size = sizeof(struct sfib_following),
};

/* After sfib_net_register(), so that a namespace ends this part first. */
int __init sfib_following_register(void)
{
	return register_pernet_device(&following_ops);
}

void sfib_following_unregister(void)
{
	unregister_pernet_device(&following_ops);
}
