// SPDX-License-Identifier: GPL-2.0

#include <linux/hash.h>
#include <linux/rhashtable.h>

#include "adjacency.h"

/* So that a flap of its routes does not reset its counters. */
#define KEPT_UNUSED (60 * HZ)
#define PACKET_GFP (GFP_ATOMIC | __GFP_ACCOUNT | __GFP_NOWARN)

/* A packet may pay for this, and only an administrator chooses the keys. */
static u32 hash_key(const void *data, u32 len, u32 seed)
{
	const struct sfib_adjacency_key *key = data;
	struct {
		u64 first, second;
	} halves;

	memcpy(&halves, &key->gateway, sizeof(halves));
	if (unlikely(!key->ifindex))
		return jhash(key, len, seed);
	return hash_64(((halves.first + seed) * GOLDEN_RATIO_64 + key->ifindex) *
				       GOLDEN_RATIO_64 +
			       swab64(halves.second),
		       32);
}

static int differs(struct rhashtable_compare_arg *arg, const void *object)
{
	const struct sfib_adjacency *have = object;

	return __builtin_memcmp(arg->key, &have->key, sizeof(have->key)) != 0;
}

static const struct rhashtable_params hash_params = {
	.hashfn = hash_key,
	.obj_cmpfn = differs,
	.head_offset = offsetof(struct sfib_adjacency, node),
	.key_offset = offsetof(struct sfib_adjacency, key),
	.key_len = sizeof(struct sfib_adjacency_key),
	.nelem_hint = 3,
	.automatic_shrinking = true,
};

int sfib_adjacencies_init(struct sfib_adjacencies *all)
{
	INIT_LIST_HEAD(&all->list);
	spin_lock_init(&all->lock);
	return rhashtable_init(&all->by_key, &hash_params);
}

static void free_adjacency(void *object, void *unused)
{
	struct sfib_adjacency *adjacency = object;

	free_percpu(adjacency->traffic);
	kfree(adjacency);
}

/* No packet may be able to reach them. */
void sfib_adjacencies_destroy(struct sfib_adjacencies *all)
{
	rhashtable_free_and_destroy(&all->by_key, free_adjacency, NULL);
}

static noinline struct sfib_adjacency *add(struct sfib_adjacencies *all,
					   const struct sfib_adjacency_key *key)
{
	struct sfib_adjacency *fresh = kzalloc(sizeof(*fresh), PACKET_GFP),
			      *known;

	if (!fresh)
		return NULL;
	fresh->key = *key;
	fresh->slot = sfib_neighbour_slot(key->ifindex, &key->gateway,
					  sizeof(key->gateway));
	spin_lock_init(&fresh->link_lock);
	fresh->used_at = get_jiffies_64();
	spin_lock_bh(&all->lock);
	known = rhashtable_lookup_get_insert_fast(&all->by_key, &fresh->node,
						  hash_params);
	if (!known) {
		fresh->id = ++all->last_id;
		list_add_tail_rcu(&fresh->list, &all->list);
	}
	spin_unlock_bh(&all->lock);
	if (!known)
		return fresh;
	kfree(fresh);
	return IS_ERR(known) ? NULL : known;
}

/* Find or make one, under RCU. NULL means no memory. */
struct sfib_adjacency *sfib_adjacency_get(struct sfib_adjacencies *all,
					  const struct sfib_adjacency_key *key)
{
	return rhashtable_lookup(&all->by_key, key, hash_params) ?: add(all, key);
}

/* The same for a packet, so it has its counters too. */
struct sfib_adjacency *sfib_adjacency_for(struct sfib_adjacencies *all,
					  int ifindex, u8 family,
					  const struct in6_addr *gateway)
{
	struct sfib_adjacency_key key = sfib_adjacency_key(ifindex, family,
							   gateway);
	struct sfib_adjacency *adjacency = sfib_adjacency_get(all, &key);
	struct sfib_traffic __percpu *traffic;

	if (likely(!adjacency || READ_ONCE(adjacency->traffic)))
		return adjacency;
	traffic = __netdev_alloc_pcpu_stats(struct sfib_traffic, PACKET_GFP);
	if (cmpxchg(&adjacency->traffic, NULL, traffic))
		free_percpu(traffic);
	return READ_ONCE(adjacency->traffic) ? adjacency : NULL;
}

void sfib_traffic_add(struct sfib_traffic_sum *sum,
		      const struct sfib_adjacency *adjacency)
{
	const struct sfib_traffic __percpu *all = READ_ONCE(adjacency->traffic);
	int cpu;

	if (!all)
		return;
	for_each_possible_cpu(cpu) {
		const struct sfib_traffic *traffic = per_cpu_ptr(all, cpu);
		struct sfib_traffic_sum read;
		unsigned int start;

		do {
			start = u64_stats_fetch_begin(&traffic->syncp);
			read.packets[0] = u64_stats_read(&traffic->packets[0]);
			read.packets[1] = u64_stats_read(&traffic->packets[1]);
			read.bytes = u64_stats_read(&traffic->bytes);
		} while (u64_stats_fetch_retry(&traffic->syncp, start));
		sum->packets[0] += read.packets[0];
		sum->packets[1] += read.packets[1];
		sum->bytes += read.bytes;
	}
}

/* Over the table's whole life. The rest of this file needs the namespace's lock. */
struct sfib_traffic_sum sfib_adjacencies_traffic(const struct sfib_adjacencies *all)
{
	struct sfib_traffic_sum sum = all->ended;
	const struct sfib_adjacency *each;

	sfib_for_each_adjacency(each, all) {
		sfib_traffic_add(&sum, each);
		cond_resched();
	}
	return sum;
}

/* Move those that have long been unused to @unused. Packets may still be using them. */
void sfib_adjacencies_sweep(struct sfib_adjacencies *all, struct list_head *unused)
{
	struct sfib_adjacency *each, *next;

	for (each = list_first_or_null_rcu(&all->list, typeof(*each), list);
	     each; each = next) {
		next = list_next_or_null_rcu(&all->list, &each->list,
					     typeof(*each), list);
		if (get_jiffies_64() - each->used_at < KEPT_UNUSED)
			continue;
		spin_lock_bh(&all->lock);
		rhashtable_remove_fast(&all->by_key, &each->node, hash_params);
		list_move(&each->list, unused);
		spin_unlock_bh(&all->lock);
	}
	all->scanned = atomic_read(&all->by_key.nelems);
}

void sfib_adjacencies_free(struct sfib_adjacencies *all, struct list_head *unused)
{
	struct sfib_adjacency *each, *next;

	list_for_each_entry_safe(each, next, unused, list) {
		sfib_traffic_add(&all->ended, each);
		free_adjacency(each, NULL);
	}
}
