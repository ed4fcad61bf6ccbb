// SPDX-License-Identifier: GPL-2.0
/* attach, detach, flush and destroy: a table, and perhaps some devices. */

#include <stdlib.h>

#include "client/attach.h"
#include "optimize.h"
#include "options.h"
#include "status_xdp.h"
#include "xdp.h"

static int find_devices(const struct invocation *call, struct devices *devices,
			struct error *error)
{
	int i;

	if (call->words > MAX_DEVICES)
		return fail(error, "name at most %d devices at a time",
			    MAX_DEVICES);
	for (i = 0; i < call->words; i++) {
		if (client_ifindex(call->word[i], &devices->ifindex[i], error))
			return -1;
		if (!devices->ifindex[i])
			return fail(error, "a device's name cannot be empty");
	}
	devices->count = call->words;
	devices->match = call->match;
	return 0;
}

static int send_command(struct invocation *call, u8 cmd, struct error *error)
{
	netlink_begin(&call->nl, cmd, call->table);
	return netlink_send(&call->nl, NULL, NULL, error);
}

/* Creates an empty table, unless the table exists. */
static int create_table(struct invocation *call, struct error *error)
{
	return send_command(call, STRIDEFIB_CMD_ROUTE_CHANGE, error);
}

static int attach(struct invocation *call, const struct devices *devices,
		  struct error *error)
{
	bool shadow = call->given & OPTION_SHADOW;

	if (!client_attach(&call->nl, call->table, devices, shadow, error))
		return 0;

	/* Only the default table is created here: another name may be a typo. */
	if (error->refusal != ENOENT || call->match ||
	    strcmp(call->table, DEFAULT_TABLE))
		return -1;
	return create_table(call, error) ?:
		       client_attach(&call->nl, call->table, devices, shadow,
				     error);
}

static void warn_of_xdp(struct invocation *call)
{
	struct json *status;
	struct error ignored;

	if (call->given & OPTION_BYPASS_FIREWALL)
		fputs("stridefib: warning: what XDP forwards bypasses the firewall, NAT, tc and tcpdump\n",
		      stderr);
	if (status_get(call, &status, &ignored))
		return;
	status_print_obstacles(stderr, "stridefib: warning: ", status);
	json_free(status);
}

/* After a failure, a device has the forwarder, or a bypass, only if it had it before. */
static int attach_with_xdp(struct invocation *call,
			   const struct devices *devices, struct error *error)
{
	bool bypass = call->given & OPTION_BYPASS_FIREWALL;
	struct forwarder *forwarder = xdp_load(bypass, error);
	struct devices added = {};
	struct error ignored;
	int err = 0;
	u32 i;

	if (!forwarder)
		return -1;
	for (i = 0; !err && i < devices->count; i++) {
		bool had = bypass ? xdp_bypasses_firewall(devices->ifindex[i]) :
				    xdp_is_ours(devices->ifindex[i]);

		err = xdp_attach(forwarder, devices->ifindex[i], error);
		if (!err && !had)
			added.ifindex[added.count++] = devices->ifindex[i];
	}
	xdp_unload(forwarder);
	if (!err)
		err = attach(call, devices, error);
	while (err && added.count)
		xdp_detach(added.ifindex[--added.count], &ignored);
	if (!err)
		warn_of_xdp(call);
	return err;
}

struct removal {
	const struct devices *devices;
	bool announce;
	struct devices shared;
};

static int remove_forwarder(const struct attachment *attachment, void *data,
			    struct error *error)
{
	const struct removal *removal = data;
	u32 ifindex = attachment->ifindex;
	char device[IF_NAMESIZE];
	bool announce;

	if (attachment->missing || ifindex == ALL_DEVICES ||
	    devices_have(&removal->shared, ifindex) ||
	    (removal->devices->count && !devices_have(removal->devices, ifindex)))
		return 0;
	announce = removal->announce && xdp_is_ours(ifindex);
	if (xdp_detach(ifindex, error))
		return -1;
	if (announce) {
		client_device_name(ifindex, device);
		fprintf(stderr,
			"stridefib: warning: the XDP forwarder is taken off %s; 'attach --xdp' puts it back\n",
			device);
	}
	return 0;
}

static int remove_each(const struct nlmsghdr *table, void *removal,
		       struct error *error)
{
	return client_each_attachment(table, remove_forwarder, removal, error);
}

