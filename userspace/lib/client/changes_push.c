// SPDX-License-Identifier: GPL-2.0
/* Pushes a batch to the module, which makes all of its changes or none. */

#include "client.h"
#include "progress.h"

/* A prefix that may not be there is withdrawn by giving it a route first. */
static const struct nexthop blackhole = { STRIDEFIB_ROUTE_TYPE_BLACKHOLE };

static const u8 op_for[] = {
	[CHANGE_ADD] = STRIDEFIB_ROUTE_OP_ADD,
	[CHANGE_REPLACE] = STRIDEFIB_ROUTE_OP_REPLACE,
	[CHANGE_DELETE] = STRIDEFIB_ROUTE_OP_DEL,
	[CHANGE_WITHDRAW] = STRIDEFIB_ROUTE_OP_DEL,
};

static struct table_nexthop *nexthop_of(struct changes *changes,
					const struct change *change)
{
	return table_part(&changes->nexthops, change->dst.family)->nh[change->nh];
}

static int push(struct netlink *nl, struct changes *changes, struct error *error)
{
	size_t i;

	netlink_begin(nl, STRIDEFIB_CMD_BATCH_ADD, NULL);
	for (i = 0; i < changes->count; i++) {
		const struct change *change = &changes->change[i];
		const struct nexthop *nh = &nexthop_of(changes, change)->nh;

		if (netlink_room(nl) <
		    2 * CLIENT_ROUTE_SIZE + nh->paths * CLIENT_PATH_SIZE) {
			if (netlink_send(nl, NULL, NULL, error))
				return -1;
			netlink_begin(nl, STRIDEFIB_CMD_BATCH_ADD, NULL);
			progress_at(i, changes->count);
		}
		if (change->verb == CHANGE_WITHDRAW) {
			nh = &blackhole;
			client_put_route(nl->request, STRIDEFIB_ROUTE_OP_REPLACE,
					 &change->dst, nh, 0);
		}
		client_put_route(nl->request, op_for[change->verb],
				 &change->dst, nh, nh->ifindex);
	}
	return netlink_send(nl, NULL, NULL, error);
}

static int note_failed(const struct nlmsghdr *reply, void *failed,
		       struct error *error)
{
	const struct nlattr *attr;

	mnl_attr_for_each(attr, reply, GENL_HDRLEN)
		if (mnl_attr_get_type(attr) == STRIDEFIB_A_FAILED)
			*(u64 *)failed = netlink_number(attr);
	return 0;
}

static int commit(struct netlink *nl, struct changes *changes, struct error *error)
{
	u64 failed = U64_MAX, sent = 0;
	size_t i;

	netlink_begin(nl, STRIDEFIB_CMD_BATCH_COMMIT, NULL);
	if (!netlink_send(nl, note_failed, &failed, error))
		return 0;
	for (i = 0; i < changes->count; i++) {
		const struct change *change = &changes->change[i];

		sent += 1 + (change->verb == CHANGE_WITHDRAW);
		if (failed < sent)
			return table_blame(&changes->nexthops,
					   &nexthop_of(changes, change)->nh,
					   change->line, error);
	}
	return -1;
}

/**
 * client_batch() - change a table in one step
 * @nl: the conversation
 * @name: the module's table, which is made if there is none
 * @changes: what to do
 * @error: the cause of a failure, after which the table is as it was
 *
 * Return: 0 or -1.
 */
int client_batch(struct netlink *nl, const char *name, struct changes *changes,
		 struct error *error)
{
	client_prepare_nexthops(&changes->nexthops, false);
	progress_begin("loading");
	netlink_begin(nl, STRIDEFIB_CMD_LOAD_BEGIN, name);
	return netlink_send(nl, NULL, NULL, error) ?:
		       push(nl, changes, error)	   ?:
						     commit(nl, changes, error);
}
