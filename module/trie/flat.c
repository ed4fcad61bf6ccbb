// SPDX-License-Identifier: GPL-2.0
/*
 * Builds the flat layout, and changes it in place. Nodes that have come to hold one
 * nexthop throughout are dropped only when the arena is copied.
 */

#include "flat.h"

#define HOSTS 256U
#define MOST_COLUMNS 128
#define RANGES_PER_BREAK 16384

/* The most that one-byte leaves tell apart, and the most that are worth a row each. */
#define FEWEST_SHARED_ROWS 256U
#define MOST_SHARED_ROWS 4096U
#define MOST_SPLITS (U16_MAX + 1 - FLAT_FIRST_SPLIT)
/* With less than this share of rows or splits left, changes would be mostly copying. */
#define SPARE_SHARE 16

static u32 split_bytes(const struct arena *arena)
{
	return flat_columns(arena->flat) * sizeof(u16);
}

/* The addresses of a root slot, less one. */
static u32 slot_mask(const struct arena *arena)
{
	return U32_MAX >> flat_root_bits(arena->flat);
}

static void paint_leaves(const struct arena *arena, u32 row, u32 first,
			 u32 last, u32 nh)
{
	void *leaves = flat_row(arena, row);
	u32 leaf_size = arena->flat;

	for (; first <= last; first++)
		leaf_write(leaves, first, leaf_size, nh);
}

/* @like has the engine, the size of a leaf and the number of shared rows. */
static int new_arena(const struct arena *like, u32 node_bytes, struct arena **arena)
{
	u32 used = flat_rows_at(like->flat) +
		   like->shared_rows * flat_row_bytes(like->flat),
	    nh;
	int err = arena_new(arena, like->engine,
			    used - sizeof(**arena) +
				    round_up(node_bytes, ARENA_LINE));

	if (err)
		return err;
	(*arena)->flat = like->flat;
	(*arena)->leaf_size = like->flat;
	(*arena)->shared_rows = like->shared_rows;
	(*arena)->used = used;
	for (nh = 0; nh < like->shared_rows; nh++)
		paint_leaves(*arena, nh, 0, flat_columns(like->flat) - 1, nh);
	return 0;
}

/* These two return the new node's number, or 0 if there is no room. */
static u32 take_rows(struct arena *arena, u32 leaves)
{
	u32 number = (arena->used - flat_rows_at(arena->flat)) /
		     flat_row_bytes(arena->flat);

	if (leaves * arena->flat > arena_room(arena) ||
	    number + leaves / flat_columns(arena->flat) > FLAT_FIRST_SPLIT)
		return 0;
	arena->used += leaves * arena->flat;
	return number;
}

static u32 take_split(struct arena *arena)
{
	u32 splits = (arena->size - arena->end) / split_bytes(arena);

	if (arena_room(arena) < split_bytes(arena) || splits == MOST_SPLITS)
		return 0;
	arena->end -= split_bytes(arena);
	return U16_MAX - splits;
}

static void publish(u16 *slot, u16 number)
{
	/* Pairs with the lookups' address dependency. */
	smp_store_release(slot, number);
}

/* Give @slot leaves of its own, if it has a shared row. */
static int unshare(struct arena *arena, u16 *slot, u32 leaves)
{
	u32 number;

	if (*slot >= arena->shared_rows)
		return 0;
	number = take_rows(arena, leaves);
	if (!number)
		return -ENOSPC;
	paint_leaves(arena, number, 0, leaves - 1, *slot);
	publish(slot, number);
	return 0;
}

/* Make the nodes that a range needs to begin at @addr. No answer changes. */
static int cut_at(struct arena *arena, u32 addr)
{
	u16 *slot = flat_root_slot(arena, addr, arena->flat);
	u32 columns = flat_columns(arena->flat), split, i;

	if (addr % HOSTS == 0)
		return addr & slot_mask(arena) ? unshare(arena, slot, columns) :
						 0;
	if (*slot < FLAT_FIRST_SPLIT) {
		split = take_split(arena);
		if (!split)
			return -ENOSPC;
		for (i = 0; i < columns; i++)
			flat_split(arena,
				   split)[i] = leaf_read(flat_row(arena, *slot),
							 i, arena->flat);
		publish(slot, split);
	}
	return unshare(arena,
		       flat_split(arena, *slot) + flat_column(addr, arena->flat),
		       HOSTS);
}

/* Paint from @first, up to @last or the end of a node. Returns the last painted. */
static u32 paint_node(const struct arena *arena, u32 first, u32 last, u32 nh)
{
	u16 *slot = flat_root_slot(arena, first, arena->flat);
	u32 column = flat_column(first, arena->flat);

	last = min(last, first | slot_mask(arena));
	if (last - first == slot_mask(arena)) {
		WRITE_ONCE(*slot, nh);
		return last;
	}
	if (*slot < FLAT_FIRST_SPLIT) {
		paint_leaves(arena, *slot, column,
			     flat_column(last, arena->flat), nh);
		return last;
	}
	slot = flat_split(arena, *slot) + column;
	last = min(last, first | U8_MAX);
	if (last - first == U8_MAX)
		WRITE_ONCE(*slot, nh);
	else
		paint_leaves(arena, *slot, (u8)first, (u8)last, nh);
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
		if ((ranges->range[i].nh ?: arena->default_nh) >=
		    arena->shared_rows)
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
	u32 rows, splits;
};

