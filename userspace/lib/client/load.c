// SPDX-License-Identifier: GPL-2.0
/* Pushes a table and its plans to the module, which swaps them in at the end. */

#include <stdlib.h>
#include <uapi/linux/stridefib_structs.h>

#include "client.h"
#include "progress.h"
#include "refit.h"
#include "walk.h"

/* A multiple of a node's size, so that no message splits a node or a stride. */
#define PLAN_BYTES_PER_MESSAGE (3000 * sizeof(struct stridefib_plan_node))

/* Where each route of the request begins, to tell whose fault an error is. */
struct sent {
	u32 offset;
	const struct table_nexthop *nh;
};

struct loader {
	struct netlink *nl;
	const struct table *table;
	size_t count, done;
	struct sent sent[NETLINK_REQUEST_SIZE / (4 * MNL_ATTR_HDRLEN)];
};

static int send_routes(struct loader *loader, struct error *error)
{
	const struct table *table = loader->table;
	size_t count = loader->count, i;

	loader->count = 0;
	loader->done += count;
	progress_at(loader->done, (u64)table->part[0].trie.onebit.routes +
					  table->part[1].trie.onebit.routes);
	if (!count || !netlink_send(loader->nl, NULL, NULL, error))
		return 0;

	/* The prefixes are known to be good, so blame the next hop's first line. */
	for (i = 0; i < count && error->refusal != ENOMEM; i++)
		if (loader->sent[i].offset == loader->nl->bad_offset)
			return table_blame(table, &loader->sent[i].nh->nh,
					   loader->sent[i].nh->line, error);
	return -1;
}

static int push_route(struct loader *loader, const struct address *dst,
		      const struct table_nexthop *nh, struct error *error)
{
	struct netlink *nl = loader->nl;

	if (netlink_room(nl) < CLIENT_ROUTE_SIZE + nh->nh.paths * CLIENT_PATH_SIZE &&
	    send_routes(loader, error))
		return -1;
	if (!loader->count)
		netlink_begin(nl, STRIDEFIB_CMD_LOAD_ADD, NULL);
	loader->sent[loader->count++] = (struct sent){ nl->request->nlmsg_len,
						       nh };
	client_put_route(nl->request, STRIDEFIB_ROUTE_OP_ADD, dst, &nh->nh,
			 nh->nh.ifindex);
	return 0;
}

static int push_routes(struct loader *loader, const struct table_part *part,
		       struct error *error)
{
	const struct table_nexthop *nh;
	struct walk walk;

	walk_for_each_route(&walk, &part->trie.onebit)
		table_for_each_route_of(nh, part, walk.nh)
			if (push_route(loader,
				       &(struct address){ part->family, walk.at },
				       nh, error))
				return -1;
	return send_routes(loader, error);
}

/* @type says whether @bytes are strides or nodes. */
static int push_plan_with(struct netlink *nl, int family,
			  const struct plan *plan, u16 type, const void *bytes,
			  size_t size, struct error *error)
{
	size_t done = 0;

	do {
		struct nlmsghdr *request =
			netlink_begin(nl, STRIDEFIB_CMD_LOAD_ADD, NULL);
		struct nlattr *nest = mnl_attr_nest_start(request,
							  STRIDEFIB_A_PLAN);
		size_t count = min(size - done, PLAN_BYTES_PER_MESSAGE);

		mnl_attr_put_u8(request, STRIDEFIB_A_PLAN_FAMILY, family);
		mnl_attr_put_u8(request, STRIDEFIB_A_PLAN_ENGINE, plan->engine);
		if (plan->reads || plan->levels_kept)
			mnl_attr_put_u32(request, STRIDEFIB_A_PLAN_READS,
					 plan->reads ?: plan->levels_kept);
		if (count)
			mnl_attr_put(request, type, count,
				     (const u8 *)bytes + done);
		mnl_attr_nest_end(request, nest);
		done += count;
		if (netlink_send(nl, NULL, NULL, error))
			return -1;
	} while (done < size);
	return 0;
}

static int push_plan(struct netlink *nl, int family, const struct plan *plan,
		     struct error *error)
{
	return push_plan_with(nl, family, plan, STRIDEFIB_A_PLAN_STRIDES,
			      plan->strides.stride, plan->strides.count, error);
}

