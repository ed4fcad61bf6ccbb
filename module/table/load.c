// SPDX-License-Identifier: GPL-2.0
/* Whole-table loads, which take many messages and happen at once or not at all. */

#include <linux/netlink.h>

#include "feed.h"
#include "load.h"
#include "notify.h"

/* A node has two units at least. */
#define MAX_STRIDES (MULTIBIT_MAX_UNITS / 2)
#define MAX_BATCH_BYTES SZ_512M

struct sfib_load *sfib_load_find(struct sfib_net *sn, u32 portid)
{
	struct sfib_load *load;

	list_for_each_entry_rcu(load, &sn->loads, list, lockdep_is_held(&sn->lock))
		if (load->portid == portid && !READ_ONCE(load->is_abandoned))
			return load;
	return NULL;
}

void sfib_load_drop(struct sfib_net *sn, struct sfib_load *load)
{
	int family;

	if (!load)
		return;
	list_del_rcu(&load->list);
	sfib_routes_free(load->routes);
	sfib_net_schedule_gc(sn);
	for (family = 0; family < SFIB_FAMILIES; family++) {
		kvfree(load->plan[family].strides.bytes);
		kvfree(load->plan[family].nodes.bytes);
	}
	kvfree(load->changes.bytes);
	kfree_rcu(load, rcu);
}

void sfib_loads_drop_abandoned(struct sfib_net *sn)
{
	struct sfib_load *load, *next;

	list_for_each_entry_safe(load, next, &sn->loads, list)
		if (READ_ONCE(load->is_abandoned))
			sfib_load_drop(sn, load);
}

/* Begin a pending load, in place of any that the socket had. */
int sfib_load_begin(struct sfib_net *sn, u32 portid, const char *name,
		    struct netlink_ext_ack *extack)
{
	struct sfib_load *load;
	int loads = 0;

	sfib_load_drop(sn, sfib_load_find(sn, portid));
	list_for_each_entry(load, &sn->loads, list)
		loads++;
	if (loads >= SFIB_MAX_LOADS) {
		NL_SET_ERR_MSG(extack, "A namespace has at most 64 loads at once");
		return -EBUSY;
	}

	load = kzalloc(sizeof(*load), SFIB_GFP);
	if (!load)
		return -ENOMEM;
	load->routes = sfib_routes_new(sn);
	if (!load->routes) {
		kfree(load);
		return -ENOMEM;
	}
	load->portid = portid;
	strscpy(load->name, name, sizeof(load->name));
	list_add_rcu(&load->list, &sn->loads);
	return 0;
}

static int append(struct sfib_buffer *buffer, const void *bytes, size_t size)
{
	if (!size)
		return 0;
	if (buffer->size + size > buffer->room) {
		size_t room = 2 * (buffer->size + size);
		u8 *larger = sfib_kvmalloc(room);

		if (!larger)
			return -ENOMEM;
		if (buffer->size)
			memcpy(larger, buffer->bytes, buffer->size);
		kvfree(buffer->bytes);
		buffer->bytes = larger;
		buffer->room = room;
	}
	memcpy(buffer->bytes + buffer->size, bytes, size);
	buffer->size += size;
	return 0;
}

static struct trie_sketch sketch_of(const struct sfib_load_plan *plan)
{
	return (struct trie_sketch){
		{ plan->plan.engine, plan->plan.reads, plan->strides.size,
		  plan->strides.bytes },
		(const struct stridefib_plan_node *)plan->nodes.bytes,
		plan->nodes.size / sizeof(struct stridefib_plan_node),
	};
}

static int explain(int err, struct netlink_ext_ack *extack)
{
	if (err == -EINVAL)
		NL_SET_ERR_MSG(extack, "The plan does not fit the routes");
	else if (err == -E2BIG)
		NL_SET_ERR_MSG(extack,
			       "The plan needs more than 1 GiB, or 2^27 units");
	return err;
}

/*
 * Add part of a plan. Its engine and reads replace earlier ones; strides and nodes
 * are appended.
 */
int sfib_load_add_plan(struct sfib_load *load, enum sfib_family family,
		       const struct trie_sketch *part,
		       struct netlink_ext_ack *extack)
{
	struct sfib_load_plan *plan = &load->plan[family];
	struct trie_sketch had = sketch_of(plan);

	if (had.plan.count + part->plan.count + had.nodes + part->nodes >
	    MAX_STRIDES)
		return explain(-E2BIG, extack);
	plan->given = true;
	plan->plan = (struct trie_plan){ part->plan.engine, part->plan.reads };
	return append(&plan->strides, part->plan.strides, part->plan.count) ?:
		       append(&plan->nodes, part->node,
			      part->nodes * sizeof(*part->node));
}

int sfib_load_add_change(struct sfib_load *load, const struct nlattr *nest,
			 struct netlink_ext_ack *extack)
{
	static const u8 padding[NLA_ALIGNTO];

	if (load->changes.size > MAX_BATCH_BYTES) {
		NL_SET_ERR_MSG(extack, "A batch takes at most 512 MiB");
		return -E2BIG;
	}
	return append(&load->changes, nest, nest->nla_len) ?:
		       append(&load->changes, padding, nla_padlen(nla_len(nest)));
}

