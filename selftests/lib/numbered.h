/* SPDX-License-Identifier: GPL-2.0 */
/* A model's routes in the module or the kernel. Nexthop n is the gateway fe80::n. */
#ifndef _SELFTESTS_NUMBERED_H
#define _SELFTESTS_NUMBERED_H

#include "client/client.h"
#include "model.h"

void numbered_put(struct netlink *nl, const struct model_route *route,
		  u32 width, u32 ifindex);
int numbered_send(struct netlink *nl, struct error *error);
int numbered_command(struct netlink *nl, u8 cmd, const char *table,
		     struct error *error);
int numbered_optimize(struct netlink *nl, const char *table,
		      enum stridefib_engine engine, struct error *error);
int numbered_count_wrong(struct netlink *nl, const char *table,
			 const struct model *model, struct error *error);

int rtnetlink_open(struct netlink *nl);
int rtnetlink_set(struct netlink *nl, const struct model_route *route,
		  u32 width, u32 ifindex, struct error *error);

#endif
