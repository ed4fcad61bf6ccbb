/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The PMTU exceptions of loaded tables. A tunnel reports its path MTU to a packet's
 * dst, and the kernel would record that with a route of its own, which a loaded
 * table does not have. So it is recorded here, by path and destination.
 */
#ifndef _STRIDEFIB_PMTU_H
#define _STRIDEFIB_PMTU_H

#include <linux/siphash.h>

#include "lookup.h"

#define SFIB_PMTU_BUCKETS 1024

/* Compared as bytes. An IPv4 address fills the start of its field. */
struct sfib_pmtu_key {
	struct in6_addr daddr, gateway;
	int ifindex;
	u16 family, gateway_family;
} __aligned(SIPHASH_ALIGNMENT);

/**
 * struct sfib_pmtu - one exception; only its dst ever changes
 * @node: in its bucket, newest first
 * @key: what it is for
 * @mtu: the path's
 * @locked: IPv4: the path's is below min_pmtu, so packets are to be fragmented
 * @genid: IPv4: "ip route flush cache" changes the namespace's
 * @expires: in jiffies
 * @dst: made by the first packet
 * @route_mtu: the MTU of the route that it was made for
 * @route_locked: and whether that was locked
 * @rcu: for freeing it
 */
struct sfib_pmtu {
	struct hlist_node node;
	struct sfib_pmtu_key key;
	u32 mtu;
	bool locked;
	int genid;
	unsigned long expires;
	struct dst_entry __rcu *dst;
	u32 route_mtu;
	bool route_locked;
	struct rcu_head rcu;
};

/**
 * struct sfib_pmtu_cache - a namespace's exceptions
 * @count: of them
 * @closed: no more may be added
 * @secret: of the hash, as senders choose the destinations
 * @lock: for all changes
 * @gc_work: frees those that have expired
 * @bucket: read under RCU
 */
struct sfib_pmtu_cache {
	u32 count;
	bool closed;
	siphash_key_t secret;
	spinlock_t lock; /* see above */
	struct delayed_work gc_work;
	struct hlist_head bucket[SFIB_PMTU_BUCKETS];
};

void sfib_pmtu_init(struct sfib_pmtu_cache *cache);
void sfib_pmtu_close(struct sfib_pmtu_cache *cache);
void sfib_pmtu_forget_device(struct sfib_pmtu_cache *cache, int ifindex);
void sfib_pmtu_update(struct dst_entry *dst, struct sock *sk,
		      struct sk_buff *skb, u32 mtu, bool confirm_neigh);
struct sfib_pmtu *sfib_pmtu_find(const struct sfib_flow *flow,
				 const struct sfib_result *res);
struct dst_entry *sfib_pmtu_dst(const struct sfib_pmtu *pmtu,
				const struct sfib_nh_key *route);
void sfib_pmtu_keep_dst(struct sfib_net *sn, struct sfib_pmtu *pmtu,
			const struct sfib_nh_key *route, struct dst_entry *dst);

#endif
