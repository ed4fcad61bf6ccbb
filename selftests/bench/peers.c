// SPDX-License-Identifier: GPL-2.0

#include <fcntl.h>
#include <linux/bpf.h>
#include <linux/rtnetlink.h>
#include <sched.h>
#include <stdarg.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "peers.h"

#define CHANGE_SIZE 256

/* On 240.0.0.0/8 and fd00::/64, where no real table has routes. */
struct address gateway_of(u32 width, u32 nh)
{
	if (width == 32)
		return (struct address){ AF_INET,
					 { key_from_u32(240U << 24 | nh), 32 } };
	return (struct address){ AF_INET6, { { 0xfdULL << 56, nh }, 128 } };
}

static __printf(1, 0) void run_shell(const char *format, va_list args)
{
	FILE *shell = popen("sh -e", "w");

	if (!shell || vfprintf(shell, format, args) < 0 || pclose(shell))
		errx(EXIT_FAILURE, "cannot set a namespace up");
}

/* Shell commands, in the router's namespace, or if that is NULL in this one. */
void router_run(const struct router *router, const char *format, ...)
{
	va_list args;

	if (router)
		router_enter(router);
	va_start(args, format);
	run_shell(format, args);
	va_end(args);
}

static int new_namespace(const char *commands, int sink)
{
	static int made;

	if (unshare(CLONE_NEWNET))
		err(EXIT_FAILURE, "unshare");
	router_run(NULL, "sink=/proc/%d/fd/%d number=%d\n%s", getpid(), sink,
		   ++made, commands);
	return open("/proc/self/ns/net", O_RDONLY);
}

/*
 * Both links end in a sink that owns every address. Without ARP, frames carry
 * the sender's own MAC address, so the sink drops them at little cost.
 *
 * The kernel hashes the IPv4 nexthops of all namespaces into one table, by their
 * device's index. With equal indexes, a router's changes would pay for the others'.
 */
struct router *router_new(bool stock)
{
	struct router *router = calloc(1, sizeof(*router));
	struct error error;
	int sink;

	sink = new_namespace("ip link set lo up\n"
			     "ip route add local 0.0.0.0/0 dev lo\n"
			     "ip route add local ::/0 dev lo\n",
			     -1);
	router->namespace =
		new_namespace("echo 1 >/proc/sys/net/ipv4/ip_forward\n"
			      "echo 1 >/proc/sys/net/ipv6/conf/all/forwarding\n"
			      "ip link set lo up\n"
			      "for link in out in; do\n"
			      "	number=$((number + 100))\n"
			      "	ip link add $link index $number arp off up type veth peer name $link netns $sink\n"
			      "	nsenter --net=$sink ip link set $link up\n"
			      "done\n"
			      "ip link set in address 02:00:00:00:00:01\n" ROUTER_ADDRESSES,
			      sink);
	router->sink = sink;
	router->stock = stock;
	router->name = "default";
	router->table = RT_TABLE_MAIN;
	router->out = if_nametoindex("out");
	if (netlink_open(&router->nl, &error))
		errx(EXIT_FAILURE, "%s", error.text);
	router->socket = stock ? mnl_socket_open(NETLINK_ROUTE) :
				 router->nl.socket;
	return router;
}

void router_enter(const struct router *router)
{
	if (setns(router->namespace, CLONE_NEWNET))
		err(EXIT_FAILURE, "setns");
}

void router_command(struct router *router, u8 cmd)
{
	struct error error;

	netlink_begin(&router->nl, cmd, router->name);
	if (netlink_send(&router->nl, NULL, NULL, &error))
		errx(EXIT_FAILURE, "%s", error.text);
}

void router_follow(struct router *router, bool all)
{
	struct nlmsghdr *request =
		netlink_begin(&router->nl, STRIDEFIB_CMD_FOLLOW, router->name);
	struct error error;

	if (all)
		mnl_attr_put(request, STRIDEFIB_A_ALL_TABLES, 0, "");
	if (netlink_send(&router->nl, NULL, NULL, &error))
		errx(EXIT_FAILURE, "%s", error.text);
}

/* No change is acknowledged, so any answer is an error. */
void router_flush(struct router *router)
{
	int fd = mnl_socket_get_fd(router->socket);
	struct {
		struct nlmsghdr header;
		struct nlmsgerr body;
	} answer;

	if (router->queued &&
	    mnl_socket_sendto(router->socket, router->queue, router->queued) < 0)
		err(EXIT_FAILURE, "sending changes");
	router->queued = 0;
	if (recv(fd, &answer, sizeof(answer), MSG_DONTWAIT) >= 0)
		errx(EXIT_FAILURE, "a change was refused: %s",
		     strerror(-answer.body.error));
	if (errno != EAGAIN)
		err(EXIT_FAILURE, "changes were refused");
}

