// SPDX-License-Identifier: GPL-2.0

#include <linux/inetdevice.h>
#include <linux/rhashtable.h>
#include <net/ip6_fib.h>
#include <net/ip_fib.h>

#include "kernel/compat.h"
#include "local.h"
#include "nexthop/address.h"

/* With two words for each prefix, three other addresses in a thousand pass. */
#define WORDS_PER_PREFIX 2
#define MIN_WORDS 256
#define MAX_WORDS (1U << 22)
#define REFILTER_DELAY HZ

/* Compared as bytes. */
struct local_key {
	struct trie_key addr;
	u32 table;
	u16 set, len;
};

/* Routes by source share a prefix, so the end of one does not end a @pinned prefix. */
struct local_prefix {
	struct local_key key;
	bool pinned;
	struct rhash_head node;
	struct list_head list;
	struct rcu_head rcu;
};

static const struct rhashtable_params hash_params = {
	.head_offset = offsetof(struct local_prefix, node),
	.key_offset = offsetof(struct local_prefix, key),
	.key_len = sizeof(struct local_key),
	.nelem_hint = 3,
	.automatic_shrinking = true,
};

static struct local_prefix *find(const struct sfib_local *local,
				 const struct local_key *key)
{
	return rhashtable_lookup_fast((struct rhashtable *)&local->by_key, key,
				      hash_params);
}

/* But for the local table the Bloom filter is enough, as another check then decides. */
static bool has(const struct sfib_local *local,
		const struct sfib_local_filter *filter, enum sfib_local_set set,
		struct trie_key addr, u32 len)
{
	struct local_key key = { key_first(addr, len), RT_TABLE_LOCAL, set, len };

	return sfib_local_filter_has(filter, set, key.addr, len) &&
	       (set >= SFIB_MARTIANS || find(local, &key));
}

bool __sfib_maybe_local(const struct sfib_local *local, enum sfib_local_set set,
			struct trie_key addr)
{
	const struct sfib_local_filter *filter = rcu_dereference(local->filter);
	u32 len;

	if (!filter)
		return true;
	if (READ_ONCE(filter->sets_at[addr.hi >> 56]) & BIT(set))
		for_each_set_bit(len, filter->lengths[set], KEY_BITS)
			if (has(local, filter, set, addr, len))
				return true;
	return has(local, filter, set, addr, sfib_local_width(set));
}

static void filter_add(struct sfib_local_filter *filter,
		       const struct local_key *key)
{
	u32 index, bits, bytes;
	u8 *sets;

	if (!filter)
		return;
	bits = sfib_local_hash(filter, key->set, key->addr, key->len, &index);
	WRITE_ONCE(filter->word[index],
		   filter->word[index] | BIT(bits % 32) | BIT(bits / 32 % 32));
	sets = &filter->sets_at[key->addr.hi >> 56];
	if (key->len == sfib_local_width(key->set)) {
		if (key->len == 32)
			WRITE_ONCE(*sets, *sets | SFIB_HAS_HOSTS4);
		return;
	}
	set_bit(key->len, filter->lengths[key->set]);
	for (bytes = key->len < BITS_PER_BYTE ? 256 >> key->len : 1; bytes--;)
		WRITE_ONCE(sets[bytes], sets[bytes] | BIT(key->set));
}

static struct sfib_local_filter *locked_filter(const struct sfib_local *local)
{
	return rcu_dereference_protected(local->filter,
					 lockdep_is_held(&local->lock));
}

static void publish(struct sfib_local *local, struct sfib_local_filter *filter)
{
	struct sfib_local_filter *old = locked_filter(local);

	rcu_assign_pointer(local->filter, filter);
	if (old)
		kvfree_rcu(old, rcu);
}

