// SPDX-License-Identifier: GPL-2.0
/* A route of FRR's "show ip route json". */

#include "json.h"
#include "common/unread.h"

#define ROUTE_KEYS "prefix prefixLen srcPrefix nexthops backupNexthops asPath"
#define PATH_KEYS                                                            \
	"ip source rmapSource unreachable blackhole reject adminProhibited " \
	"admin-prohibited active onLink labels seg6 seg6local seg6localContext"

/* Keys outside @known vary between releases, so only those with an address are checked. */
static int pass_other_keys(const struct json *object, const char *known,
			   struct error *error)
{
	const struct json *each;

	if (object->kind != JSON_OBJECT)
		return fail(error,
			    "a prefix has a list of something other than FRR's objects" JQ_HINT);
	json_for_each(each, object)
		if ((each->count || find_address(each->text)) &&
		    !word_is_among(each->key, known) &&
		    json_pass_over(each->key, each, error))
			return -1;
	return 0;
}

static bool has_label(const struct json *object)
{
	const struct json *labels = json_get(object, "labels");
	const char *implicit_null = "3";

	return json_count(labels) > 1 ||
	       (json_count(labels) && strcmp(labels->first->text, implicit_null));
}

static int take_nexthop(struct daemon_route *route, const struct json *object,
			struct error *error)
{
	struct daemon_path path = {
		.gateway = json_text(object, "ip"),
		.device = json_text(object, "interfaceName"),
		.weight = json_text(object, "weight"),
		.onlink = json_flag(object, "onLink"),
		.dead = json_flag(object, "linkDown"),
		.encapsulates = has_label(object) || json_get(object, "seg6") ||
				json_get(object, "seg6local"),
	};

	if (pass_other_keys(object, PATH_KEYS, error))
		return -1;
	if (!json_flag(object, "active") || json_flag(object, "recursive"))
		return 0;
	if (!json_flag(object, "unreachable") && !json_flag(object, "blackhole"))
		return daemon_route_add(route, &path, error);
	if (json_flag(object, "adminProhibited") ||
	    json_flag(object, "admin-prohibited"))
		route->type = "prohibit";
	else
		route->type = json_flag(object, "reject") ? "unreachable" :
							    "blackhole";
	return 0;
}

int json_take_frr_route(struct daemon_route *route, const struct json *object,
			u32 line, struct error *error)
{
	const char *prefix = json_text(object, "prefix"), *from;
	const struct json *nexthop;

	if (pass_other_keys(object, ROUTE_KEYS, error))
		return -1;
	if (!prefix || !json_text(object, "protocol"))
		return fail(error,
			    "the route has no \"prefix\" or \"protocol\"; is this from FRR's 'show ip route json'?");
	from = json_text(object, "srcPrefix");
	if (daemon_begin_table(route, json_text(object, "vrfName") ?: "", error) ||
	    daemon_route_begin(route, prefix, from, line, error))
		return -1;
	route->is_selected = json_flag(object, "selected");
	json_for_each(nexthop, json_get(object, "nexthops"))
		if (take_nexthop(route, nexthop, error))
			return -1;
	if (!strcmp(json_text(object, "protocol"), "local"))
		route->type = "local";
	return daemon_route_end(route, error);
}
