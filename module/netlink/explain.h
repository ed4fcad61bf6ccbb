/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_NETLINK_EXPLAIN_H
#define _STRIDEFIB_NETLINK_EXPLAIN_H

#include "request.h"

int sfib_nl_explain(struct sk_buff *skb, struct genl_info *info);

#endif
