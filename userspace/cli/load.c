// SPDX-License-Identifier: GPL-2.0

#include "cli.h"
#include "output.h"

static int plan_and_load(struct invocation *call, struct table *table,
			 struct error *error)
{
	struct plan plans[TABLE_PARTS] = {};
	int err = 0, i;

	/* Without a read budget to check, the packed engine needs no planning. */
	if (call->plan.engine == STRIDEFIB_ENGINE_PACKED && !call->plan.levels)
		return connect_module(call, error) ?:
			       client_load(&call->nl, call->table, table, plans,
					   error);
	if (table_plan(table, plans, &call->plan, error))
		return -1;
	for (i = 0; !err && i < TABLE_PARTS; i++)
		err = plan_check(&plans[i], &table->part[i].trie, error);
	if (!err)
		err = connect_module(call, error) ?:
			      client_load(&call->nl, call->table, table, plans,
					  error);
	table_free_plans(plans);
	return err;
}

int cmd_load(struct invocation *call, struct error *error)
{
	struct table table;
	int err;

	if (table_read(&table, call->word[0], call->family, error))
		return -1;
	warn_of_duplicates(&table);
	/* Right for an empty table, but also what a failed export leaves. */
	if (!table.part[0].trie.record.routes && !table.part[1].trie.record.routes)
		fprintf(stderr,
			"%s: warning: no routes; the table will be empty\n",
			table.name);
	err = plan_and_load(call, &table, error);
	table_free(&table);
	return err;
}
