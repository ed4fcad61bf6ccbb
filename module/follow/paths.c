// SPDX-License-Identifier: GPL-2.0

#include "paths.h"

/* As fib_select_multipath(), which is not exported. */
static struct fib_nh_common *pick_in_info(struct fib_info *info, int hash)
{
	bool heed = sfib_heeds_neighbours(info->fib_net);
	struct fib_nh_common *first = NULL;
	int i;

	for (i = 0; i < info->fib_nhs; i++) {
		struct fib_nh_common *nhc = &info->fib_nh[i].nh_common;

		if (heed && nhc->nhc_scope == RT_SCOPE_LINK &&
		    sfib_gateway_is_silent(nhc->nhc_dev, nhc->nhc_gw_family,
					   &nhc->nhc_gw))
			continue;
		if (hash <= atomic_read(&nhc->nhc_upper_bound))
			return nhc;
		if (heed && !first)
			first = nhc;
	}
	return first;
}

/* Returns NULL if the kernel would have to fall back on something. */
struct fib_nh_common *sfib_paths_pick(const struct sfib_hop *hop, int hash)
{
	struct nexthop *object = sfib_paths_object(hop);

	if (!object)
		return pick_in_info(hop->key.info, hash);
	object = nexthop_select_path(object, hash);
	return object ? nexthop_fib_nhc(object, 0) : NULL;
}

const struct fib_nh_common *sfib_paths_first_alive(const struct sfib_hop *hop)
{
	u32 i;

	for (i = 0; i < sfib_paths_count(hop); i++) {
		const struct fib_nh_common *nhc = sfib_paths_at(hop, i);

		if (nhc && sfib_path_is_alive(hop, nhc))
			return nhc;
	}
	return NULL;
}

/* Why a follower leaves routes with this hop to the kernel just now, or 0. */
enum stridefib_reason sfib_hop_reason(const struct sfib_hop *hop)
{
	u32 i;

	if (!sfib_hop_has_kernel_paths(hop))
		return sfib_hop_is_alive(hop) ? hop->key.reason :
						STRIDEFIB_REASON_LINK_DOWN;
	if (sfib_paths_discard(hop))
		return 0;
	for (i = 0; i < sfib_paths_count(hop); i++) {
		const struct fib_nh_common *nhc = sfib_paths_at(hop, i);

		if (nhc && nhc->nhc_lwtstate)
			return STRIDEFIB_REASON_ENCAP;
	}
	return sfib_paths_first_alive(hop) ? 0 : STRIDEFIB_REASON_LINK_DOWN;
}

static u32 weight_of(const struct sfib_hop *hop,
		     const struct fib_nh_common *nhc, u32 index)
{
	const struct nexthop *object = sfib_paths_object(hop);
	const struct nh_group *group;

	if (!object || !object->is_group)
		return nhc->nhc_weight ?: 1;
	group = rcu_dereference(object->nh_grp);
	return index < group->num_nh ? group->nh_entries[index].weight : 1;
}

static bool describe_kernel_path(const struct sfib_hop *hop, u32 index,
				 struct sfib_path *path, bool *alive)
{
	const struct fib_nh_common *nhc = index < sfib_paths_count(hop) ?
						  sfib_paths_at(hop, index) :
						  NULL;

	if (!nhc)
		return false;
	*path = (struct sfib_path){ .weight = weight_of(hop, nhc, index) };
	path->key.ifindex = nhc->nhc_oif;
	path->key.onlink = nhc->nhc_flags & RTNH_F_ONLINK;
	path->key.gateway_family = nhc->nhc_gw_family;
	path->key.gateway6 = nhc->nhc_gw.ipv6;
	path->key.mtu = hop->key.mtu;
	path->key.mtu_locked = hop->key.mtu_locked;
	*alive = sfib_path_is_alive(hop, nhc);
	return true;
}

/* Copy a path of any kind of hop, under RCU. Returns false past the last. */
bool sfib_hop_describe(const struct sfib_hop *hop, u32 index,
		       struct sfib_path *path, bool *alive)
{
	u32 weight = 1;

	if (sfib_hop_has_kernel_paths(hop))
		return describe_kernel_path(hop, index, path, alive);
	if (index >= (hop->key.members ?: 1))
		return false;
	if (hop->key.members) {
		weight = hop->member[index].weight;
		hop = hop->member[index].hop;
	}
	*path = (struct sfib_path){ hop->key, weight };
	if (sfib_hop_is_gone(hop))
		path->weight = 0;
	*alive = sfib_hop_is_alive(hop);
	return true;
}