static void fill(struct sfib_local *local, struct sfib_local_filter *filter)
{
	const struct local_prefix *prefix;
	int set, first;

	for (set = 0; set < SFIB_LOCAL_SETS; set++)
		for (first = 0; first < ARRAY_SIZE(filter->sets_at); first++)
			filter->sets_at[first] |= sfib_is_special(set, first)
						  << set;

	spin_lock_bh(&local->lock);
	local->next = filter;
	spin_unlock_bh(&local->lock);

	rcu_read_lock();
	list_for_each_entry_rcu(prefix, &local->list, list) {
		spin_lock_bh(&local->lock);
		filter_add(filter, &prefix->key);
		spin_unlock_bh(&local->lock);
	}
	rcu_read_unlock();
}

/* @is_first if the prefixes have just been read, so that there is no filter yet. */
static int refilter(struct sfib_local *local, bool is_first)
{
	u32 words = roundup_pow_of_two(
		clamp_t(u64, (u64)READ_ONCE(local->count) * WORDS_PER_PREFIX,
			MIN_WORDS, MAX_WORDS));
	struct sfib_local_filter *filter;
	bool is_whole;

	filter = sfib_kvzalloc(struct_size(filter, word, words));
	if (!filter)
		return -ENOMEM;
	filter->mask = words - 1;

	mutex_lock(&local->refilter_lock);
	fill(local, filter);
	spin_lock_bh(&local->lock);
	local->next = NULL;
	is_whole = is_first ? !local->missed : !!locked_filter(local);
	if (is_whole)
		publish(local, filter);
	spin_unlock_bh(&local->lock);
	mutex_unlock(&local->refilter_lock);

	if (!is_whole)
		kvfree(filter);
	return is_whole ? 0 : -ENOMEM;
}

/* If this fails the old filter stays, and only lets more addresses pass. */
static void refilter_worker(struct work_struct *work)
{
	refilter(container_of(work, struct sfib_local, refilter_work.work), false);
}

static void refilter_soon(struct sfib_local *local)
{
	queue_delayed_work(sfib_unbound_wq, &local->refilter_work, REFILTER_DELAY);
}

static struct local_prefix *insert(struct sfib_local *local,
				   const struct local_key *key)
{
	struct sfib_local_filter *filter = locked_filter(local);
	struct local_prefix *prefix;

	prefix = kzalloc(sizeof(*prefix),
			 GFP_ATOMIC | __GFP_ACCOUNT | __GFP_NOWARN);
	if (!prefix)
		return NULL;
	prefix->key = *key;
	if (rhashtable_insert_fast(&local->by_key, &prefix->node, hash_params)) {
		kfree(prefix);
		return NULL;
	}
	list_add_rcu(&prefix->list, &local->list);
	WRITE_ONCE(local->count, local->count + 1);
	filter_add(filter, key);
	filter_add(local->next, key);
	if (filter && local->count * WORDS_PER_PREFIX > filter->mask + 1)
		refilter_soon(local);
	return prefix;
}

/* Something could not be stored, so the kernel's routes are to be read again. */
void sfib_local_miss(struct sfib_local *local)
{
	spin_lock_bh(&local->lock);
	local->missed = true;
	publish(local, NULL);
	spin_unlock_bh(&local->lock);
}

static void add(struct sfib_local *local, const struct local_key *key, bool pin)
{
	struct local_prefix *prefix;

	spin_lock_bh(&local->lock);
	prefix = find(local, key) ?: insert(local, key);
	if (prefix) {
		prefix->pinned |= pin;
	} else {
		local->missed = true;
		publish(local, NULL);
	}
	spin_unlock_bh(&local->lock);
}

static void remove(struct sfib_local *local, const struct local_key *key)
{
	struct local_prefix *prefix;

	spin_lock_bh(&local->lock);
	prefix = find(local, key);
	if (prefix && !prefix->pinned) {
		rhashtable_remove_fast(&local->by_key, &prefix->node, hash_params);
		list_del_rcu(&prefix->list);
		WRITE_ONCE(local->count, local->count - 1);
		kfree_rcu(prefix, rcu);
		refilter_soon(local);
	}
	spin_unlock_bh(&local->lock);
}

