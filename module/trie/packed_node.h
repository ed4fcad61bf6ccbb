/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The nodes of the packed engine, and how each one is searched.
 *
 * The trie stores address ranges, not prefixes, so a lookup never backtracks
 * and a run of one nexthop is stored once. An entry's tag says all that is
 * needed to search its node, which therefore has no header to wait for.
 */
#ifndef _STRIDEFIB_PACKED_NODE_H
#define _STRIDEFIB_PACKED_NODE_H

#include "arena.h"
#include "branchless.h"
#include "key.h"

/**
 * enum packed_tag - what an entry stands for
 * @PACKED_LEAF: no node: the entry holds the nexthop
 * @PACKED_MAP: a &struct packed_map
 * @PACKED_FORK: a &struct packed_fork
 * @PACKED_SKIP: a &struct packed_skip
 * @PACKED_LIST: a &struct packed_list
 * @PACKED_TREE: a search tree; plus log2 of its size, less one
 * @PACKED_DIRECT: an array of entries, and after them a &struct packed_upkeep;
 *	from here up, the tag is the shift that takes its bits out of 32. All but the
 *	root lie at odd grains, so that an entry's low six bits take them out of 64
 */
enum packed_tag {
	PACKED_LEAF = 0,
	PACKED_MAP = 1,
	PACKED_FORK = 2,
	PACKED_SKIP = 3,
	PACKED_LIST = 4,
	PACKED_TREE = 8,
	PACKED_DIRECT = 16,
};

#define MAP_BITS 8
#define MAP_WORD_STARTS 24
#define LIST_BITS 15
#define LIST_BLOCK 5
#define TREE_BITS 32
#define TREE_BLOCK 16U
#define TREE_READS 3
#define FORK_WAYS 4
#define DIRECT_MAX_STRIDE 16U

/* The most ranges in a map or a tree, or below a fork. */
#define TERMINAL_RANGES 256

/* Direct nodes below the root on the usual path of IPv6. A large budget adds one. */
#define USUAL_STEPS 3

/* A table with more ranges than that begins with a direct node, here. */
#define ROOT_STRIDE 16
#define ROOT_ENTRY entry_make(sizeof(struct arena), direct_tag(ROOT_STRIDE))

/*
 * For the next 8 bits. From its top down, a word has a bit for each of 24 of
 * their values, set if a range other than the first starts there. Its low byte
 * counts the bits set in earlier words, so that one read ranks an address.
 */
struct packed_map {
	u32 word[DIV_ROUND_UP(1 << MAP_BITS, MAP_WORD_STARTS)];
	u8 leaves[];
};

/*
 * Up to 20 ranges, for the next 15 bits, in one cache line with their leaves. Those lie
 * before its address, the last one first. Ranges come in blocks of five: @index has the
 * key of each later block's first range, and a block has the keys of its other four.
 *
 * A key is 2^15 less its range's start, so that adding an address's bits carries into
 * its top bit if the range has begun. A word holds four keys, padded with 0, and one
 * addition compares them all.
 */
struct packed_list {
	u64 index;
	u64 block[];
};

#define LIST_KEY_ONES 0x0001000100010001ULL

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
 * @credit: inserts left until then; a delete counts as several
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

static inline bool has_leaves(u32 entry)
{
	enum packed_tag kind = packed_kind(entry);

	return kind == PACKED_MAP || kind == PACKED_LIST || kind == PACKED_TREE;
}

static inline u32 leaf_entry(u32 nh)
{
	return nh << ENTRY_TAG_BITS;
}

static inline u32 leaf_nh(u32 entry)
{
	return entry >> ENTRY_TAG_BITS;
}

static inline u32 direct_tag(u32 stride)
{
	return 32 - stride;
}

