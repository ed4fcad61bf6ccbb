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
	if (devices->spares_named)
		mnl_attr_put(request, STRIDEFIB_A_ALL_DEVICES, 0, "");
	return request;
}

/**
 * client_attach() - attach a table, or change the mode of its devices
 * @nl: the conversation
 * @table: its name
 * @devices: with none, all, and those that the table has by name change mode too
 * @shadow: the kernel goes on routing, and the table's answers are only compared
 * @error: the cause of a failure; EOPNOTSUPP if the module has no shadow mode
 *
 * Return: 0 or -1.
 */
int client_attach(struct netlink *nl, const char *table,
		  const struct devices *devices, bool shadow, struct error *error)
{
	struct nlmsghdr *request = begin_request(nl, STRIDEFIB_CMD_ATTACH,
						 table, devices);
	u32 flag_offset = request->nlmsg_len;

	if (shadow)
		mnl_attr_put(request, STRIDEFIB_A_IN_SHADOW, 0, "");
	if (!netlink_send(nl, NULL, NULL, error))
		return 0;
	if (error->refusal == EINVAL && nl->bad_offset == flag_offset) {
		fail(error,
		     "the loaded module is older than this command, and has no shadow mode; unload it, and load the new one");
		error->refusal = EOPNOTSUPP;
	}
	return -1;
}

int client_detach(struct netlink *nl, const char *table,
		  const struct devices *devices, struct error *error)
{
	begin_request(nl, STRIDEFIB_CMD_DETACH, table, devices);
	return netlink_send(nl, NULL, NULL, error);
}

static int each_in_shadow(const struct nlattr *nest, client_attachment_fn each,
			  void *data, struct error *error)
{
	const struct nlattr *attr;

	mnl_attr_for_each_nested(attr, nest) {
		u16 type = mnl_attr_get_type(attr);

		if (type == STRIDEFIB_A_SHADOW_ALL_DEVICES &&
		    each(ALL_DEVICES, true, data, error))
			return -1;
		if (type == STRIDEFIB_A_SHADOW_IFINDEX &&
		    each(mnl_attr_get_u32(attr), true, data, error))
			return -1;
	}
	return 0;
}

/**
 * client_each_attachment() - go through a table's devices, of both modes
 * @table: a reply to STRIDEFIB_CMD_TABLE_GET
 * @each: called with an ifindex or ALL_DEVICES, until it fails
 * @data: for @each
 * @error: for @each
 *
 * Return: 0 or -1.
 */
int client_each_attachment(const struct nlmsghdr *table, client_attachment_fn each,
			   void *data, struct error *error)
{
	const struct nlattr *attr;

	mnl_attr_for_each(attr, table, GENL_HDRLEN) {
		u16 type = mnl_attr_get_type(attr);

		if (type == STRIDEFIB_A_ALL_DEVICES &&
		    each(ALL_DEVICES, false, data, error))
			return -1;
		if (type == STRIDEFIB_A_IFINDEX &&
		    each(mnl_attr_get_u32(attr), false, data, error))
			return -1;
		if (type == STRIDEFIB_A_SHADOW &&
		    each_in_shadow(attr, each, data, error))
			return -1;
	}
	return 0;
}

static int note_attached(u32 ifindex, bool shadow, void *is_attached,
			 struct error *error)
{
	*(bool *)is_attached = true;
	return 0;
}

static int add_if_attached(const struct nlmsghdr *table, void *data,
			   struct error *error)
{
	struct table_names *names = data;
	const struct nlattr *attr;
	bool is_attached = false;

	client_each_attachment(table, note_attached, &is_attached, error);
	mnl_attr_for_each(attr, table, GENL_HDRLEN) {
		if (!is_attached || mnl_attr_get_type(attr) != STRIDEFIB_A_TABLE)
			continue;
		if (!grow_array(&names->name, names->count, sizeof(*names->name)))
			return fail_memory(error);
		snprintf(names->name[names->count++], sizeof(*names->name),
			 "%s", mnl_attr_get_str(attr));
	}
	return 0;
}

/**
 * client_list_attached() - find the tables that are attached, in either mode
 * @nl: the conversation
 * @names: empty at first; whatever the result, its array is for free()
 * @error: the cause of a failure
 *
 * Return: 0 or -1.
 */
int client_list_attached(struct netlink *nl, struct table_names *names,
			 struct error *error)
{
	netlink_begin(nl, STRIDEFIB_CMD_TABLE_GET, NULL)->nlmsg_flags |= NLM_F_DUMP;
	return netlink_send(nl, add_if_attached, names, error);
}