static void note4(struct sfib_local *local, bool gone,
		  const struct fib_entry_notifier_info *route)
{
	struct local_key key = { key_from_u32(route->dst), route->tb_id,
				 SFIB_MARTIANS, route->dst_len };

	if (gone)
		remove(local, &key);
	else if (route->type == RTN_LOCAL || route->type == RTN_BROADCAST ||
		 route->type == RTN_ANYCAST || route->type == RTN_MULTICAST)
		add(local, &key, false);

	key.set = SFIB_LOCAL4;
	if (route->tb_id == RT_TABLE_LOCAL && gone)
		remove(local, &key);
	else if (route->tb_id == RT_TABLE_LOCAL)
		add(local, &key, false);
}

static struct local_key key_of6(u32 table, const struct trie_prefix *prefix)
{
	return (struct local_key){ prefix->key, table,
				   table == RT_TABLE_LOCAL ? SFIB_LOCAL6 :
							     SFIB_DELIVERED6,
				   prefix->len };
}

static void note6(struct sfib_local *local, bool gone,
		  const struct fib6_info *route)
{
	struct trie_prefix prefix = { sfib_key6(&route->fib6_dst.addr),
				      route->fib6_dst.plen };
	struct local_key key = key_of6(route->fib6_table->tb6_id, &prefix);

	if (key.set != SFIB_LOCAL6 && route->fib6_type != RTN_LOCAL)
		return;
	if (gone)
		remove(local, &key);
	else
		add(local, &key, route->fib6_src.plen);
}

/* A prefix's first route is announced as a replace, and its last as a delete. */
void sfib_local_note(struct sfib_local *local, unsigned long event,
		     const struct fib_notifier_info *info)
{
	bool gone = event == FIB_EVENT_ENTRY_DEL;

	if (!gone && event != FIB_EVENT_ENTRY_REPLACE)
		return;
	if (info->family == AF_INET)
		note4(local, gone,
		      container_of(info, struct fib_entry_notifier_info, info));
	else if (info->family == AF_INET6)
		note6(local, gone,
		      container_of(info, struct fib6_entry_notifier_info, info)->rt);
}

void sfib_local_add6(struct sfib_local *local, u32 table,
		     const struct trie_prefix *prefix, bool by_source)
{
	struct local_key key = key_of6(table, prefix);

	add(local, &key, by_source);
}

/* It is a martian even without its local route. Several devices may have the same one. */
void sfib_local_note_address(struct sfib_local *local, bool gone,
			     const struct in_ifaddr *ifa)
{
	struct local_key key = { key_from_u32(ntohl(ifa->ifa_local)),
				 hash32_ptr(ifa), SFIB_MARTIANS, 32 };

	if (gone)
		remove(local, &key);
	else
		add(local, &key, false);
}

/* Between this and sfib_local_end(), tell of all the routes that there are. */
void sfib_local_begin(struct sfib_local *local)
{
	spin_lock_bh(&local->lock);
	local->missed = false;
	spin_unlock_bh(&local->lock);
}

int sfib_local_end(struct sfib_local *local)
{
	return refilter(local, true);
}

int sfib_local_init(struct sfib_local *local)
{
	INIT_LIST_HEAD(&local->list);
	spin_lock_init(&local->lock);
	mutex_init(&local->refilter_lock);
	INIT_DELAYED_WORK(&local->refilter_work, refilter_worker);
	return rhashtable_init(&local->by_key, &hash_params);
}

static void free_prefix(void *prefix, void *unused)
{
	kfree(prefix);
}

/* No reader may be left. */
void sfib_local_destroy(struct sfib_local *local)
{
	cancel_delayed_work_sync(&local->refilter_work);
	rhashtable_free_and_destroy(&local->by_key, free_prefix, NULL);
	kvfree(unrcu_pointer(local->filter));
}
