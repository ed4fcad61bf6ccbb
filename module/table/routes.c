// SPDX-License-Identifier: GPL-2.0
/* Routes: prefixes in a trie, tied to nexthops. */

#include <linux/memcontrol.h>
#include <linux/sched/mm.h>

#include "notify.h"
#include "trie/walk.h"

/* A failed rebuild is tried again after this many times as long as it took. */
#define RESTORE_REST 10
/* Past so many deletes at once, the engine is built anew instead. */
#define DELETES_IN_PLACE(routes) (1024 + (routes) / 32)

static int fib_init(struct sfib_fib *fib, struct sfib_net *sn,
		    enum sfib_family family)
{
	int err = trie_init(&fib->trie, sfib_width(family));

	if (err)
		return err;
	err = sfib_nexthops_init(&fib->nexthops, sn, family);
	if (err)
		trie_destroy(&fib->trie);
	return err;
}

static void fib_destroy(struct sfib_fib *fib)
{
	trie_destroy(&fib->trie);
	sfib_nexthops_destroy(&fib->nexthops);
}

/* Empty, with tries yet to be built, and private to the caller until a table has them. */
struct sfib_routes *sfib_routes_new(struct sfib_net *sn)
{
	struct sfib_routes *routes = kzalloc(sizeof(*routes), SFIB_GFP);

	if (!routes)
		return NULL;
	if (!fib_init(&routes->fib[SFIB_INET], sn, SFIB_INET)) {
		if (!fib_init(&routes->fib[SFIB_INET6], sn, SFIB_INET6)) {
			/* A worker has no mm, and gets the one that it has set active. */
			routes->memcg = get_mem_cgroup_from_mm(current->mm);
			return routes;
		}
		fib_destroy(&routes->fib[SFIB_INET]);
	}
	kfree(routes);
	return NULL;
}

/* Empty, and built with the engines of @model or else the default ones. */
struct sfib_routes *sfib_routes_new_like(struct sfib_net *sn,
					 const struct sfib_routes *model)
{
	struct sfib_routes *routes = sfib_routes_new(sn);
	int family;

	for (family = 0; routes && family < SFIB_FAMILIES; family++) {
		struct trie *trie = &routes->fib[family].trie;

		if (model ? trie_build_like(trie, &model->fib[family].trie) :
			    trie_build(trie, &(struct trie_plan){})) {
			sfib_routes_free(routes);
			return NULL;
		}
	}
	return routes;
}

/* Before a table publishes them. */
void sfib_routes_set_lock(struct sfib_net *sn, struct sfib_routes *routes)
{
	struct sfib_fib *fib;

	lockdep_assert_held(&sn->lock);
	for (fib = routes->fib; fib < routes->fib + SFIB_FAMILIES; fib++) {
		fib->nexthops.lock = TRIE_LOCK(&sn->lock);
		trie_set_lock(&fib->trie, TRIE_LOCK(&sn->lock));
	}
}

/* No reader may be left. */
void sfib_routes_free(struct sfib_routes *routes)
{
	if (!routes)
		return;
	fib_destroy(&routes->fib[SFIB_INET]);
	fib_destroy(&routes->fib[SFIB_INET6]);
	mem_cgroup_put(routes->memcg);
	kfree(routes);
}

/* Takes over the reference to @nh, which is NULL to delete. */
static int set_route(struct sfib_net *sn, struct sfib_routes *routes,
		     enum sfib_family family, const struct trie_prefix *prefix,
		     struct sfib_nexthop *nh, struct netlink_ext_ack *extack)
{
	struct sfib_fib *fib = &routes->fib[family];
	u32 index = nh ? nh->index : 0;
	int err = trie_exchange(&fib->trie, prefix, &index);
	struct sfib_nexthop *unused = nh;

	if (err == -E2BIG && fib->trie.onebit.routes == TRIE_MAX_ROUTES)
		NL_SET_ERR_MSG(extack,
			       "A table holds at most 33554432 routes a family");
	else if (err == -E2BIG)
		NL_SET_ERR_MSG(extack,
			       "The trie is at its limit of 1 GiB, 2^27 units or 2^28 nodes");
	if (nh && prefix_less(prefix, &nh->first))
		nh->first = *prefix;
	if (!err) {
		unused = index ? sfib_nh_at(&fib->nexthops, index) : NULL;
		sfib_notify_route(sn, routes, family, prefix, unused, nh);
	}
	if (unused)
		sfib_nh_put(&fib->nexthops, unused);
	return err;
}

