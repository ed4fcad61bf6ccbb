/* SPDX-License-Identifier: GPL-2.0 */
/* Big-endian fields, taken from the front of a buffer that need not be trusted. */
#ifndef _STRIDEFIB_BYTES_H
#define _STRIDEFIB_BYTES_H

#include "routes/address.h"

/* Taking more than there is gives zeros and sets @overrun, so check once, after. */
struct bytes {
	const u8 *next;
	u32 left; /* so narrow that the whole is passed in registers */
	bool overrun;
};

static inline struct bytes take_bytes(struct bytes *from, size_t size)
{
	struct bytes part = { from->next, min_t(size_t, size, from->left),
			      size > from->left };

	from->overrun |= part.overrun;
	from->next += part.left;
	from->left -= part.left;
	return part;
}

static inline u64 take_number(struct bytes *from, size_t size)
{
	struct bytes part = take_bytes(from, size);
	u64 number = 0;

	while (part.left--)
		number = number << 8 | *part.next++;
	return part.overrun ? 0 : number;
}

/* The first @size bytes of an address. */
static inline struct address take_address(struct bytes *from, int family,
					  size_t size)
{
	u32 width = family_width(family), i;
	struct bytes part = take_bytes(from, size);
	struct trie_key key = {};

	from->overrun |= size > width / CHAR_BIT;
	for (i = 0; i < min(part.left, width / CHAR_BIT); i++)
		key = key_xor(key, i * CHAR_BIT, (u32)part.next[i] << 24);
	return (struct address){ family, { key, width } };
}

/* As BGP has it: a length, and the bytes that it needs. Bits past it are cleared. */
static inline struct address take_prefix(struct bytes *from, int family)
{
	u32 len = take_number(from, 1);
	struct address prefix = take_address(from, family,
					     DIV_ROUND_UP(len, CHAR_BIT));

	prefix.prefix.len = min(len, family_width(family));
	prefix.prefix.key = key_first(prefix.prefix.key, prefix.prefix.len);
	return prefix;
}

#endif
