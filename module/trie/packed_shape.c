// SPDX-License-Identifier: GPL-2.0
/*
 * Chooses each node of the packed trie: the cheapest that keeps every lookup
 * within the cache-line reads left for it. Choices look only at the subtrie,
 * so a change can make them again for a part of the table.
 */

#include "packed.h"

#define MIN_SKIP 12U
/* In bytes a range: what it is worth to keep its lookups on the usual path. */
#define SLOW_RANGE_COST 256

struct span span_of(const struct trie_range *range, u32 count, u32 depth)
{
	u32 reach = depth, i;

	for (i = 1; i < count; i++)
		reach = max(reach, range[i].reach);
	return (struct span){ range, count, depth, reach };
}

/* The slot of a direct node that range @first is the first to start inside. */
struct span span_of_slot(const struct span *span, u32 stride, u32 first)
{
	const struct trie_range *range = span->range + first,
				*end = span->range + span->count;
	struct span slot = { range - 1, 1, span->depth + stride };
	struct trie_key last = key_last(range->start, slot.depth);
	u32 reach = 0;

	for (; range < end && !key_less(last, range->start); range++)
		reach = max(reach, range->reach);
	slot.count = range - slot.range;
	slot.reach = reach;
	return slot;
}

/* The length of a much longer prefix that all ranges but the outer two lie in, or 0. */
u32 span_skip_length(const struct span *span)
{
	u32 len = key_common(span->range[1].start,
			     key_prev(span->range[span->count - 1].start));

	return span->count < 3 || len < span->depth + MIN_SKIP ? 0 : len;
}

/* The ranges of that prefix. */
struct span span_inside_skip(const struct span *span)
{
	const struct trie_range *first = span->range + 1;
	const struct trie_range *last = span->range + span->count - 1;
	u32 len = span_skip_length(span);

	if (key_common(first->start, last->start) < len)
		last--;
	if (first->reach > len)
		first--;
	return span_of(first, last - first + 1, len);
}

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
