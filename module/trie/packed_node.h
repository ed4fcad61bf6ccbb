/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The nodes of the packed engine, and how each one is searched.
 *
 * The trie stores address ranges, not prefixes, so a lookup never backtracks
 * and a run of one next hop is stored once. An entry's tag says all that is
 * needed to search its node, which therefore has no header to wait for.
 */
#ifndef _STRIDEFIB_PACKED_NODE_H
#define _STRIDEFIB_PACKED_NODE_H

#include "arena.h"
#include "key.h"

/**
 * enum packed_tag - what an entry stands for
 * @PACKED_LEAF: no node: the entry holds the next hop
 * @PACKED_MAP: a &struct packed_map
 * @PACKED_FORK: a &struct packed_fork
 * @PACKED_SKIP: a &struct packed_skip
 * @PACKED_TREE: a search tree; plus log2 of its size, less one
 * @PACKED_DIRECT: an array of entries, and after them a &struct packed_upkeep;
 *	plus its stride, less one
 */
enum packed_tag {
	PACKED_LEAF = 0,
	PACKED_MAP = 1,
	PACKED_FORK = 2,
	PACKED_SKIP = 3,
	PACKED_TREE = 8,
	PACKED_DIRECT = 16,
};

#define MAP_BITS 8
#define TREE_BITS 32
#define TREE_BLOCK 16U
#define FORK_WAYS 4
#define DIRECT_MAX_STRIDE 16U

/* The most ranges in a map or a tree, or below a fork. */
#define TERMINAL_RANGES 256

/* A table with more ranges than that begins with a direct node, here. */
#define ROOT_STRIDE 16
#define ROOT_ENTRY entry_make(sizeof(struct arena), direct_tag(ROOT_STRIDE))

/* The next 8 bits. Ranges after the first set the bit where they start. */
struct packed_map {
	u64 starts[4];
	u8 starts_before[4];
	u8 leaves[];
};

/*
 * A tree, for the next 32 bits, lies on both sides of its address:
 *
 *	leaves, the last one first | index | keys
 *	                                   ^
 * Keys come in blocks of a cache line. With several blocks, the index repeats
 * the first key of each. A key is its range's start less one, so that padding
 * with U32_MAX matches no address. The first range needs no key, and keeps the
 * number of ranges there.
 */

/* Whole keys, less one as in a tree. Its entries are forks and leaves. */
struct packed_fork {
	struct trie_key key[FORK_WAYS - 1];
	u32 entry[FORK_WAYS];
};

/* A one-way branch: every address outside the prefix has a leaf. */
enum {
	SKIP_BELOW,
	SKIP_INSIDE,
	SKIP_ABOVE,
	SKIP_WAYS
};

struct packed_skip {
	struct trie_key key;
	u32 len;
	u32 entry[SKIP_WAYS];
};

/**
 * struct packed_upkeep - when to choose a direct node's stride anew
 * @credit: changes left until then
 * @strained: no stride met the read budget, so exceeding it is no reason to
 */
struct packed_upkeep {
	u32 credit;
	u32 strained;
};

static inline enum packed_tag packed_kind(u32 entry)
{
	if (entry & PACKED_DIRECT)
		return PACKED_DIRECT;
	return entry & PACKED_TREE ? PACKED_TREE : entry_tag(entry);
}

static inline u32 leaf_entry(u32 hop)
{
	return hop << ENTRY_TAG_BITS;
}

static inline u32 leaf_hop(u32 entry)
{
	return entry >> ENTRY_TAG_BITS;
}

static inline u32 direct_tag(u32 stride)
{
	return PACKED_DIRECT + stride - 1;
}

static inline u32 direct_stride(u32 entry)
{
	return entry % PACKED_DIRECT + 1;
}

static inline struct packed_upkeep *direct_upkeep(const struct arena *arena,
						  u32 entry)
{
	u32 *slots = entry_node(arena, entry);

	return (struct packed_upkeep *)(slots + (1U << direct_stride(entry)));
}

static inline const u32 *root_slots(const struct arena *arena)
{
	return (const u32 *)(arena + 1);
}

/* The number of ranges, rounded up to a power of two. */
static inline u32 tree_size(u32 entry)
{
	return 2U << entry % PACKED_TREE;
}

static inline u32 tree_index_keys(u32 size)
{
	return size / TREE_BLOCK & ~1U;
}

static __always_inline u32 leaf_read(const void *leaves, long at, u32 leaf_size)
{
	if (leaf_size == sizeof(u8))
		return trie_read_fixed(((const u8 *)leaves)[at]);
	if (leaf_size == sizeof(u16))
		return trie_read_fixed(((const u16 *)leaves)[at]);
	return trie_read_fixed(((const u32 *)leaves)[at]);
}

static __always_inline u32 map_search(const struct packed_map *map, u32 bits,
				      u32 leaf_size)
{
	u64 starts = trie_read_fixed(map->starts[bits / 64]) << (~bits & 63);
	u32 before = trie_read_fixed(map->starts_before[bits / 64]);

	return leaf_read(map->leaves, before + hweight64(starts), leaf_size);
}

static __always_inline size_t tree_step(const u32 *keys, size_t at, size_t step,
					u32 bits)
{
	size_t next = at + step;
	u32 key = trie_read_fixed(keys[next]);

	/* The compiler makes branches of these if it knows either value. */
	OPTIMIZER_HIDE_VAR(at);
	at = key < bits ? next : at;
	OPTIMIZER_HIDE_VAR(at);
	return at;
}

/* Four steps whatever @count is: steps of 0 cost less than a wrong guess. */
static __always_inline size_t tree_search_line(const u32 *keys, size_t at,
					       size_t count, u32 bits)
{
	at = tree_step(keys, at, count / 2, bits);
	at = tree_step(keys, at, count / 4, bits);
	at = tree_step(keys, at, count / 8, bits);
	return tree_step(keys, at, count / 16, bits);
}

static __always_inline u32 tree_search(const u32 *keys, u32 size, u32 bits,
				       u32 leaf_size)
{
	const u32 *index = keys - tree_index_keys(size);
	size_t at = tree_search_line(index, 0, size / TREE_BLOCK, bits);

	at = tree_search_line(keys, at * TREE_BLOCK, min(size, TREE_BLOCK), bits);
	return leaf_read(index, ~(long)at, leaf_size);
}

u32 packed_resume(const struct arena *arena, u32 entry, struct trie_key key,
		  u32 depth);

#endif