static bool leads_there(const struct sfib_nh_key *have,
			const struct sfib_nh_key *want)
{
	if (want->ifindex && want->ifindex != have->ifindex)
		return false;
	return !want->gateway_family ||
	       (want->gateway_family == have->gateway_family &&
		ipv6_addr_equal(&want->gateway6, &have->gateway6));
}

static bool matches(const struct sfib_nexthop *nh, const struct sfib_change *change)
{
	u32 matched = 0, i;

	if (change->has_type && change->nh.type != nh->key.type)
		return false;
	if (!change->paths)
		return leads_there(&nh->key, &change->nh);
	for (i = 0; i < nh->key.members; i++) {
		const struct sfib_nexthop *member = nh->member[i].nh;

		if (!sfib_nh_is_gone(member) &&
		    (matched == change->paths ||
		     !leads_there(&member->key, &change->path[matched++].key)))
			return false;
	}
	return matched == change->paths;
}

static int check_delete(struct sfib_fib *fib, const struct sfib_change *change,
			struct netlink_ext_ack *extack)
{
	const struct sfib_nexthop *nh = sfib_fib_exact(fib, &change->prefix);

	if (!nh) {
		NL_SET_ERR_MSG(extack, "No route has this prefix");
		return -ESRCH;
	}
	if (!matches(nh, change)) {
		NL_SET_ERR_MSG(extack, "The route has another next hop");
		return -ESRCH;
	}
	return 0;
}

static struct sfib_nexthop *get_nexthop(struct sfib_routes *routes,
					const struct sfib_change *change,
					struct netlink_ext_ack *extack)
{
	struct sfib_nexthops *nexthops = &routes->fib[change->family].nexthops;

	if (change->paths)
		return sfib_group_get(nexthops, change->path, change->paths,
				      extack);
	return sfib_nh_get(nexthops, &change->nh, extack);
}

/* A user's change, whose nexthops this completes. */
int sfib_routes_change(struct sfib_net *sn, struct sfib_routes *routes,
		       struct sfib_change *change, struct netlink_ext_ack *extack)
{
	struct sfib_fib *fib = &routes->fib[change->family];
	struct sfib_nexthop *nh;
	int err = 0;
	u32 i;

	lockdep_assert_held(&sn->lock);
	if (change->op == STRIDEFIB_ROUTE_OP_DEL)
		return check_delete(fib, change, extack) ?:
			       set_route(sn, routes, change->family,
					 &change->prefix, NULL, extack);
	if (change->op == STRIDEFIB_ROUTE_OP_ADD &&
	    onebit_get(&fib->trie.onebit, &change->prefix)) {
		NL_SET_ERR_MSG(extack, "The prefix has a route already");
		return -EEXIST;
	}

	if (!change->paths)
		err = sfib_gateway_resolve(sn->net, change->family, &change->nh,
					   change->unchecked, extack);
	for (i = 0; !err && i < change->paths; i++)
		err = sfib_gateway_resolve(sn->net, change->family,
					   &change->path[i].key,
					   change->unchecked, extack);
	if (err)
		return err;
	nh = get_nexthop(routes, change, extack);
	if (IS_ERR(nh))
		return PTR_ERR(nh);
	return set_route(sn, routes, change->family, &change->prefix, nh, extack);
}

/* A change that the kernel has made, and so has checked. -EAGAIN asks to read it again. */
int sfib_routes_mirror(struct sfib_net *sn, struct sfib_routes *routes,
		       const struct sfib_change *change)
{
	static const struct sfib_nh_key leaving = {
		.type = STRIDEFIB_ROUTE_TYPE_KERNEL,
		.reason = STRIDEFIB_REASON_LINK_DOWN,
	};
	struct sfib_fib *fib = &routes->fib[change->family];
	struct sfib_nexthop *nh = NULL;

	if (change->op != STRIDEFIB_ROUTE_OP_DEL)
		nh = get_nexthop(routes, change, NULL);
	else if (!onebit_get(&fib->trie.onebit, &change->prefix))
		return 0;
	if (nh == ERR_PTR(-ENODEV))
		nh = sfib_nh_get(&fib->nexthops, &leaving, NULL);
	if (IS_ERR(nh))
		return PTR_ERR(nh);
	/* A link event since the route was read has not marked a nexthop that is new. */
	if (nh && change->link_changes != READ_ONCE(sn->links.changes)) {
		sfib_nh_put(&fib->nexthops, nh);
		return -EAGAIN;
	}
	return set_route(sn, routes, change->family, &change->prefix, nh, NULL);
}

