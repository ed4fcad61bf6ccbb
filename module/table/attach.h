/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_ATTACH_H
#define _STRIDEFIB_ATTACH_H

#include "table.h"

int sfib_attach(struct sfib_net *sn, struct sfib_attachment *attachment,
		const struct sfib_devices *devices,
		struct netlink_ext_ack *extack);
int sfib_detach(struct sfib_net *sn, struct sfib_table *table,
		const struct sfib_devices *devices,
		struct netlink_ext_ack *extack);
bool sfib_detach_leaving(struct sfib_net *sn, int ifindex);
void sfib_stop_if_detached(struct sfib_net *sn);
void sfib_detach_table(struct sfib_net *sn, const struct sfib_table *table);
bool sfib_is_in_use(struct sfib_net *sn, const struct sfib_attachment *attachment);

/* The attachment for packets that arrive on a device, or NULL. */
static inline const struct sfib_attachment *sfib_attached(struct sfib_net *sn,
							  int ifindex)
{
	const struct sfib_attachment *attachment = NULL;

	sfib_assert_rcu();
	if (!xa_empty(&sn->devices))
		attachment = xa_load(&sn->devices, ifindex);
	return attachment ?: rcu_dereference(sn->all_devices);
}

/* The same for the member of a VRF, unless @vrf is 0. */
static inline const struct sfib_attachment *sfib_attached_in(struct sfib_net *sn,
							     int ifindex, int vrf)
{
	const struct sfib_attachment *attachment = NULL;

	if (unlikely(vrf))
		attachment = xa_load(&sn->devices, ifindex);
	return attachment ?: sfib_attached(sn, vrf ?: ifindex);
}

#endif
