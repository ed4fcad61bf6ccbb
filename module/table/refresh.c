// SPDX-License-Identifier: GPL-2.0

#include <linux/sched/mm.h>

#include "kernel/fib.h"
#include "nexthop/kernel_route.h"
#include "refresh.h"

/* After a pass comes a rest this many times as long as it took. */
#define REST 10
#define LONGEST_REST (HZ / 4)

static int first_ifindex(const struct sfib_own_nexthop *own)
{
	return own->key.paths ? own->link->ifindex : 0;
}

/* Like a route in main, it is not checked again while it lasts, unless it could have more. */
static bool is_complete(const struct sfib_own_context *context,
			const struct sfib_own_nexthop *own)
{
	u32 i;

	if (!own->is_installed || own->paths_found < own->paths_sent ||
	    own->has_src !=
		    sfib_resolve_src(context, &own->key, first_ifindex(own)))
		return false;
	for (i = 0; i < own->key.paths; i++)
		if (!own->link[i].is_resolved &&
		    !sfib_resolve_path(context, &own->key, i,
				       &(int){ own->link[i].ifindex },
				       &(struct sfib_resolution){}, NULL))
			return false;
	return true;
}

static void resolve(const struct sfib_own_context *context,
		    struct sfib_own_nexthop *own, struct sfib_resolution *to)
{
	const struct sfib_own_key *key = &own->key;
	bool works = !key->paths &&
		     !sfib_resolve_object(context->sn->net, key, NULL);
	u32 i;

	for (i = 0; i < key->paths; i++) {
		own->link[i].is_resolved =
			!sfib_resolve_path(context, key, i,
					   &own->link[i].ifindex, to, NULL);
		works |= own->link[i].is_resolved;
	}
	own->has_src = sfib_resolve_src(context, key, first_ifindex(own));
	/* When the address goes, IPv4 deletes a route, and IPv6 only forgets its source. */
	own->is_unresolved = !works || (key->family == SFIB_INET &&
					key->src.s6_addr32[0] && !own->has_src);
}

static int install(struct sfib_own_nexthops *all, struct sfib_own_nexthop *own,
		   const struct sfib_resolution *to)
{
	int err = sfib_kernel_route_install(all, own, to);

	if (!err)
		return sfib_kernel_route_read(all, own);
	if (err == -ENOMEM) {
		own->paths_sent = U32_MAX;
		return err;
	}
	own->is_unresolved = true;
	return sfib_kernel_route_remove(all, own);
}

/* Returns false if the gateways lead where they did. Without memory they seem to change again. */
static bool note_resolution(struct sfib_own_nexthop *own,
			    const struct sfib_resolution *to)
{
	size_t size = struct_size(to, path, to->count);

	if (own->resolution && own->resolution->count == to->count &&
	    !memcmp(own->resolution, to, size))
		return false;
	kfree(own->resolution);
	own->resolution = kmemdup(to, size, SFIB_GFP);
	return true;
}

/* Resolve a nexthop, and give it the kernel route that it should have. Returns 0 or -ENOMEM. */
int sfib_own_refresh(const struct sfib_own_context *context,
		     struct sfib_own_nexthop *own)
{
	struct sfib_own_nexthops *all = &context->sn->own[own->key.family];
	bool is_recursive = sfib_own_is_recursive(&own->key);
	u32 room = is_recursive ? STRIDEFIB_PATHS_MAX : own->key.paths;
	bool is_wanted = sfib_is_attached(&context->use) &&
			 own->key.type != STRIDEFIB_ROUTE_TYPE_THROW;
	int err = is_wanted ? sfib_kernel_route_read(all, own) : 0;
	bool is_current = !err && is_wanted && is_complete(context, own);
	struct sfib_resolution *to;

