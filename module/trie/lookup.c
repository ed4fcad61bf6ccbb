// SPDX-License-Identifier: GPL-2.0
/*
 * Longest-prefix match: by an engine's branch-free path where that applies, and else
 * node by node.
 */

#include "flat.h"
#include "multibit.h"
#include "packed.h"
#include "packed_fast.h"

static u32 fork_search(const struct packed_fork *fork, struct trie_key key)
{
	u32 branch = 0, i;

	for (i = 0; i < FORK_WAYS - 1; i++)
		branch += key_less(trie_read_fixed(fork->key[i]), key);
	return trie_read_fixed(fork->entry[branch]);
}

static u32 skip_search(const struct packed_skip *skip, struct trie_key key)
{
	struct trie_key first = trie_read_fixed(skip->key);

	if (key_common(first, key) >= skip->len)
		return trie_read(skip->entry[SKIP_INSIDE]);
	return trie_read_fixed(
		skip->entry[key_less(key, first) ? SKIP_BELOW : SKIP_ABOVE]);
}

static __always_inline u32 descend(const struct arena *arena, u32 entry,
				   struct trie_key key, u32 depth)
{
	for (;;) {
		const struct packed_skip *skip;
		const u32 *slots;
		u32 stride;

		switch (packed_kind(entry)) {
		case PACKED_LEAF:
			return leaf_nh(entry);
		case PACKED_MAP:
			return map_search(entry_node(arena, entry),
					  key_bits(key, depth, MAP_BITS),
					  arena->leaf_size);
		case PACKED_LIST:
			return list_search(entry_node(arena, entry),
					   key_bits(key, depth, LIST_BITS),
					   arena->leaf_size);
		case PACKED_TREE:
			return tree_search(entry_node(arena, entry),
					   tree_size(entry),
					   key_bits(key, depth, TREE_BITS),
					   arena->leaf_size);
		case PACKED_FORK:
			entry = fork_search(entry_node(arena, entry), key);
			break;
		case PACKED_SKIP:
			skip = entry_node(arena, entry);
			entry = skip_search(skip, key);
			depth = skip->len;
			break;
		case PACKED_DIRECT:
			slots = entry_node(arena, entry);
			stride = direct_stride(entry);
			entry = trie_read(slots[key_bits(key, depth, stride)]);
			depth += stride;
			break;
		}
	}
}

/* Finish any lookup that has reached @entry, after @depth bits of @key. */
__counts_bits noinline u32 packed_resume(const struct arena *arena, u32 entry,
					 struct trie_key key, u32 depth)
{
	return descend(arena, entry, key, depth) ?: arena->default_nh;
}

noinline u32 flat_resume(const struct arena *arena, u32 split, u32 addr)
{
	u32 number = trie_read(
		flat_split(arena, split)[flat_column(addr, arena->flat)]);

	if (number < arena->shared_rows)
		return number;
	return leaf_read(flat_row(arena, number), (u8)addr, arena->flat);
}

u32 packed_lookup(const struct trie *trie, const struct arena *arena,
		  struct trie_key key)
{
	if (arena->flat)
		return flat_lookup(arena, key.hi >> 32, arena->flat);
	return packed_resume(arena, arena->top, key, 0);
}

noinline u32 multibit_lookup(const struct trie *trie, const struct arena *arena,
			     struct trie_key key)
{
	struct multibit_descent at = multibit_start(arena, key);

	return multibit_finish(arena, &at);
}

static __always_inline u32 rooted32(const struct arena *arena, u32 addr,
				    u32 leaf_size)
{
	return finish32(arena, root_entry32(arena, addr), addr, leaf_size);
}

static __always_inline u32 rooted128(const struct arena *arena,
				     struct trie_key addr, u32 leaf_size)
{
	struct descent128 at = pass_root(arena, addr);

	pass_direct(arena, &at);
	pass_direct(arena, &at);
	pass_direct(arena, &at);
	if (unlikely(arena->steps > USUAL_STEPS)) {
		pass_direct(arena, &at);
		if (!has_list_bits(&at))
			return packed_resume(arena, ROOT_ENTRY, addr, 0);
	}
	if (unlikely(!is_list_or_leaf(at.entry)))
		return packed_resume(arena, ROOT_ENTRY, addr, 0);
	return finish128(arena, &at, leaf_size);
}

__counts_bits static noinline u32 other_lookup32(const struct trie *trie,
						 const struct arena *arena,
						 u32 addr)
{
	if (arena->rooted == sizeof(u8))
		return rooted32(arena, addr, sizeof(u8));
	if (arena->rooted == sizeof(u16))
		return rooted32(arena, addr, sizeof(u16));
	if (arena->engine->lookup == multibit_lookup)
		return multibit_search32(arena, addr);
	return arena->engine->lookup(trie, arena, key_from_u32(addr));
}

static __always_inline u32 engine_lookup32(const struct trie *trie,
					   const struct arena *arena, u32 addr)
{
	if (likely(arena->flat == sizeof(u8)))
		return flat_lookup(arena, addr, sizeof(u8));
	if (likely(arena->flat))
		return flat_lookup(arena, addr, sizeof(u16));
	return other_lookup32(trie, arena, addr);
}

__counts_bits static noinline u32 other_lookup128(const struct trie *trie,
						  const struct arena *arena,
						  struct trie_key addr)
{
	if (arena->rooted == sizeof(u16))
		return rooted128(arena, addr, sizeof(u16));
	if (arena->engine->lookup == multibit_lookup)
		return multibit_search128(arena, addr);
	return arena->engine->lookup(trie, arena, addr);
}

static __always_inline u32 engine_lookup128(const struct trie *trie,
					    const struct arena *arena,
					    struct trie_key addr)
{
	if (likely(arena->rooted == sizeof(u8)))
		return rooted128(arena, addr, sizeof(u8));
	return other_lookup128(trie, arena, addr);
}

/* A short route's answer takes two reads that must agree; see onebit_read_retry(). */
__counts_bits static noinline u32 lookup_with_short(const struct trie *trie,
						    struct trie_key addr)
{
	u32 changes, nh;

	do {
		const struct arena *arena;

		changes = onebit_read_begin(&trie->onebit);
		arena = trie_current_arena(trie);
		nh = trie->width == 32 ?
			     engine_lookup32(trie, arena, addr.hi >> 32) :
			     engine_lookup128(trie, arena, addr);
		if (nh)
			break;
		nh = READ_ONCE(trie->short_nh[key_bits(addr, 0, TRIE_SHORT_BITS)]);
	} while (onebit_read_retry(&trie->onebit, changes));
	return nh;
}

/**
 * trie_lookup32() - longest-prefix match for an IPv4 address
 * @trie: a built trie
 * @addr: in host order
 *
 * Return: the nexthop, or 0 if no route matches.
 */
u32 trie_lookup32(const struct trie *trie, u32 addr)
{
	const struct arena *arena = trie_current_arena(trie);

	if (unlikely(arena->omits_short))
		return lookup_with_short(trie, key_from_u32(addr));
	return engine_lookup32(trie, arena, addr);
}

/**
 * trie_lookup128() - longest-prefix match for an IPv6 address
 * @trie: a built trie
 * @addr: the address
 *
 * Return: the nexthop, or 0 if no route matches.
 */
__counts_bits u32 trie_lookup128(const struct trie *trie, struct trie_key addr)
{
	const struct arena *arena = trie_current_arena(trie);

	if (unlikely(arena->omits_short))
		return lookup_with_short(trie, addr);
	return engine_lookup128(trie, arena, addr);
}
