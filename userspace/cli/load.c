// SPDX-License-Identifier: GPL-2.0

#include "client/live_table.h"
#include "formats/saved.h"
#include "input.h"
#include "output.h"

/* From this many routes on, to lose over half of them is a sign of a failed download. */
#define LARGE_FAMILY 1000

/* A table that follows the kernel is saved with its engines, and without routes. */
static int follow_again(struct invocation *call, struct input *input,
			struct error *error)
{
	struct invocation each;
	int i;

	if (!table_is_empty(&input->table))
		return fail(error,
			    "%s: a table that follows the kernel's takes no routes; delete them, or the 'follow' line",
			    input->table.name);
	if (call->family)
		return fail(error,
			    "%s: a table follows the kernel's in both families, so give no -4 or -6",
			    input->table.name);
	if (follow_table(call, input->table.saved->kernel_table, error))
		return -1;
	for (each = *call, i = 0; i < TABLE_PARTS; i++) {
		each.family = input->table.part[i].family;
		each.plan = input->request[i];
		if (optimize_table(&each, error))
			return -1;
	}
	return 0;
}

static int check_min_routes(const struct invocation *call,
			    const struct table *table, struct error *error)
{
	if (table_routes(table) >= call->min_routes)
		return 0;
	return fail(error,
		    "%s has %u route%s, fewer than --min-routes %llu, so the table stays as it is",
		    table->name, table_routes(table), plural(table_routes(table)),
		    (unsigned long long)call->min_routes);
}

static int check_shrinking(const struct table *table,
			   const struct live_table *live, struct error *error)
{
	int i;

	for (i = 0; i < TABLE_PARTS; i++) {
		int family = table->part[i].family;
		u32 had = live->routes[i];
		u32 has = table->part[i].trie.onebit.routes;

		if (!table_keeps(table, family) || !had ||
		    (has && (had < LARGE_FAMILY || 2 * has >= had)))
			continue;
		return fail(error,
			    "%s: %s would go from %u route%s to %u, so the table stays as it is; if that is right, give --force%s",
			    table->name, family_title(family), had, plural(had),
			    has,
			    has		      ? "" :
			    family == AF_INET ? ", or -6 to keep them" :
						", or -4 to keep them");
	}
	return 0;
}

static int push(struct invocation *call, struct table *table,
		const struct plan *plans, struct error *error)
{
	struct live_table live;

	if (connect_module(call, error) ||
	    client_get_table(&call->nl, call->table, &live, error))
		return -1;
	/* The module refuses to load into a table that follows, and says why. */
	if (!(call->given & (OPTION_FORCE | OPTION_MIN_ROUTES)) &&
	    !table->is_saved_empty && !live.follows &&
	    check_shrinking(table, &live, error))
		return -1;
	return client_load(&call->nl, call->table, table, plans, error);
}

int load_input(struct invocation *call, struct input *input, struct error *error)
{
	struct table *table = &input->table;
	struct plan plans[TABLE_PARTS];
	int err;

	if (check_min_routes(call, table, error))
		return -1;
	if (table->saved && table->saved->follows)
		return follow_again(call, input, error);
	if (input_check_not_empty(input, error))
		return fail(error,
			    "%s, so the table stays as it is; 'stridefib flush' would empty it",
			    error->text);
	if (input_plan(input, plan_for_module, plans, error))
		return -1;
	err = push(call, table, plans, error);
	plan_free_both(plans);
	return err;
}

int cmd_load(struct invocation *call, struct error *error)
{
	call->can_follow = true;
	return input_run(call, call->word[0], load_input, error);
}
