// SPDX-License-Identifier: GPL-2.0
/*
 * Chooses each node of the packed trie: the smallest that keeps every lookup
 * within the cache-line reads left for it. Choices look only at the subtrie,
 * so a change can make them again for a part of the table.
 */

#include "packed.h"

#define MIN_SKIP 12U
#define MIN_STRIDE 4U
/* Bounds the recursion where the read budget no longer does. */
#define MIN_STRAINED_STRIDE 8U
/* At most 2^4 slots for each range, which keeps memory linear in routes. */
#define SPARSENESS_BITS 4
/* In bytes a range: what its tree will take, and what a slow lookup is worth. */
#define RANGE_COST 6
#define SLOW_RANGE_COST 64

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

/* Step @next to the next slot that is more than a leaf. Begin with 1. */
static bool next_slot(const struct span *span, u32 stride, u32 *next,
		      struct span *slot)
{
	for (; *next < span->count; ++*next) {
		if (span->range[*next].reach > span->depth + stride) {
			*slot = span_of_slot(span, stride, *next);
			*next += slot->count - 1;
			return true;
		}
	}
	return false;
}

/* Do all ranges but the outer two lie in one much longer prefix? */
bool span_skip(const struct span *span, struct span *inside)
{
	const struct trie_range *first = span->range + 1;
	const struct trie_range *last = span->range + span->count - 1;
	u32 len = key_common(first->start, key_prev(last->start));

	if (span->count < 3 || len < span->depth + MIN_SKIP)
		return false;
	if (key_common(first->start, last->start) < len)
		last--;
	if (first->reach > len)
		first--;
	*inside = span_of(first, last - first + 1, len);
	return true;
}

/* The node that ends the lookup within @reads, or PACKED_LEAF if none can. */
static u32 terminal(const struct span *span, u32 width, int reads)
{
	if (span->count > TERMINAL_RANGES)
		return PACKED_LEAF;
	/* IPv6 could use maps too, but its branch-free path is for trees. */
	if (width == 32 && span->reach <= span->depth + MAP_BITS && reads >= 2)
		return PACKED_MAP;
	if (span->reach <= span->depth + TREE_BITS &&
	    reads >= (span->count > TREE_BLOCK ? TREE_READS : 2))
		return PACKED_TREE + fls(span->count - 1) - 1;
	if (reads >= (int)fork_levels(span->count))
		return PACKED_FORK;
	return PACKED_LEAF;
}

static u32 widest_stride(const struct span *span)
{
	u32 useful = span->reach - span->depth;
	u32 dense = fls(span->count) - 1 + SPARSENESS_BITS;

	return min(min(useful, dense), DIRECT_MAX_STRIDE);
}

static bool fits(const struct span *span, u32 width, int reads)
{
	struct span inside;

	if (span->count == 1)
		return true;
	if (reads < 1)
		return false;
	if (terminal(span, width, reads))
		return true;
	if (span_skip(span, &inside) && fits(&inside, width, reads - 1))
		return true;
	return packed_slots_fit(span, width, widest_stride(span), reads - 1);
}

/* Can each of the 2^@stride slots of @span be searched in @reads? */
bool packed_slots_fit(const struct span *span, u32 width, u32 stride, int reads)
{
	struct span slot;
	u32 next = 1;

	while (next_slot(span, stride, &next, &slot))
		if (!fits(&slot, width, reads))
			return false;
	return true;
}

/* Roughly the bytes of a span that needs a direct node of its own. */
static u64 deeper_cost(const struct span *span, int reads)
{
	const struct trie_range *range = span->range;
	u32 stride = MIN_STRIDE, i;

	/* The least stride that parts every run of too many ranges. */
	for (i = TERMINAL_RANGES; i < span->count; i++)
		stride = max(stride,
			     1 +
				     key_common(range[i + 1 - TERMINAL_RANGES].start,
						range[i].start) -
				     span->depth);
	if (reads <= TREE_READS || stride > widest_stride(span))
		return (u64)span->count * SLOW_RANGE_COST;
	return (sizeof(u32) << stride) + (u64)span->count * RANGE_COST;
}

/* Roughly the bytes of a direct node, and of all below it. */
static u64 direct_cost(const struct span *span, u32 width, u32 stride, int reads)
{
	u64 cost = sizeof(u32) << stride;
	struct span slot;
	u32 next = 1;

	while (next_slot(span, stride, &next, &slot)) {
		u32 tag = terminal(&slot, width, reads - 1);
		struct extent extent;

		if (tag == PACKED_FORK) {
			cost += sizeof(struct packed_fork) *
				DIV_ROUND_UP(slot.count - 1, FORK_WAYS - 1);
		} else if (tag) {
			extent = packed_extent(tag, slot.count, 1);
			cost += extent.before + extent.after;
		} else {
			cost += deeper_cost(&slot, reads - 1);
		}
	}
	cond_resched();
	return cost;
}

static u32 cheapest(const u32 *cost, u32 narrowest, u32 widest)
{
	u32 best = widest, stride;

	for (stride = narrowest; stride < widest; stride++)
		if (cost[stride] < cost[best])
			best = stride;
	return best;
}

/* The cheapest stride that fits @reads; failing that, the cheapest. */
static noinline u32 choose_stride(const struct span *span, u32 width, int reads,
				  bool *strained)
{
	u32 widest = widest_stride(span), narrowest = min(widest, MIN_STRIDE);
	u32 cost[DIRECT_MAX_STRIDE + 1], stride, fallback;

	/* Whole bytes leave IPv4 with maps below. */
	if (width == 32 && widest >= MAP_BITS &&
	    packed_slots_fit(span, width, MAP_BITS, reads - 1))
		return MAP_BITS;

	for (stride = narrowest; stride <= widest; stride++)
		cost[stride] = direct_cost(span, width, stride, reads) /
			       ARENA_GRAIN;
	fallback = cheapest(cost, MIN_STRAINED_STRIDE, widest);

	/* If a stride is too narrow to fit, so are those below it, as a rule. */
	for (; reads >= 1 && narrowest <= widest; narrowest = stride + 1) {
		stride = cheapest(cost, narrowest, widest);
		if (packed_slots_fit(span, width, stride, reads - 1))
			return stride;
	}
	*strained = true;
	return fallback;
}

/**
 * packed_choose() - pick the node for a span of two ranges or more
 * @span: the span
 * @width: bits in an address
 * @reads: cache lines that a lookup may still read; may be negative
 * @strained: set if @reads is too few for any node, which then takes more
 *
 * Return: the node's tag.
 */
u32 packed_choose(const struct span *span, u32 width, int reads, bool *strained)
{
	u32 tag = terminal(span, width, reads), stride;
	struct span inside;
	bool skip;

	*strained = !span->depth && span->count > TERMINAL_RANGES;
	if (*strained)
		return direct_tag(ROOT_STRIDE);
	if (tag && (tag != PACKED_FORK || span->count <= FORK_WAYS))
		return tag;

	skip = span_skip(span, &inside);
	if (skip && reads >= 1 && fits(&inside, width, reads - 1))
		return PACKED_SKIP;
	if (tag)
		return tag;

	stride = choose_stride(span, width, reads, strained);
	if (*strained && span->count <= TERMINAL_RANGES)
		return terminal(span, width, TRIE_MAX_READS);
	return *strained && skip ? PACKED_SKIP : direct_tag(stride);
}
