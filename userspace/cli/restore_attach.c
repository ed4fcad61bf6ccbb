// SPDX-License-Identifier: GPL-2.0
/* Makes a table's attachments those that it was saved with, and no others. */

#include "client/attach.h"
#include "optimize.h"
#include "options.h"
#include "restore_attach.h"
#include "status.h"
#include "xdp.h"

/**
 * struct comparison - a table's attachments, against those that were saved
 * @saved: the latter
 * @on_all: it is attached to all devices, in either mode
 * @shared: the devices whose forwarders are also another table's
 * @unsaved: the named devices that it is to leave, but only one of those that are missing
 */
struct comparison {
	const struct saved *saved;
	bool on_all;
	struct devices shared, unsaved;
};

static enum saved_mode saved_mode_of(const struct saved *saved, u32 ifindex)
{
	enum saved_mode mode = SAVED_DETACHED;
	size_t i;

	for (i = 0; i < saved->devices; i++)
		if (saved->device[i].ifindex == ifindex)
			mode = max(mode, saved->device[i].mode);
	return mode;
}

static bool may_keep_forwarder(u32 ifindex, enum saved_mode mode)
{
	return mode == SAVED_XDP_BYPASS ||
	       (mode == SAVED_XDP && !xdp_bypasses_firewall(ifindex));
}

static bool is_saved(const struct saved *saved, const char *name)
{
	size_t i;

	for (i = 0; i < saved->devices; i++)
		if (!strcmp(saved->device[i].name, name))
			return true;
	return false;
}

static int compare_device(const struct attachment *attachment, void *data,
			  struct error *error)
{
	struct comparison *found = data;
	struct devices *devices = &found->unsaved;
	u32 ifindex = attachment->ifindex;
	enum saved_mode mode;

	if (attachment->missing) {
		if (!is_saved(found->saved, attachment->missing))
			snprintf(devices->missing, sizeof(devices->missing),
				 "%s", attachment->missing);
		return 0;
	}
	if (ifindex == ALL_DEVICES) {
		found->on_all = true;
		return 0;
	}
	mode = saved_mode_of(found->saved, ifindex);
	if (!may_keep_forwarder(ifindex, mode) &&
	    !devices_have(&found->shared, ifindex) && xdp_detach(ifindex, error))
		return -1;
	if (mode)
		return 0;
	if (devices->count == MAX_DEVICES)
		return fail(error, "the table has more than %d devices",
			    MAX_DEVICES);
	devices->ifindex[devices->count++] = ifindex;
	return 0;
}

static int compare_table(const struct nlmsghdr *table, void *found,
			 struct error *error)
{
	return client_each_attachment(table, compare_device, found, error);
}

/* This also takes off each XDP forwarder that was not saved. */
static int compare(struct invocation *call, struct saved *saved,
		   struct comparison *found, struct error *error)
{
	size_t i;

	*found = (struct comparison){ saved };
	for (i = 0; i < saved->devices; i++)
		saved->device[i].ifindex = if_nametoindex(saved->device[i].name);
	if (saved->is_block_list &&
	    client_find_shared(&call->nl, call->table, &found->shared, error))
		return -1;
	netlink_begin(&call->nl, STRIDEFIB_CMD_TABLE_GET, call->table);
	return netlink_send(&call->nl, compare_table, found, error);
}

static int attach_by_name(struct invocation *call,
			  const struct saved_device *saved, struct error *error)
{
	struct devices device = { .match = saved->match };

	snprintf(device.missing, sizeof(device.missing), "%s", saved->name);
	return client_attach(&call->nl, call->table, &device,
			     saved->mode == SAVED_SHADOW, error);
}

static int attach_missing(struct invocation *call,
			  const struct saved_device *device, struct error *error)
{
	if (attach_by_name(call, device, error))
		return -1;
	fprintf(stderr,
		"stridefib: warning: there is no device '%s' yet; the table is attached when it comes%s\n",
		device->name,
		device->mode == SAVED_XDP || device->mode == SAVED_XDP_BYPASS ?
			", but XDP needs another 'restore' then" :
			"");
	return 0;
}

static int attach_as_saved(struct invocation *call, const struct saved *saved,
			   struct saved_device *device, struct error *error)
{
	static const unsigned int options[] = {
		[SAVED_XDP] = OPTION_XDP,
		[SAVED_XDP_BYPASS] = OPTION_XDP | OPTION_BYPASS_FIREWALL,
		[SAVED_SHADOW] = OPTION_SHADOW,
	};
	struct invocation each = *call;

