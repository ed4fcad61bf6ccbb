// SPDX-License-Identifier: GPL-2.0
/* "route show" and "route flush": the routes that a selector names. */

#include <stdlib.h>

#include "options.h"
#include "output.h"
#include "route_select.h"
#include "status.h"
#include "words.h"

#define SELECTOR_USAGE \
	"usage: stridefib route show|flush [[exact] PREFIX | root PREFIX | match PREFIX] [via GATEWAY] [dev DEVICE] [type TYPE]"

/* The routes that are @exact, or inside @root and cover @match, and have the rest. Any may be unset. */
struct selection {
	struct address exact, root, match, via;
	const char *device, *type;
	struct listing listing;
	struct changes *deletes;
};

static bool selects_path(const struct selection *only, const struct nexthop *path)
{
	return (!only->device || !strcmp(only->device, path->device)) &&
	       (!only->via.family ||
		(only->via.family == path->gateway.family &&
		 prefix_covers(&only->via.prefix, &path->gateway.prefix)));
}

static bool selects(const struct selection *only, const struct route *route)
{
	const struct trie_prefix *dst = &route->dst.prefix;
	const struct nexthop *path;

	if ((only->root.family && !prefix_covers(&only->root.prefix, dst)) ||
	    (only->match.family && !prefix_covers(dst, &only->match.prefix)) ||
	    (only->type &&
	     !word_is_among(only->type, route_type_name(route->nh.type))))
		return false;
	nexthop_for_each_path(path, &route->nh)
		if (selects_path(only, path))
			return true;
	return selects_path(only, &route->nh);
}

static int list_if_selected(const struct route *route, void *data,
			    struct error *error)
{
	struct selection *only = data;

	if (selects(only, route))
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

int route_print_answer(struct invocation *call, struct error *error)
{
	return print_answer(call, (struct selection){}, error);
}

int route_check_family(const struct invocation *call, const struct address *dst,
		       struct error *error)
{
	if (call->family && call->family != dst->family)
		return fail(error, "that is not %s", family_title(call->family));
	return 0;
}

static int show_one(struct invocation *call, const struct selection *only,
		    struct error *error)
{
	client_put_route(netlink_begin(&call->nl, STRIDEFIB_CMD_ROUTE_GET,
				       call->table),
			 STRIDEFIB_ROUTE_OP_ADD, &only->exact,
			 &(struct nexthop){}, 0);
	if (!print_answer(call, *only, error))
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
	struct json *status;

	if (status_get(call, &status, error))
		return -1;
	/* A routing daemon may never pause, so accept a dump that changes interrupted. */
	call->nl.lenient = json_get(status, "follow");
	json_free(status);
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
static int parse_prefix(struct invocation *call, char *word,
			struct address *prefix, struct error *error)
{
	struct route route;

	if (prefix->family)
		return fail(error, SELECTOR_USAGE);
	if (route_parse(&route, &word, 1, call->family, NULL, error) ||
	    route_check_family(call, &route.dst, error))
		return -1;
	*prefix = route.dst;
	call->family = prefix->family;
	return 0;
}

static int parse_value(struct invocation *call, const char *key, char *value,
		       struct selection *only, struct error *error)
{
	if (word_is_among(key, "via"))
		return only->via.family ? fail(error, SELECTOR_USAGE) :
					  prefix_parse(&only->via, value, error);
	if (word_is_among(key, "dev oif") && !only->device) {
		only->device = value;
		return 0;
	}
	if (word_is_among(key, "type") && !only->type) {
		only->type = value;
		return word_is_among(value,
				     "unicast blackhole unreachable prohibit throw kernel") ?
			       0 :
			       fail(error,
				    "no type '%.80s': choose unicast, blackhole, unreachable, prohibit, throw or kernel",
				    value);
	}
	if (word_is_among(key, "dev oif type"))
		return fail(error, SELECTOR_USAGE);
	return parse_prefix(call, value,
			    word_is_among(key, "root")	? &only->root :
			    word_is_among(key, "match") ? &only->match :
							  &only->exact,
			    error);
}

static int parse_selection(struct invocation *call, struct selection *only,
			   struct error *error)
{
	char **word = call->word + 1, **end = call->word + call->words;

	while (word < end) {
		const char *key = "exact";

		word += word_is_among(*word, "to") && word + 1 < end;
		if (word_is_among(*word, "all")) {
			word++;
			continue;
		}
		if (word_is_among(*word, "root match exact via dev oif type"))
			key = *word++;
		if (word + 1 < end && word_is_among(key, "via"))
			word += word_is_among(*word, "inet inet6");
		if (word == end)
			return fail(error, SELECTOR_USAGE);
		if (parse_value(call, key, *word++, only, error))
			return -1;
	}
	if (only->exact.family && (only->root.family || only->match.family))
		return fail(error, SELECTOR_USAGE);
	return connect_module(call, error);
}

int route_show(struct invocation *call, struct error *error)
{
	struct selection only = {};

	if (parse_selection(call, &only, error))
		return -1;
	return only.exact.family ? show_one(call, &only, error) :
				   show_all(call, &only, error);
}

static int delete_if_selected(const struct route *route, void *data,
			      struct error *error)
{
	struct nexthop which = { .metric = metric_of(&route->nh,
						     route->dst.family) };
	const struct selection *only = data;

	if (!selects(only, route))
		return 0;
	return changes_add(only->deletes,
			   (struct change){ route->dst, CHANGE_DELETE }, &which,
			   error);
}

/* Only own routes go, all in one step. */
int route_flush(struct invocation *call, struct error *error)
{
	struct changes deletes = {};
	struct selection only = { .deletes = &deletes };
	int err;

	if (call->words == 1)
		return fail(error, "'route flush' needs a selector, or 'all'");
	if (parse_selection(call, &only, error) ||
	    table_init(&deletes.nexthops, "route flush", AF_UNSPEC, error))
		return -1;
	if (only.exact.family) {
		only.root = only.exact;
		only.match = only.exact;
	}
	mnl_attr_put(client_begin_dump(&call->nl, call->table, call->family),
		     STRIDEFIB_A_ONLY_OWN, 0, "");
	err = client_read_routes(&call->nl, delete_if_selected, &only, error);
	if (!err && deletes.count)
		err = client_batch(&call->nl, call->table, &deletes, error);
	changes_free(&deletes);
	return err;
}
