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
	void (*group128)(const struct arena *arena, const struct in6_addr *addr,
			 u32 *hop);
};

extern const struct batch_ops batch_portable, batch_avx2, batch_avx512;

/* How many of @keys[1] to @keys[@count - 1], all in one cache line, are below @bits. */
typedef u32 (*batch_rank_fn)(const u32 *keys, u32 count, u32 bits);

/* Look up, node by node, the addresses whose bit is set in @unusual. */
static inline void batch_redo128(const struct arena *arena,
				 const struct in6_addr *addr, u32 *hop,
				 u64 unusual)
{
	for (; unusual; unusual &= unusual - 1)
		hop[__ffs64(unusual)] =
			packed_resume(arena, ROOT_ENTRY,
				      key_from_in6(&addr[__ffs64(unusual)]), 0);
}

/* For paths that differ only in how they search a line of a tree. */
static __always_inline void batch_staged128(const struct arena *arena,
					    const struct in6_addr *addr,
					    u32 *hop, batch_rank_fn rank)
{
	struct descent128 at[BATCH_GROUP];
	const u32 *keys[BATCH_GROUP];
	u32 block[BATCH_GROUP];
	u64 unusual = 0;
	size_t i;

	for (i = 0; i < BATCH_GROUP; i++)
		at[i] = pass_root(arena, key_from_in6(&addr[i]));
	for (i = 0; i < BATCH_GROUP; i++)
		pass_direct(arena, &at[i]);
	for (i = 0; i < BATCH_GROUP; i++) {
		pass_direct(arena, &at[i]);
		/* The others are looked up anew at the end. */
		unusual |= (u64)!is_tree_or_leaf(at[i].entry) << i;
		at[i].entry = pick(is_tree_or_leaf(at[i].entry), at[i].entry, 0);
		keys[i] = tree_or_blank(arena, at[i].entry);
		__builtin_prefetch(keys[i] - 1);
	}
	for (i = 0; i < BATCH_GROUP; i++) {
		u32 count = tree_index_keys(tree_size(at[i].entry));

		block[i] = TREE_BLOCK *
			   rank(keys[i] - count, count, at[i].bits >> 32);
		__builtin_prefetch(keys[i] + block[i]);
	}
	for (i = 0; i < BATCH_GROUP; i++) {
		u32 size = tree_size(at[i].entry);
		long leaf = block[i] + rank(keys[i] + block[i],
					    min(size, TREE_BLOCK),
					    at[i].bits >> 32);

		hop[i] = answer(arena, at[i].entry, PACKED_TREE,
				leaf_read(keys[i] - tree_index_keys(size),
					  ~leaf, arena->leaf_size));
	}
	batch_redo128(arena, addr, hop, unusual);
}

#endif
