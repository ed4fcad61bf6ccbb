// SPDX-License-Identifier: GPL-2.0
/*
 * Replaces one family's routes, as a batch. The module then copies the other family
 * under its lock. A copy made here could lose a change, and lacks variable strides.
 */

#include "array.h"
#include "live_table.h"
#include "load_family.h"
#include "progress.h"
#include "walk.h"

/* @blank: the index in @part of no next hop, which a withdrawal has. */
struct replacement {
	struct table_part *part;
	u32 blank;
	struct changes changes;
};

static int add_change(struct changes *changes, const struct change *change,
		      struct error *error)
{
	if (!grow_array(&changes->change, changes->count, sizeof(*change)))
		return fail_memory(error);
	changes->change[changes->count++] = *change;
	return 0;
}

static int withdraw_if_stale(const struct route *route, void *data,
			     struct error *error)
{
	struct replacement *new = data;
	struct change change = { route->dst, CHANGE_WITHDRAW, new->blank };

	if (onebit_get(&new->part->trie.onebit, &route->dst.prefix))
		return 0;
	return add_change(&new->changes, &change, error);
}

static int list_changes(struct netlink *nl, const char *name,
			struct replacement *new, struct error *error)
{
	const struct table_part *part = new->part;
	struct walk walk;

	/* A change to the other family must not fail the dump. */
	nl->lenient = true;
	client_begin_dump(nl, name, part->family);
	if (client_read_routes(nl, withdraw_if_stale, new, error) &&
	    !error->no_table)
		return -1;
	walk_for_each_route(&walk, &part->trie.onebit) {
		struct change change = { { part->family, walk.at },
					 CHANGE_REPLACE,
					 walk.nh,
					 part->nh[walk.nh]->line };

		if (add_change(&new->changes, &change, error))
			return -1;
	}
	return 0;
}

static int replace_routes(struct netlink *nl, const char *name,
			  struct table *table, struct error *error)
{
	struct replacement new = { table_part(table, table->family) };
	int err;

	new.blank = table_intern(new.part, &(struct nexthop){}, 0, error);
	if (!new.blank)
		return -1;
	new.changes.nexthops = *table;
	err = list_changes(nl, name, &new, error) ?:
		      client_batch(nl, name, &new.changes, error);
	free(new.changes.change);
	return err;
}

/* A batch keeps the engine, and only the packed one has no strides to renew. */
static int renew_engine(struct netlink *nl, const char *name,
			const struct table *table, const struct plan *plans,
			struct error *error)
{
	int i = table->family == AF_INET6;
	struct live_table live;

	if (client_get_table(nl, name, &live, error))
		return -1;
	if (plans[i].engine == STRIDEFIB_ENGINE_PACKED &&
	    live.part[i].engine == STRIDEFIB_ENGINE_PACKED &&
	    (!plans[i].reads || plans[i].reads == live.part[i].reads))
		return 0;
	return client_optimize(nl, name, table, plans, error);
}

/**
 * client_load_family() - like client_load(), but leave the other family as it is
 * @nl: the conversation
 * @name: the module's table
 * @table: the routes, of the one family that it keeps
 * @plans: one for each part of @table
 * @error: the cause of a failure, which says so if the routes did change
 *
 * Return: 0 or -1.
 */
int client_load_family(struct netlink *nl, const char *name, struct table *table,
		       const struct plan *plans, struct error *error)
{
	int refusal;

	if (replace_routes(nl, name, table, error))
		return -1;
	progress_begin("building");
	if (!renew_engine(nl, name, table, plans, error))
		return 0;
	refusal = error->refusal;
	fail(error, "the routes are loaded, but on the old engine: %s",
	     error->text);
	error->refusal = refusal;
	return -1;
}
