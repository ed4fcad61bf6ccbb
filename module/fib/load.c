// SPDX-License-Identifier: GPL-2.0
/* Whole-table loads, which take many messages and happen at once or not at all. */

#include <linux/netlink.h>

#include "follow/follow.h"
#include "load.h"
#include "notify.h"

/* A node has two units at least. */
#define MAX_STRIDES (ARENA_MAX_BYTES / TRIE_UNIT_BYTES / 2)
#define MAX_BATCH_BYTES SZ_512M

struct sfib_stage *sfib_stage_find(struct sfib_net *sn, u32 portid)
{
	struct sfib_stage *stage;

	lockdep_assert_held(&sn->lock);
	list_for_each_entry(stage, &sn->stages, list)
		if (stage->portid == portid)
			return stage;
	return NULL;
}

void sfib_stage_drop(struct sfib_stage *stage)
{
	int family;

	if (!stage)
		return;
	list_del(&stage->list);
	sfib_routes_free(stage->routes);
	for (family = 0; family < SFIB_FAMILIES; family++) {
		kvfree(stage->plan[family].strides.bytes);
		kvfree(stage->plan[family].nodes.bytes);
	}
	kvfree(stage->changes.bytes);
	kfree(stage);
}

/* In place of any load that the socket had begun. */
int sfib_stage_begin(struct sfib_net *sn, u32 portid, const char *name,
		     struct netlink_ext_ack *extack)
{
	struct sfib_stage *stage;
	int stages = 0;

	sfib_stage_drop(sfib_stage_find(sn, portid));
	list_for_each_entry(stage, &sn->stages, list)
		stages++;
	if (stages >= SFIB_MAX_STAGES) {
		NL_SET_ERR_MSG(extack, "A namespace has at most 64 loads at once");
		return -EBUSY;
	}

	stage = kzalloc(sizeof(*stage), SFIB_GFP);
	if (!stage)
		return -ENOMEM;
	stage->routes = sfib_routes_new();
	if (!stage->routes) {
		kfree(stage);
		return -ENOMEM;
	}
	stage->portid = portid;
	strscpy(stage->name, name, sizeof(stage->name));
	list_add(&stage->list, &sn->stages);
	return 0;
}

static int append(struct sfib_heap *heap, const void *bytes, size_t size)
{
	if (!size)
		return 0;
	if (heap->size + size > heap->room) {
		size_t room = 2 * (heap->size + size);
		u8 *larger = kvmalloc(room, SFIB_GFP);

		if (!larger)
			return -ENOMEM;
		if (heap->size)
			memcpy(larger, heap->bytes, heap->size);
		kvfree(heap->bytes);
		heap->bytes = larger;
		heap->room = room;
	}
	memcpy(heap->bytes + heap->size, bytes, size);
	heap->size += size;
	return 0;
}

static struct trie_sketch sketch_of(const struct sfib_staged_plan *staged)
{
	return (struct trie_sketch){
		{ staged->plan.engine, staged->plan.reads, staged->strides.size,
		  staged->strides.bytes },
		(const struct stridefib_plan_node *)staged->nodes.bytes,
		staged->nodes.size / sizeof(struct stridefib_plan_node),
	};
}

static int explain(int err, struct netlink_ext_ack *extack)
{
	if (err == -EINVAL)
		NL_SET_ERR_MSG(extack, "The plan does not fit the routes");
	else if (err == -E2BIG)
		NL_SET_ERR_MSG(extack, "The plan needs more than 1 GiB");
	return err;
}

/* The last engine and reads stand; strides and nodes add up. */
int sfib_stage_add_plan(struct sfib_stage *stage, enum sfib_family family,
			const struct trie_sketch *part,
			struct netlink_ext_ack *extack)
{
	struct sfib_staged_plan *staged = &stage->plan[family];
	struct trie_sketch had = sketch_of(staged);

	if (had.plan.count + part->plan.count + had.nodes + part->nodes >
	    MAX_STRIDES)
		return explain(-E2BIG, extack);
	staged->given = true;
	staged->plan = (struct trie_plan){ part->plan.engine, part->plan.reads };
	return append(&staged->strides, part->plan.strides, part->plan.count) ?:
		       append(&staged->nodes, part->node,
			      part->nodes * sizeof(*part->node));
}

