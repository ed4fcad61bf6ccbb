// SPDX-License-Identifier: GPL-2.0
/* Routes: prefixes in a trie, tied to next hops. */

#include <linux/memcontrol.h>
#include <linux/sched/mm.h>

#include "notify.h"
#include "trie/walk.h"

/* Attempts that fail take no more than this share of the time: one in so many. */
#define RESTORE_REST 10
/* Past so many deletes at once, the engine is built anew instead. */
#define DELETES_IN_PLACE(routes) (1024 + (routes) / 32)

static int fib_init(struct sfib_fib *fib, enum sfib_family family)
{
	int err = trie_init(&fib->trie, sfib_width(family));

	if (err)
		return err;
	err = sfib_hops_init(&fib->hops, family);
	if (err)
		trie_destroy(&fib->trie);
	return err;
}

static void fib_destroy(struct sfib_fib *fib)
{
	trie_destroy(&fib->trie);
	sfib_hops_destroy(&fib->hops);
}

/* Empty, and with tries yet to be built. */
struct sfib_routes *sfib_routes_new(void)
{
	struct sfib_routes *routes = kzalloc(sizeof(*routes), SFIB_GFP);

	if (!routes)
		return NULL;
	if (!fib_init(&routes->fib[SFIB_INET], SFIB_INET)) {
		if (!fib_init(&routes->fib[SFIB_INET6], SFIB_INET6)) {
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
struct sfib_routes *sfib_routes_new_like(const struct sfib_routes *model)
{
	struct sfib_routes *routes = sfib_routes_new();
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

/* Takes over the reference to @hop, which is NULL to delete. */
static int set_route(struct sfib_net *sn, struct sfib_routes *routes,
		     enum sfib_family family, const struct trie_prefix *prefix,
		     struct sfib_hop *hop, struct netlink_ext_ack *extack)
{
	struct sfib_fib *fib = &routes->fib[family];
	u32 index = hop ? hop->index : 0;
	int err = trie_exchange(&fib->trie, prefix, &index);
	struct sfib_hop *unused = hop;

	if (err == -E2BIG && fib->trie.record.routes == TRIE_MAX_ROUTES)
		NL_SET_ERR_MSG(extack,
			       "A table holds at most 33554432 routes a family");
	else if (err == -E2BIG)
		NL_SET_ERR_MSG(extack,
			       "The trie is at its limit of 1 GiB, or 2^28 nodes");
	if (!err) {
		unused = index ? sfib_hop_at(&fib->hops, index) : NULL;
		sfib_notify_route(sn, routes, family, prefix, unused, hop);
	}
	if (unused)
		sfib_hop_put(&fib->hops, unused);
	return err;
}

static bool leads_there(const struct sfib_hop_key *have,
			const struct sfib_hop_key *want)
{
	if (want->ifindex && want->ifindex != have->ifindex)
		return false;
	return !want->gateway_family ||
	       (want->gateway_family == have->gateway_family &&
		ipv6_addr_equal(&want->gateway6, &have->gateway6));
}

static bool matches(const struct sfib_hop *hop, const struct sfib_change *change)
{
	u32 matched = 0, i;

	if (change->has_type && change->hop.type != hop->key.type)
		return false;
	if (!change->paths)
		return leads_there(&hop->key, &change->hop);
	for (i = 0; i < hop->key.members; i++) {
		const struct sfib_hop *member = hop->member[i].hop;

		if (!sfib_hop_is_gone(member) &&
		    (matched == change->paths ||
		     !leads_there(&member->key, &change->path[matched++].key)))
			return false;
	}
	return matched == change->paths;
}

static int check_delete(struct sfib_fib *fib, const struct sfib_change *change,
			struct netlink_ext_ack *extack)
{
	u32 index = onebit_get(&fib->trie.record, &change->prefix);

	if (!index) {
		NL_SET_ERR_MSG(extack, "No route has this prefix");
		return -ESRCH;
	}
	if (!matches(sfib_hop_at(&fib->hops, index), change)) {
		NL_SET_ERR_MSG(extack, "The route has another next hop");
		return -ESRCH;
	}
	return 0;
}

static struct sfib_hop *get_hop(struct sfib_net *sn, struct sfib_routes *routes,
				const struct sfib_change *change,
				struct netlink_ext_ack *extack)
{
	struct sfib_hops *hops = &routes->fib[change->family].hops;

	if (change->paths)
		return sfib_group_get(hops, sn->net, change->path,
				      change->paths, routes->follower, extack);
	return sfib_hop_get(hops, sn->net, &change->hop, extack);
}

/* A user's change, whose next hops this completes. */
int sfib_routes_change(struct sfib_net *sn, struct sfib_routes *routes,
		       struct sfib_change *change, struct netlink_ext_ack *extack)
{
	struct sfib_fib *fib = &routes->fib[change->family];
	struct sfib_hop *hop;
	int err = 0;
	u32 i;

	lockdep_assert_held(&sn->lock);
	if (change->op == STRIDEFIB_ROUTE_OP_DEL)
		return check_delete(fib, change, extack) ?:
			       set_route(sn, routes, change->family,
					 &change->prefix, NULL, extack);
	if (change->op == STRIDEFIB_ROUTE_OP_ADD &&
	    onebit_get(&fib->trie.record, &change->prefix)) {
		NL_SET_ERR_MSG(extack, "The prefix has a route already");
		return -EEXIST;
	}

	if (!change->paths)
		err = sfib_gateway_resolve(sn->net, change->family, &change->hop,
					   change->unchecked, extack);
	for (i = 0; !err && i < change->paths; i++)
		err = sfib_gateway_resolve(sn->net, change->family,
					   &change->path[i].key,
					   change->unchecked, extack);
	if (err)
		return err;
	hop = get_hop(sn, routes, change, extack);
	if (IS_ERR(hop))
		return PTR_ERR(hop);
	return set_route(sn, routes, change->family, &change->prefix, hop, extack);
}

/* A change that the kernel has made, and so has checked. */
int sfib_routes_mirror(struct sfib_net *sn, struct sfib_routes *routes,
		       const struct sfib_change *change)
{
	static const struct sfib_hop_key leaving = {
		.type = STRIDEFIB_ROUTE_TYPE_KERNEL,
		.reason = STRIDEFIB_REASON_LINK_DOWN,
	};
	struct sfib_fib *fib = &routes->fib[change->family];
	struct sfib_hop *hop = NULL;

	lockdep_assert_held(&sn->lock);
	if (change->op != STRIDEFIB_ROUTE_OP_DEL)
		hop = get_hop(sn, routes, change, NULL);
	else if (!onebit_get(&fib->trie.record, &change->prefix))
		return 0;
	if (hop == ERR_PTR(-ENODEV))
		hop = sfib_hop_get(&fib->hops, sn->net, &leaving, NULL);
	if (IS_ERR(hop))
		return PTR_ERR(hop);
	return set_route(sn, routes, change->family, &change->prefix, hop, NULL);
}

void sfib_routes_changed(struct sfib_net *sn, struct sfib_routes *routes)
{
	sfib_net_changed(sn);
	routes->generation = sn->generation;
}

/* Share the flows among the paths that work now. A follower copies its shares. */
void sfib_routes_balance(struct sfib_routes *routes)
{
	if (routes->follower)
		return;
	sfib_groups_balance(&routes->fib[SFIB_INET].hops);
	sfib_groups_balance(&routes->fib[SFIB_INET6].hops);
}

/* Returns true if it leaves routes for sfib_routes_tidy() to delete. */
bool sfib_routes_forget_device(struct sfib_routes *routes,
			       const struct net_device *dev)
{
	struct sfib_fib *fib;

	/* The kernel will tell a follower what becomes of them. */
	for (fib = routes->fib; fib < routes->fib + SFIB_FAMILIES; fib++)
		fib->orphans |= sfib_hops_forget_device(&fib->hops, dev) &&
				!routes->follower;
	return routes->fib[SFIB_INET].orphans || routes->fib[SFIB_INET6].orphans;
}

static noinline void delete_orphans(struct sfib_net *sn,
				    struct sfib_routes *routes,
				    struct sfib_fib *fib)
{
	const struct onebit *record = &fib->trie.record;
	u32 in_place = DELETES_IN_PLACE(record->routes), deleted = 0;
	struct walk walk;
	bool more;

	for (more = walk_first_route(&walk, record); more; cond_resched()) {
		const struct sfib_hop *hop = sfib_hop_at(&fib->hops, walk.hop);
		struct trie_prefix prefix = walk.at;

		if (!sfib_hop_is_gone(hop) && !sfib_group_is_gone(hop)) {
			more = walk_next_route(&walk);
			continue;
		}
		if (deleted++ == in_place)
			trie_suspend(&fib->trie);
		set_route(sn, routes, fib->hops.family, &prefix, NULL, NULL);
		more = walk_route_after(&walk, record, &prefix);
	}
	fib->orphans = false;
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
bool sfib_routes_tidy(struct sfib_net *sn, struct sfib_routes *routes)
{
	struct mem_cgroup *old = set_active_memcg(routes->memcg);
	bool unfinished = false;
	struct sfib_fib *fib;

	for (fib = routes->fib; fib < routes->fib + SFIB_FAMILIES; fib++) {
		if (fib->orphans)
			delete_orphans(sn, routes, fib);
		unfinished |= sfib_hops_reap(&fib->hops);
		unfinished |= restore_engine(fib);
	}
	set_active_memcg(old);
	return unfinished;
}

static struct sfib_hop *match_usable(const struct sfib_fib *fib,
				     struct trie_prefix *prefix, int ifindex)
{
	for (;; prefix->len--) {
		u32 index = onebit_match(&fib->trie.record, prefix);
		struct sfib_hop *hop;

		if (!index)
			return NULL;
		hop = sfib_hop_at(&fib->hops, index);
		if (sfib_hop_is_alive(hop) &&
		    (!sfib_hop_forwards(hop) || sfib_hop_through(hop, ifindex)))
			return hop;
		if (!prefix->len)
			return NULL;
	}
}

/**
 * sfib_fib_match() - the longest usable route, from the table of record
 * @fib: the routes, under RCU
 * @prefix: what to cover; its length becomes that of the route
 * @ifindex: unless 0, routes through other devices are not usable
 *
 * Return: the route's next hop, or NULL.
 */
struct sfib_hop *sfib_fib_match(const struct sfib_fib *fib,
				struct trie_prefix *prefix, int ifindex)
{
	u32 len = prefix->len, changes;
	struct sfib_hop *hop;

	do {
		changes = onebit_read_begin(&fib->trie.record);
		prefix->len = len;
		hop = match_usable(fib, prefix, ifindex);
	} while (onebit_read_retry(&fib->trie.record, changes));
	return hop;
}
