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
	struct nexthop path[STRIDEFIB_PATHS_MAX];
};

/* An empty @device gives 0. */
int client_ifindex(const char *device, u32 *ifindex, struct error *error)
{
	*ifindex = *device ? if_nametoindex(device) : 0;
	if (*device && !*ifindex)
		return fail(error, "there is no device '%s'", device);
	return 0;
}

/* Sets the ifindex of each path too. With @may_be_missing, one that is missing gets 0. */
static int find_devices(const struct nexthop *nh, u32 *ifindex,
			bool may_be_missing, struct error *error)
{
	struct nexthop *path;

	may_be_missing |= nh->unchecked;
	nexthop_for_each_path(path, nh)
		if (find_devices(path, &path->ifindex, may_be_missing, error))
			return -1;
	return client_ifindex(nh->device, ifindex, error) && !may_be_missing ?
		       -1 :
		       0;
}

/* The kernel treats an IPv6 route through loopback, as to ::1, as a reject route. */
static void reject_loopback(struct nexthop *nh)
{
	if (!nh->gateway.family && !strcmp(nh->device, "lo"))
		*nh = (struct nexthop){ STRIDEFIB_ROUTE_TYPE_UNREACHABLE,
					.metric = nh->metric,
					.backup = nh->backup };
}

/*
 * Make a file's next hops ready to send. The module judges the devices that are missing.
 * Afterwards none can be added.
 */
void client_prepare_nexthops(const struct table *table, bool unchecked)
{
	const struct table_part *part;
	struct error ignored;
	u32 i;

	table_for_each_part(part, table) {
		for (i = 1; i <= part->nexthops; i++) {
			struct nexthop *nh = &part->nh[i]->nh;

			if (part->family == AF_INET6)
				reject_loopback(nh);
			nh->unchecked |= unchecked;
			find_devices(nh, &nh->ifindex, true, &ignored);
		}
	}
}

/* A device that no longer exists is called ifN, as ip(8) calls it. */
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

static void put_gateway_and_dev(struct nlmsghdr *request,
				const struct nexthop *nh, u32 ifindex)
{
	if (nh->gateway.family)
		client_put_address(request, STRIDEFIB_A_ROUTE_GATEWAY,
				   &nh->gateway);
	if (ifindex)
		mnl_attr_put_u32(request, STRIDEFIB_A_ROUTE_IFINDEX, ifindex);
	else if (nh->device[0])
		mnl_attr_put_strz(request, STRIDEFIB_A_ROUTE_DEVICE, nh->device);
	if (nh->onlink)
		mnl_attr_put(request, STRIDEFIB_A_ROUTE_ONLINK, 0, "");
	if (nh->recursive)
		mnl_attr_put(request, STRIDEFIB_A_ROUTE_RECURSIVE, 0, "");
}

static void put_path(struct nlmsghdr *request, const struct nexthop *path)
{
	struct nlattr *nest = mnl_attr_nest_start(request, STRIDEFIB_A_ROUTE_PATH);

	put_gateway_and_dev(request, path, path->ifindex);
	mnl_attr_put_u32(request, STRIDEFIB_A_ROUTE_WEIGHT, path->weight);
	mnl_attr_nest_end(request, nest);
}

/* Default values are left out, and in a delete a missing attribute matches anything. */
void client_put_route(struct nlmsghdr *request, enum stridefib_route_op op,
		      const struct address *dst, const struct nexthop *nh,
		      u32 ifindex)
{
	struct nlattr *nest = mnl_attr_nest_start(request, STRIDEFIB_A_ROUTE);
	bool unchecked = nh->unchecked;
	const struct nexthop *path;

	client_put_address(request, STRIDEFIB_A_ROUTE_DST, dst);
	mnl_attr_put_u8(request, STRIDEFIB_A_ROUTE_DST_LEN, dst->prefix.len);
	if (op != STRIDEFIB_ROUTE_OP_ADD)
		mnl_attr_put_u8(request, STRIDEFIB_A_ROUTE_OP, op);
	if (nh->type != STRIDEFIB_ROUTE_TYPE_UNICAST)
		mnl_attr_put_u8(request, STRIDEFIB_A_ROUTE_TYPE, nh->type);
	put_gateway_and_dev(request, nh, ifindex);
	if (nh->metric)
		mnl_attr_put_u32(request, STRIDEFIB_A_ROUTE_METRIC, nh->metric);
	if (nh->nhid)
		mnl_attr_put_u32(request, STRIDEFIB_A_ROUTE_NHID, nh->nhid);
	if (nh->src.family)
		client_put_address(request, STRIDEFIB_A_ROUTE_SRC, &nh->src);
	if (nh->mtu)
		mnl_attr_put_u32(request, STRIDEFIB_A_ROUTE_MTU, nh->mtu);
	if (nh->mtu_locked)
		mnl_attr_put(request, STRIDEFIB_A_ROUTE_MTU_LOCK, 0, "");
	nexthop_for_each_path(path, nh) {
		put_path(request, path);
		unchecked |= path->unchecked;
	}
	if (unchecked)
		mnl_attr_put(request, STRIDEFIB_A_ROUTE_UNCHECKED, 0, "");
	mnl_attr_nest_end(request, nest);
}

bool client_get_address(const struct nlattr *attr, struct address *address)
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

static void read_nexthop(struct reader *reader, const struct nlattr **attrs,
			 struct nexthop *nh)
{
	u32 ifindex = netlink_number(attrs[STRIDEFIB_A_ROUTE_IFINDEX]);

