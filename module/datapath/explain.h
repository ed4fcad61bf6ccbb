/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_DATAPATH_EXPLAIN_H
#define _STRIDEFIB_DATAPATH_EXPLAIN_H

#include "block.h"
#include "shadow.h"

/**
 * struct sfib_explanation - what a packet would get, and why
 * @block: if it has a list, that decides, and of the rest only @answer and @prefix are set
 * @rule: the one that decides, or NULL if there is no route
 * @kernel_table: where that leads, or 0 if it refuses the packet itself
 * @owner: the table whose own route the packet takes, or NULL
 * @prefix: of its route, with the packet's host bits
 * @route: that route, if it is an own one
 * @answer: its path has no ifindex if only the kernel can choose it
 * @reason: why it would take the slow path, or 0
 */
struct sfib_explanation {
	struct sfib_block block;
	const struct fib_rule *rule;
	u32 kernel_table;
	const struct sfib_table *owner;
	struct trie_prefix prefix;
	const struct sfib_nexthop *route;
	struct sfib_answer answer;
	enum stridefib_reason reason;
};

int sfib_explain(struct sfib_net *sn, const struct sfib_ends *ends, u32 mark,
		 struct sfib_explanation *why);

#endif
