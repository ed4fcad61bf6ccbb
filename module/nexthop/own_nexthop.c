// SPDX-License-Identifier: GPL-2.0

#include <linux/jhash.h>
#include <linux/rhashtable.h>

#include "own_nexthop.h"

#define FIXED_SIZE offsetofend(struct sfib_own_key, mtu_locked)

static size_t paths_size(const struct sfib_own_key *key)
{
	return key->paths * sizeof(*key->path);
}

static u32 hash_key(const void *data, u32 len, u32 seed)
{
	const struct sfib_own_key *key = data;

	return jhash2((const u32 *)key->path, paths_size(key) / 4,
		      jhash2(data, FIXED_SIZE / 4, seed));
}

static int differs(struct rhashtable_compare_arg *arg, const void *object)
{
	const struct sfib_own_key
		*want = arg->key,
		*have = &((const struct sfib_own_nexthop *)object)->key;

	return memcmp(want, have, FIXED_SIZE) ||
	       memcmp(want->path, have->path, paths_size(have));
}

static const struct rhashtable_params hash_params = {
	.hashfn = hash_key,
	.obj_cmpfn = differs,
	.head_offset = offsetof(struct sfib_own_nexthop, node),
	.key_offset = offsetof(struct sfib_own_nexthop, key),
	.key_len = sizeof(struct sfib_own_key),
	.nelem_hint = 3,
	.automatic_shrinking = true,
};

int sfib_own_nexthops_init(struct sfib_own_nexthops *all,
			   struct sfib_links *links, enum sfib_family family)
{
	int err = rhashtable_init(&all->by_key, &hash_params);

	if (err)
		return err;
	xa_init_flags(&all->by_id, XA_FLAGS_ALLOC1 | XA_FLAGS_ACCOUNT);
	err = sfib_nexthops_init(&all->mirrors, links, family);
	if (err)
		rhashtable_destroy(&all->by_key);
	return err;
}

/* No route or reader may be left. */
void sfib_own_nexthops_destroy(struct sfib_own_nexthops *all)
{
	struct sfib_own_nexthop *own;
	unsigned long id;

	xa_for_each(&all->by_id, id, own) {
		kfree(own->resolution);
		kfree(own);
	}
	xa_destroy(&all->by_id);
	rhashtable_destroy(&all->by_key);
	sfib_nexthops_destroy(&all->mirrors);
}

static int enlist(struct sfib_own_nexthops *all, struct sfib_own_nexthop *own,
		  struct netlink_ext_ack *extack)
{
	int err = rhashtable_insert_fast(&all->by_key, &own->node, hash_params);

	if (err)
		return err;
	err = xa_alloc(&all->by_id, &own->id, own,
		       XA_LIMIT(1, STRIDEFIB_OWN_NEXTHOPS_MAX), SFIB_GFP);
	if (err)
		rhashtable_remove_fast(&all->by_key, &own->node, hash_params);
	if (err != -EBUSY)
		return err;
	NL_SET_ERR_MSG(extack,
		       "A namespace's own routes have at most 262143 next hops a family");
	return -E2BIG;
}

/* Find or make one. It lasts only until the next cleanup, unless a route uses it. */
struct sfib_own_nexthop *sfib_own_nexthop_for(struct sfib_own_nexthops *all,
					      const struct sfib_own_key *key,
					      struct netlink_ext_ack *extack)
{
	struct sfib_own_nexthop *own = rhashtable_lookup_fast(&all->by_key, key,
							      hash_params);
	int err;

	if (own)
		return own;
	if (sfib_memory_has_room(sfib_own_size(key)))
		own = kzalloc(sfib_own_size(key), SFIB_GFP);
	if (!own)
		return ERR_PTR(-ENOMEM);
	own->key = *key;
	own->key.path = memcpy(&own->link[key->paths], key->path, paths_size(key));
	err = enlist(all, own, extack);
	if (!err)
		return own;
	kfree_rcu(own, rcu);
	return ERR_PTR(err);
}

/* It has no users, and is not installed. */
void sfib_own_nexthop_free(struct sfib_own_nexthops *all,
			   struct sfib_own_nexthop *own)
{
	rhashtable_remove_fast(&all->by_key, &own->node, hash_params);
	xa_erase(&all->by_id, own->id);
	kfree(own->resolution);
	kfree_rcu(own, rcu);
}

static void follow_device(struct sfib_own_nexthops *all,
			  struct sfib_own_nexthop *own, u32 index)
{
	char *name = own->key.path[index].device;
	const struct net_device *dev =
		dev_get_by_index_rcu(all->mirrors.links->net,
				     own->link[index].ifindex);

	if (!dev)
		own->link[index].ifindex = 0;
	if (!dev || !*name || !strcmp(name, dev->name))
		return;
	rhashtable_remove_fast(&all->by_key, &own->node, hash_params);
	strscpy_pad(name, dev->name, IFNAMSIZ);
	/* If this fails, later routes only get a nexthop of their own. */
	rhashtable_insert_fast(&all->by_key, &own->node, hash_params);
}

/* A path stays with its device through a change of name, and keeps the name when that goes. */
void sfib_own_nexthops_follow_devices(struct sfib_own_nexthops *all)
{
	struct sfib_own_nexthop *own;
	unsigned long id;
	u32 i;

	xa_for_each(&all->by_id, id, own) {
		rcu_read_lock();
		for (i = 0; i < own->key.paths; i++)
			follow_device(all, own, i);
		rcu_read_unlock();
		cond_resched();
	}
}

/* True if the kernel would use this path now. Under RCU. */
bool sfib_own_path_is_alive(struct net *net, const struct sfib_own_nexthop *own,
			    u32 index)
{
	const struct net_device *dev =
		dev_get_by_index_rcu(net, own->link[index].ifindex);

	if (own->is_unresolved || !own->link[index].is_resolved)
		return false;
	if (own->key.path[index].recursive)
		return true;
	if (!dev || !(READ_ONCE(dev->flags) & IFF_UP))
		return false;
	if (own->key.family == SFIB_INET)
		return netif_carrier_ok(dev) || !ip_ignore_linkdown(dev);
	return sfib_has_ipv6(dev) &&
	       (sfib_link_is_up6(dev) || !ip6_ignore_linkdown(dev));
}

bool sfib_own_is_alive(struct net *net, const struct sfib_own_nexthop *own)
{
	bool alive = !own->key.paths && !own->is_unresolved;
	u32 i;

	rcu_read_lock();
	for (i = 0; !alive && i < own->key.paths; i++)
		alive = sfib_own_path_is_alive(net, own, i);
	rcu_read_unlock();
	return alive;
}
