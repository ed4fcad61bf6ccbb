// SPDX-License-Identifier: GPL-2.0

#include <stdlib.h>
#include <unistd.h>

#include "formats/table_file.h"
#include "input.h"
#include "optimize.h"
#include "write_file.h"

/* A table file must load as it is, so given strides are checked and kept whole. */
static int plan_afresh(struct plan *plan, struct trie *trie,
		       const struct plan_request *request, struct error *error)
{
	struct plan_request checked = *request;

	checked.is_plan = false;
	return plan_for_module(plan, trie, &checked, error);
}

static int compile(struct invocation *call, struct input *input,
		   struct error *error)
{
	struct plan plans[TABLE_PARTS];
	char *bytes;
	size_t size;
	int err;

	if (input_check_not_empty(input, error))
		return fail(error, "%s, so nothing is written", error->text);
	if (input_plan(input, plan_afresh, plans, error))
		return -1;
	err = table_file_make(&input->table, plans, &bytes, &size, error);
	plan_free_both(plans);
	if (err)
		return -1;
	err = write_file(call->output, bytes, size, error);
	free(bytes);
	return err;
}

int cmd_compile(struct invocation *call, struct error *error)
{
	if (!call->output)
		return fail(error, "name the table file with -o OUT");
	if (is_same_file(call->word[0], call->output))
		return fail(error, "%s is the input; give -o another name",
			    call->output);
	if (!strcmp(call->output, "-") && isatty(STDOUT_FILENO))
		return fail(error,
			    "a table file is not for a terminal; give -o a file's name");
	return input_run(call, call->word[0], compile, error);
}
