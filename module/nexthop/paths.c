// SPDX-License-Identifier: GPL-2.0

#include "own_nexthop.h"
#include "paths.h"

const struct fib_nh_common *sfib_paths_first_alive(const struct sfib_nexthop *nh)
{
	u32 i;

	sfib_assert_rcu();
	for (i = 0; i < sfib_paths_count(nh); i++) {
		const struct fib_nh_common *nhc = sfib_paths_at(nh, i);

		if (nhc && sfib_path_is_alive(nh, nhc))
			return nhc;
	}
	return NULL;
}

static bool has_live_copy(const struct sfib_nexthop *nh)
{
	u32 i;

	for (i = 0; i < nh->key.members; i++)
		if (sfib_nh_is_alive(nh->member[i].nh))
			return true;
	return !nh->key.members && (!nh->key.ifindex || sfib_nh_is_alive(nh));
}

/* Why routes with this nexthop of the kernel's are left to it just now, or 0. */
enum stridefib_reason sfib_nh_reason(const struct sfib_nexthop *nh)
{
	u32 i;

	sfib_assert_rcu();
	if (!sfib_nh_has_kernel_paths(nh))
		return has_live_copy(nh) ? nh->key.reason :
					   STRIDEFIB_REASON_LINK_DOWN;
	if (READ_ONCE(nh->is_released))
		return STRIDEFIB_REASON_LINK_DOWN;
	if (sfib_paths_discard(nh))
		return 0;
	for (i = 0; i < sfib_paths_count(nh); i++) {
		const struct fib_nh_common *nhc = sfib_paths_at(nh, i);

		if (nhc && sfib_path_reason(nhc))
			return sfib_path_reason(nhc);
	}
	return sfib_paths_first_alive(nh) ? 0 : STRIDEFIB_REASON_LINK_DOWN;
}

static u32 weight_of(const struct sfib_nexthop *nh,
		     const struct fib_nh_common *nhc, u32 index)
{
	const struct nexthop *object = sfib_paths_object(nh);
	const struct nh_group *group;

	if (!object || !object->is_group)
		return nhc->nhc_weight ?: 1;
	group = rcu_dereference(object->nh_grp);
	return index < group->num_nh ? group->nh_entries[index].weight : 1;
}

static bool describe_kernel_path(const struct sfib_nexthop *nh, u32 index,
				 struct sfib_path *path, bool *alive)
{
	const struct fib_nh_common *nhc = index < sfib_paths_count(nh) ?
						  sfib_paths_at(nh, index) :
						  NULL;

	if (!nhc)
		return false;
	*path = (struct sfib_path){ .weight = weight_of(nh, nhc, index) };
	path->key.ifindex = nhc->nhc_oif;
	path->key.onlink = nhc->nhc_flags & RTNH_F_ONLINK;
	path->key.gateway_family = nhc->nhc_gw_family;
	path->key.gateway6 = nhc->nhc_gw.ipv6;
	path->key.mtu = nh->key.mtu;
	path->key.mtu_locked = nh->key.mtu_locked;
	*alive = sfib_path_is_alive(nh, nhc);
	return true;
}

/* Copy a path of any nexthop of the kernel's. Returns false past the last. */
static bool describe_followed(const struct sfib_nexthop *nh, u32 index,
			      struct sfib_path *path, bool *alive)
{
	u32 weight = 1;

	sfib_assert_rcu();
	if (sfib_nh_has_kernel_paths(nh))
		return describe_kernel_path(nh, index, path, alive);
	if (index >= (nh->key.members ?: 1))
		return false;
	if (nh->key.members) {
		weight = nh->member[index].weight;
		nh = nh->member[index].nh;
	}
	*path = (struct sfib_path){ nh->key, weight };
	if (sfib_nh_is_gone(nh))
		path->weight = 0;
	*alive = sfib_nh_is_alive(nh);
	return true;
}

static bool describe_own(struct net *net, const struct sfib_own_nexthop *own,
			 u32 index, struct sfib_shown_path *shown)
{
	const struct sfib_own_path *path = &own->key.path[index];
	struct sfib_nh_key *key = &shown->path.key;
	const struct net_device *dev;

	if (index >= own->key.paths)
		return false;
	dev = dev_get_by_index_rcu(net, own->link[index].ifindex) ?:
		      dev_get_by_name_rcu(net, path->device);
	key->ifindex = dev ? dev->ifindex : 0;
	key->gateway_family = path->gateway_family;
	key->gateway6 = path->gateway;
	key->onlink = path->onlink;
	key->mtu = own->key.mtu;
	key->mtu_locked = own->key.mtu_locked;
	shown->path.weight = path->weight;
	shown->recursive = path->recursive;
	shown->missing_device = !dev && *path->device ? path->device : NULL;
	shown->alive = sfib_own_path_is_alive(net, own, index);
	return true;
}

/* The same for a nexthop of any kind. */
bool sfib_nh_show_path(const struct sfib_nexthop *nh, u32 index,
		       struct sfib_shown_path *shown)
{
	*shown = (struct sfib_shown_path){};
	if (nh->key.kind == SFIB_NH_OWN)
		return describe_own(nh->nexthops->links->net, nh->key.own,
				    index, shown);
	return index < STRIDEFIB_PATHS_MAX &&
	       describe_followed(nh, index, &shown->path, &shown->alive);
}
