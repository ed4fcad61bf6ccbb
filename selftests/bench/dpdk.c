// SPDX-License-Identifier: GPL-2.0
/* The peer: DPDK's rte_fib and rte_fib6, at their best. */

#include <rte_config.h>
#include <rte_eal.h>
#include <rte_fib.h>
#include <rte_fib6.h>
#include <rte_malloc.h>
#include <rte_rib.h>
#include <sched.h>

#undef container_of /* ours takes its place */

#include "bench.h"
#include "walk.h"

#define HEAP "bench"
#define HEAP_BYTES (3584UL << 20)
#define PAGE_BYTES (2UL << 20)
#define ROOT_BITS 24
#define TRIAL_ADDRESSES (1UL << 19)

struct dpdk {
	struct rte_fib *fib;
	struct rte_fib6 *fib6;
	size_t bytes;
	double filling_seconds;
};

/* A heap of transparent huge pages, as ours has, without reserving any. */
static int heap_socket(void)
{
	static const char *const options[] = {
		"bench",
		"--no-huge",
		"--no-pci",
		"--no-shconf",
		"--no-telemetry",
		"--force-max-simd-bitwidth=512",
		"--log-level=critical",
		"-m64",
	};
	char *argv[ARRAY_SIZE(options)];
	static bool started;
	cpu_set_t cpus;

	if (started)
		return rte_malloc_heap_get_socket(HEAP);
	started = true;
	memcpy(argv, options, sizeof(argv));

	/* It would pin us, and so our threads, to one CPU. */
	sched_getaffinity(0, sizeof(cpus), &cpus);
	if (rte_eal_init(ARRAY_SIZE(argv), argv) < 0 ||
	    rte_malloc_heap_create(HEAP) ||
	    rte_malloc_heap_memory_add(HEAP, allocate(1, HEAP_BYTES),
				       HEAP_BYTES, NULL, 0, PAGE_BYTES))
		errx(EXIT_FAILURE, "DPDK does not start");
	sched_setaffinity(0, sizeof(cpus), &cpus);
	return rte_malloc_heap_get_socket(HEAP);
}

static bool fill(struct dpdk *dpdk, const struct routes *routes, u32 size_log,
		 u32 groups)
{
	struct rte_fib_conf conf = { RTE_FIB_DIR24_8,
				     .max_routes = routes->count + 1,
				     .dir24_8 = { size_log, groups } };
	struct rte_fib6_conf conf6 = { RTE_FIB6_TRIE,
				       .max_routes = routes->count + 1,
				       .trie = { size_log, groups } };
	int failed = 0;
	double start;
	u32 i;

	if (routes->width == 32)
		dpdk->fib = rte_fib_create("inet", heap_socket(), &conf);
	else
		dpdk->fib6 = rte_fib6_create("inet6", heap_socket(), &conf6);
	if (!dpdk->fib && !dpdk->fib6)
		return false;

	start = now();
	for (i = 0; !failed && i < routes->count; i++) {
		const struct bench_route *route = &routes->route[i];
		u8 bytes[16];

		address_to_bytes(&(struct address){ AF_INET6, route->prefix },
				 bytes);
		failed = dpdk->fib ? rte_fib_add(dpdk->fib,
						 route->prefix.key.hi >> 32,
						 route->prefix.len, route->nh) :
				     rte_fib6_add(dpdk->fib6, bytes,
						  route->prefix.len, route->nh);
	}
	dpdk->filling_seconds = now() - start;
	if (failed) {
		rte_fib_free(dpdk->fib);
		rte_fib6_free(dpdk->fib6);
		*dpdk = (struct dpdk){};
	}
	return !failed;
}

/* With the smallest entries that hold the table. @trie has the same routes. */
struct dpdk *dpdk_build(const struct routes *routes, const struct trie *trie)
{
	struct dpdk *dpdk = calloc(1, sizeof(*dpdk));
	u32 nodes[KEY_BITS] = {}, groups = 0, reserved = 256, depth, size_log, i;

	walk_count_nodes(&trie->onebit, nodes);
	for (depth = ROOT_BITS; depth < routes->width; depth += 8)
		groups += nodes[depth];

	/* It reserves groups for each route, though routes then share them. */
	for (i = 0; i < routes->count; i++)
		if (routes->route[i].prefix.len > ROOT_BITS)
			reserved += DIV_ROUND_UP(routes->route[i].prefix.len -
							 ROOT_BITS,
						 8);

	for (size_log = routes->width == 32 ? 0 : 1; size_log <= 2; size_log++) {
		/* An entry keeps one bit for itself. */
		u32 most = (1U << ((8 << size_log) - 1)) - 1;

		if (routes->nexthops > most || groups > most ||
		    !fill(dpdk, routes, size_log, min(reserved, most)))
			continue;
		dpdk->bytes = ((1UL << ROOT_BITS) + 256UL * groups) << size_log;
		return dpdk;
	}
	errx(EXIT_FAILURE, "DPDK cannot hold the table");
}

