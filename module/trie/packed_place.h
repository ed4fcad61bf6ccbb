/* SPDX-License-Identifier: GPL-2.0 */
/* Where nodes go. */
#ifndef _STRIDEFIB_PACKED_PLACE_H
#define _STRIDEFIB_PACKED_PLACE_H

#include "packed.h"

struct extent packed_extent(u32 tag, u32 ranges, u32 leaf_size);
u32 packed_place(u32 *used, const struct extent *extent);
int packed_compact(const struct arena *from, u32 needed, u32 wanted,
		   struct arena **to);
u32 packed_worst_reads(const struct arena *arena);

#endif
