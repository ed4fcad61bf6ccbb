// SPDX-License-Identifier: GPL-2.0
/* Named tables. */

#include "attach.h"
#include "refresh.h"

static atomic64_t last_id;

struct sfib_table *sfib_table_find(struct sfib_net *sn, const char *name)
{
	struct sfib_table *table;

	lockdep_assert_held(&sn->lock);
	list_for_each_entry(table, &sn->tables, list)
		if (!strcmp(table->name, name))
			return table;
	return NULL;
}

static void publish(struct sfib_net *sn, struct sfib_table *table,
		    struct sfib_routes *routes)
{
	sfib_routes_changed(sn, routes);
	sfib_routes_set_lock(sn, routes);
	routes->table = table;
	if (routes->follower)
		rcu_assign_pointer(table->followed, routes);
	else
		rcu_assign_pointer(table->own, routes);
}

/* On success the built @routes belong to it. No table may have this name. */
struct sfib_table *sfib_table_create(struct sfib_net *sn, const char *name,
				     struct sfib_routes *routes)
{
	struct sfib_table *table = kzalloc(sizeof(*table), SFIB_GFP);

	if (!table)
		return NULL;
	table->counters = sfib_counters_alloc();
	if (!table->counters || sfib_adjacencies_init(&table->adjacencies)) {
		free_percpu(table->counters);
		kfree(table);
		return NULL;
	}
	table->kind = routes->kind;
	sfib_attachments_init(&table->blocking);
	INIT_LIST_HEAD(&table->in_force);
	table->attachments = table->kind == SFIB_ROUTING ? &sn->routing :
							   &table->blocking;
	table->live = (struct sfib_attachment){ table };
	table->in_shadow = (struct sfib_attachment){ table, .shadow = true };
	publish(sn, table, routes);
	table->id = atomic64_inc_return(&last_id);
	strscpy(table->name, name, sizeof(table->name));
	table->has_own_routes = !routes->follower && sfib_needs_answering(routes);
	list_add_tail(&table->list, &sn->tables);
	return table;
}

static int check_room(struct sfib_net *sn, struct netlink_ext_ack *extack)
{
	const struct sfib_table *table;
	int tables = 0;

	list_for_each_entry(table, &sn->tables, list)
		tables += !table->automatic;
	if (tables < SFIB_MAX_TABLES)
		return 0;
	NL_SET_ERR_MSG(extack, "A namespace holds at most 1024 tables");
	return -E2BIG;
}

/*
 * Frees the old ones, unless they are the follower's empty ones, which it falls back
 * on without allocating.
 */
void sfib_table_set_followed(struct sfib_net *sn, struct sfib_table *table,
			     struct sfib_routes *routes)
{
	struct sfib_routes *old = sfib_table_followed(sn, table);

	publish(sn, table, routes);
	if (!old || old->placeholder)
		return;
	synchronize_rcu();
	sfib_routes_free(old);
}

/* Put @routes, which sfib_own_prepare() has passed, in place of the table's own. */
void sfib_table_set_own(struct sfib_net *sn, struct sfib_table *table,
			struct sfib_routes *routes)
{
	struct sfib_routes *old = sfib_table_own(sn, table);

	publish(sn, table, routes);
	sfib_own_changed(sn, table, true);
	if (old)
		synchronize_rcu();
	sfib_routes_free(old);
	sfib_routes_gc(routes);
	sfib_own_gc(sn);
}

/* On success the built @routes, own or followed, belong to the table, which may be new. */
int sfib_table_install(struct sfib_net *sn, const char *name,
		       struct sfib_routes *routes, struct netlink_ext_ack *extack)
{
	struct sfib_table *table = sfib_table_find(sn, name);
	struct sfib_own_context own = sfib_own_context(sn, name, table, routes);
	int err = table ? sfib_table_check_kind(table, routes->kind, extack) :
			  check_room(sn, extack);

	if (!err && !routes->follower)
		err = sfib_own_prepare(&own, extack);
	if (err)
		return err;
	if (!table) {
		table = sfib_table_create(sn, name, routes);
		if (!table)
			return -ENOMEM;
		sfib_ack_created(extack, table);
	} else if (routes->follower) {
		sfib_table_set_followed(sn, table, routes);
	} else {
		sfib_table_set_own(sn, table, routes);
	}
	return 0;
}

/* Refuses an automatic table, which no user may attach or destroy. @table may be NULL. */
int sfib_table_check_manual(const struct sfib_table *table,
			    struct netlink_ext_ack *extack)
{
	if (!table || !table->automatic)
		return 0;
	NL_SET_ERR_MSG(extack,
		       "The table comes and goes with the one that follows all; name that one");
	return -EBUSY;
}

/* @table may be NULL. */
int sfib_table_check_kind(const struct sfib_table *table,
			  enum sfib_table_kind kind,
			  struct netlink_ext_ack *extack)
{
	if (!table || table->kind == kind)
		return 0;
	if (kind == SFIB_ROUTING)
		NL_SET_ERR_MSG(extack,
			       "The table is a block list, and takes no routes");
	else
		NL_SET_ERR_MSG(extack,
			       "The table is for routes, and takes no block list");
	return -EPROTOTYPE;
}

/* Take away the table's own routes, or make a table with none. Its engines stay as they are. */
int sfib_table_empty(struct sfib_net *sn, const char *name,
		     struct netlink_ext_ack *extack)
{
	struct sfib_table *table = sfib_table_find(sn, name);
	struct sfib_routes *routes;
	int err;

	routes = sfib_routes_new_like(sn,
				      table ? sfib_table_own(sn, table) : NULL);
	if (!routes)
		return -ENOMEM;
	err = sfib_table_install(sn, name, routes, extack);
	if (err)
		sfib_routes_free(routes);
	return err;
}

/* No packet may be able to reach it. */
void sfib_table_free(struct sfib_net *sn, struct sfib_table *table)
{
	struct sfib_routes *followed = sfib_table_followed(sn, table);

	list_del(&table->list);
	if (followed && !followed->placeholder)
		sfib_routes_free(followed);
	sfib_routes_free(sfib_table_own(sn, table));
	sfib_adjacencies_destroy(&table->adjacencies);
	free_percpu(table->xdp_passed);
	sfib_datapath_ops->release_table(table);
	free_percpu(table->counters);
	kfree(table);
}

void sfib_table_destroy(struct sfib_net *sn, struct sfib_table *table)
{
	sfib_detach_table(sn, table);
	sfib_net_changed(sn);
	synchronize_rcu();
	sfib_table_free(sn, table);
	sfib_own_gc(sn);
}

u64 sfib_counters_read(const struct sfib_counters __percpu *all, u32 index)
{
	u64 sum = 0;
	int cpu;

	for_each_possible_cpu(cpu) {
		const struct sfib_counters *counters;
		unsigned int start;
		u64 packets;

		counters = per_cpu_ptr(all, cpu);
		do {
			start = u64_stats_fetch_begin(&counters->syncp);
			packets = u64_stats_read(&counters->packets[index]);
		} while (u64_stats_fetch_retry(&counters->syncp, start));
		sum += packets;
	}
	return sum;
}
