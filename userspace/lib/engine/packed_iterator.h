/* SPDX-License-Identifier: GPL-2.0 */
/* A look inside a built packed engine, for "plan" and "draw". */
#ifndef _STRIDEFIB_PACKED_ITERATOR_H
#define _STRIDEFIB_PACKED_ITERATOR_H

#include "packed.h"

/* Where a lookup stands: at @entry, with @depth bits of the key behind it. */
struct packed_position {
	u32 entry, depth;
};

struct packed_position packed_top(const struct arena *arena);
u32 packed_stride(const struct arena *arena, struct packed_position at);
struct packed_position packed_step(const struct arena *arena,
				   struct packed_position at,
				   struct trie_key key, struct trie_key *last);
u32 packed_reads(const struct trie *trie, struct trie_key key);

#endif
