/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_NETLINK_ROUTE_H
#define _STRIDEFIB_NETLINK_ROUTE_H

#include "nexthop.h"
#include "request.h"

int sfib_nl_get_host(const struct nlattr *attr, struct trie_prefix *host,
		     struct netlink_ext_ack *extack);
int sfib_nl_get_change(struct net *net, const struct nlattr *nest,
		       struct sfib_change *change,
		       struct netlink_ext_ack *extack);
int sfib_nl_apply_routes(const struct sfib_own_context *own,
			 struct genl_info *info, bool *has_ipv6);
int sfib_nl_put_route(struct sk_buff *skb, enum sfib_family family,
		      const struct trie_prefix *prefix,
		      const struct sfib_nexthop *nh, u32 what);

#endif
