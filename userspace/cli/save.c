// SPDX-License-Identifier: GPL-2.0

#include <stdlib.h>

#include "client/attach.h"
#include "client/live_table.h"
#include "formats/saved.h"
#include "optimize.h"
#include "options.h"
#include "status.h"
#include "write_file.h"
#include "xdp.h"

static int note_engine(struct table *table, const struct nlattr *nest,
		       struct error *error)
{
	const struct nlattr *attrs[STRIDEFIB_A_TRIE_MAX + 1], *strides;
	struct plan_request *engine;

	netlink_parse_nest(nest, attrs, STRIDEFIB_A_TRIE_MAX);
	if (attrs[STRIDEFIB_A_TRIE_OWN])
		table->saved->has_own_routes = true;
	engine = &table_part(table, netlink_number(attrs[STRIDEFIB_A_TRIE_FAMILY]))
			  ->engine;
	engine->engine = netlink_number(attrs[STRIDEFIB_A_TRIE_ENGINE]);
	if (engine->engine == STRIDEFIB_ENGINE_PACKED)
		engine->reads = netlink_number(attrs[STRIDEFIB_A_TRIE_READS]);
	if (engine->engine == STRIDEFIB_ENGINE_VARIABLE)
		engine->levels =
			max(netlink_number(attrs[STRIDEFIB_A_TRIE_READS]),
			    netlink_number(attrs[STRIDEFIB_A_TRIE_LEVELS]));
	strides = attrs[STRIDEFIB_A_TRIE_STRIDES];
	if (!strides)
		return 0;
	engine->count = mnl_attr_get_payload_len(strides);
	engine->stride = malloc(engine->count + 1);
	if (!engine->stride)
		return fail_memory(error);
	memcpy((u8 *)engine->stride, mnl_attr_get_payload(strides), engine->count);
	return 0;
}

static int note_attachment(const struct attachment *attachment, void *data,
			   struct error *error)
{
	bool shadow = attachment->shadow;
	struct saved_device device = { .mode = shadow ? SAVED_SHADOW : SAVED_ROUTES,
				       .match = attachment->match };
	u32 ifindex = attachment->ifindex;
	struct table *table = data;

	if (ifindex == ALL_DEVICES) {
		table->saved->all_devices = device.mode;
		table->saved->all_match = device.match;
		return 0;
	}
	if (attachment->missing) {
		snprintf(device.name, sizeof(device.name), "%s",
			 attachment->missing);
		return saved_add_device(table, &device, error);
	}
	client_device_name(ifindex, device.name);
	if (!shadow && xdp_is_ours(ifindex))
		device.mode = xdp_bypasses_firewall(ifindex) ? SAVED_XDP_BYPASS :
							       SAVED_XDP;
	if (!shadow && xdp_is_hidden(ifindex))
		fprintf(stderr,
			"stridefib: warning: only root can tell whose XDP program %s has, so it is saved without\n",
			device.name);
	return saved_add_device(table, &device, error);
}

static int note_follower(struct saved *saved, const struct nlattr *nest,
			 struct error *error)
{
	const struct nlattr *attrs[STRIDEFIB_A_FOLLOW_MAX + 1];

	netlink_parse_nest(nest, attrs, STRIDEFIB_A_FOLLOW_MAX);
	if (attrs[STRIDEFIB_A_FOLLOW_AUTOMATIC])
		return fail(error,
			    "table '%s' comes and goes with the one that follows all; save that one",
			    saved->name);
	saved->follows = true;
	if (!attrs[STRIDEFIB_A_FOLLOW_ALL_TABLES])
		saved->kernel_table = netlink_number(
			attrs[STRIDEFIB_A_FOLLOW_KERNEL_TABLE]);
	return 0;
}

static int note_table(const struct nlmsghdr *reply, void *data, struct error *error)
{
	const struct nlattr *attr;
	struct table *table = data;
	int err = 0;

	mnl_attr_for_each(attr, reply, GENL_HDRLEN) {
		u16 type = mnl_attr_get_type(attr);

		if (type == STRIDEFIB_A_TRIE)
			err = err ?: note_engine(table, attr, error);
		if (type == STRIDEFIB_A_BLOCK_LIST)
			table->is_block_list = true;
		if (type == STRIDEFIB_A_FOLLOW)
			err = err ?: note_follower(table->saved, attr, error);
	}
	return err ?: client_each_attachment(reply, note_attachment, table, error);
}

static int copy_table(struct invocation *call, struct table *table,
		      struct error *error)
{
	bool only_own;

	if (saved_init(table, error))
		return -1;
	snprintf(table->saved->name, sizeof(table->saved->name), "%s",
		 call->table);
	netlink_begin(&call->nl, STRIDEFIB_CMD_TABLE_GET, call->table);
	if (netlink_send(&call->nl, note_table, table, error))
		return -1;
	only_own = table->saved->follows && !wants_json(call);
	if (only_own && !table->saved->has_own_routes)
		return 0;
	return client_copy_routes(&call->nl, call->table, only_own, table, error);
}

static int write_table(const struct invocation *call, const struct table *table,
		       struct error *error)
{
	char *text;
	size_t size;
	FILE *out = open_memstream(&text, &size);
	int err;

	if (!out)
		return fail_memory(error);
	if (wants_json(call))
		list_table(out, table, true);
	else
		saved_print(out, table);
	if (ferror(out) | fclose(out) || !text)
		err = fail_memory(error);
	else
		err = write_file(call->output ?: "-", text, size, error);
	free(text);
	return err;
}

int cmd_save(struct invocation *call, struct error *error)
{
	int tries = DUMP_TRIES, err;
	struct table table;

	if (connect_module(call, error))
		return -1;
	do {
		if (table_init(&table, call->table, AF_UNSPEC, error))
			return -1;
		err = copy_table(call, &table, error) ?:
			      write_table(call, &table, error);
		table_free(&table);
	} while (err && error->refusal == EINTR && --tries);
	return err;
}
