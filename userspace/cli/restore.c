// SPDX-License-Identifier: GPL-2.0
/* Saved tables, each under its own name and on its own devices. */

#include <glob.h>

#include "formats/saved.h"
#include "input.h"

#define SAVED_TABLES "/etc/stridefib/*.conf"

/* One device that is missing does not keep the table from the others. */
static int attach_again(struct invocation *call, struct saved *saved,
			struct error *error)
{
	struct invocation each = *call;
	struct error later;
	int err = 0;
	size_t i;

	each.words = 0;
	if (saved->all_devices)
		err = cmd_attach(&each, error);
	for (i = 0; i < saved->devices; i++) {
		char *name = saved->device[i].name;

		each.word = &name;
		each.words = 1;
		each.given = saved->device[i].xdp ? OPTION_XDP : 0;
		err = cmd_attach(&each, err ? &later : error) ?: err;
	}
	return err;
}

static int restore(struct invocation *call, struct input *input,
		   struct error *error)
{
	struct table *table = &input->table;
	int err;

	if (!table->saved)
		return fail(error,
			    "%s: 'stridefib save' did not write this; use 'load' and 'attach'",
			    table->name);
	call->table = *table->saved->name ? table->saved->name : DEFAULT_TABLE;
	err = load_input(call, input, error) ?:
		      attach_again(call, table->saved, error);
	call->table = DEFAULT_TABLE;
	if (err && !error->located) {
		int refusal = error->refusal;

		fail(error, "%s: %s", table->name, error->text);
		error->refusal = refusal;
	}
	return err;
}

/* Nor does one bad file keep the other tables from forwarding. */
static int restore_each(struct invocation *call, char **path, size_t count,
			struct error *error)
{
	struct error each;
	int err = 0;

	call->can_follow = true;
	for (; count--; path++) {
		if (!input_run(call, *path, restore, &each))
			continue;
		if (err)
			print_error(error);
		*error = each;
		err = -1;
	}
	return err;
}

int cmd_restore(struct invocation *call, struct error *error)
{
	glob_t files;
	int err;

	if (call->words)
		return restore_each(call, call->word, call->words, error);
	err = glob(SAVED_TABLES, GLOB_ERR, NULL, &files);
	if (err == GLOB_NOMATCH || (err == GLOB_ABORTED && errno == ENOENT))
		return 0;
	if (err)
		return fail(error, "cannot list " SAVED_TABLES ": %m");
	err = restore_each(call, files.gl_pathv, files.gl_pathc, error);
	globfree(&files);
	return err;
}
