// SPDX-License-Identifier: GPL-2.0
/* Nexthops, and the small indexes that the tries know them by. */

#include <linux/rhashtable.h>
#include <net/dst.h>
#include <net/nexthop.h>

#include "exception_scan.h"
#include "nexthop.h"
#include "own_nexthop.h"

#define FIRST_ARRAY_SIZE 16

/*
 * A group's key is always inside a nexthop, which has the members to compare. What a
 * released key names may be another object by now.
 */
static int differs(struct rhashtable_compare_arg *arg, const void *object)
{
	const struct sfib_nexthop *want = container_of(arg->key, typeof(*want),
						       key);
	const struct sfib_nexthop *have = object;

	return __builtin_memcmp(arg->key, &have->key, sizeof(have->key)) ||
	       READ_ONCE(have->is_released) ||
	       (have->key.members &&
		memcmp(want->member, have->member,
		       flex_array_size(have, member, have->key.members)));
}

static const struct rhashtable_params hash_params = {
	.obj_cmpfn = differs,
	.head_offset = offsetof(struct sfib_nexthop, node),
	.key_offset = offsetof(struct sfib_nexthop, key),
	.key_len = sizeof(struct sfib_nh_key),
	.nelem_hint = 3,
	.automatic_shrinking = true,
};

int sfib_nexthops_init(struct sfib_nexthops *nexthops, struct sfib_links *links,
		       enum sfib_family family)
{
	nexthops->links = links;
	nexthops->family = family;
	nexthops->lowest_free = 1;
	INIT_LIST_HEAD(&nexthops->retired);
	return rhashtable_init(&nexthops->by_key, &hash_params);
}

static size_t size_for(u32 members)
{
	return sizeof(struct sfib_nexthop) + members * sizeof(struct sfib_member) +
	       (members ?: 1) * sizeof(struct sfib_link_user);
}

struct sfib_nexthop *sfib_nh_alloc(u32 members)
{
	return sfib_memory_has_room(size_for(members)) ?
		       kzalloc(size_for(members), SFIB_GFP) :
		       NULL;
}

static void free_nexthop(struct sfib_nexthop *nh)
{
	if (!nh)
		return;
	sfib_link_remove(nh);
	dst_release(sfib_nh_swap_dst(nh, NULL));
	if (nh->key.kind == SFIB_NH_OWN)
		nh->key.own->users--;
	kfree(nh);
	cond_resched();
}

/* No reader may be left, so only own routes need the namespace's lock. */
void sfib_nexthops_destroy(struct sfib_nexthops *nexthops)
{
	u32 index;

	nexthops->lock = (struct trie_lock){};
	sfib_exceptions_forget(&nexthops->exceptions);
	rhashtable_destroy(&nexthops->by_key);
	for (index = 1; index < sfib_nexthops_size(nexthops); index++)
		free_nexthop(sfib_nh_at(nexthops, index));
	kvfree(sfib_nh_array(nexthops));
}

static int grow_array(struct sfib_nexthops *nexthops)
{
	u32 size = sfib_nexthops_size(nexthops) * 2 ?: FIRST_ARRAY_SIZE;
	struct sfib_nh_array *old = sfib_nh_array(nexthops), *larger;

	if (size > SFIB_MAX_NEXTHOPS)
		return -E2BIG;
	larger = sfib_kvzalloc(struct_size(larger, nh, size));
	if (!larger)
		return -ENOMEM;
	larger->size = size;
	if (old)
		memcpy(larger->nh, old->nh, flex_array_size(old, nh, old->size));
	rcu_assign_pointer(nexthops->array, larger);
	if (old)
		kvfree_rcu(old, rcu);
	return 0;
}

/*
 * Find the lowest free index, since the packed engine stores those up to 255 in a
 * byte.
 */
static int find_free_index(struct sfib_nexthops *nexthops)
{
	sfib_nexthops_reap(nexthops);
	while (nexthops->lowest_free < sfib_nexthops_size(nexthops) &&
	       sfib_nh_at(nexthops, nexthops->lowest_free))
		nexthops->lowest_free++;
	return nexthops->lowest_free < sfib_nexthops_size(nexthops) ?
		       0 :
		       grow_array(nexthops);
}

static void hold_own(const struct sfib_nh_key *key)
{
	key->own->users++;
	if (key->backup) {
		key->backup->users++;
		key->backup->groups++;
	}
}

static int enlist(struct sfib_nexthops *nexthops, struct sfib_nexthop *nh,
		  struct netlink_ext_ack *extack)
{
	int err = find_free_index(nexthops);

	if (err == -E2BIG)
		NL_SET_ERR_MSG(extack,
			       "A table holds at most 1048575 next hops a family");
	nh->nexthops = nexthops;
	nh->family = nexthops->family;
	nh->reason = nh->key.reason;
	if (nh->key.kind == SFIB_NH_INFO && sfib_nh_forwards(nh) &&
	    !nh->key.info->nh && nh->key.info->fib_nhs == 1)
		nh->only_path = &nh->key.info->fib_nh[0].nh_common;
	err = err ?: sfib_link_add(nh);
	if (err)
		return err;
	err = rhashtable_insert_fast(&nexthops->by_key, &nh->node, hash_params);
	if (err) {
		sfib_link_remove(nh);
		return err;
	}
	if (nh->key.kind == SFIB_NH_OWN)
		hold_own(&nh->key);
	nh->index = nexthops->lowest_free;
	nh->users = 1;
	nh->first = (struct trie_prefix){ key_host_mask(0), KEY_BITS };
	rcu_assign_pointer(sfib_nh_array(nexthops)->nh[nh->index], nh);
	nexthops->count++;
	return 0;
}

