/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_NETLINK_FEED_H
#define _STRIDEFIB_NETLINK_FEED_H

#include "request.h"

int sfib_nl_put_feed(struct sk_buff *skb, struct sfib_net *sn,
		     struct sfib_table *table);

#endif
