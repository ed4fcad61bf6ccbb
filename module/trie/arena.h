/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_ARENA_H
#define _STRIDEFIB_ARENA_H

#include <trie_env.h>

#define ARENA_LINE 64
#define ARENA_GRAIN 8
#define ARENA_MAX_BYTES (1U << 30)

/* An entry is a node's offset in grains, above a tag of the engine's. */
#define ENTRY_TAG_BITS 5
#define ENTRY_TAG_MASK ((1U << ENTRY_TAG_BITS) - 1)

/**
 * struct arena - one block that holds all of an engine's nodes, after this
 * @blank: zeros, which branch-free lookups read in place of an absent node
 * @top: the entry where lookups begin
 * @default_nh: packed: the answer where the nodes have none
 * @leaf_size: bytes in a nexthop, in the nodes that hold nothing else
 * @rooted: @leaf_size if this is a packed trie with the wide root, else 0
 * @steps: the levels of links that a lookup passes without a branch
 * @flat: @leaf_size if this is a packed trie in the layout of flat.h, else 0
 * @omits_short: the nodes have 0 where the answer is a short route's; see trie.h
 * @shared_rows: see flat.h
 * @engine: whose nodes these are
 * @size: bytes in the block
 * @used: where its free room begins
 * @end: and where that ends
 * @routes: how many there were when the block was filled
 * @shrink_at: after a copy has failed, the next waits until so few bytes are live; or 0
 * @rcu: for freeing
 *
 * Nodes are never freed or moved, so a reader needs no care. When the block
 * is full the live nodes are copied to a new one, which RCU publishes.
 */
struct arena {
	u8 blank[48];
	u32 top;
	u32 default_nh;
	u8 leaf_size;
	u8 rooted;
	u8 steps;
	u8 flat;
	bool omits_short;
	u16 shared_rows;

	const struct trie_engine *engine __aligned(ARENA_LINE);
	u32 size;
	u32 used, end;
	u32 routes, shrink_at;
	struct rcu_head rcu;
};

int arena_new(struct arena **arena, const struct trie_engine *engine, u64 bytes);
void arena_free(struct arena *arena);
void arena_retire(struct arena *arena);
u32 arena_spare(u32 live, u32 needed);

static inline u32 arena_room(const struct arena *arena)
{
	return arena->end - arena->used;
}

static inline u32 leaf_size_of(u32 nh)
{
	if (nh <= U8_MAX)
		return sizeof(u8);
	return nh <= U16_MAX ? sizeof(u16) : sizeof(u32);
}

static inline u32 entry_make(u32 offset, u32 tag)
{
	return offset / ARENA_GRAIN << ENTRY_TAG_BITS | tag;
}

static inline u32 entry_tag(u32 entry)
{
	return entry & ENTRY_TAG_MASK;
}

static inline void *entry_node(const struct arena *arena, u32 entry)
{
	return (u8 *)arena + (size_t)(entry >> ENTRY_TAG_BITS) * ARENA_GRAIN;
}

#endif