static struct sfib_nexthop *get_known(struct sfib_nexthops *nexthops,
				      const struct sfib_nh_key *key)
{
	struct sfib_nexthop *nh;

	nh = rhashtable_lookup_fast(&nexthops->by_key, key, hash_params);
	if (nh)
		nh->users++;
	return nh;
}

/* Takes a reference to a nexthop that equals @nh, or else adds @nh itself. */
struct sfib_nexthop *sfib_nh_share(struct sfib_nexthops *nexthops,
				   struct sfib_nexthop *nh,
				   struct netlink_ext_ack *extack)
{
	struct sfib_nexthop *known = get_known(nexthops, &nh->key);
	int err = known ? 0 : enlist(nexthops, nh, extack);

	return err ? ERR_PTR(err) : known ?: nh;
}

/* Find or make the nexthop for one more user. */
struct sfib_nexthop *sfib_nh_get(struct sfib_nexthops *nexthops,
				 const struct sfib_nh_key *key,
				 struct netlink_ext_ack *extack)
{
	struct sfib_nexthop *nh = get_known(nexthops, key);
	int err;

	if (nh)
		return nh;
	nh = sfib_nh_alloc(0);
	if (!nh)
		return ERR_PTR(-ENOMEM);
	nh->key = *key;
	err = enlist(nexthops, nh, extack);
	if (!err)
		return nh;
	kfree(nh);
	return ERR_PTR(err);
}

static void put_member(struct sfib_nexthops *nexthops, struct sfib_nexthop *nh)
{
	nh->groups--;
	sfib_nh_put(nexthops, nh);
}

/* Give up the other nexthops that @group uses. Readers may still use them. */
void sfib_nh_put_members(struct sfib_nexthops *nexthops, struct sfib_nexthop *group)
{
	u32 i;

	for (i = 0; i < group->key.members; i++)
		put_member(nexthops, group->member[i].nh);
	if (group->key.kind == SFIB_NH_OWN && group->key.backup)
		put_member(nexthops, group->key.backup);
}

void sfib_nh_put(struct sfib_nexthops *nexthops, struct sfib_nexthop *nh)
{
	if (--nh->users)
		return;
	rhashtable_remove_fast(&nexthops->by_key, &nh->node, hash_params);
	nexthops->count--;
	sfib_link_release(nh);
	sfib_nh_put_members(nexthops, nh);

	/* A lookup under way must not find another nexthop at this index. */
	nh->cookie = start_poll_synchronize_rcu();
	list_add_tail(&nh->retired, &nexthops->retired);
}

/* Before readers can reach them, so those that are retired need no grace period. */
void sfib_nexthops_set_lock(struct sfib_nexthops *nexthops, struct trie_lock lock)
{
	struct sfib_nexthop *nh;

	nexthops->lock = lock;
	list_for_each_entry(nh, &nexthops->retired, retired)
		nh->cookie = get_completed_synchronize_rcu();
}

/* Free retired nexthops. Returns true if some have to wait. */
bool sfib_nexthops_reap(struct sfib_nexthops *nexthops)
{
	struct sfib_nexthop *nh, *next;

	list_for_each_entry_safe(nh, next, &nexthops->retired, retired) {
		if (!poll_state_synchronize_rcu(nh->cookie))
			return true;
		RCU_INIT_POINTER(sfib_nh_array(nexthops)->nh[nh->index], NULL);
		nexthops->lowest_free = min(nexthops->lowest_free, nh->index);
		list_del(&nh->retired);
		free_nexthop(nh);
	}
	return false;
}

/*
 * Give those whose indexes take more than a byte lower ones, while the old ones still lead
 * to them. A follower goes through stale ones by index, so those stay. Returns true if any
 * has moved; then call sfib_nexthops_drop_old_indexes() before the lock is released.
 */
bool sfib_nexthops_add_low_indexes(struct sfib_nexthops *nexthops)
{
	bool has_moved = false;
	u32 index;

	for (index = U8_MAX + 1; index < sfib_nexthops_size(nexthops); index++) {
		struct sfib_nexthop *nh;

		if (find_free_index(nexthops) || nexthops->lowest_free > U8_MAX)
			break;
		nh = sfib_nh_at(nexthops, index);
		if (!nh || !nh->users || READ_ONCE(nh->freshness) != SFIB_NH_FRESH)
			continue;
		nh->index = nexthops->lowest_free;
		rcu_assign_pointer(sfib_nh_array(nexthops)->nh[nh->index], nh);
		has_moved = true;
	}
	return has_moved;
}

/* No trie has them any more. */
void sfib_nexthops_drop_old_indexes(struct sfib_nexthops *nexthops)
{
	u32 index;

	synchronize_net();
	for (index = sfib_nexthops_size(nexthops) - 1; index > U8_MAX; index--) {
		const struct sfib_nexthop *nh = sfib_nh_at(nexthops, index);

		if (!nh || nh->index == index)
			continue;
		RCU_INIT_POINTER(sfib_nh_array(nexthops)->nh[index], NULL);
		nexthops->lowest_free = min(nexthops->lowest_free, index);
	}
}

size_t sfib_nexthops_memory(const struct sfib_nexthops *nexthops)
{
	size_t bytes = sfib_nexthops_size(nexthops) *
		       sizeof(struct sfib_nexthop *);
	const struct sfib_nexthop *nh;

	sfib_for_each_nexthop(nh, nexthops)
		bytes += size_for(nh->key.members);
	return bytes;
}
