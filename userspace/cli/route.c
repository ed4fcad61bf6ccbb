// SPDX-License-Identifier: GPL-2.0

#include "optimize.h"
#include "options.h"
#include "route_file.h"
#include "route_get.h"
#include "route_select.h"
#include "words.h"

static int parse_route(const struct invocation *call, struct route *route,
		       struct error *error)
{
	if (route_parse(route, call->word + 1, call->words - 1, call->family,
			NULL, error))
		return -1;
	if (!route_check_family(call, &route->dst, error))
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
		  nexthop_check(&route.nh, error)) ||
		 connect_module(call, error) ||
		 client_change(&call->nl, call->table, op, &route, error);
	route_free(&route);
	return -failed;
}

int cmd_route(struct invocation *call, struct error *error)
{
	const char *verb = call->words ? call->word[0] : "show", *suggestion;

	if (call->file && !strcmp(verb, "get"))
		return route_get_from_file(call, error);
	if (call->given & ((OPTIONS_READ | OPTION_FILE) & ~OPTION_FAMILY))
		return fail(error,
			    "--file, --peer, --via, --columns, --partial and --skip-bad are for 'route get --file'");
	if (!strcmp(verb, "add"))
		return change(call, STRIDEFIB_ROUTE_OP_ADD, error);
	if (!strcmp(verb, "replace"))
		return change(call, STRIDEFIB_ROUTE_OP_REPLACE, error);
	if (!strcmp(verb, "change"))
		return change(call, STRIDEFIB_ROUTE_OP_CHANGE, error);
	if (!strcmp(verb, "flush"))
		return route_flush(call, error);
	if (!strcmp(verb, "del") || !strcmp(verb, "delete"))
		return change(call, STRIDEFIB_ROUTE_OP_DEL, error);
	if (!strcmp(verb, "get"))
		return route_get(call, error);
	if (!strcmp(verb, "show") || !strcmp(verb, "list"))
		return route_show(call, error);
	suggestion =
		word_suggest(verb,
			     "add replace change del delete flush get show list");
	return fail(error, "no command 'route %s'%s", verb,
		    *suggestion ?
			    suggestion :
			    ": choose add, replace, change, del, flush, get or show");
}
