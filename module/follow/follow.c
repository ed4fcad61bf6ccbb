// SPDX-License-Identifier: GPL-2.0
/*
 * The life of a follower. All that changes one holds the followers' lock, which
 * is taken outside RTNL and the namespace's lock.
 */

#include <linux/memcontrol.h>
#include <net/netns/generic.h>

#include "all_tables.h"
#include "follow.h"
#include "icmp6_listener.h"
#include "notifier.h"
#include "sync.h"
#include "table/attach.h"
#include "tell.h"
#include "worker.h"

static unsigned int followers_id __read_mostly;

/* What a namespace has while it has any follower. */
static int start_listening(struct sfib_net *sn)
{
	struct sfib_followers *followers = sn->followers;
	int err;

	if (followers->path)
		return 0;
	followers->path = kvmalloc_array(STRIDEFIB_PATHS_MAX,
					 sizeof(*followers->path), SFIB_GFP);
	err = followers->path ? sfib_icmp6_listener_start(sn) : -ENOMEM;
	if (!err)
		return 0;
	kvfree(followers->path);
	followers->path = NULL;
	return err;
}

static void stop_listening(struct sfib_net *sn)
{
	struct sfib_followers *followers = sn->followers;

	if (!followers->path)
		return;
	sfib_icmp6_listener_stop(sn);
	kvfree(followers->path);
	followers->path = NULL;
}

/* Its table has other routes now, or is gone. @follower may be NULL. */
void sfib_follower_stop(struct sfib_net *sn, struct sfib_follower *follower)
{
	struct sfib_followers *followers = sn->followers;

	lockdep_assert_held(&followers->lock);
	if (!follower)
		return;
	if (follower == followers->all)
		sfib_all_tables_end(sn);
	mutex_lock(&sn->lock);
	list_del_rcu(&follower->list);
	mutex_unlock(&sn->lock);
	if (list_empty(&followers->list))
		stop_listening(sn);
	synchronize_rcu();
	sfib_follower_free(follower);
}

static int build_first(struct sfib_net *sn, struct sfib_follower *follower,
		       const char *name, struct netlink_ext_ack *extack)
{
	int err = start_listening(sn);

	if (err)
		return err;
	follower->snapshot.wanted = true;
	sfib_followers_take_snapshots(sn);
	return sfib_follower_rebuild(sn, follower, name, extack);
}

static int check_name(struct sfib_net *sn, const struct sfib_table *table,
		      bool all, struct netlink_ext_ack *extack)
{
	const struct sfib_follower *holder = sn->followers->all;

	if (!all || !holder || holder->table == table)
		return sfib_table_check_manual(table, extack) ?:
			       sfib_table_check_kind(table, SFIB_ROUTING, extack);
	NL_SET_ERR_MSG(extack,
		       "Another table follows all; destroy that one first");
	return -EBUSY;
}

static int start(struct sfib_net *sn, const char *name,
		 struct sfib_follower *follower, struct netlink_ext_ack *extack)
{
	struct sfib_followers *followers = sn->followers;
	struct sfib_follower *old;
	struct sfib_table *table;
	int err;

	mutex_lock(&sn->lock);
	table = sfib_table_find(sn, name);
	old = sfib_table_follower(sn, table);
	err = check_name(sn, table, follower->others, extack);
	list_add_rcu(&follower->list, &followers->list);
	mutex_unlock(&sn->lock);

	err = err ?: build_first(sn, follower, name, extack);
	if (!err && follower->others)
		WRITE_ONCE(followers->all, follower);
	sfib_follower_stop(sn, err ? follower : old);
	if (!err && follower->others) {
		sfib_all_tables_update(sn);
		sfib_followers_recover(sn);
	}
	sfib_followers_wake_later(sn);
	return err;
}

