/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Which kinds of node an address meets cannot be predicted, and a wrong guess costs
 * more than a node does. So the usual paths have no branch: a node that is not there
 * is searched all the same, in the arena's blank bytes.
 */
#ifndef _STRIDEFIB_BRANCHLESS_H
#define _STRIDEFIB_BRANCHLESS_H

#include <trie_env.h>

/*
 * @yes if @condition, else @no, without a branch. The compiler would make one
 * if it could tell that the branch saves some work.
 */
#define pick(condition, yes, no)                   \
	({                                         \
		typeof(yes) __yes = (yes);         \
		typeof(yes) __no = (no);           \
		OPTIMIZER_HIDE_VAR(__yes);         \
		OPTIMIZER_HIDE_VAR(__no);          \
		__no = (condition) ? __yes : __no; \
		OPTIMIZER_HIDE_VAR(__no);          \
		__no;                              \
	})

#endif
