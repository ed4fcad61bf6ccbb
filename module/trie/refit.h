/* SPDX-License-Identifier: GPL-2.0 */
/* Plans for routes that have changed since they were planned. */
#ifndef _STRIDEFIB_REFIT_H
#define _STRIDEFIB_REFIT_H

#include <uapi/linux/stridefib_structs.h>

#include "trie.h"

/**
 * struct trie_sketch - a plan that any routes fit
 * @plan: with strides only for fixed, where they may be too few
 * @node: variable: the nodes that were planned, in preorder
 * @nodes: how many
 * @model: variable: a trie whose nodes stand in for those, or NULL
 */
struct trie_sketch {
	struct trie_plan plan;
	const struct stridefib_plan_node *node;
	u32 nodes;
	const struct trie *model;
};

/* Returns the stride of the node at @place, which a route of @len bits needs. */
typedef u32 (*trie_stride_fn)(const struct trie_prefix *place, u32 len,
			      void *data);

void trie_visit_nodes(const struct onebit *onebit, trie_stride_fn stride_of,
		      void *data);
int trie_refit(struct trie *trie, const struct trie_sketch *sketch);
struct trie *trie_draft(struct trie *trie, enum stridefib_engine engine);
void trie_end_draft(struct trie *trie, struct trie *draft, bool adopt);
int trie_refit_like(struct trie *trie, const struct trie *model);
struct trie_plan trie_outline(const struct trie *trie, u8 *strides);

#endif
