/* SPDX-License-Identifier: GPL-2.0 */
/* A file as changes to a table that exists, in the file's order. */
#ifndef _STRIDEFIB_CHANGES_H
#define _STRIDEFIB_CHANGES_H

#include "routes/table.h"

/* What a line of a batch asks for. @nh is an index in the batch's @nexthops. */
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
	u32 nh, line;
};

struct changes {
	struct table nexthops;
	struct change *change;
	size_t count;
};

struct offer;

int changes_add(struct changes *changes, struct change change,
		const struct nexthop *nh, struct error *error);
int changes_note(struct changes *changes, const struct offer *offer,
		 struct error *error);
int changes_settle(struct changes *changes, struct table *listed,
		   struct error *error);
void changes_free(struct changes *changes);

#endif