	*nh = (struct nexthop){
		.type = netlink_number(attrs[STRIDEFIB_A_ROUTE_TYPE]),
		.onlink = attrs[STRIDEFIB_A_ROUTE_ONLINK],
		.recursive = attrs[STRIDEFIB_A_ROUTE_RECURSIVE],
		.is_fed = attrs[STRIDEFIB_A_ROUTE_FED],
		.mtu_locked = attrs[STRIDEFIB_A_ROUTE_MTU_LOCK],
		.dead = attrs[STRIDEFIB_A_ROUTE_DEAD],
		.reason = netlink_number(attrs[STRIDEFIB_A_ROUTE_REASON]),
		.is_own = attrs[STRIDEFIB_A_ROUTE_OWN],
		.metric = netlink_number(attrs[STRIDEFIB_A_ROUTE_METRIC]),
		.nhid = netlink_number(attrs[STRIDEFIB_A_ROUTE_NHID]),
		.mtu = netlink_number(attrs[STRIDEFIB_A_ROUTE_MTU]),
		.weight = netlink_number(attrs[STRIDEFIB_A_ROUTE_WEIGHT]),
	};
	client_get_address(attrs[STRIDEFIB_A_ROUTE_GATEWAY], &nh->gateway);
	client_get_address(attrs[STRIDEFIB_A_ROUTE_SRC], &nh->src);
	if (ifindex)
		get_device(reader, ifindex, nh->device);
	else if (attrs[STRIDEFIB_A_ROUTE_DEVICE])
		snprintf(nh->device, sizeof(nh->device), "%s",
			 mnl_attr_get_str(attrs[STRIDEFIB_A_ROUTE_DEVICE]));
}

static void read_paths(struct reader *reader, const struct nlattr *route,
		       struct nexthop *nh)
{
	const struct nlattr *attrs[STRIDEFIB_A_ROUTE_MAX + 1], *nest;

	nh->path = reader->path;
	mnl_attr_for_each_nested(nest, route) {
		if (mnl_attr_get_type(nest) != STRIDEFIB_A_ROUTE_PATH ||
		    nh->paths == STRIDEFIB_PATHS_MAX)
			continue;
		netlink_parse_nest(nest, attrs, STRIDEFIB_A_ROUTE_MAX);
		read_nexthop(reader, attrs, &nh->path[nh->paths++]);
	}
}

static int read_route(struct reader *reader, const struct nlattr *nest,
		      struct error *error)
{
	const struct nlattr *attrs[STRIDEFIB_A_ROUTE_MAX + 1];
	struct route route = {};

	netlink_parse_nest(nest, attrs, STRIDEFIB_A_ROUTE_MAX);
	if (!client_get_address(attrs[STRIDEFIB_A_ROUTE_DST], &route.dst) ||
	    !attrs[STRIDEFIB_A_ROUTE_DST_LEN])
		return fail(error, "the module sent a route with no prefix");
	route.dst.prefix.len = mnl_attr_get_u8(attrs[STRIDEFIB_A_ROUTE_DST_LEN]);

	read_nexthop(reader, attrs, &route.nh);
	if (attrs[STRIDEFIB_A_ROUTE_PATH])
		read_paths(reader, nest, &route.nh);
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

int client_each_route(const struct nlmsghdr *message, client_route_fn each,
		      void *data, struct error *error)
{
	struct reader reader;

	reader.each = each;
	reader.data = data;
	memset(reader.device, 0, sizeof(reader.device));
	return read_message(message, &reader, error);
}

/* Send the request that has been made, and hand on each route of the answer. */
int client_read_routes(struct netlink *nl, client_route_fn each, void *data,
		       struct error *error)
{
	struct reader reader = { each, data };

	return netlink_send(nl, read_message, &reader, error);
}

/* Ask for each route of @family, or of both if that is AF_UNSPEC. */
struct nlmsghdr *client_begin_dump(struct netlink *nl, const char *table,
				   int family)
{
	struct nlmsghdr *request = netlink_begin(nl, STRIDEFIB_CMD_ROUTE_GET,
						 table);

	request->nlmsg_flags |= NLM_F_DUMP;
	if (family)
		mnl_attr_put_u8(request, STRIDEFIB_A_FAMILY, family);
	return request;
}

int client_change(struct netlink *nl, const char *table,
		  enum stridefib_route_op op, const struct route *route,
		  struct error *error)
{
	u32 ifindex;

	if (find_devices(&route->nh, &ifindex, op == STRIDEFIB_ROUTE_OP_DEL, error))
		return -1;
	client_put_route(netlink_begin(nl, STRIDEFIB_CMD_ROUTE_CHANGE, table),
			 op, &route->dst, &route->nh, ifindex);
	return netlink_send(nl, NULL, NULL, error);
}

/* Ask the engine about at most STRIDEFIB_LOOKUP_MAX addresses. */
int client_lookup(struct netlink *nl, const char *table,
		  const struct address *address, size_t count,
		  client_route_fn each, void *data, struct error *error)
{
	size_t most = count;

	do {
		struct nlmsghdr *request = netlink_begin(nl, STRIDEFIB_CMD_LOOKUP,
							 table);
		size_t asked = min(count, most), i;

		for (i = 0; i < asked; i++)
			client_put_address(request, STRIDEFIB_A_ADDRESS,
					   &address[i]);
		if (!client_read_routes(nl, each, data, error)) {
			address += asked;
			count -= asked;
		} else if (error->refusal == EMSGSIZE && asked > 1) {
			most = asked / 2; /* the routes have many paths */
		} else {
			return -1;
		}
	} while (count);
	return 0;
}
