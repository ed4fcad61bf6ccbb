// SPDX-License-Identifier: GPL-2.0
/* The life of a namespace's state, and of the devices in it. */

#include <net/netns/generic.h>

#include "attach.h"
#include "stage.h"

/* Long enough for a grace period, as a rule. */
#define JANITOR_DELAY (HZ / 4)

static unsigned int sfib_net_id __read_mostly;

struct sfib_net *sfib_net(const struct net *net)
{
	return net_generic(net, sfib_net_id);
}

/* Returns true if some of it has to wait. */
static bool tidy(struct sfib_net *sn)
{
	struct sfib_table *table;
	bool unfinished = false;

	sn->orphans = false;
	list_for_each_entry(table, &sn->tables, list)
		unfinished |= sfib_routes_tidy(sn, sfib_table_routes(sn, table));
	return unfinished;
}

/* Tidies first, so that no request sees the routes of a device that is gone. */
void sfib_net_lock(struct sfib_net *sn)
{
	mutex_lock(&sn->lock);
	if (sn->orphans)
		tidy(sn);
}

void sfib_net_unlock(struct sfib_net *sn)
{
	mutex_unlock(&sn->lock);
}

static void call_janitor(struct sfib_net *sn)
{
	queue_delayed_work(system_long_wq, &sn->janitor, JANITOR_DELAY);
}

void sfib_net_changed(struct sfib_net *sn)
{
	lockdep_assert_held(&sn->lock);
	sn->generation = sn->generation + 1 ?: 1;
	call_janitor(sn);
}

static void janitor(struct work_struct *work)
{
	struct sfib_net *sn = container_of(work, struct sfib_net, janitor.work);

	mutex_lock(&sn->lock);
	if (tidy(sn))
		call_janitor(sn);
	mutex_unlock(&sn->lock);
}

/* A device that is merely down needs nothing: each lookup checks for that. */
static int device_event(struct notifier_block *nb, unsigned long event, void *info)
{
	struct sfib_net *sn = container_of(nb, struct sfib_net, device_events);
	const struct net_device *dev = netdev_notifier_info_to_dev(info);
	struct sfib_table *table;
	struct sfib_stage *stage;

	if (event != NETDEV_UNREGISTER)
		return NOTIFY_DONE;

	/* Deleting the routes could take seconds, too long to hold RTNL. */
	mutex_lock(&sn->lock);
	sfib_detach_device(sn, dev->ifindex);
	list_for_each_entry(table, &sn->tables, list)
		sn->orphans |=
			sfib_routes_forget_device(sfib_table_routes(sn, table),
						  dev);
	list_for_each_entry(stage, &sn->stages, list)
		sfib_routes_forget_device(stage->routes, dev);
	if (sn->orphans)
		call_janitor(sn);
	mutex_unlock(&sn->lock);
	return NOTIFY_OK;
}

static int __net_init sfib_net_init(struct net *net)
{
	struct sfib_net *sn = sfib_net(net);

	sn->net = net;
	sn->generation = 1;
	xa_init(&sn->devices);
	mutex_init(&sn->lock);
	INIT_LIST_HEAD(&sn->tables);
	INIT_LIST_HEAD(&sn->stages);
	INIT_DELAYED_WORK(&sn->janitor, janitor);
	sfib_local_init(&sn->local);
	sn->device_events.notifier_call = device_event;
	return register_netdevice_notifier_net(net, &sn->device_events);
}

static void __net_exit sfib_net_exit(struct net *net)
{
	struct sfib_net *sn = sfib_net(net);
	struct sfib_stage *stage, *next;

	mutex_lock(&sn->lock);
	list_for_each_entry_safe(stage, next, &sn->stages, list)
		sfib_stage_drop(stage);
	sfib_table_destroy_all(sn);
	mutex_unlock(&sn->lock);

	unregister_netdevice_notifier_net(net, &sn->device_events);
	cancel_delayed_work_sync(&sn->janitor);
	sfib_local_stop(&sn->local, net);
	xa_destroy(&sn->devices);
}

static struct pernet_operations sfib_net_ops = {
	.init = sfib_net_init,
	.exit = sfib_net_exit,
	.id = &sfib_net_id,
	.size = sizeof(struct sfib_net),
};

/* As a device: a namespace must release our routes before it waits for those. */
int __init sfib_net_register(void)
{
	return register_pernet_device(&sfib_net_ops);
}

void sfib_net_unregister(void)
{
	unregister_pernet_device(&sfib_net_ops);
}