/* Rebuild the engine of each family that has a plan or, on error, of none. */
static int refit(struct sfib_routes *const routes[2], const struct sfib_load *load)
{
	struct trie *trie[2 * SFIB_FAMILIES] = {}, *draft[ARRAY_SIZE(trie)] = {};
	int err = 0, i;

	for (i = 0; !err && i < ARRAY_SIZE(trie); i++) {
		const struct sfib_load_plan *plan = &load->plan[i % SFIB_FAMILIES];
		struct trie_sketch sketch = sketch_of(plan);

		if (!plan->given || !routes[i / SFIB_FAMILIES])
			continue;
		trie[i] = &routes[i / SFIB_FAMILIES]->fib[i % SFIB_FAMILIES].trie;
		draft[i] = trie_draft(trie[i], sketch.plan.engine);
		err = draft[i] ? trie_refit(draft[i], &sketch) : -ENOMEM;
	}
	for (i = 0; i < ARRAY_SIZE(trie); i++)
		if (trie[i])
			trie_end_draft(trie[i], draft[i], !err);
	return err;
}

/* Rebuild the table's engines by the plans. The caller drops the load. */
int sfib_load_optimize(struct sfib_net *sn, struct sfib_load *load,
		       struct netlink_ext_ack *extack)
{
	struct sfib_table *table = sfib_table_find(sn, load->name);
	struct sfib_routes *routes[] = { sfib_table_followed(sn, table),
					 sfib_table_own(sn, table) };
	int err;

	if (!table) {
		NL_SET_ERR_MSG(extack, "No such table");
		return -ENOENT;
	}
	if (!sfib_routes_are_empty(load->routes)) {
		NL_SET_ERR_MSG(extack, "Optimizing takes plans, and no routes");
		return -EINVAL;
	}
	/* A family that does not fit takes a plan too, for when it does. */
	if (routes[0] && routes[0]->placeholder)
		return sfib_check_caught_up(routes[0]->fib, extack);
	err = refit(routes, load);
	if (!err)
		sfib_notify(sn, table->name, STRIDEFIB_EVENT_OPTIMIZE);
	return explain(err, extack);
}

/* Build a family with the engine that @old has for it, or if that is NULL, the default. */
int sfib_load_build_like(struct sfib_load *load, const struct sfib_routes *old,
			 enum sfib_family family)
{
	struct trie *trie = &load->routes->fib[family].trie;

	return old ? trie_refit_like(trie, &old->fib[family].trie) :
		     trie_build(trie, &(struct trie_plan){});
}

static int build(struct sfib_net *sn, struct sfib_load *load,
		 enum sfib_family family, struct netlink_ext_ack *extack)
{
	const struct sfib_routes *old =
		sfib_table_own(sn, sfib_table_find(sn, load->name));
	struct trie_sketch sketch = sketch_of(&load->plan[family]);
	struct trie *trie = &load->routes->fib[family].trie;

	if (!load->keeps[family] && sketch.nodes)
		return explain(-EINVAL, extack);
	if (!load->keeps[family])
		return explain(trie_build(trie, &sketch.plan) ?:
								sfib_feed_copy(
									&(struct sfib_own_context){
										sn, .routes = load->routes },
									old, family),
			       extack);
	if (trie->onebit.routes || load->plan[family].given) {
		NL_SET_ERR_MSG(extack, "The load was begun for the other family");
		return -EINVAL;
	}
	return explain(sfib_own_copy(sn, load->routes, old, family) ?:
			       sfib_load_build_like(load, old, family),
		       extack);
}

/* The caller drops the load afterwards, whatever the result. */
int sfib_load_commit(struct sfib_net *sn, struct sfib_load *load,
		     struct netlink_ext_ack *extack)
{
	int err = sfib_table_check_manual(sfib_table_find(sn, load->name), extack),
	    family;

	for (family = 0; !err && family < SFIB_FAMILIES; family++)
		err = build(sn, load, family, extack);
	if (!err)
		err = sfib_table_install(sn, load->name, load->routes, extack);
	if (err)
		return err;
	sfib_table_find(sn, load->name)->loaded_at = ktime_get_boottime_seconds() +
						     1;
	sfib_notify(sn, load->name, STRIDEFIB_EVENT_LOAD);
	load->routes = NULL;
	return 0;
}

static int socket_event(struct notifier_block *nb, unsigned long event, void *data)
{
	const struct netlink_notify *socket = data;
	struct sfib_load *load;
	struct sfib_net *sn;

	/* The kernel's own sockets may outlive our part of their namespace. */
	if (event != NETLINK_URELEASE || socket->protocol != NETLINK_GENERIC ||
	    !check_net(socket->net))
		return NOTIFY_DONE;

	/* Any program may be closing one, and must not wait for a build. */
	sn = sfib_net(socket->net);
	rcu_read_lock();
	load = sfib_load_find(sn, socket->portid);
	if (load) {
		WRITE_ONCE(load->is_abandoned, true);
		sfib_net_note_garbage(sn);
	}
	rcu_read_unlock();
	return NOTIFY_DONE;
}

static struct notifier_block socket_events = { .notifier_call = socket_event };

int __init sfib_load_register(void)
{
	return netlink_register_notifier(&socket_events);
}

void sfib_load_unregister(void)
{
	netlink_unregister_notifier(&socket_events);
}
