// SPDX-License-Identifier: GPL-2.0
/* "route get --file": the longest-prefix match in a file, with no module. */

#include "input.h"
#include "output.h"

/* Its next hop is blank if there is none. */
static struct route covering_route(struct table *table,
				   const struct address *address)
{
	struct table_part *part = table_part(table, address->family);
	struct route route = { *address };
	u32 nh = onebit_match(&part->trie.onebit, &route.dst.prefix);

	route.dst.prefix.key = key_first(route.dst.prefix.key,
					 route.dst.prefix.len);
	if (nh)
		route.nh = part->nh[nh]->nh;
	return route;
}

static void print_route(const struct route *route)
{
	char text[PREFIX_TEXT_SIZE];

	if (nexthop_is_blank(&route->nh))
		puts("none");
	else if (route->nh.type == STRIDEFIB_ROUTE_TYPE_UNICAST)
		route_print(stdout, route);
	else
		printf("%s %s\n", prefix_format(&route->dst, text),
		       route_type_name(route->nh.type));
}

static struct json_object *as_json(const struct address *address,
				   const struct route *route)
{
	struct json_object *object = json_object_new_object();
	char text[PREFIX_TEXT_SIZE];

	if (nexthop_is_blank(&route->nh))
		json_put_nexthop(object, &route->nh);
	else
		json_put_route(object, route);
	json_put_text(object, "address", address_format(address, text));
	return object;
}

static int print_routes(struct invocation *call, struct input *input,
			struct error *error)
{
	struct json_list list = { stdout };
	struct address address;
	struct route route;
	int i;

	for (i = 1; i < call->words; i++) {
		if (address_parse(&address, call->word[i], error))
			return -1;
		route = covering_route(&input->table, &address);
		if (wants_json(call))
			json_list_add(&list, as_json(&address, &route));
		else
			print_route(&route);
	}
	if (wants_json(call))
		json_list_end(&list);
	return 0;
}

int route_get_from_file(struct invocation *call, struct error *error)
{
	struct address address;
	int i;

	if (call->words < 2)
		return fail(error,
			    "usage: stridefib route get --file FILE ADDRESS...");
	if (call->given & OPTION_TABLE)
		return fail(error, "give --file or --table, not both");
	/* Check the addresses first, since reading the file may take a while. */
	for (i = 1; i < call->words; i++) {
		if (address_parse(&address, call->word[i], error))
			return -1;
		if (call->family && call->family != address.family)
			return fail(error, "'%s' is not %s", call->word[i],
				    family_title(call->family));
	}
	return input_run(call, call->file, print_routes, error);
}
