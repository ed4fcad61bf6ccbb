/* SPDX-License-Identifier: GPL-2.0 */
/* Which node suits a span, given the reads left for it. */
#ifndef _STRIDEFIB_PACKED_SHAPE_H
#define _STRIDEFIB_PACKED_SHAPE_H

#include "packed.h"

u32 packed_usual_steps(u32 reads);
struct packed_rules packed_rules_for(const struct trie *trie, u32 leaf_size,
				     bool is_rooted);
int packed_choose(struct encoder *encoder, const struct span *span, int reads);

#endif