/* Left behind, a forwarder would come back to life with the next plain attach. */
static int remove_forwarders(struct invocation *call,
			     const struct devices *devices, struct error *error)
{
	struct removal removal = { devices, call->given & OPTION_SHADOW };

	if (!(call->given & OPTION_XDP) &&
	    client_find_shared(&call->nl, call->table, &removal.shared, error))
		return -1;
	netlink_begin(&call->nl, STRIDEFIB_CMD_TABLE_GET, call->table);
	return netlink_send(&call->nl, remove_each, &removal, error);
}

int cmd_attach(struct invocation *call, struct error *error)
{
	bool xdp = call->given & OPTION_XDP, shadow = call->given & OPTION_SHADOW;
	struct devices devices = {};

	if (xdp && shadow)
		return fail(error,
			    "give --shadow or --xdp, not both: in shadow the kernel routes every packet");
	if (xdp && !call->words)
		return fail(error, "name each device for --xdp");
	if (!xdp && call->given & OPTION_BYPASS_FIREWALL)
		return fail(error,
			    "--bypass-firewall goes with --xdp; without XDP the firewall sees every packet");
	if (connect_module(call, error) || find_devices(call, &devices, error))
		return -1;
	if (xdp)
		return attach_with_xdp(call, &devices, error);
	if (attach(call, &devices, error))
		return -1;
	return shadow ? remove_forwarders(call, &devices, error) : 0;
}

static int detach(struct invocation *call, const struct devices *devices,
		  struct error *error)
{
	if (remove_forwarders(call, devices, error))
		return -1;
	if (call->given & OPTION_XDP)
		return 0;
	return client_detach(&call->nl, call->table, devices, error);
}

/* One table that fails does not keep the others attached. */
static int detach_all(struct invocation *call, struct error *error)
{
	struct table_names attached = { .only_attached = true };
	struct devices all = {};
	struct error each;
	int err = client_list_tables(&call->nl, &attached, error);
	size_t i;

	for (i = 0; i < attached.count; i++) {
		call->table = attached.name[i];
		if (!detach(call, &all, &each) || each.no_table)
			continue;
		if (err)
			print_error(error);
		err = fail(error, "table '%s': %s", call->table, each.text);
		error->refusal = each.refusal;
	}
	call->table = DEFAULT_TABLE;
	free(attached.name);
	return err;
}

static void warn_of_attached(struct invocation *call)
{
	struct table_names attached = { .only_attached = true };
	struct error warning;
	size_t i;

	client_list_tables(&call->nl, &attached, &warning);
	for (i = 0; i < attached.count; i++) {
		fail(&warning,
		     "warning: table '%s' is still attached; 'detach --all' detaches every table",
		     attached.name[i]);
		print_error(&warning);
	}
	free(attached.name);
}

/* A table may be waiting for such a device. */
static int detach_missing(struct invocation *call, struct error *error)
{
	struct devices device = {};
	int kept = 0, i;

	for (i = 0; i < call->words; i++) {
		if (if_nametoindex(call->word[i]) || !*call->word[i] ||
		    strlen(call->word[i]) >= IF_NAMESIZE) {
			call->word[kept++] = call->word[i];
			continue;
		}
		snprintf(device.missing, sizeof(device.missing), "%s",
			 call->word[i]);
		if (client_detach(&call->nl, call->table, &device, error))
			return error->refusal == ENOENT ?
				       fail(error, "there is no device '%s'",
					    device.missing) :
				       -1;
	}
	call->words = kept;
	return 0;
}

int cmd_detach(struct invocation *call, struct error *error)
{
	struct devices devices = {};
	int err;

	if (call->given & OPTION_ALL && call->words)
		return fail(error, "give --all or devices, not both");
	if (connect_module(call, error))
		return -1;
	if (call->words && !(call->given & OPTION_XDP)) {
		err = detach_missing(call, error);
		if (err || !call->words)
			return err;
	}
	if (find_devices(call, &devices, error))
		return -1;
	if (call->given & OPTION_ALL)
		return detach_all(call, error);
	err = detach(call, &devices, error);
	if (!call->words && !(call->given & (OPTION_TABLE | OPTION_XDP)))
		warn_of_attached(call);
	return err;
}

int cmd_destroy(struct invocation *call, struct error *error)
{
	struct devices all = {};

	if (connect_module(call, error) || remove_forwarders(call, &all, error))
		return -1;
	return send_command(call, STRIDEFIB_CMD_TABLE_DESTROY, error);
}

int cmd_flush(struct invocation *call, struct error *error)
{
	return connect_module(call, error) ?:
		       send_command(call, STRIDEFIB_CMD_TABLE_FLUSH, error);
}
