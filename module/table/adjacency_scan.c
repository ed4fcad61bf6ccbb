// SPDX-License-Identifier: GPL-2.0
/* Finds the routes and the state of each adjacency, from a table's nexthops. */

#include "adjacency_scan.h"
#include "nexthop/paths.h"
#include "notify.h"

/* One that has just got its device is the return of one that had none. */
static int note(struct sfib_table *table, const struct sfib_adjacency_key *key,
		u32 routes, bool is_alive, bool was_dead)
{
	struct sfib_adjacency *adjacency = sfib_adjacency_get(&table->adjacencies,
							      key);

	if (!adjacency)
		return -ENOMEM;
	adjacency->is_dead |= was_dead && key->ifindex &&
			      !adjacency->has_been_scanned;
	adjacency->routes += routes;
	adjacency->has_live_path |= is_alive;
	return 0;
}

/* Returns how many of them have no device, or -ENOMEM. */
static int note_paths(struct sfib_table *table, const struct sfib_nexthop *nh,
		      u32 routes, bool was_dead)
{
	struct sfib_shown_path shown;
	int lacking = 0;
	u32 i;

	for (i = 0; sfib_nh_show_path(nh, i, &shown); i++) {
		const struct sfib_nh_key *path = &shown.path.key;
		struct sfib_adjacency_key key =
			sfib_adjacency_key(path->ifindex, path->gateway_family,
					   &path->gateway6);

		if (shown.missing_device)
			strscpy(key.device, shown.missing_device,
				sizeof(key.device));
		if (shown.path.weight &&
		    note(table, &key, routes, shown.alive, was_dead))
			return -ENOMEM;
		lacking += !path->ifindex;
	}
	return lacking;
}

static bool has_paths(const struct sfib_nexthop *nh)
{
	return nh && !READ_ONCE(nh->is_released) && !sfib_nh_refuses(nh);
}

/* The paths of a nexthop object or a recursive gateway are known only while its kernel route is there. */
static int note_own(struct sfib_table *table, const struct sfib_nexthop *route,
		    u32 routes)
{
	struct sfib_own_nexthop *own = route->key.own;
	const struct sfib_nexthop *mirror = rcu_dereference(own->route);
	struct sfib_adjacency_key object = { .nhid = own->key.nhid };
	int lacking;

	if ((object.nhid || sfib_own_is_recursive(&own->key)) && has_paths(mirror))
		lacking = note_paths(table, mirror, routes, own->lacked_device);
	else if (!object.nhid)
		lacking = note_paths(table, route, routes, own->lacked_device);
	else
		lacking = note(table, &object, routes, !own->is_unresolved, false) ?:
				  own->is_unresolved;
	own->lacked_device = lacking;
	return min(lacking, 0);
}

static int note_nexthop(struct sfib_table *table, const struct sfib_nexthop *nh)
{
	u32 routes = sfib_nh_routes(nh);
	int err = 0;

	rcu_read_lock();
	if (routes && nh->key.kind != SFIB_NH_OWN && has_paths(nh))
		err = min(note_paths(table, nh, routes, false), 0);
	for (; routes && nh && nh->key.kind == SFIB_NH_OWN; nh = nh->key.backup)
		err = err ?: note_own(table, nh, routes);
	rcu_read_unlock();
	return err;
}

static int note_routes(struct sfib_table *table, const struct sfib_routes *routes)
{
	const struct sfib_nexthop *nh;
	int err = 0, family;

	for (family = 0; routes && family < SFIB_FAMILIES; family++) {
		sfib_for_each_nexthop(nh, &routes->fib[family].nexthops) {
			err = err ?: note_nexthop(table, nh);
			cond_resched();
		}
	}
	return err;
}

bool sfib_adjacency_lacks_carrier(struct net *net,
				  const struct sfib_adjacency *adjacency)
{
	const struct net_device *dev;
	bool lacks;

	rcu_read_lock();
	dev = dev_get_by_index_rcu(net, adjacency->key.ifindex);
	lacks = dev && !(netif_running(dev) && netif_carrier_ok(dev));
	rcu_read_unlock();
	return lacks;
}

static void forget_adjacencies(const struct sfib_routes *routes)
{
	struct sfib_nexthop *nh;
	int family;

	for (family = 0; routes && family < SFIB_FAMILIES; family++)
		sfib_for_each_nexthop(nh, &routes->fib[family].nexthops)
			RCU_INIT_POINTER(nh->adjacency, NULL);
}

static void free_unused(struct sfib_net *sn, struct sfib_table *table)
{
	LIST_HEAD(unused);

	sfib_adjacencies_sweep(&table->adjacencies, &unused);
	if (list_empty(&unused))
		return;
	/* Until then, a packet that has found one may leave it in its nexthop. */
	synchronize_net();
	forget_adjacencies(sfib_table_own(sn, table));
	forget_adjacencies(sfib_table_followed(sn, table));
	synchronize_net();
	sfib_adjacencies_free(&table->adjacencies, &unused);
}

/* Also tells the monitor of those that have died or returned. Returns 0 or -ENOMEM. */
int sfib_adjacencies_scan(struct sfib_net *sn, struct sfib_table *table)
{
	struct sfib_adjacency *each;
	int err;

	lockdep_assert_held(&sn->lock);
	sfib_for_each_adjacency(each, &table->adjacencies) {
		each->routes = 0;
		each->has_live_path = false;
	}
	err = note_routes(table, sfib_table_own(sn, table)) ?:
		      note_routes(table, sfib_table_followed(sn, table));
	if (err)
		return err;
	sfib_for_each_adjacency(each, &table->adjacencies) {
		/* The kernel's routes go with their link, and come back with it. */
		if (!each->routes && !sfib_adjacency_lacks_carrier(sn->net, each))
			continue;
		each->has_been_scanned = true;
		each->used_at = get_jiffies_64();
		if (each->is_dead == each->has_live_path) {
			each->is_dead = !each->has_live_path;
			sfib_notify_adjacency(sn, table, each);
		}
		cond_resched();
	}
	free_unused(sn, table);
	return 0;
}
