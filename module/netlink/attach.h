/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_NETLINK_ATTACH_H
#define _STRIDEFIB_NETLINK_ATTACH_H

#include "request.h"

int sfib_nl_put_attachments(struct sk_buff *skb, struct sfib_net *sn,
			    const struct sfib_table *table);
size_t sfib_nl_devices_size(struct sfib_net *sn, const struct sfib_table *table);

#endif
