// SPDX-License-Identifier: GPL-2.0
/* Picks the path for this processor, and is the path for any processor. */

#include "batch_path.h"

static const struct batch_ops *const paths[BATCH_PATHS] = {
	[BATCH_PORTABLE] = &batch_portable,
#ifdef __x86_64__
	[BATCH_AVX2] = &batch_avx2,
	[BATCH_AVX512] = &batch_avx512,
#endif
};

static const struct batch_ops *selected;

/* For tests and benchmarks. Returns false if this processor cannot take @path. */
bool batch_select(enum batch_path path)
{
	if (!paths[path] || (paths[path]->usable && !paths[path]->usable()))
		return false;
	WRITE_ONCE(selected, paths[path]);
	return true;
}

const char *batch_path_name(enum batch_path path)
{
	return paths[path]->name;
}

static const struct batch_ops *best_path(void)
{
	int path = BATCH_PATHS;

	while (!READ_ONCE(selected))
		batch_select(--path);
	return READ_ONCE(selected);
}

/**
 * batch_lookup32() - trie_lookup32() for many addresses
 * @trie: a built trie, of any engine
 * @addr: in host order
 * @hop: their answers
 * @count: how many; whole multiples of 64 are fastest
 */
void batch_lookup32(const struct trie *trie, const u32 *addr, u32 *hop,
		    size_t count)
{
	const struct arena *arena = rcu_dereference_raw(trie->arena);
	const struct batch_ops *path = best_path();
	size_t i = 0;

	for (; arena->rooted && count - i >= BATCH_GROUP; i += BATCH_GROUP)
		path->group32(arena, addr + i, hop + i);
	for (; i < count; i++)
		hop[i] = trie_lookup32(trie, addr[i]);
}

/**
 * batch_lookup128() - trie_lookup128() for many addresses
 * @trie: a built trie, of any engine
 * @addr: the addresses
 * @hop: their answers
 * @count: how many; whole multiples of 64 are fastest
 */
void batch_lookup128(const struct trie *trie, const struct in6_addr *addr,
		     u32 *hop, size_t count)
{
	const struct arena *arena = rcu_dereference_raw(trie->arena);
	const struct batch_ops *path = best_path();
	size_t i = 0;

	for (; arena->rooted && count - i >= BATCH_GROUP; i += BATCH_GROUP)
		path->group128(arena, addr + i, hop + i);
	for (; i < count; i++)
		hop[i] = trie_lookup128(trie, key_from_in6(&addr[i]));
}

__counts_bits static void portable32(const struct arena *arena, const u32 *addr,
				     u32 *hop)
{
	u32 entry[BATCH_GROUP];
	size_t i;

	for (i = 0; i < BATCH_GROUP; i++) {
		entry[i] = root_entry32(arena, addr[i]);
		__builtin_prefetch(map_or_blank(arena, entry[i]));
	}
	for (i = 0; i < BATCH_GROUP; i++)
		hop[i] = finish32(arena, entry[i], addr[i], arena->leaf_size);
}

static __always_inline u32 portable_rank(const u32 *keys, u32 count, u32 bits)
{
	return tree_search_line(keys, count / 2, bits) - keys;
}

static void portable128(const struct arena *arena, const struct in6_addr *addr,
			u32 *hop)
{
	batch_staged128(arena, addr, hop, portable_rank);
}

const struct batch_ops batch_portable = {
	.name = "portable",
	.group32 = portable32,
	.group128 = portable128,
};
