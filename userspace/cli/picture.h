/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A trie as JSON, which "draw" prints or turns into Graphviz: its nodes in
 * preorder, each with its slots.
 */
#ifndef _STRIDEFIB_PICTURE_H
#define _STRIDEFIB_PICTURE_H

#include "output.h"

int picture_make(struct json *nodes, const struct table_part *part,
		 const struct trie_prefix *under, struct error *error);

#endif
