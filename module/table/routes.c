// SPDX-License-Identifier: GPL-2.0
/* Routes: prefixes in a trie, tied to nexthops. */

#include <linux/memcontrol.h>
#include <linux/sched/mm.h>

#include "layout.h"
#include "notify.h"

static int fib_init(struct sfib_fib *fib, struct sfib_net *sn,
		    enum sfib_family family)
{
	int err = trie_init(&fib->trie, sfib_width(family));

	if (err)
		return err;
	err = sfib_nexthops_init(&fib->nexthops, &sn->links, family);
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

	if (routes && model)
		routes->kind = model->kind;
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
		sfib_nexthops_set_lock(&fib->nexthops, TRIE_LOCK(&sn->lock));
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
int sfib_routes_set(struct sfib_net *sn, struct sfib_routes *routes,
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

void sfib_routes_changed(struct sfib_net *sn, struct sfib_routes *routes)
{
	sfib_net_changed(sn);
	routes->generation = sn->generation;
}

/*
 * Free what is no longer used, and build engines that are missing or outdated. Returns
 * true if some of it has to wait.
 */
bool sfib_routes_gc(struct sfib_routes *routes)
{
	struct mem_cgroup *old;
	bool unfinished = false;
	struct sfib_fib *fib;

	if (!routes)
		return false;
	old = set_active_memcg(routes->memcg);
	for (fib = routes->fib; fib < routes->fib + SFIB_FAMILIES; fib++) {
		unfinished |= sfib_nexthops_reap(&fib->nexthops);
		unfinished |= sfib_fib_keep_layout(fib);
	}
	set_active_memcg(old);
	return unfinished;
}
