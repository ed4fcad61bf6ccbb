/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Adjacencies are what a user calls next hops. Many nexthops share one, since they differ
 * in metric, MTU or their other paths, and it outlasts them. So packets are counted here.
 */
#ifndef _STRIDEFIB_TABLE_ADJACENCY_H
#define _STRIDEFIB_TABLE_ADJACENCY_H

#include <linux/hash.h>
#include <linux/rhashtable-types.h>
#include <linux/u64_stats_sync.h>

#include "kernel/compat.h"

#define SFIB_NEIGHBOUR_SLOT_BITS 6

/* Compared as bytes. Without an @ifindex, it has a missing @device or an @nhid, or neither. */
struct sfib_adjacency_key {
	struct in6_addr gateway;
	int ifindex;
	u32 gateway_family, nhid;
	char device[IFNAMSIZ];
};

/* @packets are those of the stack, and then those of XDP. */
struct sfib_traffic {
	u64_stats_t packets[2], bytes;
	struct u64_stats_sync syncp;
};

struct sfib_traffic_sum {
	u64 packets[2], bytes;
};

/**
 * struct sfib_link_header - how a frame leaves for a neighbour
 * @addresses: the neighbour's and then the device's
 * @is_port: the device takes Ethernet frames itself, with no VLAN or bond below it
 * @shortest_frame: to which they must then be padded
 */
struct sfib_link_header {
	u8 addresses[2 * ETH_ALEN] __aligned(4);
	bool is_port;
	u8 shortest_frame;
};

/**
 * struct sfib_adjacency - a gateway on a device, or a device alone
 * @node: in the hash table
 * @traffic: from its first packet on
 * @link: its gateway's, while @generation is current; see datapath/link_header.h
 * @generation: the namespace's, in which @link was read
 * @slot: which of the namespace's generations that is
 * @key: which
 * @link_lock: for changes to @link, which are skipped if it is taken
 * @list: of them all
 * @id: rises along that list
 * @routes: that have it as a path, as of the last scan
 * @has_live_path: for one of those
 * @has_been_scanned: and found to be in use
 * @is_dead: as the monitor has been told
 * @used_at: in jiffies, when a scan last found a use for it
 */
struct sfib_adjacency {
	struct rhash_head node;
	struct sfib_traffic __percpu *traffic;
	struct sfib_link_header link;
	u32 generation, slot;
	struct sfib_adjacency_key key;
	spinlock_t link_lock; /* see above */
	struct list_head list;
	u32 id, routes;
	bool has_live_path, has_been_scanned, is_dead;
	u64 used_at;
};

/**
 * struct sfib_adjacencies - a table's
 * @by_key: for packets
 * @list: packets add to it too, but only a holder of the namespace's lock takes from it
 * @lock: for changes to those
 * @last_id: of the newest
 * @scanned: how many the last scan left
 * @ended: the traffic of those that are gone
 */
struct sfib_adjacencies {
	struct rhashtable by_key;
	struct list_head list;
	spinlock_t lock; /* see above */
	u32 last_id, scanned;
	struct sfib_traffic_sum ended;
};

#define sfib_for_each_adjacency(each, all) \
	list_for_each_entry_rcu(each, &(all)->list, list, true)

int sfib_adjacencies_init(struct sfib_adjacencies *all);
void sfib_adjacencies_destroy(struct sfib_adjacencies *all);
struct sfib_adjacency *sfib_adjacency_get(struct sfib_adjacencies *all,
					  const struct sfib_adjacency_key *key);
struct sfib_adjacency *sfib_adjacency_for(struct sfib_adjacencies *all,
					  int ifindex, u8 family,
					  const struct in6_addr *gateway);
void sfib_adjacencies_sweep(struct sfib_adjacencies *all,
			    struct list_head *unused);
void sfib_adjacencies_free(struct sfib_adjacencies *all, struct list_head *unused);
void sfib_traffic_add(struct sfib_traffic_sum *sum,
		      const struct sfib_adjacency *adjacency);
struct sfib_traffic_sum sfib_adjacencies_traffic(const struct sfib_adjacencies *all);

/* The kernel's gateways and ours are all as long as IPv6's, and padded with zeros. */
static inline struct sfib_adjacency_key sfib_adjacency_key(
	int ifindex, u8 family, const struct in6_addr *gateway)
{
	struct sfib_adjacency_key key = { .ifindex = ifindex,
					  .gateway_family = family };

	if (family)
		key.gateway = *gateway;
	return key;
}

/* The same for an IPv4 @address as for that address padded with zeros. */
static inline u32 sfib_neighbour_slot(int ifindex, const void *address, u32 bytes)
{
	const u32 *word = address;
	u32 sum = ifindex;

	for (; bytes >= sizeof(*word); bytes -= sizeof(*word))
		sum += *word++;
	return hash_32(sum, SFIB_NEIGHBOUR_SLOT_BITS);
}

/* True if a scan is due, to free the adjacencies that no route has any more. */
static inline bool sfib_adjacencies_have_grown(const struct sfib_adjacencies *all)
{
	return atomic_read(&all->by_key.nelems) > 2 * all->scanned + 1024;
}

static inline void sfib_count_traffic(struct sfib_traffic __percpu *all,
				      bool at_xdp, u32 bytes)
{
	/* As in sfib_count(). */
	struct sfib_traffic *traffic = get_cpu_ptr(all);
	unsigned long flags = u64_stats_update_begin_irqsave(&traffic->syncp);

	u64_stats_inc(&traffic->packets[at_xdp]);
	u64_stats_add(&traffic->bytes, bytes);
	u64_stats_update_end_irqrestore(&traffic->syncp, flags);
	put_cpu_ptr(all);
}

#endif
