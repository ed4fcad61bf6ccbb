// SPDX-License-Identifier: GPL-2.0
/*
 * A table that follows all is itself the kernel's main table. For each other one
 * that a rule or a VRF leads to there is an automatic follower, with a table of its own.
 */

#include <linux/sched/mm.h>

#include "all_tables.h"
#include "kernel/rules.h"
#include "table/notify.h"

#define MISSING_AT_ONCE 64

/* Tables that have no follower yet; some of them, if @count is at its limit. */
struct missing {
	u32 count, kernel_table[MISSING_AT_ONCE];
};

bool sfib_is_vrf_table(struct net *net, u32 kernel_table)
{
	const struct net_device *dev;

	sfib_assert_rcu();
	for_each_netdev_rcu(net, dev)
		if (netif_is_l3_master(dev) &&
		    l3mdev_fib_table_rcu(dev) == kernel_table)
			return true;
	return false;
}

/* Before @follower is first built, so that it need not be built again at once. */
void sfib_all_tables_note_lengths(struct sfib_net *sn,
				  struct sfib_follower *follower)
{
	const struct fib_rule *rule;
	int family, needed;

	rcu_read_lock();
	sfib_for_each_rule(rule, family, sn->net) {
		needed = sfib_suppressed_length(rule) + 1;
		if (needed > follower->lengths_needed &&
		    (rule->l3mdev ?
			     sfib_is_vrf_table(sn->net, follower->kernel_table) :
			     rule->table == follower->kernel_table))
			follower->lengths_needed = needed;
	}
	rcu_read_unlock();
}

static void note_table(struct sfib_followers *followers, u32 kernel_table,
		       int suppressed_length, struct missing *missing)
{
	struct sfib_follower *follower = followers->all;

	if (!kernel_table || kernel_table == RT_TABLE_LOCAL)
		return;
	if (kernel_table != RT_TABLE_MAIN)
		follower = xa_load(&followers->automatic, kernel_table);
	if (!follower) {
		if (missing->count < MISSING_AT_ONCE)
			missing->kernel_table[missing->count++] = kernel_table;
		return;
	}
	follower->is_led_to = true;
	if (suppressed_length >= follower->lengths_needed) {
		follower->lengths_needed = suppressed_length + 1;
		sfib_backlog_lose(&follower->backlog);
	}
}

static void find_tables_led_to(struct sfib_followers *followers,
			       struct missing *missing)
{
	struct net *net = followers->sn->net;
	int family, suppressed_in_vrfs = -1;
	const struct net_device *dev;
	const struct fib_rule *rule;

	missing->count = 0;
	rcu_read_lock();
	sfib_for_each_rule(rule, family, net) {
		if (rule->l3mdev)
			suppressed_in_vrfs = max(suppressed_in_vrfs,
						 sfib_suppressed_length(rule));
		else if (rule->action == FR_ACT_TO_TBL)
			note_table(followers, rule->table,
				   sfib_suppressed_length(rule), missing);
	}
	for_each_netdev_rcu(net, dev)
		if (netif_is_l3_master(dev))
			note_table(followers, l3mdev_fib_table_rcu(dev),
				   suppressed_in_vrfs, missing);
	rcu_read_unlock();
}

/* Names it kernel-N, with a suffix if a user has taken that name. */
static struct sfib_table *create_table(struct sfib_net *sn,
				       const struct sfib_follower *follower)
{
	char name[STRIDEFIB_TABLE_NAME_MAX + 1];
	u32 copy = 1;

	snprintf(name, sizeof(name), "kernel-%u", follower->kernel_table);
	while (sfib_table_find(sn, name))
		snprintf(name, sizeof(name), "kernel-%u.%u",
			 follower->kernel_table, ++copy);
	return sfib_table_create(sn, name, follower->empty);
}

/* A new follower begins as one that has fallen behind, so the worker reads its table. */
static int add(struct sfib_followers *followers, u32 kernel_table)
{
	struct sfib_net *sn = followers->sn;
	struct sfib_follower *follower = sfib_follower_new(sn, kernel_table);

	if (!follower)
		return -ENOMEM;
	follower->automatic = true;

	mutex_lock(&sn->lock);
	if (!xa_reserve(&followers->automatic, kernel_table, SFIB_GFP))
		follower->table = create_table(sn, follower);
	if (follower->table) {
		follower->table->automatic = true;
		list_add_tail_rcu(&follower->list, &followers->list);
		xa_store(&followers->automatic, kernel_table, follower, SFIB_GFP);
	}
	mutex_unlock(&sn->lock);
	if (follower->table)
		return 0;
	xa_release(&followers->automatic, kernel_table);
	sfib_follower_free(follower);
	return -ENOMEM;
}

/* Without memory their packets go to the kernel, until a later update succeeds. */
static int add_missing(struct sfib_followers *followers,
		       const struct missing *missing)
{
	struct mem_cgroup *old = set_active_memcg(followers->all->memcg);
	int err = 0;
	u32 i;

	for (i = 0; !err && i < missing->count; i++, cond_resched())
		if (!xa_load(&followers->automatic, missing->kernel_table[i]))
			err = add(followers, missing->kernel_table[i]);
	set_active_memcg(old);
	return err;
}

/*
 * Remove the automatic followers that no rule or VRF leads to, with one grace period
 * for them all. Clears @is_led_to for the next reading of the rules.
 */
static void remove_unused(struct sfib_followers *followers)
{
	struct sfib_follower *follower, *next;
	struct sfib_net *sn = followers->sn;
	LIST_HEAD(leaving);

	list_for_each_entry(follower, &followers->list, list) {
		if (follower->automatic && !follower->is_led_to)
			list_add_tail(&follower->leaving, &leaving);
		follower->is_led_to = false;
	}
	if (list_empty(&leaving))
		return;

	mutex_lock(&sn->lock);
	list_for_each_entry(follower, &leaving, leaving) {
		xa_erase(&followers->automatic, follower->kernel_table);
		list_del_rcu(&follower->list);
	}
	mutex_unlock(&sn->lock);
	synchronize_rcu();

	list_for_each_entry_safe(follower, next, &leaving, leaving) {
		mutex_lock(&sn->lock);
		sfib_notify(sn, follower->table->name, STRIDEFIB_EVENT_DESTROY);
		sfib_table_free(sn, follower->table);
		mutex_unlock(&sn->lock);
		sfib_follower_free(follower);
	}
}

/* Follow the tables that are led to now. The new ones are yet to be read. */
void sfib_all_tables_update(struct sfib_net *sn)
{
	struct sfib_followers *followers = sn->followers;
	struct missing missing;

	lockdep_assert_held(&followers->lock);
	if (!followers->all)
		return;
	do
		find_tables_led_to(followers, &missing);
	while (missing.count && !add_missing(followers, &missing));
	if (missing.count)
		atomic_set(&followers->tables_changed, true);
	remove_unused(followers);
}

void sfib_all_tables_end(struct sfib_net *sn)
{
	struct sfib_followers *followers = sn->followers;

	lockdep_assert_held(&followers->lock);
	WRITE_ONCE(followers->all, NULL);
	remove_unused(followers);
}
