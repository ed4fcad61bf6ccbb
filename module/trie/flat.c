// SPDX-License-Identifier: GPL-2.0
/*
 * Builds the flat layout, and changes it in place. Nodes that have come to hold one
 * nexthop throughout are dropped only when the arena is copied.
 */

#include "flat.h"

#define ROOT_SLOTS (1U << FLAT_ROOT_BITS)
#define ROOT_SLOT_MASK (U32_MAX >> FLAT_ROOT_BITS)
#define HOST_BYTES 256U
#define RANGES_PER_BREAK 16384

#define MOST_LINE_BYTES (FLAT_FIRST_SPLIT * ARENA_LINE)
#define MOST_SPLIT_BYTES \
	((U16_MAX + 1 - FLAT_FIRST_SPLIT) * (u32)FLAT_SPLIT_BYTES)
/* With less than this share of either left, changes would be mostly copying. */
#define SPARE_SHARE 16

static int new_arena(const struct trie_engine *engine, u32 node_bytes,
		     struct arena **arena)
{
	u32 used = FLAT_LINES_AT + FLAT_SHARED_LINES * ARENA_LINE, nh;
	int err = arena_new(arena, engine,
			    used - sizeof(**arena) +
				    round_up(node_bytes, ARENA_LINE));

	if (err)
		return err;
	(*arena)->is_flat = true;
	(*arena)->used = used;
	for (nh = 0; nh < FLAT_SHARED_LINES; nh++)
		memset(flat_line(*arena, nh), nh, ARENA_LINE);
	return 0;
}

/* These two return the new node's number, or 0 if there is no room. */
static u32 take_lines(struct arena *arena, u32 bytes)
{
	u32 offset = arena->used - FLAT_LINES_AT;

	if (bytes > arena_room(arena) || offset + bytes > MOST_LINE_BYTES)
		return 0;
	arena->used += bytes;
	return offset / ARENA_LINE;
}

static u32 take_split(struct arena *arena)
{
	if (arena_room(arena) < FLAT_SPLIT_BYTES ||
	    arena->size - arena->end == MOST_SPLIT_BYTES)
		return 0;
	arena->end -= FLAT_SPLIT_BYTES;
	return U16_MAX + 1 - (arena->size - arena->end) / FLAT_SPLIT_BYTES;
}

static void publish(u16 *slot, u16 number)
{
	/* Pairs with the lookups' address dependency. */
	smp_store_release(slot, number);
}

/* Give @slot lines of its own, if it has a shared one. */
static int unshare(struct arena *arena, u16 *slot, u32 bytes)
{
	u32 number;

	if (*slot >= FLAT_SHARED_LINES)
		return 0;
	number = take_lines(arena, bytes);
	if (!number)
		return -ENOSPC;
	memset(flat_line(arena, number), *slot, bytes);
	publish(slot, number);
	return 0;
}

/* Make the nodes that a range needs to begin at @addr. No answer changes. */
static int cut_at(struct arena *arena, u32 addr)
{
	u16 *slot = flat_root_slot(arena, addr);
	u32 split, i;

	if (addr % HOST_BYTES == 0)
		return addr & ROOT_SLOT_MASK ? unshare(arena, slot, ARENA_LINE) :
					       0;
	if (*slot < FLAT_FIRST_SPLIT) {
		split = take_split(arena);
		if (!split)
			return -ENOSPC;
		for (i = 0; i < ARENA_LINE; i++)
			flat_split(arena, split)[i] = flat_line(arena, *slot)[i];
		publish(slot, split);
	}
	return unshare(arena, flat_split(arena, *slot) + flat_column(addr),
		       HOST_BYTES);
}

static void paint_bytes(u8 *byte, u32 first, u32 last, u8 nh)
{
	for (; first <= last; first++)
		WRITE_ONCE(byte[first], nh);
}

/* Paint from @first, up to @last or the end of a node. Returns the last painted. */
static u32 paint_node(const struct arena *arena, u32 first, u32 last, u8 nh)
{
	u16 *slot = flat_root_slot(arena, first);

	last = min(last, first | ROOT_SLOT_MASK);
	if (last - first == ROOT_SLOT_MASK) {
		WRITE_ONCE(*slot, nh);
		return last;
	}
	if (*slot < FLAT_FIRST_SPLIT) {
		paint_bytes(flat_line(arena, *slot), flat_column(first),
			    flat_column(last), nh);
		return last;
	}
	slot = flat_split(arena, *slot) + flat_column(first);
	last = min(last, first | U8_MAX);
	if (last - first == U8_MAX)
		WRITE_ONCE(*slot, nh);
	else
		paint_bytes(flat_line(arena, *slot), (u8)first, (u8)last, nh);
	return last;
}

static u32 start_of(const struct ranges *ranges, u32 i)
{
	return ranges->range[i].start.hi >> 32;
}

/**
 * flat_paint() - give some addresses new answers, each with one store
 * @arena: the nodes
 * @ranges: the answers, where 0 stands for the default route's
 * @last: the last address of the last range
 *
 * Return: 0; or, with no answer changed, -ERANGE or -ENOSPC.
 */
