// SPDX-License-Identifier: GPL-2.0
/*
 * Finds the cheapest subtrie for a span, by the recurrence of variable-stride tries.
 * With r reads left, a span costs the least of: a node that ends the lookup; a skip
 * and its inside with r - 1; and for each stride, a direct node and its slots with
 * r - 1. The span is halved bit by bit, and each half hands up what its own slots cost
 * for every stride, so the time is linear in the bits that the ranges do not share.
 */

#include "packed_cost.h"
#include "packed_place.h"
#include "packed_span.h"

#define MIN_STRIDE 2U
/* Bounds the encoder's recursion where the read budget no longer does. */
#define MIN_STRAINED_STRIDE 8U
/* At most 2^4 slots for each range, which keeps memory linear in routes. */
#define SPARSENESS_BITS 4
/* So few ranges, so far apart, will be a fork wherever they are cut off. */
#define FORK_REACH 64
#define HALVES_PER_BREAK 4096

/* Costs are in bytes. This is for one range and one read past the budget. */
#define OVER_BUDGET (1ULL << 36)

/**
 * struct half - a span on the way down, and what is known of it so far
 * @span: its reach is known once both halves are done
 * @split: ranges in its first half
 * @halves_done: 0, 1 or 2
 * @slots: [r][s] is the cost of its 2^s slots with r reads each; so [r][0] is its own
 */
struct half {
	struct span span;
	u32 split, halves_done;
	u64 slots[][DIRECT_MAX_STRIDE + 1];
};

/* @halves has one for each depth from @depth on, with rows for 0 to @reads. */
struct search {
	const struct packed_rules *rules;
	u32 depth, reads;
	void *halves;
};

struct choice {
	u64 cost;
	u32 tag;
};

static size_t half_size(const struct search *search)
{
	struct half *half;

	return sizeof(*half) + (search->reads + 1) * sizeof(*half->slots);
}

static struct half *half_at(const struct search *search, u32 depth)
{
	return search->halves + (depth - search->depth) * half_size(search);
}

static void offer(struct choice *best, u32 tag, u64 cost)
{
	if (cost < best->cost)
		*best = (struct choice){ cost, tag };
}

static u64 slow_cost(const struct packed_rules *rules, const struct span *span)
{
	return (u64)span->count * rules->slow_range_cost;
}

static void offer_terminal(struct choice *best, const struct packed_rules *rules,
			   const struct span *span, u32 tag, u32 reads)
{
	struct extent extent = packed_extent(tag, span->count, rules->leaf_size);
	u64 cost = extent.before + extent.after;
	u32 needed = node_reads(tag);

	if (tag == PACKED_FORK) {
		cost *= DIV_ROUND_UP(span->count - 1, FORK_WAYS - 1);
		needed = fork_levels(span->count);
	}
	if (tag != PACKED_LIST)
		cost += slow_cost(rules, span);
	if (needed > reads)
		cost += (needed - reads) * span->count * OVER_BUDGET;
	offer(best, tag, cost);
}

static struct choice best_terminal(const struct packed_rules *rules,
				   const struct span *span, u32 reads)
{
	struct choice best = { U64_MAX };

	if (span->count > TERMINAL_RANGES)
		return best;
	if (span_suits_list(span, rules)) {
		offer_terminal(&best, rules, span, PACKED_LIST, reads);
		return best;
	}
	if (span_suits_map(span, rules))
		offer_terminal(&best, rules, span, PACKED_MAP, reads);
	if (span_suits_tree(span))
		offer_terminal(&best, rules, span, tree_tag(span->count), reads);
	offer_terminal(&best, rules, span, PACKED_FORK, reads);
	return best;
}

static void offer_skip(struct choice *best, const struct search *search,
		       const struct span *span, u32 reads)
{
	u64 cost = sizeof(struct packed_skip) + slow_cost(search->rules, span);
	struct span inside;

	if (!span_skip_length(span))
		return;
	inside = span_inside_skip(span);
	/* No span above such a one was settled, and no other has taken its depth since. */
	if (inside.count > FORK_WAYS && !span_suits_list(&inside, search->rules))
		cost += half_at(search, inside.depth)->slots[reads - 1][0];
	else if (inside.count > 1)
		cost += best_terminal(search->rules, &inside, reads - 1).cost;
	offer(best, PACKED_SKIP, cost);
}

static void offer_directs(struct choice *best, const struct packed_rules *rules,
			  const struct half *half, u32 reads)
{
	const struct span *span = &half->span;
	u32 useful = span->reach - span->depth;
	u32 dense = fls(span->count) - 1 + SPARSENESS_BITS;
	u32 widest = min(min(useful, dense), DIRECT_MAX_STRIDE), stride;
	u64 fixed = sizeof(struct packed_upkeep);

	if (reads <= rules->slow_reads)
		fixed += slow_cost(rules, span);
	for (stride = min(widest, MIN_STRIDE); stride <= widest; stride++) {
		u64 slots = half->slots[reads - 1][stride];

		if (reads == 1 && slots &&
		    (span->count <= TERMINAL_RANGES ||
		     stride < MIN_STRAINED_STRIDE))
			continue;
		offer(best, direct_tag(stride),
		      fixed + (sizeof(u32) << stride) + slots);
	}
}