void dpdk_free(struct dpdk *dpdk)
{
	rte_fib_free(dpdk->fib);
	rte_fib6_free(dpdk->fib6);
	free(dpdk);
}

/* What its lookups read from: the root, and the groups in use. */
size_t dpdk_bytes(const struct dpdk *dpdk)
{
	return dpdk->bytes;
}

/* Of adding the routes, without making the table. */
double dpdk_filling_seconds(const struct dpdk *dpdk)
{
	return dpdk->filling_seconds;
}

void dpdk_answers(struct dpdk *dpdk, const struct addresses *addresses, u64 *nh)
{
	if (dpdk->fib)
		rte_fib_lookup_bulk(dpdk->fib, addresses->host4, (uint64_t *)nh,
				    addresses->count);
	else
		rte_fib6_lookup_bulk(dpdk->fib6, (void *)addresses->v6,
				     (uint64_t *)nh, addresses->count);
}

static inline u32 one32(void *fib, const struct addresses *addresses, size_t at,
			u32 nudge)
{
	uint64_t nh;

	rte_fib_lookup_bulk(fib, &addresses->host4[at + nudge], &nh, 1);
	return nh;
}

static inline u32 one128(void *fib, const struct addresses *addresses,
			 size_t at, u32 nudge)
{
	uint64_t nh;

	rte_fib6_lookup_bulk(fib, (void *)&addresses->v6[at + nudge], &nh, 1);
	return nh;
}

static inline void batch32(void *fib, const struct addresses *addresses, size_t at)
{
	uint64_t nh[BATCH_SIZE] __aligned(64);

	rte_fib_lookup_bulk(fib, &addresses->host4[at], nh, BATCH_SIZE);
}

static inline void batch128(void *fib, const struct addresses *addresses, size_t at)
{
	uint64_t nh[BATCH_SIZE] __aligned(64);

	rte_fib6_lookup_bulk(fib, (void *)&addresses->v6[at], nh, BATCH_SIZE);
}

double time_dpdk(struct dpdk *dpdk, const struct addresses *addresses,
		 enum mode mode)
{
	if (dpdk->fib)
		return time_lookups((struct contender){ one32, batch32 },
				    dpdk->fib, *addresses, mode);
	return time_lookups((struct contender){ one128, batch128 }, dpdk->fib6,
			    *addresses, mode);
}

static bool select_lookup(struct dpdk *dpdk, int type)
{
	return !(dpdk->fib ? rte_fib_select_lookup(dpdk->fib, type) :
			     rte_fib6_select_lookup(dpdk->fib6, type));
}

/* Try each of its lookup functions, AVX-512 among them, and keep the fastest. */
void dpdk_tune(struct dpdk *dpdk, const struct addresses *addresses, enum mode mode)
{
	struct addresses some = *addresses;
	double best_time = 1e9;
	int type, best = 0, try;

	if (mode != BATCH)
		some.count = min(some.count, TRIAL_ADDRESSES);
	for (try = 0; try < 3; try++) {
		for (type = 1; type <= RTE_FIB_LOOKUP_DIR24_8_VECTOR_AVX512;
		     type++) {
			double time = select_lookup(dpdk, type) ?
					      time_dpdk(dpdk, &some, mode) :
					      1e9;

			if (time < best_time) {
				best_time = time;
				best = type;
			}
		}
	}
	select_lookup(dpdk, best);
}

struct rte_rib *dpdk_build_rib(const struct routes *routes)
{
	struct rte_rib *rib =
		rte_rib_create("origins", heap_socket(),
			       &(struct rte_rib_conf){
				       .max_nodes = 2 * routes->count + 1 });
	const struct bench_route *route;

	for (route = routes->route; route < routes->route + routes->count; route++)
		if (!rib ||
		    rte_rib_set_nh(rte_rib_insert(rib, route->prefix.key.hi >> 32,
						  route->prefix.len),
				   route->nh))
			errx(EXIT_FAILURE, "rte_rib refuses a route");
	return rib;
}

void dpdk_tag(struct rte_rib *rib, const struct in_addr *address,
	      struct tag *tags, size_t count)
{
	for (; count--; address++, tags++) {
		struct rte_rib_node *node =
			rte_rib_lookup(rib, ntohl(address->s_addr));
		uint64_t origin = 0;
		u32 prefix = 0;
		u8 length = 0;

		if (node) {
			rte_rib_get_ip(node, &prefix);
			rte_rib_get_depth(node, &length);
			rte_rib_get_nh(node, &origin);
		}
		*tags = (struct tag){ { htonl(prefix) }, length, origin };
	}
}

void dpdk_free_rib(struct rte_rib *rib)
{
	rte_rib_free(rib);
}
