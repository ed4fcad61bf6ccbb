/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_KEY_IN6_H
#define _STRIDEFIB_KEY_IN6_H

#include <endian.h>
#include <netinet/in.h>

#include "key.h"

static inline struct trie_key key_from_in6(const struct in6_addr *addr)
{
	u64 half[2];

	memcpy(half, addr, sizeof(half));
	return (struct trie_key){ be64toh(half[0]), be64toh(half[1]) };
}

#endif
