// SPDX-License-Identifier: GPL-2.0
/* A copy of a loaded table's routes, to be changed where no packet sees it. */

#include "routes.h"
#include "trie/walk.h"

/* Paths whose device has left are not copied. @path has room for any group's. */
static struct sfib_nexthop *copy_nexthop(struct sfib_nexthops *nexthops,
					 const struct sfib_nexthop *nh,
					 struct sfib_path *path)
{
	u32 count = 0, i;

	if (!nh->key.members)
		return sfib_nh_is_gone(nh) ?
			       NULL :
			       sfib_nh_get(nexthops, &nh->key, NULL);
	for (i = 0; i < nh->key.members; i++)
		if (!sfib_nh_is_gone(nh->member[i].nh))
			path[count++] = (struct sfib_path){
				nh->member[i].nh->key, nh->member[i].weight
			};
	if (count > 1)
		return sfib_group_get(nexthops, path, count, NULL);
	return count ? sfib_nh_get(nexthops, &path->key, NULL) : NULL;
}

static noinline int copy_routes(struct sfib_fib *to, const struct sfib_fib *from,
				struct sfib_path *path)
{
	struct walk walk;

	walk_for_each_route(&walk, &from->trie.onebit) {
		struct sfib_nexthop *nh =
			copy_nexthop(&to->nexthops,
				     sfib_nh_at(&from->nexthops, walk.nh), path);
		u32 index;
		int err;

		if (IS_ERR(nh))
			return PTR_ERR(nh);
		if (!nh)
			continue;
		index = nh->index;
		err = trie_exchange(&to->trie, &walk.at, &index);
		if (err) {
			sfib_nh_put(&to->nexthops, nh);
			return err;
		}
	}
	return 0;
}

/* Copy @from into @to, which is empty. Its engine is yet to be built. */
int sfib_fib_copy(struct sfib_fib *to, const struct sfib_fib *from,
		  struct netlink_ext_ack *extack)
{
	struct sfib_path *path = kvmalloc_array(STRIDEFIB_PATHS_MAX,
						sizeof(*path), SFIB_GFP);
	int err = path ? copy_routes(to, from, path) : -ENOMEM;

	kvfree(path);
	if (err != -ENODEV)
		return err;
	NL_SET_ERR_MSG(extack, "One of the table's devices is leaving; try again");
	return -EAGAIN;
}
