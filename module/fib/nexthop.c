// SPDX-License-Identifier: GPL-2.0
/* Next hops, and the small indexes that the tries know them by. */

#include <linux/rhashtable.h>
#include <net/dst.h>
#include <net/nexthop.h>

#include "nexthop.h"
#include "trie_env.h"

#define FIRST_ARRAY_SIZE 16

/* A key that has members is part of a hop. */
static int differs(struct rhashtable_compare_arg *arg, const void *object)
{
	const struct sfib_hop *want = container_of(arg->key, typeof(*want), key);
	const struct sfib_hop *have = object;

	return memcmp(arg->key, &have->key, sizeof(have->key)) ||
	       (have->key.members &&
		memcmp(want->member, have->member,
		       flex_array_size(have, member, have->key.members)));
}

static const struct rhashtable_params hash_params = {
	.obj_cmpfn = differs,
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

static void hold_key(const struct sfib_hop_key *key)
{
	if (key->kind == SFIB_HOP_INFO)
		fib_info_hold(key->info);
	else if (key->kind == SFIB_HOP_OBJECT)
		refcount_inc(&key->object->refcnt);
}

/* The kernel frees these after a grace period, so readers may finish. */
void sfib_hop_key_release(const struct sfib_hop_key *key)
{
	if (key->kind == SFIB_HOP_INFO)
		fib_info_put(key->info);
	else if (key->kind == SFIB_HOP_OBJECT)
		nexthop_put(key->object);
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
	if (hop && hop->users)
		sfib_hop_key_release(&hop->key);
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
	for (index = 1; index < sfib_hops_size(hops); index++)
		free_hop(sfib_hop_at(hops, index));
	kvfree(hop_array(hops));
}

static int grow_array(struct sfib_hops *hops)
{
	u32 size = sfib_hops_size(hops) * 2 ?: FIRST_ARRAY_SIZE;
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
	while (hops->lowest_free < sfib_hops_size(hops) &&
	       sfib_hop_at(hops, hops->lowest_free))
		hops->lowest_free++;
	return hops->lowest_free < sfib_hops_size(hops) ? 0 : grow_array(hops);
}

static int enlist(struct sfib_hops *hops, struct sfib_hop *hop,
		  struct netlink_ext_ack *extack)
{
	int err = find_free_index(hops);

	if (err == -E2BIG)
		NL_SET_ERR_MSG(extack,
			       "A table holds at most 1048575 next hops a family");
	if (!err)
		err = rhashtable_insert_fast(&hops->by_key, &hop->node,
					     hash_params);
	if (err)
		return err;
	hold_key(&hop->key);
	hop->family = hops->family;
	hop->index = hops->lowest_free;
	hop->users = 1;
	rcu_assign_pointer(hop_array(hops)->hop[hop->index], hop);
	hops->count++;
	return 0;
}

static struct sfib_hop *get_known(struct sfib_hops *hops,
				  const struct sfib_hop_key *key)
{
	struct sfib_hop *hop;

	hop = rhashtable_lookup_fast(&hops->by_key, key, hash_params);
	if (hop)
		hop->users++;
	return hop;
}

/* Returns, for one more user, a hop like @hop or else @hop itself. */
struct sfib_hop *sfib_hop_share(struct sfib_hops *hops, struct sfib_hop *hop,
				struct netlink_ext_ack *extack)
{
	struct sfib_hop *known = get_known(hops, &hop->key);
	int err = known ? 0 : enlist(hops, hop, extack);

	return err ? ERR_PTR(err) : known ?: hop;
}

/* Find or make the next hop for one more user. @key has been resolved. */
struct sfib_hop *sfib_hop_get(struct sfib_hops *hops, struct net *net,
			      const struct sfib_hop_key *key,
			      struct netlink_ext_ack *extack)
{
	struct sfib_hop *hop = get_known(hops, key);
	int err;

	if (hop)
		return hop;
	hop = kzalloc(sizeof(*hop), SFIB_GFP);
	if (!hop)
		return ERR_PTR(-ENOMEM);
	hop->key = *key;

	/* If it is still listed, we will hear of it when it leaves. */
	rcu_read_lock();
	RCU_INIT_POINTER(hop->dev, dev_get_by_index_rcu(net, key->ifindex));
	rcu_read_unlock();

	err = sfib_hop_is_gone(hop) ? -ENODEV : enlist(hops, hop, extack);
	if (!err)
		return hop;
	kfree(hop);
	return ERR_PTR(err);
}

void sfib_hop_put(struct sfib_hops *hops, struct sfib_hop *hop)
{
	if (--hop->users)
		return;
	if (!sfib_hop_is_gone(hop))
		rhashtable_remove_fast(&hops->by_key, &hop->node, hash_params);
	hops->count--;
	sfib_hop_key_release(&hop->key);
	sfib_group_release(hops, hop);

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

	for (index = 1; index < sfib_hops_size(hops); index++) {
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
		if (hop->users) {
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
	size_t bytes = sfib_hops_size(hops) * sizeof(struct sfib_hop *);
	const struct sfib_hop *hop;

	sfib_for_each_hop(hop, hops)
		bytes += struct_size(hop, member, hop->key.members);
	return bytes;
}
