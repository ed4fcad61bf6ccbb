// SPDX-License-Identifier: GPL-2.0

#include <net/nexthop.h>

#include "nexthop.h"

static struct hlist_head *list_of(struct sfib_links *links, int ifindex)
{
	if (ifindex == SFIB_ANY_LINK)
		return &links->of_any;
	return &links->by_ifindex[ifindex % HASH_SIZE(links->by_ifindex)];
}

static struct sfib_link_user *users_of(struct sfib_nexthop *nh)
{
	return (void *)&nh->member[nh->key.members];
}

/* A device is unlisted before its NETDEV_UNREGISTER. */
static bool has_left(struct net *net, const struct fib_nh_common *nhc)
{
	return nhc && nhc->nhc_dev &&
	       dev_get_by_index_rcu(net, nhc->nhc_dev->ifindex) != nhc->nhc_dev;
}

/* If so, the kernel deletes all its routes, and waits for it to be freed. */
bool sfib_info_has_lost_device(struct fib_info *info)
{
	u32 i;

	sfib_assert_rcu();
	for (i = 0; i < fib_info_num_path(info); i++)
		if (has_left(info->fib_net, fib_info_nhc(info, i)))
			return true;
	return false;
}

static bool holds_lost_device(const struct sfib_nexthop *nh)
{
	struct nexthop *object = nh->key.object;
	u32 i;

	if (nh->key.kind != SFIB_NH_OBJECT)
		return nh->key.kind == SFIB_NH_INFO &&
		       sfib_info_has_lost_device(nh->key.info);
	for (i = 0; i < nexthop_num_path(object); i++)
		if (has_left(object->net, nexthop_fib_nhc(object, i)))
			return true;
	return false;
}

/* For a nexthop that is no group. Returns 0 if no device concerns it. */
static int link_of(const struct sfib_nh_key *key)
{
	if (key->kind == SFIB_NH_INFO && !key->info->nh && key->info->fib_nhs == 1)
		return key->info->fib_nh->fib_nh_oif;
	if (key->kind == SFIB_NH_OWN)
		return 0;
	if (key->kind != SFIB_NH_PLAIN || key->reason == STRIDEFIB_REASON_TIE ||
	    key->reason == STRIDEFIB_REASON_LINK_DOWN)
		return SFIB_ANY_LINK;
	return key->ifindex;
}

static void add_user(struct sfib_nexthop *nh, u32 index, int ifindex)
{
	struct sfib_link_user *user = users_of(nh);
	u32 i;

	for (i = 0; i < index; i++)
		if (user[i].ifindex == ifindex)
			return;
	user[index] = (struct sfib_link_user){ .nh = nh, .ifindex = ifindex };
	if (ifindex)
		hlist_add_head(&user[index].node,
			       list_of(nh->nexthops->links, ifindex));
}

static int add_users(struct sfib_nexthop *nh)
{
	u32 i;

	/* It is not held: if it is still listed, its NETDEV_UNREGISTER is yet to come. */
	RCU_INIT_POINTER(nh->dev, dev_get_by_index_rcu(nh->nexthops->links->net,
						       nh->key.ifindex));
	if (sfib_nh_is_gone(nh) || holds_lost_device(nh))
		return -ENODEV;
	sfib_nh_key_hold(&nh->key);
	for (i = 0; i < nh->key.members; i++)
		add_user(nh, i, nh->member[i].nh->key.ifindex);
	if (!nh->key.members)
		add_user(nh, 0, link_of(&nh->key));
	return 0;
}

/* Give a new nexthop its device, and hold what its key names. Returns 0 or -ENODEV. */
int sfib_link_add(struct sfib_nexthop *nh)
{
	int err;

	rcu_read_lock();
	spin_lock_bh(&nh->nexthops->links->lock);
	err = add_users(nh);
	spin_unlock_bh(&nh->nexthops->links->lock);
	rcu_read_unlock();
	return err;
}

static void release(struct sfib_nexthop *nh)
{
	if (nh->is_released)
		return;
	WRITE_ONCE(nh->is_released, true);
	sfib_nh_key_release(&nh->key);
}

/* No route uses it any more. Its dst may still hold a device. */
void sfib_link_release(struct sfib_nexthop *nh)
{
	spin_lock_bh(&nh->nexthops->links->lock);
	release(nh);
	spin_unlock_bh(&nh->nexthops->links->lock);
}

/* Before it is freed. */
void sfib_link_remove(struct sfib_nexthop *nh)
{
	u32 i;

	spin_lock_bh(&nh->nexthops->links->lock);
	release(nh);
	for (i = 0; i < (nh->key.members ?: 1); i++)
		hlist_del_init(&users_of(nh)[i].node);
	spin_unlock_bh(&nh->nexthops->links->lock);
}

/* Calls @visit for each nexthop that may use a link. Returns true if any call did. */
static bool visit_users(struct sfib_links *links, int ifindex,
			bool (*visit)(struct sfib_nexthop *nh, int ifindex))
{
	struct sfib_link_user *user;
	bool any = false;

	hlist_for_each_entry(user, list_of(links, ifindex), node)
		if (user->ifindex == ifindex)
			any |= visit(user->nh, ifindex);
	hlist_for_each_entry(user, &links->of_any, node)
		any |= visit(user->nh, ifindex);
	return any;
}

static bool forget(struct sfib_nexthop *nh, int ifindex)
{
	struct dst_entry *dst;

	if (nh->key.ifindex == ifindex) {
		RCU_INIT_POINTER(nh->dev, NULL);
		/* It has been down for a grace period, so no packet is making a dst. */
		dst = sfib_nh_swap_dst(nh, NULL);
		if (dst)
			dst_dev_put(dst);
		dst_release(dst);
	} else if (nh->is_released || !holds_lost_device(nh)) {
		return false;
	}
	WRITE_ONCE(nh->reason, STRIDEFIB_REASON_LINK_DOWN);
	release(nh);
	return true;
}

/* Let go of a device that leaves, and of all that holds it. */
void sfib_links_forget(struct sfib_links *links, const struct net_device *dev)
{
	rcu_read_lock();
	spin_lock_bh(&links->lock);
	visit_users(links, dev->ifindex, forget);
	spin_unlock_bh(&links->lock);
	rcu_read_unlock();
}

static bool mark_stale(struct sfib_nexthop *nh, int ifindex)
{
	if (nh->family != SFIB_INET6 || nh->is_released ||
	    (nh->key.kind == SFIB_NH_OBJECT && !nh->key.mtu))
		return false;
	/* All else that a packet needs, it reads from the kernel. */
	if (nh->key.members || nh->key.mtu)
		WRITE_ONCE(nh->reason, STRIDEFIB_REASON_BEHIND);
	WRITE_ONCE(nh->freshness, SFIB_NH_STALE);
	WRITE_ONCE(nh->nexthops->has_stale, true);
	return true;
}

/**
 * sfib_links_mark_stale() - have the kernel's routes of a link read again
 * @links: its namespace's
 * @ifindex: the link
 *
 * When a link or its addresses change, the kernel alters IPv6 routes in place and says
 * nothing: the shares of their paths, their MTU, and when those of a connected network
 * expire. It also deletes some that were tied for first place.
 *
 * Return: true if there are any such routes.
 */
bool sfib_links_mark_stale(struct sfib_links *links, int ifindex)
{
	bool any;

	spin_lock_bh(&links->lock);
	WRITE_ONCE(links->changes, links->changes + 1);
	any = visit_users(links, ifindex, mark_stale);
	spin_unlock_bh(&links->lock);
	return any;
}
