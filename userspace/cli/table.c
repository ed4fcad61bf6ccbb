// SPDX-License-Identifier: GPL-2.0
/* attach, detach, flush and destroy: a table, and perhaps some devices. */

#include "cli.h"

static int send_command(struct invocation *call, u8 cmd, struct error *error)
{
	struct nlmsghdr *request = netlink_begin(&call->nl, cmd, call->table);
	u32 ifindex;
	int i;

	for (i = 0; i < call->words; i++) {
		if (client_ifindex(call->word[i], &ifindex, error))
			return -1;
		if (!ifindex)
			return fail(error, "a device's name cannot be empty");
		if (!mnl_attr_put_u32_check(request, NETLINK_REQUEST_SIZE,
					    STRIDEFIB_A_IFINDEX, ifindex))
			return fail(error, "name at most %d devices at a time", i);
	}
	return netlink_send(&call->nl, NULL, NULL, error);
}

static int run(struct invocation *call, u8 cmd, struct error *error)
{
	return connect_module(call, error) ?: send_command(call, cmd, error);
}

int cmd_attach(struct invocation *call, struct error *error)
{
	if (!run(call, STRIDEFIB_CMD_ATTACH, error))
		return 0;

	/* The default table may be attached before it is filled. No typo can mean it. */
	if (error->refusal != ENOENT || strcmp(call->table, DEFAULT_TABLE))
		return -1;
	netlink_begin(&call->nl, STRIDEFIB_CMD_ROUTE_CHANGE, call->table);
	return netlink_send(&call->nl, NULL, NULL, error) ?:
		       send_command(call, STRIDEFIB_CMD_ATTACH, error);
}

int cmd_detach(struct invocation *call, struct error *error)
{
	return run(call, STRIDEFIB_CMD_DETACH, error);
}

int cmd_flush(struct invocation *call, struct error *error)
{
	return run(call, STRIDEFIB_CMD_TABLE_FLUSH, error);
}

int cmd_destroy(struct invocation *call, struct error *error)
{
	return run(call, STRIDEFIB_CMD_TABLE_DESTROY, error);
}
