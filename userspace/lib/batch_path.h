/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A path answers BATCH_GROUP addresses from a packed trie that has the wide
 * root, in stages: it starts one read for every address before it waits for any.
 */
#ifndef _STRIDEFIB_BATCH_PATH_H
#define _STRIDEFIB_BATCH_PATH_H

#include "batch.h"
#include "packed_fast.h"

#define BATCH_GROUP 64

struct batch_ops {
	const char *name;
	bool (*usable)(void);
	void (*group32)(const struct arena *arena, const u32 *addr, u32 *hop);
	void (*group128)(const struct arena *arena, const struct in6_addr *addr, u32 *hop);
};

extern const struct batch_ops batch_portable, batch_avx2, batch_avx512;

/* How many of @keys[1] to @keys[@count - 1], all in one cache line, are below @bits. */
typedef u32 (*batch_rank_fn)(const u32 *keys, u32 count, u32 bits);

/* For paths that differ only in how they search a line of a tree. */
static __always_inline void batch_staged128(const struct arena *arena, const struct in6_addr *addr,
					    u32 *hop, batch_rank_fn rank)
{
	struct descent128 at[BATCH_GROUP];
	u32 block[BATCH_GROUP];
	size_t i;

	for (i = 0; i < BATCH_GROUP; i++)
		at[i] = pass_root(arena, key_from_in6(&addr[i]));
	for (i = 0; i < BATCH_GROUP; i++)
		pass_direct(arena, &at[i]);
	for (i = 0; i < BATCH_GROUP; i++) {
		pass_direct(arena, &at[i]);
		__builtin_prefetch((const u32 *)entry_node(arena, tree_or_blank(at[i].entry)) - 1);
	}
	for (i = 0; i < BATCH_GROUP; i++) {
		const u32 *keys = entry_node(arena, tree_or_blank(at[i].entry));
		u32 size = tree_size_or_zero(at[i].entry);

		block[i] = TREE_BLOCK * rank(keys - tree_index_keys(size), size / TREE_BLOCK, at[i].bits >> 32);
		__builtin_prefetch(keys + block[i]);
	}
	for (i = 0; i < BATCH_GROUP; i++) {
		const u32 *keys = entry_node(arena, tree_or_blank(at[i].entry));
		u32 entry = at[i].entry, size = tree_size_or_zero(entry), leaf;

		if (unlikely(!is_tree_or_leaf(entry))) {
			hop[i] = packed_resume(arena, entry, key_from_in6(&addr[i]), at[i].depth);
			continue;
		}
		leaf = block[i] + rank(keys + block[i], min(size, TREE_BLOCK), at[i].bits >> 32);
		hop[i] = or_default(arena, leaf_read(keys - tree_index_keys(size), ~(long)leaf, arena->leaf_size) |
					   leaf_hop(entry & ~mask_if(entry, PACKED_TREE)));
	}
}

#endif
