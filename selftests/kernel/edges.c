// SPDX-License-Identifier: GPL-2.0
/*
 * edges FILE
 *
 * For each prefix in the file, ask the kernel and the module's table about its
 * first and last address and their neighbours. They agree if they name the same
 * working paths with the same weights. Prints the first differences, and totals.
 */

#include <err.h>
#include <linux/rtnetlink.h>
#include <stdlib.h>

#include "client/client.h"
#include "model.h"

#define BATCH 64
#define DIFFERENCES_SHOWN 10
/* An answer is one of these, or the sum of its paths' hashes. */
#define NO_ROUTE 0
#define NOT_FORWARDED 1
#define LEFT_TO_KERNEL 2
#define ASK_BY_FLOW 3
#define MOST_FLOWS 64

static struct mnl_socket *kernel;
static struct netlink module;
static struct address batch[BATCH];
static u64 wanted[BATCH];
static size_t batched, answered, agree, differ, left;

static u64 hash_path(const struct address *gateway, u32 ifindex, u32 weight)
{
	u64 words[] = { gateway->prefix.key.hi, gateway->prefix.key.lo, ifindex,
			weight };
	u64 hash = 0;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(words); i++) {
		hash = (hash ^ words[i]) * 0x9e3779b97f4a7c15ULL;
		hash ^= hash >> 29;
	}
	return hash;
}

static void read_gateway(const struct nlattr *attr, struct address *gateway)
{
	size_t skip = mnl_attr_get_type(attr) == RTA_VIA ? sizeof(struct rtvia) :
							   0;

	if (skip || mnl_attr_get_type(attr) == RTA_GATEWAY)
		address_from_bytes(gateway, mnl_attr_get_payload(attr) + skip,
				   mnl_attr_get_payload_len(attr) - skip);
}

static u64 hash_multipath(const struct nlattr *multipath)
{
	struct rtnexthop *path = mnl_attr_get_payload(multipath);
	int size = mnl_attr_get_payload_len(multipath), paths = 0;
	u64 sum = 0, alone = 0;

	for (; size > 0;
	     size -= RTNH_ALIGN(path->rtnh_len), path = RTNH_NEXT(path)) {
		struct address gateway = {};

		if (path->rtnh_flags & RTNH_F_DEAD)
			continue;
		if (path->rtnh_len > sizeof(*path))
			read_gateway((struct nlattr *)RTNH_DATA(path), &gateway);
		sum += hash_path(&gateway, path->rtnh_ifindex,
				 path->rtnh_hops + 1);
		alone = hash_path(&gateway, path->rtnh_ifindex, 1);
		paths++;
	}
	return paths == 1 ? alone : sum;
}

static u64 read_kernel_answer(const struct nlmsghdr *reply)
{
	const struct rtmsg *route = mnl_nlmsg_get_payload(reply);
	struct address gateway = {};
	const struct nlattr *attr;
	u32 ifindex = 0;

	if (reply->nlmsg_type == NLMSG_ERROR)
		return *(const int *)route == -ENETUNREACH ? NO_ROUTE :
							     NOT_FORWARDED;
	if (route->rtm_type != RTN_UNICAST)
		return LEFT_TO_KERNEL;
	mnl_attr_for_each(attr, reply, sizeof(*route)) {
		/* It may name any IPv6 route that shares a nexthop with the right one. */
		if (mnl_attr_get_type(attr) == RTA_NH_ID &&
		    route->rtm_family == AF_INET6)
			return ASK_BY_FLOW;
		if (mnl_attr_get_type(attr) == RTA_MULTIPATH)
			return hash_multipath(attr);
		if (mnl_attr_get_type(attr) == RTA_OIF)
			ifindex = mnl_attr_get_u32(attr);
		read_gateway(attr, &gateway);
	}
	return hash_path(&gateway, ifindex, 1);
}

static struct nlmsghdr *put_question(void *room, const struct address *address,
				     u32 flags)
{
	struct nlmsghdr *request = mnl_nlmsg_put_header(room);
	struct rtmsg *route = mnl_nlmsg_put_extra_header(request, sizeof(*route));

	request->nlmsg_type = RTM_GETROUTE;
	request->nlmsg_flags = NLM_F_REQUEST;
	route->rtm_family = address->family;
	route->rtm_flags = flags;
	client_put_address(request, RTA_DST, address);
	return request;
}

static void ask_kernel(void)
{
	static char text[BATCH * 64], replies[BATCH][1024];
	struct mmsghdr message[BATCH] = {};
	struct iovec room[BATCH];
	size_t size = 0, i;

	for (i = 0; i < batched; i++) {
		size += put_question(text + size, &batch[i], RTM_F_FIB_MATCH)->nlmsg_len;
		room[i] = (struct iovec){ replies[i], sizeof(replies[i]) };
		message[i].msg_hdr = (struct msghdr){ .msg_iov = &room[i],
						      .msg_iovlen = 1 };
	}
	if (mnl_socket_sendto(kernel, text, size) < 0 ||
	    recvmmsg(mnl_socket_get_fd(kernel), message, batched, 0, NULL) !=
		    batched)
		err(1, "asking the kernel");
	for (i = 0; i < batched; i++)
		wanted[i] = read_kernel_answer((struct nlmsghdr *)replies[i]);
}

