/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_WALK_H
#define _STRIDEFIB_WALK_H

#include "onebit.h"

/**
 * struct walk - a position among the slots of a 1-bit trie
 * @pool: the trie's nodes
 * @at: the slot's prefix
 * @nh: the slot's own route, or 0
 * @child: the node below the slot, or 0
 * @floor: the walk ends when it has left the prefix of this length
 * @steps: slots visited
 * @node: the path; node[d] holds the slot of length d + 1
 *
 * Slots come in preorder: by address, and the shorter prefix first. Only the
 * writer may walk. It may change nexthops meanwhile, but not prune.
 */
struct walk {
	const struct pool *pool;
	struct trie_prefix at;
	u32 nh;
	s32 child;
	u32 floor;
	u32 steps;
	s32 node[KEY_BITS];
};

/**
 * struct tiling - a prefix cut into pieces that have one answer each
 * @walk: the current piece is @walk.at
 * @shortest: shorter routes are ignored
 * @deepest: longer routes are ignored
 * @cover: for each length, the answer of the path's prefix of that length
 */
struct tiling {
	struct walk walk;
	u32 shortest, deepest;
	u32 cover[KEY_BITS + 1];
};

void walk_start(struct walk *walk, const struct onebit *trie,
		const struct trie_prefix *under);
bool walk_step(struct walk *walk, bool descend);
bool walk_first_route(struct walk *walk, const struct onebit *trie);
bool walk_next_route(struct walk *walk);
bool walk_route_after(struct walk *walk, const struct onebit *trie,
		      const struct trie_prefix *after);
u32 walk_count_nodes(const struct onebit *trie, u32 *per_depth);

#define walk_for_each_route(walk, trie)                      \
	for (bool more = walk_first_route(walk, trie); more; \
	     more = walk_next_route(walk))

void tiling_start(struct tiling *tiling, const struct onebit *trie,
		  const struct trie_prefix *prefix, u32 shortest, u32 deepest);
bool tiling_next(struct tiling *tiling);

static inline u32 tiling_nh(const struct tiling *tiling)
{
	return tiling->cover[tiling->walk.at.len];
}

#endif
