/* SPDX-License-Identifier: GPL-2.0 */
/* Work for the routers of peers.h, and the timers inside their kernel. */
#ifndef _BENCH_JOBS_H
#define _BENCH_JOBS_H

#include "kernel/request.h"
#include "peers.h"

#define STOCK "the kernel's FIB"
#define CEILING "one default route"
#define MOST_PASSES 8
#define CHANGES (quick ? 1000 : 200000)

enum side {
	OURS,
	THEIRS,
	SIDES
};

double free_memory(void);
struct bench_holds watch_locks(const struct router *router, enum bench_job job);
void add_routes(struct router *router, const struct routes *routes);
void add_families(struct router *router, const struct routes *family);
double run_job(const struct router *router, enum bench_job job,
	       const struct addresses *addresses, struct bench_request request);
void compare_answers(struct router **full, enum bench_job peer,
		     const struct addresses *addresses, int map);
void configure(struct router **router, const char *verb, const char *commands);
void race_addresses(struct router **router, const struct routes *routes,
		    const struct addresses *addresses, const char *peer,
		    const char *name);
void race_forwarding(struct router **router, const struct routes *family,
		     enum traffic traffic, const char *peer, const char *name);
struct router *router_with_one_route(const struct routes *family);
struct bench_route *make_changes(struct routes *routes, u32 count);

/* block.c */
void bench_block_lists(const struct routes *family);

/* feed.c */
void bench_feed(const struct routes *family);

/* follow.c */
void bench_following(struct router *other_stock, const struct routes *family);

/* traffic.c */
void bench_vrf(const struct routes *family);
void bench_ceilings(struct router *router, const struct routes *family);
void bench_engines(struct router **router, const struct routes *family);
void bench_layouts(struct router *router, const struct routes *family);
void bench_traffic(struct router **router, const struct routes *family);

/* two_cpus.c */
void bench_two_cpus(const struct routes *family);

/* storms.c */
void bench_storms(const struct routes *family);

/* routers.c */
void bench_slow_path(struct router *router, const struct routes *family);
void bench_routers(const struct routes *family);

#endif
