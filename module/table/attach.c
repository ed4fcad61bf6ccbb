// SPDX-License-Identifier: GPL-2.0
/* Which tables get the packets of which device. */

#include "attach.h"
#include "named.h"
#include "notify.h"
#include "refresh.h"

static int note_use(struct sfib_net *sn, struct sfib_named *named, void *data)
{
	struct sfib_use *use = data;

	*(named->attachment.shadow ? &use->is_in_shadow : &use->is_live) = true;
	if (named->vrf_table && named->ifindex)
		use->vrf = named->ifindex;
	return 0;
}

/* Have the datapath ready for a table's first attachment. */
static int start(struct sfib_net *sn, struct sfib_table *table)
{
	int err = sn->datapath[table->kind] ?
			  0 :
			  sfib_datapath_ops->start(sn, table->kind);

	if (err || table->kind == SFIB_ROUTING || sfib_is_attached(&table->use))
		return err;
	mutex_lock(&sn->attach_lock);
	list_add_tail_rcu(&table->in_force, &sn->block_lists);
	mutex_unlock(&sn->attach_lock);
	sfib_connected_update(&sn->connected, sn->net);
	return 0;
}

static void stop(struct sfib_net *sn, struct sfib_table *table)
{
	const struct sfib_table *other;

	if (!list_empty(&table->in_force)) {
		mutex_lock(&sn->attach_lock);
		list_del_rcu(&table->in_force);
		mutex_unlock(&sn->attach_lock);
		synchronize_net(); /* before it may be added again */
		INIT_LIST_HEAD(&table->in_force);
	}
	list_for_each_entry(other, &sn->tables, list)
		if (other->kind == table->kind && sfib_is_attached(&other->use))
			return;
	if (sn->datapath[table->kind])
		sfib_datapath_ops->stop(sn, table->kind);
}

/* After any change, or a try. */
static void update(struct sfib_net *sn, struct sfib_table *table)
{
	const struct sfib_attachment *all =
		sfib_dereference(sn, table->attachments->all_devices);
	struct sfib_use use = { all == &table->live, all == &table->in_shadow };

	sfib_named_for_each(sn, table, note_use, &use);
	table->use = use;
	if (table->has_own_routes)
		sfib_own_use_changed(sn, table);
	else if (table->kind == SFIB_BLOCK_LIST)
		sfib_own_changed(sn, table, true);
	if (!sfib_is_attached(&use))
		stop(sn, table);
}

static int check_free(const struct sfib_attachment *holder,
		      const struct sfib_table *table,
		      struct netlink_ext_ack *extack)
{
	if (!holder || holder->table == table)
		return 0;
	NL_SET_ERR_MSG(extack, "Another table is attached there; detach it first");
	return -EBUSY;
}

static bool is_among(const struct sfib_devices *devices,
		     const struct net_device *dev)
{
	int i;

	for (i = 0; i < devices->count; i++)
		if (devices->device[i].ifindex == dev->ifindex)
			return true;
	return false;
}

/*
 * A port's packets arrive on its master, unless XDP takes them from a bond's. A VRF's
 * members share its kernel table, and so its own routes.
 */
static int check_master(struct sfib_net *sn, const struct sfib_table *table,
			struct net_device *dev, struct sfib_devices *devices,
			struct netlink_ext_ack *extack)
{
	const struct net_device *master = netdev_master_upper_dev_get_rcu(dev);
	const struct sfib_attachment *holder;

	if (!master || (table->kind == SFIB_ROUTING &&
			netif_is_bond_slave(dev) && sfib_xdp_program(dev)))
		return 0;
	holder = xa_load(&table->attachments->devices, master->ifindex);
	if (netif_is_l3_master(master) &&
	    (!table->has_own_routes || is_among(devices, master) ||
	     (holder && holder->table == table)))
		return 0;
	NL_SET_ERR_MSG(extack,
		       "The device is a port or member of another; attach that one");
	devices->master = master->ifindex;
	return -EMEDIUMTYPE;
}

/* Gives each device both its name and its ifindex, if it exists. */
static int identify(struct sfib_net *sn, const struct sfib_devices *devices,
		    struct netlink_ext_ack *extack)
{
	struct sfib_device *device;
	int err = 0;

	rcu_read_lock();
	for (device = devices->device;
	     !err && device < devices->device + devices->count; device++) {
		const struct net_device *dev =
			device->ifindex ?
				dev_get_by_index_rcu(sn->net, device->ifindex) :
				dev_get_by_name_rcu(sn->net, device->name);

		if (dev) {
			device->ifindex = dev->ifindex;
			strscpy(device->name, dev->name, sizeof(device->name));
		} else if (device->ifindex) {
			NL_SET_ERR_MSG(extack, "No such device");
			err = -ENODEV;
		}
	}
	rcu_read_unlock();
	return err;
}

static int check_device(struct sfib_own_context *own,
			const struct sfib_table *table,
			struct sfib_devices *devices, int index,
			struct netlink_ext_ack *extack)
{
	struct sfib_net *sn = own->sn;
	const struct sfib_named *holder;
	struct net_device *dev;
	int err;

	mutex_lock(&sn->attach_lock);
	holder = sfib_named_find(sn, table, &devices->device[index]);
	err = check_free(holder ? &holder->attachment : NULL, table, extack);
	mutex_unlock(&sn->attach_lock);