int sfib_stage_add_change(struct sfib_stage *stage, const struct nlattr *nest,
			  struct netlink_ext_ack *extack)
{
	static const u8 padding[NLA_ALIGNTO];

	if (stage->changes.size > MAX_BATCH_BYTES) {
		NL_SET_ERR_MSG(extack, "A batch takes at most 512 MiB");
		return -E2BIG;
	}
	return append(&stage->changes, nest, nest->nla_len) ?:
		       append(&stage->changes, padding, nla_padlen(nla_len(nest)));
}

/* Both families that have a plan, or neither. */
static int refit_both(struct sfib_routes *routes, const struct sfib_stage *stage)
{
	struct trie *draft[SFIB_FAMILIES] = {};
	int err = 0, family;

	for (family = 0; !err && family < SFIB_FAMILIES; family++) {
		struct trie_sketch sketch = sketch_of(&stage->plan[family]);

		if (!stage->plan[family].given)
			continue;
		draft[family] = trie_draft(&routes->fib[family].trie);
		err = draft[family] ? trie_refit(draft[family], &sketch) :
				      -ENOMEM;
	}
	for (family = 0; family < SFIB_FAMILIES; family++)
		trie_end_draft(&routes->fib[family].trie, draft[family], !err);
	return err;
}

/* Rebuild the table's engines by the plans. The caller drops the stage. */
int sfib_stage_optimize(struct sfib_net *sn, struct sfib_stage *stage,
			struct netlink_ext_ack *extack)
{
	struct sfib_table *table = sfib_table_find(sn, stage->name);
	struct sfib_routes *routes;
	int err;

	if (!table) {
		NL_SET_ERR_MSG(extack, "No such table");
		return -ENOENT;
	}
	if (!sfib_routes_are_empty(stage->routes)) {
		NL_SET_ERR_MSG(extack, "Optimizing takes plans, and no routes");
		return -EINVAL;
	}
	routes = sfib_table_routes(sn, table);
	err = sfib_check_caught_up(routes, extack) ?: refit_both(routes, stage);
	if (!err)
		sfib_notify(sn, table->name, STRIDEFIB_EVENT_OPTIMIZE);
	return explain(err, extack);
}

/* The caller drops the stage afterwards, whatever the result. */
int sfib_stage_commit(struct sfib_net *sn, struct sfib_stage *stage,
		      struct netlink_ext_ack *extack)
{
	int err = sfib_table_check_writable(sn, stage->name, extack), family;

	for (family = 0; !err && family < SFIB_FAMILIES; family++) {
		struct trie_sketch sketch = sketch_of(&stage->plan[family]);

		err = sketch.nodes ? -EINVAL :
				     trie_build(&stage->routes->fib[family].trie,
						&sketch.plan);
		explain(err, extack);
	}
	if (!err)
		err = sfib_table_install(sn, stage->name, stage->routes, extack);
	if (err)
		return err;

	sfib_notify(sn, stage->name, STRIDEFIB_EVENT_LOAD);
	/* A device may have left while the load was under way. */
	sfib_routes_tidy(sn, stage->routes);
	stage->routes = NULL;
	return 0;
}

static int socket_event(struct notifier_block *nb, unsigned long event, void *data)
{
	const struct netlink_notify *socket = data;
	struct sfib_net *sn;

	/* The kernel's own sockets may outlive our part of their namespace. */
	if (event != NETLINK_URELEASE || socket->protocol != NETLINK_GENERIC ||
	    !check_net(socket->net))
		return NOTIFY_DONE;

	/* Most sockets are not ours, and should not wait for the lock. */
	sn = sfib_net(socket->net);
	if (list_empty(&sn->stages))
		return NOTIFY_DONE;

	mutex_lock(&sn->lock);
	sfib_stage_drop(sfib_stage_find(sn, socket->portid));
	mutex_unlock(&sn->lock);
	return NOTIFY_OK;
}

static struct notifier_block socket_events = { .notifier_call = socket_event };

int __init sfib_stage_register(void)
{
	return netlink_register_notifier(&socket_events);
}

void sfib_stage_unregister(void)
{
	netlink_unregister_notifier(&socket_events);
}
