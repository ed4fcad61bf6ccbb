/* SPDX-License-Identifier: GPL-2.0 */
/* From ranges to nodes. -ENOSPC means a full arena. */
#ifndef _STRIDEFIB_PACKED_ENCODE_H
#define _STRIDEFIB_PACKED_ENCODE_H

#include "packed.h"

int packed_encode(struct encoder *encoder, const struct span *span, int reads,
		  u32 *entry);
int packed_encode_slots(struct encoder *encoder, const struct span *span,
			u32 stride, int reads, u32 *slots);
bool packed_repaint(struct arena *arena, u32 entry, u32 depth,
		    const struct trie_prefix *prefix, u32 nh);

#endif
