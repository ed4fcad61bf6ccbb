/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Addresses for which the kernel has a PMTU or redirect exception. Nothing
 * announces those, so they are looked for from time to time. Until then packets
 * go as they would have, had the ICMP message come that much later.
 */
#ifndef _STRIDEFIB_FOLLOW_EXCEPTIONS_H
#define _STRIDEFIB_FOLLOW_EXCEPTIONS_H

#include <linux/bitmap.h>
#include <linux/hash.h>

#include "trie/key.h"

#define SFIB_EXCEPTION_HASH_BITS 14

struct sfib_follower;
struct sfib_net;

/* A superset, by the hashes of @count addresses. @found is for the search. */
struct sfib_exceptions {
	u32 count;
	DECLARE_BITMAP(hashes, 1 << SFIB_EXCEPTION_HASH_BITS);
	DECLARE_BITMAP(found, 1 << SFIB_EXCEPTION_HASH_BITS);
};

void sfib_exceptions_find(struct sfib_net *sn, struct sfib_follower *follower);

static inline u32 sfib_exception_hash(struct trie_key addr)
{
	return hash_64(addr.hi ^ addr.lo, SFIB_EXCEPTION_HASH_BITS);
}

static inline bool sfib_exceptions_may_have(const struct sfib_exceptions *set,
					    struct trie_key addr)
{
	return unlikely(READ_ONCE(set->count)) &&
	       test_bit(sfib_exception_hash(addr), set->hashes);
}

#endif
