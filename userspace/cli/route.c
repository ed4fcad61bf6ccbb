// SPDX-License-Identifier: GPL-2.0

#include <stdlib.h>

#include "cli.h"
#include "output.h"
#include "status.h"
#include "words.h"

#define SHOW_USAGE \
	"usage: stridefib route show [[exact] PREFIX | root PREFIX | match PREFIX]"

/* Of a listing, the routes inside @root that cover @match. Either may be unset. */
struct selection {
	struct address root, match;
	struct listing listing;
};

static int list_if_selected(const struct route *route, void *data,
			    struct error *error)
{
	struct selection *only = data;

	if ((!only->root.family ||
	     prefix_covers(&only->root.prefix, &route->dst.prefix)) &&
	    (!only->match.family ||
	     prefix_covers(&route->dst.prefix, &only->match.prefix)))
		list_route(&only->listing, route);
	return 0;
}

/* Send the request that has been made. Print its routes only if all came. */
static int print_answer(struct invocation *call, struct selection only,
			struct error *error)
{
	char *text;
	size_t size;
	int err;

	only.listing.json = wants_json(call);
	only.listing.list.out = open_memstream(&text, &size);
	if (!only.listing.list.out)
		return fail_memory(error);
	err = client_read_routes(&call->nl, list_if_selected, &only, error);
	if (wants_json(call))
		json_list_end(&only.listing.list);
	if ((ferror(only.listing.list.out) | fclose(only.listing.list.out)) && !err)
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
			NULL, error))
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
		  nexthop_check(&route.nh, error)) ||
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
	return print_answer(call, (struct selection){}, error);
}

static int show_one(struct invocation *call, const struct address *dst,
		    struct error *error)
{
	client_put_route(begin_get(call), STRIDEFIB_ROUTE_OP_ADD, dst,
			 &(struct nexthop){}, 0);
	if (!print_answer(call, (struct selection){}, error))
		return 0;
	if (error->refusal != ESRCH)
		return -1;

	/* As with ip(8), finding nothing is no error. */
	if (wants_json(call))
		json_list_end(&(struct json_list){ stdout });
	return 0;
}

static int show_all(struct invocation *call, const struct selection *only,
		    struct error *error)
{
	int tries = DUMP_TRIES, err;
	struct json_object *status;

	if (status_get(call, &status, error))
		return -1;
	/* A routing daemon may never pause, so accept a dump that changes interrupted. */
	call->nl.lenient = json_get(status, "follow");
	json_object_put(status);
	do {
		client_begin_dump(&call->nl, call->table, call->family);
		err = print_answer(call, *only, error);
	} while (err && error->refusal == EINTR && --tries);
	if (!err && call->nl.interrupted)
		fputs("stridefib: warning: routes changed while they were listed\n",
		      stderr);
	return err;
}

/* The first prefix fixes the family. */
static int parse_selector(struct invocation *call, char *const *word,
			  struct address *prefix, struct error *error)
{
	struct route route;

	if (prefix->family || word == call->word + call->words)
		return fail(error, SHOW_USAGE);
	if (route_parse(&route, word, 1, call->family, NULL, error) ||
	    check_family(call, &route.dst, error))
		return -1;
	*prefix = route.dst;
	call->family = prefix->family;
	return 0;
}

static int show(struct invocation *call, struct error *error)
{
	struct selection only = {};
	struct address exact = {};
	int i;

	for (i = 1; i < call->words; i++) {
		struct address *prefix = &exact;

		if (word_is_among(call->word[i], "to") && i + 1 < call->words)
			i++;
		if (word_is_among(call->word[i], "root"))
			prefix = &only.root;
		if (word_is_among(call->word[i], "match"))
			prefix = &only.match;
		i += word_is_among(call->word[i], "root match exact");
		if (parse_selector(call, call->word + i, prefix, error))
			return -1;
	}
	if (exact.family && (only.root.family || only.match.family))
		return fail(error, SHOW_USAGE);
	if (connect_module(call, error))
		return -1;
	return exact.family ? show_one(call, &exact, error) :
			      show_all(call, &only, error);
}

int cmd_route(struct invocation *call, struct error *error)
{
	const char *verb = call->words ? call->word[0] : "show", *suggestion;

	if (call->file && !strcmp(verb, "get"))
		return route_get_from_file(call, error);
	if (call->given & ((OPTIONS_READ | OPTION_FILE) & ~OPTION_FAMILY))
		return fail(error,
			    "--file, --peer, --via, --partial and --skip-bad are for 'route get --file'");
	if (!strcmp(verb, "add"))
		return change(call, STRIDEFIB_ROUTE_OP_ADD, error);
	if (!strcmp(verb, "replace"))
		return change(call, STRIDEFIB_ROUTE_OP_REPLACE, error);
	if (!strcmp(verb, "del") || !strcmp(verb, "delete"))
		return change(call, STRIDEFIB_ROUTE_OP_DEL, error);
	if (!strcmp(verb, "get"))
		return get_one(call, error);
	if (!strcmp(verb, "show") || !strcmp(verb, "list"))
		return show(call, error);
	suggestion = word_suggest(verb, "add replace del delete get show list");
	return fail(error, "no command 'route %s'%s", verb,
		    *suggestion ? suggestion :
				  ": choose add, replace, del, get or show");
}