static void put_path(struct nlmsghdr *message, u32 ifindex, struct address gateway)
{
	struct rtnexthop *path = mnl_nlmsg_put_extra_header(message,
							    sizeof(*path));

	path->rtnh_ifindex = ifindex;
	client_put_address(message, RTA_GATEWAY, &gateway);
	path->rtnh_len = (char *)mnl_nlmsg_get_payload_tail(message) -
			 (char *)path;
}

static void put_stock_change(struct nlmsghdr *message, const struct router *router,
			     const struct address *dst, u32 nh)
{
	struct rtmsg *route = mnl_nlmsg_put_extra_header(message, sizeof(*route));
	u32 width = family_width(dst->family);
	struct address gateway = gateway_of(width, nh);
	struct nlattr *paths;

	message->nlmsg_type = nh ? RTM_NEWROUTE : RTM_DELROUTE;
	message->nlmsg_flags |= nh ? NLM_F_CREATE | NLM_F_REPLACE : 0;
	route->rtm_family = dst->family;
	route->rtm_dst_len = dst->prefix.len;
	route->rtm_table = router->table;
	route->rtm_protocol = RTPROT_STATIC;
	route->rtm_type = RTN_UNICAST;
	client_put_address(message, RTA_DST, dst);
	if (nh && router->has_ecmp) {
		paths = mnl_attr_nest_start(message, RTA_MULTIPATH);
		put_path(message, router->out, gateway);
		put_path(message, router->out, gateway_of(width, nh + 1));
		mnl_attr_nest_end(message, paths);
	} else if (nh) {
		client_put_address(message, RTA_GATEWAY, &gateway);
		mnl_attr_put_u32(message, RTA_OIF, router->out);
	}
}

/* Add or replace a route, or with @nh 0 delete it. */
void router_queue(struct router *router, u32 width,
		  const struct trie_prefix *prefix, u32 nh)
{
	struct nlmsghdr *message = mnl_nlmsg_put_header(router->queue +
							router->queued);
	struct nexthop via = { .gateway = gateway_of(width, nh) };
	struct address dst = { via.gateway.family, *prefix };
	u32 ifindex = nh ? router->out : 0;

	message->nlmsg_flags = NLM_F_REQUEST;
	if (router->stock) {
		put_stock_change(message, router, &dst, nh);
	} else {
		struct genlmsghdr *genl =
			mnl_nlmsg_put_extra_header(message, sizeof(*genl));

		message->nlmsg_type = router->nl.family;
		genl->cmd = STRIDEFIB_CMD_ROUTE_CHANGE;
		mnl_attr_put_strz(message, STRIDEFIB_A_TABLE, router->name);
		client_put_route(message,
				 nh ? STRIDEFIB_ROUTE_OP_REPLACE :
				      STRIDEFIB_ROUTE_OP_DEL,
				 &dst, nh ? &via : &(struct nexthop){}, ifindex);
	}
	router->queued += message->nlmsg_len;
	if (sizeof(router->queue) - router->queued < CHANGE_SIZE)
		router_flush(router);
}

int lpm_map_new(const struct routes *routes)
{
	union bpf_attr create = {
		.map_type = BPF_MAP_TYPE_LPM_TRIE,
		.key_size = sizeof(u32) + routes->width / CHAR_BIT,
		.value_size = sizeof(u32),
		.max_entries = routes->count,
		.map_flags = BPF_F_NO_PREALLOC,
	};
	int map = syscall(SYS_bpf, BPF_MAP_CREATE, &create,
			  offsetof(union bpf_attr, inner_map_fd));
	u32 i;

	for (i = 0; i < routes->count; i++) {
		u32 key[5] = { routes->route[i].prefix.len };
		union bpf_attr update;

		memset(&update, 0, sizeof(update));
		update.map_fd = map;
		update.key = (uintptr_t)key;
		update.value = (uintptr_t)&routes->route[i].nh;
		address_to_bytes(&(struct address){ AF_INET6,
						    routes->route[i].prefix },
				 key + 1);
		if (syscall(SYS_bpf, BPF_MAP_UPDATE_ELEM, &update, sizeof(update)))
			err(EXIT_FAILURE, "filling a BPF map");
	}
	return map;
}