	if (err || (is_current && !is_recursive))
		return err;
	to = kvmalloc(struct_size(to, path, room), SFIB_GFP);
	if (!to)
		return -ENOMEM;
	*to = (struct sfib_resolution){ .room = room };
	if (is_recursive)
		sfib_await_changes(context->sn->net);
	resolve(context, own, to);
	if (is_recursive && note_resolution(own, to))
		is_current = false;
	if (!is_wanted || own->is_unresolved)
		err = sfib_kernel_route_remove(all, own);
	else if (!is_current)
		err = install(all, own, to);
	kvfree(to);
	return err;
}

/* A socket's dst ends when its own table changes, and knows nothing of the others. */
static void expire_dsts6(struct sfib_net *sn, struct sfib_own_nexthop *own)
{
	bool is_alive = sfib_own_is_alive(sn->net, own);
	struct fib6_table *table =
		sfib_kernel_table6(sn->net, sfib_kernel_route_table(own));

	sn->owes_flush6 |= is_alive && !own->was_alive;
	own->was_alive = is_alive;
	if (table)
		sfib_expire_default6(sn->net, table);
}

static int refresh_table(const struct sfib_own_context *context)
{
	struct sfib_own_nexthop *own;
	int family, err = 0;
	unsigned long id;

	for (family = 0; family < SFIB_FAMILIES; family++) {
		xa_for_each(&context->sn->own[family].by_id, id, own) {
			if (!own->users || strcmp(own->key.table, context->name))
				continue;
			err = sfib_own_refresh(context, own) ?: err;
			if (family == SFIB_INET6 && context->use.is_live)
				expire_dsts6(context->sn, own);
			cond_resched();
		}
	}
	return err;
}

static void rest_after(struct sfib_net *sn, u64 began_at)
{
	WRITE_ONCE(sn->refresh_at,
		   jiffies + min_t(u64,
				   1 + nsecs_to_jiffies(REST * (ktime_get_ns() -
								began_at)),
				   LONGEST_REST));
}

/* This walks all the kernel's IPv6 routes, so it is done once for many changes. */
static void flush_dsts6(struct sfib_net *sn)
{
	if (sn->owes_flush6 && ipv6_mod_enabled())
		rt_genid_bump_ipv6(sn->net);
	sn->owes_flush6 = false;
}

/* In jiffies. The bound keeps a time that is long past from looking like one to come. */
static unsigned long rest_left(const struct sfib_net *sn)
{
	unsigned long rest = READ_ONCE(sn->refresh_at) - jiffies;

	return rest <= LONGEST_REST ? rest : 0;
}

static void queue_refresh(struct sfib_net *sn)
{
	queue_delayed_work(sfib_unbound_wq, &sn->refresh_work, rest_left(sn));
}

/* In any context. Something that a nexthop depends on may have changed. */
void sfib_own_refresh_soon(struct sfib_net *sn)
{
	if (sfib_has_own_nexthops(sn))
		queue_refresh(sn);
}

/* In any context. Returns true if the route is an own nexthop's, and so no table's to follow. */
bool sfib_own_hear_route(struct sfib_net *sn, enum sfib_family family,
			 u32 kernel_table, struct trie_key dst)
{
	bool is_ours = sfib_kernel_route_hear(&sn->own[family], kernel_table, dst);

	if (!in_task() || READ_ONCE(sn->own[family].installer) != current)
		sfib_own_refresh_soon(sn);
	return is_ours;
}

void sfib_own_refresh_all(struct sfib_net *sn)
{
	u64 began_at = ktime_get_ns();
	struct sfib_table *table;
	int err = 0;

	list_for_each_entry(table, &sn->tables, list) {
		struct sfib_own_context context =
			sfib_own_context(sn, table->name, table,
					 sfib_table_own(sn, table));
		struct mem_cgroup *old;

		if (!table->has_own_routes)
			continue;
		old = set_active_memcg(context.routes->memcg);
		err = refresh_table(&context) ?: err;
		set_active_memcg(old);
	}
	flush_dsts6(sn);
	rest_after(sn, began_at);
	if (err)
		queue_delayed_work(sfib_unbound_wq, &sn->refresh_work,
				   LONGEST_REST);
	sfib_net_schedule_gc(sn);
}

