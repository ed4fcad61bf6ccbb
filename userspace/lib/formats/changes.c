// SPDX-License-Identifier: GPL-2.0
/* A file as changes to a table that exists, in the file's order. */

#include <stdlib.h>

#include "reader.h"

static const u8 change_for[] = {
	[VERB_LIST] = CHANGE_LISTED,	    [VERB_ADD] = CHANGE_ADD,
	[VERB_PREPEND] = CHANGE_ADD,	    [VERB_REPLACE] = CHANGE_REPLACE,
	[VERB_DELETE] = CHANGE_DELETE,	    [VERB_ANNOUNCE] = CHANGE_ANNOUNCED,
	[VERB_WITHDRAW] = CHANGE_ANNOUNCED,
};

static int set_hop(struct changes *changes, struct change *change,
		   const struct nexthop *hop, struct error *error)
{
	change->hop = table_intern(table_part(&changes->hops, change->dst.family),
				   hop, change->line, error);
	return change->hop ? 0 : -1;
}

int changes_note(struct changes *changes, const struct offer *offer,
		 struct error *error)
{
	struct change change = { offer->route.dst, change_for[offer->verb] };

	if (change.verb != CHANGE_ANNOUNCED)
		change.line = offer->tag;
	if (change.verb < CHANGE_LISTED &&
	    set_hop(changes, &change, &offer->route.hop, error))
		return -1;
	if (!grow_array(&changes->change, changes->count, sizeof(change)))
		return fail_memory(error);
	changes->change[changes->count++] = change;
	return 0;
}

/* What was listed or announced takes the route that @table has for it. */
static int settle(struct changes *changes, struct change *change,
		  struct table *table, struct error *error)
{
	struct table_part *part = table_part(table, change->dst.family);
	u32 best;

	if (change->verb < CHANGE_LISTED)
		return 0;
	best = onebit_get(&part->trie.onebit, &change->dst.prefix);
	if (!best) {
		change->verb = CHANGE_WITHDRAW;
		return set_hop(changes, change, &(struct nexthop){}, error);
	}
	change->verb = change->verb == CHANGE_LISTED ? CHANGE_ADD :
						       CHANGE_REPLACE;
	return set_hop(changes, change, &part->hop[best]->hop, error);
}

/**
 * changes_read() - read a batch
 * @changes: the result; on success, for changes_free()
 * @path: the file, or "-"; must outlive @changes
 * @options: as for table_read()
 * @error: the cause of a failure, with the line or the byte
 *
 * Return: 0 or -1.
 */
int changes_read(struct changes *changes, const char *path,
		 const struct read_options *options, struct error *error)
{
	struct table listed;
	size_t i;
	int err;

	*changes = (struct changes){};
	if (table_init(&changes->hops, source_name(path), AF_UNSPEC, error))
		return -1;
	err = reader_read(&listed, changes, path, options, error);
	if (!err) {
		for (i = 0; !err && i < changes->count; i++)
			err = settle(changes, &changes->change[i], &listed, error);
		memcpy(changes->hops.note, listed.note, sizeof(listed.note));
		changes->hops.is_binary = listed.is_binary;
		table_free(&listed);
	}
	if (err)
		changes_free(changes);
	return err;
}

void changes_free(struct changes *changes)
{
	table_free(&changes->hops);
	free(changes->change);
}
