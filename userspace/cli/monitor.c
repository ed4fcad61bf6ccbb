// SPDX-License-Identifier: GPL-2.0
/* A line for each change, until it is interrupted or the module is unloaded. */

#include "optimize.h"
#include "options.h"
#include "status_path.h"

static const char *const event_names[] = {
	[STRIDEFIB_EVENT_ADD] = "add",
	[STRIDEFIB_EVENT_REPLACE] = "replace",
	[STRIDEFIB_EVENT_DEL] = "del",
	[STRIDEFIB_EVENT_LOAD] = "load",
	[STRIDEFIB_EVENT_FLUSH] = "flush",
	[STRIDEFIB_EVENT_OPTIMIZE] = "optimize",
	[STRIDEFIB_EVENT_ATTACH] = "attach",
	[STRIDEFIB_EVENT_DETACH] = "detach",
	[STRIDEFIB_EVENT_DESTROY] = "destroy",
	[STRIDEFIB_EVENT_NEXTHOP_DEAD] = "nexthop-dead",
	[STRIDEFIB_EVENT_NEXTHOP_ALIVE] = "nexthop-alive",
};

static void print_object(struct json *object)
{
	json_print_line(object);
	json_free(object);
}

/* A client_route_fn. Without an @object, it ends the line. */
static int print_route(const struct route *route, void *object, struct error *error)
{
	char text[PREFIX_TEXT_SIZE];

	if (object && nexthop_is_blank(&route->nh)) {
		json_put_text(object, "dst", prefix_format(&route->dst, text));
		if (route->nh.metric)
			json_put_number(object, "metric", route->nh.metric);
	} else if (object) {
		json_put_route(object, route);
	} else {
		putchar(' ');
		route_print(stdout, route);
	}
	return 0;
}

static void print_devices(const struct nlmsghdr *event, struct json *object)
{
	struct json *list = object ? json_put_array(object, "devices") : NULL;
	const struct nlattr *attr;
	char name[IF_NAMESIZE];

	mnl_attr_for_each(attr, event, GENL_HDRLEN) {
		if (mnl_attr_get_type(attr) == STRIDEFIB_A_ALL_DEVICES && object)
			json_put_flag(object, "spares_named", true);
		else if (mnl_attr_get_type(attr) == STRIDEFIB_A_ALL_DEVICES)
			fputs(" (but for its named devices)", stdout);
		if (mnl_attr_get_type(attr) == STRIDEFIB_A_IFINDEX)
			client_device_name(mnl_attr_get_u32(attr), name);
		else if (mnl_attr_get_type(attr) == STRIDEFIB_A_DEVICE)
			snprintf(name, sizeof(name), "%s", mnl_attr_get_str(attr));
		else
			continue;
		if (list)
			json_append(list, json_new_text(name));
		else
			printf(" %s", name);
	}
}

static void print_nexthop(const struct nlattr *nest, struct json *object)
{
	struct json *nexthop = status_read_nexthop(nest);

	if (object) {
		json_put(object, "nexthop", nexthop);
		return;
	}
	status_print_path(nexthop);
	json_free(nexthop);
}

static int print_event(const struct nlmsghdr *message, void *data,
		       struct error *error)
{
	const struct invocation *call = data;
	struct json *object = NULL;
	const struct nlattr *attrs[STRIDEFIB_A_MAX + 1];
	const char *table, *name;
	u64 event, match;
	bool shadow;
	int err = 0;

	netlink_parse(message, attrs, STRIDEFIB_A_MAX);
	table = mnl_attr_get_str(attrs[STRIDEFIB_A_TABLE]);
	event = netlink_number(attrs[STRIDEFIB_A_EVENT]);
	match = netlink_number(attrs[STRIDEFIB_A_MATCH]);
	shadow = attrs[STRIDEFIB_A_IN_SHADOW];
	if (!(call->given & OPTION_ALL) && strcmp(table, call->table))
		return 0;

	name = event < ARRAY_SIZE(event_names) ? event_names[event] : "unknown";
	if (wants_json(call)) {
		object = json_new_object();
		json_put_text(object, "event", name);
		json_put_text(object, "table", table);
	} else if (call->given & OPTION_ALL) {
		printf("[%s] %s", table, name);
	} else {
		fputs(name, stdout);
	}
	if (event <= STRIDEFIB_EVENT_DEL)
		err = client_each_route(message, print_route, object, error);
	if (event == STRIDEFIB_EVENT_ATTACH && object)
		json_put_flag(object, "shadow", shadow);
	else if (shadow)
		fputs(" --shadow", stdout);
	if (match && object)
		json_put_text(object, "match", match_name(match));
	else if (match)
		printf(" --match %s", match_name(match));
	if (attrs[STRIDEFIB_A_NEXTHOP])
		print_nexthop(attrs[STRIDEFIB_A_NEXTHOP], object);
	if (event == STRIDEFIB_EVENT_ATTACH || event == STRIDEFIB_EVENT_DETACH)
		print_devices(message, object);
	if (object)
		print_object(object);
	else if (event > STRIDEFIB_EVENT_DEL)
		putchar('\n');
	return err;
}

static void print_loss(const struct invocation *call)
{
	if (wants_json(call))
		puts("{\"event\":\"lost\"}");
	else
		puts("lost events: they came faster than they were read; 'route show' has the table as it is");
}

/* The module reports a change from the state that it last found, so have it look now. */
static void note_nexthops(struct invocation *call)
{
	struct json *nexthops = json_new_array();
	struct error ignored;

	status_list_nexthops(call, nexthops, &ignored);
	json_free(nexthops);
}

int cmd_monitor(struct invocation *call, struct error *error)
{
	if (connect_module(call, error))
		return -1;
	note_nexthops(call);
	if (netlink_subscribe(&call->nl, error))
		return -1;
	while (!fflush(stdout)) {
		if (!netlink_listen(&call->nl, print_event, call, error))
			continue;
		if (error->refusal != ENOBUFS)
			return -1;
		print_loss(call);
	}
	return 0;
}
