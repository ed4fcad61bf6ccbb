// SPDX-License-Identifier: GPL-2.0
/* Next hops, and the small indexes that the tries know them by. */

#include <linux/rhashtable.h>
#include <net/dst.h>

#include "hop.h"
#include "trie_env.h"

#define FIRST_ARRAY_SIZE 16

static const struct rhashtable_params hash_params = {
	.head_offset = offsetof(struct sfib_hop, node),
	.key_offset = offsetof(struct sfib_hop, key),
	.key_len = sizeof(struct sfib_hop_key),
	.nelem_hint = 3,
	.automatic_shrinking = true,
};

static struct sfib_hop_array *hop_array(const struct sfib_hops *hops)
{
	return rcu_dereference_protected(hops->array, true);
}

static u32 array_size_of(const struct sfib_hops *hops)
{
	return hop_array(hops) ? hop_array(hops)->size : 0;
}

int sfib_hops_init(struct sfib_hops *hops, enum sfib_family family)
{
	hops->family = family;
	hops->lowest_free = 1;
	INIT_LIST_HEAD(&hops->retired);
	return rhashtable_init(&hops->by_key, &hash_params);
}

static void free_hop(struct sfib_hop *hop)
{
	if (hop)
		dst_release(sfib_hop_swap_dst(hop, NULL));
	kfree(hop);
	cond_resched();
}

/* No reader may be left. */
void sfib_hops_destroy(struct sfib_hops *hops)
{
	u32 index;

	rhashtable_destroy(&hops->by_key);
	for (index = 1; index < array_size_of(hops); index++)
		free_hop(sfib_hop_at(hops, index));
	kvfree(hop_array(hops));
}

static int grow_array(struct sfib_hops *hops)
{
	u32 size = array_size_of(hops) * 2 ?: FIRST_ARRAY_SIZE;
	struct sfib_hop_array *old = hop_array(hops), *new;

	if (size > SFIB_MAX_HOPS)
		return -E2BIG;
	new = kvzalloc(struct_size(new, hop, size), SFIB_GFP);
	if (!new)
		return -ENOMEM;
	new->size = size;
	if (old)
		memcpy(new->hop, old->hop, flex_array_size(old, hop, old->size));
	rcu_assign_pointer(hops->array, new);
	if (old)
		kvfree_rcu(old, rcu);
	return 0;
}

/* The lowest, since up to 255 the packed engine stores an index in a byte. */
static int find_free_index(struct sfib_hops *hops)
{
	sfib_hops_reap(hops);
	while (hops->lowest_free < array_size_of(hops) &&
	       sfib_hop_at(hops, hops->lowest_free))
		hops->lowest_free++;
	return hops->lowest_free < array_size_of(hops) ? 0 : grow_array(hops);
}

static struct sfib_hop *new_hop(struct sfib_hops *hops, struct net *net,
				const struct sfib_hop_key *key)
{
	int err = find_free_index(hops);
	struct sfib_hop *hop;

	if (err)
		return ERR_PTR(err);
	hop = kzalloc(sizeof(*hop), SFIB_GFP);
	if (!hop)
		return ERR_PTR(-ENOMEM);
	hop->family = hops->family;
	hop->key = *key;
	hop->index = hops->lowest_free;

	/* If it is still listed, we will hear of it when it leaves. */
	rcu_read_lock();
	RCU_INIT_POINTER(hop->dev, dev_get_by_index_rcu(net, key->ifindex));
	rcu_read_unlock();

	if (sfib_hop_is_gone(hop))
		err = -ENODEV;
	else
		err = rhashtable_insert_fast(&hops->by_key, &hop->node,
					     hash_params);
	if (err) {
		kfree(hop);
		return ERR_PTR(err);
	}
	rcu_assign_pointer(hop_array(hops)->hop[hop->index], hop);
	hops->count++;
	return hop;
}

/* Find or make the next hop for one more route. @key has been resolved. */
struct sfib_hop *sfib_hop_get(struct sfib_hops *hops, struct net *net,
			      const struct sfib_hop_key *key,
			      struct netlink_ext_ack *extack)
{
	struct sfib_hop *hop;

	hop = rhashtable_lookup_fast(&hops->by_key, key, hash_params);
	if (!hop)
		hop = new_hop(hops, net, key);
	if (!IS_ERR(hop))
		hop->routes++;
	else if (PTR_ERR(hop) == -E2BIG)
		NL_SET_ERR_MSG(extack,
			       "A table holds at most 1048575 next hops a family");
	return hop;
}

void sfib_hop_put(struct sfib_hops *hops, struct sfib_hop *hop)
{
	if (--hop->routes)
		return;
	if (!sfib_hop_is_gone(hop))
		rhashtable_remove_fast(&hops->by_key, &hop->node, hash_params);
	hops->count--;

	/* A lookup under way must not find another hop at this index. */
	hop->cookie = start_poll_synchronize_rcu();
	list_add_tail(&hop->retired, &hops->retired);
}

/* Free retired hops. Returns true if some have to wait. */
bool sfib_hops_reap(struct sfib_hops *hops)
{
	struct sfib_hop *hop, *next;

	list_for_each_entry_safe(hop, next, &hops->retired, retired) {
		if (!poll_state_synchronize_rcu(hop->cookie))
			return true;
		RCU_INIT_POINTER(hop_array(hops)->hop[hop->index], NULL);
		hops->lowest_free = min(hops->lowest_free, hop->index);
		list_del(&hop->retired);
		free_hop(hop);
	}
	return false;
}

/*
 * Returns true if any route used @dev. It has been down for a grace period,
 * so no packet is making a dst for it.
 */
bool sfib_hops_forget_device(struct sfib_hops *hops, const struct net_device *dev)
{
	bool used = false;
	u32 index;

	for (index = 1; index < array_size_of(hops); index++) {
		struct sfib_hop *hop = sfib_hop_at(hops, index);
		struct dst_entry *dst;

		if (!hop || rcu_access_pointer(hop->dev) != dev)
			continue;
		RCU_INIT_POINTER(hop->dev, NULL);
		dst = sfib_hop_swap_dst(hop, NULL);
		if (dst) {
			dst_dev_put(dst);
			dst_release(dst);
		}
		if (hop->routes) {
			rhashtable_remove_fast(&hops->by_key, &hop->node,
					       hash_params);
			used = true;
		}
		cond_resched();
	}
	return used;
}

size_t sfib_hops_memory(const struct sfib_hops *hops)
{
	return hops->count * sizeof(struct sfib_hop) +
	       array_size_of(hops) * sizeof(struct sfib_hop *);
}
