// SPDX-License-Identifier: GPL-2.0

#include "formats/saved.h"
#include "input.h"
#include "output.h"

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

/* A failed download must not empty a router. */
static int check_size(const struct invocation *call, const struct table *table,
		      struct error *error)
{
	if (table->lacks_routes)
		return fail(error,
			    "%s is not empty, but has no route, so the table stays as it is; 'stridefib flush' would empty it",
			    table->name);
	if (table_routes(table) < call->min_routes)
		return fail(error,
			    "%s has %u route%s, fewer than --min-routes %llu, so the table stays as it is",
			    table->name, table_routes(table),
			    plural(table_routes(table)),
			    (unsigned long long)call->min_routes);
	return 0;
}

int load_input(struct invocation *call, struct input *input, struct error *error)
{
	struct table *table = &input->table;
	struct plan plans[TABLE_PARTS];
	int err;

	if (check_size(call, table, error))
		return -1;
	if (table->saved && table->saved->follows)
		return follow_again(call, input, error);
	/* An empty file is valid, but a failed export leaves one too. */
	if (table_is_empty(table) && !table->saved)
		fprintf(stderr,
			"%s: warning: no routes; the table will be empty\n",
			table->name);
	if (input_plan(input, plan_for_module, plans, error))
		return -1;
	err = connect_module(call, error) ?:
		      client_load(&call->nl, call->table, table, plans, error);
	plan_free_both(plans);
	return err;
}

int cmd_load(struct invocation *call, struct error *error)
{
	call->can_follow = true;
	return input_run(call, call->word[0], load_input, error);
}
