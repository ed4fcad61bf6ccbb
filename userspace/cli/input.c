// SPDX-License-Identifier: GPL-2.0

#include "formats/saved.h"
#include "input.h"
#include "progress.h"
#include "plan/survey.h"

void input_warn(const struct table *table)
{
	struct error warning;
	enum table_note note;

	for (note = 0; note < TABLE_NOTES; note++)
		if (table_explain(table, note, &warning))
			fprintf(stderr, "%s\n", warning.text);
}

static int choose_engines(const struct invocation *call, struct input *input,
			  struct error *error)
{
	int err = 0, i;

	for (i = 0; i < TABLE_PARTS; i++)
		input->request[i] = call->given & OPTIONS_FILE_PLAN ?
					    call->plan :
					    input->table.part[i].engine;
	if (call->max_memory) {
		progress_begin("planning");
		err = survey_fit(&input->table, call->plan.engine,
				 call->max_memory, input->request, error);
		progress_end();
	}
	return err;
}

static int check_routes(const struct table *table, struct error *error)
{
	if (!table->saved || !table->saved->follows || !table_is_empty(table))
		return 0;
	return fail(error,
		    "%s: this table follows the kernel's, so it was saved without routes; only 'load' and 'restore' take it",
		    table->name);
}

/* On success @input's table is for table_free(). */
int input_read(struct invocation *call, const char *path, struct input *input,
	       struct error *error)
{
	call->read.family = call->family;
	if (table_read(&input->table, path, &call->read, error))
		return -1;
	input_warn(&input->table);
	if ((call->can_follow || !check_routes(&input->table, error)) &&
	    !choose_engines(call, input, error))
		return 0;
	table_free(&input->table);
	return -1;
}

int input_run(struct invocation *call, const char *path,
	      int (*use)(struct invocation *call, struct input *input,
			 struct error *error),
	      struct error *error)
{
	struct input input;
	int err;

	if (input_read(call, path, &input, error))
		return -1;
	err = use(call, &input, error);
	table_free(&input.table);
	return err;
}

/* A failed download leaves no route, and must not replace a table or a file. */
int input_check_not_empty(const struct input *input, struct error *error)
{
	const struct table *table = &input->table;

	if (!table_is_empty(table) || table->is_saved_empty)
		return 0;
	return fail(error, "%s has no route%s%s", table->name,
		    table->family ? " for " : "",
		    table->family ? family_title(table->family) : "");
}

/* On success @plans, one for each part, are for plan_free_both(). */
int input_plan(struct input *input, planner_fn planner, struct plan *plans,
	       struct error *error)
{
	int err;

	progress_begin("planning");
	err = planner(&plans[0], &input->table.part[0].trie, &input->request[0],
		      error);
	if (!err) {
		err = planner(&plans[1], &input->table.part[1].trie,
			      &input->request[1], error);
		if (err)
			plan_free(&plans[0]);
	}
	progress_end();
	return err;
}
