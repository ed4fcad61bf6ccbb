/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _BENCH_H
#define _BENCH_H

#include <err.h>
#include <stdlib.h>

#include "formats/read.h"
#include "plan/plan.h"

#define MIB 1048576.0

/* One family's routes, in order, with next hops numbered from 1. */
struct routes {
	const char *family;
	u32 width, count, nexthops;
	struct bench_route {
		struct trie_prefix prefix;
		u32 nh;
	} * route;
};

/* In network order. DPDK takes IPv4 in host order, so those are there both ways. */
struct addresses {
	u32 width;
	size_t count;
	struct in_addr *v4;
	struct in6_addr *v6;
	u32 *host4;
};

/**
 * enum traffic - where packets go
 * @UNIFORM: to any address
 * @ROUTED: to a random prefix, with random host bits
 * @ZIPF: to 100,000 routed addresses, the one of rank r with a share of 1/r
 * @TRAINS: the same to 4,000, with four packets in a row to each
 * @ONE_DESTINATION: to one routed address
 */
enum traffic {
	UNIFORM,
	ROUTED,
	ZIPF,
	TRAINS,
	ONE_DESTINATION
};

/* With @quick, all is cut down to a check that it runs and agrees. */
extern bool quick;

void choose_parts(char **words);
bool part_named(const char *part);
bool part_wanted(const char *part);

double now(void);
double median(double *value, size_t count);
double least(const double *value, size_t count);
u64 random_bits(void);
struct trie_key random_inside(const struct trie_prefix *prefix, u32 width);
void *allocate(size_t count, size_t size);

enum better {
	LOWER,
	HIGHER
};
__printf(6, 7) void report(const char *unit, enum better better, double ours,
			   double peer, const char *peer_name, const char *name,
			   ...);

void read_table(struct table *table, struct routes *routes, const char *path);
void deal_nexthops(struct routes *routes, u32 nexthops);
void build_trie(struct trie *trie, const struct routes *routes,
		enum stridefib_engine engine);
void set_route(struct trie *trie, const struct trie_prefix *prefix, u32 nh);
struct addresses make_addresses(const struct routes *routes, enum traffic traffic);
struct addresses make_some_addresses(const struct routes *routes,
				     enum traffic traffic, size_t count);
void free_addresses(struct addresses *addresses);

static inline u32 random_below(u32 bound)
{
	return (random_bits() >> 32) * bound >> 32;
}

static inline int passes(void)
{
	return quick ? 1 : 5;
}

/* Chained: each address waits for the last answer, as a packet's does. */
enum mode {
	CHAINED,
	SINGLE,
	BATCH,
	MODES
};
#define BATCH_SIZE 64

/* lookups.c. The timers return nanoseconds a lookup. */
double time_ours(const struct trie *trie, const struct addresses *addresses,
		 enum mode mode);
void bench_lookups(const struct routes *routes, bool every_engine,
		   const char *suffix);

/* library.c */
struct stridefib *library_fill(const struct routes *routes);
struct stridefib *library_build(const struct routes *routes,
				enum stridefib_engine engine);
double time_library(struct stridefib *table, const struct addresses *addresses,
		    enum mode mode);
void library_answers(struct stridefib *table, const struct addresses *addresses,
		     enum mode mode, u32 *nh);

/* growth.c */
void bench_churn(const struct routes *routes);
void bench_reading(const char *command, const char *path);
void bench_growth(const struct routes *routes);

/* tagging.c */
struct tag {
	struct in_addr prefix;
	u32 length, origin;
};

void bench_tagging(struct routes routes);

/* dpdk.c */
struct dpdk;
struct rte_rib;
struct rte_rib *dpdk_build_rib(const struct routes *routes);
void dpdk_tag(struct rte_rib *rib, const struct in_addr *address,
	      struct tag *tags, size_t count);
void dpdk_free_rib(struct rte_rib *rib);
struct dpdk *dpdk_build(const struct routes *routes, const struct trie *trie);
void dpdk_free(struct dpdk *dpdk);
size_t dpdk_bytes(const struct dpdk *dpdk);
double dpdk_filling_seconds(const struct dpdk *dpdk);
void dpdk_tune(struct dpdk *dpdk, const struct addresses *addresses,
	       enum mode mode);
void dpdk_answers(struct dpdk *dpdk, const struct addresses *addresses, u64 *nh);
double time_dpdk(struct dpdk *dpdk, const struct addresses *addresses,
		 enum mode mode);

/* Answers for one address, or for BATCH_SIZE; @nudge, always 0, is added to @at. */
struct contender {
	u32 (*one)(void *table, const struct addresses *addresses, size_t at,
		   u32 nudge);
	void (*batch)(void *table, const struct addresses *addresses, size_t at);
};

/* The one loop that times both sides. Inlined, so that its calls are direct. */
static __always_inline double time_lookups(struct contender contender,
					   void *table, struct addresses addresses,
					   enum mode mode)
{
	u32 zero = 0, last = 0;
	double start = now();
	size_t at;

	OPTIMIZER_HIDE_VAR(zero);
	for (at = 0; mode == CHAINED && at < addresses.count; at++)
		last = contender.one(table, &addresses, at, last & zero);
	for (at = 0; mode == SINGLE && at < addresses.count; at++)
		last += contender.one(table, &addresses, at, 0);
	for (at = 0; mode == BATCH && at < addresses.count; at += BATCH_SIZE)
		contender.batch(table, &addresses, at);
	__asm__ volatile("" : : "r"(last));
	return (now() - start) * 1e9 / addresses.count;
}

#endif
