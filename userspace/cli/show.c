// SPDX-License-Identifier: GPL-2.0

#include "cli.h"
#include "output.h"

struct field {
	u16 attr;
	const char *key;
};

static const struct field trie_fields[] = {
	{ STRIDEFIB_A_TRIE_ROUTES, "routes" },
	{ STRIDEFIB_A_TRIE_NEXTHOPS, "nexthops" },
	{ STRIDEFIB_A_TRIE_LEVELS, "levels" },
	{ STRIDEFIB_A_TRIE_UNITS, "units" },
	{ STRIDEFIB_A_TRIE_BYTES, "bytes" },
	{ STRIDEFIB_A_TRIE_MEMORY, "memory" },
	{}
};

static const struct field counter_fields[] = {
	{ STRIDEFIB_A_COUNTERS_FORWARDED, "forwarded" },
	{ STRIDEFIB_A_COUNTERS_DROPPED, "dropped" },
	{ STRIDEFIB_A_COUNTERS_PASSED, "passed" },
	{}
};

static void put_numbers(struct json_object *object, const struct nlattr **attrs,
			const struct field *field)
{
	for (; field->key; field++) {
		const struct nlattr *attr = attrs[field->attr];

		if (attr && mnl_attr_get_payload_len(attr) == sizeof(u64))
			json_put_number(object, field->key,
					mnl_attr_get_u64(attr));
		else if (attr)
			json_put_number(object, field->key,
					mnl_attr_get_u32(attr));
	}
}

static struct json_object *read_trie(const struct nlattr *nest)
{
	const struct nlattr *attrs[STRIDEFIB_A_TRIE_MAX + 1];
	struct json_object *trie = json_object_new_object();

	netlink_parse_nest(nest, attrs, STRIDEFIB_A_TRIE_MAX);
	json_put_text(trie, "family",
		      family_key(mnl_attr_get_u8(attrs[STRIDEFIB_A_TRIE_FAMILY])));
	json_put_text(trie, "engine",
		      engine_name(mnl_attr_get_u8(attrs[STRIDEFIB_A_TRIE_ENGINE])));
	put_numbers(trie, attrs, trie_fields);
	return trie;
}

static struct json_object *read_table(const struct nlmsghdr *reply)
{
	const struct nlattr *counters[STRIDEFIB_A_COUNTERS_MAX + 1] = {}, *attr;
	struct json_object *table = json_object_new_object();
	struct json_object *tries = json_object_new_array();
	struct json_object *devices = json_object_new_array();
	char device[IF_NAMESIZE];
	bool all_devices = false;

	mnl_attr_for_each(attr, reply, GENL_HDRLEN) {
		switch (mnl_attr_get_type(attr)) {
		case STRIDEFIB_A_TABLE:
			json_put_text(table, "table", mnl_attr_get_str(attr));
			break;
		case STRIDEFIB_A_TRIE:
			json_object_array_add(tries, read_trie(attr));
			break;
		case STRIDEFIB_A_IFINDEX:
			client_device_name(mnl_attr_get_u32(attr), device);
			json_object_array_add(devices, json_new_text(device));
			break;
		case STRIDEFIB_A_ALL_DEVICES:
			all_devices = true;
			break;
		case STRIDEFIB_A_COUNTERS:
			netlink_parse_nest(attr, counters,
					   STRIDEFIB_A_COUNTERS_MAX);
			break;
		}
	}
	json_object_object_add(table, "all_devices",
			       json_object_new_boolean(all_devices));
	json_object_object_add(table, "devices", devices);
	json_object_object_add(table, "families", tries);
	put_numbers(table, counters, counter_fields);
	return table;
}

static const char *text(struct json_object *object, const char *key)
{
	return json_object_get_string(json_object_object_get(object, key));
}

static u64 number(struct json_object *object, const char *key)
{
	return json_object_get_uint64(json_object_object_get(object, key));
}

static void print_trie(struct json_object *trie)
{
	printf("  %s: %s route%s, %s next hop%s, engine %s, %s level%s, ",
	       text(trie, "family"), text(trie, "routes"),
	       plural(number(trie, "routes")), text(trie, "nexthops"),
	       plural(number(trie, "nexthops")), text(trie, "engine"),
	       text(trie, "levels"), plural(number(trie, "levels")));
	if (text(trie, "units"))
		printf("%s units, ", text(trie, "units"));
	print_size(stdout, number(trie, "bytes"));
	fputs("\n    with its table of record: ", stdout);
	print_size(stdout, number(trie, "memory"));
	putchar('\n');
}

static void print_table(struct json_object *table)
{
	struct json_object *devices = json_object_object_get(table, "devices");
	struct json_object *tries = json_object_object_get(table, "families");
	bool all = json_object_get_boolean(
		json_object_object_get(table, "all_devices"));
	size_t named = json_object_array_length(devices), i;

	printf("table %s: %s%s", text(table, "table"),
	       all || named ? "attached to" : "not attached",
	       all ? " all devices" : "");
	for (i = 0; i < named; i++)
		printf("%s %s", all || i ? "," : "",
		       json_object_get_string(
			       json_object_array_get_idx(devices, i)));
	putchar('\n');
	for (i = 0; i < json_object_array_length(tries); i++)
		print_trie(json_object_array_get_idx(tries, i));
	printf("  packets: %s forwarded, %s dropped, %s left to the kernel\n",
	       text(table, "forwarded"), text(table, "dropped"),
	       text(table, "passed"));
}

static int report_table(const struct nlmsghdr *reply, void *data,
			struct error *error)
{
	struct json_object *table = read_table(reply);
	struct listing *report = data;

	if (report->json) {
		json_list_add(&report->list, table);
	} else {
		print_table(table);
		json_object_put(table);
	}
	return 0;
}

int cmd_show(struct invocation *call, struct error *error)
{
	struct listing report = { wants_json(call), { stdout } };
	bool all = call->given & OPTION_ALL;
	struct nlmsghdr *request;
	int err;

	if (all && call->given & OPTION_TABLE)
		return fail(error, "give --all or --table, not both");
	if (connect_module(call, error))
		return -1;
	request = netlink_begin(&call->nl, STRIDEFIB_CMD_TABLE_GET,
				all ? NULL : call->table);
	if (all)
		request->nlmsg_flags |= NLM_F_DUMP;
	err = netlink_send(&call->nl, report_table, &report, error);
	if (report.json && (!err || report.list.count))
		json_list_end(&report.list);
	return err;
}
