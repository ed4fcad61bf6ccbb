// SPDX-License-Identifier: GPL-2.0
/* Routes to and from netlink attributes. */

#include "client.h"

#define NAME_CACHE_SIZE 256

/* Asking the kernel for a name takes longer than a dump does for a route. */
struct reader {
	client_route_fn each;
	void *data;
	struct {
		u32 ifindex;
		char name[IF_NAMESIZE];
	} device[NAME_CACHE_SIZE];
};

/* An empty @device gives 0. */
int client_ifindex(const char *device, u32 *ifindex, struct error *error)
{
	*ifindex = *device ? if_nametoindex(device) : 0;
	if (*device && !*ifindex)
		return fail(error, "there is no device '%s'", device);
	return 0;
}

/* One that has just left is named as ip(8) names it. */
void client_device_name(u32 ifindex, char *device)
{
	if (!if_indextoname(ifindex, device))
		snprintf(device, IF_NAMESIZE, "if%u", ifindex);
}

void client_put_address(struct nlmsghdr *request, u16 type,
			const struct address *address)
{
	struct in6_addr bytes;
	size_t size = address_to_bytes(address, &bytes);

	mnl_attr_put(request, type, size, &bytes);
}

/* What is the default is left out, which a delete takes to match anything. */
void client_put_route(struct nlmsghdr *request, enum stridefib_route_op op,
		      const struct address *dst, const struct nexthop *hop,
		      u32 ifindex)
{
	struct nlattr *nest = mnl_attr_nest_start(request, STRIDEFIB_A_ROUTE);

	client_put_address(request, STRIDEFIB_A_ROUTE_DST, dst);
	mnl_attr_put_u8(request, STRIDEFIB_A_ROUTE_DST_LEN, dst->prefix.len);
	if (op != STRIDEFIB_ROUTE_OP_ADD)
		mnl_attr_put_u8(request, STRIDEFIB_A_ROUTE_OP, op);
	if (hop->type != STRIDEFIB_ROUTE_TYPE_UNICAST)
		mnl_attr_put_u8(request, STRIDEFIB_A_ROUTE_TYPE, hop->type);
	if (hop->gateway.family)
		client_put_address(request, STRIDEFIB_A_ROUTE_GATEWAY,
				   &hop->gateway);
	if (ifindex)
		mnl_attr_put_u32(request, STRIDEFIB_A_ROUTE_IFINDEX, ifindex);
	if (hop->onlink)
		mnl_attr_put(request, STRIDEFIB_A_ROUTE_ONLINK, 0, "");
	mnl_attr_nest_end(request, nest);
}

static bool get_address(const struct nlattr *attr, struct address *address)
{
	return attr && address_from_bytes(address, mnl_attr_get_payload(attr),
					  mnl_attr_get_payload_len(attr));
}

static void get_device(struct reader *reader, u32 ifindex, char *device)
{
	typeof(*reader->device) *known = &reader->device[ifindex % NAME_CACHE_SIZE];

	if (known->ifindex != ifindex) {
		known->ifindex = ifindex;
		client_device_name(ifindex, known->name);
	}
	memcpy(device, known->name, IF_NAMESIZE);
}

static int read_route(struct reader *reader, const struct nlattr *nest,
		      struct error *error)
{
	const struct nlattr *attrs[STRIDEFIB_A_ROUTE_MAX + 1];
	struct route route = {};

	netlink_parse_nest(nest, attrs, STRIDEFIB_A_ROUTE_MAX);
	if (!get_address(attrs[STRIDEFIB_A_ROUTE_DST], &route.dst) ||
	    !attrs[STRIDEFIB_A_ROUTE_DST_LEN])
		return fail(error, "the module sent a route with no prefix");
	route.dst.prefix.len = mnl_attr_get_u8(attrs[STRIDEFIB_A_ROUTE_DST_LEN]);

	if (attrs[STRIDEFIB_A_ROUTE_TYPE])
		route.hop.type = mnl_attr_get_u8(attrs[STRIDEFIB_A_ROUTE_TYPE]);
	get_address(attrs[STRIDEFIB_A_ROUTE_GATEWAY], &route.hop.gateway);
	if (attrs[STRIDEFIB_A_ROUTE_IFINDEX])
		get_device(reader,
			   mnl_attr_get_u32(attrs[STRIDEFIB_A_ROUTE_IFINDEX]),
			   route.hop.device);
	route.hop.onlink = attrs[STRIDEFIB_A_ROUTE_ONLINK];
	route.dead = attrs[STRIDEFIB_A_ROUTE_DEAD];
	return reader->each(&route, reader->data, error);
}

static int read_message(const struct nlmsghdr *reply, void *reader,
			struct error *error)
{
	const struct nlattr *attr;

	mnl_attr_for_each(attr, reply, GENL_HDRLEN)
		if (mnl_attr_get_type(attr) == STRIDEFIB_A_ROUTE &&
		    read_route(reader, attr, error))
			return -1;
	return 0;
}

/* Send the request that has been made, and hand on each route of the answer. */
int client_read_routes(struct netlink *nl, client_route_fn each, void *data,
		       struct error *error)
{
	struct reader reader = { each, data };

	return netlink_send(nl, read_message, &reader, error);
}

int client_change(struct netlink *nl, const char *table,
		  enum stridefib_route_op op, const struct route *route,
		  struct error *error)
{
	u32 ifindex;

	if (client_ifindex(route->hop.device, &ifindex, error))
		return -1;
	client_put_route(netlink_begin(nl, STRIDEFIB_CMD_ROUTE_CHANGE, table),
			 op, &route->dst, &route->hop, ifindex);
	return netlink_send(nl, NULL, NULL, error);
}

/* Ask the engine about at most STRIDEFIB_LOOKUP_MAX addresses. */
int client_lookup(struct netlink *nl, const char *table,
		  const struct address *address, size_t count,
		  client_route_fn each, void *data, struct error *error)
{
	struct nlmsghdr *request = netlink_begin(nl, STRIDEFIB_CMD_LOOKUP, table);

	while (count--)
		client_put_address(request, STRIDEFIB_A_ADDRESS, address++);
	return client_read_routes(nl, each, data, error);
}
