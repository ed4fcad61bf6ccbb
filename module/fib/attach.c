// SPDX-License-Identifier: GPL-2.0
/* Which table routes the packets of which device. */

#include <linux/netfilter_ipv4.h>
#include <linux/netfilter_ipv6.h>

#include "attach.h"
#include "datapath/forward.h"

/* Last, so that NAT and the firewall's marks come first, as for the FIB. */
static const struct nf_hook_ops hooks[SFIB_FAMILIES] = {
	[SFIB_INET] = {
		.hook = sfib_forward4,
		.pf = NFPROTO_IPV4,
		.hooknum = NF_INET_PRE_ROUTING,
		.priority = NF_IP_PRI_LAST,
	},
	[SFIB_INET6] = {
		.hook = sfib_forward6,
		.pf = NFPROTO_IPV6,
		.hooknum = NF_INET_PRE_ROUTING,
		.priority = NF_IP6_PRI_LAST,
	},
};

static int hook(struct sfib_net *sn)
{
	int err;

	if (sn->hooked)
		return 0;
	memcpy(sn->hooks, hooks, sizeof(hooks));
	sn->hooks[SFIB_INET].priv = sn;
	sn->hooks[SFIB_INET6].priv = sn;
	err = nf_register_net_hooks(sn->net, sn->hooks, SFIB_FAMILIES);
	sn->hooked = !err;
	return err;
}

static void unhook_if_idle(struct sfib_net *sn)
{
	unsigned long first = 0;

	if (!sn->hooked || rcu_access_pointer(sn->all_devices) ||
	    xa_find(&sn->devices, &first, ULONG_MAX, XA_PRESENT))
		return;
	nf_unregister_net_hooks(sn->net, sn->hooks, SFIB_FAMILIES);
	sn->hooked = false;
}

static int check_free(const struct sfib_table *holder,
		      const struct sfib_table *table,
		      struct netlink_ext_ack *extack)
{
	if (!holder || holder == table)
		return 0;
	NL_SET_ERR_MSG(extack, "Another table is attached there; detach it first");
	return -EBUSY;
}

static int reserve_device(struct sfib_net *sn, const struct sfib_table *table,
			  int ifindex, struct netlink_ext_ack *extack)
{
	bool exists;

	rcu_read_lock();
	exists = dev_get_by_index_rcu(sn->net, ifindex);
	rcu_read_unlock();
	if (!exists) {
		NL_SET_ERR_MSG(extack, "No such device");
		return -ENODEV;
	}
	return check_free(xa_load(&sn->devices, ifindex), table, extack) ?:
		       xa_reserve(&sn->devices, ifindex, GFP_KERNEL_ACCOUNT);
}

/* To all of @count devices or to none; with a @count of 0, to every device. */
int sfib_attach(struct sfib_net *sn, struct sfib_table *table,
		const int *ifindex, int count, struct netlink_ext_ack *extack)
{
	int err = 0, i;

	if (!count)
		err = check_free(sfib_dereference(sn, sn->all_devices), table,
				 extack);
	for (i = 0; !err && i < count; i++)
		err = reserve_device(sn, table, ifindex[i], extack);
	if (!err)
		err = hook(sn);

	for (i = 0; i < count; i++) {
		if (err)
			xa_release(&sn->devices, ifindex[i]);
		else
			xa_store(&sn->devices, ifindex[i], table, GFP_KERNEL);
	}
	if (!err && !count)
		rcu_assign_pointer(sn->all_devices, table);
	return err;
}

/* From all of @count devices or from none; with 0, from wherever it is. */
int sfib_detach(struct sfib_net *sn, struct sfib_table *table,
		const int *ifindex, int count, struct netlink_ext_ack *extack)
{
	int i;

	for (i = 0; i < count; i++) {
		if (xa_load(&sn->devices, ifindex[i]) != table) {
			NL_SET_ERR_MSG(extack,
				       "The table was not attached to that device by name");
			return -ENOENT;
		}
	}
	for (i = 0; i < count; i++)
		sfib_detach_device(sn, ifindex[i]);
	if (!count)
		sfib_detach_table(sn, table);
	return 0;
}

void sfib_detach_device(struct sfib_net *sn, int ifindex)
{
	lockdep_assert_held(&sn->lock);
	xa_erase(&sn->devices, ifindex);
	unhook_if_idle(sn);
}

void sfib_detach_table(struct sfib_net *sn, const struct sfib_table *table)
{
	const struct sfib_table *holder;
	unsigned long ifindex;

	if (sfib_dereference(sn, sn->all_devices) == table)
		RCU_INIT_POINTER(sn->all_devices, NULL);
	xa_for_each(&sn->devices, ifindex, holder)
		if (holder == table)
			xa_erase(&sn->devices, ifindex);
	unhook_if_idle(sn);
}
