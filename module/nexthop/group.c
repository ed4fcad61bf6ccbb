// SPDX-License-Identifier: GPL-2.0
/* Copies of the kernel's IPv6 multipath (ECMP) routes. */

#include <linux/jhash.h>

#include "group.h"

static int add_member(struct sfib_nexthops *nexthops,
		      struct sfib_nexthop *group, const struct sfib_path *path)
{
	struct sfib_nexthop *nh = sfib_nh_get(nexthops, &path->key, NULL);

	if (IS_ERR(nh))
		return PTR_ERR(nh);
	nh->groups++;
	group->key.digest = jhash_2words(hash32_ptr(nh), path->weight,
					 group->key.digest);
	group->member[group->key.members++] =
		(struct sfib_member){ nh, path->weight, path->bound };
	return 0;
}

/* Like sfib_nh_get(). */
struct sfib_nexthop *sfib_group_get(struct sfib_nexthops *nexthops,
				    const struct sfib_path *path, u32 count)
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
		err = add_member(nexthops, candidate, &path[i]);

	group = err ? ERR_PTR(err) : sfib_nh_share(nexthops, candidate, NULL);
	if (group != candidate) {
		sfib_nh_put_members(nexthops, candidate);
		kfree(candidate);
	}
	return group;
}
