// SPDX-License-Identifier: GPL-2.0
/* "load --dry-run": the changes that would give a table the routes of a file. */

#include <stdlib.h>

#include "client/live_table.h"
#include "dry_run.h"
#include "output.h"
#include "walk.h"

enum state {
	UNTRIED,
	WORKS,
	DEAD
};

/* One family. @state is that of each of the file's next hops. */
struct comparison {
	struct invocation *call;
	struct table_part *file, *live;
	struct json_list *list;
	u8 *state;
};

/* Where the file names no device, the module has found one. */
static bool is_same_path(const struct nexthop *wanted, const struct nexthop *live)
{
	return !address_compare(&wanted->gateway, &live->gateway) &&
	       wanted->onlink == live->onlink &&
	       wanted->recursive == live->recursive &&
	       wanted->weight == live->weight &&
	       (!*wanted->device || !strcmp(wanted->device, live->device) ||
		(wanted->ifindex && wanted->ifindex == live->ifindex));
}

static bool is_same(const struct nexthop *wanted, const struct nexthop *live)
{
	u32 i;

	if (wanted->type != live->type || wanted->nhid != live->nhid ||
	    wanted->mtu != live->mtu || wanted->mtu_locked != live->mtu_locked ||
	    wanted->paths != live->paths ||
	    address_compare(&wanted->src, &live->src))
		return false;
	for (i = 0; i < wanted->paths; i++)
		if (!is_same_path(&wanted->path[i], &live->path[i]))
			return false;
	return wanted->paths || is_same_path(wanted, live);
}

/* A load takes a route that cannot work yet, but a batch only one that says so. */
static bool is_dead(const struct comparison *both, const struct address *dst,
		    const struct table_nexthop *route)
{
	struct netlink *nl = &both->call->nl;
	u8 *state = &both->state[route->index];
	struct error error;

	if (*state || route->nh.type != STRIDEFIB_ROUTE_TYPE_UNICAST)
		return *state == DEAD;
	*state = WORKS;
	netlink_begin(nl, STRIDEFIB_CMD_LOAD_BEGIN, both->call->table);
	if (netlink_send(nl, NULL, NULL, &error))
		return false; /* as for a user who may only look */
	client_put_route(netlink_begin(nl, STRIDEFIB_CMD_LOAD_ADD, NULL),
			 STRIDEFIB_ROUTE_OP_ADD, dst, &route->nh,
			 route->nh.ifindex);
	if (route->nh.unchecked || netlink_send(nl, NULL, NULL, &error))
		*state = DEAD;
	return *state == DEAD;
}

static void print_change(const struct comparison *both, const char *verb,
			 const struct route *route)
{
	struct json *object;

	if (!wants_json(both->call)) {
		printf("route %s ", verb);
		route_print(stdout, route);
		return;
	}
	object = json_new_object();
	json_put_text(object, "op", verb);
	json_put_route(object, route);
	json_list_add(both->list, object);
}

static const struct table_nexthop *with_metric(const struct table_part *part,
					       u32 first,
					       const struct nexthop *other)
{
	const struct table_nexthop *each;

	table_for_each_route_of(each, part, first)
		if (metric_of(&each->nh, part->family) ==
		    metric_of(other, part->family))
			return each;
	return NULL;
}

static void print_new(const struct comparison *both, const struct address *dst,
		      u32 first)
{
	u32 live = onebit_get(&both->live->trie.onebit, &dst->prefix);
	const struct table_nexthop *wanted, *old;
	struct nexthop *path;

	table_for_each_route_of(wanted, both->file, first) {
		struct route route = { *dst, wanted->nh };

		old = with_metric(both->live, live, &wanted->nh);
		if (old && is_same(&wanted->nh, &old->nh))
			continue;
		route.dead = is_dead(both, dst, wanted);
		route.nh.is_own = false;
		nexthop_for_each_path(path, &route.nh)
			path->dead = route.dead;
		print_change(both, old ? "replace" : "add", &route);
	}
}

/* A delete that gives no metric takes the prefix's first route. */
static void print_gone(const struct comparison *both, const struct address *dst,
		       u32 first)
{
	u32 wanted = onebit_get(&both->file->trie.onebit, &dst->prefix);
	const struct table_nexthop *old;
	char text[PREFIX_TEXT_SIZE];

	table_for_each_route_of(old, both->live, first) {
		u32 metric = metric_of(&old->nh, dst->family);

		if (with_metric(both->file, wanted, &old->nh))
			continue;
		if (wants_json(both->call))
			print_change(both, "del",
				     &(struct route){ *dst, old->nh });
		else if (metric && (old->nh.metric || old->index != first))
			printf("route del %s metric %u\n",
			       prefix_format(dst, text), metric);
		else
			printf("route del %s\n", prefix_format(dst, text));
	}
}

/* Deletes come first, so that no prefix ever has too many metrics. */
static int compare(struct comparison *both, struct error *error)
{
	struct address dst = { both->file->family };
	struct walk walk;

	both->state = calloc(both->file->nexthops + 1, sizeof(*both->state));
	if (!both->state)
		return fail_memory(error);
	walk_for_each_route(&walk, &both->live->trie.onebit) {
		dst.prefix = walk.at;
		print_gone(both, &dst, walk.nh);
	}
	walk_for_each_route(&walk, &both->file->trie.onebit) {
		dst.prefix = walk.at;
		print_new(both, &dst, walk.nh);
	}
	free(both->state);
	return 0;
}

int print_changes(struct invocation *call, struct table *file, struct error *error)
{
	struct json_list list = { stdout };
	struct table live;
	int err, i;

	if (table_init(&live, call->table, file->family, error))
		return -1;
	err = client_copy_routes(&call->nl, call->table, true, &live, error);
	if (err && error->no_table)
		err = 0;
	client_prepare_nexthops(file, false);
	client_prepare_nexthops(&live, false);
	for (i = 0; !err && i < TABLE_PARTS; i++)
		err = compare(&(struct comparison){ call, &file->part[i],
						    &live.part[i], &list },
			      error);
	if (!err && wants_json(call))
		json_list_end(&list);
	table_free(&live);
	return err;
}
