// SPDX-License-Identifier: GPL-2.0

#include <net/ip6_route.h>

#include "dst.h"
#include "hook.h"
#include "pmtu.h"

/* As in the kernel, the oldest of a full bucket makes room. */
#define BUCKET_DEPTH 8
#define GC_PERIOD (30 * HZ)

/* NULL once nothing is attached. */
static struct sfib_pmtu_cache *cache_of(const struct sfib_net *sn)
{
	struct sfib_datapath *datapath = rcu_dereference(sn->datapath);

	return datapath ? &datapath->pmtu : NULL;
}

static struct hlist_head *bucket_of(struct sfib_pmtu_cache *cache,
				    const struct sfib_pmtu_key *key)
{
	return &cache->bucket[siphash(key, sizeof(*key), &cache->secret) %
			      SFIB_PMTU_BUCKETS];
}

static void set_address(struct in6_addr *field, u16 family, const void *address)
{
	if (family == AF_INET)
		field->s6_addr32[0] = *(const __be32 *)address;
	else if (family == AF_INET6)
		*field = *(const struct in6_addr *)address;
}

static struct sfib_pmtu_key make_key(u16 family, const void *daddr, int ifindex,
				     u16 gateway_family, const void *gateway)
{
	struct sfib_pmtu_key key = { {}, {}, ifindex, family, gateway_family };

	set_address(&key.daddr, family, daddr);
	set_address(&key.gateway, gateway_family, gateway);
	return key;
}

static void remove(struct sfib_pmtu_cache *cache, struct sfib_pmtu *pmtu,
		   bool device_leaves)
{
	lockdep_assert_held(&cache->lock);
	hlist_del_init_rcu(&pmtu->node);
	WRITE_ONCE(cache->count, cache->count - 1);
	sfib_release_dst(unrcu_pointer(xchg(&pmtu->dst, NULL)), device_leaves);
	kfree_rcu(pmtu, rcu);
}

/*
 * Remove the exceptions that have expired, and those of a device unless @ifindex is
 * 0. Once the cache is closed, remove all.
 */
static void sweep(struct sfib_pmtu_cache *cache, int ifindex)
{
	struct hlist_node *next;
	struct sfib_pmtu *pmtu;
	u32 i;

	spin_lock_bh(&cache->lock);
	for (i = 0; cache->count && i < SFIB_PMTU_BUCKETS; i++)
		hlist_for_each_entry_safe(pmtu, next, &cache->bucket[i], node)
			if (cache->closed || pmtu->key.ifindex == ifindex ||
			    time_after_eq(jiffies, pmtu->expires))
				remove(cache, pmtu, pmtu->key.ifindex == ifindex);
	if (cache->count)
		schedule_delayed_work(&cache->gc_work, GC_PERIOD);
	spin_unlock_bh(&cache->lock);
}

static void gc_worker(struct work_struct *work)
{
	sweep(container_of(work, struct sfib_pmtu_cache, gc_work.work), 0);
}

void sfib_pmtu_init(struct sfib_pmtu_cache *cache)
{
	get_random_bytes(&cache->secret, sizeof(cache->secret));
	spin_lock_init(&cache->lock);
	INIT_DELAYED_WORK(&cache->gc_work, gc_worker);
}

/* It may be freed after a grace period. */
void sfib_pmtu_close(struct sfib_pmtu_cache *cache)
{
	spin_lock_bh(&cache->lock);
	cache->closed = true;
	spin_unlock_bh(&cache->lock);
	sweep(cache, 0);
	cancel_delayed_work_sync(&cache->gc_work);
}

/* The device is no longer running, so it gets no new exceptions. */
void sfib_pmtu_forget_device(struct sfib_pmtu_cache *cache, int ifindex)
{
	sweep(cache, ifindex);
}

static void add(struct sfib_pmtu_cache *cache, const struct sfib_pmtu *model)
{
	struct hlist_head *bucket = bucket_of(cache, &model->key);
	struct hlist_node *next;
	struct sfib_pmtu *pmtu;
	u32 depth = 0;

	spin_lock_bh(&cache->lock);
	hlist_for_each_entry_safe(pmtu, next, bucket, node)
		if (!memcmp(&pmtu->key, &model->key, sizeof(pmtu->key)) ||
		    ++depth >= BUCKET_DEPTH)
			remove(cache, pmtu, false);
	pmtu = cache->closed ?
		       NULL :
		       kmemdup(model, sizeof(*model), GFP_ATOMIC | __GFP_NOWARN);
	if (pmtu) {
		hlist_add_head_rcu(&pmtu->node, bucket);
		WRITE_ONCE(cache->count, cache->count + 1);
		schedule_delayed_work(&cache->gc_work, GC_PERIOD);
	}
	spin_unlock_bh(&cache->lock);
}