static struct choice best_node(const struct search *search,
			       const struct half *half, u32 reads)
{
	struct choice best = best_terminal(search->rules, &half->span, reads);

	offer_skip(&best, search, &half->span, reads);
	offer_directs(&best, search->rules, half, reads);
	return best;
}

/* Halving such a span would tell nothing new. */
static bool is_settled(const struct packed_rules *rules, const struct span *span)
{
	return span_suits_list(span, rules) ||
	       (span->count <= FORK_WAYS &&
		span->reach > span->depth + FORK_REACH);
}

/* Its slots are taken to cost what it does, up to the stride that leaves only leaves. */
static void price_settled(const struct search *search, struct half *half)
{
	const struct span *span = &half->span;
	u64 cost = best_terminal(search->rules, span, 1).cost;
	u32 useful = min_t(u32, span->reach - span->depth, DIRECT_MAX_STRIDE + 1);
	u32 reads, stride;

	for (stride = 0; stride < useful; stride++) {
		half->slots[0][stride] = cost + span->count * OVER_BUDGET;
		for (reads = 1; reads <= search->reads; reads++)
			half->slots[reads][stride] = cost;
	}
}

static void price(const struct search *search, struct half *half)
{
	u32 reads;

	for (reads = 1; reads <= search->reads; reads++)
		half->slots[reads][0] = best_node(search, half, reads).cost;
	half->slots[0][0] = half->slots[1][0] + half->span.count * OVER_BUDGET;
}

static void hand_up(const struct search *search, const struct half *half,
		    struct half *whole)
{
	u32 useful = min_t(u32, half->span.reach - half->span.depth,
			   DIRECT_MAX_STRIDE);
	u32 reads, stride;

	for (reads = 0; reads <= search->reads; reads++)
		for (stride = 0; stride < useful; stride++)
			whole->slots[reads][stride + 1] +=
				half->slots[reads][stride];
}

static struct half *enter(const struct search *search, const struct span *span)
{
	struct half *half = half_at(search, span->depth);

	memset(half, 0, half_size(search));
	half->span = *span;
	return half;
}

static struct span next_half(struct half *whole)
{
	const struct span *span = &whole->span;
	const struct trie_range *range = span->range;
	u32 first;

	if (!whole->halves_done++) {
		whole->split = 1;
		while (whole->split < span->count &&
		       !key_bit(range[whole->split].start, span->depth))
			whole->split++;
		return span_of(range, whole->split, span->depth + 1);
	}
	first = whole->split;
	if (first == span->count || range[first].reach > span->depth + 1U)
		first--;
	return span_of(range + first, span->count - first, span->depth + 1);
}

/* Prices all that is below @top, without recursion: kernel stacks are small. */
static void price_slots(const struct search *search, struct half *top)
{
	struct half *at = top;
	u32 halves = 0;

	while (at != top || at->halves_done < 2) {
		struct half *done = at;

		if (at->halves_done < 2) {
			struct span span = next_half(at);

			if (span.count == 1)
				continue;
			done = enter(search, &span);
			if (!is_settled(search->rules, &span)) {
				at = done;
				continue;
			}
			price_settled(search, done);
		} else {
			price(search, done);
			at = half_at(search, done->span.depth - 1);
		}
		hand_up(search, done, at);
		if (++halves % HALVES_PER_BREAK == 0)
			cond_resched();
	}
}

static void *scratch_of(struct encoder *encoder, size_t size)
{
	if (size > encoder->scratch_size) {
		trie_free(encoder->scratch);
		encoder->scratch = trie_alloc(size);
		encoder->scratch_size = encoder->scratch ? size : 0;
	}
	return encoder->scratch;
}

/**
 * packed_cheapest() - find the node that makes a span's subtrie cheapest
 * @encoder: which will make it
 * @span: of two ranges or more
 * @reads: cache lines that a lookup may still read; may be negative
 *
 * Fewest lookups past the budget come first, and then fewest bytes.
 *
 * Return: the node's tag, or -ENOMEM.
 */
int packed_cheapest(struct encoder *encoder, const struct span *span, int reads)
{
	struct search search = { &encoder->rules, span->depth, max(reads - 1, 1) };
	struct half *top;

	if (is_settled(search.rules, span))
		return best_terminal(search.rules, span, 1).tag;
	search.halves = scratch_of(encoder, (span->reach - span->depth) *
						    half_size(&search));
	if (!search.halves)
		return -ENOMEM;
	top = enter(&search, span);
	price_slots(&search, top);
	return best_node(&search, top, max(reads, 1)).tag;
}
