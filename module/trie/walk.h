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
 * A run has the slots of the nodes that it stands for.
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

void walk_start(struct walk *walk, const struct onebit *trie,
		const struct trie_prefix *under);
u32 walk_start_covered(struct walk *walk, const struct onebit *trie,
		       const struct trie_prefix *under, u32 shortest);
bool walk_step(struct walk *walk, bool descend);
bool walk_first_route(struct walk *walk, const struct onebit *trie);
bool walk_next_route(struct walk *walk);
bool walk_route_after(struct walk *walk, const struct onebit *trie,
		      const struct trie_prefix *after);
u32 walk_count_under(const struct onebit *trie, const struct trie_prefix *under,
		     u32 *per_depth);

static inline u32 walk_count_nodes(const struct onebit *trie, u32 *per_depth)
{
	return walk_count_under(trie, &(struct trie_prefix){}, per_depth);
}

#define walk_for_each_route(walk, trie)                      \
	for (bool more = walk_first_route(walk, trie); more; \
	     more = walk_next_route(walk))

#endif
