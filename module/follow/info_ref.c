// SPDX-License-Identifier: GPL-2.0

#include <net/ip_fib.h>

#include "nexthop/link.h"
#include "info_ref.h"

/* Past these a record gets a second reference, which is quicker than searching on. */
#define MOST_SEARCHED 8

struct sfib_info_ref {
	struct hlist_node node;
	struct fib_info __rcu *info;
	u32 users;
};

/* One table for all namespaces, since it is empty unless some follower is behind. */
static DEFINE_HASHTABLE(refs, 10);
static DEFINE_SPINLOCK(refs_lock);

static struct fib_info *info_of(const struct sfib_info_ref *ref)
{
	return rcu_dereference_protected(ref->info, lockdep_is_held(&refs_lock));
}

static struct sfib_info_ref *find_or_add(struct fib_info *info)
{
	struct sfib_info_ref *ref;
	u32 searched = 0;

	hash_for_each_possible(refs, ref, node, (unsigned long)info) {
		if (info_of(ref) == info)
			return ref;
		if (++searched == MOST_SEARCHED)
			break;
	}
	ref = kzalloc(sizeof(*ref), GFP_NOWAIT | __GFP_ACCOUNT | __GFP_NOWARN);
	/* One that is being freed has been deleted, and a later event says so. */
	if (ref && !sfib_info_has_lost_device(info) &&
	    refcount_inc_not_zero(&info->fib_clntref)) {
		RCU_INIT_POINTER(ref->info, info);
		hash_add(refs, &ref->node, (unsigned long)info);
	}
	return ref;
}

/* Under RCU. Returns NULL without memory. */
struct sfib_info_ref *sfib_info_ref_get(struct fib_info *info)
{
	struct sfib_info_ref *ref;

	spin_lock(&refs_lock);
	ref = find_or_add(info);
	if (ref)
		ref->users++;
	spin_unlock(&refs_lock);
	return ref;
}

static void release(struct sfib_info_ref *ref)
{
	struct fib_info *info = info_of(ref);

	if (!info)
		return;
	hash_del(&ref->node);
	RCU_INIT_POINTER(ref->info, NULL);
	fib_info_put(info);
}

/* @ref may be NULL. */
void sfib_info_ref_put(struct sfib_info_ref *ref)
{
	if (!ref)
		return;
	spin_lock(&refs_lock);
	if (!--ref->users) {
		release(ref);
		kfree(ref);
	}
	spin_unlock(&refs_lock);
}

/* The record, for the caller to put soon; or NULL if it has been given up. */
struct fib_info *sfib_info_ref_hold(const struct sfib_info_ref *ref)
{
	struct fib_info *info;

	rcu_read_lock();
	info = rcu_dereference(ref->info);
	if (info && !refcount_inc_not_zero(&info->fib_clntref))
		info = NULL;
	rcu_read_unlock();
	return info;
}

/* A device has left @net. */
void sfib_info_refs_forget_devices(const struct net *net)
{
	struct sfib_info_ref *ref;
	struct hlist_node *next;
	u32 bucket;

	rcu_read_lock();
	spin_lock(&refs_lock);
	hash_for_each_safe(refs, bucket, next, ref, node)
		if (info_of(ref)->fib_net == net &&
		    sfib_info_has_lost_device(info_of(ref)))
			release(ref);
	spin_unlock(&refs_lock);
	rcu_read_unlock();
}
