/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _STRIDEFIB_PACKED_SPAN_H
#define _STRIDEFIB_PACKED_SPAN_H

#include "packed.h"

struct span span_of(const struct trie_range *range, u32 count, u32 depth);
struct span span_of_slot(const struct span *span, u32 stride, u32 first);
u32 span_skip_length(const struct span *span);
struct span span_inside_skip(const struct span *span);

#endif
