// SPDX-License-Identifier: GPL-2.0
/* Builds an engine anew when it is missing, or when another would now be quicker. */

#include "layout.h"
#include "trie/improve.h"
#include "trie/walk.h"

/* After a failed rebuild, and after any improvement, comes a rest so many times as long. */
#define RESTORE_REST 10
#define IMPROVE_REST 32
/* With no more nexthops than this, their indexes will stay in one byte for a while. */
#define FEW_NEXTHOPS 240

/* The indexes that the nexthops got while there were more of them are still in use. */
static bool has_sparse_indexes(const struct sfib_fib *fib)
{
	return fib->trie.engine == STRIDEFIB_ENGINE_PACKED &&
	       fib->trie.wide_routes[0] && fib->nexthops.count <= FEW_NEXTHOPS;
}

/* The 1-bit trie answers meanwhile, and a route that it has changes without memory. */
static noinline void renumber(struct sfib_fib *fib)
{
	struct walk walk;

	if (!sfib_nexthops_add_low_indexes(&fib->nexthops))
		return;
	trie_suspend(&fib->trie);
	walk_for_each_route(&walk, &fib->trie.onebit) {
		u32 index = sfib_nh_at(&fib->nexthops, walk.nh)->index;

		if (index != walk.nh)
			trie_exchange(&fib->trie, &walk.at, &index);
	}
	trie_restore(&fib->trie);
	sfib_nexthops_drop_old_indexes(&fib->nexthops);
}

static u64 after_rest(u64 start, u32 times)
{
	return start + times * (get_jiffies_64() - start + 1);
}

/* Returns true if some of it has to wait. */
bool sfib_fib_keep_layout(struct sfib_fib *fib)
{
	u64 start = get_jiffies_64();
	struct trie *trie = &fib->trie;

	if (trie_is_degraded(trie)) {
		if (time_after_eq64(start, fib->restore_at) && trie_restore(trie))
			fib->restore_at = after_rest(start, RESTORE_REST);
	} else if (time_after_eq64(start, fib->improve_at) &&
		   (has_sparse_indexes(fib) || trie->is_outdated)) {
		if (has_sparse_indexes(fib))
			renumber(fib);
		else
			trie_improve(trie);
		fib->improve_at = after_rest(start, IMPROVE_REST);
	}
	return trie_is_degraded(trie) || trie->is_outdated ||
	       has_sparse_indexes(fib);
}