struct placing {
	const u8 *stride;
	struct stridefib_plan_node *node;
};

static u32 place_node(const struct trie_prefix *place, u32 len, void *data)
{
	struct placing *next = data;
	struct stridefib_plan_node *node = next->node++;

	address_to_bytes(&(struct address){ AF_INET6, *place }, node->address);
	node->depth = place->len;
	node->stride = *next->stride++;
	return node->stride;
}

/* Strides in preorder fit just one set of routes; nodes with places fit any. */
static int push_sketch(struct netlink *nl, const struct table_part *part,
		       const struct plan *plan, struct error *error)
{
	struct stridefib_plan_node *nodes;
	int err;

	if (plan->engine != STRIDEFIB_ENGINE_VARIABLE || !plan->strides.count)
		return push_plan(nl, part->family, plan, error);
	nodes = calloc(plan->strides.count, sizeof(*nodes));
	if (!nodes)
		return fail_memory(error);
	trie_visit_nodes(&part->trie.onebit, place_node,
			 &(struct placing){ plan->strides.stride, nodes });
	err = push_plan_with(nl, part->family, plan, STRIDEFIB_A_PLAN_NODES,
			     nodes, plan->strides.count * sizeof(*nodes), error);
	free(nodes);
	return err;
}

/* The first part of client_load(), which no packet sees. */
int client_begin_load(struct netlink *nl, const char *name,
		      const struct table *table, const struct plan *plans,
		      struct error *error)
{
	struct loader loader = { nl, table };
	const struct table_part *part;

	client_prepare_nexthops(table, true);
	progress_begin("loading");
	netlink_begin(nl, STRIDEFIB_CMD_LOAD_BEGIN, name);
	if (table->family)
		mnl_attr_put_u8(nl->request, STRIDEFIB_A_FAMILY, table->family);
	if (table->is_block_list)
		mnl_attr_put(nl->request, STRIDEFIB_A_BLOCK_LIST, 0, "");
	if (netlink_send(nl, NULL, NULL, error))
		return -1;
	table_for_each_part(part, table)
		if (table_keeps(table, part->family) &&
		    (push_routes(&loader, part, error) ||
		     push_plan(nl, part->family, &plans[part - table->part],
			       error)))
			return -1;
	return 0;
}

int client_commit_load(struct netlink *nl, struct error *error)
{
	int err;

	progress_begin("building");
	netlink_begin(nl, STRIDEFIB_CMD_LOAD_COMMIT, NULL);
	err = netlink_send(nl, NULL, NULL, error);
	progress_end();
	return err;
}

/**
 * client_load() - create a table in the module, or replace its own routes
 * @nl: the conversation
 * @name: the module's table
 * @table: the routes. If it keeps only one family, the other stays as it is
 * @plans: one for each part of @table
 * @error: the cause of a failure, after which the module's table is as it was
 *
 * Return: 0 or -1.
 */
int client_load(struct netlink *nl, const char *name, const struct table *table,
		const struct plan *plans, struct error *error)
{
	return client_begin_load(nl, name, table, plans, error) ?:
		       client_commit_load(nl, error);
}

/**
 * client_optimize() - rebuild a table's engines, and keep its routes
 * @nl: the conversation
 * @name: the module's table
 * @table: its routes as they were some time ago, of one family or both
 * @plans: one for each part of @table
 * @error: the cause of a failure
 *
 * Return: 0 or -1.
 */
int client_optimize(struct netlink *nl, const char *name,
		    const struct table *table, const struct plan *plans,
		    struct error *error)
{
	int i;

	netlink_begin(nl, STRIDEFIB_CMD_LOAD_BEGIN, name);
	if (netlink_send(nl, NULL, NULL, error))
		return -1;
	for (i = 0; i < TABLE_PARTS; i++)
		if (table_keeps(table, table->part[i].family) &&
		    push_sketch(nl, &table->part[i], &plans[i], error))
			return -1;
	netlink_begin(nl, STRIDEFIB_CMD_LOAD_OPTIMIZE, NULL);
	return netlink_send(nl, NULL, NULL, error);
}