static u32 copy_leaves(struct copy *copy, const void *leaves, u32 count)
{
	u32 leaf_size = copy->from->flat, number = copy->from->shared_rows;

	if (!memcmp(leaves, (const u8 *)leaves + leaf_size,
		    (count - 1) * leaf_size))
		return leaf_read(leaves, 0, leaf_size);
	copy->rows += count / flat_columns(leaf_size);
	if (copy->to) {
		number = take_rows(copy->to, count);
		memcpy(flat_row(copy->to, number), leaves, count * leaf_size);
	}
	return number;
}

static u32 copy_split(struct copy *copy, const u16 *split)
{
	const struct arena *from = copy->from;
	u32 number = FLAT_FIRST_SPLIT, highest = 0, i;
	u16 slot[MOST_COLUMNS], row[MOST_COLUMNS];

	for (i = 0; i < flat_columns(from->flat); i++) {
		slot[i] = split[i];
		if (slot[i] >= from->shared_rows)
			slot[i] = copy_leaves(copy, flat_row(from, slot[i]),
					      HOSTS);
		leaf_write(row, i, from->flat, slot[i]);
		highest = max_t(u32, highest, slot[i]);
	}
	if (highest < from->shared_rows)
		return copy_leaves(copy, row, i);
	copy->splits++;
	if (copy->to) {
		number = take_split(copy->to);
		memcpy(flat_split(copy->to, number), slot, split_bytes(from));
	}
	return number;
}

static struct copy copy_all(const struct arena *from, struct arena *to)
{
	struct copy copy = { from, to };
	u32 i;

	for (i = 0; i < 1U << flat_root_bits(from->flat); i++) {
		u32 number = flat_root_slot(from, 0, from->flat)[i];

		if (number >= FLAT_FIRST_SPLIT)
			number = copy_split(&copy, flat_split(from, number));
		else if (number >= from->shared_rows)
			number = copy_leaves(&copy, flat_row(from, number),
					     flat_columns(from->flat));
		if (to)
			flat_root_slot(to, 0, from->flat)[i] = number;
	}
	cond_resched();
	return copy;
}

static u32 node_bytes(const struct arena *arena, u32 rows, u32 splits)
{
	return rows * flat_row_bytes(arena->flat) + splits * split_bytes(arena);
}

/**
 * flat_compact() - copy the live nodes of an arena to a new one
 * @from: the arena
 * @needed: room to leave at least; with 0 there is none at all
 * @wanted: the room to leave, if that is more than usual
 * @to: the new arena
 *
 * Return: 0, -ENOMEM or -ERANGE.
 */
int flat_compact(const struct arena *from, u32 needed, u32 wanted,
		 struct arena **to)
{
	struct copy live = copy_all(from, NULL);
	u32 bytes = node_bytes(from, live.rows, live.splits);
	int err;

	if (needed > node_bytes(from, FLAT_FIRST_SPLIT, 0) ||
	    from->shared_rows + live.rows >
		    FLAT_FIRST_SPLIT - FLAT_FIRST_SPLIT / SPARE_SHARE ||
	    live.splits > MOST_SPLITS - MOST_SPLITS / SPARE_SHARE)
		return -ERANGE;
	if (needed)
		bytes += max(arena_spare(flat_rows_at(from->flat) + bytes, needed),
			     wanted);
	err = new_arena(from, bytes, to);
	if (!err)
		copy_all(from, *to);
	return err;
}

/* Sizes are known only afterwards, so paint a draft and copy that. */
static int build_like(const struct arena *like, const struct ranges *ranges,
		      struct arena **arena)
{
	u64 most = (u64)ranges->count *
		   (node_bytes(like, 1, 1) + HOSTS * like->flat);
	struct arena *draft;
	int err;

	err = new_arena(like,
			min_t(u64, most,
			      node_bytes(like, FLAT_FIRST_SPLIT, MOST_SPLITS)),
			&draft);
	if (err)
		return err;
	draft->default_nh = like->default_nh;
	memset(flat_root_slot(draft, 0, like->flat), 0,
	       sizeof(u16) << flat_root_bits(like->flat));
	err = flat_paint(draft, ranges, U32_MAX) ?
		      -ERANGE :
		      flat_compact(draft, 0, 0, arena);
	arena_free(draft);
	return err;
}

int flat_build(const struct trie_engine *engine, const struct ranges *ranges,
	       u32 default_nh, struct arena **arena)
{
	struct arena like = { .engine = engine, .default_nh = default_nh };
	u32 nhs = default_nh | (FEWEST_SHARED_ROWS - 1), i;

	for (i = 0; i < ranges->count; i++)
		nhs |= ranges->range[i].nh;
	if (nhs >= MOST_SHARED_ROWS)
		return -ERANGE;
	like.shared_rows = 1U << fls(nhs);
	like.flat = leaf_size_of(nhs);
	return build_like(&like, ranges, arena);
}

u32 flat_worst_reads(const struct arena *arena)
{
	return arena->end < arena->size ? FLAT_READS : FLAT_READS - 1;
}
