// SPDX-License-Identifier: GPL-2.0
/* Routers that are less plain: with rules, VRFs, IPsec, or many addresses. */

#include "jobs.h"

#define VRFS (quick ? 20 : 1000)
#define ADDRESSES (quick ? 100 : 10000)

#define DIVERTED                                      \
	"for family in -4 -6; do\n"                   \
	"	ip $family rule $verb pref 100 lookup 52\n" \
	"done\n"
#define WG_QUICK                                                                \
	"for family in -4 -6; do\n"                                             \
	"	ip $family rule $verb pref 100 lookup main suppress_prefixlength 0\n" \
	"	ip $family rule $verb pref 101 not fwmark 0xca6c lookup 52\n"         \
	"	ip $family route $verb default dev out table 52\n"                    \
	"done\n"
/* Of two uplinks, chosen by source. */
#define BY_SOURCE                                                \
	"ip -4 rule $verb pref 100 from 241.0.0.0/8 lookup 52\n" \
	"ip -6 rule $verb pref 100 from fd01::/16 lookup 52\n"
#define IPSEC "ip xfrm policy $verb dst fd02::/32 dir out\n"

static void race_with(struct router **router, const struct routes *family,
		      const char *commands, const char *name)
{
	configure(router, "add", commands);
	router_follow(router[OURS], true);
	race_forwarding(router, family, ROUTED, STOCK, name);
	configure(router, "del", commands);
}

/* With main alone followed, the rules have every packet left to the kernel. */
static void race_slow_path(struct router *router, const struct routes *family,
			   const char *commands, const char *name,
			   const char *name_for_one)
{
	router_run(router, "verb=add\n%s", commands);
	router_follow(router, false);
	race_forwarding((struct router *[]){ router, router }, family, ROUTED,
			STOCK, name);
	race_forwarding((struct router *[]){ router, router }, family,
			ONE_DESTINATION, STOCK, name_for_one);
	router_run(router, "verb=del\n%s", commands);
}

/* On one router, since two with the same routes differ by more than this measures. */
void bench_slow_path(struct router *router, const struct routes *family)
{
	race_slow_path(router, family, DIVERTED, "routers/slow-path",
		       "routers/slow-path/one-address");
	race_slow_path(router, family, BY_SOURCE, "routers/slow-path/by-source",
		       "routers/slow-path/by-source/one-address");
	router_command(router, STRIDEFIB_CMD_TABLE_DESTROY);
}

/* The peer is one pass of the kernel's own, as it replays its tables to a driver. */
static void bench_locks(struct router *router)
{
	struct bench_holds ours, theirs;

	watch_locks(router, BENCH_WATCH_LOCKS);
	router_follow(router, true);
	ours = watch_locks(router, BENCH_END_WATCH);
	watch_locks(router, BENCH_WATCH_LOCKS);
	watch_locks(router, BENCH_REPLAY);
	theirs = watch_locks(router, BENCH_END_WATCH);
	report("ms", LOWER, ours.rtnl / 1e6, theirs.rtnl / 1e6,
	       "one replay under RTNL", "kernel/routers/longest-hold/rtnl");
	report("ms", LOWER, ours.softirqs / 1e6, theirs.softirqs / 1e6,
	       "one replay under RTNL", "kernel/routers/longest-hold/ipv6");
}

/* Scattered, over networks that no table has. Both routers follow. */
static void bench_addresses(struct router **router, const struct routes *family)
{
	router_run(router[OURS],
		   "seq %d | awk '{ printf \"route add local 243.%%d.%%d.%%d dev lo\\n"
		   "route add local fd03:%%x::%%x dev lo\\n\", $1 %% 251, $1 %% 241, $1 %% 239, $1, $1 }' |\n"
		   "ip -batch -\n"
		   "sleep 2 # for the filter of local addresses to be fitted to them\n",
		   ADDRESSES);
	router_follow(router[THEIRS], true);
	router_attach(router[THEIRS]);
	race_forwarding(router, family, ROUTED, "the same without them",
			"routers/many-addresses");
}

/* Each has five routes a family. The router's links are in the one numbered @used. */
static struct router *router_with_vrfs(int used)
{
	struct router *router = router_new(true);

	router_run(router,
		   "echo 1 | tee /proc/sys/net/ipv6/conf/*/keep_addr_on_down >/dev/null\n"
		   "seq %d | awk '{ print \"link add vrf\" $1, \"up type vrf table\", 1000 + $1 }' | ip -batch -\n"
		   "ip link set in master vrf%d\n"
		   "ip link set out master vrf%d\n"
		   "seq %d | awk '{ for (n = 0; n < 5; n++) {\n"
		   "	print \"route add 10.\" 50 * n \".0.0/24 via 240.0.0.\" n + 1, \"dev out onlink table\", 1000 + $1\n"
		   "	print \"route add 3fff:\" 50 * n \"::/48 via fe80::\" n + 1, \"dev out table\", 1000 + $1\n"
		   "} }' | ip -batch -\n",
		   VRFS, used, used, VRFS);
	return router;
}

static void bench_vrfs(void)
{
	struct bench_route route[] = { { { key_from_u32(10U << 24), 24 } },
				       { { { 0x3fffULL << 48 }, 48 } } };
	const struct routes family[] = { { "ipv4", 32, 1, 1, &route[0] },
					 { "ipv6", 128, 1, 1, &route[1] } };
	double before = free_memory(), kernel;
	struct router *router[SIDES] = { router_with_vrfs(VRFS) };

	kernel = before - free_memory();
	before = free_memory();
	router_follow(router[OURS], true);
	report("MiB", LOWER, max(before - free_memory(), 1.0) / MIB,
	       kernel / MIB, "the kernel's VRFs", "kernel/routers/vrfs/memory");
	router_attach(router[OURS]);

	router[THEIRS] = router_with_vrfs(1);
	race_forwarding(router, family, ROUTED, STOCK, "routers/vrfs");
	router_follow(router[THEIRS], true);
	router_attach(router[THEIRS]);
	race_forwarding(router, family, ROUTED, "the first VRF",
			"routers/vrfs/last");
}

void bench_routers(const struct routes *family)
{
	struct router *router[SIDES];
	int side;

	for (side = 0; side < SIDES; side++) {
		router[side] = router_new(true);
		add_families(router[side], family);
	}
	bench_locks(router[OURS]);
	router_attach(router[OURS]);
	race_with(router, family, WG_QUICK, "routers/wg-quick");
	race_with(router, family, IPSEC, "routers/ipsec");
	router_follow(router[OURS], true);
	bench_addresses(router, family);
	bench_vrfs();
}
