/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_ATTACH_H
#define _STRIDEFIB_ATTACH_H

#include "table.h"

int sfib_attach(struct sfib_net *sn, struct sfib_table *table,
		const int *ifindex, int count, struct netlink_ext_ack *extack);
int sfib_detach(struct sfib_net *sn, struct sfib_table *table,
		const int *ifindex, int count, struct netlink_ext_ack *extack);
void sfib_detach_device(struct sfib_net *sn, int ifindex);
void sfib_detach_table(struct sfib_net *sn, const struct sfib_table *table);

/* The table for packets that arrive on a device, or NULL. Under RCU. */
static inline const struct sfib_table *sfib_attached(struct sfib_net *sn,
						     int ifindex)
{
	const struct sfib_table *table = NULL;

	if (!xa_empty(&sn->devices))
		table = xa_load(&sn->devices, ifindex);
	return table ?: rcu_dereference(sn->all_devices);
}

/* The same for the member of a VRF, unless @vrf is 0. */
static inline const struct sfib_table *sfib_attached_in(struct sfib_net *sn,
							int ifindex, int vrf)
{
	const struct sfib_table *table = NULL;

	if (unlikely(vrf))
		table = xa_load(&sn->devices, ifindex);
	return table ?: sfib_attached(sn, vrf ?: ifindex);
}

#endif
