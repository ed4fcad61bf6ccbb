// SPDX-License-Identifier: GPL-2.0
/* Forwarding while following, for the traffic and the routers that operators have. */

#include "jobs.h"

#define VRF_TABLE 10
#define SMALLEST "our smallest layout"

/* Of a mesh VPN: its own ten routes come before main. */
#define SMALL_TABLE_FIRST                                        \
	"for family in -4 -6; do\n"                              \
	"	ip $family rule $verb pref 100 lookup 52\n"            \
	"done\n"                                                 \
	"for n in $(seq 10); do\n"                               \
	"	ip route $verb 242.$n.0.0/16 via 240.0.0.1 table 52\n" \
	"	ip route $verb fd02:$n::/32 via fd00::1 table 52\n"    \
	"done\n"

#define RP_FILTER "echo $verb >/proc/sys/net/ipv4/conf/in/rp_filter\n"

/* No packet is answered, so each passes all three rules. */
#define FIREWALL                                               \
	"nft -f - <<END\n"                                     \
	"table inet firewall {\n"                              \
	"	chain forward {\n"                                   \
	"		type filter hook forward priority 0; policy drop\n" \
	"		ct state established,related accept\n"              \
	"		ct state invalid drop\n"                            \
	"		iifname \"in\" accept\n"                            \
	"	}\n"                                                 \
	"}\n"                                                  \
	"END\n"                                                \
	"echo 600 >/proc/sys/net/netfilter/nf_conntrack_udp_timeout\n"

static void bench_conntrack(struct router **router, const struct routes *family)
{
	configure(router, "add", FIREWALL);
	router[OURS]->tracks_flows = true;
	router[THEIRS]->tracks_flows = true;
	race_forwarding(router, family, ZIPF, STOCK, "follow/forward/conntrack");
	router[OURS]->tracks_flows = false;
	router[THEIRS]->tracks_flows = false;
	configure(router, "del",
		  "test $(cat /proc/sys/net/netfilter/nf_conntrack_count) -gt 0\n"
		  "nft flush ruleset\n");
}

void bench_vrf(const struct routes *family)
{
	struct router *router[SIDES];
	int side;

	for (side = 0; side < SIDES; side++) {
		router[side] = router_new(true);
		router_run(router[side],
			   "echo 1 | tee /proc/sys/net/ipv6/conf/*/keep_addr_on_down >/dev/null\n"
			   "ip link add red up type vrf table %d\n"
			   "ip link set in master red\n"
			   "ip link set out master red\n",
			   VRF_TABLE);
		router[side]->table = VRF_TABLE;
		add_families(router[side], family);
	}
	router_follow(router[OURS], true);
	router_attach(router[OURS]);
	race_forwarding(router, family, ROUTED, STOCK, "follow/forward/vrf");
}

/* The stack leaves less of the cache to a table than a loop of lookups does. */
void bench_layouts(struct router *router, const struct routes *family)
{
	struct router usual = *router, smallest = *router;
	struct router *sides[] = { &usual, &smallest };

	usual.name = "usual";
	smallest.name = "smallest";
	router_run(router,
		   "stridefib --table usual follow 2>/dev/null\n"
		   "stridefib --table smallest follow --levels 8 2>/dev/null\n");
	race_forwarding(sides, family, ROUTED, SMALLEST, "follow/forward/layout");
	race_forwarding(sides, family, ZIPF, SMALLEST,
			"follow/forward/layout/zipf");
	router_command(&usual, STRIDEFIB_CMD_TABLE_DESTROY);
	router_command(&smallest, STRIDEFIB_CMD_TABLE_DESTROY);
}

/* @router follows all tables, and is attached. */
void bench_ceilings(struct router *router, const struct routes *family)
{
	struct router *sides[] = { router, router_with_one_route(family) };

	race_forwarding(sides, family, ZIPF, CEILING,
			"follow/forward/zipf/ceiling");
	race_forwarding(sides, family, ROUTED, CEILING, "follow/forward/ceiling");
	race_forwarding(sides, family, ONE_DESTINATION, CEILING,
			"follow/forward/one-destination/ceiling");
	router_run(router, "verb=add\n%s", SMALL_TABLE_FIRST);
	router_follow(router, true);
	race_forwarding(sides, family, ROUTED, CEILING,
			"follow/forward/small-table-first/ceiling");
	router_run(router, "verb=del\n%s", SMALL_TABLE_FIRST);
	router_follow(router, true);
}

void bench_engines(struct router **router, const struct routes *family)
{
	static const char *const engines[] = { "onebit", "fixed", "variable",
					       "packed" };
	char name[64];
	size_t i;

	for (i = 0; i < ARRAY_SIZE(engines); i++) {
		router_run(router[OURS],
			   "stridefib optimize --engine %s 2>/dev/null\n",
			   engines[i]);
		snprintf(name, sizeof(name), "follow/forward/zipf/%s", engines[i]);
		race_forwarding(router, family, ZIPF, STOCK, name);
	}
}

/* Both have @family's routes, and ours follows all tables. */
void bench_traffic(struct router **router, const struct routes *family)
{
	race_forwarding(router, family, ROUTED, STOCK, "follow/forward");
	race_forwarding(router, family, ZIPF, STOCK, "follow/forward/zipf");
	race_forwarding(router, family, TRAINS, STOCK, "follow/forward/trains");
	race_forwarding(router, family, ONE_DESTINATION, STOCK,
			"follow/forward/one-destination");
	configure(router, "1", RP_FILTER);
	race_forwarding(router, family, ZIPF, STOCK, "follow/forward/rp-filter");
	configure(router, "0", RP_FILTER);
	bench_conntrack(router, family);
	configure(router, "add", SMALL_TABLE_FIRST);
	router_follow(router[OURS], true);
	race_forwarding(router, family, ROUTED, STOCK,
			"follow/forward/small-table-first");
	configure(router, "del", SMALL_TABLE_FIRST);
}
