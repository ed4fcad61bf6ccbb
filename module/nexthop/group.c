// SPDX-License-Identifier: GPL-2.0
/* Multipath (ECMP) nexthops, among whose paths flows are shared by weight. */

#include <linux/jhash.h>

#include "nexthop.h"

/* Divide the 31-bit hash space as the kernel does, so that a flow takes the same path. */
void sfib_group_balance(struct sfib_nexthop *group)
{
	DECLARE_BITMAP(alive, STRIDEFIB_PATHS_MAX) = {};
	u32 total = 0, i;
	u64 sum = 0;

	rcu_read_lock();
	for (i = 0; i < group->key.members; i++) {
		if (sfib_nh_is_alive(group->member[i].nh)) {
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

/* Give up a nexthop's members, if it has any. Readers may still use them. */
void sfib_group_release(struct sfib_nexthops *nexthops, struct sfib_nexthop *group)
{
	u32 i;

	for (i = 0; i < group->key.members; i++) {
		group->member[i].nh->groups--;
		sfib_nh_put(nexthops, group->member[i].nh);
	}
}

static int add_member(struct sfib_nexthops *nexthops,
		      struct sfib_nexthop *group, const struct sfib_path *path,
		      struct netlink_ext_ack *extack)
{
	struct sfib_nexthop *nh = sfib_nh_get(nexthops, &path->key, extack);

	if (IS_ERR(nh))
		return PTR_ERR(nh);
	nh->groups++;
	group->key.digest = jhash_2words(nh->index, path->weight,
					 group->key.digest);
	group->member[group->key.members++] =
		(struct sfib_member){ nh, path->weight, path->bound };
	return 0;
}

/* Like sfib_nh_get(). A follower keeps the kernel's bounds; else the weights set them. */
struct sfib_nexthop *sfib_group_get(struct sfib_nexthops *nexthops,
				    const struct sfib_path *path, u32 count,
				    struct netlink_ext_ack *extack)
{
	struct sfib_nexthop *candidate, *group;
	int err = 0;
	u32 i;

	candidate = sfib_nh_alloc(count);
	if (!candidate)
		return ERR_PTR(-ENOMEM);
	candidate->key.kind = SFIB_NH_GROUP;
	candidate->key.length = path->key.length;
	for (i = 0; !err && i < count; i++)
		err = add_member(nexthops, candidate, &path[i], extack);
	if (!nexthops->is_followed)
		sfib_group_balance(candidate);

	group = err ? ERR_PTR(err) : sfib_nh_share(nexthops, candidate, extack);
	if (group != candidate) {
		sfib_group_release(nexthops, candidate);
		kfree(candidate);
	}
	return group;
}

/* The first path that works, through a device unless @ifindex is 0; or NULL. */
struct sfib_nexthop *sfib_group_through(const struct sfib_nexthop *group,
					int ifindex)
{
	u32 i;

	for (i = 0; i < group->key.members; i++) {
		struct sfib_nexthop *nh = group->member[i].nh;

		if ((!ifindex || nh->key.ifindex == ifindex) &&
		    sfib_nh_is_alive(nh))
			return nh;
	}
	return NULL;
}

/* Is this a group whose devices have all left? */
bool sfib_group_is_gone(const struct sfib_nexthop *group)
{
	u32 i;

	for (i = 0; i < group->key.members; i++)
		if (!sfib_nh_is_gone(group->member[i].nh))
			return false;
	return group->key.members;
}
