/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_ROUTE_H
#define _STRIDEFIB_ROUTE_H

#include <net/if.h>
#include <stdio.h>
#include <uapi/linux/stridefib.h>

#include "address.h"

/* What a route does. A unicast one has a gateway, a device or both. */
struct nexthop {
	enum stridefib_route_type type;
	struct address gateway;
	char device[IF_NAMESIZE];
	bool onlink;
};

/* Only the module reports @dead: the device is down, so the route is unused. */
struct route {
	struct address dst;
	struct nexthop hop;
	bool dead;
};

int route_parse(struct route *route, char *const *words, int count, int family,
		struct error *error);
bool nexthop_is_blank(const struct nexthop *hop);
int nexthop_check(const struct nexthop *hop, struct error *error);
int nexthop_compare(const struct nexthop *a, const struct nexthop *b);
const char *route_type_name(enum stridefib_route_type type);
void nexthop_print(FILE *out, const struct nexthop *hop);
void route_print(FILE *out, const struct route *route);

#endif
