/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The burst trie, which is the tuned one: a trie of bytes with labelled edges,
 * whose small subtries are buckets. A lookup reads a few forks, which the cache
 * keeps, and one bucket. A child stands for a range of bytes, as in a HAT-trie,
 * so a full bucket splits in two and not into dozens that are nearly empty.
 */
#ifndef _TRIES_BURST_H
#define _TRIES_BURST_H

#include <math.h>

#include "bucket.h"
#include "dictionary.h"

/**
 * struct fork - a branch on the byte after a label
 * @parent: or NULL
 * @heaviest: as in a bucket
 * @count: keys below
 * @label_size: the label comes after @room children. Only the root's may be empty
 * @slots: children, two at least
 * @room: for children
 * @first: the label's first byte, which is here to save a cache line
 * @range: for each byte, its child's slot less one; ascending
 * @child: a bucket, a fork, or NULL. The first is for the key that ends here.
 *	The byte that leads to a child is the first of its label or its suffixes
 */
struct fork {
	struct fork *parent;
	double heaviest;
	u32 count, label_size;
	u16 slots, room;
	u8 first;
	u8 range[U8_MAX + 1];
	void *child[];
};

#define FORK_LINES 6

/* Where a descent stands: at *@link, which is in @fork or is the root, with @rest to go. */
struct place {
	struct fork *fork;
	void **link;
	struct suffix rest;
};

/* fork.c */
struct fork *fork_new(struct heap *heap, u32 room, struct suffix label);
struct fork *fork_copy(struct heap *heap, const struct fork *old, u32 more,
		       struct suffix prefix, u32 cut);
void fork_free(struct heap *heap, struct fork *fork);
void fork_free_all(struct heap *heap, void *child);
void fork_adopt(struct fork *fork);
void fork_split_slot(struct fork *fork, u32 slot, u32 boundary, void *left,
		     void *right);
void fork_remove_slot(struct fork *fork, u32 slot);

/* burst_shrink.c */
void burst_shrink(struct tries *tries, struct fork *fork, void **link);

/* burst_order.c */
size_t burst_rank(const struct tries *tries, const struct key *key,
		  bool or_prefixed);
int burst_select(const struct tries *tries, size_t rank, size_t count,
		 tries_visit_fn visit, void *context);
int burst_walk(const struct tries *tries, const struct skip *skip,
	       tries_visit_fn visit, void *context);
bool burst_child(const struct tries *tries, const struct position *parent,
		 uintptr_t *cursor, struct position *child);

/* burst_similar.c */
int burst_filter(const struct tries *tries, const struct automaton *automaton,
		 tries_visit_fn visit, void *context);

/* burst_weights.c */
void burst_weigh_child(const struct tries *tries, void *child);
void burst_add_weight(const struct tries *tries, const struct place *place,
		      void *value);
void burst_drop_weight(const struct tries *tries, const struct place *place,
		       void *value);
void burst_weigh(struct tries *tries);
int burst_offer(const struct tries *tries, const struct candidate *parent,
		offer_fn offer, void *context);

/* A link says in its low bit what it leads to, so a descent ends before the bucket is read. */
static inline bool is_fork(const void *child)
{
	return (uintptr_t)child & 1;
}

static inline struct fork *as_fork(const void *child)
{
	return (struct fork *)((u8 *)child - 1);
}

static inline void *as_child(const struct fork *fork)
{
	return (u8 *)fork + 1;
}

static inline u32 child_count(const void *child)
{
	if (is_fork(child))
		return as_fork(child)->count;
	return child ? ((const struct bucket *)child)->count : 0;
}

static inline struct suffix fork_label(const struct fork *fork)
{
	return (struct suffix){ (u8 *)(fork->child + fork->room),
				fork->label_size };
}

static inline u32 fork_slot(const struct fork *fork, u8 byte)
{
	return 1 + fork->range[byte];
}

static inline void **fork_link(struct tries *tries, const struct fork *fork)
{
	struct fork *parent = fork->parent;

	return parent ? &parent->child[fork_slot(parent, fork->first)] :
			&tries->root;
}

/* A weight of NaN is none. */
static inline double heavier(double a, double b)
{
	return a > b || isnan(b) ? a : b;
}

static inline struct suffix suffix_after(struct suffix suffix, u32 cut)
{
	return (struct suffix){ suffix.bytes + cut, suffix.size - cut };
}

static inline struct place place_at_root(const struct tries *tries,
					 const u8 *bytes, u32 size)
{
	return (struct place){ NULL, (void **)&tries->root, { bytes, size } };
}

/* Go on to a child; or stay, at what is no fork or has another label. */
static __always_inline bool place_step(struct place *place)
{
	struct suffix rest = place->rest;
	struct fork *fork;

	if (!is_fork(*place->link))
		return false;
	fork = as_fork(*place->link);
	prefetch_lines(fork, FORK_LINES);
	/* Below the root, a byte has led here. */
	if (place->fork && *rest.bytes != fork->first)
		return false;
	if (unlikely(fork->label_size > !!place->fork) &&
	    !begins_with(rest.bytes, rest.size, fork_label(fork).bytes,
			 fork->label_size))
		return false;
	rest = suffix_after(rest, fork->label_size);
	*place = (struct place){
		fork, &fork->child[rest.size ? fork_slot(fork, *rest.bytes) : 0], rest
	};
	return true;
}

#endif
