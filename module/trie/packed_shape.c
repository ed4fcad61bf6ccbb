// SPDX-License-Identifier: GPL-2.0
/*
 * Chooses each node of the packed trie: the cheapest that keeps every lookup
 * within the cache-line reads left for it. Choices look only at the subtrie,
 * so a change can make them again for a part of the table.
 */

#include "packed_cost.h"
#include "packed_shape.h"

/* In bytes a range: what it is worth to keep its lookups on the usual path. */
#define SLOW_RANGE_COST 256

/* Direct nodes, below the root, that IPv6's usual path has with a budget of @reads. */
u32 packed_usual_steps(u32 reads)
{
	return reads > USUAL_STEPS + 3 ? USUAL_STEPS + 1 : USUAL_STEPS;
}

/*
 * Only a trie with the wide root has a usual path, and IPv4's is there by itself.
 * The largest budget is for those who want the smallest trie, however slow.
 */
struct packed_rules packed_rules_for(const struct trie *trie, u32 leaf_size,
				     bool is_rooted)
{
	return (struct packed_rules){
		.width = trie->width,
		.leaf_size = leaf_size,
		.slow_range_cost = is_rooted && trie->width > 32 &&
						   trie->reads < TRIE_MAX_READS ?
					   SLOW_RANGE_COST :
					   0,
		.slow_reads = max_t(int,
				    trie->reads - 1 -
					    packed_usual_steps(trie->reads),
				    0),
	};
}

/* The node that ends the lookup within @reads, or PACKED_LEAF if none is as good as any. */
static int plain_choice(const struct packed_rules *rules,
			const struct span *span, int reads)
{
	if (span_suits_list(span, rules))
		return PACKED_LIST;
	if (rules->slow_range_cost || span->count > TERMINAL_RANGES)
		return PACKED_LEAF;
	if (span_suits_map(span, rules) && reads >= (int)node_reads(PACKED_MAP))
		return PACKED_MAP;
	if (span_suits_tree(span) &&
	    reads >= (int)node_reads(tree_tag(span->count)))
		return tree_tag(span->count);
	return PACKED_LEAF;
}

/**
 * packed_choose() - pick the node for a span of two ranges or more
 * @encoder: which will make it
 * @span: the span
 * @reads: cache lines that a lookup may still read; may be negative
 *
 * Return: the node's tag, or -ENOMEM.
 */
int packed_choose(struct encoder *encoder, const struct span *span, int reads)
{
	if (!span->depth && span->count > TERMINAL_RANGES)
		return direct_tag(ROOT_STRIDE);
	return plain_choice(&encoder->rules, span, reads) ?:
		       packed_cheapest(encoder, span, reads);
}
