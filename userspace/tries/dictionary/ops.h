/* SPDX-License-Identifier: GPL-2.0 */
/* What each kind of dictionary supplies. */
#ifndef _TRIES_OPS_H
#define _TRIES_OPS_H

#include "base.h"

struct key;
struct automaton;
struct position;

/*
 * What a walk may pass over after a key: those that have its first @shared bytes,
 * and then a byte below @byte, which may be 256. The key itself is one of them.
 */
struct skip {
	u32 shared, byte;
};

#define NO_SKIP ((const struct skip){ U32_MAX })

/* For tries_top(): a key, or with @node the @count from @rank on, of which none weighs more. */
struct candidate {
	double weight;
	u32 rank, count;
	const void *node;
};

typedef int (*offer_fn)(const struct candidate *candidate, void *context);

/**
 * struct dictionary_ops - a kind of structure
 * @find: where the key's value is, or NULL
 * @add: a key that is not there. Returns 0 or -ENOMEM
 * @remove: a key that is there
 * @clear: free all. Neither of these allocates
 * @insert: in place of @find and then @add, as tries_insert(); or NULL
 * @find_or_insert: as tries_find_or_insert(), but a new key's place may be NULL; or NULL
 * @erase: in place of @find and then @remove, as tries_delete(); or NULL
 * @rank: how many keys are smaller; if @or_prefixed, or begin with this one
 * @child: the next child of @parent, or of none the root. *@cursor begins at 0
 * @select: as tries_select(), where children are not in order or it is faster; or NULL
 * @walk: as dictionary_walk(); or NULL
 * @filter: visit in order at least the keys within @automaton's distance; or NULL
 * @weigh: @tries->weight is new; or NULL, if the structure keeps no weights
 * @offer: with @weigh, each child of a candidate, the first of which is @tries->root
 * @caption: print what a branch says, in place of its number; or NULL
 * @is_sound: whether a position keeps the rules of the structure, for tests
 */
struct dictionary_ops {
	void **(*find)(const struct tries *tries, const u8 *bytes, u32 size);
	int (*add)(struct tries *tries, const struct key *key, void *value);
	void (*remove)(struct tries *tries, const struct key *key);
	void (*clear)(struct tries *tries);
	int (*insert)(struct tries *tries, const u8 *bytes, u32 size,
		      void *value, void **old);
	int (*find_or_insert)(struct tries *tries, const u8 *bytes, u32 size,
			      void ***value);
	bool (*erase)(struct tries *tries, const u8 *bytes, u32 size,
		      void **value);
	size_t (*rank)(const struct tries *tries, const struct key *key,
		       bool or_prefixed);
	bool (*child)(const struct tries *tries, const struct position *parent,
		      uintptr_t *cursor, struct position *child);
	int (*select)(const struct tries *tries, size_t rank, size_t count,
		      tries_visit_fn visit, void *context);
	int (*walk)(const struct tries *tries, const struct skip *skip,
		    tries_visit_fn visit, void *context);
	int (*filter)(const struct tries *tries, const struct automaton *automaton,
		      tries_visit_fn visit, void *context);
	void (*weigh)(struct tries *tries);
	int (*offer)(const struct tries *tries, const struct candidate *parent,
		     offer_fn offer, void *context);
	void (*caption)(const struct tries *tries,
			const struct position *position, FILE *out);
	bool (*is_sound)(const struct tries *tries,
			 const struct position *position);
};

/* dictionary.c */
int dictionary_insert_balanced(struct tries *tries,
			       const struct tries_entry *entry, size_t count);

/* order.c */
int dictionary_walk(const struct tries *tries, const struct skip *skip,
		    tries_visit_fn visit, void *context);

extern const struct dictionary_ops multiway_ops, dst_ops, patricia_ops, lc_ops,
	ternary_ops, burst_ops;

#endif
