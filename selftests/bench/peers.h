/* SPDX-License-Identifier: GPL-2.0 */
/* Routers in namespaces, with their routes in the module or in the kernel. */
#ifndef _BENCH_PEERS_H
#define _BENCH_PEERS_H

#include "bench.h"
#include "client/client.h"

#define ROUTER_MAC               \
	{                        \
		2, 0, 0, 0, 0, 1 \
	}

#define ROUTER_ADDRESSES                             \
	"ip address add 241.0.0.1/8 dev in\n"        \
	"ip address add 240.255.255.254/8 dev out\n" \
	"ip address add fd01::1/64 dev in nodad\n"   \
	"ip address add fd00::ffff:fffe/64 dev out nodad\n"

/* Messages, each with one change, that go to the kernel in one system call. */
struct router {
	bool stock, tracks_flows, has_ecmp;
	const char *name; /* of the module's table */
	int namespace, sink;
	u32 out;
	u8 table;
	struct netlink nl;
	struct mnl_socket *socket;
	size_t queued;
	char queue[NETLINK_REQUEST_SIZE];
};

struct router *router_new(bool stock);
void router_enter(const struct router *router);
__printf(2, 3) void router_run(const struct router *router, const char *format,
			       ...);
void router_queue(struct router *router, u32 width,
		  const struct trie_prefix *prefix, u32 nh);
void router_flush(struct router *router);
void router_follow(struct router *router, bool all);
void router_command(struct router *router, u8 cmd);

struct address gateway_of(u32 width, u32 nh);
int lpm_map_new(const struct routes *routes);

static inline void router_attach(struct router *router)
{
	router_command(router, STRIDEFIB_CMD_ATTACH);
}

static inline void router_detach(struct router *router)
{
	router_command(router, STRIDEFIB_CMD_DETACH);
}

#endif
