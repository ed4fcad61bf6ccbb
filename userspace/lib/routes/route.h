/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_ROUTE_H
#define _STRIDEFIB_ROUTE_H

#include <net/if.h>
#include <stdio.h>
#include <uapi/linux/stridefib.h>

#include "address.h"

/**
 * struct nexthop - what a route does, or one of its paths
 * @type: a unicast one has a gateway, a device or both; or else paths, or @nhid
 * @gateway: or AF_UNSPEC
 * @device: or empty
 * @onlink: the gateway is on the link, whatever its address
 * @recursive: the gateway is reached by the kernel's route for it
 * @mtu_locked: as by 'mtu lock'
 * @dead: in a path: as in &struct route
 * @unchecked: the module is to take the gateway and device though they do not work now
 * @reason: why, if @type leaves the route to the kernel
 * @is_own: the module says so, since its table follows the kernel's too
 * @is_fed: the module says that a feed has made it
 * @src: the preferred source address, or AF_UNSPEC
 * @metric: the route's, or 0 for the family's default
 * @nhid: the kernel's nexthop object, or 0
 * @origin: the AS that a file gives, where the reader was asked for it; or 0
 * @backup: in a table, the index of the prefix's next route, or 0
 * @mtu: the route's, or 0
 * @weight: in a path: its share of the flows
 * @ifindex: @device, once the client has looked it up
 * @paths: two or more, or 0
 * @path: those
 */
struct nexthop {
	enum stridefib_route_type type;
	struct address gateway;
	char device[IF_NAMESIZE];
	bool onlink, recursive, mtu_locked, dead, unchecked;
	u8 reason;
	bool is_own, is_fed;
	struct address src;
	u32 metric, nhid, origin, backup;
	u32 mtu, weight, ifindex, paths;
	struct nexthop *path;
};

#define nexthop_for_each_path(each, nh) \
	for (u32 index = 0;             \
	     index < (nh)->paths && (each = &(nh)->path[index]); index++)

/* Only the module reports @dead: the device is down, so the route is unused. */
struct route {
	struct address dst;
	struct nexthop nh;
	bool dead;
};

/**
 * struct route_extras - what a file says of a route, beside where it leads
 * @table: the kernel's table that it names, or NULL
 * @is_local: it is for the kernel's local table, and was not read further
 * @is_cached: it is an entry of the route cache, which older kernels list
 * @expires: it has a lifetime
 * @lacks_family: it is a 'default' that nothing shows to be IPv4
 */
struct route_extras {
	const char *table;
	bool is_local, is_cached, expires, lacks_family;
};

#define OWN_PROTOCOL "stridefib"

/* As listings give it; or NULL. */
static inline const char *protocol_of(const struct nexthop *nh)
{
	if (nh->is_fed)
		return "bgp";
	return nh->is_own ? OWN_PROTOCOL : NULL;
}

/* The kernel gives an IPv6 route that has none a metric of 1024. */
static inline u32 metric_of(const struct nexthop *nh, int family)
{
	return nh->metric ?: family == AF_INET6 ? 1024 : 0;
}

static inline bool has_default_metric(const struct nexthop *nh, int family)
{
	return metric_of(nh, family) == metric_of(&(struct nexthop){}, family);
}

/* route_extras.c */
bool route_is_type(const char *word);
bool route_has_keywords(char *const *word, int count);

/* route_parse.c */
int route_parse(struct route *route, char *const *words, int count, int family,
		struct route_extras *extras, struct error *error);
int route_settle(struct route *route, struct error *error);
void route_free(struct route *route);
bool nexthop_has_gateway(const struct nexthop *nh, int family);
int nexthop_check(const struct nexthop *nh, struct error *error);

/* route.c */
bool nexthop_is_blank(const struct nexthop *nh);
int nexthop_compare(const struct nexthop *a, const struct nexthop *b);
const char *route_type_name(enum stridefib_route_type type);
const char *match_name(enum stridefib_match match);
enum stridefib_match match_parse(const char *word);
const char *reason_name(enum stridefib_reason reason);
const char *reason_text(enum stridefib_reason reason);
void nexthop_print(FILE *out, const struct nexthop *nh);
void route_print(FILE *out, const struct route *route);

#endif
