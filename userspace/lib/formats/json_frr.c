// SPDX-License-Identifier: GPL-2.0
/* The routes for one prefix in FRR's "show ip route json". */

#include "json.h"
#include "common/unread.h"

#define ROUTE_KEYS "prefix prefixLen srcPrefix nexthops backupNexthops asPath"
#define PATH_KEYS                                                            \
	"ip source rmapSource unreachable blackhole reject adminProhibited " \
	"admin-prohibited active onLink labels seg6 seg6local seg6localContext"

static bool flag_of(struct json_object *object, const char *key)
{
	return json_object_get_boolean(json_object_object_get(object, key));
}

/*
 * Keys outside @known vary between releases, so only those with an address are
 * checked.
 */
static int pass_other_keys(struct json_object *object, const char *known,
			   struct error *error)
{
	struct lh_entry *each;

	if (!json_object_is_type(object, json_type_object))
		return fail(error,
			    "'%.80s' stands where an object of FRR's should",
			    json_object_to_json_string(object));
	json_for_each_key(each, object) {
		const char *key = key_of(each),
			   *text = json_object_get_string(value_of(each)) ?: "";

		if (find_address(text) && !word_is_among(key, known) &&
		    unread_value("key", key, text, NULL, error))
			return -1;
	}
	return 0;
}

static bool has_label(struct json_object *object)
{
	struct json_object *labels = json_object_object_get(object, "labels");
	const int implicit_null = 3;

	return item_of(labels, 1) ||
	       (item_of(labels, 0) &&
		json_object_get_int(item_of(labels, 0)) != implicit_null);
}

static int take_nexthop(struct daemon_route *route, struct json_object *object,
			struct error *error)
{
	struct daemon_path path = {
		.gateway = text_of(object, "ip"),
		.device = text_of(object, "interfaceName"),
		.weight = text_of(object, "weight"),
		.onlink = flag_of(object, "onLink"),
		.dead = flag_of(object, "linkDown"),
		.encapsulates = has_label(object) || text_of(object, "seg6") ||
				text_of(object, "seg6local"),
	};

	if (pass_other_keys(object, PATH_KEYS, error))
		return -1;
	if (!flag_of(object, "active") || flag_of(object, "recursive"))
		return 0;
	if (!flag_of(object, "unreachable") && !flag_of(object, "blackhole"))
		return daemon_route_add(route, &path, error);
	if (flag_of(object, "adminProhibited") ||
	    flag_of(object, "admin-prohibited"))
		route->type = "prohibit";
	else
		route->type = flag_of(object, "reject") ? "unreachable" :
							  "blackhole";
	return 0;
}

static int take_route(struct daemon_route *route, struct json_object *object,
		      u32 line, struct error *error)
{
	const char *prefix = text_of(object, "prefix"), *from;
	struct json_object *nexthop;
	size_t i;

	if (pass_other_keys(object, ROUTE_KEYS, error))
		return -1;
	if (!prefix || !text_of(object, "protocol"))
		return fail(error,
			    "the route has no \"prefix\" or \"protocol\"; is this from FRR's 'show ip route json'?");
	from = text_of(object, "srcPrefix");
	if (daemon_begin_table(route, text_of(object, "vrfName") ?: "", error) ||
	    daemon_route_begin(route, prefix, from, line, error))
		return -1;
	route->is_selected = flag_of(object, "selected");
	for (i = 0;
	     (nexthop = item_of(json_object_object_get(object, "nexthops"), i));
	     i++)
		if (take_nexthop(route, nexthop, error))
			return -1;
	if (!strcmp(text_of(object, "protocol"), "local"))
		route->type = "local";
	return daemon_route_end(route, error);
}

int json_take_frr_routes(struct daemon_route *route, struct json_object *routes,
			 u32 line, struct error *error)
{
	size_t i;

	for (i = 0; i < json_object_array_length(routes); i++)
		if (take_route(route, item_of(routes, i), line, error))
			return -1;
	return 0;
}
