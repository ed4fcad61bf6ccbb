// SPDX-License-Identifier: GPL-2.0

#include <stdlib.h>

#include "reader.h"

static const u8 change_for[] = {
	[VERB_LIST] = CHANGE_LISTED,	    [VERB_ADD] = CHANGE_ADD,
	[VERB_APPEND] = CHANGE_ADD,	    [VERB_PREPEND] = CHANGE_ADD,
	[VERB_REPLACE] = CHANGE_REPLACE,    [VERB_DELETE] = CHANGE_DELETE,
	[VERB_ANNOUNCE] = CHANGE_ANNOUNCED, [VERB_WITHDRAW] = CHANGE_ANNOUNCED,
};

static int append(struct changes *changes, const struct change *change,
		  struct error *error)
{
	if (!grow_array(&changes->change, changes->count, sizeof(*change)))
		return fail_memory(error);
	changes->change[changes->count++] = *change;
	return 0;
}

int changes_add(struct changes *changes, struct change change,
		const struct nexthop *nh, struct error *error)
{
	change.nh = table_intern(table_part(&changes->nexthops, change.dst.family),
				 nh, change.line, error);
	return change.nh ? append(changes, &change, error) : -1;
}

int changes_note(struct changes *changes, const struct offer *offer,
		 struct error *error)
{
	struct change change = { offer->route.dst, change_for[offer->verb] };

	if (change.verb != CHANGE_ANNOUNCED)
		change.line = offer->tag;
	return change.verb < CHANGE_LISTED ?
		       changes_add(changes, change, &offer->route.nh, error) :
		       append(changes, &change, error);
}

/* What was listed or announced takes the routes that @table has for it. */
static int settle(struct changes *changes, struct change change,
		  struct table *table, struct error *error)
{
	struct table_part *part = table_part(table, change.dst.family);
	const struct table_nexthop *route;
	u32 best;

	if (change.verb < CHANGE_LISTED)
		return append(changes, &change, error);
	best = onebit_get(&part->trie.onebit, &change.dst.prefix);
	if (!best) {
		change.verb = CHANGE_WITHDRAW;
		return changes_add(changes, change, &(struct nexthop){}, error);
	}
	change.verb = change.verb == CHANGE_LISTED ? CHANGE_ADD : CHANGE_REPLACE;
	table_for_each_route_of(route, part, best)
		if (changes_add(changes, change, &route->nh, error))
			return -1;
	return 0;
}

/* The file has ended. @listed has the routes that it listed or announced. */
int changes_settle(struct changes *changes, struct table *listed,
		   struct error *error)
{
	struct change *noted = changes->change;
	size_t count = changes->count, i;
	int err = 0;

	changes->change = NULL;
	changes->count = 0;
	for (i = 0; !err && i < count; i++)
		err = settle(changes, noted[i], listed, error);
	free(noted);
	memcpy(changes->nexthops.note, listed->note, sizeof(listed->note));
	changes->nexthops.is_binary = listed->is_binary;
	return err;
}

void changes_free(struct changes *changes)
{
	table_free(&changes->nexthops);
	free(changes->change);
}
