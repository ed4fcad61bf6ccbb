// SPDX-License-Identifier: GPL-2.0
/* attach, detach, flush and destroy: a table, and perhaps some devices. */

#include "cli.h"
#include "xdp.h"

/* As many as fit in a request, with the table's name. */
#define MAX_DEVICES (NETLINK_REQUEST_SIZE / 8 - 16)

struct devices {
	u32 count, ifindex[MAX_DEVICES];
};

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
	return 0;
}

static int send_command(struct invocation *call, u8 cmd,
			const struct devices *devices, struct error *error)
{
	struct nlmsghdr *request = netlink_begin(&call->nl, cmd, call->table);
	u32 i;

	for (i = 0; devices && i < devices->count; i++)
		mnl_attr_put_u32(request, STRIDEFIB_A_IFINDEX,
				 devices->ifindex[i]);
	return netlink_send(&call->nl, NULL, NULL, error);
}

static int attach(struct invocation *call, const struct devices *devices,
		  struct error *error)
{
	if (!send_command(call, STRIDEFIB_CMD_ATTACH, devices, error))
		return 0;

	/* The default table may be attached before it is filled. No typo can mean it. */
	if (error->refusal != ENOENT || strcmp(call->table, DEFAULT_TABLE))
		return -1;
	return send_command(call, STRIDEFIB_CMD_ROUTE_CHANGE, NULL, error) ?:
		       send_command(call, STRIDEFIB_CMD_ATTACH, devices, error);
}

/* After a failure, each device has the forwarder only if it had it before. */
static int attach_with_xdp(struct invocation *call,
			   const struct devices *devices, struct error *error)
{
	struct forwarder *forwarder = xdp_load(error);
	struct devices added = {};
	struct error ignored;
	int err = 0;
	u32 i;

	if (!forwarder)
		return -1;
	for (i = 0; !err && i < devices->count; i++) {
		bool had = xdp_is_ours(devices->ifindex[i]);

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
		fputs("stridefib: warning: what XDP forwards bypasses the firewall, NAT, tc and tcpdump\n",
		      stderr);
	return err;
}

int cmd_attach(struct invocation *call, struct error *error)
{
	bool xdp = call->given & OPTION_XDP;
	struct devices devices;

	if (xdp && !call->words)
		return fail(error,
			    "--xdp bypasses the firewall, so name each device for it");
	if (connect_module(call, error) || find_devices(call, &devices, error))
		return -1;
	return xdp ? attach_with_xdp(call, &devices, error) :
		     attach(call, &devices, error);
}

static bool selects(const struct devices *devices, u32 ifindex)
{
	u32 i;

	for (i = 0; i < devices->count; i++)
		if (devices->ifindex[i] == ifindex)
			return true;
	return !devices->count;
}

static int remove_forwarders(const struct nlmsghdr *table, void *devices,
			     struct error *error)
{
	const struct nlattr *attr;

	mnl_attr_for_each(attr, table, GENL_HDRLEN)
		if (mnl_attr_get_type(attr) == STRIDEFIB_A_IFINDEX &&
		    selects(devices, mnl_attr_get_u32(attr)) &&
		    xdp_detach(mnl_attr_get_u32(attr), error))
			return -1;
	return 0;
}

/* Left behind, a forwarder would bypass the firewall for the next table. */
static int stop(struct invocation *call, u8 cmd, struct error *error)
{
	struct devices devices;

	if (connect_module(call, error) || find_devices(call, &devices, error))
		return -1;
	netlink_begin(&call->nl, STRIDEFIB_CMD_TABLE_GET, call->table);
	if (netlink_send(&call->nl, remove_forwarders, &devices, error))
		return -1;
	return call->given & OPTION_XDP ?
		       0 :
		       send_command(call, cmd, &devices, error);
}

int cmd_detach(struct invocation *call, struct error *error)
{
	return stop(call, STRIDEFIB_CMD_DETACH, error);
}

int cmd_destroy(struct invocation *call, struct error *error)
{
	return stop(call, STRIDEFIB_CMD_TABLE_DESTROY, error);
}

int cmd_flush(struct invocation *call, struct error *error)
{
	return connect_module(call, error) ?:
		       send_command(call, STRIDEFIB_CMD_TABLE_FLUSH, NULL, error);
}
