/* SPDX-License-Identifier: GPL-2.0 */
/* The module's commands on routes. All that can fail return 0 or -1. */
#ifndef _STRIDEFIB_CLIENT_H
#define _STRIDEFIB_CLIENT_H

#include "formats/read.h"
#include "netlink.h"
#include "plan/plan.h"

/* The most that client_put_route() adds to a request, and then for each path. */
#define CLIENT_ROUTE_SIZE 144
#define CLIENT_PATH_SIZE 56

/* In a lookup's answer, a blank next hop means no route. */
typedef int (*client_route_fn)(const struct route *route, void *data,
			       struct error *error);

int client_ifindex(const char *device, u32 *ifindex, struct error *error);
void client_prepare_nexthops(const struct table *table, bool unchecked);
void client_device_name(u32 ifindex, char *device);
void client_put_route(struct nlmsghdr *request, enum stridefib_route_op op,
		      const struct address *dst, const struct nexthop *nh,
		      u32 ifindex);
void client_put_address(struct nlmsghdr *request, u16 type,
			const struct address *address);
bool client_get_address(const struct nlattr *attr, struct address *address);
int client_each_route(const struct nlmsghdr *message, client_route_fn each,
		      void *data, struct error *error);
int client_read_routes(struct netlink *nl, client_route_fn each, void *data,
		       struct error *error);

struct nlmsghdr *client_begin_dump(struct netlink *nl, const char *table,
				   int family);
int client_change(struct netlink *nl, const char *table,
		  enum stridefib_route_op op, const struct route *route,
		  struct error *error);
int client_lookup(struct netlink *nl, const char *table,
		  const struct address *address, size_t count,
		  client_route_fn each, void *data, struct error *error);

/* load.c */
int client_load(struct netlink *nl, const char *name, const struct table *table,
		const struct plan *plans, struct error *error);
int client_begin_load(struct netlink *nl, const char *name,
		      const struct table *table, const struct plan *plans,
		      struct error *error);
int client_commit_load(struct netlink *nl, struct error *error);
int client_optimize(struct netlink *nl, const char *name,
		    const struct table *table, const struct plan *plans,
		    struct error *error);

/* changes_push.c */
int client_batch(struct netlink *nl, const char *name, struct changes *changes,
		 struct error *error);

#endif
