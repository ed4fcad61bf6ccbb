/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The kernel's local table comes before ours, but asking it about each packet would
 * cost the very lookup that we replace. So its prefixes are kept here, in a hash
 * table behind a Bloom filter that turns nearly all other addresses away.
 */
#ifndef _STRIDEFIB_LOCAL_H
#define _STRIDEFIB_LOCAL_H

#include <linux/hash.h>
#include <linux/in.h>
#include <linux/rhashtable-types.h>
#include <net/fib_notifier.h>

#include "trie/key.h"

struct in_ifaddr;

enum sfib_local_set {
	SFIB_LOCAL4, /* the local table */
	SFIB_LOCAL6,
	SFIB_MARTIANS, /* IPv4 addresses, and routes of any table, that no packet may come from */
	SFIB_DELIVERED6, /* IPv6 routes of type local, in the other tables */
	SFIB_LOCAL_SETS
};

/* Some set has an IPv4 host there. IPv6 has too few first bytes for that to tell much. */
#define SFIB_HAS_HOSTS4 BIT(SFIB_LOCAL_SETS)

/**
 * struct sfib_local_filter - a superset of each set
 * @mask: the index of the last word
 * @sets_at: by an address's first byte, the sets that have a prefix there which is not
 *	for one host, or for which sfib_is_special(); and SFIB_HAS_HOSTS4
 * @lengths: of those prefixes
 * @rcu: for freeing it
 * @word: each prefix sets two bits of one
 */
struct sfib_local_filter {
	u32 mask;
	u8 sets_at[256];
	DECLARE_BITMAP(lengths[SFIB_LOCAL_SETS], KEY_BITS);
	struct rcu_head rcu;
	u32 word[];
};

/**
 * struct sfib_local - the addresses that are the router's own
 * @filter: NULL while some may be missing, so that any address may be one
 * @next: the filter that is being filled to replace it
 * @by_key: the prefixes
 * @list: the same, under RCU
 * @count: of them
 * @missed: one could not be stored since sfib_local_begin()
 * @lock: for changes to all of those
 * @refilter_lock: held while there is a @next
 * @refilter_work: fits the filter to the prefixes that there are now
 */
struct sfib_local {
	struct sfib_local_filter __rcu *filter;
	struct sfib_local_filter *next;
	struct rhashtable by_key;
	struct list_head list;
	u32 count;
	bool missed;
	spinlock_t lock; /* see above */
	struct mutex refilter_lock; /* see above */
	struct delayed_work refilter_work;
};

int sfib_local_init(struct sfib_local *local);
void sfib_local_destroy(struct sfib_local *local);
void sfib_local_miss(struct sfib_local *local);
void sfib_local_begin(struct sfib_local *local);
int sfib_local_end(struct sfib_local *local);
void sfib_local_note(struct sfib_local *local, unsigned long event,
		     const struct fib_notifier_info *info);
void sfib_local_add6(struct sfib_local *local, u32 table,
		     const struct trie_prefix *prefix, bool by_source);
void sfib_local_note_address(struct sfib_local *local, bool gone,
			     const struct in_ifaddr *ifa);
bool __sfib_maybe_local(const struct sfib_local *local, enum sfib_local_set set,
			struct trie_key addr);

static inline bool sfib_local_is_complete(const struct sfib_local *local)
{
	return rcu_access_pointer(local->filter);
}

static inline u32 sfib_local_width(enum sfib_local_set set)
{
	return set == SFIB_LOCAL6 || set == SFIB_DELIVERED6 ? 128 : 32;
}

/* A prefix has two bits in the word at @index. Returns their numbers, 5 bits each. */
static inline u32 sfib_local_hash(const struct sfib_local_filter *filter,
				  enum sfib_local_set set, struct trie_key key,
				  u32 len, u32 *index)
{
	u64 folded = key.hi ^ key.lo, hash;

	folded = sfib_local_width(set) == 32 ? folded >> 32 :
					       folded ^ folded >> 32;
	hash = (folded + (len << 2 | set)) * GOLDEN_RATIO_64;
	*index = hash >> 42 & filter->mask;
	return hash >> 32;
}

static inline bool sfib_local_filter_has(const struct sfib_local_filter *filter,
					 enum sfib_local_set set,
					 struct trie_key key, u32 len)
{
	u32 index, bits = sfib_local_hash(filter, set, key, len, &index);
	u32 word = READ_ONCE(filter->word[index]);

	return unlikely(word >> bits % 32 & 1) && word >> bits / 32 % 32 & 1;
}

/* The first bytes of loopback, link-local, multicast and broadcast addresses. */
static inline bool sfib_is_special(enum sfib_local_set set, u8 first)
{
	if (sfib_local_width(set) == 128)
		return !first || first >= 0xfe;
	return !first || first == IN_LOOPBACKNET || first >> 4 == 0xe ||
	       first == 0xff;
}

static inline bool sfib_local_filter_lacks(const struct sfib_local_filter *filter,
					   enum sfib_local_set set,
					   struct trie_key addr)
{
	u8 sets;

	if (unlikely(!filter))
		return false;
	sets = READ_ONCE(filter->sets_at[addr.hi >> 56]);
	if (sfib_local_width(set) == 32 && !(sets & (BIT(set) | SFIB_HAS_HOSTS4)))
		return true;
	return likely(!(sets & BIT(set)) &&
		      !sfib_local_filter_has(filter, set, addr,
					     sfib_local_width(set)));
}

/* False only if no prefix of @set covers @addr. */
static inline bool sfib_maybe_local(const struct sfib_local *local,
				    enum sfib_local_set set, struct trie_key addr)
{
	return !sfib_local_filter_lacks(rcu_dereference(local->filter), set,
					addr) &&
	       __sfib_maybe_local(local, set, addr);
}

/* True only if @addr is not in @set, and is not special either. */
static inline bool sfib_is_remote(const struct sfib_local *local,
				  enum sfib_local_set set, struct trie_key addr)
{
	return sfib_local_filter_lacks(rcu_dereference(local->filter), set, addr) ||
	       (!sfib_is_special(set, addr.hi >> 56) &&
		!__sfib_maybe_local(local, set, addr));
}

#endif
