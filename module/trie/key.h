/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_KEY_H
#define _STRIDEFIB_KEY_H

#include <trie_env.h>

#define KEY_BITS 128

/*
 * An address in host order, with its first bit, bit 0, at the top of @hi.
 * IPv4 fills the first 32 bits, so that both families share the code.
 */
struct trie_key {
	u64 hi, lo;
};

/* The bits of @key past @len are zero. */
struct trie_prefix {
	struct trie_key key;
	u32 len;
};

static inline struct trie_key key_from_u32(u32 addr)
{
	return (struct trie_key){ (u64)addr << 32, 0 };
}

static inline bool key_equal(struct trie_key a, struct trie_key b)
{
	return a.hi == b.hi && a.lo == b.lo;
}

static inline bool key_less(struct trie_key a, struct trie_key b)
{
	return (a.hi < b.hi) | ((a.hi == b.hi) & (a.lo < b.lo));
}

/* The half that has bit @at. */
static inline u64 key_half(struct trie_key key, u32 at)
{
	return at < 64 ? key.hi : key.lo;
}

static inline u32 key_bit(struct trie_key key, u32 at)
{
	return key_half(key, at) >> (~at & 63) & 1;
}

/* Up to 32 bits, from bit @from on. Bits past the key's end are zero. */
static inline u32 key_bits(struct trie_key key, u32 from, u32 count)
{
	u64 bits = 0;

	if (from < 64)
		bits = key.hi << from | key.lo >> 1 >> (63 - from);
	else if (from < KEY_BITS)
		bits = key.lo << (from - 64);
	return bits >> 1 >> (63 - count);
}

/* @key with the 32 bits from bit @from on exclusive-ored with @bits. */
static inline struct trie_key key_xor(struct trie_key key, u32 from, u32 bits)
{
	u64 top = (u64)bits << 32;

	if (from < 64) {
		key.hi ^= top >> from;
		key.lo ^= top << 1 << (63 - from);
	} else {
		key.lo ^= top >> (from - 64);
	}
	return key;
}

static inline struct trie_key key_host_mask(u32 len)
{
	if (len < 64)
		return (struct trie_key){ ~0ULL >> len, ~0ULL };
	return (struct trie_key){ 0, len < KEY_BITS ? ~0ULL >> (len - 64) : 0 };
}

/* The lowest key that shares @len bits with @key. */
static inline struct trie_key key_first(struct trie_key key, u32 len)
{
	struct trie_key host = key_host_mask(len);

	return (struct trie_key){ key.hi & ~host.hi, key.lo & ~host.lo };
}

/* The highest key that shares @len bits with @key. */
static inline struct trie_key key_last(struct trie_key key, u32 len)
{
	struct trie_key host = key_host_mask(len);

	return (struct trie_key){ key.hi | host.hi, key.lo | host.lo };
}

static inline struct trie_key key_next(struct trie_key key)
{
	return (struct trie_key){ key.hi + (key.lo == ~0ULL), key.lo + 1 };
}

static inline struct trie_key key_prev(struct trie_key key)
{
	return (struct trie_key){ key.hi - !key.lo, key.lo - 1 };
}

/* How many leading bits @a and @b share. */
static inline u32 key_common(struct trie_key a, struct trie_key b)
{
	if (a.hi != b.hi)
		return 64 - fls64(a.hi ^ b.hi);
	return KEY_BITS - fls64(a.lo ^ b.lo);
}

/* The length of @key without its trailing zeros. */
static inline u32 key_reach(struct trie_key key)
{
	if (key.lo)
		return KEY_BITS - __ffs64(key.lo);
	return key.hi ? 64 - __ffs64(key.hi) : 0;
}

/* In the order of a walk: by address, and the shorter one first. */
static inline bool prefix_less(const struct trie_prefix *a,
			       const struct trie_prefix *b)
{
	return key_equal(a->key, b->key) ? a->len < b->len :
					   key_less(a->key, b->key);
}

static inline bool prefix_covers(const struct trie_prefix *outer,
				 const struct trie_prefix *inner)
{
	return outer->len <= inner->len &&
	       key_common(outer->key, inner->key) >= outer->len;
}

#endif