static u64 hash_nexthop(const struct nexthop *nh, u32 weight)
{
	static struct if_nameindex *devices;
	const struct if_nameindex *device;

	devices = devices ?: if_nameindex();
	for (device = devices; device->if_index; device++)
		if (!strcmp(device->if_name, nh->device))
			break;
	return hash_path(&nh->gateway, device->if_index, weight);
}

static u64 read_module_answer(const struct nexthop *nh)
{
	const struct nexthop *path;
	u64 sum = 0, paths = 0;

	if (nh->type == STRIDEFIB_ROUTE_TYPE_KERNEL)
		return LEFT_TO_KERNEL;
	if (nh->type != STRIDEFIB_ROUTE_TYPE_UNICAST)
		return NOT_FORWARDED;
	if (nexthop_is_blank(nh))
		return NO_ROUTE;
	nexthop_for_each_path(path, nh) {
		sum += path->dead ? 0 : hash_nexthop(path, path->weight);
		paths += !path->dead;
	}
	return paths > 1 ? sum : hash_nexthop(nh, 1);
}

/* The one path that the kernel picks for a new IPv6 flow. */
static u64 ask_about_flow(const struct address *address)
{
	static struct address source = { AF_INET6, { { 0x3fffULL << 48 }, 128 } };
	static char text[1024];
	struct nlmsghdr *message = put_question(text, address, 0);
	struct address gateway = {};
	const struct nlattr *attr;
	u32 ifindex = 0;

	source.prefix.key.lo++;
	client_put_address(message, RTA_SRC, &source);
	if (mnl_socket_sendto(kernel, text, message->nlmsg_len) < 0 ||
	    mnl_socket_recvfrom(kernel, text, sizeof(text)) < 0)
		err(1, "asking the kernel");
	mnl_attr_for_each(attr, message, sizeof(struct rtmsg)) {
		if (mnl_attr_get_type(attr) == RTA_OIF)
			ifindex = mnl_attr_get_u32(attr);
		read_gateway(attr, &gateway);
	}
	return hash_path(&gateway, ifindex, 1);
}

/* Do flows take each of the route's paths, and no other? Two at least are tried. */
static bool flows_agree(const struct route *route)
{
	const struct nexthop *path = route->nh.paths ? route->nh.path :
						       &route->nh;
	u32 paths = route->nh.paths ?: 1, flow, i;
	u64 unseen = (1ULL << paths) - 1;

	for (flow = 0; flow < MOST_FLOWS && (unseen || flow < 2); flow++) {
		u64 taken = ask_about_flow(&route->dst);

		for (i = 0; taken != hash_nexthop(&path[i], 1);)
			if (++i == paths)
				return false;
		unseen &= ~(1ULL << i);
	}
	return !unseen;
}

static int check_answer(const struct route *answer, void *data, struct error *error)
{
	u64 theirs = wanted[answered++], ours = read_module_answer(&answer->nh);

	if (theirs == LEFT_TO_KERNEL || ours == LEFT_TO_KERNEL)
		left++;
	else if (theirs == ASK_BY_FLOW ? flows_agree(answer) : ours == theirs)
		agree++;
	else if (differ++ < DIFFERENCES_SHOWN)
		route_print(stdout, answer);
	return 0;
}

static void check_batch(void)
{
	struct error error;

	if (!batched)
		return;
	ask_kernel();
	answered = 0;
	if (client_lookup(&module, "default", batch, batched, check_answer,
			  NULL, &error))
		errx(1, "%s", error.text);
	batched = 0;
}

/* The kernel answers for these before it consults any table. */
static bool is_special(const struct net *address, u32 width)
{
	u8 first = address->byte[0];

	return !first ||
	       (width == 32 ? first == 127 || first >= 224 : first >= 0xfe);
}

static void check_prefix(const char *text)
{
	static struct net before[NET_EDGES];
	struct net net = {}, edge[NET_EDGES];
	struct address prefix;
	struct error error;
	u32 width, i;

	if (prefix_parse(&prefix, text, &error))
		errx(1, "%s", error.text);
	width = address_to_bytes(&prefix, net.byte) * 8;
	net.len = prefix.prefix.len;
	net_edges(&net, width, edge);
	for (i = 0; i < NET_EDGES; i++) {
		/* Adjoining prefixes share two of them. */
		if (!is_special(&edge[i], width) &&
		    memcmp(&edge[i], &before[NET_EDGES - 1 - i], sizeof(*edge)))
			batch[batched++] = net_address(&edge[i], width);
		if (batched == BATCH)
			check_batch();
	}
	memcpy(before, edge, sizeof(edge));
}

int main(int argc, char **argv)
{
	FILE *file = argc == 2 ? fopen(argv[1], "r") : NULL;
	char prefix[64];
	struct error error;
	int room = 4 << 20;

	kernel = mnl_socket_open(NETLINK_ROUTE);
	if (!file || !kernel ||
	    setsockopt(mnl_socket_get_fd(kernel), SOL_SOCKET, SO_RCVBUFFORCE,
		       &room, sizeof(room)))
		err(1, "usage: edges FILE");
	if (netlink_open(&module, &error))
		errx(1, "%s", error.text);
	while (fscanf(file, "%63s", prefix) == 1)
		check_prefix(prefix);
	check_batch();
	printf("%zu agree, %zu differ, %zu left to the kernel\n", agree, differ,
	       left);
	return differ > 0;
}
