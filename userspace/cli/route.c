// SPDX-License-Identifier: GPL-2.0

#include <stdlib.h>

#include "cli.h"
#include "output.h"
#include "status.h"

/* A listing that a change interrupts is begun again, this often. */
#define DUMP_TRIES 10

/* Send the request that has been made. Print its routes only if all came. */
static int print_answer(struct invocation *call, struct error *error)
{
	struct listing listing = { wants_json(call) };
	char *text;
	size_t size;
	int err;

	listing.list.out = open_memstream(&text, &size);
	if (!listing.list.out)
		return fail_memory(error);
	err = client_read_routes(&call->nl, list_route, &listing, error);
	if (wants_json(call))
		json_list_end(&listing.list);
	if ((ferror(listing.list.out) | fclose(listing.list.out)) && !err)
		err = fail_memory(error);
	if (!err)
		fwrite(text, 1, size, stdout);
	free(text);
	return err;
}

static struct nlmsghdr *begin_get(struct invocation *call)
{
	return netlink_begin(&call->nl, STRIDEFIB_CMD_ROUTE_GET, call->table);
}

static int check_family(const struct invocation *call,
			const struct address *dst, struct error *error)
{
	if (call->family && call->family != dst->family)
		return fail(error, "that is not %s", family_title(call->family));
	return 0;
}

static int parse_route(const struct invocation *call, struct route *route,
		       struct error *error)
{
	if (route_parse(route, call->word + 1, call->words - 1, call->family,
			error))
		return -1;
	if (!check_family(call, &route->dst, error))
		return 0;
	route_free(route);
	return -1;
}

static int change(struct invocation *call, enum stridefib_route_op op,
		  struct error *error)
{
	struct route route;
	bool failed;

	if (parse_route(call, &route, error))
		return -1;
	failed = (op != STRIDEFIB_ROUTE_OP_DEL &&
		  nexthop_check(&route.hop, error)) ||
		 connect_module(call, error) ||
		 client_change(&call->nl, call->table, op, &route, error);
	route_free(&route);
	return -failed;
}

static int get_one(struct invocation *call, struct error *error)
{
	struct address address;

	if (call->words != 2)
		return fail(error, "usage: stridefib route get ADDRESS");
	if (address_parse(&address, call->word[1], error) ||
	    check_family(call, &address, error) || connect_module(call, error))
		return -1;
	client_put_address(begin_get(call), STRIDEFIB_A_ADDRESS, &address);
	return print_answer(call, error);
}

static int show_one(struct invocation *call, struct error *error)
{
	struct route route;

	if (call->words != 2)
		return fail(error, "usage: stridefib route show [PREFIX]");
	if (parse_route(call, &route, error) || connect_module(call, error))
		return -1;
	client_put_route(begin_get(call), STRIDEFIB_ROUTE_OP_ADD, &route.dst,
			 &route.hop, 0);
	if (!print_answer(call, error))
		return 0;
	if (error->refusal != ESRCH)
		return -1;

	/* As with ip(8), finding nothing is no error. */
	if (wants_json(call))
		json_list_end(&(struct json_list){ stdout });
	return 0;
}

static int show_all(struct invocation *call, struct error *error)
{
	int tries = DUMP_TRIES, err;
	struct json_object *status;

	if (connect_module(call, error) || status_get(call, &status, error))
		return -1;
	/* Under a routing daemon there may never be a quiet moment. */
	call->nl.lenient = json_get(status, "follow");
	json_object_put(status);
	do {
		client_begin_dump(&call->nl, call->table, call->family);
		err = print_answer(call, error);
	} while (err && error->refusal == EINTR && --tries);
	if (!err && call->nl.interrupted)
		fputs("stridefib: warning: routes changed while they were listed\n",
		      stderr);
	return err;
}

int cmd_route(struct invocation *call, struct error *error)
{
	const char *verb = call->words ? call->word[0] : "show";

	if (!strcmp(verb, "add"))
		return change(call, STRIDEFIB_ROUTE_OP_ADD, error);
	if (!strcmp(verb, "replace"))
		return change(call, STRIDEFIB_ROUTE_OP_REPLACE, error);
	if (!strcmp(verb, "del") || !strcmp(verb, "delete"))
		return change(call, STRIDEFIB_ROUTE_OP_DEL, error);
	if (!strcmp(verb, "get"))
		return get_one(call, error);
	if (!strcmp(verb, "show") || !strcmp(verb, "list"))
		return call->words > 1 ? show_one(call, error) :
					 show_all(call, error);
	return fail(error,
		    "no command 'route %s': choose add, replace, del, get or show",
		    verb);
}
