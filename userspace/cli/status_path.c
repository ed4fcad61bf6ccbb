// SPDX-License-Identifier: GPL-2.0
/* Where a packet goes, as JSON and as text. */

#include <stdlib.h>

#include "client/attach.h"
#include "status_path.h"

static const char *const verdict_names[] = {
	[STRIDEFIB_VERDICT_FORWARD] = "forward",
	[STRIDEFIB_VERDICT_DROP] = "drop",
	[STRIDEFIB_VERDICT_UNREACHABLE] = "unreachable",
	[STRIDEFIB_VERDICT_PROHIBIT] = "prohibit",
	[STRIDEFIB_VERDICT_LOCAL] = "local",
};

struct json *status_read_device(const struct nlattr *ifindex)
{
	char device[IF_NAMESIZE];

	client_device_name(netlink_number(ifindex), device);
	return json_new_text(device);
}

void status_put_address(struct json *object, const char *key,
			const struct nlattr *attr)
{
	char text[PREFIX_TEXT_SIZE];
	struct address address;

	if (client_get_address(attr, &address))
		json_put_text(object, key, address_format(&address, text));
}

static void put_path(struct json *path, const struct nlattr *gateway,
		     const struct nlattr *ifindex)
{
	status_put_address(path, "gateway", gateway);
	if (ifindex)
		json_put(path, "dev", status_read_device(ifindex));
}

struct json *status_read_answer(const struct nlattr *nest)
{
	const struct nlattr *attrs[STRIDEFIB_A_ANSWER_MAX + 1];
	struct json *answer = json_new_object();
	u64 verdict;

	netlink_parse_nest(nest, attrs, STRIDEFIB_A_ANSWER_MAX);
	verdict = netlink_number(attrs[STRIDEFIB_A_ANSWER_VERDICT]);
	json_put_text(answer, "verdict",
		      verdict < ARRAY_SIZE(verdict_names) ?
			      verdict_names[verdict] :
			      "unknown");
	put_path(answer, attrs[STRIDEFIB_A_ANSWER_GATEWAY],
		 attrs[STRIDEFIB_A_ANSWER_IFINDEX]);
	if (attrs[STRIDEFIB_A_ANSWER_MTU])
		json_put_number(answer, "mtu",
				netlink_number(attrs[STRIDEFIB_A_ANSWER_MTU]));
	return answer;
}

/* Of an answer or a next hop. Each part follows a space. */
void status_print_path(struct json *path)
{
	static const char *const parts[][2] = {
		{ "via", "gateway" },
		{ "dev", "dev" },
		{ "nhid", "nhid" },
		{ "mtu", "mtu" },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(parts); i++)
		if (json_get(path, parts[i][1]))
			printf(" %s %s", parts[i][0],
			       json_text(path, parts[i][1]));
}

struct json *status_read_nexthop(const struct nlattr *nest)
{
	const struct nlattr *attrs[STRIDEFIB_A_NEXTHOP_MAX + 1];
	struct json *nexthop = json_new_object(), *flags;

	netlink_parse_nest(nest, attrs, STRIDEFIB_A_NEXTHOP_MAX);
	json_put(nexthop, "gateway", json_new_null());
	json_put(nexthop, "dev", json_new_null());
	put_path(nexthop, attrs[STRIDEFIB_A_NEXTHOP_GATEWAY],
		 attrs[STRIDEFIB_A_NEXTHOP_IFINDEX]);
	if (attrs[STRIDEFIB_A_NEXTHOP_DEVICE])
		json_put_text(nexthop, "dev",
			      mnl_attr_get_str(attrs[STRIDEFIB_A_NEXTHOP_DEVICE]));
	if (attrs[STRIDEFIB_A_NEXTHOP_NHID])
		json_put_number(nexthop, "nhid",
				netlink_number(attrs[STRIDEFIB_A_NEXTHOP_NHID]));
	json_put_number(nexthop, "routes",
			netlink_number(attrs[STRIDEFIB_A_NEXTHOP_ROUTES]));
	json_put_number(nexthop, "packets",
			netlink_number(attrs[STRIDEFIB_A_NEXTHOP_PACKETS]));
	json_put_number(nexthop, "bytes",
			netlink_number(attrs[STRIDEFIB_A_NEXTHOP_BYTES]));
	flags = json_put_array(nexthop, "flags");
	if (attrs[STRIDEFIB_A_NEXTHOP_DEAD])
		json_append(flags, json_new_text("dead"));
	if (attrs[STRIDEFIB_A_NEXTHOP_LINKDOWN])
		json_append(flags, json_new_text("linkdown"));
	return nexthop;
}

static int add_nexthop(const struct nlmsghdr *reply, void *list,
		       struct error *error)
{
	const struct nlattr *attrs[STRIDEFIB_A_MAX + 1];

	netlink_parse(reply, attrs, STRIDEFIB_A_MAX);
	json_append(list, status_read_nexthop(attrs[STRIDEFIB_A_NEXTHOP]));
	return 0;
}

static int add_nexthops_of(struct invocation *call, const char *table,
			   struct json *list, struct error *error)
{
	struct json *each = list->last;

	netlink_begin(&call->nl, STRIDEFIB_CMD_NEXTHOP_GET, table)->nlmsg_flags |=
		NLM_F_DUMP;
	if (netlink_send(&call->nl, add_nexthop, list, error))
		return -1;
	for (each = each ? each->next : list->first;
	     each && call->given & OPTION_ALL; each = each->next)
		json_put_text(each, "table", table);
	return 0;
}

/* Add the next hops of the command's table to the array @list or, with --all, of every table. */
int status_list_nexthops(struct invocation *call, struct json *list,
			 struct error *error)
{
	struct table_names tables = {};
	size_t i;
	int err;

	if (!(call->given & OPTION_ALL))
		return add_nexthops_of(call, call->table, list, error);
	err = client_list_tables(&call->nl, &tables, error);
	for (i = 0; !err && i < tables.count; i++)
		if (add_nexthops_of(call, tables.name[i], list, error) &&
		    !error->no_table)
			err = -1;
	free(tables.name);
	return err;
}
