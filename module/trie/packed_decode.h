/* SPDX-License-Identifier: GPL-2.0 */
/* From nodes to ranges. */
#ifndef _STRIDEFIB_PACKED_DECODE_H
#define _STRIDEFIB_PACKED_DECODE_H

#include "packed.h"

void packed_decode(const struct arena *arena, u32 entry, struct trie_key start,
		   u32 depth, struct ranges *ranges);

#endif
