// SPDX-License-Identifier: GPL-2.0
/* The life of a namespace's state, and of the devices in it. */

#include <net/netns/generic.h>

#include "attach.h"
#include "load.h"

/* Long enough for a grace period, as a rule. */
#define GC_DELAY (HZ / 4)

const struct sfib_datapath_ops *sfib_datapath_ops __ro_after_init;
unsigned int sfib_net_id __read_mostly;

struct sfib_net *sfib_net(const struct net *net)
{
	return net_generic(net, sfib_net_id);
}

/* Returns true if some of it has to wait. */
static bool gc(struct sfib_net *sn)
{
	struct sfib_table *table;
	bool unfinished = false;

	sn->orphans = false;
	list_for_each_entry(table, &sn->tables, list)
		unfinished |= sfib_routes_gc(sn, sfib_table_routes(sn, table));
	return unfinished;
}

/* Cleans up first, so that no request sees the routes of a device that is gone. */
void sfib_net_lock(struct sfib_net *sn)
{
	mutex_lock(&sn->lock);
	if (sn->orphans)
		gc(sn);
}

void sfib_net_unlock(struct sfib_net *sn)
{
	mutex_unlock(&sn->lock);
}

static void schedule_gc(struct sfib_net *sn)
{
	queue_delayed_work(system_long_wq, &sn->gc_work, GC_DELAY);
}

void sfib_net_changed(struct sfib_net *sn)
{
	lockdep_assert_held(&sn->lock);
	sn->generation = sn->generation + 1 ?: 1;
	schedule_gc(sn);
}

static void gc_worker(struct work_struct *work)
{
	struct sfib_net *sn = container_of(work, struct sfib_net, gc_work.work);

	mutex_lock(&sn->lock);
	if (gc(sn))
		schedule_gc(sn);
	mutex_unlock(&sn->lock);
}

static void device_changed(struct sfib_net *sn, struct sfib_routes *routes,
			   const struct net_device *gone)
{
	/* Deleting the routes could take seconds, too long to hold RTNL. */
	if (gone && sfib_routes_forget_device(routes, gone)) {
		sn->orphans = true;
		schedule_gc(sn);
	}
	sfib_routes_balance(routes);
}

static void note_vlans(struct sfib_net *sn, struct net_device *dev)
{
	rcu_read_lock();
	if (!sn->has_had_ctags && sfib_vlan_kind_on(dev, NETIF_F_HW_VLAN_CTAG_RX))
		WRITE_ONCE(sn->has_had_ctags, true);
	if (!sn->has_had_stags && sfib_vlan_kind_on(dev, NETIF_F_HW_VLAN_STAG_RX))
		WRITE_ONCE(sn->has_had_stags, true);
	rcu_read_unlock();
}

/*
 * Each lookup checks that its device is up, so a change of link state only has to
 * rebalance the ECMP groups.
 */
static int device_event(struct notifier_block *nb, unsigned long event, void *info)
{
	struct sfib_net *sn = container_of(nb, struct sfib_net, device_events);
	struct net_device *dev = netdev_notifier_info_to_dev(info);
	const struct net_device *gone = event == NETDEV_UNREGISTER ? dev : NULL;
	struct sfib_routes *draft;
	struct sfib_table *table;

	if (event == NETDEV_REGISTER || event == NETDEV_CHANGEUPPER)
		note_vlans(sn, dev);
	if (!gone && event != NETDEV_UP && event != NETDEV_DOWN &&
	    event != NETDEV_CHANGE && event != NETDEV_CHANGEMTU)
		return NOTIFY_DONE;

	mutex_lock(&sn->lock);
	if (gone || event == NETDEV_DOWN)
		sfib_datapath_ops->device_down(sn, dev);
	if (gone)
		sfib_detach_leaving(sn, gone->ifindex);
	list_for_each_entry(table, &sn->tables, list)
		device_changed(sn, sfib_table_routes(sn, table), gone);
	list_for_each_entry(draft, &sn->drafts, draft)
		device_changed(sn, draft, gone);
	mutex_unlock(&sn->lock);
	return NOTIFY_OK;
}

static int __net_init sfib_net_init(struct net *net)
{
	struct sfib_net *sn = sfib_net(net);
	int err = sfib_local_init(&sn->local);

	if (err)
		return err;
	sn->net = net;
	sn->generation = 1;
	memset32(sn->first_unknown_rule, U32_MAX, SFIB_FAMILIES);
	xa_init(&sn->devices);
	mutex_init(&sn->lock);
	INIT_LIST_HEAD(&sn->tables);
	INIT_LIST_HEAD(&sn->loads);
	INIT_LIST_HEAD(&sn->drafts);
	INIT_DELAYED_WORK(&sn->gc_work, gc_worker);
	sn->device_events.notifier_call = device_event;
	err = register_netdevice_notifier_net(net, &sn->device_events);
	if (err)
		sfib_local_destroy(&sn->local);
	return err;
}

static void __net_exit sfib_net_exit(struct net *net)
{
	struct sfib_net *sn = sfib_net(net);
	struct sfib_load *load, *next;

	mutex_lock(&sn->lock);
	list_for_each_entry_safe(load, next, &sn->loads, list)
		sfib_load_drop(load);
	sfib_table_destroy_all(sn);
	mutex_unlock(&sn->lock);

	unregister_netdevice_notifier_net(net, &sn->device_events);
	cancel_delayed_work_sync(&sn->gc_work);
	xa_destroy(&sn->devices);
	sfib_local_destroy(&sn->local);
}

static struct pernet_operations sfib_net_ops = {
	.init = sfib_net_init,
	.exit = sfib_net_exit,
	.id = &sfib_net_id,
	.size = sizeof(struct sfib_net),
};

/*
 * As pernet device operations: a namespace must release our dsts before it waits for
 * its devices' references.
 */
int __init sfib_net_register(const struct sfib_datapath_ops *datapath)
{
	sfib_datapath_ops = datapath;
	return register_pernet_device(&sfib_net_ops);
}

void sfib_net_unregister(void)
{
	unregister_pernet_device(&sfib_net_ops);
}