/* Wait until the nexthops show what has happened so far. */
void sfib_own_settle(struct sfib_net *sn)
{
	lockdep_assert_not_held(&sn->lock);
	flush_delayed_work(&sn->refresh_work);
}

/* Have the kernel's lookups come to us, if a table in this use is to get own routes. */
int sfib_own_start_answering(const struct sfib_own_context *context,
			     struct netlink_ext_ack *extack)
{
	struct sfib_net *sn = context->sn;
	int err;

	if (!context->use.is_live || sn->is_answering)
		return 0;
	err = sfib_datapath_ops->start_answering(sn, extack);
	sn->is_answering = !err;
	return err;
}

static void stop_answering_if_idle(struct sfib_net *sn)
{
	const struct sfib_table *table;

	list_for_each_entry(table, &sn->tables, list)
		if (table->has_own_routes && table->use.is_live)
			return;
	if (sn->is_answering)
		sfib_datapath_ops->stop_answering(sn);
	sn->is_answering = false;
}

/* Make own routes ready for packets, before any can see them. */
int sfib_own_prepare(const struct sfib_own_context *context,
		     struct netlink_ext_ack *extack)
{
	if (!sfib_needs_answering(context->routes))
		return 0;
	return sfib_own_start_answering(context, extack) ?:
							   refresh_table(context);
}

/* A table's own routes or its attachments have changed, for IPv4 and perhaps for @ipv6. */
void sfib_own_changed(struct sfib_net *sn, struct sfib_table *table, bool ipv6)
{
	u64 began_at;

	/* Whoever sees this must see the routes. */
	smp_store_release(&table->has_own_routes,
			  sfib_needs_answering(sfib_table_own(sn, table)));
	/* A flowtable's flows end with their dsts, and then meet a block list again. */
	if (table->kind == SFIB_ROUTING ? !sn->is_answering : !table->use.is_live)
		return;
	if (!table->has_own_routes || !table->use.is_live)
		stop_answering_if_idle(sn);
	rt_genid_bump_ipv4(sn->net);
	if (!ipv6)
		return;
	sn->owes_flush6 = true;
	if ((sn->is_answering || sfib_has_block_lists(sn)) && rest_left(sn)) {
		queue_refresh(sn);
		return;
	}
	began_at = ktime_get_ns();
	flush_dsts6(sn);
	rest_after(sn, began_at);
}

/* A table's attachments have changed, or it has failed to get some. */
void sfib_own_use_changed(struct sfib_net *sn, struct sfib_table *table)
{
	struct sfib_own_context context =
		sfib_own_context(sn, table->name, table,
				 sfib_table_own(sn, table));

	sfib_own_changed(sn, table, true);
	if (!sfib_is_attached(&table->use) && refresh_table(&context))
		sfib_own_refresh_soon(sn);
	sfib_own_gc(sn);
}

/* Free the nexthops that no route uses. Returns true if some of it has to wait. */
bool sfib_own_gc(struct sfib_net *sn)
{
	struct sfib_own_nexthops *all;
	struct sfib_own_nexthop *own;
	bool unfinished = false;
	unsigned long id;

	lockdep_assert_held(&sn->lock);
	for (all = sn->own; all < sn->own + SFIB_FAMILIES; all++) {
		xa_for_each(&all->by_id, id, own) {
			if (own->users)
				continue;
			if (sfib_kernel_route_remove(all, own))
				unfinished = true;
			else
				sfib_own_nexthop_free(all, own);
			cond_resched();
		}
		unfinished |= sfib_nexthops_reap(&all->mirrors);
	}
	/* A request that has failed may have begun that. */
	stop_answering_if_idle(sn);
	return unfinished;
}
