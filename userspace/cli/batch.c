// SPDX-License-Identifier: GPL-2.0

#include "input.h"
#include "optimize.h"
#include "options.h"

int cmd_batch(struct invocation *call, struct error *error)
{
	struct changes changes;
	int err;

	call->read.family = call->family;
	if (changes_read(&changes, call->word[0], &call->read, error))
		return -1;
	input_warn(&changes.nexthops);
	err = connect_module(call, error) ?:
		      client_batch(&call->nl, call->table, &changes, error);
	changes_free(&changes);
	return err;
}
