/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_FEED_H
#define _STRIDEFIB_FEED_H

#include "client/client.h"

#define FEED_PORT 179
/* Above any metric in common use, but below that of a VRF's unreachable default. */
#define FEED_METRIC 4000000000U
#define FEED_STALE_SECONDS 300

/* Where to find the daemon, and what to do with its routes. */
struct feed_options {
	const char *table;
	struct address daemon;
	u32 port, metric, stale_seconds;
};

/* feed.c */
int feed_run(const struct feed_options *options, struct error *error);

/* stream.c */
int feed_stream(struct netlink *nl, const struct feed_options *options,
		struct error *error);

#endif
