/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_NETLINK_NEXTHOP_H
#define _STRIDEFIB_NETLINK_NEXTHOP_H

#include "table/own_routes.h"

/* The most that a route's nest takes, without and with its paths. */
#define SFIB_NL_ROUTE_SIZE 148
#define SFIB_NL_PATHS_SIZE (STRIDEFIB_PATHS_MAX * 60 + SFIB_NL_ROUTE_SIZE)

/* What to say of a route. */
enum sfib_nl_detail {
	/* That it is an own route, as the table has both kinds. */
	SFIB_NL_OWNER = BIT(0),
	/* Only which route it was. */
	SFIB_NL_DELETED = BIT(1),
};

int sfib_nl_get_address(const struct nlattr *attr, struct in6_addr *addr,
			struct netlink_ext_ack *extack);
int sfib_nl_get_nexthop(struct net *net, const struct nlattr *route,
			struct nlattr **attrs, struct sfib_change *change,
			struct netlink_ext_ack *extack);
int sfib_nl_put_nexthop(struct sk_buff *skb, const struct sfib_nexthop *nh,
			u32 what);

#endif
