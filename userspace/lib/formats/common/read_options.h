/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_READ_OPTIONS_H
#define _STRIDEFIB_READ_OPTIONS_H

#include "routes/route.h"

/**
 * struct read_options - how to read a file; all zero for the defaults
 * @family: keep only its routes, unless this is AF_UNSPEC
 * @peer: in MRT, keep only what this peer said, unless it is AF_UNSPEC
 * @via: next hops for the routes that have a gateway, or no next hop at all
 * @vias: how many
 * @columns: their names, as for --columns; or NULL
 * @partial: take what there is of a file that is cut off
 * @skip_bad: pass over the MRT records that are damaged
 * @takes_lists: a file may have no next hops, and its origin ASes are kept
 * @bgp_origins: so are those of MRT and 'bgpdump -m'
 */
struct read_options {
	int family;
	struct address peer;
	struct nexthop *via;
	size_t vias;
	const char *columns;
	bool partial, skip_bad, takes_lists, bgp_origins;
};

int read_options_parse_via(struct read_options *read, const char *text,
			   struct error *error);

static inline bool needs_no_nexthop(const struct read_options *options)
{
	return options->vias || options->takes_lists;
}

static inline bool is_block_list(const struct read_options *options)
{
	return options->vias && options->via->type;
}

#endif
