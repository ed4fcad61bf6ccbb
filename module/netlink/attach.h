/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_NETLINK_ATTACH_H
#define _STRIDEFIB_NETLINK_ATTACH_H

#include "request.h"

/* The attributes for all devices, for one that exists, and for one that is missing. */
struct sfib_nl_device_types {
	int all, ifindex, missing;
};

int sfib_nl_put_devices(struct sk_buff *skb, struct sfib_net *sn,
			const struct sfib_attachment *attachment,
			const struct sfib_nl_device_types *types);
int sfib_nl_put_live_devices(struct sk_buff *skb, struct sfib_net *sn,
			     const struct sfib_table *table);
int sfib_nl_put_block_list(struct sk_buff *skb, struct sfib_net *sn,
			   const struct sfib_table *list);
size_t sfib_nl_devices_size(struct sfib_net *sn, const struct sfib_table *table);
int sfib_nl_attach(struct sk_buff *skb, struct genl_info *info);
int sfib_nl_detach(struct sk_buff *skb, struct genl_info *info);

#endif
