/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_NETLINK_TABLE_H
#define _STRIDEFIB_NETLINK_TABLE_H

#include "request.h"
#include "table/own_routes.h"

int sfib_nl_put_own_count(struct sk_buff *skb, const struct sfib_own_count *count);

#endif
