/* SPDX-License-Identifier: GPL-2.0 */
/* What each kind of dictionary supplies. */
#ifndef _TRIES_OPS_H
#define _TRIES_OPS_H

#include "base.h"

struct key;
struct spot;

/**
 * struct dictionary_ops - a kind of structure
 * @find: where the key's value is, or NULL
 * @add: a key that is not there. Returns 0 or -ENOMEM
 * @remove: a key that is there
 * @clear: free all. Neither of these allocates
 * @rank: how many keys are smaller; if @or_prefixed, or begin with this one
 * @child: the next child of @parent, or of none the root. *@cursor begins at 0
 * @select: as tries_select(), where children are not in order; or NULL
 * @caption: print what a branch says, in place of its number; or NULL
 * @is_sound: whether a spot keeps the rules of the structure, for tests
 */
struct dictionary_ops {
	void **(*find)(const struct tries *tries, const u8 *bytes, u32 size);
	int (*add)(struct tries *tries, const struct key *key, void *value);
	void (*remove)(struct tries *tries, const struct key *key);
	void (*clear)(struct tries *tries);
	size_t (*rank)(const struct tries *tries, const struct key *key,
		       bool or_prefixed);
	bool (*child)(const struct tries *tries, const struct spot *parent,
		      uintptr_t *cursor, struct spot *child);
	int (*select)(const struct tries *tries, size_t rank, size_t count,
		      tries_visit_fn visit, void *context);
	void (*caption)(const struct tries *tries, const struct spot *spot,
			FILE *out);
	bool (*is_sound)(const struct tries *tries, const struct spot *spot);
};

extern const struct dictionary_ops multiway_ops, dst_ops, patricia_ops, lc_ops,
	ternary_ops, burst_ops;

#endif
