// SPDX-License-Identifier: GPL-2.0

#include "named.h"

static struct sfib_named *find_waiting(struct sfib_attachments *all,
				       const char *name)
{
	struct sfib_named *named;

	list_for_each_entry(named, &all->waiting, list)
		if (!strcmp(named->name, name))
			return named;
	return NULL;
}

struct sfib_named *sfib_named_find(struct sfib_net *sn,
				   const struct sfib_table *table,
				   const struct sfib_device *device)
{
	struct sfib_attachments *all = table->attachments;

	lockdep_assert_held(&sn->attach_lock);
	return xa_load(&all->devices, device->ifindex) ?:
		       find_waiting(all, device->name);
}

/* Without memory it goes on waiting, until the device's next event. */
static void bind(struct sfib_named *named, int ifindex, u32 vrf_table)
{
	struct sfib_attachments *all = named->attachment.table->attachments;

	if (xa_is_err(xa_store(&all->devices, ifindex, named, GFP_KERNEL)))
		return;
	if (vrf_table && xa_is_err(xa_cmpxchg(&all->vrfs, vrf_table, NULL,
					      named, GFP_KERNEL))) {
		xa_erase(&all->devices, ifindex);
		return;
	}
	list_del_init(&named->list);
	named->ifindex = ifindex;
	named->vrf_table = vrf_table;
	if (vrf_table)
		WRITE_ONCE(named->attachment.table->use.vrf, ifindex);
}

static void unbind(struct sfib_named *named)
{
	struct sfib_attachments *all = named->attachment.table->attachments;

	xa_erase(&all->devices, named->ifindex);
	xa_cmpxchg(&all->vrfs, named->vrf_table, named, NULL, 0);
	cmpxchg(&named->attachment.table->use.vrf, named->ifindex, 0);
	list_add_tail(&named->list, &all->waiting);
	named->ifindex = 0;
	named->has_been_up = false;
}

static u32 vrf_table_of(const struct net_device *dev)
{
	return netif_is_l3_master(dev) ? l3mdev_fib_table(dev) : 0;
}

/* Takes over @named. A device that is still listed has its NETDEV_UNREGISTER to come. */
void sfib_named_add(struct sfib_net *sn, struct sfib_named *named)
{
	int ifindex = 0;
	const struct net_device *dev;
	u32 vrf_table = 0;

	lockdep_assert_held(&sn->attach_lock);
	list_add_tail(&named->list,
		      &named->attachment.table->attachments->waiting);
	rcu_read_lock();
	dev = dev_get_by_name_rcu(sn->net, named->name);
	if (dev) {
		ifindex = dev->ifindex;
		vrf_table = vrf_table_of(dev);
		named->has_been_up = netif_running(dev);
	}
	rcu_read_unlock();
	if (ifindex)
		bind(named, ifindex, vrf_table);
}

void sfib_named_remove(struct sfib_net *sn, struct sfib_named *named)
{
	lockdep_assert_held(&sn->attach_lock);
	if (named->ifindex)
		unbind(named);
	list_del(&named->list);
	kfree_rcu(named, rcu);
}

/* Calls @visit, which may remove it, for each of a table's. Stops at its first error. */
int sfib_named_for_each(struct sfib_net *sn, const struct sfib_table *table,
			int (*visit)(struct sfib_net *sn,
				     struct sfib_named *named, void *data),
			void *data)
{
	struct sfib_attachments *all = table->attachments;
	struct sfib_named *named, *next;
	unsigned long ifindex;
	int err = 0;

	mutex_lock(&sn->attach_lock);
	xa_for_each(&all->devices, ifindex, named)
		if (!err && named->attachment.table == table)
			err = visit(sn, named, data);
	list_for_each_entry_safe(named, next, &all->waiting, list)
		if (!err && named->attachment.table == table)
			err = visit(sn, named, data);
	mutex_unlock(&sn->attach_lock);
	return err;
}

/*
 * An attachment stays with its device through a change of name. But a device that has
 * never been up may have had the name only until udev gave it its own.
 */
static void note_device(struct sfib_attachments *all,
			const struct net_device *dev, unsigned long event)
{
	struct sfib_named *named = xa_load(&all->devices, dev->ifindex);

	if (named && event == NETDEV_CHANGENAME && named->has_been_up)
		strscpy(named->name, dev->name, sizeof(named->name));
	if (named && (event == NETDEV_UNREGISTER ||
		      (event == NETDEV_CHANGENAME && !named->has_been_up)))
		unbind(named);
	if (event == NETDEV_REGISTER || event == NETDEV_CHANGENAME ||
	    event == NETDEV_UP) {
		named = xa_load(&all->devices, dev->ifindex) ?:
				find_waiting(all, dev->name);
		if (named && !named->ifindex)
			bind(named, dev->ifindex, vrf_table_of(dev));
		if (named)
			named->has_been_up |= netif_running(dev);
	}
}

void sfib_named_note_device(struct sfib_net *sn, const struct net_device *dev,
			    unsigned long event)
{
	struct sfib_table *list;

	mutex_lock(&sn->attach_lock);
	note_device(&sn->routing, dev, event);
	list_for_each_entry(list, &sn->block_lists, in_force)
		note_device(list->attachments, dev, event);
	mutex_unlock(&sn->attach_lock);
}
