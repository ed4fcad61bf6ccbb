// SPDX-License-Identifier: GPL-2.0

#include "feed.h"
#include "trie/walk.h"

/* Of the routes of @nh, the fed one unless it is of @except_session; or NULL. */
static struct sfib_own_nexthop *fed_route(const struct sfib_nexthop *nh,
					  u32 except_session)
{
	while (nh && !nh->key.own->key.session)
		nh = nh->key.backup;
	return nh && nh->key.own->key.session != except_session ? nh->key.own :
								  NULL;
}

/* For sfib_feed_set(), until sfib_nh_put(). */
struct sfib_nexthop *sfib_feed_get_nexthop(const struct sfib_own_context *context,
					   struct sfib_change *change,
					   struct netlink_ext_ack *extack)
{
	struct sfib_own_list list = { 1 };

	change->key.session = context->routes->table->feed.session;
	list.own[0] = sfib_own_nexthop_of(context, change, extack);
	if (IS_ERR(list.own[0]))
		return ERR_CAST(list.own[0]);
	return sfib_own_get_list(&context->routes->fib[change->key.family],
				 false, &list, extack);
}

/* A route that was made by hand keeps its metric, and its place in a full list. */
static int set_among_others(const struct sfib_own_context *context,
			    enum sfib_family family,
			    const struct trie_prefix *prefix,
			    struct sfib_own_nexthop *own,
			    struct netlink_ext_ack *extack)
{
	const struct sfib_nexthop *old =
		sfib_fib_exact(&context->routes->fib[family], prefix);
	struct sfib_own_list list __sfib_unzeroed;
	u32 place = 0;

	for (list.count = 0; old; old = old->key.backup) {
		if (old->key.own->key.session)
			continue;
		if (own && own->key.metric == old->key.metric)
			own = NULL;
		place += own && own->key.metric > old->key.metric;
		list.own[list.count++] = old->key.own;
	}
	if (own && list.count < ARRAY_SIZE(list.own)) {
		memmove(&list.own[place + 1], &list.own[place],
			(list.count++ - place) * sizeof(*list.own));
		list.own[place] = own;
	}
	return sfib_own_set_list(context->sn, context->routes, family, prefix,
				 &list, extack);
}

/* Give @prefix the fed route of @nh or, if that is NULL, none. */
int sfib_feed_set(const struct sfib_own_context *context,
		  enum sfib_family family, const struct trie_prefix *prefix,
		  struct sfib_nexthop *nh, struct netlink_ext_ack *extack)
{
	const struct sfib_nexthop *old =
		sfib_fib_exact(&context->routes->fib[family], prefix);

	if (old == nh)
		return 0;
	if (unlikely(!prefix->len ||
		     (old && (old->key.backup || !old->key.own->key.session))))
		return set_among_others(context, family, prefix,
					nh ? nh->key.own : NULL, extack);
	if (nh)
		nh->users++;
	return sfib_routes_set(context->sn, context->routes, family, prefix, nh,
			       extack);
}

/* With @except_session 0, all of the fed routes. */
u32 sfib_feed_count(const struct sfib_fib *fib, u32 except_session)
{
	const struct sfib_nexthop *nh;
	u32 count = 0;

	sfib_for_each_nexthop(nh, &fib->nexthops)
		if (fed_route(nh, except_session))
			count += sfib_nh_routes(nh);
	return count;
}

/* Delete the stale routes. Returns 0 or -ENOMEM. */
int sfib_feed_sweep(const struct sfib_own_context *context, enum sfib_family family)
{
	struct sfib_fib *fib = &context->routes->fib[family];
	u32 session = context->routes->table->feed.session;
	u32 stale = sfib_feed_count(fib, session);
	struct walk walk;
	bool more = stale && walk_first_route(&walk, &fib->trie.onebit);
	int err = 0;

	trie_begin_changes(&fib->trie, stale);
	while (more && !err) {
		struct trie_prefix prefix = walk.at;

		if (fed_route(sfib_nh_at(&fib->nexthops, walk.nh), session)) {
			err = sfib_feed_set(context, family, &prefix, NULL, NULL);
			more = walk_route_after(&walk, &fib->trie.onebit, &prefix);
			cond_resched();
		} else {
			more = walk_next_route(&walk);
		}
	}
	trie_end_changes(&fib->trie);
	return err;
}

/* Add the fed routes of @from, which may be NULL, to those of a load that has been built. */
int sfib_feed_copy(const struct sfib_own_context *context,
		   const struct sfib_routes *from, enum sfib_family family)
{
	u32 count = from ? sfib_feed_count(&from->fib[family], 0) : 0;
	struct trie *trie = &context->routes->fib[family].trie;
	struct walk walk;
	int err = 0;

	if (!count)
		return 0;
	trie_begin_changes(trie, count);
	walk_for_each_route(&walk, &from->fib[family].trie.onebit) {
		struct sfib_own_nexthop *own =
			fed_route(sfib_nh_at(&from->fib[family].nexthops, walk.nh),
				  0);

		err = own ? set_among_others(context, family, &walk.at, own, NULL) :
			    0;
		if (err)
			break;
	}
	trie_end_changes(trie);
	return err;
}
