// SPDX-License-Identifier: GPL-2.0

#include "cli.h"
#include "output.h"

static int plan_and_load(struct invocation *call, struct table *table,
			 struct error *error)
{
	struct plan plans[TABLE_PARTS] = {};
	int err = 0, i;

	for (i = 0; !err && i < TABLE_PARTS; i++)
		err = plan_for_module(&plans[i], &table->part[i].trie,
				      &call->plan, error);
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
