// SPDX-License-Identifier: GPL-2.0

#include <stdlib.h>

#include "client/attach.h"
#include "fed_table.h"
#include "log.h"

static int note_reply(const struct nlmsghdr *reply, void *data, struct error *error)
{
	const struct nlattr *attrs[STRIDEFIB_A_MAX + 1];
	struct fed_table *table = data;

	netlink_parse(reply, attrs, STRIDEFIB_A_MAX);
	table->stale = netlink_number(attrs[STRIDEFIB_A_FEED_STALE]);
	table->is_attached = attrs[STRIDEFIB_A_ALL_DEVICES] ||
			     attrs[STRIDEFIB_A_IFINDEX] ||
			     attrs[STRIDEFIB_A_DEVICE];
	free(table->reply);
	table->reply = malloc(reply->nlmsg_len);
	if (!table->reply)
		return fail_memory(error);
	memcpy(table->reply, reply, reply->nlmsg_len);
	return 0;
}

/* With @sweep, the stale routes go first. */
int fed_table_report(struct fed_table *table, enum stridefib_feed_state state,
		     bool sweep, struct error *error)
{
	struct nlmsghdr *request = netlink_begin(&table->nl, STRIDEFIB_CMD_FEED,
						 table->name);

	mnl_attr_put_u8(request, STRIDEFIB_A_FEED_STATE, state);
	if (sweep)
		mnl_attr_put(request, STRIDEFIB_A_FEED_SWEEP, 0, "");
	return netlink_send(&table->nl, note_reply, table, error);
}

static int attach_again(const struct attachment *attachment, void *data,
			struct error *error)
{
	struct devices devices = { .spares_named = attachment->ifindex ==
						   ALL_DEVICES };
	struct fed_table *table = data;

	if (attachment->missing)
		snprintf(devices.missing, sizeof(devices.missing), "%s",
			 attachment->missing);
	else if (!devices.spares_named)
		devices.ifindex[devices.count++] = attachment->ifindex;
	if (client_attach(&table->nl, table->name, &devices, attachment->shadow,
			  error))
		log_line("cannot attach the table as it was: %s", error->text);
	return 0;
}

static int connect_to_table(struct fed_table *table, struct error *error)
{
	if (netlink_open(&table->nl, error)) {
		table->nl.socket = NULL;
		return -1;
	}
	table->request_size = netlink_enlarge(&table->nl, BURST_REQUEST_SIZE);
	return table->request_size ? 0 : fail_memory(error);
}

/* Become the table's feed. Its fed routes are then stale, until they are sent again. */
int fed_table_begin(struct fed_table *table, struct error *error)
{
	if (!table->nl.socket && connect_to_table(table, error))
		return -1;
	mnl_attr_put(netlink_begin(&table->nl, STRIDEFIB_CMD_FEED, table->name),
		     STRIDEFIB_A_FEED_BEGIN, 0, "");
	if (netlink_send(&table->nl, NULL, NULL, error))
		return -1;
	if (table->nl.has_created)
		log_line("created table '%s'", table->name);
	/* Nobody has detached it: it went with the module. */
	if (table->nl.has_created && table->reply &&
	    table->module != table->nl.family)
		client_each_attachment(table->reply, attach_again, table, error);
	table->nl.has_created = false;
	table->module = table->nl.family;
	return fed_table_report(table, STRIDEFIB_FEED_STATE_CONNECTING, false,
				error);
}

void fed_table_disconnect(struct fed_table *table)
{
	if (table->nl.socket)
		netlink_close(&table->nl);
	table->nl.socket = NULL;
}
