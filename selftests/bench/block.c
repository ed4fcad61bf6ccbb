// SPDX-License-Identifier: GPL-2.0
/* A block list of scattered hosts, beside an interval set of nftables. */

#include "jobs.h"

#define NFTABLES "an nftables interval set"
#define ENTRIES (quick ? 1000 : 100000)
#define LIST "/run/list"

/* They are odd, and all packets go to even addresses. */
static void write_hosts(u32 width)
{
	struct trie_prefix space = { { 1ULL << 61 }, 3 };
	FILE *list = fopen(LIST, "w");
	char text[PREFIX_TEXT_SIZE];
	u32 i;

	for (i = 0; list && i < ENTRIES; i++) {
		struct address host = { width == 32 ? AF_INET : AF_INET6 };

		/* An odd factor gives each IPv4 host another address. */
		host.prefix.key = width == 32 ?
					  key_from_u32((2 * i + 1) * 0x9e3779b1) :
					  random_inside(&space, width);
		host.prefix.key.lo |= width > 32;
		fprintf(list, "%s\n", address_format(&host, text));
	}
	if (!list || fclose(list))
		err(EXIT_FAILURE, LIST);
	router_run(NULL,
		   "{ echo 'table inet bad { set bad { type ipv%d_addr; flags interval; elements = {'\n"
		   "  sed 's/$/,/' " LIST "\n"
		   "  echo '}; }; chain early { type filter hook prerouting priority -400; %s daddr @bad drop; }; }'\n"
		   "} >" LIST ".nft\n",
		   width == 32 ? 4 : 6, width == 32 ? "ip" : "ip6");
}

/* From a text file to a list that is in force, in new routers. The last two stay in @router. */
static void race_loads(struct router **router, const struct routes *family,
		       const struct routes *routes)
{
	static const char *const commands[SIDES] = {
		"stridefib load " LIST
		" --via blackhole 2>/dev/null && stridefib attach",
		"nft -f " LIST ".nft",
	};
	double seconds[SIDES][MOST_PASSES], bytes[SIDES][MOST_PASSES];
	int pass, side;

	for (pass = 0; pass < min(passes(), 3); pass++) {
		for (side = 0; side < SIDES; side++) {
			double before, start;

			router[side] = router_with_one_route(family);
			before = free_memory();
			start = now();
			router_run(router[side], "%s\n", commands[side]);
			seconds[side][pass] = now() - start;
			bytes[side][pass] = max(before - free_memory(), 1.0);
		}
	}
	report("s", LOWER, median(seconds[OURS], pass),
	       median(seconds[THEIRS], pass), NFTABLES, "kernel/%s/block/load",
	       routes->family);
	report("MiB", LOWER, median(bytes[OURS], pass) / MIB,
	       median(bytes[THEIRS], pass) / MIB, NFTABLES,
	       "kernel/%s/block/memory", routes->family);
}

static void race_passing(struct router **router, const struct routes *routes,
			 enum traffic traffic, const char *name)
{
	struct addresses addresses = make_addresses(routes, traffic);
	size_t i;

	for (i = 0; i < addresses.count; i++) {
		if (addresses.v4)
			addresses.v4[i].s_addr &= ~htonl(1);
		else
			addresses.v6[i].s6_addr[15] &= ~1;
	}
	race_addresses(router, routes, &addresses, NFTABLES, name);
	free_addresses(&addresses);
}

void bench_block_lists(const struct routes *family)
{
	const struct routes *routes;
	struct router *router[SIDES];

	for (routes = family; routes < family + TABLE_PARTS; routes++) {
		if (!routes->count)
			continue;
		write_hosts(routes->width);
		race_loads(router, family, routes);
		race_passing(router, routes, ROUTED, "block/pass");
		race_passing(router, routes, ONE_DESTINATION,
			     "block/pass/one-destination");
	}
}
