// SPDX-License-Identifier: GPL-2.0
/* Which table routes the packets of which device. */

#include "attach.h"
#include "notify.h"

static const struct sfib_table *table_of(const struct sfib_attachment *attachment)
{
	return attachment ? attachment->table : NULL;
}

void sfib_stop_if_detached(struct sfib_net *sn)
{
	unsigned long first = 0;

	if (rcu_access_pointer(sn->datapath) &&
	    !rcu_access_pointer(sn->all_devices) &&
	    !xa_find(&sn->devices, &first, ULONG_MAX, XA_PRESENT))
		sfib_datapath_ops->stop(sn);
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

static bool exists(struct sfib_net *sn, int ifindex)
{
	bool found;

	rcu_read_lock();
	found = dev_get_by_index_rcu(sn->net, ifindex);
	rcu_read_unlock();
	return found;
}

static int reserve_device(struct sfib_net *sn, const struct sfib_table *table,
			  int ifindex, struct netlink_ext_ack *extack)
{
	if (!exists(sn, ifindex)) {
		NL_SET_ERR_MSG(extack, "No such device");
		return -ENODEV;
	}
	return check_free(xa_load(&sn->devices, ifindex), table, extack) ?:
		       xa_reserve(&sn->devices, ifindex, GFP_KERNEL_ACCOUNT);
}

/* Its NETDEV_UNREGISTER does not wait for us, and may have come and gone meanwhile. */
static void attach_to_device(struct sfib_net *sn,
			     struct sfib_attachment *attachment, int ifindex)
{
	xa_store(&sn->devices, ifindex, attachment, GFP_KERNEL);
	if (!exists(sn, ifindex) && xa_erase(&sn->devices, ifindex))
		sfib_net_note_garbage(sn);
}

/* Have the devices that the table has by name enter or leave shadow mode. */
static void switch_named(struct sfib_net *sn, struct sfib_attachment *attachment)
{
	const struct sfib_attachment *holder;
	unsigned long ifindex;

	xa_for_each(&sn->devices, ifindex, holder)
		if (holder->table == attachment->table)
			attach_to_device(sn, attachment, ifindex);
}

/* Attach to all of @devices or, on error, to none. */
int sfib_attach(struct sfib_net *sn, struct sfib_attachment *attachment,
		const struct sfib_devices *devices, struct netlink_ext_ack *extack)
{
	struct sfib_table *table = attachment->table;
	int count = devices->count, err = 0, i;
	const int *ifindex = devices->ifindex;

	lockdep_assert_held(&sn->lock);
	if (!table->xdp_passed)
		table->xdp_passed = sfib_counters_alloc();
	if (!table->xdp_passed)
		return -ENOMEM;
	if (!count)
		err = check_free(sfib_dereference(sn, sn->all_devices), table,
				 extack);
	for (i = 0; !err && i < count; i++)
		err = reserve_device(sn, table, ifindex[i], extack);
	if (!err && !rcu_access_pointer(sn->datapath))
		err = sfib_datapath_ops->start(sn);

	for (i = 0; i < count; i++) {
		if (err)
			xa_release(&sn->devices, ifindex[i]);
		else
			attach_to_device(sn, attachment, ifindex[i]);
	}
	if (err)
		return err;
	if (!count && !devices->spares_named)
		switch_named(sn, attachment);
	if (!count)
		rcu_assign_pointer(sn->all_devices, attachment);
	sfib_notify_attachment(sn, table->name, STRIDEFIB_EVENT_ATTACH,
			       attachment->shadow, devices);
	return 0;
}

static void detach_from_all(struct sfib_net *sn, const struct sfib_table *table)
{
	if (table_of(sfib_dereference(sn, sn->all_devices)) == table)
		RCU_INIT_POINTER(sn->all_devices, NULL);
}

/* Detach from all of @devices or, on error, from none. */
int sfib_detach(struct sfib_net *sn, struct sfib_table *table,
		const struct sfib_devices *devices, struct netlink_ext_ack *extack)
{
	const int *ifindex = devices->ifindex;
	int count = devices->count, i;

	lockdep_assert_held(&sn->lock);
	for (i = 0; i < count; i++) {
		if (table_of(xa_load(&sn->devices, ifindex[i])) != table) {
			NL_SET_ERR_MSG(extack,
				       "The table was not attached to that device by name");
			return -ENOENT;
		}
	}
	for (i = 0; i < count; i++)
		xa_erase(&sn->devices, ifindex[i]);
	if (devices->spares_named)
		detach_from_all(sn, table);
	else if (!count)
		sfib_detach_table(sn, table);
	sfib_stop_if_detached(sn);
	sfib_notify_attachment(sn, table->name, STRIDEFIB_EVENT_DETACH, false,
			       devices);
	return 0;
}

/* Without the namespace's lock. Returns true if the device had an attachment. */
bool sfib_detach_leaving(struct sfib_net *sn, int ifindex)
{
	char name[STRIDEFIB_TABLE_NAME_MAX + 1];
	const struct sfib_attachment *holder;

	rcu_read_lock();
	holder = xa_erase(&sn->devices, ifindex);
	if (holder)
		strscpy(name, holder->table->name, sizeof(name));
	rcu_read_unlock();
	if (holder)
		sfib_notify_attachment(sn, name, STRIDEFIB_EVENT_DETACH, false,
				       &(struct sfib_devices){ &ifindex, 1 });
	return holder;
}

void sfib_detach_table(struct sfib_net *sn, const struct sfib_table *table)
{
	const struct sfib_attachment *holder;
	unsigned long ifindex;

	detach_from_all(sn, table);
	xa_for_each(&sn->devices, ifindex, holder)
		if (holder->table == table)
			xa_erase(&sn->devices, ifindex);
	sfib_stop_if_detached(sn);
}

bool sfib_is_in_use(struct sfib_net *sn, const struct sfib_attachment *attachment)
{
	const struct sfib_attachment *holder;
	unsigned long ifindex;

	xa_for_each(&sn->devices, ifindex, holder)
		if (holder == attachment)
			return true;
	return sfib_dereference(sn, sn->all_devices) == attachment;
}
