// SPDX-License-Identifier: GPL-2.0

#include "packed_tour.h"

static u32 step_fork(const struct packed_fork *fork, struct trie_key key,
		     struct trie_key *last)
{
	u32 way = 0;

	while (way < FORK_WAYS - 1 && key_less(fork->key[way], key))
		way++;
	if (way < FORK_WAYS - 1 && key_less(fork->key[way], *last))
		*last = fork->key[way];
	return fork->entry[way];
}

static u32 step_skip(const struct packed_skip *skip, struct trie_key key,
		     struct trie_key *last)
{
	if (key_less(key, skip->key)) {
		*last = key_prev(skip->key);
		return skip->entry[SKIP_BELOW];
	}
	if (key_common(skip->key, key) < skip->len)
		return skip->entry[SKIP_ABOVE];
	*last = key_last(skip->key, skip->len);
	return skip->entry[SKIP_INSIDE];
}

static u32 step_terminal(const struct arena *arena, struct packed_stop at,
			 struct trie_key key, struct trie_key *last)
{
	struct ranges ranges = {};
	u32 hop = 0, i;

	packed_decode(arena, at.entry, key_first(key, at.depth), at.depth,
		      &ranges);
	for (i = 0; i < ranges.count && !key_less(key, ranges.range[i].start); i++)
		hop = ranges.range[i].nh;
	if (i < ranges.count)
		*last = key_prev(ranges.range[i].start);
	ranges_free(&ranges);
	return leaf_entry(hop);
}

/* Pass the node at @at. *@last, the node's last key, becomes the last that goes the same way. */
struct packed_stop packed_step(const struct arena *arena, struct packed_stop at,
			       struct trie_key key, struct trie_key *last)
{
	const void *node = entry_node(arena, at.entry);
	const struct packed_skip *skip = node;
	const u32 *slots = node;
	u32 stride;

	switch (packed_kind(at.entry)) {
	case PACKED_FORK:
		return (struct packed_stop){ step_fork(node, key, last),
					     at.depth };
	case PACKED_SKIP:
		return (struct packed_stop){ step_skip(skip, key, last),
					     skip->len };
	case PACKED_DIRECT:
		stride = direct_stride(at.entry);
		*last = key_last(key, at.depth + stride);
		return (struct packed_stop){
			slots[key_bits(key, at.depth, stride)], at.depth + stride
		};
	default:
		return (struct packed_stop){ step_terminal(arena, at, key, last) };
	}
}

/* Cache lines, counted as for the read budget. */
u32 packed_reads(const struct trie *trie, struct trie_key key)
{
	const struct arena *arena = trie_arena(trie);
	struct packed_stop at = { arena->top };
	struct trie_key last = key;
	u32 reads = 0;

	for (;; reads++) {
		enum packed_tag kind = packed_kind(at.entry);

		if (kind == PACKED_LEAF)
			return reads;
		if (kind == PACKED_MAP || kind == PACKED_TREE)
			return reads +
			       packed_extent(entry_tag(at.entry), 1, 1).reads;
		at = packed_step(arena, at, key, &last);
	}
}
