// SPDX-License-Identifier: GPL-2.0
/* Saved tables, each under its own name and on its own devices. */

#include <glob.h>

#include "formats/saved.h"
#include "input.h"
#include "status.h"

#define SAVED_TABLES "/etc/stridefib/*.conf"

/* To all devices if @device is NULL. */
static int attach_as(struct invocation *call, enum saved_mode mode,
		     char *device, struct error *error)
{
	struct invocation each = *call;

	each.word = &device;
	each.words = !!device;
	each.given = mode == SAVED_SHADOW ? OPTION_SHADOW :
		     mode == SAVED_XDP	  ? OPTION_XDP :
					    0;
	return cmd_attach(&each, error);
}

/* One device that is missing does not keep the table from the others. */
static int attach_named(struct invocation *call, struct saved *saved,
			bool shadow, struct error *error)
{
	struct error later;
	int err = 0;
	size_t i;

	for (i = 0; i < saved->devices; i++) {
		struct saved_device *device = &saved->device[i];

		if ((device->mode == SAVED_SHADOW) == shadow &&
		    attach_as(call, device->mode, device->name,
			      err ? &later : error))
			err = -1;
	}
	return err;
}

/* Is any named device in another mode than "all devices" is? */
static bool has_mixed_modes(const struct saved *saved)
{
	size_t i;

	for (i = 0; i < saved->devices; i++)
		if ((saved->device[i].mode == SAVED_SHADOW) !=
		    (saved->all_devices == SAVED_SHADOW))
			return true;
	return false;
}

static bool is_on_all_devices(struct invocation *call, bool shadow)
{
	struct json_object *status;
	struct error ignored;
	bool all;

	if (status_get(call, &status, &ignored))
		return false;
	all = json_object_get_boolean(
		json_get(shadow ? json_get(status, "shadow") : status,
			 "all_devices"));
	json_object_put(status);
	return all;
}

/* This switches the named devices too, so attach_named() must come after it. */
static int attach_all(struct invocation *call, struct saved *saved,
		      struct error *error)
{
	bool shadow = saved->all_devices == SAVED_SHADOW;
	int refusal;

	if (!saved->all_devices ||
	    (has_mixed_modes(saved) && is_on_all_devices(call, shadow)))
		return 0;
	if (shadow || !attach_named(call, saved, true, error))
		return attach_as(call, saved->all_devices, NULL, error);

	refusal = error->refusal;
	fail(error,
	     "not attached to all devices, as one of them cannot be kept in shadow: %s",
	     error->text);
	error->refusal = refusal;
	return -1;
}

static int attach_again(struct invocation *call, struct saved *saved,
			struct error *error)
{
	int err = attach_all(call, saved, error);
	struct error later;

	err = attach_named(call, saved, true, err ? &later : error) ?: err;
	return attach_named(call, saved, false, err ? &later : error) ?: err;
}

static bool table_exists(struct invocation *call)
{
	struct error error;

	netlink_begin(&call->nl, STRIDEFIB_CMD_TABLE_GET, call->table);
	return !netlink_send(&call->nl, NULL, NULL, &error) ||
	       error.refusal != ENOENT;
}

/*
 * So that the file's routes do not forward where it says shadow, a table that
 * may be routing there goes into shadow first. A new one is attached to all
 * devices while it is empty, as for a moment that includes those in shadow.
 */
static int shadow_before_load(struct invocation *call, struct saved *saved,
			      struct error *error)
{
	struct error later;
	bool exists;
	int err = 0;

	if (!saved_has_shadow(saved))
		return 0;
	if (connect_module(call, error))
		return -1;
	exists = table_exists(call);
	if (!exists && saved->all_devices != SAVED_ROUTES)
		return 0;
	if (!exists && create_table(call, error))
		return -1;
	if (!exists || saved->all_devices == SAVED_SHADOW)
		err = attach_all(call, saved, error);
	err = attach_named(call, saved, true, err ? &later : error) ?: err;
	/* A device that is missing or taken is for attach_again() to report. */
	return err && error->refusal && error->refusal != EBUSY ? -1 : 0;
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
	err = shadow_before_load(call, table->saved, error);
	if (!err)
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

/* One bad file does not keep the other tables from being restored. */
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
