// SPDX-License-Identifier: GPL-2.0
/* A copy of a loaded table's routes, to be changed where no packet sees it. */

#include "routes.h"
#include "trie/walk.h"

/* Paths whose device has left are not copied. @path has room for any group's. */
static struct sfib_hop *copy_hop(struct sfib_hops *hops, struct net *net,
				 const struct sfib_hop *hop,
				 struct sfib_path *path)
{
	u32 count = 0, i;

	if (!hop->key.members)
		return sfib_hop_is_gone(hop) ?
			       NULL :
			       sfib_hop_get(hops, net, &hop->key, NULL);
	for (i = 0; i < hop->key.members; i++)
		if (!sfib_hop_is_gone(hop->member[i].hop))
			path[count++] = (struct sfib_path){
				hop->member[i].hop->key, hop->member[i].weight
			};
	if (count > 1)
		return sfib_group_get(hops, net, path, count, false, NULL);
	return count ? sfib_hop_get(hops, net, &path->key, NULL) : NULL;
}

static noinline int copy_fib(struct sfib_fib *to, struct net *net,
			     const struct sfib_fib *from, struct sfib_path *path)
{
	struct walk walk;

	walk_for_each_route(&walk, &from->trie.record) {
		struct sfib_hop *hop = copy_hop(&to->hops, net,
						sfib_hop_at(&from->hops, walk.hop),
						path);
		u32 index;
		int err;

		if (IS_ERR(hop))
			return PTR_ERR(hop);
		if (!hop)
			continue;
		index = hop->index;
		err = trie_exchange(&to->trie, &walk.at, &index);
		if (err) {
			sfib_hop_put(&to->hops, hop);
			return err;
		}
	}
	return 0;
}

/* Into empty routes. -ENODEV means that a device is leaving just now. */
int sfib_routes_copy(struct sfib_net *sn, struct sfib_routes *to,
		     const struct sfib_routes *from)
{
	struct sfib_path *path = kvmalloc_array(STRIDEFIB_PATHS_MAX,
						sizeof(*path), SFIB_GFP);
	int err = path ? 0 : -ENOMEM, family;

	lockdep_assert_held(&sn->lock);
	for (family = 0; !err && family < SFIB_FAMILIES; family++)
		err = copy_fib(&to->fib[family], sn->net, &from->fib[family],
			       path);
	kvfree(path);
	return err;
}
