/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_NETLINK_TABLE_H
#define _STRIDEFIB_NETLINK_TABLE_H

#include "request.h"
#include "table/own_routes.h"

int sfib_nl_put_own_count(struct sk_buff *skb, const struct sfib_own_count *count);
int sfib_nl_table_get(struct sk_buff *skb, struct genl_info *info);
int sfib_nl_table_dump_start(struct netlink_callback *cb);
int sfib_nl_table_dump(struct sk_buff *skb, struct netlink_callback *cb);
int sfib_nl_table_flush(struct sk_buff *skb, struct genl_info *info);
int sfib_nl_table_destroy(struct sk_buff *skb, struct genl_info *info);

#endif
