// SPDX-License-Identifier: GPL-2.0
/* Ordered walks of the 1-bit trie, without recursion: kernel stacks are small. */

#include "walk.h"

#define STEPS_PER_BREAK 16384

static void enter(struct walk *walk, u32 bit)
{
	const struct pool_node *node;

	node = pool_node(walk->pool, walk->node[walk->at.len - 1]);
	walk->nh = node->nh[bit];
	walk->child = node->child[bit];
}

/* Go to the slot of @prefix, or as far towards it as the trie reaches. */
static void seek(struct walk *walk, const struct onebit *trie,
		 const struct trie_prefix *prefix)
{
	walk->pool = onebit_pool(trie);
	walk->nh = trie->default_nh;
	walk->child = walk->pool->root;
	walk->floor = 0;
	walk->steps = 0;
	walk->at.len = onebit_find_path(trie, prefix, walk->node);
	walk->at.key = key_first(prefix->key, walk->at.len);
	if (walk->at.len)
		enter(walk, key_bit(prefix->key, walk->at.len - 1));
}

/* The longest route on the path, of @shortest bits or more. */
static u32 covering_nh(const struct walk *walk, u32 shortest)
{
	u32 len, nh = 0;

	for (len = walk->at.len; !nh && len && len >= shortest; len--)
		nh = pool_node(walk->pool, walk->node[len - 1])
			     ->nh[key_bit(walk->at.key, len - 1)];
	return nh;
}

static void confine(struct walk *walk, const struct trie_prefix *under)
{
	if (walk->at.len < under->len)
		walk->nh = 0;
	walk->at = *under;
	walk->floor = under->len;
}

/* Begin at @under, and visit nothing outside it. */
void walk_start(struct walk *walk, const struct onebit *trie,
		const struct trie_prefix *under)
{
	seek(walk, trie, under);
	confine(walk, under);
}

/* Go to the next slot, past those below this one unless @descend. */
bool walk_step(struct walk *walk, bool descend)
{
	struct trie_prefix *at = &walk->at;

	if (++walk->steps % STEPS_PER_BREAK == 0)
		cond_resched();

	if (descend && walk->child) {
		walk->node[at->len++] = walk->child;
		enter(walk, 0);
		return true;
	}
	for (; at->len > walk->floor; at->len--) {
		at->key = key_xor(at->key, at->len - 1, 1U << 31);
		if (key_bit(at->key, at->len - 1)) {
			enter(walk, 1);
			return true;
		}
	}
	return false;
}

bool walk_next_route(struct walk *walk)
{
	while (walk_step(walk, true))
		if (walk->nh)
			return true;
	return false;
}

bool walk_first_route(struct walk *walk, const struct onebit *trie)
{
	seek(walk, trie, &(struct trie_prefix){});
	return walk->nh || walk_next_route(walk);
}

/* Resume a walk of the whole trie. @after need not be in it any more. */
bool walk_route_after(struct walk *walk, const struct onebit *trie,
		      const struct trie_prefix *after)
{
	seek(walk, trie, after);
	return walk_next_route(walk);
}

/**
 * walk_count_nodes() - count the nodes at each depth
 * @trie: the trie
 * @per_depth: KEY_BITS counters to add to, or NULL
 *
 * Return: the trie's height, which is the length of its longest prefix.
 */
u32 walk_count_nodes(const struct onebit *trie, u32 *per_depth)
{
	struct walk walk;
	u32 height = 0;

	seek(&walk, trie, &(struct trie_prefix){});
	do {
		if (walk.child && per_depth)
			per_depth[walk.at.len]++;
		height = max(height, walk.at.len);
	} while (walk_step(&walk, true));
	return height;
}

static bool settle(struct tiling *tiling, bool descend)
{
	struct walk *walk = &tiling->walk;

	do {
		if (!walk_step(walk, descend))
			return false;
		tiling->cover[walk->at.len] =
			walk->nh && walk->at.len >= tiling->shortest ?
				walk->nh :
				tiling->cover[walk->at.len - 1];
		descend = true;
	} while (walk->child && walk->at.len < tiling->deepest);
	return true;
}

/**
 * tiling_start() - go to the first piece of a prefix
 * @tiling: the state to set up
 * @trie: the trie
 * @prefix: what to cut up
 * @shortest: shorter routes are ignored, and the default route always is
 * @deepest: longer routes are ignored
 */
void tiling_start(struct tiling *tiling, const struct onebit *trie,
		  const struct trie_prefix *prefix, u32 shortest, u32 deepest)
{
	seek(&tiling->walk, trie, prefix);
	tiling->cover[prefix->len] = covering_nh(&tiling->walk, shortest);
	confine(&tiling->walk, prefix);
	tiling->shortest = shortest;
	tiling->deepest = deepest;
	if (tiling->walk.child && prefix->len < deepest)
		settle(tiling, true);
}

bool tiling_next(struct tiling *tiling)
{
	return settle(tiling, false);
}
