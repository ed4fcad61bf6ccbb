// SPDX-License-Identifier: GPL-2.0

#include "input.h"
#include "optimize.h"
#include "output.h"

static int convert(struct invocation *call, struct input *input,
		   struct error *error)
{
	list_table(stdout, &input->table, wants_json(call));
	return 0;
}

int cmd_convert(struct invocation *call, struct error *error)
{
	return input_run(call, call->word[0], convert, error);
}
