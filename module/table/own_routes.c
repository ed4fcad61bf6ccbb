// SPDX-License-Identifier: GPL-2.0

#include "own_routes.h"
#include "refresh.h"
#include "trie/walk.h"

void sfib_own_read_list(struct sfib_own_list *list, const struct sfib_nexthop *nh)
{
	for (list->count = 0; nh; nh = nh->key.backup)
		list->own[list->count++] = nh->key.own;
}

/*
 * The nexthop for a prefix with these routes, for one more user; or NULL if it has none.
 * Lists share their ends, so taking away the first route allocates nothing.
 */
struct sfib_nexthop *sfib_own_get_list(struct sfib_fib *fib, bool is_default,
				       const struct sfib_own_list *list,
				       struct netlink_ext_ack *extack)
{
	struct sfib_nexthops *nexthops = &fib->nexthops;
	struct sfib_nexthop *nh = NULL;
	u32 i;

	for (i = list->count; i--;) {
		struct sfib_nh_key key = {};

		key.kind = SFIB_NH_OWN;
		key.type = list->own[i]->key.type;
		key.length = !is_default;
		key.metric = list->own[i]->key.metric;
		key.own = list->own[i];
		key.backup = nh;
		nh = sfib_nh_get(nexthops, &key, extack);
		if (key.backup)
			sfib_nh_put(nexthops, key.backup);
		if (IS_ERR(nh))
			break;
	}
	return nh;
}

int sfib_own_set_list(struct sfib_net *sn, struct sfib_routes *routes,
		      enum sfib_family family, const struct trie_prefix *prefix,
		      const struct sfib_own_list *list,
		      struct netlink_ext_ack *extack)
{
	struct sfib_nexthop *nh = sfib_own_get_list(&routes->fib[family],
						    !prefix->len, list, extack);

	return PTR_ERR_OR_ZERO(nh) ?:
		       sfib_routes_set(sn, routes, family, prefix, nh, extack);
}

static bool path_matches(struct net *net, const struct sfib_own_nexthop *have,
			 u32 index, const struct sfib_own_path *want)
{
	const struct sfib_own_path *path = &have->key.path[index];
	const struct net_device *dev;
	bool same_device;

	rcu_read_lock();
	dev = dev_get_by_index_rcu(net, have->link[index].ifindex);
	same_device = !*want->device ||
		      !strcmp(want->device, dev ? dev->name : path->device);
	rcu_read_unlock();
	return same_device && (!want->gateway_family ||
			       (want->gateway_family == path->gateway_family &&
				ipv6_addr_equal(&want->gateway, &path->gateway)));
}

/* For a delete. */
static bool matches(struct net *net, const struct sfib_own_nexthop *have,
		    const struct sfib_change *change)
{
	const struct sfib_own_key *want = &change->key;
	u32 i;

	if ((change->has_type && want->type != have->key.type) ||
	    (change->has_metric && want->metric != have->key.metric) ||
	    (want->nhid && want->nhid != have->key.nhid) ||
	    (want->paths && want->paths != have->key.paths) ||
	    (!ipv6_addr_any(&want->src) &&
	     !ipv6_addr_equal(&want->src, &have->key.src)))
		return false;
	for (i = 0; i < want->paths; i++)
		if (!path_matches(net, have, i, &want->path[i]))
			return false;
	return true;
}

static int remove_route(struct net *net, struct sfib_own_list *list,
			const struct sfib_change *change,
			struct netlink_ext_ack *extack)
{
	u32 i = 0;

	while (i < list->count && !matches(net, list->own[i], change))
		i++;
	if (!list->count) {
		NL_SET_ERR_MSG(extack, "No route has this prefix");
		return -ESRCH;
	}
	if (i == list->count) {
		NL_SET_ERR_MSG(extack, "The route has another next hop or metric");
		return -ESRCH;
	}
	memmove(&list->own[i], &list->own[i + 1],
		(--list->count - i) * sizeof(*list->own));
	return 0;
}

/* Routes that a table has already get a nexthop that is ready for packets. */
struct sfib_own_nexthop *sfib_own_nexthop_of(const struct sfib_own_context *context,
					     struct sfib_change *change,
					     struct netlink_ext_ack *extack)
{
	struct sfib_own_key *key = &change->key;
	struct sfib_own_nexthop *own;
	int err = sfib_check_form(key, extack);