/* By the rules of ip_rt_update_pmtu(). Returns false if there is nothing to record. */
static bool describe4(struct sfib_pmtu *pmtu, const struct dst_entry *dst,
		      const struct sk_buff *skb, const struct net *net)
{
	const struct rtable *rt = container_of(dst, struct rtable, dst);
	u32 least = READ_ONCE(net->ipv4.ip_rt_min_pmtu), old = dst_mtu(dst);
	long lifetime = READ_ONCE(net->ipv4.ip_rt_mtu_expires);

	if (ip_mtu_locked(dst) || pmtu->mtu > old)
		return false;
	pmtu->locked = pmtu->mtu < least;
	if (pmtu->locked)
		pmtu->mtu = min(old, least);
	/* Some tunnels report with every packet. Only an exception needs renewing. */
	else if (pmtu->mtu == old &&
		 (!rt->rt_pmtu ||
		  time_before(jiffies, dst->expires - lifetime / 2)))
		return false;

	pmtu->key = make_key(AF_INET, &ip_hdr(skb)->daddr, dst->dev->ifindex,
			     rt->rt_gw_family, &rt->rt_gw6);
	pmtu->genid = fnhe_genid(net);
	pmtu->expires = jiffies + lifetime;
	return true;
}

/* And of ip6_rt_update_pmtu(). */
static bool describe6(struct sfib_pmtu *pmtu, const struct dst_entry *dst,
		      const struct sk_buff *skb, const struct net *net)
{
	const struct rt6_info *rt = container_of(dst, struct rt6_info, dst);

	if (pmtu->mtu < IPV6_MIN_MTU || pmtu->mtu >= dst_mtu(dst))
		return false;
	pmtu->key = make_key(AF_INET6, &ipv6_hdr(skb)->daddr, dst->dev->ifindex,
			     rt->rt6i_flags & RTF_GATEWAY ? AF_INET6 : AF_UNSPEC,
			     &rt->rt6i_gateway);
	pmtu->expires = jiffies + READ_ONCE(net->ipv6.sysctl.ip6_rt_mtu_expires);
	return true;
}

/* The update_pmtu of our dsts. Only forwarded packets have those, and no socket. */
void sfib_pmtu_update(struct dst_entry *dst, struct sock *sk,
		      struct sk_buff *skb, u32 mtu, bool confirm_neigh)
{
	struct sfib_pmtu pmtu = { .mtu = mtu };
	struct sfib_pmtu_cache *cache;
	struct net *net;

	rcu_read_lock();
	net = dev_net(dst->dev);
	cache = skb && netif_running(dst->dev) ? cache_of(sfib_net(net)) : NULL;
	if (cache &&
	    (dst->ops->family == AF_INET ? describe4(&pmtu, dst, skb, net) :
					   describe6(&pmtu, dst, skb, net)))
		add(cache, &pmtu);
	rcu_read_unlock();
}

/* The route or its device may have become narrower still. */
static bool applies(const struct sfib_pmtu *pmtu, const struct sfib_flow *flow,
		    const struct sfib_result *res)
{
	if (flow->family == SFIB_INET &&
	    (pmtu->genid != fnhe_genid(flow->sn->net) || res->nh->key.mtu_locked))
		return false;
	return time_before(jiffies, pmtu->expires) &&
	       pmtu->mtu <= (res->nh->key.mtu ?: READ_ONCE(res->dev->mtu));
}

static noinline struct sfib_pmtu *search(struct sfib_pmtu_cache *cache,
					 const struct sfib_flow *flow,
					 const struct sfib_result *res)
{
	const struct sfib_nh_key *path = &res->nh->key;
	bool ipv4 = flow->family == SFIB_INET;
	const void *daddr = ipv4 ? (const void *)&flow->fl.u.ip4.daddr :
				   &flow->fl.u.ip6.daddr;
	struct sfib_pmtu_key key = make_key(ipv4 ? AF_INET : AF_INET6, daddr,
					    path->ifindex, path->gateway_family,
					    &path->gateway6);
	struct sfib_pmtu *pmtu;

	hlist_for_each_entry_rcu(pmtu, bucket_of(cache, &key), node)
		if (!memcmp(&pmtu->key, &key, sizeof(key)))
			return applies(pmtu, flow, res) ? pmtu : NULL;
	return NULL;
}

/* The PMTU exception for a flow that a loaded table forwards, or NULL. */
struct sfib_pmtu *sfib_pmtu_find(const struct sfib_flow *flow,
				 const struct sfib_result *res)
{
	struct sfib_pmtu_cache *cache = cache_of(flow->sn);

	if (likely(!cache || !READ_ONCE(cache->count)))
		return NULL;
	return search(cache, flow, res);
}

/* The exception's dst, or NULL unless that was made for a route with the same MTU. */
struct dst_entry *sfib_pmtu_dst(const struct sfib_pmtu *pmtu,
				const struct sfib_nh_key *route)
{
	if (READ_ONCE(pmtu->route_mtu) != route->mtu ||
	    READ_ONCE(pmtu->route_locked) != route->mtu_locked)
		return NULL;
	return rcu_dereference(pmtu->dst);
}

/* Takes over the reference to @dst, which lasts for a grace period at least. */
void sfib_pmtu_keep_dst(struct sfib_net *sn, struct sfib_pmtu *pmtu,
			const struct sfib_nh_key *route, struct dst_entry *dst)
{
	struct sfib_pmtu_cache *cache = cache_of(sn);

	if (cache) {
		spin_lock_bh(&cache->lock);
		if (!hlist_unhashed_lockless(&pmtu->node)) {
			WRITE_ONCE(pmtu->route_mtu, route->mtu);
			WRITE_ONCE(pmtu->route_locked, route->mtu_locked);
			dst = unrcu_pointer(
				xchg(&pmtu->dst, RCU_INITIALIZER(dst)));
		}
		spin_unlock_bh(&cache->lock);
	}
	sfib_release_dst(dst, false);
}
