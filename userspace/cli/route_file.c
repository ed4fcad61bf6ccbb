// SPDX-License-Identifier: GPL-2.0
/* "route get --file": the longest-prefix match in a file, with no module. */

#include "input.h"
#include "output.h"
#include "route_file.h"

/* Its family is AF_UNSPEC if there is none. */
static struct route covering_route(struct table *table,
				   const struct address *address)
{
	struct table_part *part = table_part(table, address->family);
	struct address dst = *address;
	u32 nh = onebit_match(&part->trie.onebit, &dst.prefix);

	dst.prefix.key = key_first(dst.prefix.key, dst.prefix.len);
	return nh ? (struct route){ dst, part->nh[nh]->nh } : (struct route){};
}

static void print_route(const struct route *route)
{
	char text[PREFIX_TEXT_SIZE];

	if (!route->dst.family) {
		puts("none");
	} else if (route->nh.type == STRIDEFIB_ROUTE_TYPE_UNICAST) {
		route_print(stdout, route);
	} else {
		printf("%s %s", prefix_format(&route->dst, text),
		       route_type_name(route->nh.type));
		printf(route->nh.origin ? " # AS%u\n" : "\n", route->nh.origin);
	}
}

static struct json *as_json(const struct address *address,
			    const struct route *route)
{
	struct json *object = json_new_object();
	char text[PREFIX_TEXT_SIZE];

	if (!route->dst.family)
		json_put_nexthop(object, &route->nh);
	else if (nexthop_is_blank(&route->nh))
		json_put_text(object, "dst", prefix_format(&route->dst, text));
	else
		json_put_route(object, route);
	if (route->nh.origin)
		json_put_number(object, "origin", route->nh.origin);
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
	call->read.takes_lists = true;
	/* Origins would change the turns in which several gateways are dealt. */
	call->read.bgp_origins = call->read.vias < 2;
	return input_run(call, call->file, print_routes, error);
}
