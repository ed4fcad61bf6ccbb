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

	if (sfib_take_flag(&sn->has_garbage)) {
		sfib_loads_drop_abandoned(sn);
		sfib_stop_if_detached(sn);
	}
	list_for_each_entry(table, &sn->tables, list)
		unfinished |= sfib_routes_gc(sn, sfib_table_routes(sn, table));
	return unfinished;
}

/* Cleans up first, so that no request sees the routes of a device that is gone. */
void sfib_net_lock(struct sfib_net *sn)
{
	mutex_lock(&sn->lock);
	if (READ_ONCE(sn->has_garbage))
		gc(sn);
}

void sfib_net_unlock(struct sfib_net *sn)
{
	mutex_unlock(&sn->lock);
}

/* Unbound, or a build would keep the CPU's other work waiting. */
static void schedule_gc(struct sfib_net *sn)
{
	queue_delayed_work(sfib_unbound_wq, &sn->gc_work, GC_DELAY);
}

/* For those who must not wait for the lock. */
void sfib_net_note_garbage(struct sfib_net *sn)
{
	/* Pairs with the barrier in sfib_take_flag(). */
	smp_store_release(&sn->has_garbage, true);
	schedule_gc(sn);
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

static void note_vlans(struct sfib_net *sn, struct net_device *dev)
{
	rcu_read_lock();
	if (!sn->has_had_ctags && sfib_vlan_kind_on(dev, NETIF_F_HW_VLAN_CTAG_RX))
		WRITE_ONCE(sn->has_had_ctags, true);
	if (!sn->has_had_stags && sfib_vlan_kind_on(dev, NETIF_F_HW_VLAN_STAG_RX))
		WRITE_ONCE(sn->has_had_stags, true);
	rcu_read_unlock();
}

static void forget_device(struct sfib_net *sn, const struct net_device *dev)
{
	bool was_attached = sfib_detach_leaving(sn, dev->ifindex);

	if (sfib_links_forget(&sn->links, dev) || was_attached)
		sfib_net_note_garbage(sn);
}

/*
 * Each lookup checks that its device is up, so a change of link state only has to
 * rebalance the ECMP groups.
 */
static int device_event(struct notifier_block *nb, unsigned long event, void *info)
{
	struct net_device *dev = netdev_notifier_info_to_dev(info);
	struct sfib_net *sn = sfib_net(dev_net(dev));

	switch (event) {
	case NETDEV_REGISTER:
	case NETDEV_CHANGEUPPER:
		note_vlans(sn, dev);
		break;
	case NETDEV_UNREGISTER:
		forget_device(sn, dev);
		fallthrough;
	case NETDEV_DOWN:
		sfib_datapath_ops->device_down(sn, dev);
		fallthrough;
	case NETDEV_UP:
	case NETDEV_CHANGE:
	case NETDEV_CHANGEMTU:
		sfib_links_balance(&sn->links, dev->ifindex);
	}
	return NOTIFY_DONE;
}

/* Last, when IPv4 and IPv6 have acted on the event. */
static struct notifier_block device_events = { device_event, .priority = INT_MIN };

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
	spin_lock_init(&sn->links.lock);
	INIT_DELAYED_WORK(&sn->gc_work, gc_worker);
	return 0;
}

/* follow/ has ended the tables. */
static void __net_exit sfib_net_exit(struct net *net)
{
	struct sfib_net *sn = sfib_net(net);
	struct sfib_load *load, *next;

	mutex_lock(&sn->lock);
	list_for_each_entry_safe(load, next, &sn->loads, list)
		sfib_load_drop(load);
	mutex_unlock(&sn->lock);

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

/* As a subsystem, which a namespace has from before its first device until after its last. */
int __init sfib_net_register(const struct sfib_datapath_ops *datapath)
{
	int err;

	sfib_datapath_ops = datapath;
	err = register_pernet_subsys(&sfib_net_ops);
	if (err)
		return err;
	err = register_netdevice_notifier(&device_events);
	if (err)
		unregister_pernet_subsys(&sfib_net_ops);
	return err;
}

void sfib_net_unregister(void)
{
	unregister_netdevice_notifier(&device_events);
	unregister_pernet_subsys(&sfib_net_ops);
}
