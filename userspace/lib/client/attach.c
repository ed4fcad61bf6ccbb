// SPDX-License-Identifier: GPL-2.0

#include <stdio.h>

#include "array.h"
#include "attach.h"

static struct nlmsghdr *begin_request(struct netlink *nl, u8 cmd,
				      const char *table,
				      const struct devices *devices)
{
	struct nlmsghdr *request = netlink_begin(nl, cmd, table);
	u32 i;

	for (i = 0; i < devices->count; i++)
		mnl_attr_put_u32(request, STRIDEFIB_A_IFINDEX,
				 devices->ifindex[i]);
	if (*devices->missing)
		mnl_attr_put_strz(request, STRIDEFIB_A_DEVICE, devices->missing);
	if (devices->spares_named)
		mnl_attr_put(request, STRIDEFIB_A_ALL_DEVICES, 0, "");
	return request;
}

static int note_master(const struct nlmsghdr *reply, void *name,
		       struct error *error)
{
	const struct nlattr *attr;

	mnl_attr_for_each(attr, reply, GENL_HDRLEN)
		if (mnl_attr_get_type(attr) == STRIDEFIB_A_IFINDEX)
			if_indextoname(mnl_attr_get_u32(attr), name);
	return 0;
}

/**
 * client_attach() - attach a table, or change the mode of its devices
 * @nl: the conversation
 * @table: its name
 * @devices: with none, all, and those that the table has by name change mode too
 * @shadow: the kernel goes on routing, and the table's answers are only compared
 * @error: the cause of a failure
 *
 * Return: 0 or -1.
 */
int client_attach(struct netlink *nl, const char *table,
		  const struct devices *devices, bool shadow, struct error *error)
{
	struct nlmsghdr *request = begin_request(nl, STRIDEFIB_CMD_ATTACH,
						 table, devices);
	char master[IF_NAMESIZE] = "";
	int refusal;

	if (devices->match)
		mnl_attr_put_u8(request, STRIDEFIB_A_MATCH, devices->match);
	if (shadow)
		mnl_attr_put(request, STRIDEFIB_A_IN_SHADOW, 0, "");
	if (!netlink_send(nl, note_master, master, error))
		return 0;
	refusal = error->refusal;
	if (*master)
		fail(error,
		     "that device's packets are routed as those of %s; attach %s instead",
		     master, master);
	error->refusal = refusal;
	return -1;
}

int client_detach(struct netlink *nl, const char *table,
		  const struct devices *devices, struct error *error)
{
	begin_request(nl, STRIDEFIB_CMD_DETACH, table, devices);
	return netlink_send(nl, NULL, NULL, error);
}

/* Returns false if @attr names no device. */
static bool read_device(const struct nlattr *attr, struct attachment *attachment)
{
	switch (mnl_attr_get_type(attr)) {
	case STRIDEFIB_A_ALL_DEVICES:
		attachment->ifindex = ALL_DEVICES;
		return true;
	case STRIDEFIB_A_IFINDEX:
		attachment->ifindex = mnl_attr_get_u32(attr);
		return true;
	case STRIDEFIB_A_DEVICE:
		attachment->missing = mnl_attr_get_str(attr);
		return true;
	default:
		return false;
	}
}

static bool read_attachment(const struct nlattr *attr,
			    struct attachment *attachment)
{
	const struct nlattr *inner;

	*attachment = (struct attachment){};
	if (mnl_attr_get_type(attr) != STRIDEFIB_A_ATTACHMENT)
		return read_device(attr, attachment);
	mnl_attr_for_each_nested(inner, attr) {
		read_device(inner, attachment);
		attachment->shadow |= mnl_attr_get_type(inner) ==
				      STRIDEFIB_A_IN_SHADOW;
		if (mnl_attr_get_type(inner) == STRIDEFIB_A_MATCH)
			attachment->match = mnl_attr_get_u8(inner);
	}
	return true;
}

/**
 * client_each_attachment() - go through a table's devices, of both modes
 * @table: a reply to STRIDEFIB_CMD_TABLE_GET
 * @each: called for each, until it fails
 * @data: for @each
 * @error: for @each
 *
 * Return: 0 or -1.
 */
int client_each_attachment(const struct nlmsghdr *table, client_attachment_fn each,
			   void *data, struct error *error)
{
	struct attachment attachment;
	const struct nlattr *attr;

	mnl_attr_for_each(attr, table, GENL_HDRLEN)
		if (read_attachment(attr, &attachment) &&
		    each(&attachment, data, error))
			return -1;
	return 0;
}

struct sharing {
	const char *table;
	bool is_block_list;
	struct devices *devices;
};

static int add_shared(const struct attachment *attachment, void *data,
		      struct error *error)
{
	struct devices *devices = data;

	if (!attachment->shadow && !attachment->missing &&
	    attachment->ifindex != ALL_DEVICES && devices->count < MAX_DEVICES)
		devices->ifindex[devices->count++] = attachment->ifindex;
	return 0;
}

static int note_sharing(const struct nlmsghdr *table, void *data,
			struct error *error)
{
	const struct nlattr *attrs[STRIDEFIB_A_MAX + 1];
	struct sharing *found = data;

	netlink_parse(table, attrs, STRIDEFIB_A_MAX);
	if (!strcmp(mnl_attr_get_str(attrs[STRIDEFIB_A_TABLE]), found->table)) {
		found->is_block_list = attrs[STRIDEFIB_A_BLOCK_LIST];
		return 0;
	}
	return client_each_attachment(table, add_shared, found->devices, error);
}

/**
 * client_find_shared() - find the devices whose XDP forwarders a table must leave
 * @nl: the conversation
 * @table: its name
 * @shared: for a block list, gets those that other tables have by name; else none
 * @error: the cause of a failure
 *
 * Return: 0 or -1.
 */
int client_find_shared(struct netlink *nl, const char *table,
		       struct devices *shared, struct error *error)
{
	struct sharing found = { table, .devices = shared };
	int err;

	shared->count = 0;
	netlink_begin(nl, STRIDEFIB_CMD_TABLE_GET, NULL)->nlmsg_flags |= NLM_F_DUMP;
	err = netlink_send(nl, note_sharing, &found, error);
	if (!found.is_block_list)
		shared->count = 0;
	return err;
}

static int note_attached(const struct attachment *attachment, void *is_attached,
			 struct error *error)
{
	*(bool *)is_attached = true;
	return 0;
}

static int add_name(const struct nlmsghdr *table, void *data, struct error *error)
{
	struct table_names *names = data;
	const struct nlattr *attr;
	bool is_wanted = !names->only_attached;

	client_each_attachment(table, note_attached, &is_wanted, error);
	mnl_attr_for_each(attr, table, GENL_HDRLEN) {
		if (!is_wanted || mnl_attr_get_type(attr) != STRIDEFIB_A_TABLE)
			continue;
		if (!grow_array(&names->name, names->count, sizeof(*names->name)))
			return fail_memory(error);
		snprintf(names->name[names->count++], sizeof(*names->name),
			 "%s", mnl_attr_get_str(attr));
	}
	return 0;
}

/**
 * client_list_tables() - find all tables, or only those that are attached in either mode
 * @nl: the conversation
 * @names: empty at first; whatever the result, its array is for free()
 * @error: the cause of a failure
 *
 * Return: 0 or -1.
 */
int client_list_tables(struct netlink *nl, struct table_names *names,
		       struct error *error)
{
	netlink_begin(nl, STRIDEFIB_CMD_TABLE_GET, NULL)->nlmsg_flags |= NLM_F_DUMP;
	return netlink_send(nl, add_name, names, error);
}
