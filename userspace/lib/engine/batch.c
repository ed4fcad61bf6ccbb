// SPDX-License-Identifier: GPL-2.0
/* Picks the path for this CPU. */

#include "batch_path.h"

static const struct batch_ops *const paths[BATCH_PATHS] = {
	[BATCH_PORTABLE] = &batch_portable,
#ifdef __x86_64__
	[BATCH_AVX2] = &batch_avx2,
	[BATCH_AVX512] = &batch_avx512,
#endif
};

static const struct batch_ops *selected;

/* For tests and benchmarks. Returns false if this CPU cannot take @path. */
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

/* NULL if lookups in @arena must be made one by one. */
static const struct batch_groups *groups_for(const struct arena *arena)
{
	if (arena->flat)
		return &best_path()->flat;
	if (arena->rooted)
		return &best_path()->packed;
	return arena->engine == &multibit_engine ? &best_path()->multibit : NULL;
}

/* Complete the engine's answers for @count addresses of @size bytes. */
static void add_short(const struct trie *trie, const struct arena *arena,
		      const void *addr, size_t size, u32 *nh, size_t count)
{
	const u8 *first = addr;
	size_t i;

	for (i = 0; arena->omits_short && i < count; i++, first += size)
		nh[i] = nh[i] ?: trie->short_nh[*first >> (CHAR_BIT - TRIE_SHORT_BITS)];
}

/**
 * batch_lookup32() - trie_lookup32() for many addresses
 * @trie: a built trie, of any engine
 * @addr: the addresses
 * @nh: their answers
 * @count: how many; whole multiples of 64 are fastest
 */
void batch_lookup32(const struct trie *trie, const struct in_addr *addr,
		    u32 *nh, size_t count)
{
	const struct arena *arena = rcu_dereference_raw(trie->arena);
	const struct batch_groups *groups = groups_for(arena);
	size_t i = 0;

	for (; groups && count - i >= BATCH_GROUP; i += BATCH_GROUP)
		groups->ipv4(arena, addr + i, nh + i);
	add_short(trie, arena, addr, sizeof(*addr), nh, i);
	for (; i < count; i++)
		nh[i] = trie_lookup32(trie, ntohl(addr[i].s_addr));
}

/**
 * batch_lookup128() - trie_lookup128() for many addresses
 * @trie: a built trie, of any engine
 * @addr: the addresses
 * @nh: their answers
 * @count: how many; whole multiples of 64 are fastest
 */
void batch_lookup128(const struct trie *trie, const struct in6_addr *addr,
		     u32 *nh, size_t count)
{
	const struct arena *arena = rcu_dereference_raw(trie->arena);
	const struct batch_groups *groups = groups_for(arena);
	size_t i = 0;

	for (; groups && count - i >= BATCH_GROUP; i += BATCH_GROUP)
		groups->ipv6(arena, addr + i, nh + i);
	add_short(trie, arena, addr, sizeof(*addr), nh, i);
	for (; i < count; i++)
		nh[i] = trie_lookup128(trie, key_from_in6(&addr[i]));
}
