/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_NETLINK_LOAD_H
#define _STRIDEFIB_NETLINK_LOAD_H

#include "request.h"

int sfib_nl_load_begin(struct sk_buff *skb, struct genl_info *info);
int sfib_nl_load_continue(struct sk_buff *skb, struct genl_info *info);

#endif
