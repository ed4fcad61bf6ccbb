// SPDX-License-Identifier: GPL-2.0
/* Saved tables, each under its own name and on its own devices. */

#include <glob.h>
#include <stdlib.h>

#include "input.h"
#include "optimize.h"
#include "options.h"
#include "output.h"
#include "restore_attach.h"
#include "source.h"

#define SAVED_TABLES "/etc/stridefib/*.conf"

static void name_table(struct invocation *call, const struct saved *saved)
{
	call->table = *saved->name ? saved->name : DEFAULT_TABLE;
}

/* On success the caller owns *@saved. */
static int load_saved(struct invocation *call, const char *path,
		      struct saved **saved, struct error *error)
{
	struct input input;
	struct table *table = &input.table;
	int err;

	if (input_read(call, path, &input, error))
		return -1;
	if (table->saved) {
		name_table(call, table->saved);
		err = restore_shadow_first(call, table->saved, error) ?:
			      load_input(call, &input, error);
		table->saved->is_block_list = table->is_block_list;
		report_creation(call);
	} else {
		err = fail(error,
			   "'stridefib save' did not write this; use 'load' and 'attach'");
	}
	if (!err) {
		*saved = table->saved;
		table->saved = NULL;
	}
	table_free(table);
	return err;
}

/* Returns -1. The caller prints only the last error, so this prints the one before. */
static int keep_error(int err, struct error *kept, const char *path,
		      const struct error *error)
{
	if (err)
		print_error(kept);
	*kept = *error;
	if (!error->located) {
		fail(kept, "%s: %s", source_name(path), error->text);
		kept->refusal = error->refusal;
	}
	return -1;
}

/*
 * One bad file does not keep the other tables from being restored. A table that
 * cannot be attached tries again at the end, as a later one may give up its device.
 */
static int restore_each(struct invocation *call, char **path, size_t count,
			struct error *error)
{
	struct saved **waiting = calloc(count, sizeof(*waiting));
	struct error each;
	int err = 0;
	size_t i;

	if (!waiting)
		return fail_memory(error);
	call->can_follow = true;
	/* A saved table shows that it is whole, so it may be of any size. */
	call->given |= OPTION_FORCE;
	for (i = 0; i < count; i++) {
		if (load_saved(call, path[i], &waiting[i], &each)) {
			err = keep_error(err, error, path[i], &each);
		} else if (!restore_attachments(call, waiting[i], &each)) {
			free(waiting[i]);
			waiting[i] = NULL;
		}
	}
	for (i = 0; i < count; i++) {
		if (!waiting[i])
			continue;
		name_table(call, waiting[i]);
		if (restore_attachments(call, waiting[i], &each))
			err = keep_error(err, error, path[i], &each);
		free(waiting[i]);
	}
	call->table = DEFAULT_TABLE;
	free(waiting);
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