	if (!if_nametoindex(device->name))
		return attach_missing(call, device, error);
	/* A block list must hold even if XDP cannot be had. */
	if (saved->is_block_list && attach_by_name(call, device, error))
		return -1;
	each.word = (char *[]){ device->name };
	each.words = 1;
	each.given = options[device->mode];
	each.match = device->match;
	return cmd_attach(&each, error);
}

/* One device that is taken does not keep the table from the others. */
static int attach_named(struct invocation *call, struct saved *saved,
			bool shadow, struct error *error)
{
	struct error later;
	int err = 0;
	size_t i;

	for (i = 0; i < saved->devices; i++) {
		struct saved_device *device = &saved->device[i];

		if ((device->mode == SAVED_SHADOW) == shadow &&
		    attach_as_saved(call, saved, device, err ? &later : error))
			err = -1;
	}
	return err;
}

/* True if a named device is in another mode than "all devices" is. */
static bool has_mixed_modes(const struct saved *saved)
{
	size_t i;

	for (i = 0; i < saved->devices; i++)
		if (saved->device[i].match != saved->all_match ||
		    (saved->device[i].mode == SAVED_SHADOW) !=
			    (saved->all_devices == SAVED_SHADOW))
			return true;
	return false;
}

static int attach_all(struct invocation *call, const struct saved *saved,
		      struct error *error)
{
	struct devices all = { .spares_named = has_mixed_modes(saved),
			       .match = saved->all_match };

	return client_attach(&call->nl, call->table, &all,
			     saved->all_devices == SAVED_SHADOW, error);
}

/* The named devices come first, so that none is ever in the mode of all the others. */
static int attach_saved(struct invocation *call, struct saved *saved,
			struct error *error)
{
	int shadow_err = attach_named(call, saved, true, error), err, refusal;
	struct error later;

	err = attach_named(call, saved, false, shadow_err ? &later : error) ?:
		      shadow_err;
	if (!saved->all_devices)
		return err;
	if (!shadow_err || saved->all_devices == SAVED_SHADOW)
		return attach_all(call, saved, err ? &later : error) ?: err;

	refusal = error->refusal;
	fail(error,
	     "not attached to all devices, as one of them cannot be kept in shadow: %s",
	     error->text);
	error->refusal = refusal;
	return -1;
}

static int detach_unsaved(struct invocation *call, struct saved *saved,
			  struct error *error)
{
	struct devices all = { .spares_named = true };
	struct comparison found;

	do {
		if (compare(call, saved, &found, error))
			return -1;
		if (found.on_all && !saved->all_devices &&
		    client_detach(&call->nl, call->table, &all, error))
			return -1;
		if ((found.unsaved.count || *found.unsaved.missing) &&
		    client_detach(&call->nl, call->table, &found.unsaved, error))
			return -1;
	} while (*found.unsaved.missing);
	return 0;
}

/* Attaching comes first, so that a device that stays is never without the table. */
int restore_attachments(struct invocation *call, struct saved *saved,
			struct error *error)
{
	int err = attach_saved(call, saved, error);
	struct error later;

	return detach_unsaved(call, saved, err ? &later : error) ?: err;
}

/*
 * So that the file's routes do not forward where it says shadow, a table that
 * may be routing there goes into shadow first.
 */
int restore_shadow_first(struct invocation *call, struct saved *saved,
			 struct error *error)
{
	struct json *status;
	bool routes_for_all;
	struct error later;
	int err = 0;

	if (!saved_has_shadow(saved))
		return 0;
	if (connect_module(call, error))
		return -1;
	if (status_get(call, &status, error))
		return error->refusal == ENOENT ? 0 : -1;
	routes_for_all = json_flag(status, "all_devices");
	json_free(status);

	if (saved->all_devices == SAVED_SHADOW) {
		/* What it routes for as one of all devices can stay only by name. */
		if (routes_for_all)
			attach_named(call, saved, false, &later);
		err = attach_all(call, saved, error) ?:
			      detach_unsaved(call, saved, error);
	}
	err = attach_named(call, saved, true, err ? &later : error) ?: err;
	/* A device that is taken is for restore_attachments() to report. */
	return err && error->refusal && error->refusal != EBUSY ? -1 : 0;
}
