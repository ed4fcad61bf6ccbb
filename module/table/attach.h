/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_TABLE_ATTACH_H
#define _STRIDEFIB_TABLE_ATTACH_H

#include "table.h"

int sfib_attach(struct sfib_net *sn, struct sfib_attachment wanted,
		struct sfib_devices *devices, struct netlink_ext_ack *extack);
int sfib_detach(struct sfib_net *sn, struct sfib_table *table,
		const struct sfib_devices *devices,
		struct netlink_ext_ack *extack);
void sfib_detach_table(struct sfib_net *sn, struct sfib_table *table);

/* The attachment for packets that arrive on a device, or NULL. */
static inline const struct sfib_attachment *sfib_attached(
	struct sfib_attachments *all, int ifindex)
{
	const struct sfib_attachment *attachment = NULL;

	sfib_assert_rcu();
	if (unlikely(!xa_empty(&all->devices)))
		attachment = xa_load(&all->devices, ifindex);
	return attachment ?: rcu_dereference(all->all_devices);
}

/* The same for the member of a VRF, unless @vrf is 0. */
static inline const struct sfib_attachment *sfib_attached_in(
	struct sfib_attachments *all, int ifindex, int vrf)
{
	const struct sfib_attachment *attachment = NULL;

	if (unlikely(vrf))
		attachment = xa_load(&all->devices, ifindex);
	return attachment ?: sfib_attached(all, vrf ?: ifindex);
}

/* The table whose own routes are among those of @kernel_table, for this flow; or NULL. */
static inline const struct sfib_table *sfib_own_table(struct sfib_net *sn,
						      u32 kernel_table,
						      const struct flowi *fl,
						      bool in_shadow)
{
	const struct sfib_attachment *attachment;

	if (unlikely(kernel_table != RT_TABLE_MAIN))
		attachment = xa_load(&sn->routing.vrfs, kernel_table);
	else if (unlikely(fl->flowi_l3mdev))
		attachment = rcu_dereference(sn->routing.all_devices);
	else
		attachment = sfib_attached(&sn->routing, fl->flowi_iif);
	if (!attachment || (unlikely(READ_ONCE(attachment->shadow)) && !in_shadow))
		return NULL;
	/* Pairs with the barrier in sfib_own_changed(). */
	return smp_load_acquire(&attachment->table->has_own_routes) ?
		       attachment->table :
		       NULL;
}

#endif
