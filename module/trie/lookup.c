// SPDX-License-Identifier: GPL-2.0
/*
 * The packet path.
 *
 * Which kinds of node an address meets cannot be predicted, and a wrong guess
 * costs more than a node does. So the usual paths through a large packed trie
 * have no branch: a node that is not there is searched all the same, in the
 * arena's blank bytes, and yields zero.
 */

#include "packed.h"

static u32 fork_search(const struct packed_fork *fork, struct trie_key key)
{
	u32 way = 0, i;

	for (i = 0; i < FORK_WAYS - 1; i++)
		way += key_less(trie_read_fixed(fork->key[i]), key);
	return trie_read_fixed(fork->entry[way]);
}

static u32 skip_search(const struct packed_skip *skip, struct trie_key key)
{
	struct trie_key first = trie_read_fixed(skip->key);

	if (key_common(first, key) >= skip->len)
		return trie_read(skip->entry[SKIP_INSIDE]);
	return trie_read_fixed(
		skip->entry[key_less(key, first) ? SKIP_BELOW : SKIP_ABOVE]);
}

static u32 descend(const struct arena *arena, u32 entry, struct trie_key key,
		   u32 depth)
{
	for (;;) {
		u32 stride = direct_stride(entry);
		const struct packed_skip *skip;
		const u32 *slots;

		switch (packed_kind(entry)) {
		case PACKED_LEAF:
			return leaf_hop(entry);
		case PACKED_MAP:
			return map_search(entry_node(arena, entry),
					  key_bits(key, depth, MAP_BITS),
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
			entry = trie_read(slots[key_bits(key, depth, stride)]);
			depth += stride;
			break;
		}
	}
}

/* Finish any lookup that has reached @entry, after @depth bits of @key. */
noinline u32 packed_resume(const struct arena *arena, u32 entry,
			   struct trie_key key, u32 depth)
{
	return descend(arena, entry, key, depth) ?: arena->default_hop;
}

u32 packed_lookup(const struct trie *trie, const struct arena *arena,
		  struct trie_key key)
{
	return packed_resume(arena, arena->top, key, 0);
}

/* All ones if @entry has the one-bit tag @kind. */
static __always_inline u32 mask_if(u32 entry, enum packed_tag kind)
{
	return -(entry / kind & 1);
}

static __always_inline u32 or_default(const struct arena *arena, u32 hop)
{
	u32 default_hop = arena->default_hop;

	OPTIMIZER_HIDE_VAR(default_hop); /* or the load becomes a branch */
	return hop ?: default_hop;
}

/* The root, then a leaf or a map. */
static __always_inline u32 rooted32(const struct arena *arena, u32 addr,
				    u32 leaf_size)
{
	u32 entry = trie_read(root_slots(arena)[addr >> (32 - ROOT_STRIDE)]);
	u32 map = entry & mask_if(entry, PACKED_MAP), hop;

	if (unlikely(entry_tag(entry) & ~PACKED_MAP))
		return packed_resume(arena, entry, key_from_u32(addr),
				     ROOT_STRIDE);
	hop = map_search(entry_node(arena, map), (u8)(addr >> 8), leaf_size);
	return or_default(arena, hop | leaf_hop(entry ^ map));
}

/* Go through @entry's node if it is direct, and use up its @bits. */
static __always_inline u32 pass_direct(const struct arena *arena, u32 entry,
				       u64 *bits, u32 *depth)
{
	u32 mask = mask_if(entry, PACKED_DIRECT);
	const u32 *slots = entry_node(arena, entry & mask);
	u32 stride = direct_stride(entry) & mask;
	u64 slot = *bits >> 1 >> (63 - stride);

	*bits <<= stride;
	*depth += stride;
	return trie_read(slots[slot]) | (entry & ~mask);
}

/* The root, up to two direct nodes, then a leaf or a tree. */
static __always_inline u32 rooted128(const struct arena *arena,
				     struct trie_key addr, u32 leaf_size)
{
	u32 entry = trie_read(root_slots(arena)[addr.hi >> (64 - ROOT_STRIDE)]);
	u64 bits = addr.hi << ROOT_STRIDE | addr.lo >> (64 - ROOT_STRIDE);
	u32 depth = ROOT_STRIDE, mask, tree, hop;

	entry = pass_direct(arena, entry, &bits, &depth);
	entry = pass_direct(arena, entry, &bits, &depth);

	mask = mask_if(entry, PACKED_TREE);
	if (unlikely(entry & (PACKED_DIRECT | (~mask & ENTRY_TAG_MASK))))
		return packed_resume(arena, entry, addr, depth);

	/* Leaves lie before a tree, so the blank one is a grain further in. */
	tree = (entry & mask) | (entry_make(ARENA_GRAIN, 0) & ~mask);
	hop = tree_search(entry_node(arena, tree), tree_size(entry) & mask,
			  bits >> 32, leaf_size);
	return or_default(arena, hop | leaf_hop(entry & ~mask));
}

/**
 * trie_lookup32() - the longest match for an IPv4 address, under RCU
 * @trie: a built trie
 * @addr: in host order
 *
 * Return: the next hop, or 0 if no route matches.
 */
u32 trie_lookup32(const struct trie *trie, u32 addr)
{
	const struct arena *arena = rcu_dereference_raw(trie->arena);

	if (likely(arena->rooted == sizeof(u8)))
		return rooted32(arena, addr, sizeof(u8));
	if (likely(arena->rooted == sizeof(u16)))
		return rooted32(arena, addr, sizeof(u16));
	return arena->engine->lookup(trie, arena, key_from_u32(addr));
}

/**
 * trie_lookup128() - the longest match for an IPv6 address, under RCU
 * @trie: a built trie
 * @addr: the address
 *
 * Return: the next hop, or 0 if no route matches.
 */
u32 trie_lookup128(const struct trie *trie, struct trie_key addr)
{
	const struct arena *arena = rcu_dereference_raw(trie->arena);

	if (likely(arena->rooted == sizeof(u8)))
		return rooted128(arena, addr, sizeof(u8));
	if (likely(arena->rooted == sizeof(u16)))
		return rooted128(arena, addr, sizeof(u16));
	return arena->engine->lookup(trie, arena, addr);
}
