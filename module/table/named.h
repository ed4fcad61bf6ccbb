/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Attachments to single devices. They go by name, and wait while there is no such device.
 * A device's event holds RTNL, so they have a lock that is never held for long.
 */
#ifndef _STRIDEFIB_TABLE_NAMED_H
#define _STRIDEFIB_TABLE_NAMED_H

#include "table.h"

/**
 * struct sfib_named - an attachment to one device
 * @attachment: first, as the namespace's arrays lead to this
 * @ifindex: the device, or 0 while it is waiting
 * @vrf_table: that device's, if it is a VRF
 * @has_been_up: since it was bound
 * @name: the device's
 * @list: among those that are waiting
 * @rcu: for freeing it
 */
struct sfib_named {
	struct sfib_attachment attachment;
	int ifindex;
	u32 vrf_table;
	bool has_been_up;
	char name[IFNAMSIZ];
	struct list_head list;
	struct rcu_head rcu;
};

struct sfib_named *sfib_named_find(struct sfib_net *sn,
				   const struct sfib_table *table,
				   const struct sfib_device *device);
void sfib_named_add(struct sfib_net *sn, struct sfib_named *named);
void sfib_named_remove(struct sfib_net *sn, struct sfib_named *named);
int sfib_named_for_each(struct sfib_net *sn, const struct sfib_table *table,
			int (*visit)(struct sfib_net *sn,
				     struct sfib_named *named, void *data),
			void *data);
void sfib_named_note_device(struct sfib_net *sn, const struct net_device *dev,
			    unsigned long event);

#endif
