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
	if (!table->saved || !table->saved->follows)
		return 0;
	return fail(error,
		    "%s: this table follows the kernel's, so it was saved without routes; only 'load' and 'restore' take it",
		    table->name);
}

int input_run(struct invocation *call, const char *path,
	      int (*use)(struct invocation *call, struct input *input,
			 struct error *error),
	      struct error *error)
{
	struct input input;
	int err;

	call->read.family = call->family;
	if (table_read(&input.table, path, &call->read, error))
		return -1;
	input_warn(&input.table);
	err = call->can_follow ? 0 : check_routes(&input.table, error);
	err = err					  ?:
		      choose_engines(call, &input, error) ?:
		      use(call, &input, error);
	table_free(&input.table);
	return err;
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