	if (!err && context->routes->kind == SFIB_BLOCK_LIST &&
	    key->type == STRIDEFIB_ROUTE_TYPE_UNICAST) {
		NL_SET_ERR_MSG(extack,
			       "The table is a block list, and takes no routes");
		err = -EPROTOTYPE;
	}
	if (!err && !change->unchecked)
		err = sfib_check_reach(context, key, extack);
	if (err)
		return ERR_PTR(err);
	strscpy(key->table, context->name, sizeof(key->table));
	own = sfib_own_nexthop_for(&context->sn->own[key->family], key, extack);
	if (IS_ERR(own) || !context->routes->table)
		return own;
	err = sfib_own_start_answering(context, extack);
	if (!err && (!own->users || !own->is_installed))
		err = sfib_own_refresh(context, own);
	/* A link route may reach the gateways of others. */
	if (key->paths == 1 && !key->path->gateway_family)
		sfib_own_refresh_soon(context->sn);
	return err ? ERR_PTR(err) : own;
}

static int insert(const struct sfib_own_context *context,
		  struct sfib_own_list *list, struct sfib_change *change,
		  struct netlink_ext_ack *extack)
{
	struct sfib_own_nexthop *own;
	bool replaces;
	u32 i = 0;

	while (i < list->count && list->own[i]->key.metric < change->key.metric)
		i++;
	replaces = i < list->count &&
		   list->own[i]->key.metric == change->key.metric;
	if (replaces && change->op == STRIDEFIB_ROUTE_OP_ADD) {
		NL_SET_ERR_MSG(extack, "The prefix has a route already");
		return -EEXIST;
	}
	if (!replaces && change->op == STRIDEFIB_ROUTE_OP_CHANGE) {
		NL_SET_ERR_MSG(extack, "No route has this prefix and metric");
		return -ESRCH;
	}
	if (!replaces && list->count == STRIDEFIB_METRICS_MAX) {
		NL_SET_ERR_MSG(extack,
			       "A prefix has routes of at most 32 metrics");
		return -E2BIG;
	}
	own = sfib_own_nexthop_of(context, change, extack);
	if (IS_ERR(own))
		return PTR_ERR(own);
	if (!replaces)
		memmove(&list->own[i + 1], &list->own[i],
			(list->count++ - i) * sizeof(*list->own));
	list->own[i] = own;
	return 0;
}

int sfib_own_change(const struct sfib_own_context *context,
		    struct sfib_change *change, struct netlink_ext_ack *extack)
{
	enum sfib_family family = change->key.family;
	struct sfib_own_list list __sfib_unzeroed;
	int err;

	lockdep_assert_held(&context->sn->lock);
	sfib_own_read_list(&list, sfib_fib_exact(&context->routes->fib[family],
						 &change->prefix));
	if (change->op == STRIDEFIB_ROUTE_OP_DEL)
		err = remove_route(context->sn->net, &list, change, extack);
	else
		err = insert(context, &list, change, extack);
	return err   ?:
		       sfib_own_set_list(context->sn, context->routes, family,
					 &change->prefix, &list, extack);
}

/* Copy a family of @from, which may be NULL, into @to, which lacks it and is yet to be built. */
int sfib_own_copy(struct sfib_net *sn, struct sfib_routes *to,
		  const struct sfib_routes *from, enum sfib_family family)
{
	struct sfib_own_list list;
	struct walk walk;
	int err;

	if (!from)
		return 0;
	walk_for_each_route(&walk, &from->fib[family].trie.onebit) {
		sfib_own_read_list(&list, sfib_nh_at(&from->fib[family].nexthops,
						     walk.nh));
		err = sfib_own_set_list(sn, to, family, &walk.at, &list, NULL);
		if (err)
			return err;
	}
	return 0;
}

struct sfib_own_count sfib_own_count(struct sfib_net *sn,
				     const struct sfib_routes *routes,
				     enum sfib_family family)
{
	const struct sfib_nexthop *nh, *route;
	struct sfib_own_count count = {};
	static atomic_t counts;
	u32 stamp = atomic_inc_return(&counts);

	sfib_for_each_nexthop(nh, &routes->fib[family].nexthops) {
		for (route = nh; route; route = route->key.backup) {
			u32 dead = sfib_own_is_alive(sn->net, route->key.own) ?
					   0 :
					   sfib_nh_routes(nh);

			count.routes += sfib_nh_routes(nh);
			count.dead += dead;
			if (route->key.own->key.session) {
				count.fed += sfib_nh_routes(nh);
				count.fed_dead += dead;
			}
			if (routes->kind == SFIB_BLOCK_LIST &&
			    route->key.type == STRIDEFIB_ROUTE_TYPE_THROW)
				count.allowed += sfib_nh_routes(nh);
		}
		if (nh->key.own->seen_in != stamp) {
			nh->key.own->seen_in = stamp;
			count.nexthops++;
			count.memory += sfib_own_size(&nh->key.own->key);
		}
		cond_resched();
	}
	return count;
}
