// SPDX-License-Identifier: GPL-2.0
/* The life of a namespace's state, and of the devices in it. */

#include "adjacency_scan.h"
#include "load.h"
#include "named.h"
#include "notify.h"
#include "pernet.h"
#include "refresh.h"
#include "scans.h"

/* Returns true if some of it has to wait. */
static bool gc(struct sfib_net *sn)
{
	struct sfib_table *table;
	bool unfinished = false;

	if (sfib_take_flag(&sn->has_garbage)) {
		sfib_loads_drop_abandoned(sn);
		sfib_own_nexthops_follow_devices(&sn->own[SFIB_INET]);
		sfib_own_nexthops_follow_devices(&sn->own[SFIB_INET6]);
	}
	list_for_each_entry(table, &sn->tables, list) {
		unfinished |= sfib_routes_gc(sfib_table_own(sn, table));
		unfinished |= sfib_routes_gc(sfib_table_followed(sn, table));
		if (sfib_is_monitored(sn) ||
		    sfib_adjacencies_have_grown(&table->adjacencies))
			sfib_adjacencies_scan(sn, table);
	}
	if (sfib_has_block_lists(sn))
		sfib_connected_update(&sn->connected, sn->net);
	return sfib_own_gc(sn) || unfinished;
}

/* Cleans up first, so that no request sees a device's old name. */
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

static void gc_worker(struct work_struct *work)
{
	struct sfib_net *sn = container_of(work, struct sfib_net, gc_work.work);

	mutex_lock(&sn->lock);
	if (gc(sn))
		sfib_net_schedule_gc(sn);
	mutex_unlock(&sn->lock);
}

static void refresh_worker(struct work_struct *work)
{
	struct sfib_net *sn = container_of(work, struct sfib_net,
					   refresh_work.work);

	sfib_net_lock(sn);
	sfib_own_refresh_all(sn);
	sfib_net_unlock(sn);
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

static int device_event(struct notifier_block *nb, unsigned long event, void *info)
{
	struct net_device *dev = netdev_notifier_info_to_dev(info);
	struct sfib_net *sn = sfib_net(dev_net(dev));

	if (event == NETDEV_REGISTER || event == NETDEV_CHANGEUPPER)
		note_vlans(sn, dev);
	if (event == NETDEV_UNREGISTER)
		sfib_links_forget(&sn->links, dev);
	if ((event == NETDEV_UNREGISTER || event == NETDEV_CHANGENAME) &&
	    sfib_has_own_nexthops(sn))
		sfib_net_note_garbage(sn);
	sfib_named_note_device(sn, dev, event);
	sfib_own_refresh_soon(sn);
	if (!list_empty(&sn->tables))
		sfib_net_schedule_gc(sn);
	return NOTIFY_DONE;
}

static int note_address(const struct net_device *dev)
{
	struct sfib_net *sn = sfib_net(dev_net(dev));

	sfib_connected_expire(&sn->connected);
	if (sfib_has_block_lists(sn))
		sfib_net_schedule_gc(sn);
	return NOTIFY_DONE;
}

static int address4_event(struct notifier_block *nb, unsigned long event, void *ifa)
{
	return note_address(((struct in_ifaddr *)ifa)->ifa_dev->dev);
}

static int address6_event(struct notifier_block *nb, unsigned long event, void *ifa)
{
	return note_address(((struct inet6_ifaddr *)ifa)->idev->dev);
}

static struct notifier_block address4_events = { address4_event };
static struct notifier_block address6_events = { address6_event };

/* Last, when IPv4 and IPv6 have acted on the event. */
static struct notifier_block device_events = { device_event, .priority = INT_MIN };

static int __net_init sfib_net_init(struct net *net)
{
	struct sfib_net *sn = sfib_net(net);
	int err = sfib_local_init(&sn->local);

	if (err)
		return err;
	err = sfib_overlap_init(&sn->overlap);
	if (err)
		goto destroy_local;
	err = sfib_own_nexthops_init(&sn->own[SFIB_INET], &sn->links, SFIB_INET);
	if (err)
		goto destroy_overlap;
	err = sfib_own_nexthops_init(&sn->own[SFIB_INET6], &sn->links, SFIB_INET6);
	if (err)
		goto destroy_own4;
	sn->net = net;
	sn->generation = 1;
	sn->rules[SFIB_INET].first_unknown = U32_MAX;
	sn->rules[SFIB_INET6].first_unknown = U32_MAX;
	sfib_attachments_init(&sn->routing);
	mutex_init(&sn->lock);
	mutex_init(&sn->attach_lock);
	INIT_LIST_HEAD(&sn->tables);
	INIT_LIST_HEAD(&sn->loads);
	INIT_LIST_HEAD(&sn->block_lists);
	sn->links.net = net;
	spin_lock_init(&sn->links.lock);
	sn->own[SFIB_INET].mirrors.lock = TRIE_LOCK(&sn->lock);
	sn->own[SFIB_INET6].mirrors.lock = TRIE_LOCK(&sn->lock);
	sn->refresh_at = jiffies;
	INIT_DELAYED_WORK(&sn->refresh_work, refresh_worker);
	INIT_DELAYED_WORK(&sn->gc_work, gc_worker);
	sfib_scans_init(sn);
	return 0;

destroy_own4:
	sfib_own_nexthops_destroy(&sn->own[SFIB_INET]);
destroy_overlap:
	sfib_overlap_destroy(&sn->overlap);
destroy_local:
	sfib_local_destroy(&sn->local);
	return err;
}

/* follow/ has ended the tables. */
static void __net_exit sfib_net_exit(struct net *net)
{
	struct sfib_net *sn = sfib_net(net);
	struct sfib_load *load, *next;

	mutex_lock(&sn->lock);
	list_for_each_entry_safe(load, next, &sn->loads, list)
		sfib_load_drop(sn, load);
	sfib_own_gc(sn);
	mutex_unlock(&sn->lock);

	cancel_delayed_work_sync(&sn->scans.work);
	cancel_delayed_work_sync(&sn->refresh_work);
	cancel_delayed_work_sync(&sn->gc_work);
	sfib_connected_destroy(&sn->connected);
	sfib_own_nexthops_destroy(&sn->own[SFIB_INET6]);
	sfib_own_nexthops_destroy(&sn->own[SFIB_INET]);
	sfib_overlap_destroy(&sn->overlap);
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
	if (err) {
		unregister_pernet_subsys(&sfib_net_ops);
		return err;
	}
	/* These fail only for a notifier that is there already. */
	register_inetaddr_notifier(&address4_events);
	register_inet6addr_notifier(&address6_events);
	return 0;
}

void sfib_net_unregister(void)
{
	unregister_inet6addr_notifier(&address6_events);
	unregister_inetaddr_notifier(&address4_events);
	unregister_netdevice_notifier(&device_events);
	unregister_pernet_subsys(&sfib_net_ops);
}