static inline u32 direct_stride(u32 entry)
{
	return 32 - entry_tag(entry);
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

/* The most that fit in a cache line. */
static inline u32 list_capacity(u32 leaf_size)
{
	if (leaf_size == sizeof(u8))
		return 4 * LIST_BLOCK;
	return (leaf_size == sizeof(u16) ? 3 : 2) * LIST_BLOCK;
}

/* The number of ranges, rounded up to a power of two; 0 for a leaf. */
static inline u32 tree_size(u32 entry)
{
	return 1U << entry_tag(entry) >> (PACKED_TREE - 1);
}

static inline u32 tree_index_keys(u32 size)
{
	return size / TREE_BLOCK / 2 * 2;
}

/* The cache lines that a search of one node reads, at most. */
static inline u32 node_reads(u32 entry)
{
	if (packed_kind(entry) == PACKED_TREE)
		return tree_size(entry) > TREE_BLOCK ? TREE_READS : 2;
	return packed_kind(entry) == PACKED_MAP ? 2 : 1;
}

static __always_inline u32 leaf_read(const void *leaves, long at, u32 leaf_size)
{
	if (leaf_size == sizeof(u8))
		return trie_read(((const u8 *)leaves)[at]);
	if (leaf_size == sizeof(u16))
		return trie_read(((const u16 *)leaves)[at]);
	return trie_read(((const u32 *)leaves)[at]);
}

static inline void leaf_write(void *leaves, long at, u32 leaf_size, u32 nh)
{
	if (leaf_size == sizeof(u8))
		WRITE_ONCE(((u8 *)leaves)[at], nh);
	else if (leaf_size == sizeof(u16))
		WRITE_ONCE(((u16 *)leaves)[at], nh);
	else
		WRITE_ONCE(((u32 *)leaves)[at], nh);
}

/* @bits / 24, in fewer steps than the compiler would take. Also for vectors. */
#define map_word(bits) ((bits)*171 >> 12)
/* The number of that word's bit for @bits. */
#define map_bit(bits) (31 + map_word(bits) * MAP_WORD_STARTS - (bits))

static __always_inline u32 map_rank(const struct packed_map *map, u32 bits)
{
	u32 word = trie_read_fixed(map->word[map_word(bits)]);

	return (u8)word + hweight32(word >> map_bit(bits));
}

static __always_inline u32 map_search(const struct packed_map *map, u32 bits,
				      u32 leaf_size)
{
	/* Its leaves are likely to be in the next line, so wait for both at once. */
	__builtin_prefetch((const u8 *)map + ARENA_LINE);
	return leaf_read(map->leaves, map_rank(map, bits), leaf_size);
}

static __always_inline size_t keys_begun(u64 keys, u32 bits)
{
	u64 ones = LIST_KEY_ONES;

	OPTIMIZER_HIDE_VAR(ones); /* or the product is made in six steps */
	return hweight64((keys + bits * ones) & LIST_KEY_ONES << LIST_BITS);
}

static __always_inline long list_rank(const struct packed_list *list, u32 bits)
{
	size_t block = keys_begun(trie_read_fixed(list->index), bits);

	return block * LIST_BLOCK +
	       keys_begun(trie_read_fixed(list->block[block]), bits);
}

static inline u32 list_ranges(const struct packed_list *list)
{
	return 1 + list_rank(list, (1 << LIST_BITS) - 1);
}

static __always_inline u32 list_search(const struct packed_list *list, u32 bits,
				       u32 leaf_size)
{
	return leaf_read(list, ~list_rank(list, bits), leaf_size);
}

static __always_inline const u32 *tree_step(const u32 *key, size_t step, u32 bits)
{
	key = trie_read_fixed(key[step]) < bits ? key + step : key;
	OPTIMIZER_HIDE_VAR(key); /* as in pick() */
	return key;
}

/*
 * The last of 2 * @half keys that is below @bits, or else the first. It takes
 * four steps however few they are: steps of 0 cost less than a wrong guess.
 */
static __always_inline const u32 *tree_search_line(const u32 *key, size_t half,
						   u32 bits)
{
	key = tree_step(key, half, bits);
	key = tree_step(key, half / 2, bits);
	key = tree_step(key, half / 4, bits);
	return tree_step(key, half / 8, bits);
}

static __always_inline long tree_rank(const u32 *keys, u32 size, u32 bits,
				      u32 leaf_size)
{
	const u32 *index = keys - tree_index_keys(size);
	long first = (tree_search_line(index, size / TREE_BLOCK / 2, bits) -
		      index) *
		     TREE_BLOCK;

	/* Wait for the block and for its leaves at once. */
	__builtin_prefetch((const u8 *)index - (first + 1) * leaf_size);
	return tree_search_line(keys + first, min(size / 2, TREE_BLOCK / 2), bits) -
	       keys;
}

static __always_inline u32 tree_search(const u32 *keys, u32 size, u32 bits,
				       u32 leaf_size)
{
	return leaf_read(keys - tree_index_keys(size),
			 ~tree_rank(keys, size, bits, leaf_size), leaf_size);
}

u32 packed_resume(const struct arena *arena, u32 entry, struct trie_key key,
		  u32 depth);

#endif