void sfib_routes_changed(struct sfib_net *sn, struct sfib_routes *routes)
{
	sfib_net_changed(sn);
	routes->generation = sn->generation;
}

static noinline void delete_orphans(struct sfib_net *sn,
				    struct sfib_routes *routes,
				    struct sfib_fib *fib)
{
	const struct onebit *onebit = &fib->trie.onebit;
	u32 in_place = DELETES_IN_PLACE(onebit->routes), deleted = 0;
	struct walk walk;
	bool more;

	for (more = walk_first_route(&walk, onebit); more; cond_resched()) {
		const struct sfib_nexthop *nh = sfib_nh_at(&fib->nexthops,
							   walk.nh);
		struct trie_prefix prefix = walk.at;

		if (!sfib_nh_is_gone(nh) && !sfib_group_is_gone(nh)) {
			more = walk_next_route(&walk);
			continue;
		}
		if (deleted++ == in_place)
			trie_suspend(&fib->trie);
		set_route(sn, routes, fib->nexthops.family, &prefix, NULL, NULL);
		more = walk_route_after(&walk, onebit, &prefix);
	}
	sfib_routes_changed(sn, routes);
}

/* Returns true while the engine is still missing. */
static bool restore_engine(struct sfib_fib *fib)
{
	u64 start = get_jiffies_64();

	if (time_after_eq64(start, fib->restore_at) && trie_restore(&fib->trie))
		fib->restore_at = start +
				  RESTORE_REST * (get_jiffies_64() - start + 1);
	return trie_is_degraded(&fib->trie);
}

/* Delete what is no longer used, and mend what is degraded. Returns true if some of it has to wait. */
bool sfib_routes_gc(struct sfib_net *sn, struct sfib_routes *routes)
{
	struct mem_cgroup *old = set_active_memcg(routes->memcg);
	bool unfinished = false;
	struct sfib_fib *fib;

	lockdep_assert_held(&sn->lock);
	for (fib = routes->fib; fib < routes->fib + SFIB_FAMILIES; fib++) {
		if (sfib_take_flag(&fib->nexthops.has_orphans))
			delete_orphans(sn, routes, fib);
		unfinished |= sfib_nexthops_reap(&fib->nexthops);
		unfinished |= restore_engine(fib);
	}
	set_active_memcg(old);
	return unfinished;
}

static struct sfib_nexthop *match_usable(const struct sfib_fib *fib,
					 struct trie_prefix *prefix, int ifindex)
{
	for (;; prefix->len--) {
		u32 index = onebit_match(&fib->trie.onebit, prefix);
		struct sfib_nexthop *nh;

		if (!index)
			return NULL;
		nh = sfib_nh_at(&fib->nexthops, index);
		if (sfib_nh_is_alive(nh) &&
		    (!sfib_nh_forwards(nh) || sfib_nh_through(nh, ifindex)))
			return nh;
		if (!prefix->len)
			return NULL;
	}
}

/**
 * sfib_fib_match() - longest-prefix match among usable routes, in the 1-bit trie
 * @fib: the routes
 * @prefix: what to cover; its length becomes that of the route
 * @ifindex: unless 0, routes through other devices are not usable
 *
 * Return: the route's nexthop, or NULL.
 */
struct sfib_nexthop *sfib_fib_match(const struct sfib_fib *fib,
				    struct trie_prefix *prefix, int ifindex)
{
	u32 len = prefix->len, changes;
	struct sfib_nexthop *nh;

	sfib_assert_rcu();
	do {
		changes = onebit_read_begin(&fib->trie.onebit);
		prefix->len = len;
		nh = match_usable(fib, prefix, ifindex);
	} while (onebit_read_retry(&fib->trie.onebit, changes));
	return nh;
}
