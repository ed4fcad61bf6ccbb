// SPDX-License-Identifier: GPL-2.0
/* Whole-table loads, which take many messages and happen at once or not at all. */

#include <linux/netlink.h>

#include "stage.h"

/* A node has two units at least. */
#define MAX_STRIDES (ARENA_MAX_BYTES / TRIE_UNIT_BYTES / 2)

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
	if (!stage)
		return;
	list_del(&stage->list);
	sfib_routes_free(stage->routes);
	kvfree(stage->plan[SFIB_INET].strides);
	kvfree(stage->plan[SFIB_INET6].strides);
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

/* The last engine and reads stand; strides add up. */
int sfib_stage_add_plan(struct sfib_stage *stage, enum sfib_family family,
			const struct trie_plan *part,
			struct netlink_ext_ack *extack)
{
	struct trie_plan *plan = &stage->plan[family];
	u32 count = plan->count + part->count;
	u8 *strides = (u8 *)plan->strides;

	if (count > MAX_STRIDES) {
		NL_SET_ERR_MSG(extack, "The plan needs more than 1 GiB");
		return -E2BIG;
	}
	if (count > stage->plan_room[family]) {
		strides = kvmalloc(2 * count, SFIB_GFP);
		if (!strides)
			return -ENOMEM;
		if (plan->count)
			memcpy(strides, plan->strides, plan->count);
		kvfree(plan->strides);
		stage->plan_room[family] = 2 * count;
	}
	if (part->count)
		memcpy(strides + plan->count, part->strides, part->count);
	*plan = (struct trie_plan){ part->engine, part->reads, count, strides };
	return 0;
}

/* The caller drops the stage afterwards, whatever the result. */
int sfib_stage_commit(struct sfib_net *sn, struct sfib_stage *stage,
		      struct netlink_ext_ack *extack)
{
	int family, err = 0;

	for (family = 0; !err && family < SFIB_FAMILIES; family++)
		err = trie_build(&stage->routes->fib[family].trie,
				 &stage->plan[family]);
	if (err == -EINVAL)
		NL_SET_ERR_MSG(extack, "The plan does not fit the routes");
	else if (err == -E2BIG)
		NL_SET_ERR_MSG(extack, "The plan needs more than 1 GiB");

	if (!err)
		err = sfib_table_install(sn, stage->name, stage->routes, extack);
	if (err)
		return err;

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