int flat_paint(struct arena *arena, const struct ranges *ranges, u32 last)
{
	u32 i;

	for (i = 0; i < ranges->count; i++) {
		if ((ranges->range[i].nh ?: arena->default_nh) > U8_MAX)
			return -ERANGE;
		if (cut_at(arena, start_of(ranges, i)))
			return -ENOSPC;
	}
	if (cut_at(arena, last + 1))
		return -ENOSPC;

	/* Whoever sees a nexthop's index must see what the caller made it mean. */
	smp_wmb();
	for (i = 0; i < ranges->count; i++) {
		u32 end = i + 1 < ranges->count ? start_of(ranges, i + 1) - 1 :
						  last;
		u32 nh = ranges->range[i].nh ?: arena->default_nh;
		u32 painted = start_of(ranges, i) - 1;

		do
			painted = paint_node(arena, painted + 1, end, nh);
		while (painted != end);
		if ((i + 1) % RANGES_PER_BREAK == 0)
			cond_resched();
	}
	return 0;
}

/* Without @to, a dry run that only measures. */
struct copy {
	const struct arena *from;
	struct arena *to;
	u32 line_bytes, split_bytes;
};

static u32 copy_lines(struct copy *copy, const u8 *nh, u32 bytes)
{
	u32 number = FLAT_SHARED_LINES;

	if (!memcmp(nh, nh + 1, bytes - 1))
		return *nh;
	copy->line_bytes += bytes;
	if (copy->to) {
		number = take_lines(copy->to, bytes);
		memcpy(flat_line(copy->to, number), nh, bytes);
	}
	return number;
}

static u32 copy_split(struct copy *copy, const u16 *from)
{
	u32 number = FLAT_FIRST_SPLIT, all = 0, i;
	u16 slot[ARENA_LINE];
	u8 nh[ARENA_LINE];

	for (i = 0; i < ARENA_LINE; i++) {
		slot[i] = from[i];
		if (slot[i] >= FLAT_SHARED_LINES)
			slot[i] = copy_lines(copy, flat_line(copy->from, slot[i]),
					     HOST_BYTES);
		nh[i] = slot[i];
		all |= slot[i];
	}
	if (all < FLAT_SHARED_LINES)
		return copy_lines(copy, nh, sizeof(nh));
	copy->split_bytes += sizeof(slot);
	if (copy->to) {
		number = take_split(copy->to);
		memcpy(flat_split(copy->to, number), slot, sizeof(slot));
	}
	return number;
}

static struct copy copy_all(const struct arena *from, struct arena *to)
{
	struct copy copy = { from, to };
	u32 i;

	for (i = 0; i < ROOT_SLOTS; i++) {
		u32 number = flat_root_slot(from, 0)[i];

		if (number >= FLAT_FIRST_SPLIT)
			number = copy_split(&copy, flat_split(from, number));
		else if (number >= FLAT_SHARED_LINES)
			number = copy_lines(&copy, flat_line(from, number),
					    ARENA_LINE);
		if (to)
			flat_root_slot(to, 0)[i] = number;
	}
	cond_resched();
	return copy;
}

/**
 * flat_compact() - copy the live nodes of an arena to a new one
 * @from: the arena
 * @needed: room to leave at least; with 0 there is none at all
 * @to: the new arena
 *
 * Return: 0, -ENOMEM or -ERANGE.
 */
int flat_compact(const struct arena *from, u32 needed, struct arena **to)
{
	struct copy live = copy_all(from, NULL);
	u32 bytes = live.line_bytes + live.split_bytes;
	int err;

	if (needed > MOST_LINE_BYTES ||
	    live.line_bytes > MOST_LINE_BYTES - MOST_LINE_BYTES / SPARE_SHARE ||
	    live.split_bytes > MOST_SPLIT_BYTES - MOST_SPLIT_BYTES / SPARE_SHARE)
		return -ERANGE;
	if (needed)
		bytes += arena_spare(FLAT_LINES_AT + bytes, needed);
	err = new_arena(from->engine, bytes, to);
	if (!err)
		copy_all(from, *to);
	return err;
}

/* Sizes are known only afterwards, so paint a draft and copy that. */
int flat_build(const struct trie_engine *engine, const struct ranges *ranges,
	       u32 default_nh, struct arena **arena)
{
	u64 most = (u64)ranges->count *
		   (ARENA_LINE + FLAT_SPLIT_BYTES + HOST_BYTES);
	struct arena *draft;
	int err;

	err = new_arena(engine,
			min_t(u64, most, MOST_LINE_BYTES + MOST_SPLIT_BYTES),
			&draft);
	if (err)
		return err;
	draft->default_nh = default_nh;
	memset(flat_root_slot(draft, 0), 0, ROOT_SLOTS * sizeof(u16));
	err = flat_paint(draft, ranges, U32_MAX) ? -ERANGE :
						   flat_compact(draft, 0, arena);
	arena_free(draft);
	return err;
}

u32 flat_worst_reads(const struct arena *arena)
{
	return arena->end < arena->size ? FLAT_READS : FLAT_READS - 1;
}