/**
 * sfib_follow() - have a table follow, or make one that does. Its own routes stay
 * @sn: the namespace
 * @name: the table's
 * @kernel_table: what it is to follow
 * @all: and with it every other table that a rule or a VRF leads to
 * @extack: for the cause of an error
 *
 * Return: 0, or an error, after which the table is as it was.
 */
int sfib_follow(struct sfib_net *sn, const char *name, u32 kernel_table,
		bool all, struct netlink_ext_ack *extack)
{
	struct sfib_followers *followers = sn->followers;
	int err = sfib_notifier_start(sn, extack);
	struct sfib_follower *follower;

	if (err)
		return err;
	follower = sfib_follower_new(sn, kernel_table);
	if (!follower)
		return -ENOMEM;
	if (all) {
		follower->others = &followers->automatic;
		sfib_all_tables_note_lengths(sn, follower);
	}
	mutex_lock(&followers->lock);
	err = start(sn, name, follower, extack);
	mutex_unlock(&followers->lock);
	return err;
}

/* Destroys all tables, since those that follow must go under this lock. */
static void end(struct work_struct *work)
{
	struct sfib_followers *followers = container_of(work,
							typeof(*followers), end);
	struct sfib_follower *follower, *next_follower;
	struct sfib_net *sn = followers->sn;
	struct sfib_table *table, *next;
	LIST_HEAD(leaving);

	mutex_lock(&followers->lock);
	WRITE_ONCE(followers->all, NULL);
	mutex_lock(&sn->lock);
	list_for_each_entry(table, &sn->tables, list)
		sfib_detach_table(sn, table);
	list_for_each_entry_safe(follower, next_follower, &followers->list, list) {
		list_del_rcu(&follower->list);
		list_add(&follower->leaving, &leaving);
	}
	mutex_unlock(&sn->lock);
	stop_listening(sn);
	/* Its grace period serves for all that. Without it there have been no readers. */
	sfib_notifier_stop(sn);

	mutex_lock(&sn->lock);
	list_for_each_entry_safe(table, next, &sn->tables, list)
		sfib_table_free(sn, table);
	mutex_unlock(&sn->lock);
	list_for_each_entry_safe(follower, next_follower, &leaving, leaving)
		sfib_follower_free(follower);
	xa_destroy(&followers->automatic);
	mutex_unlock(&followers->lock);
}

static int __net_init followers_init(struct net *net)
{
	struct sfib_followers *followers = net_generic(net, followers_id);

	followers->sn = sfib_net(net);
	followers->sn->followers = followers;
	mutex_init(&followers->lock);
	INIT_LIST_HEAD(&followers->list);
	xa_init_flags(&followers->automatic, XA_FLAGS_ACCOUNT);
	INIT_WORK(&followers->end, end);
	sfib_workers_init(followers);
	return 0;
}

/* Namespaces are deleted in batches, whose grace periods then overlap with the kernel's own. */
static void __net_exit followers_pre_exit(struct net *net)
{
	queue_work(sfib_unbound_wq, &sfib_net(net)->followers->end);
}

static void __net_exit followers_exit(struct net *net)
{
	struct sfib_followers *followers = net_generic(net, followers_id);

	flush_work(&followers->end);
	/* With no followers, the worker does not ask for this again. */
	cancel_delayed_work_sync(&followers->later);
	cancel_work_sync(&followers->catch_up);
}

static struct pernet_operations followers_ops = {
	.init = followers_init,
	.pre_exit = followers_pre_exit,
	.exit = followers_exit,
	.id = &followers_id,
	.size = sizeof(struct sfib_followers),
};

/* After sfib_net_register(), so that a namespace ends this part first. */
int __init sfib_following_register(void)
{
	int err = register_pernet_subsys(&followers_ops);

	if (err)
		return err;
	err = sfib_notifiers_register();
	if (err)
		unregister_pernet_subsys(&followers_ops);
	return err;
}

void sfib_following_unregister(void)
{
	sfib_notifiers_unregister();
	unregister_pernet_subsys(&followers_ops);
}
