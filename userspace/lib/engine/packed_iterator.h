/* SPDX-License-Identifier: GPL-2.0 */
/* A look inside a built packed engine, for "plan" and "draw". */
#ifndef _STRIDEFIB_PACKED_TOUR_H
#define _STRIDEFIB_PACKED_TOUR_H

#include "packed.h"

/* Where a lookup stands: at @entry, with @depth bits of the key behind it. */
struct packed_stop {
	u32 entry, depth;
};

struct packed_stop packed_top(const struct arena *arena);
u32 packed_stride(const struct arena *arena, struct packed_stop at);
struct packed_stop packed_step(const struct arena *arena, struct packed_stop at,
			       struct trie_key key, struct trie_key *last);
u32 packed_reads(const struct trie *trie, struct trie_key key);

#endif
