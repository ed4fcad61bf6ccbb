/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_NETLINK_ROUTE_GET_H
#define _STRIDEFIB_NETLINK_ROUTE_GET_H

#include "request.h"

int sfib_nl_route_get(struct sk_buff *skb, struct genl_info *info);
int sfib_nl_route_dump_start(struct netlink_callback *cb);
int sfib_nl_route_dump(struct sk_buff *skb, struct netlink_callback *cb);
int sfib_nl_lookup(struct sk_buff *skb, struct genl_info *info);

#endif