	rcu_read_lock();
	dev = dev_get_by_index_rcu(sn->net, devices->device[index].ifindex);
	if (dev && netif_is_l3_master(dev))
		own->use.vrf = dev->ifindex;
	if (dev && !err)
		err = check_master(sn, table, dev, devices, extack);
	rcu_read_unlock();
	return err;
}

/* All that can fail. @fresh gets an attachment for each device. */
static int prepare(struct sfib_net *sn, struct sfib_attachment attachment,
		   struct sfib_devices *devices, struct list_head *fresh,
		   struct netlink_ext_ack *extack)
{
	struct sfib_table *table = attachment.table;
	struct sfib_own_context own = sfib_own_context(sn, table->name, table,
						       sfib_table_own(sn, table));
	int err = identify(sn, devices, extack), i;

	if (!devices->count)
		err = check_free(sfib_dereference(sn,
						  table->attachments->all_devices),
				 table, extack);
	for (i = 0; !err && i < devices->count; i++) {
		struct sfib_named *named = kzalloc(sizeof(*named), SFIB_GFP);

		if (!named)
			return -ENOMEM;
		named->attachment = attachment;
		strscpy(named->name, devices->device[i].name, sizeof(named->name));
		list_add_tail(&named->list, fresh);
		err = check_device(&own, table, devices, i, extack);
	}
	if (!err && !table->xdp_passed)
		table->xdp_passed = sfib_counters_alloc();
	if (err || !table->xdp_passed)
		return err ?: -ENOMEM;
	*(attachment.shadow ? &own.use.is_in_shadow : &own.use.is_live) = true;
	return start(sn, table) ?: sfib_own_prepare(&own, extack);
}

static int set_mode(struct sfib_net *sn, struct sfib_named *named, void *data)
{
	const struct sfib_attachment *wanted = data;

	WRITE_ONCE(named->attachment.match, wanted->match);
	WRITE_ONCE(named->attachment.shadow, wanted->shadow);
	return 0;
}

/* Attach to all of @devices or, on error, to none. */
int sfib_attach(struct sfib_net *sn, struct sfib_attachment wanted,
		struct sfib_devices *devices, struct netlink_ext_ack *extack)
{
	struct sfib_table *table = wanted.table;
	struct sfib_attachment *for_all = wanted.shadow ? &table->in_shadow :
							  &table->live;
	const struct sfib_device *device = devices->device;
	struct sfib_named *named, *next, *known;
	LIST_HEAD(fresh);
	int err = prepare(sn, wanted, devices, &fresh, extack);

	mutex_lock(&sn->attach_lock);
	list_for_each_entry_safe(named, next, &fresh, list) {
		known = err ? NULL : sfib_named_find(sn, table, device++);
		if (known && known->attachment.table == table)
			set_mode(sn, known, &wanted);
		list_del_init(&named->list);
		if (err || known)
			kfree(named);
		else
			sfib_named_add(sn, named);
	}
	mutex_unlock(&sn->attach_lock);
	if (!err && !devices->count && !devices->spares_named)
		sfib_named_for_each(sn, table, set_mode, &wanted);
	if (!err && !devices->count) {
		WRITE_ONCE(for_all->match, wanted.match);
		rcu_assign_pointer(table->attachments->all_devices, for_all);
	}
	update(sn, table);
	if (!err)
		sfib_notify_attachment(sn, STRIDEFIB_EVENT_ATTACH, wanted,
				       devices);
	return err;
}

static void detach_from_all(struct sfib_net *sn, const struct sfib_table *table)
{
	const struct sfib_attachment *all =
		sfib_dereference(sn, table->attachments->all_devices);

	if (all && all->table == table)
		RCU_INIT_POINTER(table->attachments->all_devices, NULL);
}

static int detach_named(struct sfib_net *sn, const struct sfib_table *table,
			const struct sfib_devices *devices)
{
	struct sfib_named *named;
	int i;

	for (i = 0; i < devices->count; i++) {
		named = sfib_named_find(sn, table, &devices->device[i]);
		if (!named || named->attachment.table != table)
			return -ENOENT;
	}
	for (i = 0; i < devices->count; i++) {
		named = sfib_named_find(sn, table, &devices->device[i]);
		if (named)
			sfib_named_remove(sn, named);
	}
	return 0;
}

/* Detach from all of @devices or, on error, from none. */
int sfib_detach(struct sfib_net *sn, struct sfib_table *table,
		const struct sfib_devices *devices, struct netlink_ext_ack *extack)
{
	int err = identify(sn, devices, NULL);

	mutex_lock(&sn->attach_lock);
	err = err ?: detach_named(sn, table, devices);
	mutex_unlock(&sn->attach_lock);
	if (err) {
		NL_SET_ERR_MSG(extack,
			       "The table was not attached to that device by name");
		return -ENOENT;
	}
	if (devices->spares_named)
		detach_from_all(sn, table);
	if (devices->count || devices->spares_named)
		update(sn, table);
	else
		sfib_detach_table(sn, table);
	sfib_notify_attachment(sn, STRIDEFIB_EVENT_DETACH,
			       (struct sfib_attachment){ table }, devices);
	return 0;
}

static int remove(struct sfib_net *sn, struct sfib_named *named, void *unused)
{
	sfib_named_remove(sn, named);
	return 0;
}

void sfib_detach_table(struct sfib_net *sn, struct sfib_table *table)
{
	detach_from_all(sn, table);
	sfib_named_for_each(sn, table, remove, NULL);
	update(sn, table);
}
