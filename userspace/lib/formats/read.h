/* SPDX-License-Identifier: GPL-2.0 */
/* Files of routes, in whatever format they come. See docs/formats.md. */
#ifndef _STRIDEFIB_READ_H
#define _STRIDEFIB_READ_H

#include "routes/table.h"

/**
 * struct read_options - how to read a file; all zero for the plain way
 * @family: keep only its routes, unless this is AF_UNSPEC
 * @peer: in MRT, keep only what this peer said, unless it is AF_UNSPEC
 * @via: next hops for the routes that have a gateway, or no next hop at all
 * @vias: how many
 * @partial: take what there is of a file that is cut off
 * @skip_bad: pass over the MRT records that are damaged
 */
struct read_options {
	int family;
	struct address peer;
	struct nexthop *via;
	size_t vias;
	bool partial, skip_bad;
};

/* What a line of a batch asks for. @hop is an index in the batch's @hops. */
struct change {
	struct address dst;
	enum {
		CHANGE_ADD,
		CHANGE_REPLACE,
		CHANGE_DELETE,
		CHANGE_WITHDRAW, /* delete, if it is there */
		CHANGE_LISTED, /* until the file ends: add its best route */
		CHANGE_ANNOUNCED, /* likewise: replace by that, or withdraw */
	} verb;
	u32 hop, line;
};

struct changes {
	struct table hops;
	struct change *change;
	size_t count;
};

int table_read(struct table *table, const char *path,
	       const struct read_options *options, struct error *error);
int changes_read(struct changes *changes, const char *path,
		 const struct read_options *options, struct error *error);
void changes_free(struct changes *changes);

#endif
