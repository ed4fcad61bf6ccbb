// SPDX-License-Identifier: GPL-2.0
/* Ordered walks of the 1-bit trie, without recursion: kernel stacks are small. */

#include "walk.h"

#define STEPS_PER_BREAK 16384

static void enter(struct walk *walk, u32 bit)
{
	u32 depth = walk->at.len - 1;

	walk->nh = pool_nh(walk->pool, walk->node[depth], bit);
	walk->child = pool_child(walk->pool, walk->node[depth], depth, bit);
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

/* The same. Returns the longest route that covers @under, of @shortest bits or more. */
u32 walk_start_covered(struct walk *walk, const struct onebit *trie,
		       const struct trie_prefix *under, u32 shortest)
{
	u32 len, nh = 0;

	seek(walk, trie, under);
	for (len = walk->at.len; !nh && len && len >= shortest; len--)
		nh = pool_nh(walk->pool, walk->node[len - 1],
			     key_bit(under->key, len - 1));
	confine(walk, under);
	return nh;
}

/* Go to the next slot, past those below this one unless @descend. */
bool walk_step(struct walk *walk, bool descend)
{
	struct trie_prefix *at = &walk->at;

	if (++walk->steps % STEPS_PER_BREAK == 0)
		cond_resched();

	if (descend && walk->child) {
		s32 later = pool_child(walk->pool, walk->child, at->len, 1);

		/* Routes that came in no order have their nodes anywhere. */
		__builtin_prefetch(pool_node(walk->pool, later));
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

/* Go down to the end of the run that is the slot's child. */
static void pass_run(struct walk *walk)
{
	const struct pool_node *run = pool_node(walk->pool, walk->child);
	struct trie_prefix *at = &walk->at;

	*(at->len < 64 ? &at->key.hi : &at->key.lo) = run->bits;
	at->key = key_first(at->key, run->end);
	memset32((u32 *)walk->node + at->len, walk->child, run->end - at->len);
	at->len = run->end;
	walk->child = run->next;
}

/* Go up out of the runs that the walk has passed, since their other slots are empty. */
static void leave_runs(struct walk *walk)
{
	struct trie_prefix *at = &walk->at;
	u32 len = at->len, step;

	while (len > walk->floor &&
	       (walk->node[len - 1] & POOL_RUN ? len < at->len :
						 key_bit(at->key, len - 1))) {
		s32 link = walk->node[--len];

		for (step = link & POOL_RUN ? 32 : 0; step; step /= 2)
			if (len >= walk->floor + step &&
			    walk->node[len - step] == link)
				len -= step;
	}
	*at = (struct trie_prefix){ key_first(at->key, len), len };
}

bool walk_next_route(struct walk *walk)
{
	do {
		while (walk->child & POOL_RUN)
			pass_run(walk);
		if (!walk->child)
			leave_runs(walk);
		if (!walk_step(walk, true))
			return false;
	} while (!walk->nh);
	return true;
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
 * walk_count_under() - count the nodes at each depth, inside a prefix
 * @trie: the trie
 * @under: the prefix, which the trie reaches
 * @per_depth: KEY_BITS counters to add to, or NULL
 *
 * Return: the length of the longest prefix there.
 */
u32 walk_count_under(const struct onebit *trie, const struct trie_prefix *under,
		     u32 *per_depth)
{
	struct walk walk;
	u32 height = 0;

	walk_start(&walk, trie, under);
	do {
		if (walk.child && per_depth)
			per_depth[walk.at.len]++;
		height = max(height, walk.at.len);
	} while (walk_step(&walk, true));
	return height;
}
