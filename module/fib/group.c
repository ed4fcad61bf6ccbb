// SPDX-License-Identifier: GPL-2.0
/* Routes with several paths, among which flows are shared by weight. */

#include <linux/jhash.h>

#include "nexthop.h"
#include "trie_env.h"

/* As the kernel divides the 31 bits of a hash, so that flows go the same way. */
static void balance(struct sfib_hop *group)
{
	DECLARE_BITMAP(alive, STRIDEFIB_PATHS_MAX) = {};
	u32 total = 0, i;
	u64 sum = 0;

	rcu_read_lock();
	for (i = 0; i < group->key.members; i++) {
		if (sfib_hop_is_alive(group->member[i].hop)) {
			__set_bit(i, alive);
			total += group->member[i].weight;
		}
	}
	rcu_read_unlock();

	for (i = 0; i < group->key.members; i++) {
		int bound = -1;

		if (test_bit(i, alive)) {
			sum += group->member[i].weight;
			bound = DIV_ROUND_CLOSEST_ULL(sum << 31, total) - 1;
		}
		WRITE_ONCE(group->member[i].bound, bound);
	}
}

void sfib_groups_balance(struct sfib_hops *hops)
{
	struct sfib_hop *hop;

	sfib_for_each_hop(hop, hops) {
		if (hop->key.members)
			balance(hop);
		cond_resched();
	}
}

/* Give up a hop's members, if it has any. Readers may still use them. */
void sfib_group_release(struct sfib_hops *hops, struct sfib_hop *group)
{
	u32 i;

	for (i = 0; i < group->key.members; i++) {
		group->member[i].hop->groups--;
		sfib_hop_put(hops, group->member[i].hop);
	}
}

static int add_member(struct sfib_hops *hops, struct net *net,
		      struct sfib_hop *group, const struct sfib_path *path,
		      struct netlink_ext_ack *extack)
{
	struct sfib_hop *hop = sfib_hop_get(hops, net, &path->key, extack);

	if (IS_ERR(hop))
		return PTR_ERR(hop);
	hop->groups++;
	group->key.digest = jhash_2words(hop->index, path->weight,
					 group->key.digest);
	group->member[group->key.members++] =
		(struct sfib_member){ hop, path->weight, path->bound };
	return 0;
}

/* Like sfib_hop_get(). Unless @keep_bounds, the weights set the bounds. */
struct sfib_hop *sfib_group_get(struct sfib_hops *hops, struct net *net,
				const struct sfib_path *path, u32 count,
				bool keep_bounds, struct netlink_ext_ack *extack)
{
	struct sfib_hop *new, *group;
	int err = 0;
	u32 i;

	new = kzalloc(struct_size(new, member, count), SFIB_GFP);
	if (!new)
		return ERR_PTR(-ENOMEM);
	new->key.kind = SFIB_HOP_GROUP;
	for (i = 0; !err && i < count; i++)
		err = add_member(hops, net, new, &path[i], extack);
	if (!keep_bounds)
		balance(new);

	group = err ? ERR_PTR(err) : sfib_hop_share(hops, new, extack);
	if (group != new) {
		sfib_group_release(hops, new);
		kfree(new);
	}
	return group;
}

static bool is_silent(const struct sfib_hop *hop)
{
	struct net_device *dev = rcu_dereference(hop->dev);

	return !dev || sfib_gateway_is_silent(dev, hop->key.gateway_family,
					      &hop->key.gateway6);
}

/* The path for a flow, under RCU. It may have died just now, or be NULL. */
struct sfib_hop *sfib_group_pick(const struct sfib_hop *group,
				 const struct net *net, int hash)
{
	bool heed = group->family == SFIB_INET && sfib_heeds_neighbours(net);
	struct sfib_hop *first = NULL;
	u32 i;

	for (i = 0; i < group->key.members; i++) {
		const struct sfib_member *member = &group->member[i];

		if (heed && is_silent(member->hop))
			continue;
		if (hash <= READ_ONCE(member->bound))
			return member->hop;
		if (heed && !first)
			first = member->hop;
	}
	return first;
}

/* The first path that works, through a device unless @ifindex is 0; or NULL. */
struct sfib_hop *sfib_group_through(const struct sfib_hop *group, int ifindex)
{
	u32 i;

	for (i = 0; i < group->key.members; i++) {
		struct sfib_hop *hop = group->member[i].hop;

		if ((!ifindex || hop->key.ifindex == ifindex) &&
		    sfib_hop_is_alive(hop))
			return hop;
	}
	return NULL;
}

/* Is this a group whose devices have all left? */
bool sfib_group_is_gone(const struct sfib_hop *group)
{
	u32 i;

	for (i = 0; i < group->key.members; i++)
		if (!sfib_hop_is_gone(group->member[i].hop))
			return false;
	return group->key.members;
}
