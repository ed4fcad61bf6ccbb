// SPDX-License-Identifier: GPL-2.0
/* What several commands print. */

#include <stdlib.h>

#include "output.h"
#include "progress.h"
#include "walk.h"

static void put_gateway_and_dev(struct json *object, const struct nexthop *nh)
{
	char text[PREFIX_TEXT_SIZE];

	if (nh->gateway.family)
		json_put_text(object, "gateway",
			      address_format(&nh->gateway, text));
	if (nh->device[0])
		json_put_text(object, "dev", nh->device);
}

static void put_flags(struct json *object, const struct nexthop *path, bool dead)
{
	struct json *flags = json_put_array(object, "flags");

	if (path->onlink)
		json_append(flags, json_new_text("onlink"));
	if (path->recursive)
		json_append(flags, json_new_text("recursive"));
	if (dead)
		json_append(flags, json_new_text("dead"));
}

static void put_paths(struct json *object, const struct nexthop *nh)
{
	struct json *list = json_put_array(object, "nexthops");
	const struct nexthop *path;

	nexthop_for_each_path(path, nh) {
		struct json *item = json_new_object();

		put_gateway_and_dev(item, path);
		json_put_number(item, "weight", path->weight);
		put_flags(item, path, path->dead);
		json_append(list, item);
	}
}

/* The first path that works, or else the first. */
static const struct nexthop *first_path(const struct nexthop *nh)
{
	const struct nexthop *path;

	nexthop_for_each_path(path, nh)
		if (!path->dead)
			return path;
	return nh->paths ? nh->path : nh;
}

void json_put_nexthop(struct json *object, const struct nexthop *nh)
{
	json_put_text(object, "type",
		      nexthop_is_blank(nh) ? "none" : route_type_name(nh->type));
	put_gateway_and_dev(object, first_path(nh));
	if (nh->paths)
		put_paths(object, nh);
	if (nh->nhid)
		json_put_number(object, "nhid", nh->nhid);
	if (nh->mtu)
		json_put_number(object, "mtu", nh->mtu);
	if (nh->mtu_locked)
		json_put_flag(object, "mtu_lock", true);
	if (nh->reason)
		json_put_text(object, "reason", reason_name(nh->reason));
}

void json_put_route(struct json *object, const struct route *route)
{
	char text[PREFIX_TEXT_SIZE];

	json_put_text(object, "dst", prefix_format(&route->dst, text));
	json_put_nexthop(object, &route->nh);
	if (protocol_of(&route->nh))
		json_put_text(object, "protocol", protocol_of(&route->nh));
	if (route->nh.src.family)
		json_put_text(object, "prefsrc",
			      address_format(&route->nh.src, text));
	if (!has_default_metric(&route->nh, route->dst.family))
		json_put_number(object, "metric", route->nh.metric);
	put_flags(object, &route->nh, route->dead);
}

void list_route(struct listing *listing, const struct route *route)
{
	struct json *object;

	if (!listing->json) {
		route_print(listing->list.out, route);
		return;
	}
	object = json_new_object();
	json_put_route(object, route);
	json_list_add(&listing->list, object);
}

void list_table(FILE *out, const struct table *table, bool json)
{
	struct listing listing = { json, { out } };
	const struct table_nexthop *nh;
	const struct table_part *part;
	struct walk walk;

	table_for_each_part(part, table)
		walk_for_each_route(&walk, &part->trie.onebit)
			table_for_each_route_of(nh, part, walk.nh)
				list_route(&listing,
					   &(struct route){
						   { part->family, walk.at },
						   nh->nh });
	if (json)
		json_list_end(&listing.list);
}

void print_size(FILE *out, u64 bytes)
{
	fprintf(out, "%llu bytes", (unsigned long long)bytes);
	if (bytes >= 1 << 20)
		fprintf(out, " (%.2f MiB)", bytes / 1048576.0);
}

void print_error(const struct error *error)
{
	progress_end();
	fprintf(stderr, "%s%s\n",
		error->located ? "" : "stridefib: ", error->text);
}
